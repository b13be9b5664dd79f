"""An xarray Dataset as the native module reads it: as the variables of a file, slab by slab."""

import itertools
import threading
from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import NDArray

Slab: TypeAlias = tuple[slice, ...]
Reader: TypeAlias = Callable[[Slab], Any]
Attributes: TypeAlias = list[tuple[str, str | list[int] | list[float]]]

TIME_UNITS = "seconds since 1970-01-01"
# xarray moves these to the encoding of a variable if it is asked to decode all coordinates.
LINKS = ("bounds", "climatology", "formula_terms", "grid_mapping")
# The attributes of this scalar coordinate count as global ones.
CONSTANTS = "eady_constants"
PACKING = ("_FillValue", "missing_value", "scale_factor", "add_offset")
LIMITS = ("valid_range", "valid_min", "valid_max")
# The most bytes of computed Dask chunks that are kept for one variable. The last are always kept.
CACHE_BYTES = 1 << 28


class Source:
    """`readers` may supply the values of some variables, in place of their own data."""

    def __init__(self, dataset: xr.Dataset, readers: Mapping[Hashable, Reader] | None = None) -> None:
        constants = dataset.variables[CONSTANTS].attrs if CONSTANTS in dataset.coords else {}
        self.attributes = _attributes(constants | dataset.attrs)
        dataset = dataset.drop_vars(CONSTANTS, errors="ignore")
        self.headers: list[tuple[str, list[tuple[str, int]], str, Attributes]] = []
        # The names of the variables that have been read.
        self.used: set[Hashable] = set()
        self._readers: list[tuple[Hashable, Reader]] = []
        auxiliary = {name: dataset.variables[name] for name in dataset.coords if name not in dataset.dims}
        for name, given in dataset.variables.items():
            variable = _as_stored(given)
            attributes = _stored_attributes(variable)
            if name not in dataset.coords:
                linked = (str(own) for own, coordinate in auxiliary.items() if set(coordinate.dims) <= set(given.dims))
                attributes["coordinates"] = " ".join(own for own in linked if _is_coordinate(dataset, own))
            dimensions = [(str(dimension), size) for dimension, size in variable.sizes.items()]
            self.headers.append((str(name), dimensions, _type_of(variable), _attributes(attributes)))
            self._readers.append((name, (readers or {}).get(name) or _reader(variable)))

    def read(self, index: int, ends: list[tuple[int, int]]) -> NDArray[Any]:
        """Floating-point data in memory give a view, and not a copy."""
        name, reader = self._readers[index]
        self.used.add(name)
        values = np.asarray(reader(tuple(slice(start, stop) for start, stop in ends)))
        return np.require(values, np.float32 if values.dtype == np.float32 else np.float64, "A")

    def read_text(self, index: int) -> list[str]:
        values = np.asarray(self._readers[index][1](())).ravel()
        return [text.decode(errors="replace") if isinstance(text, bytes) else str(text) for text in values]


def is_cftime(variable: xr.Variable) -> bool:
    return variable.dtype == object and variable.size > 0 and hasattr(_first(variable), "calendar")


def _first(variable: xr.Variable) -> Any:
    return variable[(0,) * variable.ndim].values.item()


def _is_coordinate(dataset: xr.Dataset, name: str) -> bool:
    """A grid mapping is a coordinate only in xarray."""
    return "grid_mapping_name" not in dataset.variables[name].attrs


def _as_stored(variable: xr.Variable) -> xr.Variable:
    """Dates and durations become numbers again, and a quantity of Pint gives up its units."""
    if variable.dtype.kind == "M":
        seconds = (variable.values - np.datetime64("1970-01-01")) / np.timedelta64(1, "s")
        attributes = {"units": TIME_UNITS, "calendar": "proleptic_gregorian"}
    elif variable.dtype.kind == "m":
        seconds, attributes = variable.values / np.timedelta64(1, "s"), {"units": "seconds"}
    elif is_cftime(variable):
        import cftime

        calendar = _first(variable).calendar
        seconds = np.asarray(cftime.date2num(variable.values, TIME_UNITS, calendar), float)
        attributes = {"units": TIME_UNITS, "calendar": calendar}
    elif hasattr(variable._data, "magnitude"):
        quantity = variable.data
        return xr.Variable(variable.dims, quantity.magnitude, variable.attrs | {"units": f"{quantity.units:~C}"})
    else:
        return variable
    return xr.Variable(variable.dims, seconds, variable.attrs | attributes, variable.encoding)


def _stored_attributes(variable: xr.Variable) -> dict[Any, Any]:
    attributes = {key: variable.encoding[key] for key in LINKS if key in variable.encoding} | variable.attrs
    # The limits of a file may be in packed units, and arithmetic outdates them. They hold only for values as they are
    # stored.
    if not any(key in attributes for key in PACKING):
        attributes = {key: value for key, value in attributes.items() if key not in LIMITS}
    return attributes


def _type_of(variable: xr.Variable) -> str:
    match variable.dtype.kind:
        case "i" | "u":
            return str(variable.dtype.name)
        case "b" | "f":
            return "float32" if variable.dtype.name == "float32" else "float64"
        case "S" | "U" | "T" | "O" if variable.ndim <= 1:
            return "text"
        case _:
            return "other"


def _attributes(given: Mapping[Any, Any]) -> Attributes:
    """Those that are neither texts nor numbers mean nothing to eady."""
    kept: Attributes = []
    for name, value in given.items():
        if isinstance(value, str | bytes):
            text = value if isinstance(value, str) else value.decode(errors="replace")
            kept.append((str(name), text.encode(errors="replace").decode()))
        elif isinstance(value, int | float | np.number | np.ndarray | list | tuple):
            numbers = np.asarray(value, object if isinstance(value, list | tuple) else None).ravel().tolist()
            if all(isinstance(number, int | float | np.integer | np.floating) for number in numbers):
                kept.append((str(name), numbers))
    return kept


def _reader(variable: xr.Variable) -> Reader:
    if variable.chunks is not None:
        return _ChunkReader(variable.data)
    if isinstance(variable._data, np.ndarray) or isinstance(variable, xr.IndexVariable):
        return variable.values.__getitem__
    # This reads only the slab from a file that xarray has not loaded.
    return lambda slab: variable[slab].values


class _ChunkReader:
    """Reads slabs of a Dask array, and keeps the chunks that the next slabs are likely to need."""

    def __init__(self, array: Any) -> None:
        self._array = array
        self._edges = [np.array([0, *itertools.accumulate(sizes)]) for sizes in array.chunks]
        self._kept: dict[tuple[tuple[int, int], ...], NDArray[Any]] = {}
        self._lock = threading.Lock()

    def __call__(self, slab: Slab) -> NDArray[Any]:
        if not slab:
            return np.asarray(self._array)
        box = tuple(
            (int(edges[edges <= part.start][-1]), int(edges[edges >= part.stop][0]))
            for edges, part in zip(self._edges, slab, strict=True)
        )
        with self._lock:
            values = self._kept.pop(box, None)
            if values is None:
                values = np.asarray(self._array[tuple(slice(*ends) for ends in box)])
            while sum(kept.nbytes for kept in self._kept.values()) > CACHE_BYTES:
                del self._kept[next(iter(self._kept))]
            self._kept[box] = values
        within = (slice(part.start - start, part.stop - start) for part, (start, _) in zip(slab, box, strict=True))
        return values[tuple(within)]
