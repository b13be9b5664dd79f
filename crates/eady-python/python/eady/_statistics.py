"""One function for each statistic.

This file is written by generate.py, from the declarations in Rust. Do not edit it.
"""

from collections.abc import Sequence
from typing import Literal, TypedDict, TypeVar, Unpack, cast

import pandas as pd
import xarray as xr

from . import _calls
from ._options import Numbers, Pair, Text

__all__ = ["anomalies", "composite", "eof", "filter", "mca", "mean", "regress"]


Alike = TypeVar("Alike", bound=xr.Dataset | xr.DataArray)


class MeanOptions(TypedDict, total=False):
    var: Text | xr.DataArray
    over: Text
    by: Literal["year", "season", "month", "day"]
    unweighted: bool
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


def mean(data: Alike, **options: Unpack[MeanOptions]) -> Alike:
    """Average over time or space, with intervals, areas and thicknesses as the weights.

    It does what `eady mean` does. Without `var`, it takes all the variables of the data.

    Parameters
    ----------
    var
        Names of the variables to average.
    over
        Axes to average over: time, lon, lat, level, or an extra dimension such as member. The default is time.
    by
        With year, give one mean for each year, or for each season if one is selected. With season, month or day,
        give a climatology of the four seasons, the months or the calendar days.
    unweighted
        Give all values the same weight. By default they are weighted by the length of their interval, the area of
        their cell and the thickness of their layer.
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
    """
    return cast(Alike, _calls.alike(data, _calls.statistic("mean", data, options)))


class AnomaliesOptions(TypedDict, total=False):
    var: Text | xr.DataArray
    base: Text
    by: Literal["day", "month", "all"]
    detrend: bool
    standardize: bool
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


def anomalies(data: Alike, **options: Unpack[AnomaliesOptions]) -> Alike:
    """Subtract the climatology.

    It does what `eady anomalies` does. Without `var`, it takes all the variables of the data.

    Parameters
    ----------
    var
        Names of the variables.
    base
        Calendar years of the climatology. The default is all the selected years.
    by
        Remove the mean of each calendar day, of each month, or of all times. By default the climatology is as fine
        as the data, so that it also holds any daily cycle.
    detrend
        Remove the linear trend at each point first.
    standardize
        Divide by the standard deviation that each calendar day or month has in the base period.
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
    """
    return cast(Alike, _calls.alike(data, _calls.statistic("anomalies", data, options)))


class FilterOptions(TypedDict, total=False):
    var: Text | xr.DataArray
    method: Literal["lanczos", "butterworth", "murakami", "trenberth", "blackmon"]
    band: Text
    weights: int
    order: int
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


def filter(data: Alike, **options: Unpack[FilterOptions]) -> Alike:
    """Apply a band-pass, low-pass or high-pass filter in time, as in `filter(height, band=("2.5d", "6d"))`.

    It does what `eady filter` does. Without `var`, it takes all the variables of the data.

    Parameters
    ----------
    var
        Name of the variable to filter.
    method
        Kind of filter. The filters trenberth and blackmon have fixed bands and need 12-hourly data; the others need
        `band`. The default is lanczos.
    band
        Shortest and longest period that the filter passes, in hours (h), days (d), months (mo) or years (y). For
        example, 2.5d:6d is a band pass, :8d a high pass and 10y: a low pass.
    weights
        Number of weights of the Lanczos filter, which must be odd. By default the weights reach 2.5 times the
        longest cut-off period to each side, or further for a narrow band.
    order
        Order of the low-pass prototype of the Butterworth filter. The default is 4.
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
    """
    return cast(Alike, _calls.alike(data, _calls.statistic("filter", data, options)))


class EofOptions(TypedDict, total=False):
    var: Text | xr.DataArray
    modes: int
    complex: bool
    no_padding: bool
    varimax: bool
    positive_at: Pair
    anomalies: bool
    detrend: bool
    unweighted: bool
    gaps: Literal["refuse", "drop", "fill"]
    pool: Text
    project_on: Text | xr.Dataset
    remove_mean: Literal["stored", "own", "none"]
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


def eof(data: xr.Dataset | xr.DataArray | Sequence[xr.DataArray], **options: Unpack[EofOptions]) -> xr.Dataset:
    """Compute empirical orthogonal functions, with their principal components and variances.

    It does what `eady eof` does. Without `var`, it takes all the variables of the data.

    Parameters
    ----------
    var
        Name of the variable to analyse. Several variables on one grid are analysed together, each scaled to the
        same variance. All selected levels have the same weight.
    modes
        Number of leading modes to compute.
    complex
        Compute complex (Hilbert) EOFs, which describe travelling patterns.
    no_padding
        Do not pad the ends of the series before the Hilbert transform.
    varimax
        Rotate the modes by the varimax criterion.
    positive_at
        Choose the sign of each mode so that it is positive at the point nearest this latitude and longitude. By
        default its largest weighted value is positive.
    anomalies
        Remove the annual cycle first: the mean of each calendar day, or of each month in monthly data.
    detrend
        Remove the linear trend at each point first.
    unweighted
        Do not weight the points by area. By default each is weighted by the square root of the cosine of its
        latitude.
    gaps
        Treatment of a point that is missing at some times: refuse the data, drop the point, or fill its gaps with
        its time mean. The default is refuse.
    pool
        Extra dimension, such as member, whose entries are analysed together as one long record. They share their
        mean, their annual cycle and their trend.
    project_on
        Do not compute new modes, but project the data on those in this output of eof. The data are cut to its
        region and its levels.
    remove_mean
        Time mean to remove before the projection: the stored one of the EOFs, which is the default, that of the
        projected data, or none if they are anomalies already.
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
    """
    return _calls.statistic("eof", data, options)


class McaOptions(TypedDict, total=False):
    var: Text | xr.DataArray
    modes: int
    anomalies: bool
    detrend: bool
    unweighted: bool
    gaps: Literal["refuse", "drop", "fill"]
    pool: Text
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


def mca(data: xr.Dataset | xr.DataArray | Sequence[xr.DataArray], **options: Unpack[McaOptions]) -> xr.Dataset:
    """Find the pairs of patterns in which two variables covary most, as in `mca([slp, sst], modes=2)`.

    It does what `eady mca` does. Without `var`, it takes all the variables of the data.

    Parameters
    ----------
    var
        Names of the two variables. They may lie on different grids.
    modes
        Number of leading modes to compute.
    anomalies
        Remove the annual cycle first: the mean of each calendar day, or of each month in monthly data.
    detrend
        Remove the linear trend at each point first.
    unweighted
        Do not weight the points by area. By default each is weighted by the square root of the cosine of its
        latitude.
    gaps
        Treatment of a point that is missing at some times: refuse the data, drop the point, or fill its gaps with
        its time mean. The default is refuse.
    pool
        Extra dimension, such as member, whose entries are analysed together as one long record. They share their
        mean, their annual cycle and their trend.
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
    """
    return _calls.statistic("mca", data, options)


class CompositeOptions(TypedDict, total=False):
    var: Text | xr.DataArray
    lags: Text
    anomalies: bool
    detrend: bool
    base: Text
    fdr: float
    series: Text | xr.DataArray | pd.Series
    above: float
    below: float
    lasting: float
    peaks: float
    window: Pair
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


def composite(
    data: xr.Dataset | xr.DataArray | Sequence[xr.DataArray], **options: Unpack[CompositeOptions]
) -> xr.Dataset:
    """Average over some `dates` or the events of a `series`, and compare that with the climatology.

    It does what `eady composite` does. Without `var`, it takes all the variables of the data.

    Parameters
    ----------
    var
        Name of the variable.
    lags
        Lags from FIRST to LAST, in time steps of the data, or in days if they end in d. A third number is the step
        between them. At a positive lag the field comes after the index or the event.
    anomalies
        Remove the annual cycle first: the mean of each calendar day, or of each month in monthly data.
    detrend
        Remove the linear trend at each point first.
    base
        Calendar years of the climatology. The default is all the selected years.
    fdr
        False discovery rate: the fraction of the points marked as significant that may be so by chance, on average.
        The default is 0.05.
    series
        CSV or NetCDF file that holds an index. FILE:V names its column or variable, if it has several. The name of
        a series in the input files is accepted too. Its values are matched to the data by their dates.
    above
        Take the times at which the series is above this value as the events.
    below
        Take the times at which the series is below this value as the events. Together with `above`, they are the
        times with which the events are compared.
    lasting
        Count only the spells in which the series stays beyond its threshold for this many days.
    peaks
        Take only the peaks of the series beyond its threshold, and of two peaks that are closer than this many days
        only the stronger.
    window
        Replace each event by the times from FIRST to LAST days after it. For example, -5:5 gives the eleven days
        around it, and -10:-1 the ten days before.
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
    """
    return _calls.statistic("composite", data, options)


class RegressOptions(TypedDict, total=False):
    var: Text | xr.DataArray
    series: Text | xr.DataArray | pd.Series
    lags: Text
    anomalies: bool
    detrend: bool
    base: Text
    fdr: float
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


def regress(data: xr.Dataset | xr.DataArray | Sequence[xr.DataArray], **options: Unpack[RegressOptions]) -> xr.Dataset:
    """Regress on the index `series`, and give the correlation and its significance.

    It does what `eady regress` does. Without `var`, it takes all the variables of the data.

    Parameters
    ----------
    var
        Name of the variable to regress.
    series
        CSV or NetCDF file that holds an index. FILE:V names its column or variable, if it has several. The name of
        a series in the input files is accepted too. Its values are matched to the data by their dates.
    lags
        Lags from FIRST to LAST, in time steps of the data, or in days if they end in d. A third number is the step
        between them. At a positive lag the field comes after the index or the event.
    anomalies
        Remove the annual cycle first: the mean of each calendar day, or of each month in monthly data.
    detrend
        Remove the linear trend at each point first.
    base
        Calendar years of the climatology. The default is all the selected years.
    fdr
        False discovery rate: the fraction of the points marked as significant that may be so by chance, on average.
        The default is 0.05.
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
    """
    return _calls.statistic("regress", data, options)
