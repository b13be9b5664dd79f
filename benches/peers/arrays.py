"""Time calls from xarray to xarray, beside the same analysis in Rust and beside a peer, and print a table."""

import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import metpy.calc
import numpy as np
import windspharm.xarray
import xarray as xr
import xeofs
from inputs import red_record, waves
from timing import Array, agreement, least_time, run_eady, table_line

import eady

HEADINGS = [
    "workload",
    "peer",
    "peer, ms",
    "Rust, ms",
    "Python, ms",
    "two threads, ms",
    "Python / Rust",
    "peer / Python",
]
RADIUS = 6371229.0
MOST_OVER_RUST = 1.3
ROUNDS = 3


def on_globe(**arrays: Array) -> xr.Dataset:
    times, rows, columns = arrays["u"].shape
    coordinates = {
        "time": xr.date_range("2001-01-01", periods=times),
        "lat": ("lat", np.linspace(90, -90, rows), {"units": "degrees_north"}),
        "lon": ("lon", np.arange(columns) * 360 / columns, {"units": "degrees_east"}),
    }
    variables = {name: (list(coordinates), values, {"units": "m/s"}) for name, values in arrays.items()}
    return xr.Dataset(variables, coordinates)


def row(
    title: str,
    analysis: str,
    data: xr.Dataset,
    ours: Callable[[], Array],
    peer: tuple[str, Callable[[], Array]],
    tolerance: float,
) -> str:
    answers: list[Array] = []
    peer_time = least_time(lambda: answers.append(peer[1]()), 2)
    agreement(title, ours(), answers[0], tolerance)
    inputs = {str(name): array.values for name, array in data.items()}
    rounds = []
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(ROUNDS):
            times = [run_eady(f"analysis:{analysis}", Path(folder), inputs, "eady")["eady/1"]]
            for threads in (1, 2):
                eady.set_threads(threads)
                times.append(least_time(ours, max(round(0.5 / times[0]), 2)))
            rounds.append(times)
    rust, one, two = np.min(rounds, axis=0)
    ratio = f"{one / rust:.2f}"
    milliseconds = [f"{1e3 * time:.{0 if time > 0.1 else 1}f}" for time in (peer_time, rust, one, two)]
    shown = f"**{ratio}**" if one / rust > MOST_OVER_RUST else ratio
    return table_line([title, peer[0], *milliseconds, shown, f"{peer_time / one:.1f}"])


def kinematics(times: int) -> str:
    data = on_globe(**{name: np.repeat(values[None], times, 0) for name, values in waves(721).items()})
    sphere = {"grid_mapping_name": "latitude_longitude", "earth_radius": RADIUS}
    wind = [data[name].metpy.assign_crs(sphere) for name in ("u", "v")]
    # MetPy is wrong towards the poles and one-sided at the seam.
    inner = np.s_[:, 120:601, 1:-1]
    return row(
        f"vorticity, {times}×721×1440",
        "vorticity",
        data,
        lambda: eady.vorticity(data.u, data.v).values[inner],
        ("MetPy 1.7.1", lambda: metpy.calc.vorticity(*wind).data.magnitude[inner]),
        1e-4,
    )


def streamfunction() -> str:
    data = on_globe(**{name: values[None] for name, values in waves(721).items()})
    # windspharm is in single precision. Its stored tables would need gigabytes.
    return row(
        "streamfunction, 721×1440",
        "streamfunction",
        data,
        lambda: eady.streamfunction(data.u, data.v).values,
        (
            "windspharm 2.0.0",
            lambda: windspharm.xarray.VectorWind(data.u, data.v, RADIUS, "computed").streamfunction().values,
        ),
        1e-3,
    )


def eofs() -> str:
    data = on_globe(u=red_record().reshape(-1, 64, 64))
    model = xeofs.single.EOF(n_modes=10, use_coslat=True)
    # The cosine gives the poles no weight, and the areas of the cells give them a little.
    return row(
        "10 EOFs of 3600×64×64",
        "eof",
        data,
        lambda: eady.eof(data.u, modes=10).variance_fraction.values,
        ("xeofs 3.0.6", lambda: model.fit(data.u, "time").explained_variance_ratio().values),
        1e-2,
    )


if __name__ == "__main__":
    warnings.filterwarnings("ignore", module="xeofs")
    print(table_line(HEADINGS), table_line(["---"] * len(HEADINGS)), sep="\n")
    for workload in (partial(kinematics, 1), partial(kinematics, 8), streamfunction, eofs):
        print(workload(), flush=True)
