"""From the output of an analysis to a Dataset that has the coordinates of its input."""

import importlib.util
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._source import LINKS, is_cftime

TABLE_PREFIX = "eady_table_"
LEVEL_OPTIONS = ("level", "pressure", "pv", "theta")


@dataclass
class Match:
    """An axis of the output whose points the input has too."""

    # The input's dimension, or None for a scalar coordinate.
    dimension: str | None
    indices: NDArray[np.intp]
    is_x: bool


def variables_of(contents: Any) -> dict[Hashable, xr.Variable]:
    return {name: xr.Variable(*parts) for name, parts in contents[1].items()}


def matches_of(matches: Sequence[Any], used: set[Hashable]) -> dict[Hashable, Match]:
    """The inputs that were read come first, and among them those that have the axis as a dimension."""
    found: dict[Hashable, Match] = {}
    ranked = sorted(matches, key=lambda match: (match[0] not in used, match[3] is None))
    for _, axis, is_x, dimension, indices in ranked:
        found.setdefault(axis, Match(dimension, np.array(indices, np.intp), is_x))
    return found


def attributes_of(answer: Mapping[str, Any]) -> dict[Hashable, Any]:
    attributes = dict(answer["outputs"][0][0][0])
    if answer["summary"]:
        attributes["summary"] = answer["summary"]
    for name, text in answer["attachments"]:
        attributes[TABLE_PREFIX + name.replace(".", "_")] = text.decode()
    return attributes


def plain_dataset(variables: Mapping[Hashable, xr.Variable], attributes: Mapping[Hashable, Any]) -> xr.Dataset:
    """Bounds, grid mappings and what the attribute `coordinates` names become coordinates."""
    linked: set[Hashable] = set()
    for variable in variables.values():
        linked.update(variable.attrs.pop("coordinates", "").split())
        linked.update(word for key in ("bounds", "climatology", "grid_mapping") for word in _link(variable, key))
    coordinates = {name: own for name, own in variables.items() if name in linked or own.dims == (name,)}
    return xr.Dataset(
        {name: own for name, own in variables.items() if name not in coordinates}, coordinates, attributes
    )


def _link(variable: xr.Variable, key: str) -> list[str]:
    return str(variable.attrs.get(key, variable.encoding.get(key, ""))).split()


def restore(
    variables: dict[Hashable, xr.Variable],
    attributes: Mapping[Hashable, Any],
    matches: Mapping[Hashable, Match],
    data: xr.Dataset,
    used: set[Hashable],
    options: Mapping[str, object],
) -> xr.Dataset:
    """Give the output the input's dimensions, in their order and with their coordinates, where it has their points."""
    names: dict[Hashable, Hashable] = {}
    # What is taken of the output along each of its axes, and of the input along each dimension that the output shares.
    taken: dict[Hashable, Any] = {}
    shared: dict[Hashable, Any] = {}
    for axis, match in matches.items():
        order = np.argsort(match.indices, kind="stable")
        if match.dimension is None:
            taken[axis] = 0
        elif match.is_x and len(order) < data.sizes[match.dimension] and not isinstance(as_slice(order), slice):
            # A region across the seam stays in one piece, with longitudes that do not jump.
            names[axis] = match.dimension
            variables[match.dimension] = variables.pop(axis)
            continue
        else:
            names[axis] = match.dimension
            taken[axis], shared[match.dimension] = as_slice(order), as_slice(match.indices[order])
        for name in [axis, *_link(variables[axis], "bounds")] if axis in variables else []:
            variables.pop(name, None)
    _decode_time(variables, data)
    if (level := variables.get("level")) is not None and level.ndim == 0:
        # The input's scalar coordinate comes back under its own name.
        scalars = [own for own in data.coords.variables.values() if own.ndim == 0 and own.dtype.kind in "iuf"]
        if any(own.values in (level.values, 100 * level.values) for own in scalars):
            del variables["level"]

    inputs = [data.variables[name] for name in data.data_vars if name in used] or list(data.variables.values())
    usual_order = max(inputs, key=lambda variable: variable.ndim).dims
    for name, variable in variables.items():
        variable = variable.isel(taken, missing_dims="ignore")
        variable = xr.Variable([names.get(own, own) for own in variable.dims], variable.data, variable.attrs)
        variables[name] = variable.transpose(*_in_order(variable.dims, usual_order))
    inherited = _inherited(data, shared, variables)
    result = plain_dataset(variables | inherited, attributes).set_coords(list(inherited))
    needed = {own for variable in result.data_vars.values() for own in variable.dims}
    result = result.drop_dims([own for own in ("lat", "lon", "y", "x") if own in result.dims and own not in needed])
    if options.get("over") is None and options.get("index") is None:
        result = _with_lone_entries(result, data, usual_order)
    single = [names.get(axis, axis) for axis in _chosen_singly(options)]
    return result.squeeze([own for own in single if result.sizes.get(own) == 1])


def _with_lone_entries(result: xr.Dataset, data: xr.Dataset, order: Sequence[Hashable]) -> xr.Dataset:
    """An analysis passes over an extra dimension that has only one entry, such as a single member."""
    for own in order:
        if data.sizes[own] > 1 or own in result.dims or own in result.variables:
            continue
        for name, variable in list(result.data_vars.variables.items()):
            result[name] = xr.DataArray(variable).expand_dims([own]).transpose(*_in_order([own, *variable.dims], order))
        result.coords.update({name: along for name, along in data.coords.variables.items() if along.dims == (own,)})
    return result


def _in_order(dims: Sequence[Hashable], usual: Sequence[Hashable]) -> list[Hashable]:
    """The dimensions that the input has too take its order.

    New ones, such as isentropes or modes, keep their places.
    """
    shared = (own for own in usual if own in dims)
    return [next(shared) if own in usual else own for own in dims]


def as_slice(indices: NDArray[np.intp]) -> slice | NDArray[np.intp]:
    """A slice gives a view, where an array of indices would give a copy."""
    first, last = int(indices[0]), int(indices[-1])
    step = 1 if last >= first else -1
    if not np.array_equal(indices, np.arange(first, last + step, step)):
        return indices
    return slice(first, last + step if last + step >= 0 else None, step)


def _inherited(
    data: xr.Dataset, shared: Mapping[Hashable, Any], own: Mapping[Hashable, xr.Variable]
) -> dict[Hashable, xr.Variable]:
    """The input's coordinates along the shared dimensions, with their bounds, and its scalar ones."""
    taken_names = set(own) | {dimension for variable in own.values() for dimension in variable.dims}
    kept = {
        name: variable
        for name, variable in data.coords.variables.items()
        if set(variable.dims) <= set(shared) and (name in shared or name not in taken_names)
    }
    for variable in list(kept.values()):
        kept.update({name: data.variables[name] for name in _link(variable, "bounds") if name in data.variables})
    for name, variable in kept.items():
        kept[name] = variable = variable.isel(shared, missing_dims="ignore").copy(deep=False)
        # A link to a variable that has stayed behind would be a fault in a file.
        for key in LINKS:
            if any(word not in kept and word not in own for word in _link(variable, key) if not word.endswith(":")):
                variable.attrs.pop(key, None)
                variable.encoding.pop(key, None)
    return kept


def _decode_time(variables: dict[Hashable, xr.Variable], data: xr.Dataset) -> None:
    """A time of the output's own, such as that of a seasonal mean, gets the type that the input's dates have."""
    time = variables.get("time")
    if time is None or " since " not in time.attrs.get("units", ""):
        return
    uses_cftime = any(is_cftime(variable) for variable in data.coords.variables.values())
    has_dates = uses_cftime or any(variable.dtype.kind == "M" for variable in data.coords.variables.values())
    if not has_dates or (uses_cftime and importlib.util.find_spec("cftime") is None):
        return
    units = {key: time.attrs[key] for key in ("units", "calendar") if key in time.attrs}
    coder = xr.coders.CFDatetimeCoder(use_cftime=uses_cftime or None)
    for name in ["time", *_link(time, "bounds"), *_link(time, "climatology")]:
        variable = variables[name]
        variables[name] = coder.decode(xr.Variable(variable.dims, variable.data, variable.attrs | units)).load()


def _chosen_singly(options: Mapping[str, object]) -> list[str]:
    """As in xarray's `sel`, a single level or time drops its dimension, and a list of one keeps it."""
    is_level = any(_is_single(options.get(key)) for key in LEVEL_OPTIONS)
    is_time = _is_single(options.get("time"))
    return ["level"] * is_level + ["time"] * is_time


def _is_single(value: object) -> bool:
    if isinstance(value, str):
        return "," not in value and ".." not in value
    return value is not None and not isinstance(value, slice | tuple | list) and getattr(value, "ndim", 0) == 0
