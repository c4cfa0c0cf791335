"""Maps are integrated exactly, on grids whose cells straddle their pixels too."""
import numpy as np

from pictures import LEFT_TO_RIGHT, MapTest, pixel_domain

ELEMENTS = ["q1-robust", "q1", "p1", "cr", "rq1", "q2", "q4"]
# Regions that change nothing but the cells, which they cut.
DISC = "[region a]\ncurve = circle\ncenter = 3.1, 2.4\nradius = 1.7\n"
WEDGE = "[region a]\ncurve = polygon\npoints = 1, 1, 5.3, 0.4, 4, 4.5, 1, 3\n"

# The stiffness of a unit square, with its corners in the order (0, 0), (1, 0), (0, 1), (1, 1).
SQUARES = {
    "q1": np.array([[4, -1, -1, -2], [-1, 4, -2, -1], [-1, -2, 4, -1], [-2, -1, -1, 4]]) / 6,
    "p1": np.array([[2, -1, -1, 0], [-1, 2, 0, -1], [-1, 0, 2, -1], [0, -1, -1, 2]]) / 2}


def galerkin_energy(betas, cells, element):
    """From left to right across a square. The matrix is assembled on a grid that refines both the
    pixels and the cells, and restricted to the cells' functions."""
    n = len(betas) * cells
    fine = np.zeros(((n + 1)**2, (n + 1)**2))
    for (j, i), beta in np.ndenumerate(np.kron(betas[::-1], np.ones((cells, cells)))):
        corners = j * (n + 1) + i + np.array([0, 1, n + 1, n + 2])
        fine[np.ix_(corners, corners)] += beta * SQUARES[element]
    y, x = np.indices((n + 1, n + 1)).reshape(2, -1, 1) / len(betas)
    j, i = np.indices((cells + 1, cells + 1)).reshape(2, -1)
    s, t = abs(x - i), abs(y - j)
    hats = ((1 - s).clip(0) * (1 - t).clip(0) if element == "q1"
            else (1 - np.maximum(np.maximum(s, t), abs(x - i - y + j))).clip(0))
    matrix, u, free = hats.T @ fine @ hats, 1.0 * (i == 0), (i > 0) & (i < cells)
    u[free] = np.linalg.solve(matrix[np.ix_(free, free)], -matrix[free] @ u)
    return u @ matrix @ u


class Integrals(MapTest):
    def test_the_matrix_is_galerkins(self):
        betas = self.betas((5, 5))
        for element in SQUARES:
            for cells in (2, 3, 5):
                results = self.solve(pixel_domain((5, 5), cells) + self.map(betas) + LEFT_TO_RIGHT
                                     + "[background]\nbeta = k\n", "--element", element)
                self.close(results["energy"], galerkin_energy(betas, cells, element))
                self.close(results["flux"]["right"], results["energy"])

    def test_the_load_has_the_maps_moments(self):
        """With u = 0 left and right, the flux through the right is the moment of f x/6."""
        values = self.betas((5, 6))
        for k, element in enumerate(ELEMENTS):
            for cells, region in (("4x3", ""), ("7x4", (DISC, WEDGE)[k % 2])):
                with self.subTest(element=element, cells=cells):
                    material = "beta = 1\nsource = k\n"
                    results = self.solve(
                        pixel_domain((5, 6), cells) + self.map(values) + "[background]\n" + material
                        + (region and region + material) + LEFT_TO_RIGHT.replace("1", "0"),
                        "--element", element)
                    self.close(results["source"], values.sum())
                    self.close(results["flux"]["right"], (values @ (np.arange(6) + 0.5)).sum() / 6)

    def test_layers_along_the_flow_are_exact_on_any_grid(self):
        layers = self.betas((17, 1))
        for element in ("q1-robust", "q2", "q3"):
            for keys in ("", "interpolate = yes"):
                for region in ("", DISC + "beta = k\n", WEDGE + "beta = k\n"):
                    with self.subTest(element=element, keys=keys, region=region):
                        results = self.solve(
                            pixel_domain((5, 6), "5x3") + self.map(layers, keys) + region
                            + "[background]\nbeta = k\n" + LEFT_TO_RIGHT, "--element", element)
                        self.close([results["flux"]["right"], results["energy"]],
                                   layers.mean() * 5 / 6, 1e-8)

    def test_faces_along_pixel_edges_take_each_sides_value(self):
        layers = self.betas((1, 6))
        exact = 5 / (1 / layers).sum()
        start = self.map(layers) + "[background]\nbeta = k\n" + LEFT_TO_RIGHT
        stripes = "".join(f"[region s{x}]\ncurve = polygon\nbeta = k\n"
                          f"points = {x}, -1, {x + 1}, -1, {x + 1}, 6, {x}, 6\n" for x in (1, 3, 5))
        for element in ("q1-robust", "q2"):
            for cells, region in (("6x5", DISC + "beta = k\n"), ("12x7", WEDGE + "beta = k\n"),
                                  ("6x2", stripes), ("7x2", stripes)):
                with self.subTest(element=element, cells=cells):
                    results = self.solve(pixel_domain((5, 6), cells) + start + region,
                                         "--element", element)
                    self.close([results["flux"]["right"], results["energy"]], exact, 1e-8)

    def test_data_on_a_boundary(self):
        values = self.betas((200, 6))
        for more, boundary, inflow in (("", "right", values[:, 5]),
                                       ("remove = 3, 6, 0, 5", "removed", values[:, 2])):
            results = self.solve(pixel_domain((5, 6), 2, more) + self.map(values)
                                 + "[background]\nbeta = 1\n[boundary left]\ndirichlet = 0\n"
                                 f"[boundary {boundary}]\nneumann = k\n")
            self.close([results["flux"]["left"], -results["flux"][boundary]], 5 * inflow.mean())

    def test_a_resistance_and_a_flux_jump_along_many_pixels(self):
        values = self.betas((100, 1))
        start = (pixel_domain((5, 6), "5x2") + self.map(values) + "[background]\nbeta = {0}\n"
                 "[region a]\ncurve = rectangle\nx = -1, 2\ny = -1, 6\nbeta = {0}\n{1}\n")
        results = self.solve(start.format("k", "contact_resistance = 4/k") + LEFT_TO_RIGHT)
        self.close(results["flux"]["right"], 5 * values.mean() / (6 + 4), 1e-8)
        for element in ("q1-robust", "rq1"):
            results = self.solve(start.format(1, "flux_jump = k") + LEFT_TO_RIGHT,
                                 "--element", element)
            self.close(results["source"], -5 * values.mean())

    def test_refined_cells_and_a_hole(self):
        layers = self.betas((10, 1))
        results = self.solve(pixel_domain((5, 6), "4x3", "refine = 2.2, 3.1, 3") + self.map(layers)
                             + "[background]\nbeta = k\n[hole slot]\ncurve = rectangle\n"
                             "x = -1, 7\ny = 1, 1.5\n" + LEFT_TO_RIGHT)
        self.close(results["flux"]["right"], np.delete(layers, 7).sum() * 0.5 / 6, 1e-8)

    def test_a_body_of_revolution(self):
        layers = self.betas((1, 6))
        for element in ("q1-robust", "p1", "q2"):
            for cells in ("6x2",) if element == "p1" else ("6x2", "5x2"):
                results = self.solve(
                    pixel_domain((5, 6), cells, "axisymmetric = yes") + self.map(layers)
                    + "[background]\nbeta = k\n[boundary bottom]\ndirichlet = 1\n"
                    "[boundary top]\ndirichlet = 0\n", "--element", element)
                self.close([results["flux"]["top"], results["energy"]],
                           (layers * 2 * np.pi * (np.arange(6) + 0.5)).sum() / 5)

    def test_voigt_and_reuss_are_the_pixels_means(self):
        betas = self.betas((5, 6))
        for element, cells, region in (("q1-robust", "6x5", ""), ("p1", "4x3", ""),
                                       ("q2", "7x4", DISC + "beta = k, 0, 2*k\n")):
            results = self.solve(pixel_domain((5, 6), cells) + self.map(betas) + region
                                 + "[background]\nbeta = k, 0, 2*k\n", "--element", element,
                                 command="homogenize")
            self.close(np.diag(results["voigt"]), betas.mean() * np.array([1, 2]))
            self.close(np.diag(results["reuss"]), np.array([1, 2]) / (1 / betas).mean())

    def test_a_grid_that_mixes_unlike_pixels_gets_a_warning(self):
        barrier = np.ones((40, 40))
        barrier[:, 13] = 1e-4
        smooth = np.tile(np.linspace(1, 2, 40), (40, 1))
        for values, cells, warns in ((barrier, 20, True), (barrier, 50, True), (barrier, 40, False),
                                     (barrier, 80, False), (smooth, 7, False)):
            results = self.solve(pixel_domain((1, 1), cells) + self.map(values) + LEFT_TO_RIGHT
                                 + "[background]\nbeta = k\n")
            self.assertEqual("40x40" in str(results["warnings"]), warns, results["warnings"])
