"""Checks that includes go one way, and that the command and plugins see only public headers."""
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LAYERS = ["base", "formula", "plugin", "problem", "geometry", "space", "solver", "assembly",
          "measure", "drivers", "verify", "io"]
# Compiled into the curves that use them, so that TRY and text decoding are written once.
LENT_TO_CURVES = ["base/status.h", "formula/unicode.h", "io/input/decode.h"]


def may_include(source: Path, header: str) -> bool:
    """Whether a file, named from the root, may have `#include "header"`."""
    top, folder = source.parts[:2]
    if top == "interfaces" and folder != "template" and header in LENT_TO_CURVES:
        return True
    if top != "src" or folder == "cli":
        home = ROOT / top / folder if top == "src" else ROOT / top
        places = [(ROOT / source).parent / header, home / header]
        return any(p.exists() and p.resolve().is_relative_to(home) for p in places)
    target = header.split("/")[0]
    return (folder in LAYERS and ".." not in header
            and target in LAYERS[:LAYERS.index(folder) + 1])


def main() -> int:
    assert not may_include(Path("src/base/text.c"), "solver/solver.h")
    assert not may_include(Path("src/cli/main.c"), "base/text.h")
    faults = 0
    for top in ("src", "elements", "interfaces"):
        for path in sorted((ROOT / top).rglob("*.[ch]")):
            source = path.relative_to(ROOT)
            for mark, header in re.findall(r'^#include (["<])(.*)[">]', path.read_text(), re.M):
                ours = mark == '"' or header.split("/")[0] in LAYERS
                if ours and not may_include(source, header):
                    print(f"{source} may not include {header}")
                    faults += 1
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
