"""`ife study` over thread counts. The times are not judged, only what is made of them."""
import json
import re
import subprocess
import tempfile

from hosting import CIRCLE, IFE, HostTest

PHASES = ["geometry", "assembly", "solve", "errors", "total"]


class Speedup(HostTest):
    def study(self, *options, **settings):
        done = self.run_program(IFE, "study", CIRCLE, "--quiet", *options, **settings)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_each_run_is_set_against_its_like_on_the_fewest_threads(self):
        runs = json.loads(self.study("--threads", "4,2", "--cells", "8,12", "--vary", "beta_in=1,2",
                                     "--solver", "cholmod,umfpack", "--json"))["runs"]
        self.assertEqual(len(runs), 16)
        for run in runs:
            (base,) = (other for other in runs if other["threads"] == 2 and
                       other["solver"]["name"] == run["solver"]["name"] and
                       all(other[key] == run[key] for key in ("cells", "parameters")))
            for phase in PHASES:
                speedup = base["seconds"][phase] / run["seconds"][phase]
                self.assertAlmostEqual(run["speedup"][phase], speedup)
                self.assertAlmostEqual(run["efficiency"][phase], speedup * 2 / run["threads"])

    def test_one_count_has_no_speedup(self):
        options = ("--threads", "1,2", "--cells", 8, "--json")
        for run in json.loads(self.study(*options, OMP_THREAD_LIMIT="1"))["runs"]:
            self.assertEqual((run["threads"], run["speedup"], run["efficiency"]), (1, None, None))

    def test_the_table_and_the_plot(self):
        with tempfile.TemporaryDirectory() as folder:
            text = self.study("--threads", "1,2,4", "--cells", 8, "--output", f"{folder}/gain.pdf")
            words = subprocess.check_output(["pdftotext", f"{folder}/gain.pdf", "-"], text=True)
        rows = text.split("speed-up")[1].splitlines()[1:]
        self.assertEqual(rows[0].split(), ["threads", "cells", *PHASES])
        self.assertEqual(rows[1].split(), ["1", "8", *5 * ["1.00", "(100%)"]])
        for speedup, percent in re.findall(r"([\d.]+) \( *(\d+)%\)", rows[3]):
            self.assertAlmostEqual(float(speedup) / 4, int(percent) / 100, delta=0.007)
        self.assertEqual(rows[3].count("%"), 5)
        for word in ("threads", "speed-up", "ideal", *PHASES):
            self.assertIn(word, words)
