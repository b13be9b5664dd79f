"""One function for each diagnostic.

This file is written by generate.py, from the declarations in Rust. Do not edit it.
"""

from typing import Literal, TypedDict, Unpack

import xarray as xr

from . import _calls
from ._options import Numbers, Pair, Text

__all__ = [
    "Options",
    "absolute_vorticity",
    "advection",
    "ageostrophic_wind",
    "anomaly_events",
    "buoyancy_frequency",
    "deformation_budget",
    "diabatic_heating",
    "dilatation_axis",
    "divergence",
    "divergent_wind",
    "e_vector",
    "e_vector_divergence",
    "eady_growth_rate",
    "eddy_covariances",
    "eddy_heat_flux",
    "eddy_kinetic_energy",
    "eddy_momentum_flux",
    "eff",
    "eke_budget",
    "ep_flux",
    "ertel_pv",
    "frontogenesis",
    "geostrophic_wind",
    "harmonic_wind",
    "height_tendency",
    "hovmoller",
    "isentropic",
    "isentropic_motion",
    "isobaric",
    "jet_axes",
    "jet_frequency",
    "jet_latitude",
    "kinematic_omega",
    "latent_heating",
    "lejenas_okland",
    "lejenas_okland_events",
    "mass_streamfunction",
    "mean_deformation",
    "mean_pv",
    "okubo_weiss",
    "orographic_blocking",
    "pelly_hoskins",
    "pelly_hoskins_events",
    "pelly_hoskins_latitude",
    "potential_temperature",
    "principal_strain",
    "pv_inversion",
    "pv_surface",
    "q_vector",
    "q_vector_full_wind",
    "qg_deformation_budget",
    "qg_omega",
    "qg_pv",
    "rotational_wind",
    "sawyer_eliassen",
    "shearing_deformation",
    "static_stability",
    "storm_track",
    "strain_tensor",
    "streamfunction",
    "streamfunction_source",
    "stretching_deformation",
    "thermal_wind",
    "thickness",
    "tibaldi_molteni",
    "tibaldi_molteni_2d",
    "tibaldi_molteni_2d_events",
    "tibaldi_molteni_events",
    "total_deformation",
    "velocity_potential",
    "vorticity",
    "vorticity_advection",
    "wave_breaking",
    "wave_breaking_events",
]


class Options(TypedDict, total=False):
    """The options of every diagnostic.

    Attributes
    ----------
    method
        Method for horizontal derivatives. The spectral method uses spherical harmonics on the globe and Fourier
        series on a periodic plane. The default is centred second-order differences, with two exceptions. The
        streamfunction, the velocity potential and their winds are spectral on a global grid. Jet axes on a coarse
        grid are found by fourth-order differences on a refined grid.
    truncation
        Triangular truncation of the spherical harmonics. Giving it also selects the spectral method for the
        streamfunction, the velocity potential and their winds. The default is the highest truncation that the grid
        resolves.
    layer
        Bottom and top of a layer, in hPa. For thickness and thermal-wind the default is 1000:500. Other diagnostics
        of whole columns use only the levels within the layer, and by default all levels.
    theta
        Interpolate the inputs to these isentropes first, given in K. For the diagnostic isentropic the default is
        300,315,330,350.
    pv
        Interpolate the inputs to these surfaces of potential vorticity first, given in PVU and positive in both
        hemispheres. For pv-surface, pelly-hoskins and wave-breaking the default is 2.
    pressure
        Interpolate the inputs from hybrid, sigma or other levels to these pressures first, given in hPa. For the
        diagnostic isobaric the default is 850,700,500,300,200.
    fold
        Crossing to use where a column meets an isentrope or a surface of potential vorticity more than once. With
        missing, such a column has no value. The default is highest.
    over
        Average the results over the selected longitudes (lon), latitudes (lat) or levels (level), weighted by area
        and by layer thickness.
    precision
        Precision in which the results are stored. The default is double. Single precision keeps seven digits and
        halves the size of the file. The arithmetic is always in double precision.
    map
        Name the variable that plays a role, if it is not recognized automatically, as in u=uwnd,v=vwnd. The roles
        are u, v, T, theta, z, omega, heating, q, ps, slp, sigma-dot, friction-x, friction-y, w, p, phi, pv,
        orography, buoyancy and altitude.
    units
        State the units of a variable, a coordinate or a role, if they are missing or wrong in the file, as in
        u=m/s,v=m/s.
    to_units
        Convert the variable that `var` names to these units, such as hPa. A geopotential can be converted to m. For
        several variables, write slp=hPa,z=m.
    wind_axes
        State whether the wind components on a projected grid point along the axes of the grid (grid) or east and
        north (earth). By default their standard_name decides, and without one they are taken along the grid.
    level
        Select these levels, given in hPa and separated by commas. Other kinds of level are given in their own unit:
        m, sigma, K or PVU.
    time
        Select times by an index, by a date such as 2022-01-05T06, or by a range FROM..TO that includes both ends.
        Indices count from 0, and negative ones count from the end.
    years
        Select the calendar years from FIRST to LAST. Several years or ranges may be separated by commas.
    season
        Select a season in every year by the initials of its months, such as DJF or JJAS.
    months
        Select these months in every year, by their numbers, such as 12,1,2.
    dates
        Select the dates that a text or CSV file lists. An entry may be an hour, a day, a month, a year, a winter
        such as 1980/81, or a period. A few may be typed in place of the file, with commas between them. In a
        composite these are the events.
    date_order
        State how to read dates such as 05/01/2001 in a list or a series. Without this, they are refused unless some
        date in the file shows the order.
    lat
        Select the latitudes from S to N, in degrees north.
    lon
        Select the longitudes eastwards from W to E, in degrees east.
    index
        Select one entry of an extra dimension by its index from 0, as in member=3.
    further
        Further variables that an option needs, such as the temperature for `theta` or a surface pressure.
    """

    method: Literal["centred", "fourth-order", "spectral"]
    truncation: int
    layer: Pair
    theta: Numbers
    pv: Numbers
    pressure: Numbers
    fold: Literal["highest", "lowest", "missing"]
    over: Text
    precision: Literal["double", "single"]
    map: Text
    units: Text
    to_units: Text
    wind_axes: Literal["grid", "earth"]
    level: Numbers
    time: Text
    years: Text
    season: Text
    months: Text
    dates: Text
    date_order: Literal["day-first", "month-first"]
    lat: Pair
    lon: Pair
    index: Text
    further: xr.Dataset | xr.DataArray


def vorticity(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.DataArray:
    """Relative vorticity, in s-1.

    The relative vorticity is ζ = ∂v/∂x − ∂u/∂y.

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("vorticity", {"u": u, "v": v}, options), "vorticity")


def absolute_vorticity(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.DataArray:
    """Absolute vorticity, in s-1.

    The absolute vorticity is ζ + f, the sum of the relative vorticity and the Coriolis parameter.

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("absolute-vorticity", {"u": u, "v": v}, options), "absolute_vorticity")


def divergence(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.DataArray:
    """Divergence, in s-1.

    The horizontal divergence is δ = ∂u/∂x + ∂v/∂y.

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("divergence", {"u": u, "v": v}, options), "divergence")


def stretching_deformation(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.DataArray:
    """Stretching deformation, in s-1.

    The stretching deformation is ∂u/∂x − ∂v/∂y.

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(
        _calls.diagnostic("stretching-deformation", {"u": u, "v": v}, options), "stretching_deformation"
    )


def shearing_deformation(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.DataArray:
    """Shearing deformation, in s-1.

    The shearing deformation is ∂v/∂x + ∂u/∂y.

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("shearing-deformation", {"u": u, "v": v}, options), "shearing_deformation")


def okubo_weiss(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.DataArray:
    """Okubo-Weiss parameter, in s-2.

    The Okubo-Weiss parameter is stretching² + shearing² − ζ². It is positive where deformation dominates rotation.

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("okubo-weiss", {"u": u, "v": v}, options), "okubo_weiss")


class AdvectionOptions(Options, total=False):
    var: Text | xr.DataArray


def advection(
    u: xr.DataArray, v: xr.DataArray, T: xr.DataArray | None = None, **options: Unpack[AdvectionOptions]
) -> xr.DataArray:
    """Advection of temperature, in K s-1.

    The horizontal advection of temperature is −v·∇T. With `var`, another variable takes the place of T.

    It takes (u, v, T).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    var
        Variable to use in place of the diagnostic's last input, such as the temperature in advection. For
        isentropic, pv-surface and isobaric, it is one more variable to interpolate and write.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("advection", {"u": u, "v": v, "T": T}, options), "advection")


def vorticity_advection(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.DataArray:
    """Advection of absolute vorticity, in s-2.

    The horizontal advection of absolute vorticity is −v·∇(ζ + f).

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("vorticity-advection", {"u": u, "v": v}, options), "vorticity_advection")


class HovmollerOptions(Options, total=False):
    var: Text | xr.DataArray


def hovmoller(v: xr.DataArray | None = None, **options: Unpack[HovmollerOptions]) -> xr.DataArray:
    """Meridional mean, in m s-1.

    The northward wind is averaged over the selected latitudes, weighted by area, for a Hovmöller diagram. With
    `var`, another variable is averaged.

    It takes (v).

    Parameters
    ----------
    v
        The northward wind.
    var
        Variable to use in place of the diagnostic's last input, such as the temperature in advection. For
        isentropic, pv-surface and isobaric, it is one more variable to interpolate and write.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("hovmoller", {"v": v}, options), "hovmoller")


def geostrophic_wind(z: xr.DataArray, **options: Unpack[Options]) -> xr.Dataset:
    """Geostrophic wind, in m s-1.

    The geostrophic wind is v_g = (g/f) k×∇Z, where Z is the geopotential height.

    It takes (z) on pressure levels.

    Parameters
    ----------
    z
        The geopotential height.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("geostrophic-wind", {"z": z}, options)


def ageostrophic_wind(u: xr.DataArray, v: xr.DataArray, z: xr.DataArray, **options: Unpack[Options]) -> xr.Dataset:
    """Ageostrophic wind, in m s-1.

    The ageostrophic wind is v − v_g, the wind minus the geostrophic wind.

    It takes (u, v, z) on pressure levels.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    z
        The geopotential height.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("ageostrophic-wind", {"u": u, "v": v, "z": z}, options)


def thickness(z: xr.DataArray | None = None, T: xr.DataArray | None = None, **options: Unpack[Options]) -> xr.DataArray:
    """Thickness, in m.

    The thickness of a layer is ΔZ = Z_top − Z_bottom. Without the height Z, it is (R/g) ∫ T d(ln p) over the layer.

    It takes (z) or (T) on pressure levels.

    Parameters
    ----------
    z
        The geopotential height.
    T
        The temperature.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("thickness", {"z": z, "T": T}, options), "thickness")


def thermal_wind(
    z: xr.DataArray | None = None, T: xr.DataArray | None = None, **options: Unpack[Options]
) -> xr.Dataset:
    """Thermal wind, in m s-1.

    The thermal wind of a layer is (g/f) k×∇ΔZ, where ΔZ is its thickness.

    It takes (z) or (T) on pressure levels.

    Parameters
    ----------
    z
        The geopotential height.
    T
        The temperature.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("thermal-wind", {"z": z, "T": T}, options)


class PotentialTemperatureOptions(Options, total=False):
    buoyancy_frequency: float
    reference_temperature: float


def potential_temperature(
    T: xr.DataArray | None = None, buoyancy: xr.DataArray | None = None, **options: Unpack[PotentialTemperatureOptions]
) -> xr.DataArray:
    """Potential temperature, in K.

    The potential temperature is θ = T (p₀/p)^κ.

    It takes (T) on pressure levels. On height levels it takes (buoyancy).

    Parameters
    ----------
    T
        The temperature.
    buoyancy
        The buoyancy.
    buoyancy_frequency
        Buoyancy frequency N of the background stratification that the buoyancy variable leaves out, in 1/s. Give 0
        if the variable is the total buoyancy. It applies to height levels only, and defaults to the value of the
        model run that wrote the data.
    reference_temperature
        Reference potential temperature, at which the buoyancy is zero, in K. It applies to height levels only, and
        defaults to the value of the model run that wrote the data, or else to 300.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(
        _calls.diagnostic("potential-temperature", {"T": T, "buoyancy": buoyancy}, options), "potential_temperature"
    )


def static_stability(T: xr.DataArray, **options: Unpack[Options]) -> xr.DataArray:
    """Static stability, in m2 s-2 Pa-2.

    The static stability parameter is σ = −(RT/p) ∂ln θ/∂p.

    It takes (T) on pressure levels.

    Parameters
    ----------
    T
        The temperature.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("static-stability", {"T": T}, options), "static_stability")


class BuoyancyFrequencyOptions(Options, total=False):
    buoyancy_frequency: float


def buoyancy_frequency(
    T: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    buoyancy: xr.DataArray | None = None,
    **options: Unpack[BuoyancyFrequencyOptions],
) -> xr.DataArray:
    """Buoyancy frequency, in s-1.

    The buoyancy (Brunt-Väisälä) frequency is N = √((g/θ) ∂θ/∂z).

    It takes (T) or (potential_temperature) on pressure or height levels. On height levels it takes
    (potential_temperature) or (buoyancy).

    Parameters
    ----------
    T
        The temperature.
    potential_temperature
        The potential temperature.
    buoyancy
        The buoyancy.
    buoyancy_frequency
        Buoyancy frequency N of the background stratification that the buoyancy variable leaves out, in 1/s. Give 0
        if the variable is the total buoyancy. It applies to height levels only, and defaults to the value of the
        model run that wrote the data.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(
        _calls.diagnostic(
            "buoyancy-frequency", {"T": T, "theta": potential_temperature, "buoyancy": buoyancy}, options
        ),
        "buoyancy_frequency",
    )


class EadyGrowthRateOptions(Options, total=False):
    buoyancy_frequency: float


def eady_growth_rate(
    u: xr.DataArray,
    v: xr.DataArray,
    T: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    buoyancy: xr.DataArray | None = None,
    **options: Unpack[EadyGrowthRateOptions],
) -> xr.DataArray:
    """Eady growth rate, in s-1.

    The growth rate of the most unstable Eady wave is 0.31 |f| |∂v/∂z| / N, where v is the horizontal wind.

    It takes (u, v, T) or (u, v, potential_temperature) on pressure or height levels. On height levels it takes (u,
    v, potential_temperature) or (u, v, buoyancy).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    potential_temperature
        The potential temperature.
    buoyancy
        The buoyancy.
    buoyancy_frequency
        Buoyancy frequency N of the background stratification that the buoyancy variable leaves out, in 1/s. Give 0
        if the variable is the total buoyancy. It applies to height levels only, and defaults to the value of the
        model run that wrote the data.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(
        _calls.diagnostic(
            "eady-growth-rate", {"u": u, "v": v, "T": T, "theta": potential_temperature, "buoyancy": buoyancy}, options
        ),
        "eady_growth_rate",
    )


class ErtelPvOptions(Options, total=False):
    buoyancy_frequency: float
    reference_temperature: float
    density: float
    density_height_km: float


def ertel_pv(
    u: xr.DataArray,
    v: xr.DataArray,
    T: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    buoyancy: xr.DataArray | None = None,
    **options: Unpack[ErtelPvOptions],
) -> xr.DataArray:
    """Ertel potential vorticity, in K m2 kg-1 s-1.

    The Ertel potential vorticity is P = (ζ + f k)·∇θ / ρ, where ζ is the hydrostatic vorticity vector.

    It takes (u, v, T) or (u, v, potential_temperature) on pressure levels. On height levels it takes (u, v,
    potential_temperature) or (u, v, buoyancy).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    potential_temperature
        The potential temperature.
    buoyancy
        The buoyancy.
    buoyancy_frequency
        Buoyancy frequency N of the background stratification that the buoyancy variable leaves out, in 1/s. Give 0
        if the variable is the total buoyancy. It applies to height levels only, and defaults to the value of the
        model run that wrote the data.
    reference_temperature
        Reference potential temperature, at which the buoyancy is zero, in K. It applies to height levels only, and
        defaults to the value of the model run that wrote the data, or else to 300.
    density
        Reference density at zero height, in kg/m3. It applies to height levels only, and defaults to the value of
        the model run that wrote the data, or else to 1.2.
    density_height_km
        Scale height of the reference density, in km; 0 gives the Boussinesq equations. It applies to height levels
        only, and defaults to the value of the model run that wrote the data, or else to 0.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(
        _calls.diagnostic(
            "ertel-pv", {"u": u, "v": v, "T": T, "theta": potential_temperature, "buoyancy": buoyancy}, options
        ),
        "ertel_pv",
    )


class FrontogenesisOptions(Options, total=False):
    reference_temperature: float


def frontogenesis(
    u: xr.DataArray,
    v: xr.DataArray,
    T: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    buoyancy: xr.DataArray | None = None,
    **options: Unpack[FrontogenesisOptions],
) -> xr.DataArray:
    """Frontogenesis, in K m-1 s-1.

    The frontogenesis function is D|∇θ|/Dt, the rate at which the horizontal wind sharpens the gradient of potential
    temperature.

    It takes (u, v, T) or (u, v, potential_temperature). On height levels it takes (u, v, buoyancy).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    potential_temperature
        The potential temperature.
    buoyancy
        The buoyancy.
    reference_temperature
        Reference potential temperature, at which the buoyancy is zero, in K. It applies to height levels only, and
        defaults to the value of the model run that wrote the data, or else to 300.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(
        _calls.diagnostic(
            "frontogenesis", {"u": u, "v": v, "T": T, "theta": potential_temperature, "buoyancy": buoyancy}, options
        ),
        "frontogenesis",
    )


def q_vector(
    z: xr.DataArray | None = None,
    T: xr.DataArray | None = None,
    phi: xr.DataArray | None = None,
    buoyancy: xr.DataArray | None = None,
    **options: Unpack[Options],
) -> xr.Dataset:
    """Q-vector, in m2 kg-1 s-1.

    The Q-vector is Q = −(R/p) (∂v_g/∂x·∇T, ∂v_g/∂y·∇T), where v_g is the geostrophic wind.

    It takes (z, T) on pressure levels. On height levels it takes (phi, buoyancy).

    Parameters
    ----------
    z
        The geopotential height.
    T
        The temperature.
    phi
        The pressure over density.
    buoyancy
        The buoyancy.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("q-vector", {"z": z, "T": T, "phi": phi, "buoyancy": buoyancy}, options)


class QVectorFullWindOptions(Options, total=False):
    reference_temperature: float


def q_vector_full_wind(
    u: xr.DataArray,
    v: xr.DataArray,
    T: xr.DataArray | None = None,
    buoyancy: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    **options: Unpack[QVectorFullWindOptions],
) -> xr.Dataset:
    """Q-vector of the full wind, in m2 kg-1 s-1.

    This Q-vector is Q = −(R/p) (∂v/∂x·∇T, ∂v/∂y·∇T), with the full wind v in place of the geostrophic wind.

    It takes (u, v, T) on pressure levels. On height levels it takes (u, v, buoyancy) or (u, v,
    potential_temperature).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    buoyancy
        The buoyancy.
    potential_temperature
        The potential temperature.
    reference_temperature
        Reference potential temperature, at which the buoyancy is zero, in K. It applies to height levels only, and
        defaults to the value of the model run that wrote the data, or else to 300.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic(
        "q-vector-full-wind", {"u": u, "v": v, "T": T, "buoyancy": buoyancy, "theta": potential_temperature}, options
    )


class QgOmegaOptions(Options, total=False):
    heating: bool | xr.DataArray
    parts: bool
    orography: Text | xr.DataArray
    no_beta: bool
    sides: Literal["zero", "zero-gradient"]
    top: Literal["zero", "zero-gradient"]
    bottom: Literal["zero", "zero-gradient"]
    tolerance: float
    local_stability: bool
    ekman: float
    boundary_values: bool


def qg_omega(z: xr.DataArray, T: xr.DataArray, **options: Unpack[QgOmegaOptions]) -> xr.Dataset:
    """Quasi-geostrophic omega, in Pa s-1.

    The quasi-geostrophic omega equation is σ∇²ω + f² ∂²ω/∂p² = −2∇·Q + fβ ∂v_g/∂p − (R/p) ∇²(heating).

    It takes (z, T) on pressure levels.

    Parameters
    ----------
    z
        The geopotential height.
    T
        The temperature.
    heating
        Include the diabatic heating, which is read from the variable with the role heating.
    parts
        Also write the part of the solution that each forcing term produces.
    orography
        File that holds the orography on the same grid, as a height or a geopotential. FILE:V names its variable.
        The name of a variable in the input files is accepted too.
    no_beta
        Leave the beta term out of the forcing.
    sides
        Boundary condition for omega on the side walls. The default is zero.
    top
        Boundary condition for omega on the highest level. The default is zero.
    bottom
        Boundary condition for omega on the lowest level. The default is zero.
    tolerance
        Relative residual at which the elliptic solver stops. The default is 1e-10, or the limit that rounding
        errors set.
    local_stability
        Use the static stability at each point instead of the mean of each level. It is kept at or above a tenth of
        that mean.
    ekman
        Add Ekman pumping on the lowest level, with this eddy viscosity in m2/s. A typical value is 5.
    boundary_values
        Take the boundary values from the variable with the role omega, instead of setting them to zero.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("qg-omega", {"z": z, "T": T}, options)


class KinematicOmegaOptions(Options, total=False):
    close_column: bool


def kinematic_omega(u: xr.DataArray, v: xr.DataArray, **options: Unpack[KinematicOmegaOptions]) -> xr.DataArray:
    """Kinematic omega, in Pa s-1.

    The continuity equation gives ω = −∫ ∇·v dp, integrated downwards from the highest level.

    It takes (u, v) on pressure levels.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    close_column
        Correct the divergence so that omega vanishes on the lowest level as well as on the highest.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("kinematic-omega", {"u": u, "v": v}, options), "kinematic_omega")


class HeightTendencyOptions(Options, total=False):
    heating: bool | xr.DataArray
    parts: bool


def height_tendency(z: xr.DataArray, T: xr.DataArray, **options: Unpack[HeightTendencyOptions]) -> xr.Dataset:
    """Quasi-geostrophic height tendency, in m s-1.

    The quasi-geostrophic tendency equation gives the height tendency ∂Z/∂t that the geostrophic advection of
    vorticity and temperature forces.

    It takes (z, T) on pressure levels.

    Parameters
    ----------
    z
        The geopotential height.
    T
        The temperature.
    heating
        Include the diabatic heating, which is read from the variable with the role heating.
    parts
        Also write the part of the solution that each forcing term produces.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("height-tendency", {"z": z, "T": T}, options)


class SawyerEliassenOptions(Options, total=False):
    heating: bool | xr.DataArray
    regularize: bool


def sawyer_eliassen(z: xr.DataArray, T: xr.DataArray, **options: Unpack[SawyerEliassenOptions]) -> xr.Dataset:
    """Sawyer-Eliassen streamfunction, in Pa m s-1.

    The Sawyer-Eliassen equation gives the circulation across a front that keeps the flow, averaged along x, in
    thermal wind balance.

    It takes (z, T) on pressure levels.

    Parameters
    ----------
    z
        The geopotential height.
    T
        The temperature.
    heating
        Include the diabatic heating, which is read from the variable with the role heating.
    regularize
        Adjust the coefficients to keep the equation elliptic where the flow is unstable or nearly so. The output
        marks the points that were adjusted.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("sawyer-eliassen", {"z": z, "T": T}, options)


class QgPvOptions(Options, total=False):
    f0: float


def qg_pv(z: xr.DataArray, T: xr.DataArray, **options: Unpack[QgPvOptions]) -> xr.DataArray:
    """Quasi-geostrophic potential vorticity, in s-1.

    The quasi-geostrophic potential vorticity is q = ∇²Φ/f₀ + f + ∂/∂p ((f₀/σ) ∂Φ′/∂p).

    It takes (z, T) on pressure levels.

    Parameters
    ----------
    z
        The geopotential height.
    T
        The temperature.
    f0
        Reference Coriolis parameter, in 1/s. The default is the mean of f over the region.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("qg-pv", {"z": z, "T": T}, options), "qg_pv")


class PvInversionOptions(Options, total=False):
    f0: float
    cut: Numbers


def pv_inversion(z: xr.DataArray, T: xr.DataArray, **options: Unpack[PvInversionOptions]) -> xr.Dataset:
    """Height anomaly, in m.

    Piecewise inversion gives the height anomaly that each layer of quasi-geostrophic potential vorticity and each
    boundary induces. Anomalies are taken from the zonal mean.

    It takes (z, T) on pressure levels.

    Parameters
    ----------
    z
        The geopotential height.
    T
        The temperature.
    f0
        Reference Coriolis parameter, in 1/s. The default is the mean of f over the region.
    cut
        Pressures at which the potential vorticity anomaly is divided into layers, in hPa. The default is 500,
        provided that there are levels on both sides of it.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("pv-inversion", {"z": z, "T": T}, options)


def streamfunction(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.DataArray:
    """Streamfunction, in m2 s-1.

    The streamfunction ψ solves ∇²ψ = ζ, where ζ is the relative vorticity.

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("streamfunction", {"u": u, "v": v}, options), "streamfunction")


def velocity_potential(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.DataArray:
    """Velocity potential, in m2 s-1.

    The velocity potential χ solves ∇²χ = δ, where δ is the divergence.

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("velocity-potential", {"u": u, "v": v}, options), "velocity_potential")


def rotational_wind(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.Dataset:
    """Rotational wind, in m s-1.

    The rotational wind is k×∇ψ, where ψ is the streamfunction.

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("rotational-wind", {"u": u, "v": v}, options)


def divergent_wind(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.Dataset:
    """Divergent wind, in m s-1.

    The divergent wind is ∇χ, where χ is the velocity potential.

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("divergent-wind", {"u": u, "v": v}, options)


def harmonic_wind(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.Dataset:
    """Harmonic wind, in m s-1.

    The harmonic wind is v − k×∇ψ − ∇χ, the remainder that has neither vorticity nor divergence. It vanishes on the
    whole globe.

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("harmonic-wind", {"u": u, "v": v}, options)


def total_deformation(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.DataArray:
    """Total deformation, in s-1.

    The total deformation is d = √(stretching² + shearing²).

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("total-deformation", {"u": u, "v": v}, options), "total_deformation")


def dilatation_axis(u: xr.DataArray, v: xr.DataArray, **options: Unpack[Options]) -> xr.DataArray:
    """Axis of dilatation, anticlockwise from x, in degree.

    The axis of dilatation lies at the angle γ = atan2(shearing, stretching) / 2, anticlockwise from the x axis.

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("dilatation-axis", {"u": u, "v": v}, options), "dilatation_axis")


def deformation_budget(
    u: xr.DataArray,
    v: xr.DataArray,
    z: xr.DataArray | None = None,
    omega: xr.DataArray | None = None,
    phi: xr.DataArray | None = None,
    w: xr.DataArray | None = None,
    p: xr.DataArray | None = None,
    T: xr.DataArray | None = None,
    **options: Unpack[Options],
) -> xr.Dataset:
    """Tendency of deformation, in s-2.

    The primitive equations give the tendencies ∂d/∂t of the total deformation and ∂γ/∂t of the angle of its axis,
    term by term.

    It takes (u, v, z, omega) or (u, v, phi, w) or (u, v, z) or (u, v, phi) or (u, v, w, p, T) on pressure or height
    levels.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    z
        The geopotential height.
    omega
        The omega.
    phi
        The pressure over density.
    w
        The upward wind.
    p
        The pressure.
    T
        The temperature.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic(
        "deformation-budget", {"u": u, "v": v, "z": z, "omega": omega, "phi": phi, "w": w, "p": p, "T": T}, options
    )


class QgDeformationBudgetOptions(Options, total=False):
    f0: float


def qg_deformation_budget(
    u: xr.DataArray,
    v: xr.DataArray,
    z: xr.DataArray | None = None,
    phi: xr.DataArray | None = None,
    **options: Unpack[QgDeformationBudgetOptions],
) -> xr.Dataset:
    """Tendency of geostrophic deformation, in s-2.

    The quasi-geostrophic equations give the tendencies ∂d/∂t of the geostrophic deformation and ∂γ/∂t of the angle
    of its axis, term by term.

    It takes (u, v, z) or (u, v, phi) on pressure or height levels.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    z
        The geopotential height.
    phi
        The pressure over density.
    f0
        Reference Coriolis parameter, in 1/s. The default is the mean of f over the region.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("qg-deformation-budget", {"u": u, "v": v, "z": z, "phi": phi}, options)


def strain_tensor(
    u: xr.DataArray,
    v: xr.DataArray,
    omega: xr.DataArray | None = None,
    T: xr.DataArray | None = None,
    z: xr.DataArray | None = None,
    w: xr.DataArray | None = None,
    **options: Unpack[Options],
) -> xr.Dataset:
    """Rate of strain, in s-1.

    The three-dimensional rate-of-strain tensor is Sᵢⱼ = (∂uᵢ/∂xⱼ + ∂uⱼ/∂xᵢ) / 2.

    It takes (u, v, omega, T, z) or (u, v, w) on pressure or height levels.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    omega
        The omega.
    T
        The temperature.
    z
        The geopotential height.
    w
        The upward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("strain-tensor", {"u": u, "v": v, "omega": omega, "T": T, "z": z, "w": w}, options)


def principal_strain(
    u: xr.DataArray,
    v: xr.DataArray,
    omega: xr.DataArray | None = None,
    T: xr.DataArray | None = None,
    z: xr.DataArray | None = None,
    w: xr.DataArray | None = None,
    **options: Unpack[Options],
) -> xr.Dataset:
    """Principal rate of strain, in s-1.

    The principal rates of strain are the eigenvalues of the rate-of-strain tensor, and their axes are its
    eigenvectors.

    It takes (u, v, omega, T, z) or (u, v, w) on pressure or height levels.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    omega
        The omega.
    T
        The temperature.
    z
        The geopotential height.
    w
        The upward wind.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("principal-strain", {"u": u, "v": v, "omega": omega, "T": T, "z": z, "w": w}, options)


class MeanDeformationOptions(Options, total=False):
    along_wind: bool


def mean_deformation(u: xr.DataArray, v: xr.DataArray, **options: Unpack[MeanDeformationOptions]) -> xr.Dataset:
    """Mean deformation, in s-1.

    The mean deformation is the time mean of the total deformation. Its axis is that of the time-mean stretching and
    shearing.

    It takes (u, v). It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    along_wind
        Measure the angle of the axis of dilatation from the direction of the wind at each time, instead of from the
        x axis.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("mean-deformation", {"u": u, "v": v}, options)


class JetAxesOptions(Options, total=False):
    jet_threshold: float
    least_length: float


def jet_axes(u: xr.DataArray, v: xr.DataArray, **options: Unpack[JetAxesOptions]) -> xr.Dataset:
    """Jet axis in the cell, in 1.

    A jet axis is a line on which the shear across the wind changes sign and the wind maximum is sharp enough. The
    result is 1 in each grid cell that an axis crosses.

    It takes (u, v).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    jet_threshold
        Threshold K for the sharpness of the wind maximum across a jet axis, in 1/s2. The default is 5.5e-9, or
        1.24e-9 for monthly data. Winds that are averaged over time or height need a lower threshold.
    least_length
        Minimum length of a jet axis, in km. The default is 2000.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("jet-axes", {"u": u, "v": v}, options)


class JetFrequencyOptions(Options, total=False):
    jet_threshold: float
    least_length: float


def jet_frequency(u: xr.DataArray, v: xr.DataArray, **options: Unpack[JetFrequencyOptions]) -> xr.Dataset:
    """Frequency of jet axes, in %.

    The frequency is the percentage of the times at which a jet axis crosses a grid cell.

    It takes (u, v). It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    jet_threshold
        Threshold K for the sharpness of the wind maximum across a jet axis, in 1/s2. The default is 5.5e-9, or
        1.24e-9 for monthly data. Winds that are averaged over time or height need a lower threshold.
    least_length
        Minimum length of a jet axis, in km. The default is 2000.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("jet-frequency", {"u": u, "v": v}, options)


class JetLatitudeOptions(Options, total=False):
    hemisphere: Literal["north", "south"]


def jet_latitude(u: xr.DataArray, **options: Unpack[JetLatitudeOptions]) -> xr.Dataset:
    """Latitude of the jet, in degrees_north.

    The jet latitude is the latitude at which the zonal wind, averaged over the selected longitudes and levels, has
    its highest maximum.

    It takes (u).

    Parameters
    ----------
    u
        The eastward wind.
    hemisphere
        Hemisphere in which to search. The default is north, unless the region lies mostly south of the equator.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("jet-latitude", {"u": u}, options)


class LejenasOklandOptions(Options, total=False):
    hemisphere: Literal["north", "south"]
    sector: Pair


def lejenas_okland(z: xr.DataArray, **options: Unpack[LejenasOklandOptions]) -> xr.Dataset:
    """Lejenäs-Økland blocking, in 1.

    The index is 1 at a longitude where the geopotential height at 60° exceeds that at 40°. This must also hold in
    the mean of that longitude and those 10° to either side.

    It takes (z) on pressure levels.

    Parameters
    ----------
    z
        The geopotential height.
    hemisphere
        Hemisphere in which to search. The default is north, unless the region lies mostly south of the equator.
    sector
        Also write whether the sector from W eastwards to E is blocked. It is if it holds adjacent blocked
        longitudes over 12 degrees, or over 15 for pelly-hoskins.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("lejenas-okland", {"z": z}, options)


class TibaldiMolteniOptions(Options, total=False):
    hemisphere: Literal["north", "south"]
    offsets: Numbers
    blocking_latitudes: Numbers
    sector: Pair


def tibaldi_molteni(z: xr.DataArray, **options: Unpack[TibaldiMolteniOptions]) -> xr.Dataset:
    """Tibaldi-Molteni blocking, in 1.

    The index is 1 at a longitude where the geopotential height rises from 40° to 60°, and falls by more than 10 m
    per degree from 60° to 80°.

    It takes (z) on pressure levels.

    Parameters
    ----------
    z
        The geopotential height.
    hemisphere
        Hemisphere in which to search. The default is north, unless the region lies mostly south of the equator.
    offsets
        Offsets that are added to the three latitudes of the index, in degrees. A longitude is blocked if the test
        holds for any offset. The default is -5,-2.5,0,2.5,5.
    blocking_latitudes
        Equatorward, central and poleward latitude of the index, in degrees from the equator. The default is
        40,60,80; in the Southern Hemisphere 35,50,65 is usual.
    sector
        Also write whether the sector from W eastwards to E is blocked. It is if it holds adjacent blocked
        longitudes over 12 degrees, or over 15 for pelly-hoskins.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("tibaldi-molteni", {"z": z}, options)


class TibaldiMolteni2DOptions(Options, total=False):
    equatorward_test: bool


def tibaldi_molteni_2d(z: xr.DataArray, **options: Unpack[TibaldiMolteni2DOptions]) -> xr.Dataset:
    """Tibaldi-Molteni blocking at each point, in 1.

    The index is 1 at a point where the geopotential height rises polewards over the 15° on its equatorward side,
    and falls by more than 10 m per degree over the 15° on its poleward side.

    It takes (z) on pressure levels.

    Parameters
    ----------
    z
        The geopotential height.
    equatorward_test
        Also require westerlies on the equatorward side of a block. This excludes most subtropical highs.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("tibaldi-molteni-2d", {"z": z}, options)


class PellyHoskinsOptions(Options, total=False):
    hemisphere: Literal["north", "south"]
    central_latitude: Numbers
    central_latitude_from: Text
    var: Text | xr.DataArray
    sector: Pair


def pelly_hoskins(
    potential_temperature: xr.DataArray | None = None,
    u: xr.DataArray | None = None,
    v: xr.DataArray | None = None,
    T: xr.DataArray | None = None,
    **options: Unpack[PellyHoskinsOptions],
) -> xr.Dataset:
    """Pelly-Hoskins blocking, in 1.

    The index is 1 at a longitude where the potential temperature on the tropopause is higher on the poleward side
    of the central latitude than on the equatorward side.

    It takes (potential_temperature). Isentropes and potential vorticity can be derived from u, v and T.

    Parameters
    ----------
    potential_temperature
        The potential temperature.
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    hemisphere
        Hemisphere in which to search. The default is north, unless the region lies mostly south of the equator.
    central_latitude
        Central latitude of the index, in degrees from the equator. Give one value, or one for each longitude. The
        default is 50.
    central_latitude_from
        Take the central latitude at each longitude from this output of pelly-hoskins-latitude.
    var
        Variable to use in place of the diagnostic's last input, such as the temperature in advection. For
        isentropic, pv-surface and isobaric, it is one more variable to interpolate and write.
    sector
        Also write whether the sector from W eastwards to E is blocked. It is if it holds adjacent blocked
        longitudes over 12 degrees, or over 15 for pelly-hoskins.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("pelly-hoskins", {"theta": potential_temperature, "u": u, "v": v, "T": T}, options)


class PellyHoskinsLatitudeOptions(Options, total=False):
    hemisphere: Literal["north", "south"]
    filter: Literal["lanczos", "butterworth", "murakami", "trenberth", "blackmon"]
    band: Text
    weights: int
    order: int
    eddies: Literal["mean", "season", "calendar-day"]


def pelly_hoskins_latitude(
    u: xr.DataArray, v: xr.DataArray, **options: Unpack[PellyHoskinsLatitudeOptions]
) -> xr.DataArray:
    """Central blocking latitude, in degrees.

    At each longitude, the central latitude is that of the largest kinetic energy of the filtered eddies, by default
    at 300 hPa. It is smoothed over 30° of longitude.

    It takes (u, v). It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    hemisphere
        Hemisphere in which to search. The default is north, unless the region lies mostly south of the equator.
    filter
        Time filter that defines the eddies. The default filter is lanczos, and its default band is 2.5d:6d. Only
        storm-track is always filtered; the others use all departures from the time mean unless a filter option is
        given.
    band
        Shortest and longest period that the filter passes, in hours (h), days (d), months (mo) or years (y). For
        example, 2.5d:6d is a band pass, :8d a high pass and 10y: a low pass.
    weights
        Number of weights of the Lanczos filter, which must be odd. By default the weights reach 2.5 times the
        longest cut-off period to each side, or further for a narrow band.
    order
        Order of the low-pass prototype of the Butterworth filter. The default is 4.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(
        _calls.diagnostic("pelly-hoskins-latitude", {"u": u, "v": v}, options), "pelly_hoskins_latitude"
    )


class LejenasOklandEventsOptions(Options, total=False):
    hemisphere: Literal["north", "south"]
    least_width: float
    least_area: float
    least_days: float
    least_overlap: float


def lejenas_okland_events(z: xr.DataArray, **options: Unpack[LejenasOklandEventsOptions]) -> xr.Dataset:
    """Frequency of Lejenäs-Økland blocks, in %.

    The frequency is the percentage of the times at which a point belongs to an event. An event is a connected
    region that is wide enough and lasts long enough.

    It takes (z) on pressure levels. It gives one result for all the selected times.

    Parameters
    ----------
    z
        The geopotential height.
    hemisphere
        Hemisphere in which to search. The default is north, unless the region lies mostly south of the equator.
    least_width
        Minimum width of an event, in degrees of longitude, or in km on a plane or a projected grid. The default is
        12 degrees for the Lejenas-Okland and Tibaldi-Molteni indices, 15 for tibaldi-molteni-2d and pelly-hoskins,
        and otherwise 0.
    least_area
        Minimum area of an event, in km2. By default there is no minimum.
    least_days
        Minimum duration of an event, in days. The default is 4 for pelly-hoskins, 0 for wave breaking, and
        otherwise 5.
    least_overlap
        Minimum overlap of the regions at two consecutive times that belong to one event, as a fraction of the
        smaller region. The default is 0.5 for anomaly-events; for the others, one common grid cell is enough.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("lejenas-okland-events", {"z": z}, options)


class TibaldiMolteniEventsOptions(Options, total=False):
    hemisphere: Literal["north", "south"]
    offsets: Numbers
    blocking_latitudes: Numbers
    least_width: float
    least_area: float
    least_days: float
    least_overlap: float


def tibaldi_molteni_events(z: xr.DataArray, **options: Unpack[TibaldiMolteniEventsOptions]) -> xr.Dataset:
    """Frequency of Tibaldi-Molteni blocks, in %.

    The frequency is the percentage of the times at which a point belongs to an event. An event is a connected
    region that is wide enough and lasts long enough.

    It takes (z) on pressure levels. It gives one result for all the selected times.

    Parameters
    ----------
    z
        The geopotential height.
    hemisphere
        Hemisphere in which to search. The default is north, unless the region lies mostly south of the equator.
    offsets
        Offsets that are added to the three latitudes of the index, in degrees. A longitude is blocked if the test
        holds for any offset. The default is -5,-2.5,0,2.5,5.
    blocking_latitudes
        Equatorward, central and poleward latitude of the index, in degrees from the equator. The default is
        40,60,80; in the Southern Hemisphere 35,50,65 is usual.
    least_width
        Minimum width of an event, in degrees of longitude, or in km on a plane or a projected grid. The default is
        12 degrees for the Lejenas-Okland and Tibaldi-Molteni indices, 15 for tibaldi-molteni-2d and pelly-hoskins,
        and otherwise 0.
    least_area
        Minimum area of an event, in km2. By default there is no minimum.
    least_days
        Minimum duration of an event, in days. The default is 4 for pelly-hoskins, 0 for wave breaking, and
        otherwise 5.
    least_overlap
        Minimum overlap of the regions at two consecutive times that belong to one event, as a fraction of the
        smaller region. The default is 0.5 for anomaly-events; for the others, one common grid cell is enough.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("tibaldi-molteni-events", {"z": z}, options)


class TibaldiMolteni2DEventsOptions(Options, total=False):
    equatorward_test: bool
    least_width: float
    least_area: float
    least_days: float
    least_overlap: float


def tibaldi_molteni_2d_events(z: xr.DataArray, **options: Unpack[TibaldiMolteni2DEventsOptions]) -> xr.Dataset:
    """Frequency of Tibaldi-Molteni blocks at each point, in %.

    The frequency is the percentage of the times at which a point belongs to an event. An event is a connected
    region that is wide enough and lasts long enough.

    It takes (z) on pressure levels. It gives one result for all the selected times.

    Parameters
    ----------
    z
        The geopotential height.
    equatorward_test
        Also require westerlies on the equatorward side of a block. This excludes most subtropical highs.
    least_width
        Minimum width of an event, in degrees of longitude, or in km on a plane or a projected grid. The default is
        12 degrees for the Lejenas-Okland and Tibaldi-Molteni indices, 15 for tibaldi-molteni-2d and pelly-hoskins,
        and otherwise 0.
    least_area
        Minimum area of an event, in km2. By default there is no minimum.
    least_days
        Minimum duration of an event, in days. The default is 4 for pelly-hoskins, 0 for wave breaking, and
        otherwise 5.
    least_overlap
        Minimum overlap of the regions at two consecutive times that belong to one event, as a fraction of the
        smaller region. The default is 0.5 for anomaly-events; for the others, one common grid cell is enough.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("tibaldi-molteni-2d-events", {"z": z}, options)


class PellyHoskinsEventsOptions(Options, total=False):
    hemisphere: Literal["north", "south"]
    central_latitude: Numbers
    central_latitude_from: Text
    var: Text | xr.DataArray
    least_width: float
    least_area: float
    least_days: float
    least_overlap: float


def pelly_hoskins_events(
    potential_temperature: xr.DataArray | None = None,
    u: xr.DataArray | None = None,
    v: xr.DataArray | None = None,
    T: xr.DataArray | None = None,
    **options: Unpack[PellyHoskinsEventsOptions],
) -> xr.Dataset:
    """Frequency of Pelly-Hoskins blocks, in %.

    The frequency is the percentage of the times at which a point belongs to an event. An event is a connected
    region that is wide enough and lasts long enough.

    It takes (potential_temperature). Isentropes and potential vorticity can be derived from u, v and T. It gives
    one result for all the selected times.

    Parameters
    ----------
    potential_temperature
        The potential temperature.
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    hemisphere
        Hemisphere in which to search. The default is north, unless the region lies mostly south of the equator.
    central_latitude
        Central latitude of the index, in degrees from the equator. Give one value, or one for each longitude. The
        default is 50.
    central_latitude_from
        Take the central latitude at each longitude from this output of pelly-hoskins-latitude.
    var
        Variable to use in place of the diagnostic's last input, such as the temperature in advection. For
        isentropic, pv-surface and isobaric, it is one more variable to interpolate and write.
    least_width
        Minimum width of an event, in degrees of longitude, or in km on a plane or a projected grid. The default is
        12 degrees for the Lejenas-Okland and Tibaldi-Molteni indices, 15 for tibaldi-molteni-2d and pelly-hoskins,
        and otherwise 0.
    least_area
        Minimum area of an event, in km2. By default there is no minimum.
    least_days
        Minimum duration of an event, in days. The default is 4 for pelly-hoskins, 0 for wave breaking, and
        otherwise 5.
    least_overlap
        Minimum overlap of the regions at two consecutive times that belong to one event, as a fraction of the
        smaller region. The default is 0.5 for anomaly-events; for the others, one common grid cell is enough.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("pelly-hoskins-events", {"theta": potential_temperature, "u": u, "v": v, "T": T}, options)


class AnomalyEventsOptions(Options, total=False):
    least_width: float
    least_area: float
    least_days: float
    least_overlap: float
    threshold: float
    var: Text | xr.DataArray


def anomaly_events(z: xr.DataArray | None = None, **options: Unpack[AnomalyEventsOptions]) -> xr.DataArray:
    """Frequency of persistent anomalies, in %.

    The frequency is the percentage of the times at which a point belongs to an event. An event is a connected
    region that is wide enough and lasts long enough.

    It takes (z). It gives one result for all the selected times.

    Parameters
    ----------
    z
        The geopotential height.
    least_width
        Minimum width of an event, in degrees of longitude, or in km on a plane or a projected grid. The default is
        12 degrees for the Lejenas-Okland and Tibaldi-Molteni indices, 15 for tibaldi-molteni-2d and pelly-hoskins,
        and otherwise 0.
    least_area
        Minimum area of an event, in km2. By default there is no minimum.
    least_days
        Minimum duration of an event, in days. The default is 4 for pelly-hoskins, 0 for wave breaking, and
        otherwise 5.
    least_overlap
        Minimum overlap of the regions at two consecutive times that belong to one event, as a fraction of the
        smaller region. The default is 0.5 for anomaly-events; for the others, one common grid cell is enough.
    threshold
        Threshold that an anomaly must reach, in the units of the variable. A negative threshold selects the
        anomalies below it. The default is 150 m for the height, and there is none for `var`.
    var
        Variable to use in place of the diagnostic's last input, such as the temperature in advection. For
        isentropic, pv-surface and isobaric, it is one more variable to interpolate and write.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("anomaly-events", {"z": z}, options), "anomaly_events")


class WaveBreakingOptions(Options, total=False):
    contours: Numbers
    least_overturning: float
    var: Text | xr.DataArray


def wave_breaking(
    potential_vorticity: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    z: xr.DataArray | None = None,
    u: xr.DataArray | None = None,
    v: xr.DataArray | None = None,
    T: xr.DataArray | None = None,
    **options: Unpack[WaveBreakingOptions],
) -> xr.Dataset:
    """Rossby wave breaking, in 1.

    The index is 1 where a contour that encircles the pole has overturned. Cyclonic and anticyclonic breaking are
    also given separately.

    It takes (potential_vorticity) or (potential_temperature) or (z). Isentropes and potential vorticity can be
    derived from u, v and T.

    Parameters
    ----------
    potential_vorticity
        The potential vorticity.
    potential_temperature
        The potential temperature.
    z
        The geopotential height.
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    contours
        Values of the contours to follow, in the units of the field: K, PVU, m or those of `var`. The default is
        every 5 K from 310 to 350 K for potential temperature, -2 and 2 PVU for potential vorticity, and every 100 m
        for height.
    least_overturning
        Minimum distance that a contour must run backwards to count as overturned, in km. The default is 500.
    var
        Variable to use in place of the diagnostic's last input, such as the temperature in advection. For
        isentropic, pv-surface and isobaric, it is one more variable to interpolate and write.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic(
        "wave-breaking",
        {"pv": potential_vorticity, "theta": potential_temperature, "z": z, "u": u, "v": v, "T": T},
        options,
    )


class WaveBreakingEventsOptions(Options, total=False):
    contours: Numbers
    least_overturning: float
    var: Text | xr.DataArray
    least_width: float
    least_area: float
    least_days: float
    least_overlap: float


def wave_breaking_events(
    potential_vorticity: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    z: xr.DataArray | None = None,
    u: xr.DataArray | None = None,
    v: xr.DataArray | None = None,
    T: xr.DataArray | None = None,
    **options: Unpack[WaveBreakingEventsOptions],
) -> xr.Dataset:
    """Frequency of wave breaking, in %.

    The frequency is the percentage of the times at which a point belongs to an event. An event is a connected
    region that is wide enough and lasts long enough.

    It takes (potential_vorticity) or (potential_temperature) or (z). Isentropes and potential vorticity can be
    derived from u, v and T. It gives one result for all the selected times.

    Parameters
    ----------
    potential_vorticity
        The potential vorticity.
    potential_temperature
        The potential temperature.
    z
        The geopotential height.
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    contours
        Values of the contours to follow, in the units of the field: K, PVU, m or those of `var`. The default is
        every 5 K from 310 to 350 K for potential temperature, -2 and 2 PVU for potential vorticity, and every 100 m
        for height.
    least_overturning
        Minimum distance that a contour must run backwards to count as overturned, in km. The default is 500.
    var
        Variable to use in place of the diagnostic's last input, such as the temperature in advection. For
        isentropic, pv-surface and isobaric, it is one more variable to interpolate and write.
    least_width
        Minimum width of an event, in degrees of longitude, or in km on a plane or a projected grid. The default is
        12 degrees for the Lejenas-Okland and Tibaldi-Molteni indices, 15 for tibaldi-molteni-2d and pelly-hoskins,
        and otherwise 0.
    least_area
        Minimum area of an event, in km2. By default there is no minimum.
    least_days
        Minimum duration of an event, in days. The default is 4 for pelly-hoskins, 0 for wave breaking, and
        otherwise 5.
    least_overlap
        Minimum overlap of the regions at two consecutive times that belong to one event, as a fraction of the
        smaller region. The default is 0.5 for anomaly-events; for the others, one common grid cell is enough.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic(
        "wave-breaking-events",
        {"pv": potential_vorticity, "theta": potential_temperature, "z": z, "u": u, "v": v, "T": T},
        options,
    )


class OrographicBlockingOptions(Options, total=False):
    orography: Text | xr.DataArray


def orographic_blocking(
    u: xr.DataArray,
    v: xr.DataArray,
    T: xr.DataArray | None = None,
    z: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    **options: Unpack[OrographicBlockingOptions],
) -> xr.Dataset:
    """Orographic blocking, in K.

    The index measures, in K, how far a mountain protrudes through the isentropes that meet the ground on both of
    its flanks.

    It takes (u, v, T, z) or (u, v, potential_temperature, z) or (u, v, potential_temperature).

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    z
        The geopotential height.
    potential_temperature
        The potential temperature.
    orography
        File that holds the orography on the same grid, as a height or a geopotential. FILE:V names its variable.
        The name of a variable in the input files is accepted too.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic(
        "orographic-blocking", {"u": u, "v": v, "T": T, "z": z, "theta": potential_temperature}, options
    )


class IsentropicOptions(Options, total=False):
    var: Text | xr.DataArray


def isentropic(
    u: xr.DataArray | None = None,
    v: xr.DataArray | None = None,
    z: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    T: xr.DataArray | None = None,
    **options: Unpack[IsentropicOptions],
) -> xr.Dataset:
    """On isentropes, in SI.

    The inputs are interpolated to surfaces of constant potential temperature.

    It takes (u, v, z) or (u, v) or (z) or (potential_temperature). Isentropes and potential vorticity can be
    derived from u, v and T.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    z
        The geopotential height.
    potential_temperature
        The potential temperature.
    T
        The temperature.
    var
        Variable to use in place of the diagnostic's last input, such as the temperature in advection. For
        isentropic, pv-surface and isobaric, it is one more variable to interpolate and write.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("isentropic", {"u": u, "v": v, "z": z, "theta": potential_temperature, "T": T}, options)


class PvSurfaceOptions(Options, total=False):
    var: Text | xr.DataArray


def pv_surface(
    u: xr.DataArray | None = None,
    v: xr.DataArray | None = None,
    z: xr.DataArray | None = None,
    potential_vorticity: xr.DataArray | None = None,
    T: xr.DataArray | None = None,
    **options: Unpack[PvSurfaceOptions],
) -> xr.Dataset:
    """On a surface of potential vorticity, in SI.

    The inputs are interpolated to surfaces of constant Ertel potential vorticity.

    It takes (u, v, z) or (u, v) or (potential_vorticity, z) or (potential_vorticity). Isentropes and potential
    vorticity can be derived from u, v and T.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    z
        The geopotential height.
    potential_vorticity
        The potential vorticity.
    T
        The temperature.
    var
        Variable to use in place of the diagnostic's last input, such as the temperature in advection. For
        isentropic, pv-surface and isobaric, it is one more variable to interpolate and write.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("pv-surface", {"u": u, "v": v, "z": z, "pv": potential_vorticity, "T": T}, options)


class IsobaricOptions(Options, total=False):
    var: Text | xr.DataArray


def isobaric(
    T: xr.DataArray | None = None,
    u: xr.DataArray | None = None,
    v: xr.DataArray | None = None,
    z: xr.DataArray | None = None,
    **options: Unpack[IsobaricOptions],
) -> xr.Dataset:
    """On pressure levels, in SI.

    The inputs are interpolated to surfaces of constant pressure, linearly in ln p.

    It takes (T, u, v, z) or (T, u, v) or (T, z) or (T).

    Parameters
    ----------
    T
        The temperature.
    u
        The eastward wind.
    v
        The northward wind.
    z
        The geopotential height.
    var
        Variable to use in place of the diagnostic's last input, such as the temperature in advection. For
        isentropic, pv-surface and isobaric, it is one more variable to interpolate and write.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("isobaric", {"T": T, "u": u, "v": v, "z": z}, options)


class IsentropicMotionOptions(Options, total=False):
    frame: Pair
    heating: bool | xr.DataArray


def isentropic_motion(
    u: xr.DataArray,
    v: xr.DataArray,
    T: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    **options: Unpack[IsentropicMotionOptions],
) -> xr.Dataset:
    """Isentropic vertical motion, in Pa s-1 or m s-1.

    The vertical motion is (Dθ/Dt − ∂θ/∂t − v·∇θ) / (∂θ/∂p). Its three parts are due to heating, to the displacement
    of the isentropes, and to upglide along them.

    It takes (u, v, T) or (u, v, potential_temperature) on pressure or height levels.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    potential_temperature
        The potential temperature.
    frame
        Velocity of the moving frame of reference along x and y, in m/s. The default is 0:0, a frame at rest.
    heating
        Include the diabatic heating, which is read from the variable with the role heating.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("isentropic-motion", {"u": u, "v": v, "T": T, "theta": potential_temperature}, options)


class StormTrackOptions(Options, total=False):
    var: Text | xr.DataArray
    filter: Literal["lanczos", "butterworth", "murakami", "trenberth", "blackmon"]
    band: Text
    weights: int
    order: int
    eddies: Literal["mean", "season", "calendar-day"]


def storm_track(
    z: xr.DataArray | None = None, slp: xr.DataArray | None = None, **options: Unpack[StormTrackOptions]
) -> xr.DataArray:
    """Storm track, in m or Pa.

    The storm track is the standard deviation in time of the filtered geopotential height or sea-level pressure.

    It takes (z) or (slp). It gives one result for all the selected times.

    Parameters
    ----------
    z
        The geopotential height.
    slp
        The sea-level pressure.
    var
        Variable to use in place of the diagnostic's last input, such as the temperature in advection. For
        isentropic, pv-surface and isobaric, it is one more variable to interpolate and write.
    filter
        Time filter that defines the eddies. The default filter is lanczos, and its default band is 2.5d:6d. Only
        storm-track is always filtered; the others use all departures from the time mean unless a filter option is
        given.
    band
        Shortest and longest period that the filter passes, in hours (h), days (d), months (mo) or years (y). For
        example, 2.5d:6d is a band pass, :8d a high pass and 10y: a low pass.
    weights
        Number of weights of the Lanczos filter, which must be odd. By default the weights reach 2.5 times the
        longest cut-off period to each side, or further for a narrow band.
    order
        Order of the low-pass prototype of the Butterworth filter. The default is 4.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("storm-track", {"z": z, "slp": slp}, options), "storm_track")


class EddyCovariancesOptions(Options, total=False):
    filter: Literal["lanczos", "butterworth", "murakami", "trenberth", "blackmon"]
    band: Text
    weights: int
    order: int
    eddies: Literal["mean", "season", "calendar-day"]


def eddy_covariances(
    u: xr.DataArray,
    v: xr.DataArray,
    T: xr.DataArray | None = None,
    omega: xr.DataArray | None = None,
    **options: Unpack[EddyCovariancesOptions],
) -> xr.Dataset:
    """Eddy covariance, in SI.

    The eddy covariances are the time means of u′u′, u′v′, v′T′ and the other products of deviations from the time
    mean.

    It takes (u, v, T, omega) or (u, v, T) or (u, v). It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    omega
        The omega.
    filter
        Time filter that defines the eddies. The default filter is lanczos, and its default band is 2.5d:6d. Only
        storm-track is always filtered; the others use all departures from the time mean unless a filter option is
        given.
    band
        Shortest and longest period that the filter passes, in hours (h), days (d), months (mo) or years (y). For
        example, 2.5d:6d is a band pass, :8d a high pass and 10y: a low pass.
    weights
        Number of weights of the Lanczos filter, which must be odd. By default the weights reach 2.5 times the
        longest cut-off period to each side, or further for a narrow band.
    order
        Order of the low-pass prototype of the Butterworth filter. The default is 4.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("eddy-covariances", {"u": u, "v": v, "T": T, "omega": omega}, options)


class EddyKineticEnergyOptions(Options, total=False):
    filter: Literal["lanczos", "butterworth", "murakami", "trenberth", "blackmon"]
    band: Text
    weights: int
    order: int
    eddies: Literal["mean", "season", "calendar-day"]


def eddy_kinetic_energy(u: xr.DataArray, v: xr.DataArray, **options: Unpack[EddyKineticEnergyOptions]) -> xr.DataArray:
    """Eddy kinetic energy, in m2 s-2.

    The eddy kinetic energy is K = ⟨u′² + v′²⟩/2, where ⟨⟩ is the time mean and a prime marks the deviation from it.

    It takes (u, v). It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    filter
        Time filter that defines the eddies. The default filter is lanczos, and its default band is 2.5d:6d. Only
        storm-track is always filtered; the others use all departures from the time mean unless a filter option is
        given.
    band
        Shortest and longest period that the filter passes, in hours (h), days (d), months (mo) or years (y). For
        example, 2.5d:6d is a band pass, :8d a high pass and 10y: a low pass.
    weights
        Number of weights of the Lanczos filter, which must be odd. By default the weights reach 2.5 times the
        longest cut-off period to each side, or further for a narrow band.
    order
        Order of the low-pass prototype of the Butterworth filter. The default is 4.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("eddy-kinetic-energy", {"u": u, "v": v}, options), "eddy_kinetic_energy")


class EddyMomentumFluxOptions(Options, total=False):
    filter: Literal["lanczos", "butterworth", "murakami", "trenberth", "blackmon"]
    band: Text
    weights: int
    order: int
    eddies: Literal["mean", "season", "calendar-day"]


def eddy_momentum_flux(u: xr.DataArray, v: xr.DataArray, **options: Unpack[EddyMomentumFluxOptions]) -> xr.Dataset:
    """Eddy flux of eastward momentum, in m2 s-2.

    The horizontal eddy flux of eastward momentum is the vector (⟨u′u′⟩, ⟨v′u′⟩), where ⟨⟩ is the time mean.

    It takes (u, v). It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    filter
        Time filter that defines the eddies. The default filter is lanczos, and its default band is 2.5d:6d. Only
        storm-track is always filtered; the others use all departures from the time mean unless a filter option is
        given.
    band
        Shortest and longest period that the filter passes, in hours (h), days (d), months (mo) or years (y). For
        example, 2.5d:6d is a band pass, :8d a high pass and 10y: a low pass.
    weights
        Number of weights of the Lanczos filter, which must be odd. By default the weights reach 2.5 times the
        longest cut-off period to each side, or further for a narrow band.
    order
        Order of the low-pass prototype of the Butterworth filter. The default is 4.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("eddy-momentum-flux", {"u": u, "v": v}, options)


class EddyHeatFluxOptions(Options, total=False):
    filter: Literal["lanczos", "butterworth", "murakami", "trenberth", "blackmon"]
    band: Text
    weights: int
    order: int
    eddies: Literal["mean", "season", "calendar-day"]


def eddy_heat_flux(
    u: xr.DataArray, v: xr.DataArray, T: xr.DataArray, **options: Unpack[EddyHeatFluxOptions]
) -> xr.Dataset:
    """Eddy heat flux, in K m s-1.

    The horizontal eddy heat flux is the vector (⟨u′T′⟩, ⟨v′T′⟩), where ⟨⟩ is the time mean. Times c_p, it is the
    flux of enthalpy.

    It takes (u, v, T). It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    filter
        Time filter that defines the eddies. The default filter is lanczos, and its default band is 2.5d:6d. Only
        storm-track is always filtered; the others use all departures from the time mean unless a filter option is
        given.
    band
        Shortest and longest period that the filter passes, in hours (h), days (d), months (mo) or years (y). For
        example, 2.5d:6d is a band pass, :8d a high pass and 10y: a low pass.
    weights
        Number of weights of the Lanczos filter, which must be odd. By default the weights reach 2.5 times the
        longest cut-off period to each side, or further for a narrow band.
    order
        Order of the low-pass prototype of the Butterworth filter. The default is 4.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic("eddy-heat-flux", {"u": u, "v": v, "T": T}, options)


class EVectorOptions(Options, total=False):
    filter: Literal["lanczos", "butterworth", "murakami", "trenberth", "blackmon"]
    band: Text
    weights: int
    order: int
    eddies: Literal["mean", "season", "calendar-day"]
    buoyancy_frequency: float


def e_vector(
    u: xr.DataArray,
    v: xr.DataArray,
    T: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    buoyancy: xr.DataArray | None = None,
    **options: Unpack[EVectorOptions],
) -> xr.Dataset:
    """E-vector, in m2 s-2.

    The E-vector is E = (⟨v′² − u′²⟩, −⟨u′v′⟩, f ⟨v′θ′⟩ / (∂θ/∂p)), where ⟨⟩ is the time mean.

    It takes (u, v, T) or (u, v). On height levels it takes (u, v, potential_temperature) or (u, v, buoyancy). It
    gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    potential_temperature
        The potential temperature.
    buoyancy
        The buoyancy.
    filter
        Time filter that defines the eddies. The default filter is lanczos, and its default band is 2.5d:6d. Only
        storm-track is always filtered; the others use all departures from the time mean unless a filter option is
        given.
    band
        Shortest and longest period that the filter passes, in hours (h), days (d), months (mo) or years (y). For
        example, 2.5d:6d is a band pass, :8d a high pass and 10y: a low pass.
    weights
        Number of weights of the Lanczos filter, which must be odd. By default the weights reach 2.5 times the
        longest cut-off period to each side, or further for a narrow band.
    order
        Order of the low-pass prototype of the Butterworth filter. The default is 4.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.
    buoyancy_frequency
        Buoyancy frequency N of the background stratification that the buoyancy variable leaves out, in 1/s. Give 0
        if the variable is the total buoyancy. It applies to height levels only, and defaults to the value of the
        model run that wrote the data.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic(
        "e-vector", {"u": u, "v": v, "T": T, "theta": potential_temperature, "buoyancy": buoyancy}, options
    )


class EVectorDivergenceOptions(Options, total=False):
    filter: Literal["lanczos", "butterworth", "murakami", "trenberth", "blackmon"]
    band: Text
    weights: int
    order: int
    eddies: Literal["mean", "season", "calendar-day"]
    buoyancy_frequency: float
    density_height_km: float


def e_vector_divergence(
    u: xr.DataArray,
    v: xr.DataArray,
    T: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    buoyancy: xr.DataArray | None = None,
    **options: Unpack[EVectorDivergenceOptions],
) -> xr.DataArray:
    """Divergence of the E-vector, in m s-2.

    The divergence ∇·E of the E-vector is taken in three dimensions.

    It takes (u, v, T) on pressure levels. On height levels it takes (u, v, potential_temperature) or (u, v,
    buoyancy). It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    potential_temperature
        The potential temperature.
    buoyancy
        The buoyancy.
    filter
        Time filter that defines the eddies. The default filter is lanczos, and its default band is 2.5d:6d. Only
        storm-track is always filtered; the others use all departures from the time mean unless a filter option is
        given.
    band
        Shortest and longest period that the filter passes, in hours (h), days (d), months (mo) or years (y). For
        example, 2.5d:6d is a band pass, :8d a high pass and 10y: a low pass.
    weights
        Number of weights of the Lanczos filter, which must be odd. By default the weights reach 2.5 times the
        longest cut-off period to each side, or further for a narrow band.
    order
        Order of the low-pass prototype of the Butterworth filter. The default is 4.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.
    buoyancy_frequency
        Buoyancy frequency N of the background stratification that the buoyancy variable leaves out, in 1/s. Give 0
        if the variable is the total buoyancy. It applies to height levels only, and defaults to the value of the
        model run that wrote the data.
    density_height_km
        Scale height of the reference density, in km; 0 gives the Boussinesq equations. It applies to height levels
        only, and defaults to the value of the model run that wrote the data, or else to 0.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(
        _calls.diagnostic(
            "e-vector-divergence",
            {"u": u, "v": v, "T": T, "theta": potential_temperature, "buoyancy": buoyancy},
            options,
        ),
        "e_vector_divergence",
    )


class StreamfunctionSourceOptions(Options, total=False):
    filter: Literal["lanczos", "butterworth", "murakami", "trenberth", "blackmon"]
    band: Text
    weights: int
    order: int
    eddies: Literal["mean", "season", "calendar-day"]


def streamfunction_source(
    u: xr.DataArray, v: xr.DataArray, **options: Unpack[StreamfunctionSourceOptions]
) -> xr.DataArray:
    """Eddy source of streamfunction, in m2 s-2.

    The eddies force the streamfunction at the rate −∇⁻² ∇·⟨v′ζ′⟩, where ⟨⟩ is the time mean.

    It takes (u, v). It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    filter
        Time filter that defines the eddies. The default filter is lanczos, and its default band is 2.5d:6d. Only
        storm-track is always filtered; the others use all departures from the time mean unless a filter option is
        given.
    band
        Shortest and longest period that the filter passes, in hours (h), days (d), months (mo) or years (y). For
        example, 2.5d:6d is a band pass, :8d a high pass and 10y: a low pass.
    weights
        Number of weights of the Lanczos filter, which must be odd. By default the weights reach 2.5 times the
        longest cut-off period to each side, or further for a narrow band.
    order
        Order of the low-pass prototype of the Butterworth filter. The default is 4.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("streamfunction-source", {"u": u, "v": v}, options), "streamfunction_source")


class EkeBudgetOptions(Options, total=False):
    drag_days: float
    eddies: Literal["mean", "season", "calendar-day"]


def eke_budget(
    u: xr.DataArray,
    v: xr.DataArray,
    omega: xr.DataArray | None = None,
    z: xr.DataArray | None = None,
    sigma_dot: xr.DataArray | None = None,
    T: xr.DataArray | None = None,
    ps: xr.DataArray | None = None,
    w: xr.DataArray | None = None,
    phi: xr.DataArray | None = None,
    **options: Unpack[EkeBudgetOptions],
) -> xr.Dataset:
    """Eddy kinetic energy budget, in m2 s-3.

    The time-mean budget is 0 = A + B + C + D + E + F. Its terms are advection by the mean flow, advection by the
    eddies, shear production, pressure work, drag and a residual.

    It takes (u, v, omega, z) or (u, v, sigma_dot, z, T, ps) on pressure or sigma levels. On height levels it takes
    (u, v, w, phi). It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    omega
        The omega.
    z
        The geopotential height.
    sigma_dot
        The sigma velocity.
    T
        The temperature.
    ps
        The surface pressure.
    w
        The upward wind.
    phi
        The pressure over density.
    drag_days
        E-folding time of Rayleigh friction on the lowest level, in days. Without it, term E is zero and all
        friction is part of the residual.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic(
        "eke-budget",
        {"u": u, "v": v, "omega": omega, "z": z, "sigma-dot": sigma_dot, "T": T, "ps": ps, "w": w, "phi": phi},
        options,
    )


class MassStreamfunctionOptions(Options, total=False):
    eddies: Literal["mean", "season", "calendar-day"]


def mass_streamfunction(
    v: xr.DataArray, ps: xr.DataArray | None = None, **options: Unpack[MassStreamfunctionOptions]
) -> xr.DataArray:
    """Mass streamfunction, in kg s-1.

    The mass streamfunction is Ψ = (2πa cos φ / g) ∫ [v] dp, integrated downwards from the top. Brackets mark the
    zonal mean.

    It takes (v) or (v, ps) on pressure or sigma levels. It gives one result for all the selected times.

    Parameters
    ----------
    v
        The northward wind.
    ps
        The surface pressure.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("mass-streamfunction", {"v": v, "ps": ps}, options), "mass_streamfunction")


class EpFluxOptions(Options, total=False):
    waves: Literal["all", "stationary", "transient"]
    eddies: Literal["mean", "season", "calendar-day"]
    buoyancy_frequency: float
    density_height_km: float


def ep_flux(
    u: xr.DataArray,
    v: xr.DataArray,
    T: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    buoyancy: xr.DataArray | None = None,
    **options: Unpack[EpFluxOptions],
) -> xr.Dataset:
    """Eliassen-Palm flux, in m3 s-2.

    The Eliassen-Palm flux is F = a cos φ (−[u*v*], f [v*θ*] / (∂[θ]/∂p)). Brackets mark the zonal mean, and an
    asterisk the deviation from it.

    It takes (u, v, T) on pressure levels. On height levels it takes (u, v, potential_temperature) or (u, v,
    buoyancy). It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    potential_temperature
        The potential temperature.
    buoyancy
        The buoyancy.
    waves
        Waves that contribute to the flux: the stationary waves, the transient eddies, or all. The default is all.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.
    buoyancy_frequency
        Buoyancy frequency N of the background stratification that the buoyancy variable leaves out, in 1/s. Give 0
        if the variable is the total buoyancy. It applies to height levels only, and defaults to the value of the
        model run that wrote the data.
    density_height_km
        Scale height of the reference density, in km; 0 gives the Boussinesq equations. It applies to height levels
        only, and defaults to the value of the model run that wrote the data, or else to 0.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic(
        "ep-flux", {"u": u, "v": v, "T": T, "theta": potential_temperature, "buoyancy": buoyancy}, options
    )


class DiabaticHeatingOptions(Options, total=False):
    flux_form: bool
    eddies: Literal["mean", "season", "calendar-day"]


def diabatic_heating(
    u: xr.DataArray, v: xr.DataArray, omega: xr.DataArray, T: xr.DataArray, **options: Unpack[DiabaticHeatingOptions]
) -> xr.DataArray:
    """Diabatic heating as a residual, in K s-1.

    The diabatic heating is the time mean of DT/Dt − κTω/p, the residual of the thermodynamic equation.

    It takes (u, v, omega, T) on pressure levels. It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    omega
        The omega.
    T
        The temperature.
    flux_form
        Compute the residuals in flux form, as Andrade et al. (2010) do. The default is the advective form.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(
        _calls.diagnostic("diabatic-heating", {"u": u, "v": v, "omega": omega, "T": T}, options), "diabatic_heating"
    )


class LatentHeatingOptions(Options, total=False):
    flux_form: bool
    eddies: Literal["mean", "season", "calendar-day"]


def latent_heating(
    u: xr.DataArray, v: xr.DataArray, omega: xr.DataArray, q: xr.DataArray, **options: Unpack[LatentHeatingOptions]
) -> xr.DataArray:
    """Latent heating as a residual, in K s-1.

    The latent heating is the time mean of −(L/c_p) Dq/Dt, from the residual of the moisture budget.

    It takes (u, v, omega, q) on pressure levels. It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    omega
        The omega.
    q
        The specific humidity.
    flux_form
        Compute the residuals in flux form, as Andrade et al. (2010) do. The default is the advective form.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(
        _calls.diagnostic("latent-heating", {"u": u, "v": v, "omega": omega, "q": q}, options), "latent_heating"
    )


class MeanPvOptions(Options, total=False):
    eddies: Literal["mean", "season", "calendar-day"]


def mean_pv(u: xr.DataArray, v: xr.DataArray, T: xr.DataArray, **options: Unpack[MeanPvOptions]) -> xr.DataArray:
    """Potential vorticity of the mean flow, in s-1.

    The potential vorticity that the forcing function acts on is Π = ζ + f + f ∂(T/Γ)/∂p, where ζ and T are time
    means and Γ is the area mean of ∂T/∂p − κT/p.

    It takes (u, v, T) on pressure levels. It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    T
        The temperature.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.single(_calls.diagnostic("mean-pv", {"u": u, "v": v, "T": T}, options), "mean_pv")


class EffOptions(Options, total=False):
    flux_form: bool
    heating: bool | xr.DataArray
    friction: bool
    eddies: Literal["mean", "season", "calendar-day"]
    buoyancy_frequency: float
    density_height_km: float


def eff(
    u: xr.DataArray,
    v: xr.DataArray,
    omega: xr.DataArray | None = None,
    T: xr.DataArray | None = None,
    q: xr.DataArray | None = None,
    w: xr.DataArray | None = None,
    potential_temperature: xr.DataArray | None = None,
    buoyancy: xr.DataArray | None = None,
    **options: Unpack[EffOptions],
) -> xr.Dataset:
    """Empirical Forcing Function, in s-2.

    The forcing function is the sum of the sources of the stationary waves' potential vorticity: heating, friction,
    and the eddy fluxes of heat and momentum.

    It takes (u, v, omega, T, q) or (u, v, omega, T) on pressure levels. On height levels it takes (u, v, w,
    potential_temperature) or (u, v, w, buoyancy). It gives one result for all the selected times.

    Parameters
    ----------
    u
        The eastward wind.
    v
        The northward wind.
    omega
        The omega.
    T
        The temperature.
    q
        The specific humidity.
    w
        The upward wind.
    potential_temperature
        The potential temperature.
    buoyancy
        The buoyancy.
    flux_form
        Compute the residuals in flux form, as Andrade et al. (2010) do. The default is the advective form.
    heating
        Include the diabatic heating, which is read from the variable with the role heating.
    friction
        Include the forcing by friction, which is read from the variables with the roles friction-x and friction-y.
    eddies
        What the eddies depart from. The default is the mean of all the times. With season, the statistic is
        computed for each season by itself, and then averaged. With calendar-day, the mean annual cycle is removed
        before that, as Andrade et al. (2010) do.
    buoyancy_frequency
        Buoyancy frequency N of the background stratification that the buoyancy variable leaves out, in 1/s. Give 0
        if the variable is the total buoyancy. It applies to height levels only, and defaults to the value of the
        model run that wrote the data.
    density_height_km
        Scale height of the reference density, in km; 0 gives the Boussinesq equations. It applies to height levels
        only, and defaults to the value of the model run that wrote the data, or else to 0.

    Other Parameters
    ----------------
    **options
        Those of every diagnostic, which `Options` explains: `method`, `truncation`, `layer`, `theta`, `pv`,
        `pressure`, `fold`, `over`, `precision`, `map`, `units`, `to_units`, `wind_axes`, `level`, `time`, `years`,
        `season`, `months`, `dates`, `date_order`, `lat`, `lon`, `index`.
    """
    return _calls.diagnostic(
        "eff",
        {"u": u, "v": v, "omega": omega, "T": T, "q": q, "w": w, "theta": potential_temperature, "buoyancy": buoyancy},
        options,
    )
