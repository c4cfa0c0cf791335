"""libife beside other programs, on the paper's problem."""
import importlib.util
import os
import shutil
import sys
import time
from pathlib import Path

import multicore
import plots
from harness import CIRCLE, HERE, THREADS, Bench, Missing, Record, contrast, table

CELLS = 1280
TARGET = 1e-8
# Coarsening, smoother (-1 for the default), aggressive levels and strength threshold.
HYPRE_SETTINGS = ((10, -1, 1, 0.25), (10, 6, 0, 0.25))


def direct(bench: Bench) -> None:
    """the whole command with --solver cholmod, beside CHOLMOD at its defaults"""
    walls = []
    for _ in range(2):
        start = time.perf_counter()
        run, _ = bench.command(CIRCLE, "--cells", CELLS, "--element", "q1", "--solver", "cholmod",
                               "--threads", THREADS)
        walls.append((time.perf_counter() - start, run["seconds"]))
    wall, ours = min(walls, key=lambda pair: pair[0])
    program = bench.peer("cholmod", "cc", ["-fopenmp", "-lcholmod"], "libsuitesparse-dev")
    theirs = bench.records([program, bench.system(cells=CELLS, element="q1")])[0]
    table([["", "seconds"], ["ife solve, whole", wall], ["  its solve", ours["solve"]],
           ["default CHOLMOD", theirs["seconds"]], ["  its ordering", theirs["ordering"]]])
    bench.at_most("ife solve with cholmod / default CHOLMOD", wall / theirs["seconds"], 1 / 3)
    bench.at_most("cutting and assembly / that run", (ours["geometry"] + ours["assembly"]) / wall,
                  0.1)


def hypre_best(bench: Bench, system: Path) -> Record:
    """A run that has not converged is a lower bound on the time."""
    program = bench.peer("hypre", "mpicc", ["-I/usr/include/hypre", "-lHYPRE"], "libhypre-dev")
    launcher = ["mpirun", "-n", THREADS] + ["--allow-run-as-root"] * (os.geteuid() == 0)
    runs = [bench.records([*launcher, program, system, *settings], OMP_NUM_THREADS="1")[0]
            for settings in HYPRE_SETTINGS]
    return min(runs, key=lambda run: run["seconds"])


def multigrid(bench: Bench) -> None:
    """set-up plus solve, beside our direct path and hypre's BoomerAMG"""
    rows: list[list] = [["", "multigrid s", "iterations", "cholmod s", "hypre s", "iterations",
                         "other phases s"]]
    for element in ("q1-robust", "q1"):
        for ratio in (1e4, 1e-4):
            name = f"{element}, {ratio:g}"
            case = {"cells": CELLS, "element": element, **contrast(ratio)}
            ours = bench.solve(CIRCLE, 8, solver="multigrid", **case)
            factored = bench.solve(CIRCLE, 2, solver="cholmod", **case)
            seconds, slow = ours["seconds"]["solve"], factored["seconds"]["solve"]
            rest = sum(ours["seconds"][phase] for phase in ("geometry", "assembly", "errors"))
            errors = [run["errors"]["solution"]["l2"] for run in (ours, factored)]
            peer = ["", ""]
            try:
                hypre = hypre_best(bench, bench.system(**case))
                mark = "" if hypre["converged"] else ">"
                peer = [hypre["seconds"], f"{mark}{hypre['iterations']}"]
                bench.at_least(f"hypre / multigrid ({name})", hypre["seconds"] / seconds, 25)
            except Missing as missing:
                bench.skip(f"hypre / multigrid ({name})", missing)
            bench.at_least(f"cholmod / multigrid ({name})", slow / seconds, 10)
            bench.at_most(f"L2 errors differ by ({name})", abs(errors[0] / errors[1] - 1), 5e-4)
            bench.at_most(f"cutting, assembly and norms / solve ({name})", rest / seconds, 1)
            rows.append([name, seconds, ours["solver"]["iterations"], slow, *peer, rest])
    table(rows)


def ours_coarsest(bench: Bench, degree: int) -> Record:
    case: Record = {"cells": 4, "element": f"q{degree}"}
    while (error := bench.solve(CIRCLE, **case)["errors"]["solution"]["l2"]) > TARGET:
        guess = 0.85 * case["cells"] * (error / TARGET)**(1 / (degree + 2))
        case["cells"] = max(case["cells"] + 1, int(guess))
    run = bench.solve(CIRCLE, 20, **case)
    alone = bench.solve(CIRCLE, 10, threads=1, **case)
    return {**run["seconds"], "degree": degree, "cells": case["cells"], "l2": error,
            "unknowns": run["unknowns"], "seconds": run["seconds"]["answer"],
            "on 1 thread": alone["seconds"]["answer"]}


def fenicsx_runs(bench: Bench) -> list[Record]:
    if not all(map(importlib.util.find_spec, ("dolfinx", "gmsh"))):
        raise Missing("python3-dolfinx python3-gmsh")
    # Systems this small are quickest on one thread.
    return bench.records([sys.executable, HERE / "peers/circle_fenicsx.py", TARGET],
                         OMP_NUM_THREADS="1")


def freefem_runs(bench: Bench) -> list[Record]:
    if not shutil.which("FreeFem++-nw"):
        raise Missing("freefem++")
    return [{"degree": 1, **bench.records(["FreeFem++-nw", "-v", 0, HERE / "peers/circle.edp", n],
                                          OMP_NUM_THREADS="1")[0]} for n in (40, 80, 160, 320)]


def ours_series(bench: Bench, element: str, counts: list[int]) -> list[tuple[float, float]]:
    runs = [bench.solve(CIRCLE, 4, cells=cells, element=element) for cells in counts]
    return [(run["seconds"]["answer"], run["errors"]["solution"]["l2"]) for run in runs]


def accuracy_draw(bench: Bench, found: dict[str, list[Record]]) -> None:
    series = {f"libife {element}": ours_series(bench, element, counts) for element, counts in (
        ("q1-robust", [40, 80, 160, 320, 640]), ("q2", [20, 40, 80, 160]),
        ("q3", [10, 20, 40, 80]), ("q5", [6, 8, 12, 20]))}
    try:
        found["FreeFEM"] = freefem_runs(bench)
    except Missing as missing:
        bench.skip("FreeFEM", missing)
    for name, label in (("FEniCSx", "FEniCSx, degrees 3 to 7"), ("FreeFEM", "FreeFEM P1")):
        if name in found:
            series[label] = [(run["seconds"], run["l2"]) for run in found[name]]
    plots.draw(bench.plots, "accuracy", "seconds, from problem to solution", "L2 error", series)


def accuracy(bench: Bench) -> None:
    """time to an L2 error of 1e-8 beside FEniCSx, meshing counted; with --plots, FreeFEM too"""
    found = {"libife": [ours_coarsest(bench, degree) for degree in (3, 4, 5, 6)]}
    best = min(run["seconds"] for run in found["libife"])
    try:
        found["FEniCSx"] = runs = fenicsx_runs(bench)
        bench.at_most("time to 1e-8 / FEniCSx's, with cubics", best / runs[0]["seconds"], 1 / 3)
        bench.at_most("time to 1e-8 / FEniCSx's, at its best degree",
                      best / min(run["seconds"] for run in runs), 1 / 2)
    except Missing as missing:
        bench.skip("time to 1e-8 / FEniCSx's", missing)
    if bench.plots:
        accuracy_draw(bench, found)
    keys = ["degree", "cells", "unknowns", "l2", "seconds", "on 1 thread", "geometry", "assembly",
            "solve", "meshing"]
    table([["", *keys], *([name, *(run.get(key, "") for key in keys)]
                          for name, runs in found.items() for run in runs)])


SECTIONS = (direct, multigrid, accuracy, *multicore.SECTIONS)
