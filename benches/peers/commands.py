"""Time whole commands, from file to file, beside the first release and the peers.

Usage: commands.py EADY RELEASE [WORKLOAD]...
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from netCDF4 import Dataset
from timing import Array, agreement, table_line

HEADINGS = [
    "workload",
    "yardstick",
    "yardstick, s",
    "release, s",
    "eady, s",
    "two threads, s",
    "yardstick / eady",
    "target",
    "second thread",
    "peak, MB",
    "time at 10×",
    "memory at 10×",
]
YARDSTICKS = Path(__file__).with_name("yardsticks.py")
RELEASE = "the release"
# The sides take up to three turns, but start no further one after this many seconds.
PATIENCE = 100

Command = list[str]


@dataclass
class Workload:
    name: str
    arguments: str
    # The same work at a tenth of the size. Its input is in the folder `tenth`.
    tenth: str
    peers: dict[str, Command]
    target: float
    is_released: bool = True


@dataclass
class Bench:
    eady: str
    release: str
    folder: Path

    def seconds(self, *commands: Command, within: str = ".") -> float:
        """Run the commands at once. What earlier ones wrote is on the disk first, so that these do not wait for it."""
        folder = self.folder / within
        folder.mkdir(exist_ok=True)
        os.sync()
        start = time.perf_counter()
        quiet = subprocess.DEVNULL
        running = [subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet) for command in commands]
        if any([process.wait() for process in running]):
            sys.exit(f"this failed: {' '.join(commands[0])}")
        return time.perf_counter() - start

    def weighed(self, command: Command, label: str) -> Command:
        """A child of this process would count the memory of Python as its own, so GNU time starts it."""
        return ["/usr/bin/time", "--format=%M", f"--output={self.folder / label}.peak", *command]

    def peak_bytes(self, label: str) -> float:
        return 1024 * float((self.folder / f"{label}.peak").read_text())

    def row(self, work: Workload) -> str:
        """The yardstick is the fastest peer, or the release if there is none."""

        def command(program: str, threads: int, output: str, arguments: str = work.arguments) -> Command:
            ending = "" if arguments.startswith("run") else ".nc"
            return [program, "--threads", str(threads), *arguments.split(), "-o", output + ending]

        sides = {label: [peer] for label, peer in work.peers.items()}
        if work.is_released:
            sides[RELEASE] = [command(self.release, 1, "released")]
        sides |= {
            "one": [self.weighed(command(self.eady, 1, "ours"), "one")],
            "two": [command(self.eady, 2, "ours")],
            "pair": [command(self.eady, 1, output) for output in ("ours", "second")],
            "tenth": [self.weighed(command(self.eady, 1, "ours", work.tenth), "tenth")],
        }
        least = dict.fromkeys(sides, np.inf)
        start = time.perf_counter()
        for _ in range(3):
            for label, commands in sides.items():
                least[label] = min(least[label], self.seconds(*commands, within="tenth" if label == "tenth" else "."))
            if time.perf_counter() - start > PATIENCE:
                break
        print(work.name, {label: round(seconds, 2) for label, seconds in least.items()}, file=sys.stderr)
        yardstick = min(work.peers, key=least.__getitem__, default=RELEASE)
        ratio = least[yardstick] / least["one"]
        share = least["pair"] / 2 / least["two"]
        return table_line(
            [
                *(work.name, yardstick),
                *(f"{least[side]:.3g}" if side in least else "" for side in (yardstick, RELEASE, "one", "two")),
                f"**{ratio:.2f}**" if ratio < work.target else f"{ratio:.2f}",
                f"{work.target:g}",
                f"**{share:.0%}**" if round(share, 2) < 0.85 else f"{share:.0%}",
                f"{self.peak_bytes('one') / 1e6:.0f}",
                f"{least['one'] / least['tenth']:.1f}",
                f"{self.peak_bytes('one') / self.peak_bytes('tenth'):.1f}",
            ]
        )

    def last(self, file: str, variable: str) -> Array:
        with Dataset(self.folder / file) as data:
            stored = data[variable]
            return np.ma.filled(stored[-1 if "time" in stored.dimensions else ...].astype(float), 0.0)


def python(*arguments: str) -> Command:
    return [sys.executable, str(YARDSTICKS), *arguments]


def vorticity(bench: Bench) -> Iterator[str]:
    for storage in ("uncompressed", "deflated"):
        bench.seconds(python("write-winds", storage))
        bench.seconds(python("write-winds", storage, "229"), within="tenth")
        name = f"`diagnose vorticity`, 8×10×721×1440, {storage}"
        arguments = "diagnose vorticity winds.nc"
        yield bench.row(Workload(name, arguments, arguments, {"a plain copy": python("copy")}, 0.8))
        agreement(name, bench.last("ours.nc", "vorticity"), bench.last("released.nc", "vorticity"), 1e-13)


def record_row(bench: Bench, name: str, options: str, peers: dict[str, Command]) -> str:
    bench.seconds(python("write-record"))
    bench.seconds(python("write-record", "365"), within="tenth")
    arguments = f"{name} record.nc {options}"
    return bench.row(Workload(f"`{name}` of 2 GB", arguments, arguments, peers, 3, is_released=name != "mean"))


def mean(bench: Bench) -> Iterator[str]:
    peers = {"CDO": ["cdo", "-s", "timmean", "record.nc", "cdo.nc"], "xarray": python("mean")}
    yield record_row(bench, "mean", "--var z", peers)
    # CDO stores its result in single precision.
    agreement("the mean", bench.last("ours.nc", "z"), bench.last("cdo.nc", "z"), 2e-7)


def eddies(bench: Bench) -> Iterator[str]:
    # CDO's filter is a Fourier transform, and takes its band in cycles a year.
    cdo = ["cdo", "-s", "timstd", "-bandpass,60.8,146", "record.nc", "cdo.nc"]
    yield record_row(bench, "diagnose storm-track", "", {"CDO": cdo, "xarray with SciPy": python("storm-track")})
    # xarray adds in single precision. The release is no reference, since its weights have been corrected.
    agreement("the storm track", bench.last("ours.nc", "storm_track"), bench.last("xarray.nc", "z"), 1e-4)


def eof(bench: Bench) -> Iterator[str]:
    yield record_row(bench, "eof", "--var z --modes 3", {"xeofs": python("eof")})
    fractions = bench.last("ours.nc", "variance_fraction")
    # The solver of xeofs is randomized.
    agreement("the EOFs", fractions, bench.last("xeofs.nc", "fraction"), 1e-6)
    agreement("the EOFs", fractions, bench.last("released.nc", "variance_fraction"), 1e-12)


def run(arguments: str, days: float, target: float) -> Callable[[Bench], Iterator[str]]:
    def rows(bench: Bench) -> Iterator[str]:
        name = f"`run {arguments}`, {days:g} days"
        yield bench.row(
            Workload(name, f"run {arguments} --days {days}", f"run {arguments} --days {days / 10}", {}, target)
        )
        # A history is stored in single precision.
        agreement(name, bench.last("ours/history.nc", "u"), bench.last("released/history.nc", "u"), 2e-7)

    return rows


def main(eady: str, release: str, *names: str) -> None:
    workloads: dict[str, Callable[[Bench], Iterator[str]]] = {
        "vorticity": vorticity,
        "mean": mean,
        "eddies": eddies,
        "eof": eof,
        "storm-track": run("storm-track", 3960, 2),
        "held-suarez": run("held-suarez", 20, 1.5),
        "lee-cyclone": run("lee-cyclone", 15, 1.5),
        "cyclone": run("cyclone --set equations=sg", 4.5, 1.5),
    }
    if unknown := set(names) - set(workloads):
        sys.exit(f"there is no workload {unknown.pop()}; there are {', '.join(workloads)}")
    print(table_line(HEADINGS), table_line(["---"] * len(HEADINGS)), sep="\n")
    for name in names or workloads:
        with tempfile.TemporaryDirectory() as folder:
            for row in workloads[name](Bench(eady, release, Path(folder))):
                print(row, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
