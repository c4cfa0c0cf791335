"""Files that NumPy, tifffile and Pillow write are read as the values that they were given."""
import numpy as np
import tifffile
from PIL import Image

from pictures import PictureTest, pixel_domain

SHAPE = (5, 7)
TYPES = ["u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8", "f2", "f4", "f8"]


def echo(name, keys="", shape=SHAPE):
    """A problem whose total source is a sum of the pixels, each with a weight of its own."""
    return (pixel_domain(shape) + f"[map k]\nfile = {name}\n{keys}\n[background]\nbeta = 1\n"
            "source = k*exp(x/9 + y*y/17)\n[boundary]\ndirichlet = 0\n")


def weights(shape):
    """The integral of echo's factor over each pixel. No two are alike."""
    nodes, factors = np.polynomial.legendre.leggauss(8)
    x, y = (np.arange(n)[:, None] + (nodes + 1) / 2 for n in shape[::-1])
    return np.outer((np.exp(y * y / 17) @ factors)[::-1], np.exp(x / 9) @ factors) / 4


class Files(PictureTest):
    def values(self, kind, shape=SHAPE):
        kind = np.dtype(kind)
        if kind.kind == "f":
            return (self.random.normal(size=shape) * 100 + 150).astype(kind)
        limits = np.iinfo(kind)
        return self.random.integers(limits.min // 2, limits.max, shape,
                                    kind.newbyteorder("=")).astype(kind)

    def expect(self, name, values, keys="", warning=None):
        values = np.atleast_2d(values).astype(float)
        results = self.solve(echo(name, keys, values.shape), "--element", "q4")
        if warning:
            self.warned(warning, results)
        else:
            self.assertEqual(results["warnings"], [])
        self.close(results["source"], (values * weights(values.shape)).sum(), 1e-8)

    def table(self, text, values, encoding="utf-8", **options):
        (self.folder / "k.csv").write_bytes(text.encode(encoding))
        self.expect("k.csv", np.array(values), **options)

    def refuses(self, message, name, keys=""):
        self.refused(message, "solve", self.problem(echo(name, keys)))

    def test_numpy_types_in_both_byte_orders_and_layouts(self):
        for k, kind in enumerate(TYPES):
            for order, layout in (("<", "CF"[k % 2]), (">", "FC"[k % 2])):
                with self.subTest(kind=order + kind, layout=layout):
                    values = np.asarray(self.values(order + kind), order=layout)
                    np.save(self.folder / "k.npy", values)
                    self.expect("k.npy", values)

    def test_numpy_shapes_and_versions(self):
        mask = self.values("f8") > 150
        for version in ((1, 0), (2, 0), (3, 0)):
            with open(self.folder / "k.npy", "wb") as file:
                np.lib.format.write_array(file, mask, version)
            self.expect("k.npy", mask)
        row = self.values("f8", 7)
        np.save(self.folder / "k.npy", row)
        self.expect("k.npy", row)
        np.save(self.folder / "k.npy", mask[:, :, None])
        self.expect("k.npy", mask)
        stack = self.values("f4", (3, 5, 19))
        for layout in "CF":
            np.save(self.folder / "k.npy", np.asarray(stack, order=layout))
            self.expect("k.npy", stack[1], "page = 2")
        self.expect("k.npy", stack[0], warning="`page`")
        self.refuses("has 3 pages, so there is no page 4", "k.npy", "page = 4")
        self.refuses("whole numbers from 1", "k.npy", "page = 0")

    def test_numpy_arrays_that_are_no_map(self):
        for message, array in (("real numbers", np.ones(SHAPE, complex)),
                               ("real numbers", np.array([["a"]])),
                               ("real numbers", np.zeros(2, "f8, f8")),
                               ("more than 3 axes", np.ones((2, 2, 2, 2))),
                               ("no values", np.ones((0, 3)))):
            np.save(self.folder / "k.npy", array)
            self.refuses(message, "k.npy")
        np.savez(self.folder / "k.npz", np.ones(SHAPE))
        self.refuses("numpy.save", "k.npz")

    def test_tiff_types(self):
        forms = [{}, {"byteorder": ">", "rowsperstrip": 2}, {"compression": "zlib"},
                 {"tile": (16, 16), "bigtiff": True}, {"photometric": "miniswhite"}]
        for k, kind in enumerate(2 * TYPES):
            with self.subTest(kind=kind, form=forms[k % 5]):
                values = self.values(kind)
                tifffile.imwrite(self.folder / "k.tif", values, **forms[k % 5])
                self.expect("k.tif", values)
        tifffile.imwrite(self.folder / "k.tif", values > 150)
        self.expect("k.tif", values > 150)

    def test_tiff_stacks(self):
        stack = self.values("u2", (3, *SHAPE))
        grey = {"photometric": "minisblack"}
        for form in (grey, {"imagej": True}, {"imagej": True, "truncate": True, "byteorder": ">"},
                     {"truncate": True, **grey}, {"planarconfig": "separate", **grey},
                     {"planarconfig": "separate", "photometric": "rgb"}):
            with self.subTest(form=form):
                tifffile.imwrite(self.folder / "k.tif", stack, **form)
                self.expect("k.tif", stack[0], "page = 1")
                self.expect("k.tif", stack[2], "page = 3")
                self.refuses("no page 4", "k.tif", "page = 4")
        tifffile.imwrite(self.folder / "k.tif", np.moveaxis(stack, 0, 2), planarconfig="contig",
                         extrasamples=[0, 0], **grey)
        self.expect("k.tif", stack[1], "page = 2")

    def test_a_geotiff_warns_of_pixels_with_no_data(self):
        values = self.values("f4")
        values[1, 2] = -9999
        tifffile.imwrite(self.folder / "k.tif", values, extratags=[(42113, "s", 0, "-9999", True)])
        self.expect("k.tif", values, warning="no data")

    def test_pillow_modes(self):
        for name, kind in (("k.png", "u1"), ("k.png", "u2"), ("k.tif", "i4"), ("k.tif", "f4")):
            values = self.values(kind)
            Image.fromarray(values).save(self.folder / name, compression="tiff_lzw")
            self.expect(name, values)
        values = self.values("u1")
        indexed = Image.fromarray(values, "P")
        indexed.putpalette(self.values("u1", 768).tobytes())
        for name in ("k.png", "k.tif"):
            indexed.save(self.folder / name)
            self.expect(name, values)
        colours = self.values("u1", (*SHAPE, 3))
        Image.fromarray(colours).save(self.folder / "k.png")
        self.expect("k.png", colours @ [0.299, 0.587, 0.114], warning="in colour")

    def test_tables_as_programs_write_them(self):
        values = self.values("f8")
        for options in ({}, {"delimiter": ",", "header": "k in mD"}, {"delimiter": "\t"}):
            np.savetxt(self.folder / "k.txt", values, **options)
            self.expect("k.txt", values)
        small = [[1.5, 2, 3], [4, -5.25, 600]]
        for text in ("1.5,2,3\r\n4,-5.25,6e2\r\n", "1,5;2;3\n4;-5,25;600", "1,5 2 3\r4 -5,25 600\r",
                     "\ufeffa,b,c\n1.5, 2, 3,\n,,,\n4, \u22125.25, 600,\n",
                     '"1,5","2","3"\n"4","-5,25","600"\n', ",0,1,2\n0,1.5,2,3\n1,4,-5.25,600\n",
                     "Permeability of layer 1\n\n 1.5  2\t3 # top\n 4 -5.25 6.0D+02\n",
                     "sep=;\n;1.5;2;3\n;4;-5.25;600\n"):
            with self.subTest(text=text):
                self.table(text, small)
        self.table("1.5\t2\t3\r\n4\t-5.25\t600\r\n", small, "utf-16")
        self.table("1.5,,3\n4,-5.25,600\n", small, keys="missing = 2")
        self.table("1.5,#N/A,3\n4,-5.25,600\n", small, keys="missing = 2")
        self.table("0,1,2\n4,5,6\n", [[0, 1, 2], [4, 5, 6]], warning="names the columns")
        self.table("1;2\n3;1.600\n", [[1, 2], [3, 1.6]], warning="decimal point")
        self.table("a,b,c\n1,2,\n3,4,\n", [[1, 2], [3, 4]], warning="no values")

    def test_doubtful_tables_are_refused(self):
        for message, text in (("k.csv:2: this row has 2 values, but line 1 has 3", "1,2,3\n4,5\n"),
                              ("k.csv:1: 'l.5', in column 1, is not", "l.5,2,3\n4,5,6\n"),
                              ("k.csv:2: '0x10', in column 2", "1 2\n3 0x10\n"),
                              ("thousands", "1,234\t2\n3\t4\n"),
                              ("has a point", "1.234;2,5\n3;4\n"),
                              ("list of points", "x,y,k\n0,0,1\n1,0,2\n"),
                              ("is empty", ""), ("table of numbers", "no\nnumbers\n")):
            (self.folder / "k.csv").write_text(text)
            self.refuses(message, "k.csv")

    def test_sizes_past_the_limits_are_refused_unread(self):
        np.lib.format.open_memmap(self.folder / "k.npy", "w+", "u1", (16385, 16384))
        self.refuses("the limit is 268435456", "k.npy")
        with open(self.folder / "k.csv", "wb") as file:
            file.truncate((512 << 20) + 1)
        self.refuses("limit of 512 MiB", "k.csv")
        self.refuses("not a regular file", ".")
        self.refuses("No such file", "absent.npy")

    def test_no_output_overwrites_a_map(self):
        np.save(self.folder / "k.npy", np.ones(SHAPE))
        self.refused("the problem reads this file", "solve", self.problem(echo("k.npy")),
                     "--output", "k.npy")
