import dask.array
import numpy as np
import pytest
import xarray as xr
from conftest import atmosphere
from distributed import Client, LocalCluster

import eady

pytestmark = pytest.mark.filterwarnings("ignore:the eddy statistics use")

CALLS = {
    "vorticity": lambda data: eady.vorticity(data.u, data.v),
    "part": lambda data: eady.vorticity(
        data.u, data.v, level=500, time=slice("2001-01-04", "2001-01-17"), lat=(10, 70)
    ),
    "zonal mean of a diagnostic": lambda data: eady.okubo_weiss(data.u, data.v, over="lon"),
    "storm track": lambda data: eady.storm_track(data.gh, weights=21),
    "fluxes": lambda data: eady.diagnose("eddy-heat-flux", data, band=("2d", "6d"), weights=21),
    "mean": lambda data: eady.mean(data.gh),
    "zonal mean": lambda data: eady.mean(data.gh, over="lon"),
    "filter": lambda data: eady.filter(data.gh, band=("2d", "6d"), weights=21),
}


def refuse(*_, **__):
    raise AssertionError("something was computed")


@pytest.mark.parametrize("chunks", [{"time": 7}, {"time": 1}, {"latitude": 10, "time": 40}])
@pytest.mark.parametrize("name", CALLS)
def test_results_are_lazy_and_equal_those_in_memory(name, chunks):
    data = atmosphere(60)
    with dask.config.set(scheduler=refuse):
        lazy = CALLS[name](data.chunk(chunks))
    assert dask.is_dask_collection(lazy)
    expected = CALLS[name](data)
    # Sums that are merged have another rounding.
    largest = float(abs(expected.to_dataarray() if isinstance(expected, xr.Dataset) else expected).max())
    xr.testing.assert_allclose(lazy.compute(), expected, rtol=0, atol=1e-11 * largest)


def test_eofs_read_the_chunks_at_once():
    field = atmosphere(30).gh.sel(plev=500)
    xr.testing.assert_equal(eady.eof(field.chunk(time=7), modes=2), eady.eof(field, modes=2))


def test_an_error_in_a_chunk_reaches_the_caller():
    field = atmosphere(30).gh.chunk(time=7)
    broken = field.copy(data=field.data.map_blocks(lambda block: 1 / 0, meta=field.data._meta))
    with pytest.raises(ZeroDivisionError):
        eady.mean(broken).compute()
    with pytest.raises(ZeroDivisionError):
        eady.eof(broken, modes=1)


MEMORY_LIMIT = 400e6


def long_record():
    """Each of the three variables alone is four times the memory of a worker. Dask makes a chunk when it is needed."""
    coordinates = {
        "time": xr.date_range("2001-01-01", periods=3200, freq="6h"),
        "lat": ("lat", np.linspace(90, -90, 181), {"units": "degrees_north"}),
        "lon": ("lon", np.arange(360.0), {"units": "degrees_east"}),
    }
    shape, chunks = (3200, 181, 360), (20, -1, -1)
    variables = {
        name: (list(coordinates), dask.array.random.default_rng(seed).random(shape, chunks=chunks), {"units": units})
        for seed, (name, units) in enumerate({"u": "m/s", "v": "m/s", "msl": "Pa"}.items())
    }
    record = xr.Dataset(variables, coordinates)
    return record.assign(msl=(1e5 + 1e3 * record.msl).assign_attrs(units="Pa"))


@pytest.mark.real
def test_a_cluster_works_through_a_record_larger_than_its_memory():
    data = long_record()
    assert data.msl.nbytes > 4 * MEMORY_LIMIT
    track = eady.storm_track(slp=data.msl, weights=21)
    enstrophy = (eady.vorticity(data.u, data.v) ** 2).mean(["lat", "lon"])
    # Without spilling, a worker that held too much would be killed, and no task gets a second try.
    settings = {
        "distributed.worker.memory.target": False,
        "distributed.worker.memory.spill": False,
        "distributed.worker.memory.pause": False,
        "distributed.scheduler.allowed-failures": 0,
    }
    options = {"n_workers": 2, "threads_per_worker": 1, "memory_limit": MEMORY_LIMIT, "host": "127.0.0.1"}
    with dask.config.set(settings), LocalCluster(**options, dashboard_address=None) as cluster, Client(cluster):
        track, enstrophy = track.compute(), enstrophy.compute()

    # Sums that are merged have another rounding.
    xr.testing.assert_allclose(track, eady.storm_track(slp=data.msl.compute(), weights=21), rtol=1e-11)
    for first in range(0, 3200, 400):
        part = data[["u", "v"]].isel(time=slice(first, first + 400)).compute()
        expected = (eady.vorticity(part.u, part.v) ** 2).mean(["lat", "lon"])
        xr.testing.assert_allclose(enstrophy[first : first + 400], expected, rtol=1e-11, atol=0)
