"""Today's headers and library against the declarations in the released headers."""
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

TODAY = Path(os.environ["IFE_SOURCE_ROOT"]) / "src/include"
LIBRARY = Path(os.environ["IFE_BUILD_ROOT"]) / "src/libife.so.0"
HEADERS = sorted((Path(__file__).parent / "include/ife").glob("*.h"))
RELEASED = re.sub(r"/\*.*?\*/", "", "".join(path.read_text() for path in HEADERS), flags=re.S)
# These carry their own size, or are only ever read through a pointer from the library.
MAY_GROW = {"ife_curve", "ife_element", "ife_host", "ife_reference", "ife_cut", "ife_cut_basis",
            "ife_finding"}
FUNCTIONS = re.findall(r"^IFE_EXPORT ([^;]*?(ife_\w+)\([^;]*;)", RELEASED, re.M)


def claim(condition, what):
    return f'_Static_assert({condition}, "{what} changed");'


def members(body):
    for declaration in re.sub(r"\[.*?\]", "", body).split(";")[:-1]:
        if pointer := re.search(r"\(\*(\w+)\)", declaration):
            yield pointer[1]
        else:
            yield from (re.findall(r"\w+", part)[-1] for part in declaration.split(","))


def struct_claims():
    for name, body in re.findall(r"struct (ife_\w+) \{(.*?)^\}", RELEASED, re.S | re.M):
        old, new = f"struct released_{name}", f"struct {name}"
        yield f"{old} {{{body}}};"
        yield claim(f"sizeof({new}) {'>=' if name in MAY_GROW else '=='} sizeof({old})", name)
        for member in members(body):
            types = ", ".join(f"__typeof__((({tag} *)0)->{member})" for tag in (old, new))
            yield claim(f"offsetof({old}, {member}) == offsetof({new}, {member}) && "
                        f"__builtin_types_compatible_p({types})", f"{name}.{member}")


def enum_claims():
    for body in re.findall(r"\benum (?:\w+ )?\{(.*?)\}", RELEASED, re.S):
        yield f"enum {{{body.replace('IFE_', 'RELEASED_IFE_')}}};"
        for name in re.findall(r"(?:^|,)\s*(IFE_\w+)", body):
            yield claim(f"(int){name} == (int)RELEASED_{name}", name)


def compile_against(include):
    """Declaring a function or a typedef again is an error unless its type is the same."""
    lines = [f"#include <ife/{path.name}>" for path in HEADERS]
    lines += [*struct_claims(), *enum_claims(), claim("IFE_ABI_VERSION == 1", "IFE_ABI_VERSION")]
    lines += [declaration for declaration, _ in FUNCTIONS]
    lines += re.findall(r"^typedef void \(\*[^;]*;", RELEASED, re.M)
    for result, name, parameters in re.findall(r"^static inline (.*?)(ife_kit_\w+)(\(.*?\)) \{",
                                               RELEASED, re.S | re.M):
        lines.append(claim(f"__builtin_types_compatible_p(__typeof__({name}), "
                           f"{result}{' '.join(parameters.split())})", name))
    return subprocess.run(["cc", "-std=c11", "-fsyntax-only", f"-I{include}", "-xc", "-"],
                          input="\n".join(lines), text=True, capture_output=True, check=False)


class Declarations(unittest.TestCase):
    def test_layouts_values_and_prototypes_are_unchanged(self):
        done = compile_against(TODAY)
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_each_kind_of_break_would_be_seen(self):
        for header, old, new, named in (
                ("ife.h", "IFE_DEGREE,", "IFE_NEW, IFE_DEGREE,", "IFE_REUSS_YY changed"),
                ("ife.h", "} ife_estimate;", "int more; } ife_estimate;", "ife_estimate changed"),
                ("ife.h", "int32_t threads", "int64_t threads", "ife_problem_set_threads"),
                ("element.h", "double hx, hy;", "double hy, hx;", "ife_cut.hx changed"),
                ("curve.h", "int64_t index", "int32_t index", "ife_curve.segment changed"),
                ("kit.h", "int32_t ife_kit_stiffer", "bool ife_kit_stiffer", "stiffer changed")):
            with self.subTest(named), tempfile.TemporaryDirectory() as folder:
                path = shutil.copytree(HEADERS[0].parent, Path(folder) / "ife") / header
                path.write_text(path.read_text().replace(old, new))
                self.assertIn(named, compile_against(folder).stderr)

    def test_the_library_keeps_its_name_and_every_symbol(self):
        table = subprocess.check_output(["objdump", "-pT", LIBRARY], text=True)
        self.assertRegex(table, r"SONAME +libife\.so\.0\n")
        exported = set(re.findall(r" DF \.text\s.* (ife_\w+)$", table, re.M))
        self.assertEqual(len(FUNCTIONS), 51)
        self.assertEqual({name for _, name in FUNCTIONS} - exported, set())
