"""Notes as warnings."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class EadyWarning(UserWarning):
    """Something about the data had to be assumed, or was left out."""


def warn(notes: Iterable[str]) -> None:
    """Warn at the line of the user's own call. On a worker of Dask, the warning goes to its client."""
    for note in notes:
        if _is_on_worker():
            sys.modules["distributed"].warn(note, EadyWarning)
        else:
            warnings.warn(note, EadyWarning, stacklevel=_depth_in_package())


def _is_on_worker() -> bool:
    try:
        sys.modules["distributed"].get_worker()
    except (KeyError, ValueError):
        return False
    return True


def _depth_in_package() -> int:
    frame: FrameType | None = sys._getframe(1)
    depth = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        depth += 1
    return depth
