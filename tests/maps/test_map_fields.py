"""A map is a field like any other."""
import numpy as np

from pictures import LEFT_TO_RIGHT, MapTest, pixel_domain


class Fields(MapTest):
    def total(self, values, keys, domain=pixel_domain((4, 6))):
        """The results of a problem whose total source is the map's integral."""
        return self.solve(domain + self.map(values, keys) + "[background]\nbeta = 1\nsource = k\n"
                          "[boundary bottom]\ndirichlet = 0\n")

    def test_layers_conduct_in_series_and_in_parallel(self):
        layers = self.betas(8)
        problem = pixel_domain((8, 8)) + "[background]\nbeta = k\n" + LEFT_TO_RIGHT
        series = self.quiet(problem + self.map(layers[None, :]))
        self.close(series["flux"]["right"], 8 / (1 / layers).sum())
        parallel = self.quiet(problem + self.map(layers[:, None]))
        self.close(parallel["flux"]["right"], layers.mean())

    def test_an_interpolated_map_has_derivatives(self):
        y, x = np.mgrid[6.5:-1:-1, -0.5:9]
        bilinear = self.map(1 + x + 2 * y + x * y / 4, "interpolate = yes\nx = -1, 9\ny = -1, 7")
        results = self.quiet(pixel_domain((6, 8), "5x7") + bilinear + "[background]\n"
                             "beta = k, 0.1*k, 2 + k\nexact = k\nsource = exact\n[boundary]\n"
                             "neumann = exact\n[boundary left]\ndirichlet = 1 + 2*y\n")
        self.assertLess(results["errors"]["solution"]["h1"], 1e-9)

    def test_a_map_is_a_level_set(self):
        y, x = np.mgrid[7.5:0:-1, 0.5:8]
        region = ("[background]\nbeta = 1\n[region a]\ncurve = levelset\nphi = k - 1.3\n"
                  "beta = 2\n" + LEFT_TO_RIGHT)
        diamond = self.map(abs(x - 3.5) + abs(y - 4.5), "interpolate = yes")
        for cells in (3, 8, 21):
            results = self.solve(pixel_domain((8, 8), cells) + diamond + region)
            self.close(results["regions"]["a"]["area"], 2 * 1.3**2)

    def test_no_value_is_rounded_to_save_room(self):
        for levels in (256, 257):
            for kind in ("f4", "f8"):
                values = np.resize(self.betas(levels).astype(kind), (20, 30))
                for keys in ("", "interpolate = yes"):
                    total = self.total(values, keys)["source"]
                    self.close(total, 24 * values.mean(dtype="f8"), 1e-13)

    def test_beyond_its_extent(self):
        values = np.array([[1.0, 2], [3, 4]])
        corner = "x = 0, 2\ny = 0, 2\n"
        self.warned("does not cover the domain", self.total(values, corner))
        for beyond, total in (("nearest", 3 * 1 + 15 * 2 + 3 + 5 * 4), ("repeat", 60), ("7", 150)):
            results = self.total(values, f"{corner}beyond = {beyond}")
            self.assertEqual(results["warnings"], [])
            self.close(results["source"], total)

    def test_a_map_that_spans_a_period_wraps_round(self):
        values = self.betas((4, 6))
        for keys in ("", "interpolate = yes"):
            tensors = [self.quiet(pixel_domain((4, 6), "12x8") + "[background]\nbeta = k\n"
                                  + self.map(np.roll(values, shift, 1), f"{keys}\n{extent}"),
                                  command="homogenize")["tensor"]
                       for shift, extent in ((0, ""), (2, ""), (0, "x = 3, 9"))]
            self.close(tensors[1], tensors[0], 1e-7)
            self.close(tensors[2], tensors[0], 1e-7)

    def test_nan_is_an_error_only_where_it_is_used(self):
        values = np.ones((4, 6))
        values[0, 5] = np.nan
        problem = self.map(values) + "[background]\nbeta = k\n" + LEFT_TO_RIGHT
        self.refused("it comes to NaN", "solve", self.problem(pixel_domain((4, 6)) + problem))
        self.solve(pixel_domain((4, 6), more="remove = 5, 6, 3, 4") + problem)
        self.close(self.total(values, "missing = 5")["source"], 28)

    def test_a_parameter_of_the_same_name_wins(self):
        results = self.solve(pixel_domain((4, 4)) + self.map(np.ones((4, 4))) + LEFT_TO_RIGHT
                             + "[parameters]\nk = 3\n[background]\nbeta = k\n")
        self.close(results["flux"]["right"], 3)
        self.warned("is the parameter", results)

    def test_mistakes_are_named(self):
        start = pixel_domain((4, 4)) + "[background]\nbeta = 1\n"
        ones = np.ones((4, 4))
        for message, text in (("cannot depend on the map 'k'", "[parameters]\na = k\n"),
                              ("takes no arguments", "source = k(x, y)\n"),
                              ("did you mean 'k'", "source = K\n"),
                              ("cannot be named 'x'", "[map x]\n"), ("needs a name", "[map]\n"),
                              ("duplicate section", "[map k]\n"),
                              ("missing the key 'file'", "[map K]\n"),
                              ("did you mean 'interpolate'", "[map K]\ninterpolat = yes\n"),
                              ("must be less", self.map(ones, "y = 4, 0", "m"))):
            self.refused(message, "solve", self.problem(start + text + self.map(ones)))
