"""Multigrid, beside hypre's PFMG."""

import subprocess
import sys
from pathlib import Path

import numpy as np
from timing import Row, agreement, measure_growth, run_eady

# Symmetric and plain red-black relaxation, each with one and with two sweeps.
SETTINGS = [(2, 1), (3, 1), (2, 2), (3, 2)]


def multigrid(folder: Path, dimensions: int, sides: tuple[int, int], target: float | None) -> Row:
    rhs, tenfold = (np.random.default_rng(0).uniform(-1, 1, [side] * dimensions) for side in sides)
    program, side, workload, inputs = folder / "pfmg", sides[0], f"multigrid-{dimensions}", {"rhs": np.pad(rhs, 1)}
    source = Path(__file__).with_name("pfmg.c")
    subprocess.run(["mpicc", "-O2", "-I/usr/include/hypre", source, "-o", program, "-lHYPRE", "-lm"], check=True)
    (-rhs).tofile(folder / "source")

    def peer(setting: tuple[int, int]) -> float:
        command = [program, dimensions, side, folder / "source", folder / "hypre", *setting]
        set_up, solve, cycles = subprocess.run(list(map(str, command)), check=True, capture_output=True).stdout.split()
        print(f"PFMG {setting}: set-up {float(set_up)} s, {int(cycles)} cycles in {float(solve)} s", file=sys.stderr)
        return float(solve)

    ours = [run_eady(workload, folder, inputs)]
    least, best = min((peer(setting), setting) for setting in SETTINGS)
    ours.append(run_eady(workload, folder, inputs))
    least, times = min(least, peer(best)), {label: min(run[label] for run in ours) for label in ours[0]}
    found = np.fromfile(folder / "eady").reshape([side + 2] * dimensions)[(slice(1, -1),) * dimensions]
    difference = agreement("multigrid", found, np.fromfile(folder / "hypre").reshape(rhs.shape), 1e-8)
    name = f"`∇·(k∇ψ)` = noise, {side}{'²³'[dimensions - 2]}"
    growth = measure_growth(workload, folder, inputs, {"rhs": np.pad(tenfold, 1)})
    return Row(name, "hypre 2.26 PFMG", least, times, "eady", target, difference, growth)


def both(folder: Path) -> list[Row]:
    return [multigrid(folder, 2, (1023, 3235), 4), multigrid(folder, 3, (127, 274), None)]
