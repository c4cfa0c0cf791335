"""The circle problem in FEniCSx, on curved triangles that Gmsh fits to the interface.

For each degree, finds the coarsest mesh that reaches the L2 error given as the argument, and prints
its best warm time as a line of JSON. Meshing is counted; compiling forms and the error are not.
"""
import json
import sys
import time
from typing import Any

import basix
import gmsh
import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

RADIUS, BETA_IN, BETA_OUT = np.pi / 6.28, 1.0, 1e4
FACTORISERS = ("cholmod", "mumps")


def outside(r: Any) -> Any:
    return r**5 / BETA_OUT + (1 / BETA_IN - 1 / BETA_OUT) * RADIUS**5


def node_order(gmsh_type: int, degree: int) -> Any:
    """DOLFINx's own reader stops at cubics, so nodes are matched by place."""
    theirs = gmsh.model.mesh.getElementProperties(gmsh_type)[4].reshape(-1, 2)
    ours = basix.create_element(basix.ElementFamily.P, basix.CellType.triangle, degree,
                                basix.LagrangeVariant.equispaced).points
    return np.linalg.norm(ours[:, None] - theirs[None], axis=2).argmin(axis=1)


def mesh_new(degree: int, cells: int) -> tuple[Any, Any]:
    gmsh.clear()
    shapes = gmsh.model.occ
    square, disc = shapes.addRectangle(-1, -1, 0, 2, 2), shapes.addDisk(0, 0, 0, RADIUS, RADIUS)
    inner = shapes.fragment([(2, square)], [(2, disc)])[1][1][0][1]
    shapes.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMax", 2 / cells)
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(degree)
    kind = gmsh.model.mesh.getElementType("Triangle", degree)
    tags, places, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    points = np.empty((len(tags), 2))
    points[tags - 1] = places.reshape(-1, 3)[:, :2]
    triangles, nodes = gmsh.model.mesh.getElementsByType(kind)
    nodes = nodes.reshape(len(triangles), -1)[:, node_order(kind, degree)].astype(np.int64) - 1
    element = ufl.VectorElement("Lagrange", ufl.triangle, degree, variant="equispaced")
    grid = mesh.create_mesh(MPI.COMM_SELF, nodes, points, ufl.Mesh(element))
    inside = np.isin(triangles, gmsh.model.mesh.getElementsByType(kind, inner)[0])
    marks = np.where(inside[grid.topology.original_cell_index], 1, 2).astype(np.int32)
    return grid, mesh.meshtags(grid, 2, np.arange(len(marks), dtype=np.int32), marks)


def solve(degree: int, cells: int, factoriser: str) -> dict[str, Any]:
    start = time.perf_counter()
    grid, marks = mesh_new(degree, cells)
    meshed = time.perf_counter()
    space = fem.FunctionSpace(grid, ("CG", degree))
    g, answer = fem.Function(space), fem.Function(space)
    g.interpolate(lambda x: outside(np.hypot(x[0], x[1])))
    grid.topology.create_connectivity(1, 2)
    sides = mesh.exterior_facet_indices(grid.topology)
    fixed = [fem.dirichletbc(g, fem.locate_dofs_topological(space, 1, sides))]

    paused = time.perf_counter()
    u, v, x = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.SpatialCoordinate(grid)
    r = ufl.sqrt(x[0]**2 + x[1]**2)
    dx = ufl.Measure("dx", grid, subdomain_data=marks, metadata={"quadrature_degree": 2 * degree})
    product = ufl.dot(ufl.grad(u), ufl.grad(v))
    options = {"cffi_extra_compile_args": ["-O3", "-march=native"]}
    stiffness = BETA_IN * product * dx(1) + BETA_OUT * product * dx(2)
    a, load = fem.form([stiffness, -25 * r**3 * v * dx], jit_params=options)
    resumed = time.perf_counter()

    matrix = petsc.assemble_matrix(a, bcs=fixed)
    matrix.assemble()
    right = petsc.assemble_vector(load)
    petsc.apply_lifting(right, [a], [fixed])
    petsc.set_bc(right, fixed)
    solver = PETSc.KSP().create(grid.comm)
    solver.setOperators(matrix)
    solver.setType("preonly")
    solver.getPC().setType("cholesky")
    solver.getPC().setFactorSolverType(factoriser)
    solver.solve(right, answer.vector)
    seconds = time.perf_counter() - resumed + paused - start

    dx = dx(metadata={"quadrature_degree": 2 * degree + 4})
    squared = (answer - r**5 / BETA_IN)**2 * dx(1) + (answer - outside(r))**2 * dx(2)
    return {"degree": degree, "cells": cells, "unknowns": len(answer.x.array),
            "solver": factoriser, "seconds": seconds, "meshing": meshed - start,
            "forms": resumed - paused, "l2": fem.assemble_scalar(fem.form(squared))**0.5}


def coarsest(degree: int, target: float) -> int:
    cells = 4
    while (error := solve(degree, cells, FACTORISERS[0])["l2"]) > target:
        cells = max(cells + 1, int(0.85 * cells * (error / target)**(1 / (degree + 2))))
    return cells


def main() -> None:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    for degree in range(3, 8):
        cells = coarsest(degree, float(sys.argv[1]))
        repeats = 1 if degree == 3 else 4  # cubics take over a second
        runs = [solve(degree, cells, name) for name in FACTORISERS for _ in range(repeats)]
        print(json.dumps(min(runs, key=lambda run: run["seconds"])), flush=True)


if __name__ == "__main__":
    main()
