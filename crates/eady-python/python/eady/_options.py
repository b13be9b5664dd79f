"""From Python values to the texts that the options of the command take."""

import datetime
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import xarray as xr

Settings: TypeAlias = list[tuple[str, str]]

Numbers: TypeAlias = float | Iterable[float] | str
Pair: TypeAlias = tuple[float, float] | slice | str
Text: TypeAlias = str | int | slice | datetime.date | np.datetime64 | os.PathLike[str] | Iterable[Any]

# A tuple is a range in these. So is a list of two, unless it may name two times or years.
RANGES = frozenset({"band", "base", "lags", "lat", "layer", "lon", "range", "time", "window", "years"})


def settings_of(options: Mapping[str, object]) -> Settings:
    """An option whose value is None is left out."""
    return [(key, _text(value, key)) for key, value in options.items() if value is not None]


def _text(value: object, key: str = "") -> str:
    if isinstance(value, xr.DataArray):
        value = value.values
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, np.ndarray) and value.ndim > 1:
        raise TypeError(f"{key} cannot be a whole field")
    # A date may have colons of its own.
    separator = ".." if key == "time" else ":"
    match value:
        case None:
            return ""
        case str():
            return value
        case bool() | np.bool_():
            return str(bool(value)).lower()
        case float() | np.floating() if float(value).is_integer() and abs(float(value)) < 1e15:
            return str(int(value))
        case np.datetime64():
            return str(np.datetime_as_string(value, unit="s"))
        case datetime.timedelta() | np.timedelta64():
            return _text(np.timedelta64(value) / np.timedelta64(1, "h")) + "h"
        case os.PathLike():
            return os.fsdecode(value)
        case slice(step=None):
            return separator.join(map(_text, (value.start, value.stop)))
        case tuple() if key in RANGES:
            return separator.join(map(_text, value))
        case [first, last] if key in RANGES - {"time", "years"}:
            return _text((first, last), key)
        case Mapping():
            return ",".join(f"{name}={_text(own)}" for name, own in value.items())
        case Iterable():
            return ",".join(_text(item) for item in value)
        case _ if hasattr(value, "isoformat"):
            return str(value.isoformat())
        case _:
            return str(value)
