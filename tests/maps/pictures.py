"""Problems on pictures, for the tests of images and maps."""
import os
import sys
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).resolve().parent.parent / "cli"))
from support import CommandTest  # noqa: E402

THOROUGH = bool(os.environ.get("IFE_THOROUGH"))
LEFT_TO_RIGHT = "[boundary left]\ndirichlet = 1\n[boundary right]\ndirichlet = 0\n"


def pixel_domain(shape, cells=None, more=""):
    """One unit of length, and by default one cell, for each pixel."""
    rows, columns = shape
    cells = cells or f"{columns}x{rows}"
    return f"[domain]\nx = 0, {columns}\ny = 0, {rows}\ncells = {cells}\n{more}\n"


class PictureTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.random = np.random.default_rng(14)

    def solve(self, text, *options, command="solve"):
        return self.json(command, self.problem(text), "--threads", 1, *options)

    def quiet(self, text, *options, command="solve"):
        results = self.solve(text, *options, command=command)
        self.assertEqual(results["warnings"], [])
        return results

    def warned(self, part, results):
        self.assertIn(part, "\n".join(results["warnings"]))

    def close(self, value, expected, tolerance=1e-9):
        np.testing.assert_allclose(value, expected, rtol=tolerance, atol=0)


class MapTest(PictureTest):
    def map(self, values, keys="", name="k"):
        np.save(self.folder / f"{name}.npy", values)
        return f"[map {name}]\nfile = {name}.npy\n{keys}\n"

    def betas(self, shape):
        return 10.0 ** self.random.uniform(-1, 1, shape)
