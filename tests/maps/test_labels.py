"""The labels of a picture tile it, whatever their values."""
import numpy as np
import tifffile
from PIL import Image

from pictures import LEFT_TO_RIGHT, THOROUGH, PictureTest, pixel_domain

BANDS = np.tile(np.repeat([0, 1, 2], [3, 4, 5]), (4, 1))


def region(label, beta, keys="", name="p.png", kind="region"):
    return (f"[{kind} l{label}]\ncurve = image\nfile = {name}\nlabel = {label}\n{keys}\n"
            + (f"beta = {beta}\n" if kind == "region" else ""))


def areas(results):
    return {name: r["area"] for name, r in results["regions"].items()}


class Labels(PictureTest):
    def picture(self, pixels, background, regions, *options, cells=None):
        Image.fromarray(pixels.astype("u1")).save(self.folder / "p.png")
        return self.solve(pixel_domain(pixels.shape, cells) + f"[background]\nbeta = {background}\n"
                          + "".join(regions) + LEFT_TO_RIGHT, *options)

    def test_a_wire_whose_label_changes_conducts(self):
        wire = np.zeros((16, 16))
        wire[8] = [1] * 8 + [2] * 8
        results = self.picture(wire, 1e-9, [region(1, 1), region(2, 1)])
        self.close(results["flux"]["right"], 1 / 16, 1e-6)
        self.assertEqual(results["warnings"], [])

    def test_random_labels_leave_no_gap_and_do_not_overlap(self):
        for count in range(2, 65) if THOROUGH else (2, 3, 4, 8, 23, 64):
            with self.subTest(count=count):
                pixels = self.random.integers(1, count + 1, (12, 14))
                choices = ["", "", "diagonal = inside", "diagonal = outside"]
                regions = [region(k, 1, self.random.choice(choices) if count % 2 else "")
                           for k in np.unique(pixels)]
                cells = None if count % 4 else "17x9"
                results = self.picture(pixels, 1e-6, regions, cells=cells)
                self.assertNotIn("diagonal", str(results["warnings"]))
                self.close(results["flux"]["right"], 12 / 14, 1e-8)
                self.close(sum(areas(results).values()), pixels.size)
                self.assertEqual(areas(results)["background"], 0)
                backwards = areas(self.picture(pixels, 1, regions[::-1], cells=cells))
                for name, area in areas(results).items():
                    self.assertAlmostEqual(backwards[name], area, 9)

    def test_neither_the_background_nor_the_values_matter(self):
        for count in (2, 3, 6):
            pixels = self.random.integers(0, count, (10, 12))
            betas = 10.0 ** self.random.uniform(-2, 2, count)
            fluxes = []
            for names in (np.arange(count), 255 - np.arange(count), self.random.permutation(count)):
                for background in (0, count - 1):
                    regions = [region(names[k], betas[k]) for k in range(count) if k != background]
                    results = self.picture(names[pixels], betas[background], regions)
                    fluxes.append(results["flux"]["right"])
            self.close(fluxes, fluxes[0], 1e-7)

    def test_a_threshold_and_its_negative_agree(self):
        for greys in ([0, 255], [0, 100, 155, 255]):
            pixels = self.random.choice(greys, (10, 12))
            bright = "[region a]\ncurve = image\nfile = p.png\nbeta = {}\n"
            first = self.picture(pixels, 1, [bright.format(100)])
            second = self.picture(255 - pixels, 100, [bright.format(1)])
            self.close(areas(first)["a"], areas(second)["background"])
            self.close(first["flux"]["right"], second["flux"]["right"], 1e-7)

    def test_a_diagonal_wall_warns_until_it_is_told_what_connects(self):
        wall = np.full((16, 16), 255)
        wall[np.arange(16), 3 + np.arange(16) * 2 // 3] = 0
        for background, label, beta, blocks in ((1e-9, 255, 1, "outside"), (1, 0, 1e-9, "inside")):
            self.warned("`diagonal", self.picture(wall, background, [region(label, beta)]))
            for side in ("inside", "outside"):
                keys = f"diagonal = {side}"
                results = self.picture(wall, background, [region(label, beta, keys)])
                self.assertNotIn("diagonal", str(results["warnings"]))
                flux = results["flux"]["right"]
                self.assertTrue(flux < 1e-6 if side == blocks else flux > 0.5, flux)
        self.assertEqual(self.picture(wall, 1, [region(255, 2)])["warnings"], [])

    def test_one_label_settles_a_touch_for_both(self):
        board = np.kron([[1, 2], [2, 1]], np.ones((4, 4)))
        for label in (1, 2):
            regions = [region(k, 100**k, "diagonal = inside" * (k == label)) for k in (1, 2)]
            results = self.picture(board, 1, regions)
            self.close(areas(results)[f"l{label}"], 32.25)
            self.assertNotIn("diagonal", str(results["warnings"]))

    def test_a_touch_matters_by_the_materials_that_meet_there(self):
        quarters = np.kron([[1, 2], [3, 4]], np.ones((4, 4)))
        for betas, matters in (((1e4, 1, 1, 1e4), True), ((1e4, 1e4, 1, 1), False)):
            results = self.picture(quarters, 1e-9, map(region, range(1, 5), betas))
            self.assertEqual("diagonal" in str(results["warnings"]), matters)
        regions = map(region, range(1, 5), (1, 1e-9, 1e-9, 1), ["diagonal = inside", "", "", ""])
        results = self.picture(quarters, 1e-9, regions, cells=9)
        self.close(list(areas(results).values())[1:], [16.125, 15.875, 15.875, 16.125])
        self.assertGreater(results["flux"]["right"], 0.1)

    def bands(self, name, keys, warnings=0):
        """The area of a region in a picture of 4 rows and 12 columns."""
        results = self.solve(pixel_domain((4, 12)) + "[background]\nbeta = 1\n[region a]\n"
                             f"curve = image\nfile = {name}\n{keys}\nbeta = 2\n" + LEFT_TO_RIGHT)
        self.assertEqual(len(results["warnings"]), warnings, results["warnings"])
        return round(areas(results)["a"], 9)

    def test_a_label_is_the_stored_value(self):
        pixels = BANDS
        tifffile.imwrite(self.folder / "p.tif", pixels == 1)
        self.assertEqual(self.bands("p.tif", "label = 1"), 16)
        self.assertEqual(self.bands("p.tif", "", warnings=1), 32)
        colours = self.random.integers(0, 65536, (3, 256), "u2")
        for values, label, form in ((pixels.astype("u1"), 2, {"photometric": "miniswhite"}),
                                    (pixels.astype("u1"), 2, {"colormap": colours}),
                                    ((pixels + 4000000000).astype("u4"), 4000000002, {}),
                                    (-pixels.astype("i4"), -2, {}),
                                    ((pixels / 20).astype("f4"), 0.1, {})):
            tifffile.imwrite(self.folder / "p.tif", values, **form)
            self.assertEqual(self.bands("p.tif", f"label = {label}"), 20)
            np.save(self.folder / "p.npy", values)
            self.assertEqual(self.bands("p.npy", f"label = {label}"), 20)

    def test_a_png_palette_is_read_by_grey_or_by_index(self):
        indexed = Image.fromarray(BANDS.astype("u1"), "P")
        indexed.putpalette([255, 0, 0, 0, 255, 0, 0, 0, 0])
        indexed.save(self.folder / "p.png")
        self.assertEqual(self.bands("p.png", "label = 76"), 12)
        self.assertEqual(self.bands("p.png", "label = 1"), 16)
        self.assertEqual(self.bands("p.png", "label = 0", warnings=1), 20)
        self.assertEqual(self.bands("p.png", "label = 0\npalette = index"), 12)

    def test_real_values_are_thresholded_as_stored_on_any_page(self):
        ramp = np.tile(100 * (np.arange(12, dtype="f4") + 0.5), (4, 1))
        tifffile.imwrite(self.folder / "p.tif", np.stack([ramp, ramp + 100]), imagej=True,
                         truncate=True)
        self.assertEqual(self.bands("p.tif", "threshold = 425\npage = 1"), 31)
        self.assertEqual(self.bands("p.tif", "threshold = 425\npage = 2"), 35)
        self.assertEqual(self.bands("p.tif", "threshold = 425", warnings=1), 31)
        ramp[:, -2:] = np.nan
        np.save(self.folder / "p.npy", ramp)
        self.assertEqual(self.bands("p.npy", "threshold = 425", warnings=1), 23)
