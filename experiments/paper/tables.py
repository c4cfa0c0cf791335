"""Prints the four tables of Guo and Lin beside ours, and fails if they are too far apart.

R. Guo and T. Lin, "A group of immersed finite element spaces for elliptic interface problems".
Their h = 1/N is N cells a side on (-1, 1)^2.
"""
import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

CIRCLE = Path(__file__).resolve().parent.parent / "cases" / "circle.ini"
CELLS = [40, 80, 160, 320, 640, 1280]
H1_BOUND = 0.005
L2_BOUNDS = {"interpolation": 0.01, "solution": 0.025}


class Table(NamedTuple):
    error: str
    beta: tuple[int, int]  # inside, outside
    l2: list[float]
    h1: list[float]


TABLES = [
    # The paper prints 7.2447E-4 at 80 cells; its own rates show that the exponent is -5.
    Table("interpolation", (1, 10000),
          [2.7681e-4, 7.2447e-5, 1.8580e-5, 4.7122e-6, 1.1858e-6, 2.9744e-7],
          [1.4482e-2, 7.4468e-3, 3.7827e-3, 1.9061e-3, 9.5723e-4, 4.7965e-4]),
    Table("interpolation", (10000, 1),
          [9.0663e-3, 2.2680e-3, 5.6711e-4, 1.4179e-4, 3.5447e-5, 8.8618e-6],
          [4.3850e-1, 2.1939e-1, 1.0971e-1, 5.4859e-2, 2.7430e-2, 1.3715e-2]),
    Table("solution", (1, 10000),
          [3.7917e-4, 1.0409e-4, 2.5628e-5, 6.6828e-6, 1.7806e-6, 4.0278e-7],
          [1.5276e-2, 7.9599e-3, 3.9096e-3, 1.9501e-3, 9.7745e-4, 4.8374e-4]),
    Table("solution", (10000, 1),
          [1.0734e-2, 2.5715e-3, 6.2918e-4, 1.5709e-4, 4.0137e-5, 9.8101e-6],
          [4.4052e-1, 2.1966e-1, 1.0974e-1, 5.4864e-2, 2.7431e-2, 1.3715e-2]),
]


def study(ife: str, beta: tuple[int, int], cells: list[int]) -> Any:
    command = [ife, "study", str(CIRCLE), "--element", "q1", "--json", "--quiet", "--cells",
               ",".join(map(str, cells)), f"--set=beta_in={beta[0]}", f"--set=beta_out={beta[1]}"]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)["runs"]


def print_table(number: int, table: Table, runs: Any) -> int:
    """Returns how many entries are out of bounds."""
    columns = [("l2", table.l2, L2_BOUNDS[table.error]), ("h1", table.h1, H1_BOUND)]
    print(f"Table {number}: {table.error} error, beta = {table.beta[0]} inside and",
          f"{table.beta[1]} outside (bounds: L2 {columns[0][2]:.1%}, H1 {H1_BOUND:.1%})")
    print("cells" + "".join(f"{norm + ', ours':>13}{'rate':>6}{'paper':>12}{'off by':>9} "
                            for norm in ("L2", "H1")).rstrip())
    misses = 0
    for row, run in enumerate(runs):
        line = f"{run['cells'][0]:5}"
        for norm, printed, bound in columns:
            ours, rate = run["errors"][table.error][norm], run["rates"][table.error][norm]
            deviation = ours / printed[row] - 1
            missed = not abs(deviation) <= bound
            misses += missed
            line += f"{ours:13.4e}{'-' if rate is None else format(rate, '.2f'):>6}"
            line += f"{printed[row]:12.4e}{deviation:+9.2%}{'!' if missed else ' '}"
        print(line.rstrip())
    print()
    return misses


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ife", default="ife", help="the command to run")
    parser.add_argument("--finest", type=int, choices=CELLS, default=CELLS[-1])
    options = parser.parse_args()
    cells = [n for n in CELLS if n <= options.finest]
    runs = {beta: study(options.ife, beta, cells) for beta in {table.beta for table in TABLES}}
    misses = sum(print_table(k + 1, table, runs[table.beta]) for k, table in enumerate(TABLES))
    print("Table 1 at 80 cells: the paper prints 7.2447e-04, a misprint that its rates reveal.")
    print(f"{misses} entries (!) are out of bounds." if misses else "Every entry is within bounds.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
