"""Checks the layout: includes go one way, the command and plugins see only public headers, folders
stay small, names are unique, and every test is one that Meson runs."""
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ["src", "elements", "interfaces", "tests", "experiments", "docs"]
MOST_C_FILES = 22
# Compiled into the curves that use them, so that TRY and the handling of text are written once.
LENT_TO_CURVES = ["base/memory.h", "base/status.h", "base/text.h", "formula/encoding.h",
                  "formula/unicode.h", "raster/raster.h"]


def read_layers() -> list[str]:
    """The folders that src/meson.build enters before it builds the library, lowest first."""
    text = (ROOT / "src/meson.build").read_text().partition("static_library(")[0]
    return list(dict.fromkeys(re.findall(r"^subdir\('([\w-]+)", text, re.M)))


LAYERS = read_layers()


def may_include(source: Path, header: str) -> bool:
    """Whether a file, named from the root, may have `#include "header"`."""
    top, folder = source.parts[:2]
    if top == "interfaces" and folder != "template" and header in LENT_TO_CURVES:
        return True
    if top != "src" or folder not in LAYERS:
        home = ROOT / top / folder if top == "src" else ROOT / top
        places = [(ROOT / source).parent / header, home / header]
        return any(p.exists() and p.resolve().is_relative_to(home) for p in places)
    return ".." not in header and header.split("/")[0] in LAYERS[:LAYERS.index(folder) + 1]


def wrong_includes(files: list[Path]) -> Iterator[str]:
    for source in files:
        text = (ROOT / source).read_text()
        for mark, header in re.findall(r'^#include (["<])(.*)[">]', text, re.M):
            ours = mark == '"' or header.split("/")[0] in LAYERS
            if ours and not may_include(source, header):
                yield f"{source} may not include {header}"


def crowded_folders(sources: list[Path]) -> Iterator[str]:
    for folder, count in Counter(source.parent for source in sources).items():
        if count > MOST_C_FILES:
            yield f"{folder} holds {count} C files; at most {MOST_C_FILES} are allowed"


def shared_names(sources: list[Path]) -> Iterator[str]:
    """The command's files are named after its subcommands, as the drivers that they call are."""
    places = defaultdict(list)
    for source in sources:
        if not source.is_relative_to("src/cli"):
            places[source.name].append(str(source))
    for paths in places.values():
        if len(paths) > 1:
            yield f"{' and '.join(paths)} share a name"


def stray_tests() -> Iterator[str]:
    """A file of the shared test program is run through a filter for the suite of its own name."""
    for listing in sorted(ROOT.glob("tests/**/meson.build")):
        for name in re.findall(r"^suites \+= files\('test_(\w+)\.c'\)", listing.read_text(), re.M):
            source = listing.parent / f"test_{name}.c"
            for suite in set(re.findall(r"^Test\((\w+),", source.read_text(), re.M)) - {name}:
                yield f"{source.relative_to(ROOT)} may hold only the suite {name}, not {suite}"


def main() -> int:
    assert not may_include(Path("src/base/text.c"), "solver/solver.h")
    assert not may_include(Path("src/cli/main.c"), "base/text.h")
    assert any(crowded_folders([Path(f"src/base/{k}.c") for k in range(MOST_C_FILES + 1)]))
    assert any(shared_names([Path("src/base/text.c"), Path("tests/io/text.c")]))
    files = [path.relative_to(ROOT)
             for top in FOLDERS for path in sorted((ROOT / top).rglob("*.[ch]"))]
    product = [path for path in files if path.parts[0] in ("src", "elements", "interfaces")]
    sources = [path for path in files if path.suffix == ".c"]
    faults = [*wrong_includes(product), *crowded_folders(sources), *shared_names(sources),
              *stray_tests()]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
