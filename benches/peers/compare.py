"""Time each workload in eady and in its peer, check that the answers agree, and print a table."""

import contextlib
import io
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import elliptic
import features
import metpy.calc
import numpy as np
import pyqg
import scipy
import sphere
import xarray as xr
import xeofs
import xinvert
from inputs import red_record, waves
from metpy.units import units
from timing import (
    HEADINGS,
    Array,
    Row,
    agreement,
    least_time,
    measure_growth,
    run_eady,
    table_line,
    take_turns,
)

RADIUS, ROTATION = 6371229.0, 7.292115e-5
# The sweeps in which xinvert reaches an error of 1e-6. The run checks that they do, and no more.
SWEEPS = 540


def kinematics(folder: Path) -> list[Row]:
    lat, lon, inputs = np.linspace(90, -90, 721), np.arange(1440) * 0.25, waves(721)
    u, v = inputs.values()
    coords = {"lat": ("lat", lat, {"units": "degrees_north"}), "lon": ("lon", lon, {"units": "degrees_east"})}
    sphere = {"grid_mapping_name": "latitude_longitude", "earth_radius": RADIUS}
    wind = [xr.DataArray(x, coords, ("lat", "lon")).metpy.assign_crs(sphere) * units("m/s") for x in (u, v)]
    results = {}

    def peer() -> None:
        for name in ("vorticity", "divergence", "total_deformation"):
            results[name] = getattr(metpy.calc, name)(*wind)

    peer_time, times = take_turns(peer, 3, 2, lambda: run_eady("kinematics", folder, inputs))
    # MetPy is wrong towards the poles and one-sided at the seam. Elsewhere the two differ by the
    # truncation error of its metric term.
    inner = np.s_[120:601, 1:-1]
    difference = max(
        agreement(name, np.fromfile(folder / name).reshape(u.shape)[inner], field.data.magnitude[inner], 1e-4)
        for name, field in results.items()
    )
    name, growth = (
        "vorticity, divergence and deformation, 721×1440",
        measure_growth("kinematics", folder, inputs, waves(2278)),
    )
    return [
        Row(name, "MetPy 1.7.1", peer_time, times, "eady", 150, difference, growth),
        Row("the same", "copying 2.5 fields", times["floor/1"], times, target=1 / 3),
    ]


def omega(folder: Path) -> list[Row]:
    if "EADY_TEST_DATA" not in os.environ:
        sys.exit("the omega workload needs EADY_TEST_DATA")
    coarse = xr.load_dataset(Path(os.environ["EADY_TEST_DATA"]) / "reference" / "xinvert_omega.nc")
    level = np.linspace(1e5, 1e4, 37)
    closed = xr.concat([coarse.forcing, coarse.forcing.isel(lon=[0]).assign_coords(lon=[360.0])], "lon")
    stability = coarse.sigma.interp(level=level)
    forcing, finer = (
        closed.interp(level=level, lat=np.linspace(20, 77.5, rows), lon=np.arange(columns) * 360 / columns)
        for rows, columns in [(116, 720), (363, 2304)]
    )
    inputs, tenfold = ({"forcing": f.values, "stability": stability.values[:, None, None]} for f in (forcing, finer))

    def peer(sweeps: int) -> Array:
        with contextlib.redirect_stdout(io.StringIO()):
            solution = xinvert.invert_omega(
                forcing,
                dims=["level", "lat", "lon"],
                coords="lat-lon",
                mParams={"N2": stability, "Omega": ROTATION, "Rearth": RADIUS},
                iParams={
                    "BCs": ["fixed", "fixed", "periodic"],
                    "dtype": np.float64,
                    "tolerance": 1e-30,
                    "mxLoop": sweeps,
                },
            )
        return np.asarray(solution.values)

    peer(1)  # compiles
    set_up = least_time(lambda: peer(1), 2)
    start = time.perf_counter()
    theirs = peer(SWEEPS)
    peer_time = time.perf_counter() - start - set_up
    times = run_eady("omega", folder, inputs)
    direct, multigrid = (np.fromfile(folder / name).reshape(theirs.shape) for name in ("eady", "multigrid"))
    difference = agreement("omega", direct, theirs, 1e-6)
    if difference < 3e-7:
        sys.exit(f"xinvert was run past the target, to an error of {difference:.1e}")
    agreement("multigrid", multigrid, direct, 1e-6)
    return [
        Row(
            name,
            "xinvert 0.3.2",
            peer_time,
            times,
            label,
            50,
            difference,
            measure_growth("omega", folder, inputs, tenfold, label),
        )
        for name, label in [("omega equation, 37×116×720", "eady"), ("the same by multigrid", "multigrid")]
    ]


def two_layer(folder: Path) -> list[Row]:
    model = pyqg.QGModel(nx=256, ntd=1, log_level=0)
    # eady keeps the waves that the two-thirds rule allows, and pyqg's filter about the same.
    kept = np.maximum(np.abs(model.k), np.abs(model.l)) < 85.5 * model.dk
    noise, tenfold = (1e-5 * np.random.default_rng(0).standard_normal((2, side, side)) for side in (256, 800))
    q = np.fft.irfft2(np.fft.rfft2(noise) * kept)
    model.q = q

    def peer() -> None:
        model._invert()
        model._do_advection()
        model._do_friction()

    peer_time, times = take_turns(peer, 8, 200, lambda: run_eady("two-layer", folder, {"q": q}))
    ours, theirs = np.fromfile(folder / "tendency").reshape(q.shape), np.fft.irfft2(model.dqhdt * kept)
    difference, growth = (
        agreement("tendency", ours, theirs, 1e-11),
        measure_growth("two-layer", folder, {"q": q}, {"q": tenfold}),
    )
    return [Row("two-layer QG tendency, 256²", "pyqg 0.7.2", peer_time, times, "eady", 2.5, difference, growth)]


def eof(folder: Path, workload: str = "eof") -> list[Row]:
    data = xr.DataArray(red_record(), {"time": np.arange(3600), "point": np.arange(4096)}, ("time", "point"))
    model = (xeofs.single.EOF if workload == "eof" else xeofs.single.HilbertEOF)(n_modes=10)
    peer_time, times = take_turns(
        lambda: model.fit(data, "time"), 2, 1, lambda: run_eady(workload, folder, {"data": data.values})
    )
    ratios = np.fromfile(folder / "eigenvalues") / model.explained_variance().values
    name = f"10 {'complex ' * (workload != 'eof')}EOFs of 3600×4096"
    growth = measure_growth(workload, folder, {"data": data.values}, {"data": red_record(36000)})
    return [Row(name, "xeofs 3.0.6", peer_time, times, "eady", 3, agreement(name, ratios, np.ones(10), 1e-8), growth)]


def time_filter(folder: Path) -> list[Row]:
    data = red_record()
    weights = scipy.signal.firwin(31, [1 / 6, 1 / 2.5], window="lanczos", pass_zero=False, scale=False, fs=2)
    theirs = np.empty_like(data)
    peer_time, times = take_turns(
        lambda: scipy.ndimage.convolve1d(data, weights, 0, theirs),
        2,
        3,
        lambda: run_eady("filter", folder, {"data": data}),
    )
    difference = agreement(
        "filter", np.fromfile(folder / "filtered").reshape(data.shape)[15:-15], theirs[15:-15], 1e-13
    )
    growth = measure_growth("filter", folder, {"data": data}, {"data": red_record(36000)})
    return [
        Row(
            "31 weights along time, 3600×4096",
            f"SciPy {scipy.__version__}",
            peer_time,
            times,
            "eady",
            6,
            difference,
            growth,
        ),
        Row("the same", "copying the record", times["floor/1"], times),
    ]


def main(names: list[str]) -> None:
    workloads: dict[str, Callable[[Path], list[Row]]] = {
        "kinematics": kinematics,
        "omega": omega,
        "multigrid": elliptic.both,
        "two-layer": two_layer,
        "eof": eof,
        "complex-eof": lambda folder: eof(folder, "complex-eof"),
        "filter": time_filter,
        "transform": sphere.transforms,
        "dinosaur": sphere.dinosaur,
        "isentropic": features.isentropic,
        "jets": features.jets,
    }
    if unknown := set(names) - set(workloads):
        sys.exit(f"there is no workload {unknown.pop()}; there are {', '.join(workloads)}")
    print(table_line(HEADINGS), table_line(["---"] * len(HEADINGS)), sep="\n")
    for name in names or workloads:
        with tempfile.TemporaryDirectory() as folder:
            print(*workloads[name](Path(folder)), sep="\n", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
