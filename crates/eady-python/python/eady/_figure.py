"""Figures, which show themselves in a notebook."""

import base64
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _native
from ._analysis import Data, as_dataset, with_variables
from ._calls import variables_to_take
from ._notes import warn
from ._options import settings_of
from ._source import Source

STATISTICS = ("anomalies", "composite", "eof", "filter", "mca", "mean", "regress")


class Figure:
    """A figure or an animation. It shows itself when it is the last value of a cell in a notebook."""

    def __init__(self, drawing: _native.Figure | bytes) -> None:
        self._drawing = drawing

    def to_bytes(self, format: str) -> bytes:
        """Return the file in this format: "png" or "svg" for a figure, and "gif" for an animation."""
        match self._drawing, format.lower():
            case bytes() as animation, "gif":
                return animation
            case _native.Figure() as figure, "png":
                return figure.to_png()
            case _native.Figure() as figure, "svg":
                return figure.to_svg().encode()
        allowed = "gif" if isinstance(self._drawing, bytes) else "png or svg"
        raise _native.EadyError(f"the format must be {allowed}, not {format!r}")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file in the format that its name ends with."""
        Path(path).write_bytes(self.to_bytes(Path(path).suffix.lstrip(".")))

    def _repr_png_(self) -> bytes | None:
        return None if isinstance(self._drawing, bytes) else self._drawing.to_png()

    def _repr_html_(self) -> str | None:
        if not isinstance(self._drawing, bytes):
            return None
        return f'<img alt="An animation" src="data:image/gif;base64,{base64.b64encode(self._drawing).decode()}">'


def plot(data: Data, **options: Any) -> Figure:
    """Draw a variable as `eady plot` does.

    Its axes decide whether that is a map, a section, a Hovmöller diagram or a curve.
    """
    return Figure(_answer("plot", data, options)["figure"])


def animate(data: Data, **options: Any) -> Figure:
    """Animate a variable over its times, with the options of `plot`."""
    return Figure(_answer("animate", data, options)["attachments"][0][1])


def draw(name: str, data: Data, **options: Any) -> Figure:
    """Compute diagnostics or a statistic, and draw the figure that the command's `--plot` gives.

    For example, `draw("q-vector", dataset, level=700)` or `draw("eof", height, modes=3)`.
    """
    return Figure(_answer(name if name in STATISTICS else name + ",", data, options)["figure"])


def _answer(name: str, data: Data, options: Mapping[str, Any]) -> dict[str, Any]:
    dataset = as_dataset(data)
    if not name.endswith(",") and options.get("var") is None:
        names = variables_to_take(dataset)
        if name not in STATISTICS and len(names) > 1:
            raise _native.EadyError(f"choose one of {', '.join(names)} with `var`")
        options = {**options, "var": names}
    dataset, options = with_variables(dataset, options)
    answer = _native.analyse(name, settings_of(options), Source(dataset), wants_figure=True)
    if "repeat" in answer:
        dimension = answer["repeat"]
        raise _native.EadyError(f"a figure shows one entry of {dimension}; choose it, as with isel({dimension}=0)")
    warn(answer["notes"])
    if answer["figure"] is None and not answer["attachments"]:
        raise _native.EadyError("these results have no figure")
    return answer
