"""Prints q2 to q4 beside immersed polynomials of the same degree, on a cylinder in a uniform field.

usage: compare.py BUILD_FOLDER
"""
import json
import random
import subprocess
import sys
from pathlib import Path

DIPOLE = Path(__file__).resolve().parents[1] / "cases/dipole.ini"
CIRCLES = 12


def errors(build: Path, element: str, beta: float, radius: float, shift: float) -> list[float]:
    """The L2 and the largest error on 32 cells a side; infinite when the solve fails."""
    run = subprocess.run(
        [str(build / "src/cli/ife"), "solve", str(DIPOLE), "--json", "--cells", "32",
         "--plugin", str(build / "experiments/cauchy"), "--element", element,
         "--set", f"beta_in={beta}", "--set", f"a={radius}", "--set", f"cx={shift}"],
        capture_output=True, check=False)
    if run.returncode == 2:
        sys.exit(run.stderr.decode())
    found = json.loads(run.stdout)["errors"]["solution"] if run.returncode == 0 else {}
    return [found.get(norm, float("inf")) for norm in ("l2", "max")]


def main(build: Path) -> None:
    generator = random.Random(1)
    circles = [(generator.uniform(0.4, 0.7), generator.uniform(-0.1, 0.1)) for _ in range(CIRCLES)]
    betas = (1e-6, 10.0, 1e6)
    print(f"worst L2 / largest error over {CIRCLES} circles")
    print(f"{'beta_in':10}" + "".join(f"{beta:>22g}" for beta in betas))
    for element in (f"q{degree}{kind}" for degree in (2, 3, 4) for kind in ("", "-cauchy")):
        worst = [map(max, zip(*(errors(build, element, beta, *circle) for circle in circles)))
                 for beta in betas]
        print(f"{element:10}" + "".join(f"{l2:>12.1e} / {largest:.1e}" for l2, largest in worst))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
