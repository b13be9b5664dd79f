"""Isentropic interpolation beside MetPy, and jet axes, on NCEP's fields and on the same refined."""

import os
import sys
import warnings
from pathlib import Path

import metpy.calc
import numpy as np
import xarray as xr
from metpy.units import units
from timing import Array, Inputs, Row, agreement, measure_growth, run_eady, take_turns

THETAS = np.array([300.0, 315.0, 330.0, 350.0])
FULL, TENTH = (721, 1440), (229, 453)


def ncep(name: str, shape: tuple[int, int]) -> xr.DataArray:
    """The first day, with a smooth refinement in place of a finer analysis."""
    if "EADY_TEST_DATA" not in os.environ:
        sys.exit("the workloads isentropic and jets need EADY_TEST_DATA")
    field = xr.load_dataset(Path(os.environ["EADY_TEST_DATA"]) / "data" / f"{name}_2022_day5.nc")[name][0].astype(float)
    if shape == field.shape[1:]:
        return field
    closed = xr.concat([field, field.isel(lon=[0]).assign_coords(lon=[360.0])], "lon")
    rows = closed.interp(lat=np.linspace(90, -90, shape[0]), method="cubic")
    return rows.interp(lon=np.arange(shape[1]) * 360 / shape[1], method="cubic")


def columns(shape: tuple[int, int]) -> Inputs:
    temperature, u = (np.ascontiguousarray(ncep(name, shape)) for name in ("air", "uwnd"))
    levels = 100.0 * ncep("air", (73, 144)).level.values.astype(float)
    return {"temperature": temperature, "u": u, "levels": levels, "thetas": THETAS}


def isentropes_on(folder: Path, shape: tuple[int, int]) -> Row:
    inputs = columns(shape)
    temperature, u, levels, _ = inputs.values()
    theirs: list[Array] = []

    def peer() -> None:
        with warnings.catch_warnings(action="ignore"):
            fields = metpy.calc.isentropic_interpolation(
                THETAS * units.K, levels * units.Pa, temperature * units.K, u * units("m/s"), bottom_up_search=False
            )
        theirs[:] = fields[0].m_as("Pa"), fields[1].magnitude

    peer_time, times = take_turns(peer, 2, 1, lambda: run_eady("isentropic", folder, inputs))
    ours = [np.fromfile(folder / name).reshape(4, *shape) for name in ("pressure", "wind")]
    # MetPy sorts the wind of a folded column by its potential temperature, which mixes the layers.
    theta = temperature * (1e5 / levels[:, None, None]) ** (2 / 7)
    rises = np.diff(theta, axis=0) > 0
    is_folded = ~rises.all(axis=0)
    both = np.isfinite(ours[0] + theirs[0])
    difference = agreement("the pressure", ours[0][both], theirs[0][both], 1e-6)
    plain = both & ~is_folded
    difference = max(difference, agreement("the wind", ours[1][plain], theirs[1][plain], 1e-6))
    if shape == (73, 144):
        print(f"{both.mean():.1%} defined in both, {is_folded.mean():.1%} folded", file=sys.stderr)
        for k, j, i in [(0, 14, 7), (0, 60, 100), (1, 22, 58), (2, 25, 120), (2, 50, 30), (3, 36, 72)]:
            print(f"({THETAS[k]}, {j}, {i}, {theirs[0][k, j, i]:.3f}, {theirs[1][k, j, i]:.5f}),", file=sys.stderr)
    return Row(
        f"4 isentropes and a wind, 17×{shape[0]}×{shape[1]}", "MetPy 1.7.1", peer_time, times, difference=difference
    )


def isentropic(folder: Path) -> list[Row]:
    _, tenth, full = (isentropes_on(folder, shape) for shape in ((73, 144), TENTH, FULL))
    tenth.growth, full.target = measure_growth("isentropic", folder, columns(TENTH), columns(FULL)), 30
    return [tenth, full]


def jets(folder: Path) -> list[Row]:
    """It has no peer, so its yardstick is its own time on a tenth of the points."""
    times = []
    for shape in (TENTH, FULL):
        wind = {name: ncep(f"{name}wnd", shape).sel(level=250).values for name in "uv"}
        times.append(run_eady("jets", folder, wind))
        if not np.fromfile(folder / "length")[0] > 2e7:
            sys.exit("the jets of that day are over 20 000 km long, and were not found")
    return [Row("jet axes, 721×1440", "ten of 229×453", 10 * times[0]["eady/1"], times[1])]
