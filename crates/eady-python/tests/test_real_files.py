"""Python and the command give the same values on real files."""

import functools
import inspect
import json

import numpy as np
import pytest
import xarray as xr
from conftest import command

import eady

pytestmark = [pytest.mark.real, pytest.mark.filterwarnings("ignore::eady.EadyWarning")]

ENTRIES = {entry["name"]: entry for entry in json.loads(eady._native.catalogue())["diagnostics"]}
NCEP = [f"data/{name}_2022_day5.nc" for name in ("uwnd", "vwnd", "air", "hgt", "omega", "shum")]
HEIGHTS = ["data/z500_ei.nc"]
PRESSURE = ["formats/ncep_slp_daily_natl_2001-2010.nc"]
ROLES = {"u": "uwnd", "v": "vwnd", "T": "air", "z": "hgt", "omega": "omega", "q": "shum"}
# The files and the options of the entries that the five days of NCEP do not suit as they are.
NEED_ROTATION = ["qg-omega", "height-tendency", "pv-inversion", "sawyer-eliassen", "qg-pv", "qg-deformation-budget"]
SPECIAL = {
    **dict.fromkeys(NEED_ROTATION, (NCEP, {"lat": "25:75"})),
    **dict.fromkeys(["deformation-budget", "principal-strain", "strain-tensor"], (NCEP, {"lat": "20:50"})),
    "anomaly-events": (["data/anom_test.nc"], {"var": "anom", "threshold": 100}),
    "orographic-blocking": (NCEP, {"lat": "55:87.5", "lon": "280:350", "orography": "ground.nc"}),
    "pelly-hoskins-latitude": (["data/uwnd_mean.nc", "data/vwnd_mean.nc"], {"band": ":4mo", "weights": 5}),
    "storm-track": (HEIGHTS, {}),
}
STATISTICS = [
    ("mean", {"by": "season"}),
    ("mean", {"over": "lon,lat"}),
    ("mean", {"season": "DJF"}),
    ("anomalies", {"detrend": True}),
    ("filter", {"band": "2.5d:6d"}),
    ("eof", {"modes": 3, "season": "DJF", "anomalies": True}),
    ("composite", {"dates": "2003-01-05,2005-02-11,2009-12-30", "lags": "-2:2"}),
]


def flags(options):
    return [f"--{key.replace('_', '-')}" + ("" if value is True else f"={value}") for key, value in options.items()]


def opened(shared, files, **arguments):
    """Variables on different levels need dimensions of their own."""
    parts = [xr.open_dataset(shared / file, **arguments) for file in files]
    parts = [part.rename(level=f"level{part.level.size}") if files is NCEP else part for part in parts]
    return xr.merge(parts, compat="override", join="exact", combine_attrs="override")


def in_order(array):
    """The values with every axis sorted, since Python keeps the order of the input."""
    array = array.squeeze()
    for dimension in set(array.dims) & set(array.indexes):
        array = array.sortby(array[dimension] % 360 if "lon" in str(dimension) else dimension)
    return array.values


def assert_same(result, written, tolerance=0.0):
    names = [name for name, own in written.data_vars.items() if own.dtype.kind == "f" and "units" in own.attrs]
    assert names
    result = result.compute()
    for name in names:
        assert result[name].units == written[name].units
        assert np.isfinite(written[name]).any(), name
        most = tolerance * float(abs(written[name]).max())
        np.testing.assert_allclose(in_order(result[name]), in_order(written[name]), 0, most, err_msg=name)


def compare(words, function, options, files, shared, folder):
    command(*words, *(shared / file for file in files), *flags(options), "-o", folder / "out.nc")
    written = xr.load_dataset(folder / "out.nc")
    # xarray would unpack in single precision.
    data = opened(shared, files, mask_and_scale=False)
    # A trend is fitted to times that count from another origin.
    assert_same(function(data, **options), written, 1e-14 if "detrend" in options else 0)
    chunks = {name: size // 3 + 1 for name, size in data.sizes.items() if "time" in name}
    # Sums that are merged have another rounding.
    assert_same(function(data.chunk(chunks), **options), written, 1e-11)
    return data, written


@pytest.mark.parametrize("name", ENTRIES)
def test_a_diagnostic_equals_the_commands(name, shared, tmp_path):
    files, options = SPECIAL.get(name, (NCEP, {}))
    if "orography" in options:
        grid = opened(shared, files[:1])
        ground = xr.load_dataset(shared / "formats/earth_topography_2deg.nc").surface_geopotential
        ground = ground.reindex(lat=grid.lat, lon=grid.lon, method="nearest")
        ground.to_netcdf(tmp_path / "ground.nc")
        options = options | {"orography": tmp_path / "ground.nc"}
    data, written = compare(
        ["diagnose", name], functools.partial(eady.diagnose, name), options, files, shared, tmp_path
    )

    function = getattr(eady, name.replace("-", "_"))
    parameters = inspect.signature(function).parameters
    inputs = {role: data[own] for role, own in ROLES.items() if role in parameters and own in data}
    further = {} if files is NCEP else {"further": data}
    result = function(**inputs, **options, **further)
    assert_same(result.to_dataset() if isinstance(result, xr.DataArray) else result, written)


@pytest.mark.parametrize(("name", "options"), STATISTICS)
def test_a_statistic_equals_the_commands(name, options, shared, tmp_path):
    compare([name], getattr(eady, name), options | {"var": "slp"}, PRESSURE, shared, tmp_path)
