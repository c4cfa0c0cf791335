"""Measures libife beside its peers, and prints each figure beside its bound.

The exit status is 1 when a bound is missed. Run it on an otherwise idle machine.
"""
import argparse
import sys
import tempfile
from pathlib import Path

import corners
import races
import scaling
import textures
from harness import Bench, table

SECTIONS = {section.__name__: section for module in (races, corners, scaling, textures)
            for section in module.SECTIONS}


def main() -> int:
    listing = "\n".join(f"  {name:12}{section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        prog="./dev bench", usage="%(prog)s [SECTION]... [--plots FOLDER]", description=__doc__,
        epilog=f"sections:\n{listing}", formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="default: all")
    parser.add_argument("--plots", type=Path, metavar="FOLDER", help="needs python3-matplotlib")
    arguments = parser.parse_intermixed_args()
    for name in set(arguments.sections) - set(SECTIONS):
        parser.error(f"no section is named {name}; choose from {', '.join(SECTIONS)}")

    with tempfile.TemporaryDirectory(prefix="ife-bench-") as scratch:
        bench = Bench(arguments.build.resolve(), Path(scratch), arguments.plots)
        for name in arguments.sections or SECTIONS:
            print(f"\n{name}: {SECTIONS[name].__doc__}", flush=True)
            SECTIONS[name](bench)
    print()
    table([["claim", "measured", "bound", ""], *bench.verdicts])
    return any(row[-1] == "MISSED" for row in bench.verdicts)


if __name__ == "__main__":
    sys.exit(main())
