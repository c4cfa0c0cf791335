"""The paper's four elements on its circle, in NumPy and SciPy, sharing no code with the library.

Shape functions come from a dense solve, not from the Sherman-Morrison formula, and a cut cell is
integrated as two polygons and a circular segment. Prints the errors that tests/assembly holds the
library to; it takes about two minutes.
"""
from collections import defaultdict
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import spsolve

Array: TypeAlias = NDArray[np.float64]
Rule = tuple[Array, Array]  # points, a row each, and weights

RADIUS = np.pi / 6.28
SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
EPSILON = {"symmetric": -1, "incomplete": 0, "nonsymmetric": 1}
_nodes, _weights = np.polynomial.legendre.leggauss(5)
GAUSS, WEIGHT = (_nodes + 1) / 2, _weights / 2
U, V = (grid.ravel() for grid in np.meshgrid(GAUSS, GAUSS))
UV_WEIGHT = np.outer(WEIGHT, WEIGHT).ravel()


def side(point: Array) -> int:
    """0 inside the circle, 1 outside."""
    return int(point @ point > RADIUS**2)


def cross(p: Array, q: Array) -> float:
    return float(p[0] * q[1] - p[1] * q[0])


def crossing(p: Array, q: Array) -> Array:
    roots = np.roots([(q - p) @ (q - p), 2 * p @ (q - p), p @ p - RADIUS**2])
    return p + min(roots, key=lambda t: abs(t - 0.5)) * (q - p)


def exact(points: Array, beta: Array, k: int) -> Array:
    """Rows of u, du/dx and du/dy, by the formula of side k."""
    r = np.hypot(*points.T)
    u = r**5 / beta[k] + k * (1 / beta[0] - 1 / beta[1]) * RADIUS**5
    return np.array([u, *(5 * r**3 * points.T / beta[k])])


def polygon_rules(corners: list[Array]) -> list[Rule]:
    a = corners[0]
    return [(a + np.outer(U, b - a) + np.outer(U * V, c - b), UV_WEIGHT * U * cross(b - a, c - a))
            for b, c in zip(corners[1:], corners[2:])]


def segment_rule(d: Array, e: Array) -> Rule:
    """Between the chord DE and its arc, in polar coordinates."""
    chord = d + np.outer(U, e - d)
    near = np.hypot(*chord.T)
    r = near + V * (RADIUS - near)
    return chord * (r / near)[:, None], UV_WEIGHT * r * (RADIUS - near) * abs(cross(d, e)) / near**2


class Cell:
    """A rectangle or triangle, its unknowns' places, and its functions and rules on each side."""

    def __init__(self, element: str, corners: Array, beta: Array) -> None:
        self.element, self.origin = element, corners[0]
        self.edges = list(zip(corners, np.roll(corners, -1, axis=0)))
        nodal = element in ("p1", "q1")
        self.places = corners if nodal else np.array([(p + q) / 2 for p, q in self.edges])
        polygons: list[list[Array]] = [[], []]
        ends = []
        for p, q in self.edges:
            polygons[side(p)].append(p)
            if side(p) != side(q):
                ends.append(crossing(p, q))
                for polygon in polygons:
                    polygon.append(ends[-1])
        rules = [polygon_rules(polygon) if polygon else [] for polygon in polygons]
        # From the coefficients of the inner polynomial to those on each side.
        extend = [np.eye(len(corners)), np.eye(len(corners))]
        if ends:
            points, weights = segment_rule(*ends)
            rules[0].append((points, weights))
            rules[1].append((points, -weights))
            # p_out = p_in + c L, where L is 0 on the chord, and c matches the fluxes at F.
            middle = (ends[0] + ends[1]) / 2
            normal = middle / np.hypot(*middle)
            across = np.array([normal @ (self.origin - middle), *normal, 0])[:len(corners)]
            slope = normal @ self.monomials(RADIUS * normal[None])[1:, :, 0]
            extend[1] += (beta[0] / beta[1] - 1) * np.outer(across, slope)
        values = [self.monomials(p[None])[0, :, 0] @ extend[side(p)] for p in self.places]
        self.coefficients = [matrix @ np.linalg.inv(values) for matrix in extend]
        self.rules = [(k, np.vstack([r[0] for r in parts]), np.hstack([r[1] for r in parts]))
                      for k, parts in enumerate(rules) if parts]

    def monomials(self, points: Array) -> Array:
        x, y = (points - self.origin).T
        one, zero = np.ones_like(x), np.zeros_like(x)
        last = [x * y, y, x] if self.element == "q1" else [x * x - y * y, 2 * x, -2 * y]
        terms = [[one, zero, zero], [x, one, zero], [y, zero, one], last]
        return np.array(terms[:len(self.edges)]).swapaxes(0, 1)

    def functions(self, points: Array, k: int) -> Array:
        """Indexed by value, d/dx or d/dy; by function; and by point."""
        return self.coefficients[k].T @ self.monomials(points)


def edge_block(pair: list[Cell], p: Array, q: Array, beta: Array, epsilon: int,
               penalty: float) -> Array:
    """-({beta du/dn}, [v]) + epsilon ({beta dv/dn}, [u]) + S max(beta) / |e| ([u], [v])."""
    length = np.hypot(*(q - p))
    normal = np.array([q[1] - p[1], p[0] - q[0]]) / length  # out of the first cell
    middle, blocks = crossing(p, q), []
    for end in p, q:
        k, weights = side(end), WEIGHT * np.hypot(*(middle - end))
        near, far = (cell.functions(end + np.outer(GAUSS, middle - end), k) for cell in pair)
        jump = np.vstack([near[0], -far[0]])
        flux = beta[k] / 2 * np.tensordot(normal, np.hstack([near, far])[1:], 1)
        consistency = jump * weights @ flux.T
        blocks.append(epsilon * consistency.T - consistency
                      + penalty * beta.max() / length * jump * weights @ jump.T)
    return blocks[0] + blocks[1]


@dataclass
class Run:
    element: str
    cells: int
    beta_in: float
    scheme: str = "symmetric"
    penalty: float = 10


def errors(run: Run) -> Array:
    """L2 and H1 errors of the interpolant, and then of the solution."""
    beta, h = np.array([run.beta_in, 1e4 / run.beta_in]), 2 / run.cells
    shapes = [SQUARE] if "q1" in run.element else [SQUARE[[0, 1, 2]], SQUARE[[0, 2, 3]]]
    cells = [Cell(run.element, (shape + [i, j]) * h - 1, beta)
             for j in range(run.cells) for i in range(run.cells) for shape in shapes]

    def key(point: Array) -> tuple[int, ...]:
        return tuple(np.rint(2 * (point + 1) / h).astype(int))

    places = {key(p): p for cell in cells for p in cell.places}
    number = {name: n for n, name in enumerate(places)}
    unknowns = {cell: [number[key(p)] for p in cell.places] for cell in cells}
    load, blocks, cut_edges = np.zeros(len(places)), [], defaultdict(list)
    for cell in cells:
        for k, points, weights in cell.rules:
            f = cell.functions(points, k)
            blocks.append((unknowns[cell], beta[k] * sum(d * weights @ d.T for d in f[1:])))
            load[unknowns[cell]] += f[0] @ (weights * -25 * np.hypot(*points.T)**3)
        for p, q in cell.edges:
            if side(p) != side(q):
                cut_edges[key((p + q) / 2)].append((cell, p, q))
    for (near, p, q), (far, _, _) in cut_edges.values():
        blocks.append((unknowns[near] + unknowns[far],
                       edge_block([near, far], p, q, beta, EPSILON[run.scheme], run.penalty)))
    entries = [(np.repeat(n, len(n)), np.tile(n, len(n)), block.ravel()) for n, block in blocks]
    rows, columns, values = (np.hstack(part) for part in zip(*entries))
    matrix = coo_matrix((values, (rows, columns))).tocsr()

    interpolant = np.array([exact(p[None], beta, side(p))[0, 0] for p in places.values()])
    free = np.flatnonzero([0 < min(name) and max(name) < 2 * run.cells for name in places])
    solution = interpolant.copy()
    solution[free] += spsolve(matrix[free][:, free], (load - matrix @ interpolant)[free])

    squares = np.zeros((2, 3))
    for cell in cells:
        for k, points, weights in cell.rules:
            f, u = cell.functions(points, k), exact(points, beta, k)
            squares += [(v[unknowns[cell]] @ f - u)**2 @ weights for v in (interpolant, solution)]
    return np.sqrt([squares[:, 0], squares[:, 1:].sum(axis=1)]).T.ravel()


def main() -> None:
    runs = [Run(element, 80, beta) for beta in (1, 1e4) for element in ("q1", "p1", "cr", "rq1")]
    runs += [Run("p1", 40, 1, scheme, 1) for scheme in EPSILON]
    print("element cells beta_in scheme         S  interpolant L2, H1     solution L2, H1")
    for run in runs:
        print(f"{run.element:7} {run.cells:5} {run.beta_in:7g} {run.scheme:12} {run.penalty:3g} ",
              *(f"{error:.4e}" for error in errors(run)), flush=True)


if __name__ == "__main__":
    main()
