"""Running the command, for the end-to-end tests."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(os.environ["IFE_SOURCE_ROOT"])
IFE = str(Path(os.environ["IFE_BUILD_ROOT"]) / "src/cli/ife")
CIRCLE, CONTACT, DIPOLE, FIBRES, PATCH = (
    ROOT / f"experiments/cases/{name}.ini"
    for name in ("circle", "contact", "dipole", "fibres", "patch"))

# u = x + 2 y on an L.
L_SHAPE = """
[domain]
x = 0, 2
y = 0, 1
cells = 8x4
remove = 1, 2, 0.5, 1
[background]
beta = 3
exact = x + 2*y
[boundary]
dirichlet = exact
"""

# u = 2 x - x^4, though the file does not say so: energy 16/7, fluxes 2 and 2, mean 4/5.
ROD = """
[parameters]
k = 1
[domain]
x = 0, 1
y = 0, 1
cells = 8
[background]
beta = k
source = 12*x^2
[boundary left]
dirichlet = 0
[boundary right]
dirichlet = 1
"""


def reject(constant):
    raise ValueError(f"{constant} is not JSON")


class CommandTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def problem(self, text, name="problem.ini"):
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def ife(self, *arguments, status=0, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        done = subprocess.run([IFE, *map(str, arguments)], cwd=self.folder, encoding="utf-8",
                              errors="replace", timeout=100, check=False, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def json(self, *arguments, **options):
        return json.loads(self.ife(*arguments, "--json", **options).stdout, parse_constant=reject)

    def refused(self, message, *arguments):
        done = self.ife(*arguments, status=2)
        self.assertIn(message, done.stderr)
        self.assertEqual(done.stdout, "")

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())
