"""Running libife and its peers, and printing what was measured beside its bound."""
import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any, Optional, Sequence

HERE = Path(__file__).resolve().parent
CASES = HERE.parent / "cases"
CIRCLE = CASES / "circle.ini"
THREADS = 2
PHASES = ("geometry", "assembly", "solve", "errors", "total")

Record = dict[str, Any]


class Missing(Exception):
    """A peer is not installed; the message names its packages."""


def contrast(ratio: float) -> Record:
    """The circle's parameters for beta outside over beta inside."""
    return {"beta_in": max(1, 1 / ratio), "beta_out": max(1, ratio)}


def table(rows: Sequence[Sequence[Any]]) -> None:
    texts = [[f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row]
             for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts)]
    for row in texts:
        cells = [row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]
        print("  " + "  ".join(cells), flush=True)


class Bench:
    def __init__(self, build: Path, scratch: Path, plots: Optional[Path]) -> None:
        self.build, self.scratch, self.plots = build, scratch, plots
        self.verdicts: list[list[str]] = []
        subprocess.run(["ninja", "-C", build, "all", "experiments/bench/probe"], check=True,
                       stdout=subprocess.DEVNULL)
        plugins = f"{build / 'elements'}:{build / 'interfaces'}"
        self.environment = {**os.environ, "IFE_PLUGIN_PATH": plugins,
                            "OMP_NUM_THREADS": str(THREADS)}

    def records(self, command: Sequence[Any], **environment: str) -> list[Record]:
        """Runs a program, and reads those of its lines that are JSON."""
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True,
                              env={**self.environment, **environment}, cwd=self.scratch)
        if done.returncode != 0:
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
        return [json.loads(line) for line in done.stdout.splitlines() if line.startswith("{")]

    def probe(self, job: str, problem: Path, **settings: Any) -> list[Record]:
        pairs = [f"{key}={value}" for key, value in settings.items()]
        return self.records([self.build / "experiments/bench/probe", job, problem, *pairs])

    def solve(self, problem: Path, repeats: int = 1, **settings: Any) -> Record:
        """Solves repeatedly in one process, and keeps each phase's best time."""
        runs = self.probe("solve", problem, repeats=repeats, **settings)
        best = {phase: min(run["seconds"][phase] for run in runs) for phase in PHASES}
        # As the peers count: from the problem to its solution, without measuring the error.
        best["answer"] = min(run["wall"] - run["seconds"]["errors"] for run in runs)
        return {**runs[0], "seconds": best}

    def command(self, problem: Path, *options: Any) -> tuple[Record, int]:
        """One run of `ife solve`, and its peak memory in bytes."""
        words = [self.build / "src/cli/ife", "solve", problem, "--json", "--quiet", *options]
        with subprocess.Popen(list(map(str, words)), stdout=subprocess.PIPE) as child:
            assert child.stdout
            text = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode != 0:
            raise SystemExit(f"ife solve {problem} failed")
        return json.loads(text), 1024 * usage.ru_maxrss

    def system(self, **settings: Any) -> Path:
        """Writes the circle's matrix and right-hand side for a peer."""
        path = self.scratch / "system"
        self.probe("system", CIRCLE, output=path, **settings)
        return path

    def peer(self, name: str, compiler: str, flags: Sequence[str], packages: str) -> Path:
        program = self.scratch / name
        words = [compiler, "-O2", str(HERE / f"peers/{name}.c"), "-o", str(program), *flags]
        if not shutil.which(compiler) or subprocess.run(words, capture_output=True).returncode:
            raise Missing(packages)
        return program

    def at_least(self, claim: str, value: float, bound: float) -> None:
        self.verdicts.append([claim, f"{value:.3g}", f">= {bound:.3g}", verdict(value >= bound)])

    def at_most(self, claim: str, value: float, bound: float) -> None:
        self.verdicts.append([claim, f"{value:.3g}", f"<= {bound:.3g}", verdict(value <= bound)])

    def skip(self, claim: str, missing: Missing) -> None:
        self.verdicts.append([claim, "", "", f"skipped: install {missing}"])


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"
