"""Spherical harmonics of fields on a global grid, whose latitudes may be Gaussian or evenly spaced.

A field is the sum of aₙᵐ Pₙᵐ(sin φ) exp(imλ) over the degrees n and the orders −n ≤ m ≤ n. Only the coefficients with m
≥ 0 are kept, since the others are their conjugates. The mean of (Pₙᵐ)² over the sphere is 1, so a₀⁰ is the mean of the
field.

For spectral derivatives of the wind, pass `method="spectral"` to a diagnostic such as `eady.vorticity`.
"""

import functools
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from . import _native
from ._surface import Surface, layers

__all__ = ["analyse", "power_spectrum", "synthesize", "truncate"]

_SPECTRAL = ["degree", "order"]


def analyse(field: xr.DataArray, truncation: int | None = None) -> xr.DataArray:
    """Return the complex coefficients along the dimensions `degree` and `order`, in the units of the field.

    The default truncation is the highest that the grid resolves.
    """
    surface = Surface(field)
    highest = surface.native.truncation()
    top = highest if truncation is None else truncation
    if not 0 <= top <= highest:
        raise _native.EadyError(f"this grid resolves truncations from 0 to {highest}, not {top}")
    coefficients: xr.DataArray = xr.apply_ufunc(
        functools.partial(_analyse, surface, top),
        surface.ordered(field),
        input_core_dims=[surface.dims],
        output_core_dims=[_SPECTRAL],
        dask="parallelized",
        output_dtypes=[complex],
        dask_gufunc_kwargs={"output_sizes": dict.fromkeys(_SPECTRAL, top + 1)},
        keep_attrs=False,
    )
    return coefficients.assign_coords(dict.fromkeys(_SPECTRAL, np.arange(top + 1))).assign_attrs(_units(field))


def synthesize(coefficients: xr.DataArray, like: xr.DataArray) -> xr.DataArray:
    """Return the field of some coefficients on the horizontal grid of `like`.

    With another grid, this regrids a field.
    """
    if not all(own in coefficients.indexes for own in _SPECTRAL):
        raise _native.EadyError("the coefficients need the coordinates degree and order")
    surface = Surface(like)
    everything = np.arange(int(coefficients.degree.max()) + 1)
    whole = coefficients.reindex(dict.fromkeys(_SPECTRAL, everything), fill_value=0)
    layer = surface.ordered(like.isel({own: 0 for own in like.dims if own not in surface.dims}, drop=True))
    field: xr.DataArray = xr.apply_ufunc(
        functools.partial(_synthesize, surface),
        whole if whole.chunks is None else whole.chunk(dict.fromkeys(_SPECTRAL, -1)),
        input_core_dims=[_SPECTRAL],
        output_core_dims=[surface.dims],
        dask="parallelized",
        output_dtypes=[float],
        dask_gufunc_kwargs={"output_sizes": dict(layer.sizes)},
        keep_attrs=False,
    )
    horizontal = {name: own for name, own in layer.coords.variables.items() if own.ndim > 0}
    return surface.restored(field.assign_coords(horizontal)).assign_attrs(_units(coefficients))


def truncate(field: xr.DataArray, truncation: int) -> xr.DataArray:
    """Return the field without its harmonics of a degree above the truncation."""
    return synthesize(analyse(field, truncation), field).transpose(*field.dims).assign_attrs(field.attrs)


def power_spectrum(field: xr.DataArray) -> xr.DataArray:
    """Return the sum of |aₙᵐ|² over all orders, for each degree.

    Its sum over the degrees is the mean square of the field.
    """
    coefficients = analyse(field)
    power: xr.DataArray = (abs(coefficients) ** 2 * (1 + (coefficients.order > 0))).sum("order", skipna=False)
    power.attrs = {"units": f"({field.attrs['units']})2"} if "units" in field.attrs else {}
    return power


def _units(field: xr.DataArray) -> dict[str, Any]:
    return {"units": field.attrs["units"]} if "units" in field.attrs else {}


def _analyse(surface: Surface, truncation: int, values: NDArray[Any]) -> NDArray[np.complex128]:
    coefficients = surface.native.analyse(layers(values), truncation)
    return coefficients.reshape(*values.shape[:-2], *coefficients.shape[1:])


def _synthesize(surface: Surface, coefficients: NDArray[Any]) -> NDArray[np.float64]:
    values = surface.native.synthesize(layers(coefficients, np.complex128))
    return values.reshape(*coefficients.shape[:-2], *values.shape[1:])
