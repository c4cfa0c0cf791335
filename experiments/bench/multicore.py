"""The direct solvers on several cores, and every solver beside another job."""
import os
import subprocess
import time
from typing import Any, Sequence

from harness import CIRCLE, THREADS, Bench, Missing, table

CELLS = 1280
ELEMENT = "q1"
SOLVERS = ("cholmod", "umfpack")
PROJECTED_CORES = 8


def wall(bench: Bench, options: Sequence[Any], copies: int = 1, ife: str = "") -> float:
    """Seconds until all copies of `ife solve` have ended, with OpenMP left to its defaults."""
    words = [ife or bench.build / "src/cli/ife", "solve", CIRCLE, "--quiet", *options]
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith(("OMP_", "GOMP_"))}
    start = time.perf_counter()
    children = [subprocess.Popen(list(map(str, words)), stdout=subprocess.DEVNULL, env=environment)
                for _ in range(copies)]
    if any([child.wait() for child in children]):
        raise SystemExit(f"{' '.join(map(str, words))} failed")
    return time.perf_counter() - start


def large(solver: str, threads: int) -> list[Any]:
    return ["--cells", CELLS, "--element", ELEMENT, "--solver", solver, "--threads", threads]


def factors(bench: Bench) -> None:
    """the whole command with cholmod and umfpack, on one thread and on two"""
    rows: list[list] = [["", "1 thread s", f"{THREADS} threads s", "speed-up"]]
    for solver in SOLVERS:
        # In turns, so that a drift in the machine's speed meets both alike.
        turns = [[wall(bench, large(solver, n)) for n in (THREADS, 1)] for _ in range(2)]
        two, one = (min(turn[k] for turn in turns) for k in range(2))
        rows.append([solver, one, two, one / two])
        bench.at_least(f"speed-up of {solver}", one / two, 1.6)
    table(rows)


def baseline(bench: Bench) -> None:
    """cholmod and umfpack on one thread, beside the command that IFE_BASELINE names"""
    other = os.environ.get("IFE_BASELINE")
    if not other:
        bench.skip("one thread / baseline", Missing("an earlier ife, and set IFE_BASELINE"))
        return
    rows: list[list] = [["", "seconds", "baseline s"]]
    for solver in SOLVERS:
        ours, theirs = (wall(bench, large(solver, 1), ife=ife) for ife in ("", other))
        rows.append([solver, ours, theirs])
        bench.at_most(f"{solver} on one thread / baseline", ours / theirs, 1)
    table(rows)


def projection(bench: Bench) -> None:
    """what cholmod's critical path allows on 8 cores, from its tasks' times on one"""
    target = "experiments/bench/critical-path"
    subprocess.run(["ninja", "-C", bench.build, target], check=True, stdout=subprocess.DEVNULL)
    runs = [record for _ in range(2)
            for record in bench.records([bench.build / target, CIRCLE, ELEMENT, CELLS, "cholmod"])]
    rows: list[list] = [["", "work s", "critical path s", "on 2 cores", "on 8 cores"]]
    for stretch in ("solve", "total"):
        work, path = min((run["work"], run["path"]) for run in runs if run["stretch"] == stretch)
        # Any schedule that leaves no core idle while a task is ready does at least this well.
        gains = [work / (path + (work - path) / cores) for cores in (2, PROJECTED_CORES)]
        rows.append([stretch, work, path, *gains])
        bench.at_least(f"projected speed-up of cholmod on 8 cores ({stretch})", gains[-1], 5)
    table(rows)


def sharing(bench: Bench) -> None:
    """two commands at once beside one, each on all cores"""
    rows: list[list] = [["", "element", "cells", "one s", "two s", "ratio"]]
    for solver, element, cells in (("cholmod", "q4", 128), ("cholmod", "q1", 400),
                                   ("umfpack", "q1", 400), ("multigrid", "q1-robust", 1280),
                                   ("multigrid", "q1-robust", 200), ("multigrid", "q2", 200)):
        options = ["--solver", solver, "--element", element, "--cells", cells]
        turns = [[wall(bench, options, copies) for copies in (1, 2)] for _ in range(3)]
        # The median, since a lucky pair of runs says nothing of the others.
        one, two = (sorted(times)[1] for times in zip(*turns))
        rows.append([solver, element, cells, one, two, two / one])
        bench.at_most(f"two runs / one ({solver}, {element}, {cells})", two / one, 2.5)
    table(rows)


SECTIONS = (factors, baseline, projection, sharing)
