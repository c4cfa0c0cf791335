"""libife against itself and the machine: sizes, contrasts, threads and memory bandwidth."""
import subprocess
from statistics import median
from typing import Callable

import plots
import shapes
from harness import CASES, CIRCLE, PHASES, THREADS, Bench, Missing, Record, contrast, table

ELEMENTS = ("q1-robust", "q1")


def iterations(bench: Bench) -> None:
    """multigrid's iterations to 1e-10, by size, contrast and geometry"""
    counts = (64, 128, 256, 512, 1024, 2048, 4096, 8192)
    rows: list[list] = [["beta outside / inside", *counts]]
    for element in ELEMENTS:
        for ratio in (1e8, 1e4, 1e-4, 1e-8):
            runs = [bench.solve(CIRCLE, cells=cells, element=element, solver="multigrid",
                                **contrast(ratio)) for cells in counts]
            rows.append([f"{element}, {ratio:g}", *(run["solver"]["iterations"] for run in runs)])
    table(rows)
    bench.at_most("iterations on the circle", max(max(row[1:]) for row in rows[1:]), 15)

    rows = [["", "cells", "iterations"]]
    for name, problem, grids in (
            ("the flower", CASES / "flower.ini", ("160", "1280")),
            ("the thermal bridge", CASES / "thermal-bridge.ini", ("1000x95", "997x97", "3989x383")),
            ("1,000 discs", shapes.discs(bench.scratch), ("1024", "2048"))):
        steps = [bench.solve(problem, cells=cells, solver="multigrid")["solver"]["iterations"]
                 for cells in grids]
        rows += [[name, *pair] for pair in zip(grids, steps)]
        bench.at_most(f"iterations on {name}", max(steps), 30)
    table(rows)


def growth(bench: Bench) -> None:
    """time and peak memory for each unknown, up to 8192 cells a side"""
    rows: list[list] = [["", "cells", "unknowns", "solve s", "solve ns", "total ns", "bytes"]]
    series: plots.Series = {}
    for element in ELEMENTS:
        cost, memory = {}, {}
        for cells in (320, 640, 1280, 2048, 3000, 4096, 8192):
            run = bench.solve(CIRCLE, 8 if cells < 2000 else 3 if cells < 8000 else 2, cells=cells,
                              element=element)
            unknowns, seconds = run["unknowns"], run["seconds"]
            cost[cells] = {phase: 1e9 * seconds[phase] / unknowns for phase in ("solve", "total")}
            if cells >= 1280:  # a smaller peak is hidden by this script's, which a child inherits
                memory[cells] = bench.command(CIRCLE, "--cells", cells, "--element", element,
                                              "--threads", THREADS)[1] / unknowns
            rows.append([element, cells, unknowns, seconds["solve"], *cost[cells].values(),
                         memory.get(cells, "")])
            for phase in ("solve", "total"):
                label = f"libife {element}, {phase}"
                series.setdefault(label, []).append((unknowns, seconds[phase]))
        bench.at_most(f"peak bytes an unknown, from 3000 cells up ({element})",
                      max(size for cells, size in memory.items() if cells >= 3000), 80)
        bench.at_most(f"time an unknown, 4096 / 1280 cells ({element})",
                      max(cost[4096][phase] / cost[1280][phase] for phase in cost[1280]), 1.5)
    table(rows)
    points = series["libife q1, solve"]
    series["linear"] = [(n, points[-1][1] * n / points[-1][0]) for n, _ in (points[0], points[-1])]
    plots.draw(bench.plots, "growth", "unknowns", "seconds", series)


def kernels_judge(bench: Bench, turns: list[Record], label: str,
                  summary: Callable[[list[float]], float]) -> None:
    sizes = {turn["name"]: turn["bytes"] for turn in turns}
    alone, timed = ({name: summary([turn["seconds"] for turn in turns
                                    if (turn["name"], turn["threads"]) == (name, n)])
                     for name in sizes} for n in (1, THREADS))
    for column in (sizes, alone, timed):
        column["one iteration"] = sum(column.values()) - column["triad"]
    rates = {name: sizes[name] / timed[name] for name in sizes}
    gains = {name: alone[name] / timed[name] for name in sizes}
    table([[label, "ms", "GB/s", "of the triad", "speed-up"],
           *([name, 1e3 * timed[name], rate / 1e9, rate / rates["triad"], gains[name]]
             for name, rate in rates.items())])
    for name in list(sizes)[1:]:
        share = rates[name] / rates["triad"]
        bench.at_least(f"bandwidth / the triad's: {name}, {label}", share, 0.6)
        # Memory is the limit once a kernel passes the triad's rate, or gains as much as it does.
        if share < 1:
            bench.at_least(f"speed-up, to 1.6 or the triad's: {name}, {label}", gains[name],
                           min(1.6, gains["triad"]))


def kernels(bench: Bench) -> None:
    """the finest level's kernels beside a STREAM triad, at 4096 cells a side"""
    turns = bench.probe("kernels", CIRCLE, cells=4096, threads=THREADS)
    kernels_judge(bench, turns, "best", min)
    kernels_judge(bench, turns, "median", median)


def threads(bench: Bench) -> None:
    """each phase on one thread and on two, at 1280 cells a side"""
    rows: list[list] = [["", "phase", "1 thread s", f"{THREADS} threads s", "speed-up"]]
    for element in ELEMENTS:
        # In turns, so that a drift in the machine's speed meets both alike.
        turns = [[bench.solve(CIRCLE, 3, cells=1280, element=element, threads=n)["seconds"]
                  for n in (1, THREADS)] for _ in range(10)]
        one, two = ({phase: min(turn[k][phase] for turn in turns) for phase in PHASES}
                    for k in range(2))
        rows += [[element, phase, one[phase], two[phase], one[phase] / two[phase]]
                 for phase in PHASES]
        slow, fast = (seconds["geometry"] + seconds["assembly"] for seconds in (one, two))
        bench.at_least(f"speed-up of cutting and assembly ({element})", slow / fast, 1.7)
        bench.at_least(f"speed-up of the solve ({element})", one["solve"] / two["solve"], 1.6)
    table(rows)


def cores(bench: Bench) -> None:
    """multigrid projected to 8 cores, from its tasks' times on one, at 1280 cells a side"""
    target = "tests/solver/multigrid/queue-times"
    if subprocess.run(["ninja", "-C", bench.build, target], capture_output=True).returncode:
        bench.skip("projected speed-up of multigrid", Missing("libcriterion-dev"))
        return
    rows: list[list] = [["", "", "1 core s", "8 cores s", "speed-up"]]
    for element in ELEMENTS:
        runs = bench.records([bench.build / target, CIRCLE, element, 1280])
        # A disturbed task would lengthen either time, so the shortest of each counts.
        times = {stretch: [min(run[key] for run in runs if run["stretch"] == stretch)
                           for key in ("seconds", "projected")]
                 for stretch in ("set-up", "iterations")}
        times["both"] = [sum(pair) for pair in zip(*times.values())]
        rows += [[element, stretch, one, eight, one / eight]
                 for stretch, (one, eight) in times.items()]
        bench.at_least(f"projected speed-up of multigrid on 8 cores ({element})", rows[-1][-1], 5)
    table(rows)


def holes(bench: Bench) -> None:
    """the coaxial line beside the paper's problem, at 2048 cells a side"""
    runs = {name: bench.solve(problem, 4, cells=2048, solver="multigrid")
            for name, problem in (("coax", CASES / "coax.ini"), ("circle", CIRCLE))}
    table([["", "iterations", "solve s", "whole s"],
           *([name, run["solver"]["iterations"], run["seconds"]["solve"], run["seconds"]["total"]]
             for name, run in runs.items())])
    bench.at_most("iterations on the coax", runs["coax"]["solver"]["iterations"], 20)
    for phase in ("solve", "total"):
        bench.at_most(f"coax / circle ({phase})",
                      runs["coax"]["seconds"][phase] / runs["circle"]["seconds"][phase], 1.5)


def cutting(bench: Bench) -> None:
    """cutting beside solving, for intricate geometry at 1024 cells a side"""
    rows: list[list] = [["", "cut cells", "solver", *PHASES]]
    for name, problem in (("100,000 vertices", shapes.outline(bench.scratch)),
                          ("1,000 discs", shapes.discs(bench.scratch))):
        run = bench.solve(problem, 3)
        seconds = run["seconds"]
        rows.append([name, run["cut_cells"], run["solver"]["name"], *map(seconds.get, PHASES)])
        bench.at_most(f"cutting / solving: {name}", seconds["geometry"] / seconds["solve"], 1)
    table(rows)


def elements(bench: Bench) -> None:
    """multigrid beside cholmod for the other elements"""
    rows: list[list] = [["", "cells", "unknowns", "multigrid s", "iterations", "cholmod s"]]
    for element, cells in (("p1", 640), ("cr", 400), ("rq1", 480), ("q2", 384), ("q3", 256),
                           ("q4", 256)):
        ours, factored = (bench.solve(CIRCLE, 2, cells=cells, element=element, solver=solver)
                          for solver in ("multigrid", "cholmod"))
        rows.append([element, cells, ours["unknowns"], ours["seconds"]["solve"],
                     ours["solver"]["iterations"], factored["seconds"]["solve"]])
    table(rows)


SECTIONS = (iterations, growth, kernels, threads, cores, holes, cutting, elements)
