"""Files that are large enough for the paths that read in pieces and write on another thread.

Usage: large_files.py EADY
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import netCDF4
import numpy as np

EADY = Path(sys.argv[1]).resolve()
SHAPE = (3, 7, 181, 360)
STORAGES = {
    "contiguous": {"contiguous": True},
    "big_endian": {"contiguous": True, "endian": "big"},
    "chunked": {"chunksizes": (1, 1, 181, 360)},
    "deflated": {"chunksizes": (2, 3, 50, 77), "zlib": True},
    "deflated_big_endian": {"chunksizes": (3, 7, 100, 100), "zlib": True, "endian": "big"},
}
KINDS = ["f4", "f8", "i1", "i2", "u2", "i4", "i8"]


def eady(command):
    subprocess.run([EADY, *command.split()], check=True, capture_output=True)


def read(file, name):
    with netCDF4.Dataset(file) as data:
        return data[name][:]


def write_input():
    numbers = np.random.default_rng(1).integers(0, 120, SHAPE)
    axes = {
        "time": ("days since 2000-01-01", np.arange(3)),
        "level": ("hPa", np.linspace(900, 300, 7)),
        "lat": ("degrees_north", np.arange(-90, 91)),
        "lon": ("degrees_east", np.arange(360)),
    }
    with netCDF4.Dataset("in.nc", "w") as data:
        for name, (units, values) in axes.items():
            data.createDimension(name, len(values))
            data.createVariable(name, "f8", [name])[:] = values
            data[name].units = units
        for storage, options in STORAGES.items():
            for kind in KINDS:
                order = ">" if "endian" in options else "<"
                variable = data.createVariable(f"{storage}_{kind}", order + kind, list(axes), **options)
                variable.units = "m s-1"
                variable[:] = numbers
        data.createVariable("unwritten", "f4", list(axes), contiguous=True).units = "m s-1"
    return numbers


def check_reading(numbers):
    """The mean of one time is that time, and these whole numbers leave nothing to round."""
    names = [f"{storage}_{kind}" for storage in STORAGES for kind in KINDS]
    for options, expected in [
        ("", numbers[1]),
        ("--level 800,700,600,500,400 --lat=-70:85 --lon 3:350", numbers[1, 1:6, 20:176, 3:351]),
    ]:
        eady(f"mean in.nc --var {','.join(names)},unwritten --time 1 {options} -o out.nc")
        for name in names:
            assert np.array_equal(read("out.nc", name).squeeze(), expected), (name, options)
        assert read("out.nc", "unwritten").mask.all()


def check_writing():
    results = []
    for options in ["--threads 1", "--threads 3", "--precision single", "--compress"]:
        eady(f"diagnose vorticity in.nc --map u=contiguous_f4,v=deflated_i2 {options} -o out.nc")
        results.append(read("out.nc", "vorticity"))
    alone, threaded, single, compressed = results
    assert alone.shape == SHAPE and alone.dtype == "f8" and not np.array_equal(alone[0], alone[1])
    assert np.array_equal(alone, threaded) and np.array_equal(alone, compressed)
    with netCDF4.Dataset("out.nc") as data:
        assert data["vorticity"].filters()["zlib"] and data.dimensions["time"].isunlimited()
    assert single.dtype == "f4" and np.array_equal(single, alone.astype("f4"))


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    check_reading(write_input())
    check_writing()
    print("Large files are read and written alike in every storage.")
