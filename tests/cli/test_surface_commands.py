"""Holes, sheets and refined cells, through every command and output."""
import csv
import math

import meshio
import numpy as np
from scipy.io import mmread
from scipy.sparse.linalg import spsolve
from support import ROOT, CommandTest

COAX = ROOT / "experiments/cases/coax.ini"
CAPACITANCE = 2 * math.pi / math.acosh(0.93 / 0.6)

# u = 1 + x, around a hole and a sheet that leave it alone.
PIERCED = """
[domain]
x = -1, 1
y = -1, 1
cells = 8
refine = 0.4, 0, 3
refine = -1, -1, 2
[background]
beta = 2
exact = 1 + x
[hole bore]
curve = circle
radius = 0.4
neumann = exact
[sheet foil]
points = 0.7, -0.6, 0.7, 0.6
floating = 0
[boundary]
dirichlet = exact
"""


class Surfaces(CommandTest):
    def test_results_by_surface(self):
        results = self.json("solve", self.problem(PIERCED))
        self.assertLess(results["errors"]["solution"]["max"], 1e-10)
        expected = {"bore": (0, 0.8 * math.pi, 1, 0.6, 1.4), "foil": (0, 1.2, 1.7, 1.7, 1.7)}
        for name, values in expected.items():
            got = [results["surfaces"][name][key]
                   for key in ("flux", "length", "mean", "min", "max")]
            np.testing.assert_allclose(got, values, atol=1e-10)
        self.assertEqual(results["levels"], 3)

    def test_every_output_leaves_out_the_hole(self):
        outputs = [f"--output=u.{kind}" for kind in ("vtu", "npy", "csv", "mtx")]
        results = self.json("solve", self.problem(PIERCED), "--element", "q2", *outputs)
        x, y = np.meshgrid(np.linspace(-1, 1, 9), np.linspace(-1, 1, 9))
        expected = np.where(np.hypot(x, y) < 0.4, np.nan, 1 + x)
        np.testing.assert_allclose(np.load(self.folder / "u.npy"), expected, atol=1e-10)
        with open(self.folder / "u.csv", encoding="utf-8") as table:
            self.assertEqual(len(list(csv.DictReader(table))), np.isfinite(expected).sum())

        mesh = meshio.read(self.folder / "u.vtu")
        np.testing.assert_allclose(mesh.point_data["u"], 1 + mesh.points[:, 0], atol=1e-10)
        area = 0
        for block in mesh.cells:
            px, py = mesh.points[block.data, 0], mesh.points[block.data, 1]
            area += (px * np.roll(py, -1, 1) - py * np.roll(px, -1, 1)).sum() / 2
        self.assertAlmostEqual(area, 4 - 0.16 * math.pi, delta=0.01)

        matrix = mmread(self.folder / "u.mtx").tocsc()
        self.assertEqual(matrix.shape[0], results["unknowns"])
        potential = spsolve(matrix, mmread(self.folder / "u_rhs.mtx"))[-1]
        self.assertAlmostEqual(potential, 1.7, delta=1e-9)

    def test_the_view_and_the_cells_change_a_picture(self):
        name = self.problem(PIERCED)
        pictures = set()
        for options in ([], ["--view", "0.3,0.5,-0.1,0.1"], ["--draw-cells"]):
            self.ife("solve", name, "--output", "u.png", *options)
            pictures.add((self.folder / "u.png").read_bytes())
        self.assertEqual(len(pictures), 3)
        self.refused("--view", "solve", name, "--view", "0,1,0", "--output", "v.png")
        self.refused("--view", "solve", name, "--view", "1,0,0,1", "--output", "v.png")

    def test_conductance(self):
        result = self.json("conductance", COAX, "--element", "q3")["conductance"]
        self.assertEqual(result["names"], ["shield", "core"])
        np.testing.assert_allclose(np.array(result["matrix"]) / CAPACITANCE, [[1, -1], [-1, 1]],
                                   rtol=1e-6)

    def test_a_study_estimates_the_flux_of_each_surface(self):
        last = self.json("study", COAX, "--element", "q2", "--cells", "12,24,48")["runs"][-1]
        estimate = last["estimates"]["flux"]["shield"]
        self.assertLess(abs(estimate["value"] - CAPACITANCE), 2 * estimate["error"])
        self.assertLess(estimate["error"], 1e-3)

    def test_a_probe_names_its_side(self):
        tube = ROOT / "experiments/cases/tube.ini"
        inner, outer = self.json("solve", tube, "--element", "q3", "--probe", "0.03,0,steel",
                                 "--probe", "0.03,0,background")["probes"]
        self.assertAlmostEqual(outer["gradient"][0] / inner["gradient"][0], 900, delta=9)
        self.refused("no region 'steal'", "solve", tube, "--probe", "0.03,0,steal")
