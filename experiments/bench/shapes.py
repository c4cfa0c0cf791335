"""Problems too long to keep as files."""
import math
import random
from pathlib import Path
from typing import Any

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


def noise(side: int, smoothing: float) -> Any:
    """Seeded white noise under a Gaussian whose deviation is so many pixels."""
    import numpy
    white = numpy.random.default_rng(1).standard_normal((side, side))
    gain = numpy.exp(-2 * (math.pi * smoothing * numpy.fft.fftfreq(side, 1.0)) ** 2)
    return numpy.fft.irfft2(numpy.fft.rfft2(white) * numpy.outer(gain, gain[:side // 2 + 1]))


def stiff_pixels(side: int, smoothing: float) -> Any:
    """The 40% of the pixels where that noise is highest."""
    import numpy
    field = noise(side, smoothing)
    return field > numpy.quantile(field, 0.6)


def as_map(folder: Path, beta: Any) -> Path:
    """One cell a pixel, with beta from a map."""
    import numpy
    numpy.save(folder / "beta.npy", beta)
    path = folder / "map.ini"
    square = SQUARE.replace("1024", str(len(beta))).replace("beta = 1", "beta = k")
    path.write_text("[map k]\nfile = beta.npy\n" + square)
    return path


def as_contours(folder: Path, stiff: Any, contrast: float) -> Path:
    """One cell a pixel, with the outline of the stiff pixels as a curve."""
    from PIL import Image
    Image.fromarray(stiff.astype("uint8") * 255).save(folder / "stiff.png")
    path = folder / "contours.ini"
    path.write_text(SQUARE.replace("1024", str(len(stiff)))
                    + f"[region stiff]\ncurve = image\nfile = stiff.png\nbeta = {contrast}\n")
    return path
