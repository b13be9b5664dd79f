"""A model case whose time loop belongs to the caller."""

import json
import math
import os
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from . import _native, _results
from ._figure import Figure
from ._options import settings_of
from ._source import CONSTANTS

Values: TypeAlias = xr.DataArray | ArrayLike
Forcing: TypeAlias = "Callable[[Simulation], Mapping[str, Values]]"

DAY = 86400.0
FILES = ("restart.nc", "history.nc", "series.nc")
POSITIVE = ("t", "theta", "ps")
SCHEDULE = ("days", "restart_days", "time_step_seconds")


def cases() -> dict[str, str]:
    """Return the name of each case, with a sentence that says what it simulates."""
    return dict(json.loads(_native.catalogue())["cases"])


@dataclass(frozen=True)
class Outcome:
    """The analysis that a case makes of its run. In a notebook it shows as its main figure."""

    summary: dict[str, Any]
    report: str
    # The main figure comes first.
    figures: dict[str, Figure]
    # The further files that `eady run` writes, by name.
    files: dict[str, bytes] = field(repr=False)

    def _repr_png_(self) -> bytes | None:
        return next(iter(self.figures.values()))._repr_png_()


@dataclass
class _Forcing:
    function: Forcing
    # In seconds. With 0, the function is called before every step.
    interval: float
    next_time: float = -math.inf
    rates: list[tuple[str, NDArray[np.float64]]] = field(default_factory=list)


class Simulation:
    """A running case, such as `Simulation("cyclone", equations="sg")`.

    `case` is one of the names that `cases` returns, or the path of a case file. The keywords change its settings, which
    the command `eady cases NAME` explains. A simulation can be pickled, provided that its forcings can.
    """

    def __init__(self, case: str | os.PathLike[str], /, **settings: Any) -> None:
        is_file = not isinstance(case, str) or bool(Path(case).suffix)
        self._begin(_native.Simulation.start(str(case), Path(case) if is_file else None, settings_of(settings)))

    def _begin(self, run: _native.Simulation) -> Self:
        self._run = run
        self._forcings: list[_Forcing] = []
        # The time that was asked for minus the time that was stepped, in s.
        self._remainder = 0.0
        self._grid: xr.Dataset | None = None
        self._field_units: dict[Hashable, str] = {}
        self._is_advancing = False
        return self

    @classmethod
    def resume(cls, folder: str | os.PathLike[str]) -> Self:
        """Continue, bit for bit, from the folder of a `checkpoint` or of `eady run`."""
        restart, history, series = (Path(folder, name) for name in FILES)
        files = restart.read_bytes(), history.read_bytes(), series.read_bytes() if series.exists() else None
        return cls.__new__(cls)._begin(_native.Simulation.resume(*files))

    @property
    def day(self) -> float:
        """The time that the run has reached, in days."""
        return self._run.clock()[3]

    @property
    def time_step(self) -> float:
        """The time step, in s."""
        return self._run.clock()[2]

    @property
    def settings(self) -> dict[str, Any]:
        """A copy of the settings."""
        return dict(json.loads(self._run.describe())["settings"])

    @property
    def adjustable_fields(self) -> list[str]:
        """The names of the fields that can be set and forced. The others follow from them."""
        return list(json.loads(self._run.describe())["adjustable"])

    @property
    def grid(self) -> xr.Dataset:
        """The coordinates of the fields, from which to build values for them."""
        if self._grid is None:
            fields = self.fields()
            deepest = max(fields.data_vars.values(), key=lambda own: own.ndim)
            self._grid = xr.Dataset(coords={own: fields[own].variable for own in deepest.dims})
        return self._grid

    def advance(self, days: float | None = None, *, hours: float | None = None, steps: int | None = None) -> None:
        """Advance by a time or by a number of steps, or else to the end of the case.

        A time is rounded to whole steps, and the remainder is carried to the next call. To go beyond the end of the
        case, this raises its setting `days`. Ctrl-C stops it after a whole step, and the run can then go on.
        """
        given = [amount for amount in (days, hours, steps) if amount is not None]
        if len(given) > 1 or not all(0 <= amount < math.inf for amount in given) or (steps or 0) % 1:
            raise _native.EadyError("advance takes one of days, hours and whole steps, which must not be negative")
        if self._is_advancing:
            raise _native.EadyError("a forcing cannot advance its own run")
        taken, _, time_step, _ = self._run.clock()
        if given and steps is None:
            seconds = given[0] * (DAY if hours is None else 3600.0) + self._remainder
            steps = max(round(seconds / time_step), 0)
            self._remainder = seconds - steps * time_step
        self._is_advancing = True
        try:
            self._advance_to(None if steps is None else taken + int(steps))
        finally:
            self._is_advancing = False

    def _advance_to(self, target: int | None) -> None:
        while True:
            taken, total, time_step, day = self._run.clock()
            if taken >= (total if target is None else target):
                return self._run.advance(0)
            if taken == total and target is not None:
                # Doubling keeps a loop of short calls from rebuilding the model every time.
                self._run.set("days", repr(max(target * time_step / DAY, 2 * day)))
                continue
            count = (total if target is None else target) - taken
            if self._forcings:
                count = min(count, self._force(taken * time_step, time_step))
            self._run.advance(count)

    def _force(self, time: float, time_step: float) -> int:
        """Call the forcings that are due, and return the number of steps until the next is."""
        due = [forcing for forcing in self._forcings if forcing.next_time < time + 0.5 * time_step]
        for forcing in due:
            rates = forcing.function(self)
            if not isinstance(rates, Mapping):
                raise TypeError(f"a forcing must return a dictionary of rates, not {type(rates).__name__}")
            forcing.rates = [(name, self._on_grid(rate, f"{self._units(name)} s-1")) for name, rate in rates.items()]
        if due:
            self._apply_forcings()
        for forcing in due:
            forcing.next_time = time + max(forcing.interval, time_step)
        return max(round((min(forcing.next_time for forcing in self._forcings) - time) / time_step), 1)

    def _apply_forcings(self) -> None:
        self._run.set_forcing([rate for forcing in self._forcings for rate in forcing.rates])

    def fields(self) -> xr.Dataset:
        """Return the present fields, on the model's own levels. The coordinate `time` is in days."""
        return _dataset(self._run.fields()).squeeze("time")

    def history(self) -> xr.Dataset:
        """Return the records so far, of which there is one every `output_hours`."""
        return _dataset(self._run.history())

    def series(self) -> xr.Dataset:
        """Return the time series that the case has sampled so far."""
        return _dataset(self._run.series())

    def set_fields(self, **fields: Values) -> None:
        """Give some of the `adjustable_fields` new values, as in `set_fields(t=fields.t + 1)`.

        The model takes the part of the change that it can represent. A spectral model truncates it, and the channel
        averages a change of the wind onto the faces of its cells.
        """
        arrays = {name: self._on_grid(values, self._units(name)) for name, values in fields.items()}
        for name, values in arrays.items():
            if name in POSITIVE and np.any(values <= 0):
                raise _native.EadyError(f"{name} must be positive, in {self._units(name)}")
        for name, values in arrays.items():
            self._run.set_field(name, values)

    def add_balanced_flow(self, streamfunction: Values) -> None:
        """Add the wind of a streamfunction in m² s⁻¹, with the pressure and the temperature that hold it in geostrophic
        balance.
        """
        self._run.add_balanced_flow(self._on_grid(streamfunction, "m2 s-1"))

    def add_forcing(self, forcing: Forcing, *, every_hours: float = 0.0) -> None:
        """Add a forcing, which is called with the simulation before every step, or else `every_hours`.

        It returns a dictionary of rates, which hold until it is called again. Each names one of the
        `adjustable_fields`, and is in the units of that field per second. The name "heating" stands for a diabatic
        heating, in K/s.
        """
        if not callable(forcing) or not 0 <= every_hours < math.inf:
            raise _native.EadyError("a forcing must be a function, and every_hours must not be negative")
        self._forcings.append(_Forcing(forcing, 3600.0 * every_hours))

    def remove_forcings(self) -> None:
        """Remove all the forcings that were added."""
        self._forcings = []
        self._apply_forcings()

    def set(self, **settings: Any) -> None:
        """Change `days`, `restart_days` or `time_step_seconds`. For any other setting, use `branch`."""
        if others := [key for key in settings if key not in SCHEDULE and key in self.settings]:
            raise _native.EadyError(
                f"{others[0]} cannot change within a run; branch({others[0]}=...) goes on under a new value"
            )
        for key, value in settings_of(settings):
            self._run.set(key, value)

    def branch(self, **settings: Any) -> Self:
        """Return another run that starts from the present flow, with some settings changed, as in
        `branch(equations="qg")`.

        The grid must stay the same. The new run begins at day 0, with an empty history and no forcing. With other
        equations, it starts in balance with the present geopotential.
        """
        return type(self).__new__(type(self))._begin(self._run.branch(settings_of(settings)))

    def checkpoint(self, folder: str | os.PathLike[str]) -> None:
        """Write the run into a folder, from which `resume` or `eady run CASE --resume -o FOLDER` continues it.

        Forcings are not written.
        """
        Path(folder).mkdir(parents=True, exist_ok=True)
        # The restart comes last, so that the logs always reach as far as it does.
        for name, content in reversed(list(zip(FILES, self._run.checkpoint(), strict=True))):
            if content is not None:
                partial = Path(folder, f".{name}.partial")
                partial.write_bytes(content)
                partial.replace(Path(folder, name))

    def finish(self) -> Outcome:
        """End the run where it is, and return the case's own analysis of it. The simulation is of no use afterwards."""
        summary, report, figures, files = self._run.finish()
        return Outcome(json.loads(summary), report, {name: Figure(own) for name, own in figures}, dict(files))

    def _units(self, name: str) -> str:
        if not self._field_units:
            self._field_units = {own: array.units for own, array in self.fields().items()} | {"heating": "K"}
        return self._field_units.get(name, "1")

    def _on_grid(self, values: Values, units: str) -> NDArray[np.float64]:
        """A DataArray may lack some dimensions of the grid, and have the others in any order."""
        if not isinstance(values, xr.DataArray):
            return np.array(values, np.float64)
        # Arithmetic leaves this attribute as it was, so it cannot be trusted for a conversion.
        if _native.needs_conversion(given := str(values.attrs.get("units", units)), units):
            advice = "convert them, and correct or drop that attribute"
            raise _native.EadyError(f"the values have the units {given}, but are needed in {units}; {advice}")
        grid = self.grid
        if strange := [own for own in values.dims if own not in grid.dims]:
            raise _native.EadyError(
                f"the grid has the dimensions {', '.join(map(str, grid.dims))}, but not {strange[0]}"
            )
        for own in values.indexes:
            values = values.sortby(own, ascending=bool(grid[own][0] <= grid[own][-1]))
            if values.sizes[own] != grid.sizes[own] or not np.allclose(values[own], grid[own], rtol=1e-6, atol=0):
                raise _native.EadyError(
                    f"the values have other points along {own} than the grid; interpolate them first"
                )
        order = list(grid.dims)
        needed = order[min((order.index(own) for own in values.dims), default=len(order)) :]
        whole = values.expand_dims([own for own in needed if own not in values.dims]).transpose(*needed)
        return np.array(whole.values, np.float64)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._run.checkpoint(), self._forcings, self._remainder

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._begin(_native.Simulation.resume(*state[0]))
        self._forcings, self._remainder = [_Forcing(**vars(forcing)) for forcing in state[1]], state[2]
        if self._forcings:
            self._apply_forcings()

    def __repr__(self) -> str:
        try:
            return f"<eady.Simulation of {json.loads(self._run.describe())['case']} at day {self.day:g}>"
        except _native.EadyError:
            return "<eady.Simulation, finished>"


def _dataset(contents: Any) -> xr.Dataset:
    """The constants of the model are also a coordinate, since a single array has no global attributes."""
    dataset = _results.plain_dataset(_results.variables_of(contents), contents[0])
    dataset = dataset.set_coords([name for name in ("ptop",) if name in dataset])
    return dataset.assign_coords({CONSTANTS: xr.Variable((), 0, dataset.attrs)})
