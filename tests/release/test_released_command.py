"""Today's command on the released problem files. Each line of results.jsonl has a command line
and what release 0.1 printed for it; together they use every released flag and key."""
import json
import os
import re
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ["IFE_BUILD_ROOT"])
OWN_PLUGINS = str(BUILD / "tests/release")
RECORDS = [json.loads(line) for line in (HERE / "results.jsonl").read_text().splitlines()]

COMMON_FLAGS = "plugin json quiet"
METHOD_FLAGS = f"{COMMON_FLAGS} cells element scheme penalty solver tolerance threads set"
FLAGS = {"solve": f"{METHOD_FLAGS} probe output", "homogenize": f"{METHOD_FLAGS} probe output",
         "study": f"{METHOD_FLAGS} probe output vary", "check": METHOD_FLAGS,
         "plugins": COMMON_FLAGS}
KEYS = """x y cells remove periodic axisymmetric beta beta_xx beta_xy beta_yy source exact curve
    value_jump flux_jump contact_resistance dirichlet neumann robin robin_h robin_ambient element
    scheme penalty solver tolerance center radius radii angle point normal phi points file
    threshold label"""

# Under these keys a value may change, as wording and speed do, but not its type.
FREE = {"seconds", "solver", "threads", "unknowns", "unresolved_cells", "summary", "path", "note",
        "warnings", "findings", "estimates", "rates", "fitted_rates", "errors"}
# Another sound discretisation of these small problems may differ from the release's by this much.
MARGIN = 2e-3


def ife(arguments, folder, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "IFE_PLUGIN_PATH"}
    words = [word.format(out=folder, own=OWN_PLUGINS) for word in shlex.split(arguments)]
    return subprocess.run([BUILD / "src/cli/ife", *words], cwd=HERE / "problems", text=True,
                          env={**inherited, **environment}, capture_output=True, check=False)


def differences(old, new, path=()):
    """Where `new` lacks something that `old` has. It may have more, and a value for a null."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            if key in new:
                yield from differences(old[key], new[key], (*path, key))
            else:
                yield f"{(*path, key)} is gone"
    elif isinstance(old, list) and isinstance(new, list):
        if old and isinstance(old[0], dict) and "name" in old[0]:
            yield from differences(*({item["name"]: item for item in items}
                                     for items in (old, new)), path)
        elif path[-1] != "warnings":
            yield from differences(dict(enumerate(old)), dict(enumerate(new)), path)
    elif not agree(old, new, path):
        yield f"{path} was {old!r}, and is {new!r}"


def agree(old, new, path):
    if old is None:
        return True
    if type(old) is float and type(new) in (float, int):
        if "errors" in path and path[-1] in ("l2", "h1"):
            return new <= 1.1 * old + 1e-9
        return bool(FREE & set(path)) or abs(new - old) <= MARGIN * abs(old) + 1e-6
    return type(old) is type(new) and (old == new or bool(FREE & set(path)))


class Command(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def printed(self, arguments, **environment):
        done = ife(arguments, self.folder, **environment)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_every_recorded_command_gives_its_keys_values_and_files(self):
        for record in RECORDS:
            with self.subTest(record["arguments"]):
                printed = json.loads(self.printed(record["arguments"]))
                self.assertEqual(list(differences(record["printed"], printed)), [])
                for name in re.findall(r"\{out\}/(\S+)", record["arguments"]):
                    self.assertGreater((self.folder / name).stat().st_size, 0)
                for name, columns in record["columns"].items():
                    header = (self.folder / name).read_text().partition("\n")[0].split(",")
                    self.assertEqual([column for column in header if column in columns], columns)

    def test_the_records_use_every_flag_and_key(self):
        lines = [record["arguments"] for record in RECORDS]
        for command, flags in FLAGS.items():
            used = re.findall(r"--(\w+)", " ".join(a for a in lines if a.startswith(command)))
            self.assertEqual(set(flags.split()), set(used), command)
        text = "".join((HERE / "problems" / name).read_text().lower()
                       for name in re.findall(r"\S+\.ini", " ".join(lines)))
        self.assertEqual(set(KEYS.split()) - set(re.findall(r"^(\w+) *[=:]", text, re.M)), set())

    def test_each_kind_of_break_would_be_seen(self):
        old = {"energy": 2.0, "cells": [4, 4], "seconds": {"total": 0.1}, "errors": {"l2": 1e-3}}
        self.assertFalse(list(differences(old, {**old, "seconds": {"total": 9.0, "more": 1}})))
        for change in ({"energy": 2.1}, {"energy": None}, {"cells": [4]}, {"cells": [4, 4.0]},
                       {"seconds": {}}, {"seconds": {"total": "0.1"}}, {"errors": {"l2": 2e-3}}):
            self.assertTrue(list(differences(old, {**old, **change})), change)

    def test_the_users_plugins_win_from_the_search_path_too(self):
        plugins = json.loads(self.printed("plugins --json", IFE_PLUGIN_PATH=OWN_PLUGINS))["plugins"]
        self.assertEqual([p["summary"] for p in plugins if p["name"] in ("dxf", "q6")],
                         ["a user's disc", "a user's bilinear element"])

    def test_help_version_and_exit_statuses(self):
        self.assertRegex(self.printed("--version"), r"^ife \d+\.\d+\.\d+\n")
        for arguments in "--help", "-h", "help", *(f"{command} --help" for command in FLAGS):
            self.assertIn("Usage: ife", self.printed(arguments))
        indefinite = "solve circle.ini --cells 20 --element q1 --penalty 0 --solver cholmod"
        for arguments, status in (("solve absent.ini", 2), ("solve patch.ini --unheard-of", 2),
                                  (indefinite, 1)):
            self.assertEqual(ife(arguments, self.folder).returncode, status, arguments)
