import contextlib
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

COMMAND = [sys.executable, "-m", "eady"]
RADIUS = 6371229.0
WIND = 20.0
WAVE = 6.0


def command(*words):
    done = subprocess.run([*COMMAND, *map(str, words)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@contextlib.contextmanager
def ctrl_c_after(seconds):
    # A job in the background of a shell starts with this signal ignored.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(seconds, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, earlier)


def atmosphere(times=3):
    """A solid rotation and a wave of four days, every 12 hours, from north to south and on unequal levels."""
    coordinates = xr.Dataset(
        coords={
            "time": xr.date_range("2001-01-01", periods=times, freq="12h"),
            "plev": ("plev", [850.0, 700.0, 500.0, 250.0], {"units": "hPa"}),
            "latitude": ("latitude", np.linspace(90, -90, 25), {"units": "degrees_north"}),
            "longitude": ("longitude", np.arange(-180.0, 180, 10), {"units": "degrees_east"}),
        }
    )
    days = xr.DataArray(np.arange(times) / 2, dims="time")
    phi, lam = np.radians(coordinates.latitude), np.radians(coordinates.longitude)
    wave = np.cos(phi) * np.sin(3 * lam - 2 * np.pi * days / 4)
    height = -7500 * np.log(coordinates.plev / 1000)
    fields = {
        "u": (WIND * np.cos(phi), "m s-1"),
        "v": (WAVE * wave, "m s-1"),
        "t": (290 - 0.006 * height - 30 * np.sin(phi) ** 2 + 2 * wave, "K"),
        "gh": (height - 400 * np.sin(phi) ** 2 + 60 * wave * (1 + days / 100), "m"),
    }
    for name, (values, units) in fields.items():
        whole = values.variable.set_dims(dict(coordinates.sizes))
        coordinates[name] = xr.Variable(whole.dims, np.array(whole.values, order="C"), {"units": units})
    return coordinates


@pytest.fixture
def data():
    return atmosphere()


@pytest.fixture(scope="session")
def shared():
    folder = Path(os.environ.get("EADY_TEST_DATA", ""))
    assert (folder / "data").is_dir(), "EADY_TEST_DATA must name the folder of the real data"
    return folder
