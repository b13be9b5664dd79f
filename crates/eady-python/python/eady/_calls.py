"""What the generated functions do with their arguments."""

from collections.abc import Mapping, Sequence
from typing import Any, overload

import xarray as xr

from ._analysis import Data, as_dataset, merged, name_of, run
from ._native import EadyError
from ._options import settings_of
from ._results import TABLE_PREFIX

ROLES_OF_LABELS = {
    "eastward_wind": "u",
    "northward_wind": "v",
    "air_temperature": "T",
    "air_potential_temperature": "theta",
}


def diagnostic(name: str, roles: Mapping[str, xr.DataArray | None], options: Mapping[str, Any]) -> xr.Dataset:
    """Run a diagnostic on arrays whose roles are known from their places among the arguments."""
    options = dict(options)
    given = {role: array for role, array in roles.items() if array is not None}
    if isinstance(options.get("heating"), xr.DataArray):
        given["heating"], options["heating"] = options["heating"], True
    if isinstance(options.get("theta"), xr.DataArray) and options["theta"].ndim > 1:
        raise TypeError("theta lists isentropes; pass the field as potential_temperature")
    further = options.pop("further", None)
    arrays: list[Data] = [] if further is None else [as_dataset(further)]
    names: dict[str, str] = {}
    for role, array in given.items():
        if not isinstance(array, xr.DataArray):
            advice = (
                "for a whole Dataset, use eady.diagnose" if isinstance(array, xr.Dataset) else "it needs coordinates"
            )
            raise TypeError(f"{role} must be an xarray DataArray, not {type(array).__name__}; {advice}")
        _check_label(role, array)
        own = name_of(array, role)
        names[role] = own if own not in names.values() else f"{own}_{role}"
        arrays = [other.drop_vars(names[role], errors="ignore") for other in arrays]
        arrays.append(array.to_dataset(name=names[role]))
    mapped = [text for _, text in settings_of({"map": options.get("map"), "roles": names or None})]
    return run(name + ",", merged(arrays), options | {"map": ",".join(mapped) or None})


def _check_label(role: str, array: xr.DataArray) -> None:
    """Units cannot tell some inputs apart, but their standard names can."""
    label = str(array.attrs.get("standard_name"))
    meant = ROLES_OF_LABELS.get(label, role)
    if meant != role and {meant, role} in ({"u", "v"}, {"T", "theta"}):
        given, right = ("potential_temperature" if own == "theta" else own for own in (role, meant))
        advice = f"pass it as {right}, or correct that attribute"
        raise EadyError(f"the array given as {given} has the standard name {label}; {advice}")


def single(result: xr.Dataset, name: str) -> xr.DataArray:
    """The one result, which takes any other variable along as a coordinate."""
    array = result.set_coords([own for own in result.data_vars if own != name])[name]
    array.attrs.update({key: text for key, text in result.attrs.items() if str(key).startswith(TABLE_PREFIX)})
    return array


def statistic(name: str, data: Data | Sequence[xr.DataArray], options: Mapping[str, Any]) -> xr.Dataset:
    """Run a statistic. Without `var`, it takes the arrays that it is given, or the variables of a Dataset."""
    if isinstance(data, list | tuple):
        names = [name_of(array, f"data{index}") for index, array in enumerate(data)]
        names = [own if names.count(own) == 1 else f"{own}{index}" for index, own in enumerate(names)]
        dataset = _side_by_side(names, data)
    else:
        dataset = as_dataset(data)  # type: ignore[arg-type]
        names = variables_to_take(dataset)
    return run(name, dataset, {**options, "var": options.get("var") or names})


def variables_to_take(dataset: xr.Dataset) -> list[str]:
    """All but bounds and grid mappings."""
    links = ("bounds", "climatology", "grid_mapping")
    linked = {variable.attrs.get(key) for variable in dataset.variables.values() for key in links}
    return [str(name) for name in dataset.data_vars if name not in linked]


def _side_by_side(names: Sequence[str], arrays: Sequence[xr.DataArray]) -> xr.Dataset:
    """Arrays that share their times, but may lie on different grids or levels."""
    parts: list[xr.Dataset] = []
    for name, array in zip(names, arrays, strict=True):
        earlier = {own: variable for part in parts for own, variable in part.coords.variables.items()}
        differing = [
            own for own, variable in array.coords.variables.items() if not variable.equals(earlier.get(own, variable))
        ]
        parts.append(array.rename({own: f"{own}_{name}" for own in differing}).to_dataset(name=name))
    return merged(parts)


@overload
def alike(data: xr.DataArray, result: xr.Dataset) -> xr.DataArray: ...
@overload
def alike(data: Data, result: xr.Dataset) -> Data: ...
def alike(data: Data, result: xr.Dataset) -> Data:
    """A DataArray gives a DataArray of the same name."""
    if not isinstance(data, xr.DataArray):
        return result
    return single(result, name_of(data, "data")).rename(data.name)
