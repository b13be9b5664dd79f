"""Applying a function of whole horizontal fields to a DataArray, whatever its other dimensions."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from . import _native
from ._notes import warn
from ._results import as_slice
from ._source import Source


class Surface:
    """The horizontal grid of a DataArray. It can be pickled, so that Dask can send it to a worker."""

    def __init__(self, field: xr.DataArray) -> None:
        if not isinstance(field, xr.DataArray):
            raise TypeError(f"eady needs an xarray DataArray, which has coordinates, not {type(field).__name__}")
        coordinates = xr.Dataset(coords=field.coords).compute()
        self._description = coordinates, field.dims, field.shape, field.attrs, field.encoding
        self._native: _native.Surface | None = None
        # Nothing here needs the Coriolis parameter.
        warn(note for note in self.native.notes if "not to rotate" not in note)
        self.dims: list[Hashable] = [dimension for dimension, _ in self.native.axes]
        # The native module has the rows and the columns in an order of its own, and no column twice.
        self._indices = {dimension: np.array(indices, np.intp) for dimension, indices in self.native.axes}

    @property
    def native(self) -> _native.Surface:
        if self._native is None:
            coordinates, dims, shape, attributes, encoding = self._description
            field = xr.Variable(dims, np.broadcast_to(0.0, shape), attributes, encoding)
            self._native = _native.Surface(Source(coordinates.assign({"the field": field})), "the field")
        return self._native

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_native": None}

    def ordered(self, field: xr.DataArray) -> xr.DataArray:
        """The field in the native order, and with whole layers in each of its chunks."""
        field = field.isel({own: as_slice(indices) for own, indices in self._indices.items()})
        return field if field.chunks is None else field.chunk(dict.fromkeys(self.dims, -1))

    def restored(self, field: xr.DataArray) -> xr.DataArray:
        return field.isel({own: as_slice(np.argsort(indices)) for own, indices in self._indices.items()})


def layers(values: NDArray[Any], dtype: type[Any] = np.float64) -> NDArray[Any]:
    return np.require(values, dtype, "A").reshape(-1, *values.shape[-2:])
