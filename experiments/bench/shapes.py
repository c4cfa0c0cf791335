"""Problems too long to keep as files."""
import math
import random
from pathlib import Path

SQUARE = """[domain]
x = 0, 1
y = 0, 1
cells = 1024
[background]
beta = 1
[boundary left]
dirichlet = 0
[boundary right]
dirichlet = 1
"""


def discs(folder: Path, count: int = 1000) -> Path:
    """Stiff discs that do not touch, and fill a quarter of the square."""
    generator = random.Random(1)
    placed: list[tuple[float, float, float]] = []
    while len(placed) < count:
        x, y = generator.uniform(0.02, 0.98), generator.uniform(0.02, 0.98)
        radius = generator.uniform(0.006, 0.012)
        if all(math.hypot(x - a, y - b) > radius + r + 0.002 for a, b, r in placed):
            placed.append((x, y, radius))
    path = folder / "discs.ini"
    path.write_text(SQUARE + "".join(
        f"[region disc{k}]\ncurve = circle\ncenter = {x}, {y}\nradius = {radius}\nbeta = 1000\n"
        for k, (x, y, radius) in enumerate(placed)))
    return path


def outline(folder: Path, count: int = 100_000) -> Path:
    """A wavy polygon."""
    with open(folder / "outline.txt", "w") as points:
        for k in range(count):
            angle = 2 * math.pi * k / count
            radius = 0.35 + 0.05 * math.sin(7 * angle) + 0.01 * math.sin(40 * angle)
            print(0.5 + radius * math.cos(angle), 0.5 + radius * math.sin(angle), file=points)
    path = folder / "outline.ini"
    path.write_text(SQUARE + "[region body]\ncurve = polygon\nfile = outline.txt\nbeta = 1000\n")
    return path
