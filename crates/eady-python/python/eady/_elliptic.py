"""The elliptic solver on the horizontal grid of a DataArray."""

import functools
from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from . import _native
from ._surface import Surface, layers


def solve_elliptic(
    source: xr.DataArray,
    *,
    coefficient: xr.DataArray | float = 1.0,
    helmholtz: xr.DataArray | float = 0.0,
    sides: Literal["dirichlet", "neumann"] = "dirichlet",
    side_values: xr.DataArray | float = 0.0,
    remove_mean: bool = False,
    tolerance: float = 1e-10,
) -> xr.DataArray:
    """Solve ∇·(k ∇u) − c u = f for u on each horizontal layer, by multigrid.

    The grid may be a plane, a part or the whole of the sphere, or a conformal map. The scheme is of second order, and
    lengths are in m.

    Parameters
    ----------
    source
        The right side f.
    coefficient
        The coefficient k, which must be positive.
    helmholtz
        The coefficient c, in m⁻² times the units of k.
    sides
        The condition on the edges of the grid. With "dirichlet", u has the `side_values` there. With "neumann", no flux
        crosses them. A periodic axis and a pole need no condition.
    side_values
        A field whose values on the edges are those of u. Its other values are the first guess.
    remove_mean
        Without c and without a Dirichlet side, there is a solution only if the mean of f is zero. With True, that mean
        is removed first. The solution then has a mean of zero.
    tolerance
        The residual at which to stop, as a fraction of the right side.
    """
    if sides not in ("dirichlet", "neumann"):
        raise _native.EadyError(f'sides must be "dirichlet" or "neumann", not {sides!r}')
    surface = Surface(source)
    layer = xr.zeros_like(source.isel({own: 0 for own in source.dims if own not in surface.dims}, drop=True), float)
    try:
        with xr.set_options(arithmetic_join="exact"):  # type: ignore[no-untyped-call]
            others = [layer + own for own in (coefficient, helmholtz, side_values)]
    except ValueError as error:
        raise _native.EadyError(f"the coefficients have other coordinates than the source ({error})") from error
    solution = xr.apply_ufunc(
        functools.partial(_solve, surface, sides == "neumann", remove_mean, tolerance),
        *(surface.ordered(own) for own in (source, *others)),
        input_core_dims=[surface.dims] * 4,
        output_core_dims=[surface.dims],
        dask="parallelized",
        output_dtypes=[float],
        keep_attrs=False,
    )
    solution = surface.restored(solution).transpose(..., *source.dims).rename("solution")
    units = source.attrs.get("units")
    if units and not (isinstance(coefficient, xr.DataArray) and coefficient.attrs.get("units", "1") != "1"):
        solution.attrs["units"] = f"{units} m2"
    return solution


def _solve(
    surface: Surface, is_neumann: bool, removes_mean: bool, tolerance: float, *arrays: NDArray[Any]
) -> NDArray[np.float64]:
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    source, *others = arrays
    # A coefficient that is the same on all layers lets one plan serve them all.
    others = [own if own.size == np.prod(shape[-2:]) else np.broadcast_to(own, shape) for own in others]
    stacks = [layers(own) for own in (np.broadcast_to(source, shape), *others)]
    try:
        return surface.native.solve(stacks, is_neumann, removes_mean, tolerance).reshape(shape)
    except _native.EadyError as error:
        if "its mean is off" not in str(error):
            raise
        advice = "remove_mean=True removes it first"
        raise _native.EadyError(f"there is no solution, since the mean of the source is not zero; {advice}") from error
