"""Makes the gallery's synthetic micrograph and its pictures. Needs NumPy and Pillow."""
import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

HERE = Path(__file__).resolve().parent
IMAGES = HERE.parent.parent / "docs" / "images"
COMMANDS = {"composite": "homogenize", "dielectric": "solve", "thermal-bridge": "solve",
            "micrograph": "solve"}


def make_micrograph(side: int = 128) -> None:
    """Seeded noise, kept to wavelengths near a fifth of the side."""
    noise = np.random.RandomState(7).standard_normal((side, side))
    waves = np.hypot(*np.meshgrid(*[np.fft.fftfreq(side, 1 / side)] * 2))
    field = np.fft.ifft2(np.fft.fft2(noise) * np.exp(-((waves - 5) / 2.5) ** 2)).real
    grey = 255 / (1 + np.exp(0.9 - 2 * field / field.std()))
    Image.fromarray(grey.round().astype(np.uint8)).save(HERE / "grains.png", optimize=True)


def draw(ife: str, name: str, command: str) -> None:
    """Keeps a copy with a palette, which is a third of the size."""
    with tempfile.TemporaryDirectory() as folder:
        picture = Path(folder) / "u.png"
        print(f"\n$ ife {command} {name}.ini", flush=True)
        subprocess.run([ife, command, HERE / f"{name}.ini", "--output", picture], check=True)
        with Image.open(picture) as image:
            image.quantize(256, Image.MAXCOVERAGE, dither=Image.NONE).save(IMAGES / f"{name}.png",
                                                                           optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ife", default="ife", help="the command to run")
    ife = parser.parse_args().ife
    make_micrograph()
    for name, command in COMMANDS.items():
        draw(ife, name, command)


if __name__ == "__main__":
    main()
