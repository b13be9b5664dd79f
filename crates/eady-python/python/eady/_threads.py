"""The number of threads."""

from . import _native


def set_threads(count: int | None) -> None:
    """Set the number of threads for each call. With None, there is one for each core.

    The results do not depend on it. A task of Dask always takes one thread.
    """
    if count is not None and not 1 <= count <= 1024:
        raise _native.EadyError(f"the number of threads must be from 1 to 1024, not {count}")
    _native.set_threads(count or 0)
