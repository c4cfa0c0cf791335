"""Solving to an accuracy at a re-entrant corner, beside FreeFEM's adapted meshes."""
import shutil
import time

import plots
from harness import CASES, HERE, THREADS, Bench, Missing, Record, table

L_SHAPE = CASES / "l-shape.ini"
ENERGY = 0.2140758027


def ours(bench: Bench, *options: object) -> Record:
    """The whole command, from its start to its exit."""
    start = time.perf_counter()
    run, _ = bench.command(L_SHAPE, "--threads", THREADS, *options)
    return {"unknowns": run["unknowns"], "error": abs(run["energy"] / ENERGY - 1),
            "seconds": time.perf_counter() - start}


def corner(bench: Bench) -> None:
    """the L shape's energy to 1e-8, beside FreeFEM's P4 with adaptmesh to 2e-8"""
    best = min((ours(bench, "--accuracy", 1e-8) for _ in range(3)), key=lambda run: run["seconds"])
    bench.at_most("the L shape's relative error", best["error"], 1e-8)
    looser = [ours(bench, "--accuracy", 10.0**-k) for k in range(2, 8)]
    found = {"libife --accuracy": [*looser, best]}
    if shutil.which("FreeFem++-nw"):
        theirs = bench.records(["FreeFem++-nw", "-v", 0, HERE / "peers/lshape_adapt.edp"],
                               OMP_NUM_THREADS="1", FF_LOADPATH="/usr/lib/freefem++")
        found["FreeFEM P4, adaptmesh"] = theirs
        bench.at_most("its time / FreeFEM's", best["seconds"] / theirs[-1]["seconds"], 1 / 50)
    else:
        bench.skip("its time / FreeFEM's", Missing("freefem++ libfreefem++"))
    found["libife q4, plain grids"] = [ours(bench, "--element", "q4", "--cells", cells)
                                       for cells in (4, 8, 16, 32, 64)]
    table([["", *best], *([name, *runs[-1].values()] for name, runs in found.items())])
    plots.draw(bench.plots, "corner", "unknowns", "relative error in the energy",
               {name: [(run["unknowns"], run["error"]) for run in runs]
                for name, runs in found.items()})


SECTIONS = (corner,)
