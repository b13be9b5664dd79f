"""Running any analysis on xarray data."""

import io
import json
import tempfile
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from . import _native, _results
from ._notes import warn
from ._options import settings_of
from ._source import Source

Data: TypeAlias = xr.Dataset | xr.DataArray

# These options name a variable, and so they also take a DataArray.
VARIABLE_OPTIONS = ("var", "overlay", "orography", "series")


def diagnose(names: str | Sequence[str], data: Data, **options: Any) -> xr.Dataset:
    """Compute one or more diagnostics, as `eady diagnose` does.

    The inputs are recognized by their names and attributes, and the results are named as by the command. The options
    are those of the command, with underscores for hyphens, as in `diagnose("okubo-weiss", dataset, level=500)`. Each
    diagnostic also has a function of its own, such as `okubo_weiss`, whose help lists its options.
    """
    listed = names if isinstance(names, str) else ",".join(names)
    # The comma keeps a name such as "mean" from being taken for the statistic.
    return run(listed + ",", as_dataset(data), options)


def describe(data: Data) -> str:
    """Say how eady understands the data: their variables, grids and times, and the role that each variable plays."""
    answer = _native.analyse("describe", [], Source(as_dataset(data)))
    warn(answer["notes"])
    return str(answer["summary"])


def tables(result: Data) -> dict[str, Any]:
    """Return the lines, tracks and events that came with a result, by the names that the command gives their files.

    A CSV file becomes a pandas DataFrame, and a GeoJSON file a dictionary.
    """
    found: dict[str, Any] = {}
    for key, text in result.attrs.items():
        if str(key).startswith(_results.TABLE_PREFIX):
            stem, _, ending = str(key).removeprefix(_results.TABLE_PREFIX).rpartition("_")
            found[f"{stem}.{ending}"] = pd.read_csv(io.StringIO(text)) if ending == "csv" else json.loads(text)
    return found


def as_dataset(data: Data) -> xr.Dataset:
    if isinstance(data, xr.DataArray):
        return data.to_dataset(name=name_of(data, "data"))
    if not isinstance(data, xr.Dataset):
        raise TypeError(f"eady needs an xarray Dataset or DataArray, which has coordinates, not {type(data).__name__}")
    return data


def name_of(array: xr.DataArray, fallback: str) -> str:
    """The array's own name, if an option can hold it."""
    name = array.name
    is_plain = isinstance(name, str) and name == name.strip() and not set(name) & set(",=:/")
    return str(name) if name and is_plain and name not in array.coords else fallback


def merged(arrays: Sequence[Data]) -> xr.Dataset:
    """Put arrays into one Dataset, without filling any gaps between their coordinates."""
    try:
        return xr.merge(arrays, join="exact", compat="equals", combine_attrs="override")
    except ValueError as error:
        advice = "select the same points of each, for example with xarray.align"
        raise _native.EadyError(f"the inputs have different coordinates; {advice} ({error})") from error


def with_variables(data: xr.Dataset, options: Mapping[str, Any]) -> tuple[xr.Dataset, dict[str, Any]]:
    """Move the arrays among the options into the data, and leave their names."""
    options = dict(options)
    for key in VARIABLE_OPTIONS:
        array = options.get(key)
        if isinstance(array, pd.Series):
            array = xr.DataArray(array.rename_axis("time"))
        if isinstance(array, np.ndarray) and array.dtype.kind in "fiu":
            raise TypeError(f"{key} needs coordinates, so give it as an xarray DataArray")
        if not isinstance(array, xr.DataArray):
            continue
        name = name_of(array, key)
        while name in data.variables:
            name += "_"
        if key == "series":
            # An index has its own dates.
            array = array.reset_coords(drop=True).rename({own: f"{own}_of_series" for own in array.dims})
            for own in array.dims:
                array[own].attrs = {"standard_name": "time"} | array[own].attrs
        data, options[key] = merged([data, array.to_dataset(name=name)]), name
    return data, options


def run(name: str, data: xr.Dataset, options: Mapping[str, Any]) -> xr.Dataset:
    data, options = with_variables(data, options)
    if isinstance(options.get("project_on"), xr.Dataset):
        with tempfile.TemporaryDirectory() as folder:
            modes = options["project_on"]
            (modes if "mode" in modes.dims else modes.expand_dims("mode")).to_netcdf(f"{folder}/eof.nc")
            return run(name, data, options | {"project_on": f"{folder}/eof.nc"})
    result = None
    if any(variable.chunks is not None for variable in data.data_vars.variables.values()):
        from . import _lazy

        result = _lazy.run(name, data, options)
    if result is None:
        result = _run_now(name, data, options)
    return result if isinstance(result, xr.Dataset) else _run_along(result, name, data, options)


def _run_now(name: str, data: xr.Dataset, options: Mapping[str, Any]) -> xr.Dataset | str:
    """Return the results, or else a dimension over which the analysis must be repeated."""
    source = Source(data)
    answer = _native.analyse(name, settings_of(options), source)
    if "repeat" in answer:
        return str(answer["repeat"])
    warn(answer["notes"])
    # Two variables on different grids have an output each.
    outputs = answer["outputs"]
    inputs: list[set[Hashable]] = [source.used]
    if len(outputs) > 1:
        inputs = [{own} for own in dict(settings_of(options))["var"].split(",")]
    attributes = _results.attributes_of(answer)
    first, *others = (
        _results.restore(
            _results.variables_of(contents), attributes, _results.matches_of(found, used), data, used, options
        )
        for (contents, found), used in zip(outputs, inputs, strict=True)
    )
    return xr.merge([first, *others], join="exact", compat="override") if others else first


def _run_along(dimension: Hashable, name: str, data: xr.Dataset, options: Mapping[str, Any]) -> xr.Dataset:
    """Run the analysis for each entry of an extra dimension, such as each member of an ensemble."""
    along = {own: variable for own, variable in data.coords.variables.items() if variable.dims == (dimension,)}
    bare = data.drop_vars(list(along))
    parts = [run(name, bare.isel({dimension: index}), options) for index in range(data.sizes[dimension])]
    result = xr.concat(parts, dimension, data_vars="all", coords="minimal", compat="override", join="exact")
    # The texts of one entry would pass for those of all.
    for key in [key for key in result.attrs if key == "summary" or str(key).startswith(_results.TABLE_PREFIX)]:
        del result.attrs[key]
        for index, part in enumerate(parts):
            stem, _, ending = str(key).rpartition("_")
            own = f"{stem}_{dimension}{index}_{ending}" if stem else f"{key}_{dimension}{index}"
            result.attrs[own] = part.attrs[key]
    inputs = [variable for variable in data.variables.values() if dimension in variable.dims]
    order = max(inputs, key=lambda variable: variable.ndim).dims
    return result.assign_coords(along).transpose(..., *[own for own in order if own in result.dims])
