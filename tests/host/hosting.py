"""Running a program under given settings and limits. Every run has a time-out."""
import json
import os
import resource
import subprocess
import unittest
from pathlib import Path

BUILD = Path(os.environ["IFE_BUILD_ROOT"])
HERE = BUILD / "tests/host"
IFE = BUILD / "src/cli/ife"
CIRCLE = Path(os.environ["IFE_SOURCE_ROOT"]) / "experiments/cases/circle.ini"
SECONDS = 60
# The sanitizers map terabytes.
SANITIZED = b"__asan_init" in IFE.read_bytes()
# One of each way to a factor.
METHODS = (("--element", "q1", "--scheme", "nonsymmetric", "--cells", 80),
           ("--element", "q3", "--solver", "cholmod", "--cells", 10),
           ("--solver", "multigrid", "--cells", 80))


class HostTest(unittest.TestCase):
    def run_program(self, *words, limits=None, **settings):
        def restrict():
            for limit, kilobytes in (limits or {}).items():
                resource.setrlimit(limit, (1024 * kilobytes, 1024 * kilobytes))
        environment = {name: value for name, value in os.environ.items()
                       if not name.startswith(("OMP_", "GOMP_", "OPENBLAS_", "MALLOC_"))}
        return subprocess.run(list(map(str, words)), env={**environment, **settings}, text=True,
                              capture_output=True, timeout=SECONDS, preexec_fn=restrict)

    def solve(self, *options, **settings):
        done = self.run_program(IFE, "solve", CIRCLE, "--json", "--quiet", *options, **settings)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def assert_same_bits(self, run, reference):
        for key in ("errors", "energy", "flux", "solver"):
            self.assertEqual(run[key], reference[key])
