"""What the commands print."""
import math
import re

from support import CIRCLE, CONTACT, DIPOLE, FIBRES, L_SHAPE, ROD, ROOT, CommandTest


class Solve(CommandTest):
    def test_json_has_the_promised_keys_and_the_paper_s_errors(self):
        run = self.json("solve", CIRCLE, "--element", "q1")
        self.assertLessEqual({"element", "cells", "unknowns", "cut_cells", "unresolved_cells",
                              "energy", "probes", "warnings"}, set(run))
        self.assertIs(type(run["unknowns"]), int)
        self.assertEqual(list(run["solver"]), ["name", "iterations", "residual"])
        self.assertEqual(list(run["seconds"]), ["geometry", "assembly", "solve", "errors", "total"])
        self.assertEqual(list(run["flux"]), ["left", "right", "bottom", "top"])
        self.assertEqual(list(run["regions"]["background"]), ["area", "mean"])
        self.assertAlmostEqual(run["regions"]["core"]["perimeter"], 2 * math.pi**2 / 6.28, 8)
        for kind, l2, h1 in (("solution", 1.0409e-4, 7.9599e-3),
                             ("interpolation", 7.2447e-5, 7.4468e-3)):
            self.assertEqual(list(run["errors"][kind]), ["l2", "h1", "max"])
            self.assertAlmostEqual(run["errors"][kind]["l2"] / l2, 1, delta=0.025)
            self.assertAlmostEqual(run["errors"][kind]["h1"] / h1, 1, delta=0.005)

    def test_fluxes_and_probes_of_two_slabs(self):
        options = ("solve", CONTACT, "--set", "R = 1/2", "--probe", "0.2,0.5", "--probe", "1, 1")
        run, q = self.json(*options), 1 / 0.996
        self.assertIsNone(run["errors"])
        self.assertAlmostEqual(run["flux"]["left"], q, 8)
        self.assertAlmostEqual(run["probes"][0]["u"], 0.2 * q, 8)
        self.assertAlmostEqual(run["probes"][1]["gradient"][0], q / 5, 8)
        text = self.ife(*options).stdout
        self.assertRegex(text, r"flux out, left +1\.0040160")
        self.assertRegex(text, r"\n1 +0\.2 +0\.5 +0\.2008032")

    def test_flux_through_removed_sides(self):
        self.assertAlmostEqual(self.json("solve", self.problem(L_SHAPE))["flux"]["removed"],
                               -3 * (0.5 * 1 + 1 * 2))

    def test_tables_are_aligned_whatever_the_names(self):
        name = self.problem(CIRCLE.read_text().replace("region core", "region Kern größer"))
        errors, regions = self.ife("solve", name, "--cells", "16").stdout.split("\n\n")[1:3]
        self.assertRegex(errors, r"solution +interpolation\nL2 +\S+e-0\d +\S+e-0\d\n")
        self.assertIn("Kern größer", regions)
        for table in errors, regions:
            self.assertEqual(len({len(line) for line in table.splitlines()}), 1, table)

    def test_homogenize_gives_the_published_value_between_its_bounds(self):
        run = self.json("homogenize", FIBRES, "--cells", "64")
        self.assertAlmostEqual(run["tensor"][1][1], 2.4155, delta=2e-3)
        self.assertAlmostEqual(run["tensor"][0][1], 0, 6)
        self.assertAlmostEqual(run["voigt"][0][0], 5.5, 7)
        self.assertAlmostEqual(run["reuss"][1][1], 1 / 0.55, 7)
        self.assertRegex(self.ife("homogenize", FIBRES, "--cells", "64").stdout,
                         r"xx +2\.41\d+ +1\.8181818 +5\.5\n")


class Study(CommandTest):
    def test_rates_stay_within_a_series(self):
        options = ("study", DIPOLE, "--cells", "16,24,48", "--element", "q1,q2", "--vary",
                   "beta_in=2,max(3, 5)")
        runs = self.json(*options)["runs"]
        self.assertEqual([(r["element"], r["parameters"]["beta_in"], r["cells"][0]) for r in runs],
                         [(e, b, n) for e in ("q1", "q2") for b in (2, "max(3, 5)")
                          for n in (16, 24, 48)])
        for k, run in enumerate(runs):
            self.assertEqual(run["series"], k // 3)
            for kind, norm in ((kind, norm) for kind in run["errors"] for norm in ("l2", "max")):
                if k % 3 == 0:
                    self.assertIsNone(run["rates"][kind][norm])
                else:
                    gain = runs[k - 1]["errors"][kind][norm] / run["errors"][kind][norm]
                    refinement = run["cells"][0] / runs[k - 1]["cells"][0]
                    self.assertAlmostEqual(run["rates"][kind][norm], math.log(gain, refinement))
        self.assertAlmostEqual(runs[5]["fitted_rates"]["solution"]["l2"], 2, delta=0.25)
        self.assertAlmostEqual(runs[11]["fitted_rates"]["solution"]["h1"], 2, delta=0.25)
        self.assertEqual(re.findall(r"(q\d), symmetric scheme, beta_in = (.*)",
                                    self.ife(*options).stdout),
                         [("q1", "2"), ("q1", "max(3, 5)"), ("q2", "2"), ("q2", "max(3, 5)")])

    def test_default_grids(self):
        def grids(text, *options):
            return [r["cells"] for r in self.json("study", self.problem(text), *options)["runs"]]
        self.assertEqual(grids(ROD), [[n, n] for n in (8, 16, 32, 64)])
        self.assertEqual(grids(ROD.replace("= 8", "= 128x32")),
                         [[4 * n, n] for n in (16, 32, 64, 128)])
        on_fine_lines = L_SHAPE.replace("8x4", "32").replace("0.5, 1", "17/32, 1")
        self.assertEqual(grids(on_fine_lines)[0], [32, 32])
        self.assertEqual(grids(ROD, "--vary", "k=1,2,3"), [[8, 8]] * 3)

    def test_a_sweep_is_one_table(self):
        text = self.ife("study", self.problem(ROD), "--vary", "k=1,2",
                        "--solver", "cholmod,umfpack", "--threads", "1,2").stdout
        rows = re.findall(r"^ *(\w+) +(\d) +(\d) +8 +\d+ ", text, re.M)
        self.assertEqual(rows,
                         [(s, t, k) for s in ("cholmod", "umfpack") for t in "12" for k in "12"])

    def test_extrapolation_gains_digits_and_its_estimate_holds(self):
        options = ("study", self.problem(ROD), "--cells", "8,16,32", "--probe", "0.5,0.5")
        first, second, third = (run["estimates"] for run in self.json(*options)["runs"])
        for found, truth in (third["energy"], 16 / 7), (third["mean"]["background"], 0.8):
            error = abs(found["value"] - truth)
            self.assertLess(abs(found["extrapolated"] - truth), error / 20)
            self.assertTrue(error < found["error"] < 2 * error)
        self.assertAlmostEqual(third["flux"]["left"]["value"], 2, 4)
        self.assertAlmostEqual(third["probes"][0]["value"], 0.9375, 4)
        self.assertIsNone(first["energy"]["error"])
        self.assertIsNone(second["energy"]["extrapolated"])
        self.assertRegex(self.ife(*options).stdout, r" 32 +2\.28\d+ +\S+e-03 +2\.2857\d+ +1\.99")


class Checks(CommandTest):
    def test_check(self):
        options = ("check", CIRCLE, "--cells", "12", "--element", "q1")
        report = self.json(*options)
        self.assertIs(report["passed"], True)
        self.assertEqual({f["verdict"] for f in report["findings"]}, {"passed", "advice"})
        self.assertEqual(len(self.ife(*options).stdout.splitlines()), len(report["findings"]) + 1)

    def test_plugins_are_listed_with_their_parameters(self):
        plugins = {p["name"]: p for p in self.json("plugins")["plugins"]}
        self.assertEqual(plugins["q1-robust"]["kind"], "element")
        self.assertEqual([(p["name"], p["count"]) for p in plugins["circle"]["parameters"]],
                         [("center", 2), ("radius", 1)])
        self.assertRegex(self.ife("plugins").stdout, r"curve +circle .*\n +center .*2 numbers")
        self.assertIs(self.json("plugins", "verify", plugins["circle"]["path"])["passed"], True)
        self.refused("LICENSE", "plugins", "verify", ROOT / "LICENSE")
