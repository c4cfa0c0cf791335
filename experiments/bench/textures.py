"""Pictures with interfaces everywhere, beside hypre on their pixels and an earlier libife."""
import importlib.util
import json
import os
import subprocess
import time
from pathlib import Path
from typing import Any, Callable, NamedTuple, Optional

import shapes
from harness import THREADS, Bench, Missing, Record, table

# Pixels a side, and the smoothing in pixels.
SMOOTH, ROUGH, LARGE = (1024, 8), (1024, 3), (2048, 8)
CONTRASTS = (100.0, 1e4)
NO_BASELINE = Missing("an earlier ife, and set IFE_BASELINE")


class Job(NamedTuple):
    seconds: float  # of the whole command
    solve: float
    iterations: int
    bytes: float  # at the peak, for each cell


def job(bench: Bench, problem: Path, side: int, repeats: int = 2, ife: str = "") -> Job:
    """The fastest of some runs. GNU time finds the peak, as a child inherits this script's."""
    peak = bench.scratch / "peak"
    words = ["/usr/bin/time", "-f", "%M", "-o", peak, ife or bench.build / "src/cli/ife", "solve",
             problem, "--json", "--quiet", "--threads", THREADS]
    jobs = []
    for _ in range(repeats):
        start = time.perf_counter()
        text = subprocess.run(list(map(str, words)), stdout=subprocess.PIPE, check=True).stdout
        seconds, run = time.perf_counter() - start, json.loads(text)
        jobs.append(Job(seconds, run["seconds"]["solve"], run["solver"]["iterations"],
                        1024 * int(peak.read_text()) / side ** 2))
    return min(jobs)


def earlier(bench: Bench, problem: Path, side: int) -> Optional[float]:
    """Seconds for the command that IFE_BASELINE names."""
    other = os.environ.get("IFE_BASELINE")
    return job(bench, problem, side, 1, other).seconds if other else None


def hypre(bench: Bench, beta: Any) -> Optional[Record]:
    """The faster of PFMG and BoomerAMG, without starting MPI or reading the file."""
    try:
        program = bench.peer("pixels_hypre", "mpicc", ["-I/usr/include/hypre", "-lHYPRE"], "")
    except Missing:
        return None
    beta.tofile(bench.scratch / "beta.raw")
    launcher = ["mpirun", "-n", THREADS] + ["--allow-run-as-root"] * (os.geteuid() == 0)
    runs = [{"name": name, **bench.records([*launcher, program, "beta.raw", len(beta), name],
                                           OMP_NUM_THREADS="1")[0]} for name in ("pfmg", "amg")]
    return min(runs, key=lambda run: run["seconds"])


def beside_hypre(bench: Bench, name: str, ours: Job, beta: Any, bound: Optional[float]) -> list:
    peer = hypre(bench, beta)
    if bound and peer:
        bench.at_most(f"time / hypre's ({name})", ours.seconds / peer["seconds"], bound)
    elif bound:
        bench.skip(f"time / hypre's ({name})", Missing("libhypre-dev"))
    return [name, *ours, *((peer["seconds"], peer["name"]) if peer else ("", ""))]


def beside_earlier(bench: Bench, name: str, ours: Job, problem: Path, side: int) -> Any:
    seconds = earlier(bench, problem, side)
    if seconds is None:
        bench.skip(f"time / baseline's ({name})", NO_BASELINE)
        return ""
    bench.at_most(f"time / baseline's ({name})", ours.seconds / seconds, 0.25)
    return seconds


def is_ready(bench: Bench, section: Callable) -> bool:
    ready = all(map(importlib.util.find_spec, ("numpy", "PIL"))) and Path("/usr/bin/time").exists()
    if not ready:
        bench.skip(section.__name__, Missing("python3-numpy, python3-pil and time"))
    return ready


def two_phases(stiff: Any, contrast: float) -> Any:
    return 1 + (contrast - 1) * stiff


def label(kind: str, texture: tuple[int, int], contrast: float) -> str:
    return f"{kind} {texture[0]}, smoothing {texture[1]}, {contrast:g}"


HEADING = ["", "whole s", "solve s", "iterations", "bytes a pixel", "hypre s", ""]


def map_row(bench: Bench, name: str, beta: Any) -> list:
    ours = job(bench, shapes.as_map(bench.scratch, beta), len(beta), 3)
    bench.at_most(f"iterations ({name})", ours.iterations, 30)
    bench.at_most(f"bytes a pixel ({name})", ours.bytes, 200)
    return beside_hypre(bench, name, ours, beta, 0.5)


def maps(bench: Bench) -> None:
    """textures as maps of beta, the whole command beside hypre"""
    if not is_ready(bench, maps):
        return
    rows = [map_row(bench, label("map", texture, contrast),
                    two_phases(shapes.stiff_pixels(*texture), contrast))
            for texture in (SMOOTH, ROUGH, LARGE) for contrast in CONTRASTS]
    field = shapes.noise(*ROUGH)
    exponent = (field - field.min()) / (field.max() - field.min())
    rows.append(map_row(bench, "log-normal map 1024, 1e6", 1e6 ** exponent))
    table([HEADING, *rows])


def contour_row(bench: Bench, texture: tuple[int, int], contrast: float) -> list:
    name, stiff = label("contours", texture, contrast), shapes.stiff_pixels(*texture)
    problem = shapes.as_contours(bench.scratch, stiff, contrast)
    ours, rough = job(bench, problem, len(stiff)), texture == ROUGH
    bench.at_most(f"bytes a pixel ({name})", ours.bytes, 600)
    row = beside_hypre(bench, name, ours, two_phases(stiff, contrast), None if rough else 1.5)
    return [*row, beside_earlier(bench, name, ours, problem, len(stiff)) if rough else ""]


def contours(bench: Bench) -> None:
    """textures as curves, and 1,000 discs, beside hypre and the command that IFE_BASELINE names"""
    if not is_ready(bench, contours):
        return
    rows = [contour_row(bench, texture, contrast)
            for texture in (SMOOTH, ROUGH, LARGE) for contrast in CONTRASTS]
    discs = shapes.discs(bench.scratch)
    ours = job(bench, discs, 1024)
    rows.append(["1,000 discs", *ours, "", "",
                 beside_earlier(bench, "1,000 discs", ours, discs, 1024)])
    table([[*HEADING, "baseline s"], *rows])


def pixels(bench: Bench) -> None:
    """time for each pixel of a texture, from 1024 to 4096 a side"""
    if not is_ready(bench, pixels):
        return
    rows: list[list] = [["", "side", "whole ns", "solve ns", "iterations", "bytes a pixel"]]
    for kind in ("map", "contours"):
        cost = {}
        for side in (1024, 4096):
            stiff = shapes.stiff_pixels(side, SMOOTH[1])
            problem = (shapes.as_map(bench.scratch, two_phases(stiff, 1e4)) if kind == "map"
                       else shapes.as_contours(bench.scratch, stiff, 1e4))
            ours = job(bench, problem, side)
            cost[side] = 1e9 * ours.seconds / side ** 2
            rows.append([kind, side, cost[side], 1e9 * ours.solve / side ** 2, *ours[2:]])
        bench.at_most(f"time a pixel, 4096 / 1024 ({kind})", cost[4096] / cost[1024], 1.5)
    table(rows)


SECTIONS = (maps, contours, pixels)
