"""The classical linear problems, for waves of the form exp i(k (x − c t) + l y).

All arguments are in SI units, and K² = k² + l². They may be numbers, NumPy arrays or DataArrays, which are broadcast
against each other. A wave with a complex phase speed c grows at the rate k Im c.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from . import _native

__all__ = [
    "eady_growth_rate",
    "eady_phase_speed",
    "gill_response",
    "mountain_wave",
    "normal_modes",
    "rossby_group_velocity",
    "rossby_phase_speed",
    "stationary_wavenumber",
    "two_level_neutral_shear",
    "two_level_phase_speed",
]

Values: TypeAlias = xr.DataArray | ArrayLike
Profile: TypeAlias = float | Callable[[NDArray[np.float64]], ArrayLike]


def eady_phase_speed(
    k: Values, l: Values = 0.0, *, f: Values, buoyancy_frequency: Values, depth: Values, shear: Values
) -> Any:
    """Return the complex phase speed of the growing or the faster Eady wave, in m/s, relative to the wind at half the
    depth.

    c = (Λ H / 2h) √((h − tanh h)(h − coth h)), with h = N K H / (2 |f|). See Eady (1949).
    """
    return _complex("eady_phase_speed", "m s-1", k, l, f, buoyancy_frequency, depth, shear)


def eady_growth_rate(
    k: Values, l: Values = 0.0, *, f: Values, buoyancy_frequency: Values, depth: Values, shear: Values
) -> Any:
    """Return the growth rate |k| Im c of the Eady wave, in s⁻¹.

    >>> rate = eady_growth_rate(2 * np.pi / 4e6, f=1e-4, buoyancy_frequency=0.01, depth=1e4, shear=3e-3)
    >>> round(86400 * float(rate), 3)
    0.802
    """
    speed = eady_phase_speed(k, l, f=f, buoyancy_frequency=buoyancy_frequency, depth=depth, shear=shear)
    return _with_units(np.abs(k) * speed.imag, "s-1")


def two_level_phase_speed(
    k: Values, l: Values = 0.0, *, upper: Values, lower: Values, beta: Values, lambda_squared: Values
) -> Any:
    """Return the complex phase speed of the growing or the faster wave of the two-level model, in m/s.

    c = U_M − β (K² + λ²) / (K² (K² + 2λ²)) + √δ, with δ = β² λ⁴ / (K⁴ (K² + 2λ²)²) − U_T² (2λ² − K²) / (K² + 2λ²). U_M
    and U_T are half the sum and half the difference of the `upper` and the `lower` wind. See van Delden (2016),
    equation 9.60.
    """
    return _complex("two_level_phase_speed", "m s-1", k, l, upper, lower, beta, lambda_squared)


def two_level_neutral_shear(k: Values, l: Values = 0.0, *, beta: Values, lambda_squared: Values) -> Any:
    """Return the thermal wind U_T = |β| λ² / (K² √(4λ⁴ − K⁴)), in m/s, above which a two-level wave grows."""
    return _real("two_level_neutral_shear", ["m s-1"], k, l, beta, lambda_squared)[0]


def rossby_phase_speed(k: Values, l: Values = 0.0, *, wind: Values, beta: Values, kappa: Values = 0.0) -> Any:
    """Return the eastward phase speed c = U − β / (K² + κ²), in m/s.

    κ is the inverse of the deformation radius. See Rossby (1939).
    """
    return _real("rossby_phase_speed", ["m s-1"], k, l, wind, beta, kappa)[0]


def rossby_group_velocity(
    k: Values, l: Values = 0.0, *, wind: Values, beta: Values, kappa: Values = 0.0
) -> tuple[Any, ...]:
    """Return the eastward and the northward group velocity of a Rossby wave, (∂(kc)/∂k, ∂(kc)/∂l), in m/s."""
    return _real("rossby_group_velocity", ["m s-1"] * 2, k, l, wind, beta, kappa)


def stationary_wavenumber(wind: Values, beta: Values) -> Any:
    """Return the total wavenumber √(β/U) of a stationary Rossby wave, in m⁻¹. It is NaN where there is no such wave."""
    return _real("stationary_wavenumber", ["m-1"], wind, beta)[0]


def mountain_wave(
    k: Values,
    l: Values,
    z: Values,
    *,
    f: Values,
    beta: Values,
    buoyancy_frequency: Values,
    depth: Values,
    wind: Values,
    damping: Values = 0.0,
) -> Any:
    """Return the complex geopotential of the steady quasi-geostrophic wave over terrain of unit height, in m s⁻².

    φ/h = N² D cosh m(H − z) / (m sinh mH), with m² = (N²/f²)(K² − Dβ/U) and D = ikU / (ikU + r). See Charney and Drazin
    (1961).
    """
    return _complex("mountain_wave", "m s-2", k, l, z, f, beta, buoyancy_frequency, depth, wind, damping)


def gill_response(
    x: Values, y: Values, *, speed: Values, beta: Values, damping: Values, half_length: Values, period: Values = 4e7
) -> tuple[Any, ...]:
    """Return u, v and φ, in m/s and m² s⁻², of the steady response to an equatorial heating S that peaks at 1 m² s⁻³.

    They satisfy r u − β y v = −∂φ/∂x, β y u = −∂φ/∂y and r φ + c² ∇·v = −S, with S = cos(πx/2L) exp(−βy²/2c) for |x| <
    L. The `period` is the length of the equator. See Gill (1980).
    """
    return _real("gill_response", ["m s-1", "m s-1", "m2 s-2"], x, y, speed, beta, damping, half_length, period)


def normal_modes(
    k: float,
    l: float = 0.0,
    *,
    wind: Profile,
    f: float,
    beta: float = 0.0,
    depth: float,
    buoyancy_frequency: Profile = 0.01,
    density: Profile = 1.0,
    layers: int = 50,
) -> xr.Dataset:
    """Return the quasi-geostrophic normal modes of a wind that varies with height, the fastest growing first.

    They satisfy (U − c) q′ + ψ′ ∂Q/∂y = 0 between rigid lids. Each profile is a number, or a function of an array of
    heights.
    """
    if not 1 <= layers <= 2000:
        raise _native.EadyError(f"there may be from 1 to 2000 layers, not {layers}")
    heights = np.linspace(0.0, depth, 2 * layers + 1)
    profiles = [own(heights) if callable(own) else own for own in (wind, buoyancy_frequency, density)]
    sampled = [np.broadcast_to(np.asarray(own, float), heights.shape).tolist() for own in profiles]
    speeds, structures = _native.normal_modes([k, l, f, beta, depth], layers, sampled)
    variables = {
        "phase_speed": ("mode", np.real(speeds), {"units": "m s-1"}),
        "growth_rate": ("mode", k * np.imag(speeds), {"units": "s-1"}),
        "streamfunction": (("mode", "z"), structures, {"units": "1", "long_name": "Complex amplitude"}),
    }
    return xr.Dataset(variables, {"mode": np.arange(1, len(speeds) + 1), "z": ("z", heights[1::2], {"units": "m"})})


def _evaluate(name: str, count: int, *arguments: Any) -> Any:
    columns = np.broadcast_arrays(*(np.asarray(argument, float) for argument in arguments))
    rows = np.stack([column.ravel() for column in columns], axis=1)
    results = _native.evaluate(name, rows, count).reshape(*columns[0].shape, count)
    return results[..., 0][()] if count == 1 else tuple(results[..., index][()] for index in range(count))


def _real(name: str, units: list[str], *arguments: Values) -> tuple[Any, ...]:
    count = len(units)
    results = xr.apply_ufunc(
        functools.partial(_evaluate, name, count),
        *arguments,
        output_core_dims=[[]] * count,
        dask="parallelized",
        output_dtypes=[float] * count,
        keep_attrs=False,
    )
    return tuple(map(_with_units, [results] if count == 1 else results, units))


def _complex(name: str, units: str, *arguments: Values) -> Any:
    real, imaginary = _real(name, [units] * 2, *arguments)
    return _with_units(real + 1j * imaginary, units)


def _with_units(values: Any, units: str) -> Any:
    if isinstance(values, xr.DataArray):
        values = values.rename(None)
        values.attrs = {"units": units}
    return values
