"""Output files, read back by other programs."""
import csv
import json
import os
import resource
import signal
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import scipy.io
import scipy.sparse.linalg
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from support import CIRCLE, CONTACT, IFE, L_SHAPE, PATCH, ROD, CommandTest

FORMATS = ("vtu", "png", "svg", "pdf", "csv", "npy", "mtx", "json")
NAME = "=1+2 <b>&\"é', x"
NORMAL = np.array([np.cos(0.4), np.sin(0.4)])
TANGENT = np.array([-NORMAL[1], NORMAL[0]])


def patch(points):
    """The solution of patch.ini."""
    distance = (points - [0.1, 0]) @ NORMAL
    return np.where(distance < 0, distance / 100, distance) + 2 * points @ TANGENT


def cells_of(mesh):
    """Signed areas, centres and materials."""
    areas, centres = [], []
    for block in mesh.cells:
        corners = mesh.points[block.data, :2]
        x, y = corners[..., 0], corners[..., 1]
        areas.append((x * np.roll(y, -1, 1) - y * np.roll(x, -1, 1)).sum(1) / 2)
        centres.append(corners.mean(1))
    return map(np.concatenate, (areas, centres, mesh.cell_data["material"]))


class Data(CommandTest):
    def vtu(self, *arguments):
        self.ife("solve", *arguments, "--output", "u.vtu")
        return meshio.read(self.folder / "u.vtu")

    def rows(self, name):
        with open(self.folder / name, encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def test_vtu_holds_the_patch_solution_split_along_its_line(self):
        for element in "q1-robust", "q1", "p1", "cr", "q3":
            with self.subTest(element):
                mesh = self.vtu(PATCH, "--element", element, "--cells", "7x9")
                areas, centres, material = cells_of(mesh)
                assert_allclose(mesh.point_data["u"], patch(mesh.points[:, :2]), atol=1e-9)
                assert_allclose(mesh.point_data["error"], 0, atol=1e-9)
                assert_array_equal(material, (centres - [0.1, 0]) @ NORMAL < 0)
                self.assertGreater(areas.min(), 0)
                self.assertAlmostEqual(areas.sum(), 4, 12)
                self.assertAlmostEqual(areas[material == 1].sum(), 2.2, 12)
                flux = -NORMAL - 2 * np.outer(np.where(material, 100, 1), TANGENT)
                assert_allclose(np.concatenate(mesh.cell_data["flux"])[:, :2], flux, atol=1e-6)

    def test_vtu_shares_points_but_keeps_both_sides_of_a_jump(self):
        self.assertEqual(len(self.vtu(self.problem(ROD), "--cells", "90").points), 91 * 91)
        self.assertEqual(len(self.vtu(self.problem(ROD), "--element", "q3").points), 25 * 25)
        for cells in "16", "100x2":  # through cells, and along a grid line
            mesh = self.vtu(CONTACT, "--cells", cells)
            u = mesh.point_data["u"][abs(mesh.points[:, 0] - 0.37) < 1e-12]
            assert_allclose([u.min(), u.max()], np.array([0.37, 0.57]) / 0.696)
            self.assertNotIn("error", mesh.point_data)

    def test_vtu_follows_a_curve_and_has_the_true_error(self):
        mesh = self.vtu(CIRCLE, "--cells", "20")
        areas, _, material = cells_of(mesh)
        r, r0 = np.hypot(*mesh.points[:, :2].T), np.pi / 6.28
        self.assertAlmostEqual(areas[material == 1].sum() / (np.pi * r0**2), 1, delta=5e-3)
        exact = np.where(r < r0, r**5, r**5 / 1e4 + (1 - 1e-4) * r0**5)
        assert_allclose(mesh.point_data["u"] - mesh.point_data["error"], exact, atol=1e-9)

    def test_npy_and_csv_hold_the_nodes_of_an_l_shape(self):
        self.ife("solve", self.problem(L_SHAPE), "--output", "u.NPY", "--output", "u.csv")
        x, y = np.meshgrid(np.linspace(0, 2, 9), np.linspace(0, 1, 5))
        inside = (x <= 1) | (y <= 0.5)
        assert_allclose(np.load(self.folder / "u.NPY"), np.where(inside, x + 2 * y, np.nan),
                        atol=1e-10)
        table = np.genfromtxt(self.folder / "u.csv", delimiter=",", names=True)
        for name, expected in (("x", x[inside]), ("y", y[inside]), ("u", (x + 2 * y)[inside]),
                               ("flux_x", -3), ("flux_y", -6), ("error", 0), ("material", 0)):
            assert_allclose(table[name], expected, atol=1e-9)

    def test_mtx_solves_to_the_nodal_values(self):
        for scheme in "symmetric", "nonsymmetric":
            self.ife("solve", CIRCLE, "--element", "q1", "--cells", "14x12", "--scheme", scheme,
                     "--output", "a.mtx", "--output", "u.npy")
            matrix = scipy.io.mmread(self.folder / "a.mtx").tocsc()
            u = scipy.sparse.linalg.spsolve(matrix, scipy.io.mmread(self.folder / "a_rhs.mtx"))
            assert_allclose(u, np.load(self.folder / "u.npy")[1:-1, 1:-1].ravel(), atol=1e-9)
            self.assertEqual(abs(matrix - matrix.T).max() < 1e-7, scheme == "symmetric")

    def test_names_stay_text(self):
        name = self.problem(CONTACT.read_text().replace("region slab", f"region {NAME}"))
        printed = self.json("solve", name, "--probe", "0.1,0.1",
                            *(f"--output=u.{e}" for e in ("vtu", "csv", "json")))
        self.assertEqual(list(printed["regions"]), ["background", NAME])
        self.assertEqual(json.loads((self.folder / "u.json").read_bytes()), printed)
        arrays = ElementTree.parse(self.folder / "u.vtu").find(".//FieldData")
        self.assertEqual({a.get("Name"): a.text for a in arrays}, {"background": "0", NAME: "1"})
        self.assertEqual({row["region"] for row in self.rows("u.csv")}, {"background", "'" + NAME})
        self.ife("study", name, "--vary", "R=-(-1),2", "--output", "s.csv", "--output", "s.svg")
        ElementTree.parse(self.folder / "s.svg")
        first, second = self.rows("s.csv")
        self.assertEqual([first["R"], second["R"]], ["'-(-1)", "2"])
        self.assertAlmostEqual(float(second[f"mean {NAME}"]), 0.185 / 2.496)

    def test_study_csv_matches_its_json(self):
        runs = self.json("study", CIRCLE, "--cells", "8,16", "--output", "s.csv")["runs"]
        first, second = self.rows("s.csv")
        self.assertEqual(first["solution_l2_rate"], "")
        self.assertEqual(float(second["interpolation_h1"]),
                         runs[1]["errors"]["interpolation"]["h1"])
        self.assertEqual(float(second["solution_max_rate"]), runs[1]["rates"]["solution"]["max"])


class Pictures(CommandTest):
    def pixels(self, name):
        with Image.open(self.folder / name) as image:
            return np.asarray(image.convert("RGB"), dtype=int)

    def test_png_and_pdf_show_the_field_the_right_way_up(self):
        self.ife("solve", self.problem(L_SHAPE),
                 "--output=u.png", "--output=u.pdf", "--output=u.svg")
        subprocess.run(["pdftoppm", "-r", "216", "-png", "-singlefile", "u.pdf", "page"],
                       cwd=self.folder, check=True)
        for name in "u.png", "page.png":
            pixels = self.pixels(name)
            rows, columns = np.nonzero(np.ptp(pixels[:, :int(0.8 * pixels.shape[1])], axis=2) > 40)
            left, bottom, height = columns.min(), rows.max(), np.ptp(rows)

            def at(x, y):
                row, column = int(bottom - y * height), int(left + x * height)
                return np.median(pixels[row - 5:row + 5, column - 5:column + 5], axis=(0, 1))
            assert_array_equal(at(1.5, 0.75), 255)
            assert_allclose(at(0.1, 0.5), at(0.9, 0.1), atol=2)  # u = 1.1 at both
            greens = [at(x, y)[1] for x, y in ((0.05, 0.03), (0.7, 0.1), (0.5, 0.7), (0.95, 0.96))]
            self.assertTrue(np.all(np.diff(greens) > 30), greens)
        self.assertTrue(ElementTree.parse(self.folder / "u.svg").getroot().tag.endswith("svg"))

    def test_extreme_domains_and_constant_fields(self):
        for x, y, u in (("0, 1e-9", "0, 1e-6", "0"), ("1e9, 1e9 + 10", "-1, 0", "-7"),
                        ("-1e12, 1e12", "0, 1e11", "1e-40*x")):
            text = f"[domain]\nx={x}\ny={y}\ncells=4\n[background]\nbeta=1\n"
            text += f"[boundary]\ndirichlet={u}\n"
            self.ife("solve", self.problem(text), "--output", "u.pdf")
            words = subprocess.check_output(["pdftotext", self.folder / "u.pdf", "-"], text=True)
            self.assertNotRegex(words, "nan|inf")
            self.assertIn({"0": "y / 10", "-7": "x − 1000000000", "1e-40*x": "u / 10"}[u], words)

    def test_vector_files_do_not_grow_with_the_grid(self):
        self.ife("solve", CIRCLE, "--cells", "300", "--output", "u.svg")
        self.assertLess((self.folder / "u.svg").stat().st_size, 300_000)

    def test_study_plots_name_their_lines_and_slopes(self):
        for expected, *options in (
            (["q1", "q2", "interpolation", "cells a side", "\n3\n"], CIRCLE, "--cells", "8,16,32",
             "--element", "q1,q2"),
            (["energy", "mean background", "relative change"], self.problem(ROD)),
            (["beta_in", "error"], CIRCLE, "--cells", "8", "--vary", "beta_in=1e-3,1,1e3"),
            (["cells a side"], PATCH, "--cells", "4"),
        ):
            self.ife("study", *options, "--output", "s.pdf")
            words = subprocess.check_output(["pdftotext", self.folder / "s.pdf", "-"], text=True)
            for word in expected:
                self.assertIn(word, words)


class Safety(CommandTest):
    def test_hopeless_outputs_are_refused_before_the_solve(self):
        (self.folder / "folder.csv").mkdir()
        (self.folder / "outline.csv").write_text("0,0\n0.5,0\n0,0.5\n")
        (self.folder / "link.csv").symlink_to("outline.csv")
        name = self.problem(ROD + "[region a]\ncurve = polygon\nfile = outline.csv\nbeta = 2\n",
                            "p.json")
        for message, command, output in (
            (".vtu", "solve", "u.vtk"), (".vtu", "solve", "u"), ("study", "study", "u.vtu"),
            ("No such", "solve", "absent/u.png"), ("directory", "solve", "folder.csv"),
            ("reads this", "solve", "./p.json"), ("reads this", "study", "outline.csv"),
            ("reads this", "homogenize", "link.csv"),
        ):
            self.refused(message, command, name, "--cells", "1000000", "--output", output)
        self.assertEqual(self.files(), ["folder.csv", "link.csv", "outline.csv", "p.json"])

    def test_a_full_disk_leaves_the_earlier_file(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))
        thin = self.problem(ROD.replace("y = 0, 1", "y = 0, 0.05"))  # has small pictures
        for name in (f"u.{extension}" for extension in FORMATS):
            with self.subTest(name):
                (self.folder / name).write_text("earlier")
                done = self.ife("solve", thin, "--output", name, status=1, preexec_fn=limit)
                self.assertRegex(done.stderr, r"u(_rhs)?\.\w+: cannot write: File too large")
                self.assertIn("energy", done.stdout)
                self.assertEqual(self.files(), [thin, name])
                self.assertEqual((self.folder / name).read_text(), "earlier")
                (self.folder / name).unlink()

    def is_writing(self, process):
        try:
            return any(os.readlink(fd).startswith(f"{self.folder.resolve()}/") and fd.stat().st_size
                       for fd in Path(f"/proc/{process.pid}/fd").iterdir())
        except OSError:
            return False

    def test_an_interrupt_leaves_the_earlier_file(self):
        try:
            os.close(os.open(self.folder, os.O_TMPFILE | os.O_WRONLY))
        except OSError:
            self.skipTest("this file system has no unnamed files")
        (self.folder / "u.csv").write_text("earlier")
        for number in signal.SIGINT, signal.SIGKILL:
            with subprocess.Popen(
                    [IFE, "solve", CONTACT, "--cells", "300", "--quiet", "--output", "u.csv"],
                    cwd=self.folder, stdout=subprocess.DEVNULL,
                    preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                while process.poll() is None and not self.is_writing(process):
                    time.sleep(0.001)
                process.send_signal(number)
            self.assertEqual(process.returncode, -number)
            self.assertEqual(self.files(), ["u.csv"])
            self.assertEqual((self.folder / "u.csv").read_text(), "earlier")

    def test_links_modes_and_pipes_survive(self):
        (self.folder / "real.json").write_text("earlier")
        (self.folder / "real.json").chmod(0o600)
        (self.folder / "link.json").symlink_to("real.json")
        os.mkfifo(self.folder / "pipe.json")
        reader = os.open(self.folder / "pipe.json", os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, reader)
        printed = self.json("solve", CONTACT, "--output", "link.json", "--output", "pipe.json")
        self.assertTrue((self.folder / "link.json").is_symlink())
        self.assertEqual((self.folder / "real.json").stat().st_mode & 0o777, 0o600)
        self.assertEqual(json.loads((self.folder / "real.json").read_text()), printed)
        self.assertEqual(json.loads(os.read(reader, 60000)), printed)
