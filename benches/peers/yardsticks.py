"""The inputs of the whole commands, and the same work in Python. Each runs as a process of its own, as eady does.

Usage: yardsticks.py JOB [ARGUMENT]...
"""

import sys
from collections.abc import Callable

import numpy as np
from netCDF4 import Dataset
from timing import Array


def add_axis(data: Dataset, name: str, units: str, values: Array) -> None:
    data.createDimension(name, len(values))
    axis = data.createVariable(name, "f8", [name])
    axis.units = units
    axis[:] = values


def add_globe(data: Dataset, rows: int, columns: int) -> tuple[Array, Array]:
    """Returns the latitude and the longitude of each point, in radians."""
    lat, lon = np.linspace(90, -90, rows, dtype=np.float64), np.linspace(0.0, 360.0, columns + 1, dtype=np.float64)[:-1]
    add_axis(data, "lat", "degrees_north", lat)
    add_axis(data, "lon", "degrees_east", lon)
    phi, lam = np.meshgrid(np.radians(lat), np.radians(lon), indexing="ij")
    return phi, lam


def write_winds(storage: str, rows: str = "721") -> None:
    """Waves with noise, which compress about as badly as real winds do."""
    noise = np.random.default_rng(1)
    is_deflated = storage == "deflated"
    with Dataset("winds.nc", "w") as data:
        add_axis(data, "time", "hours since 2000-01-01", np.arange(0.0, 48.0, 6.0, dtype=np.float64))
        add_axis(data, "level", "hPa", np.linspace(1000, 100, 10))
        phi, lam = add_globe(data, int(rows), 2 * (int(rows) - 1))
        for name, shift in (("u", 0.0), ("v", 1.0)):
            chunks = (2, 5, len(phi) // 3 + 1, phi.shape[1] // 3) if is_deflated else None
            axes = list(data.dimensions)
            wind = data.createVariable(name, "f4", axes, zlib=is_deflated, complevel=1, chunksizes=chunks)
            wind.units = "m s-1"
            for step in range(0, 8, 2):
                wave = 20 * np.cos(phi) * np.sin(5 * lam + 7 * phi + step + shift)
                wind[step : step + 2] = wave + 0.1 * noise.standard_normal((2, 10, *phi.shape), np.float32)


def copy() -> None:
    """Reads the winds and writes as many bytes as their vorticity has, with no arithmetic."""
    with Dataset("winds.nc") as winds, Dataset("copy.nc", "w", format="NETCDF3_64BIT_OFFSET") as out:
        winds.set_auto_maskandscale(False)
        out.set_fill_off()
        for name, dimension in winds.dimensions.items():
            out.createDimension(name, None if name == "time" else len(dimension))
        copies = {name: out.createVariable(name, "f4", list(winds.dimensions)) for name in "uv"}
        for step in range(0, len(winds["time"]), 2):
            for name, variable in copies.items():
                variable[step : step + 2] = winds[name][step : step + 2]


def write_record(days: str = "3650") -> None:
    """Daily heights, ten years of which fill 2 GB: twenty waves of falling size and random phase, with noise."""
    noise = np.random.default_rng(2)
    with Dataset("record.nc", "w") as data:
        add_axis(data, "time", "days since 2001-01-01", np.arange(float(days), dtype=np.float64))
        phi, lam = add_globe(data, 257, 540)
        height = data.createVariable("z", "f4", list(data.dimensions))
        height.units, height.standard_name = "m", "geopotential_height"
        waves = [80 / n * np.cos(phi) ** (1 + n % 3) * np.sin(n * lam + (n % 4) * phi) for n in range(1, 21)]
        patterns = np.reshape(waves, (20, -1)).astype(np.float32)
        for first in range(0, int(days), 73):
            values = noise.standard_normal((73, 20), np.float32) @ patterns
            values += 5500 + 35 * (noise.random(values.shape, np.float32) - 0.5)
            height[first : first + 73] = values.reshape(73, *phi.shape)


def mean() -> None:
    import xarray as xr

    xr.open_dataset("record.nc").z.mean("time", skipna=False).to_netcdf("xarray.nc")


def storm_track() -> None:
    """The weights are those of Duchon (1979), corrected so that they remove a constant."""
    import xarray as xr
    from scipy.ndimage import convolve1d

    lags = np.arange(-15, 16)
    window = np.sinc(lags / 15)
    weights = window * (0.8 * np.sinc(0.8 * lags) - np.sinc(lags / 3) / 3)
    weights -= window * weights.sum() / window.sum()
    height = xr.open_dataset("record.nc").z
    filtered = height.copy(data=convolve1d(height.values, weights, axis=0))
    filtered[15:-15].std("time", skipna=False).to_netcdf("xarray.nc")


def eof() -> None:
    import xarray as xr
    from xeofs.single import EOF

    model = EOF(n_modes=3, use_coslat=True, random_state=1)
    model.fit(xr.open_dataset("record.nc").z, dim="time")
    results = {"eof": model.components(), "pc": model.scores(), "fraction": model.explained_variance_ratio()}
    xr.Dataset({name: values.drop_attrs() for name, values in results.items()}).to_netcdf("xeofs.nc")


if __name__ == "__main__":
    jobs: dict[str, Callable[..., None]] = {
        "write-winds": write_winds,
        "copy": copy,
        "write-record": write_record,
        "mean": mean,
        "storm-track": storm_track,
        "eof": eof,
    }
    jobs[sys.argv[1]](*sys.argv[2:])
