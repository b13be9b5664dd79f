"""Time the kernels beside those of the first release. The steps of the models have no other yardstick.

Usage: release.py SOURCE [WORKLOAD]...
"""

import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from inputs import red_record, waves
from timing import Inputs, Times, measure_growth, run_eady, size, table_line

HEADINGS = ["workload", "release, ms", "eady, ms", "two threads, ms", "release / eady", "time at 10×", "memory at 10×"]


@dataclass
class Kernel:
    workload: str
    inputs: Callable[[], Inputs]
    # The name of each row, by its label in the workload.
    names: dict[str, str]
    # The steps or fields that one call covers.
    count: int = 1
    # The growth of the others is in the table of the peers.
    tenfold: Inputs = field(default_factory=dict)


def noise(*shape: int) -> np.typing.NDArray[np.float64]:
    return np.random.default_rng(0).uniform(-1, 1, shape)


def transform(truncation: int, rows: int) -> Kernel:
    names = {"eady": f"harmonic analysis and synthesis of a field, T{truncation}"}
    return Kernel("transform", lambda: {"fields": noise(20, rows, 2 * rows), **size(truncation)}, names, 20)


def global_model(truncation: int, layers: int, seconds: int, tenfold: int) -> Kernel:
    names = {"eady": f"global model step, T{truncation}, {layers} layers", "hemisphere": "the same in a hemisphere"}
    larger = size(tenfold, layers, seconds // 4)
    return Kernel("storm-track", lambda: size(truncation, layers, seconds), names, 10, larger)


CHANNEL = {
    "pe": "channel PE tendency, 256×66×13",
    "damped": "the same with friction and hyperdiffusion",
    "ridge": "the same over a ridge",
    "zeta": "terrain-following tendency, with a ridge and diffusion",
    "qg": "channel QG tendency",
    "sg": "channel SG tendency",
}
KERNELS = [
    Kernel("kinematics", lambda: waves(721), {"eady": "vorticity, divergence and deformation, 721×1440"}),
    Kernel(
        "omega",
        lambda: {"forcing": 1e-17 * noise(37, 116, 720), "stability": np.full((37, 1, 1), 2e-6)},
        {"eady": "omega equation, 37×116×720"},
    ),
    Kernel("multigrid-2", lambda: {"rhs": np.pad(noise(1023, 1023), 1)}, {"eady": "multigrid, 1023²"}),
    Kernel("two-layer", lambda: {"q": 1e-5 * noise(2, 256, 256)}, {"eady": "two-layer QG tendency, 256²"}),
    Kernel("eof", lambda: {"data": red_record()}, {"eady": "10 EOFs of 3600×4096"}),
    Kernel("complex-eof", lambda: {"data": red_record()}, {"eady": "10 complex EOFs of 3600×4096"}),
    Kernel("filter", lambda: {"data": red_record()}, {"eady": "31 weights along time, 3600×4096"}),
    transform(42, 64),
    transform(85, 128),
    transform(255, 384),
    global_model(21, 5, 3600, 66),
    global_model(42, 20, 1200, 133),
    Kernel("channel", lambda: size(256, 66), CHANNEL, tenfold=size(800, 211)),
]


def least(runs: list[Times]) -> Times:
    return {label: min(run[label] for run in runs) for label in runs[0]}


def rows(kernel: Kernel, source: str, folder: Path) -> Iterator[str]:
    inputs = kernel.inputs()
    turns = [[run_eady(kernel.workload, folder, inputs, project=side) for side in (source, ".")] for _ in range(2)]
    theirs, ours = (least(list(runs)) for runs in zip(*turns, strict=True))
    for label, name in kernel.names.items():
        times = [theirs[f"{label}/1"], ours[f"{label}/1"], ours[f"{label}/2"]]
        cells = [name, *(f"{1e3 * time / kernel.count:.3g}" for time in times), f"{times[0] / times[1]:.2f}"]
        if kernel.tenfold:
            growth = measure_growth(kernel.workload, folder, inputs, kernel.tenfold, label)
            cells += [f"{growth.time:.1f}", f"{growth.memory:.1f}"]
        yield table_line(cells + [""] * (len(HEADINGS) - len(cells)))


def main(source: str, *names: str) -> None:
    known = dict.fromkeys(kernel.workload for kernel in KERNELS)
    if unknown := set(names) - set(known):
        sys.exit(f"there is no workload {unknown.pop()}; there are {', '.join(known)}")
    print(table_line(HEADINGS), table_line(["---"] * len(HEADINGS)), sep="\n")
    for kernel in KERNELS:
        if kernel.workload in (names or known):
            with tempfile.TemporaryDirectory() as folder:
                print(*rows(kernel, source, Path(folder)), sep="\n", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
