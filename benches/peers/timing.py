"""Timing both sides, and the rows of the table."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Times = dict[str, float]
Inputs = dict[str, Array]

HEADINGS = [
    "workload",
    "peer",
    "peer, ms",
    "eady, ms",
    "two threads, ms",
    "peer / eady",
    "target",
    "difference",
    "peak, MB",
    "time at 10×",
    "memory at 10×",
]


@dataclass
class Growth:
    """The memory of one workload alone, and the factors by which it and the time grow with ten times the points."""

    peak_bytes: float
    time: float
    memory: float


@dataclass
class Row:
    workload: str
    peer: str
    peer_time: float
    times: Times
    label: str = "eady"
    target: float | None = None
    difference: float | None = None
    growth: Growth | None = None

    def __str__(self) -> str:
        one, two = (self.times[f"{self.label}/{threads}"] for threads in (1, 2))
        milliseconds = [f"{1e3 * t:.{0 if t > 0.1 else 2 if t > 1e-3 else 3}f}" for t in (self.peer_time, one, two)]
        ratio = self.peer_time / one
        shown = f"{ratio:.{0 if ratio > 30 else 2}f}"
        cells = [
            *(self.workload, self.peer, *milliseconds),
            f"**{shown}**" if ratio < (self.target or 0) else shown,
            "" if self.target is None else f"{self.target:.3g}",
            "" if self.difference is None else f"{self.difference:.0e}",
        ]
        if growth := self.growth:
            cells += [f"{growth.peak_bytes / 1e6:.0f}", f"{growth.time:.1f}", f"{growth.memory:.1f}"]
        return table_line(cells + [""] * (len(HEADINGS) - len(cells)))


def table_line(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |".replace("  ", " ")


def least_time(work: Callable[[], object], runs: int) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(runs))


def take_turns(peer: Callable[[], object], rounds: int, runs: int, ours: Callable[[], Times]) -> tuple[float, Times]:
    """Alternate the two, so that a slow spell of a shared machine cannot fall on one alone."""
    results = [(least_time(peer, runs), ours()) for _ in range(rounds)]
    return min(time for time, _ in results), {key: min(times[key] for _, times in results) for key in results[0][1]}


def write_inputs(folder: Path, inputs: Inputs) -> None:
    for name, values in inputs.items():
        with open(folder / name, "wb") as file:
            np.array(values.shape, "<f8").tofile(file)
            np.ascontiguousarray(values, "<f8").tofile(file)


def run_eady(workload: str, folder: Path, inputs: Inputs, *alone: str, project: str = ".") -> Times:
    write_inputs(folder, inputs)
    cargo = ["cargo", "bench", "--quiet", "--manifest-path", f"{project}/Cargo.toml", "--bench", "workloads"]
    command = [*cargo, "--", workload, str(folder), *alone]
    lines = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    return {label: float(seconds) for label, seconds in map(str.split, lines)}


def measure_growth(workload: str, folder: Path, usual: Inputs, tenfold: Inputs, label: str = "eady") -> Growth:
    small, large = (run_eady(workload, folder, inputs, label) for inputs in (usual, tenfold))
    if f"{label}/cycles" in small:
        print(
            f"{workload} {label}: {small[f'{label}/cycles']} cycles, then {large[f'{label}/cycles']}", file=sys.stderr
        )
    return Growth(small["bytes"], large[f"{label}/1"] / small[f"{label}/1"], large["bytes"] / small["bytes"])


def size(*counts: int) -> Inputs:
    return {"size": np.array(counts, float)}


def agreement(what: str, ours: Array, theirs: Array, tolerance: float) -> float:
    difference = float(np.abs(ours - theirs).max() / np.abs(theirs).max())
    if not difference <= tolerance:
        sys.exit(f"{what} differs from its peer by {difference:.1e}, more than {tolerance:.0e}")
    return difference
