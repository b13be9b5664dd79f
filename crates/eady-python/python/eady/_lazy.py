"""An analysis of Dask arrays as a graph with one task for each chunk of time.

A statistic gathers sums in those tasks, and merges them in a tree. Every task has the coordinates of the whole record,
but only its own values, those within the reach of a filter, and those of the first time.
"""

import functools
import itertools
import operator
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import dask.array
import numpy as np
import xarray as xr
from dask.base import tokenize
from dask.graph_manipulation import clone
from dask.highlevelgraph import HighLevelGraph
from numpy.typing import NDArray

from . import _native, _results
from ._notes import warn
from ._options import Settings, settings_of
from ._source import Reader, Slab, Source

Key: TypeAlias = tuple[Any, ...]
Sums: TypeAlias = list[NDArray[np.float64]]
# The variable and the first time of each piece of data that a task is given. A variable without time comes whole.
Layout: TypeAlias = list[tuple[Hashable, int]]

# The number of sums that one task merges.
FAN_IN = 4
# A trial of a statistic takes this many steps beyond the reach of its filter.
TRIAL_STEPS = 8


def run(name: str, data: xr.Dataset, options: Mapping[str, Any]) -> xr.Dataset | str | None:
    """Return lazy results, a dimension over which to repeat the analysis, or None if it cannot be divided."""
    settings = settings_of(options)
    outline = _native.outline(name, settings, Source(data))
    if outline is None:
        return None
    if "repeat" in outline:
        return str(outline["repeat"])
    time, steps = outline["dimension"], np.array(outline["steps"], np.intp)
    if time is None or not _is_in_order(data, time):
        return None
    trial = _trial(name, settings, data, outline)
    if not isinstance(trial, tuple):
        return trial
    answer, used = trial
    warn(outline["notes"])

    ((contents, found),) = answer["outputs"]
    variables = _results.variables_of(contents)
    matches = _results.matches_of(found, used)
    # The trial has made up the values of the results, but not their coordinates.
    wanted = list(_results.plain_dataset(_results.variables_of(contents), {}).data_vars)
    lazy = {own: data.variables[own] for own in _fields(data) if own in used}
    if not any(time in variable.dims for variable in lazy.values()):
        return None
    graph = _Graph(
        _Job(name, settings, _hollow(data, lazy), time, wanted, outline["notes"]), lazy, steps, outline["reach"]
    )
    sums = [graph.gather(is_first_pass=outline["keeps_steps"])] if outline["gathers"] else []
    if outline["keeps_steps"]:
        portions = graph.portions
        matches["time"] = _results.Match(time, steps, is_x=False)
    else:
        portions = [(0, 0)]
    tasks = [graph.conclude(portion, sums) for portion in portions]
    for own in wanted:
        template = variables[own]
        lengths = [end - first for first, end in portions] if outline["keeps_steps"] else None
        values = graph.array(own, template, tasks, lengths if template.dims[:1] == ("time",) else None)
        variables[own] = xr.Variable(template.dims, values, template.attrs)
    return _results.restore(variables, contents[0], matches, data, used, options)


def _is_in_order(data: xr.Dataset, time: str) -> bool:
    """Only then are the neighbours of a step those that lie beside it."""
    index = data.indexes.get(time)
    return index is None or bool(index.is_monotonic_increasing)


def _fields(data: xr.Dataset) -> list[Hashable]:
    """All but the coordinates and whatever may be their bounds, which every task needs whole."""
    return [
        name
        for name, variable in data.data_vars.variables.items()
        if variable.ndim > 2 or (variable.ndim == 2 and 2 not in variable.shape)
    ]


def _trial(
    name: str, settings: Settings, data: xr.Dataset, outline: Mapping[str, Any]
) -> tuple[dict[str, Any], set[Hashable]] | str | None:
    """Run a few steps, to learn which variables are read and what the results look like.

    It tries made-up values first, so that most analyses compute nothing of their input before they are asked to.
    """
    timed = [own for own in _fields(data) if outline["dimension"] in data.variables[own].dims]
    portion: tuple[int, int, list[Sums], bool] = (
        0,
        1 if outline["keeps_steps"] else outline["reach"] + TRIAL_STEPS,
        [],
        True,
    )
    for value in (1.0, np.nan, None):
        readers = {} if value is None else dict.fromkeys(timed, functools.partial(_uniform, value))
        source = Source(data, readers)
        try:
            answer = _native.analyse(name, settings, source, portion=portion)
        except _native.EadyError:
            continue
        return str(answer["repeat"]) if "repeat" in answer else (answer, source.used)
    return None


def _uniform(value: float, slab: Slab) -> NDArray[np.float64]:
    return np.broadcast_to(value, [part.stop - part.start for part in slab])


def _hollow(data: xr.Dataset, lazy: Mapping[Hashable, xr.Variable]) -> "_Hollow":
    described = data.drop_vars(_fields(data)).compute()
    return _Hollow(
        described, {name: (own.dims, own.shape, own.dtype, own.attrs, own.encoding) for name, own in lazy.items()}
    )


@dataclass
class _Hollow:
    """A Dataset without the values of its fields, which is small enough to send to every task."""

    coordinates: xr.Dataset
    fields: dict[Hashable, Any]

    def dataset(self) -> xr.Dataset:
        fields = {
            name: xr.Variable(dims, np.broadcast_to(np.zeros((), dtype), shape), attributes, encoding)
            for name, (dims, shape, dtype, attributes, encoding) in self.fields.items()
        }
        return self.coordinates.assign(fields)


@dataclass
class _Job:
    """What all the tasks of one analysis share."""

    name: str
    settings: Settings
    hollow: _Hollow
    time: str
    wanted: list[Hashable]
    known_notes: list[str]

    def reader(self, name: Hashable, pieces: Sequence[tuple[int, NDArray[Any]]]) -> Reader:
        dims = self.hollow.fields[name][0]
        if self.time not in dims:
            return pieces[0][1].__getitem__
        axis = dims.index(self.time)

        def read(slab: Slab) -> NDArray[Any]:
            wanted = slab[axis]
            for first, values in pieces:
                if first <= wanted.start and wanted.stop <= first + values.shape[axis]:
                    return values[(*slab[:axis], slice(wanted.start - first, wanted.stop - first), *slab[axis + 1 :])]
            raise _native.EadyError(
                f"this analysis needs more of {name} at once than a chunk holds; load the data first"
            )

        return read


def _work(
    portion: tuple[int, int],
    concludes: bool,
    layout: Layout,
    job: _Job,
    arrays: list[NDArray[Any]],
    received: list[Sums],
) -> Sums | dict[Hashable, NDArray[Any]]:
    pieces = list(zip(layout, arrays, strict=True))
    readers = {
        name: job.reader(name, [(first, values) for (own, first), values in pieces if own == name])
        for name in job.hollow.fields
    }
    source = Source(job.hollow.dataset(), readers)
    answer = _native.analyse(job.name, job.settings, source, portion=(*portion, received, concludes))
    warn(note for note in answer["notes"] if note not in job.known_notes)
    if not concludes:
        return list(answer["sums"])
    ((contents, _),) = answer["outputs"]
    return {name: contents[1][name][1] for name in job.wanted}


def _part(axis: int, start: int, stop: int, values: NDArray[Any]) -> NDArray[Any]:
    """It is a copy, so that the chunk can be freed."""
    return np.take(values, range(start, stop), axis)


class _Graph:
    def __init__(
        self, job: _Job, variables: Mapping[Hashable, xr.Variable], steps: NDArray[np.intp], reach: int
    ) -> None:
        self.job, self.steps, self.reach = job, steps, reach
        # Each array has whole fields in its chunks.
        self.arrays = {name: _in_fields(variable, job.time) for name, variable in variables.items()}
        self.dependencies = list(self.arrays.values())
        self.token = tokenize(job.name, job.settings, job.hollow.coordinates, job.hollow.fields, self.dependencies)
        self.prefix = "eady-" + job.name.rstrip(",")
        self.tasks: dict[Any, Any] = {}
        self.job_key = self.add("job", job)
        timed = [
            (array, variables[name].dims) for name, array in self.arrays.items() if job.time in variables[name].dims
        ]
        edges = min((_edges(array, dims.index(job.time)) for array, dims in timed), key=lambda own: own[-1] / len(own))
        ends = np.unique(np.searchsorted(steps, edges)) if np.all(np.diff(steps) > 0) else np.arange(len(steps) + 1)
        self.portions = [(int(first), int(end)) for first, end in itertools.pairwise(ends)]
        self.parts: dict[tuple[Key, int, int], Key] = {}

    def add(self, kind: str, task: Any) -> Key:
        key = (f"{self.prefix}-{kind}-{self.token}", len(self.tasks))
        self.tasks[key] = task
        return key

    def gather(self, is_first_pass: bool) -> Key:
        """Add the tasks that gather and merge the sums.

        A first pass reads the input apart, or all of it would have to be kept.
        """
        arrays = dict(self.arrays)
        if is_first_pass:
            arrays = {name: clone(array, seed=self.token) for name, array in arrays.items()}
            self.dependencies += arrays.values()
        reach = 0 if is_first_pass else self.reach
        keys = [self.add("gather", self._task(portion, False, [], arrays, reach)) for portion in self.portions]
        while len(keys) > 1:
            groups = [keys[first : first + FAN_IN] for first in range(0, len(keys), FAN_IN)]
            keys = [self.add("merge", self._task((0, 0), False, group, arrays, 0)) for group in groups]
        return keys[0]

    def conclude(self, portion: tuple[int, int], sums: list[Key]) -> Key:
        return self.add("results", self._task(portion, True, sums, self.arrays, self.reach))

    def array(self, name: Hashable, template: xr.Variable, tasks: list[Key], lengths: list[int] | None) -> Any:
        """One variable of the results. It has a chunk for each task if it has their `lengths` along its first axis."""
        label = f"{name}-{self.token}"
        chunks: list[tuple[int, ...]] = [(size,) for size in template.shape]
        if lengths is None:
            tasks = tasks[:1]
        else:
            chunks[0] = tuple(lengths)
        keys = itertools.product([label], *(range(len(sizes)) for sizes in chunks))
        layer: dict[Any, Any] = {key: (operator.itemgetter(name), task) for key, task in zip(keys, tasks, strict=True)}
        shared = HighLevelGraph.from_collections(f"{self.prefix}-{self.token}", self.tasks, self.dependencies)
        graph = HighLevelGraph(
            {**shared.layers, label: layer}, {**shared.dependencies, label: {f"{self.prefix}-{self.token}"}}
        )
        return dask.array.Array(graph, label, chunks, dtype=template.dtype)

    def _task(
        self, portion: tuple[int, int], concludes: bool, sums: list[Key], arrays: Mapping[Hashable, Any], reach: int
    ) -> Any:
        own = self.steps[slice(*portion)]
        runs = [(first, first + 1) for first in {0, int(self.steps[0])}]
        runs += [(int(own.min()) - reach, int(own.max()) + 1 + reach)] if len(own) else []
        pieces = [piece for name, array in arrays.items() for piece in self._pieces(name, array, runs)]
        work = functools.partial(_work, portion, concludes, [(name, first) for name, first, _ in pieces])
        return (work, self.job_key, [key for _, _, key in pieces], sums)

    def _pieces(self, name: Hashable, array: Any, runs: list[tuple[int, int]]) -> Iterable[tuple[Hashable, int, Key]]:
        """The first time and the key of each chunk, or part of a chunk, that holds some of the runs of times."""
        dims = self.job.hollow.fields[name][0]
        if self.job.time not in dims:
            yield name, 0, (array.name, *[0] * array.ndim)
            return
        axis = dims.index(self.job.time)
        edges = _edges(array, axis)
        for start, stop in runs:
            first = max(int(np.searchsorted(edges, start, "right")) - 1, 0)
            for chunk in range(first, min(int(np.searchsorted(edges, stop)), len(edges) - 1)):
                key = (array.name, *[chunk if own == axis else 0 for own in range(array.ndim)])
                origin, length = int(edges[chunk]), array.chunks[axis][chunk]
                ends = max(start - origin, 0), min(stop - origin, length)
                if ends != (0, length):
                    if (key, *ends) not in self.parts:
                        self.parts[key, *ends] = self.add("part", (functools.partial(_part, axis, *ends), key))
                    key = self.parts[key, *ends]
                yield name, origin + ends[0], key


@functools.lru_cache(8)
def _accumulated(sizes: tuple[int, ...]) -> NDArray[np.intp]:
    return np.array([0, *itertools.accumulate(sizes)])


def _edges(array: Any, axis: int) -> NDArray[np.intp]:
    return _accumulated(array.chunks[axis])


def _in_fields(variable: xr.Variable, time: str) -> Any:
    """An array that is cut along other dimensions than time gets shorter chunks of time in exchange."""
    array = variable.chunk().data
    others = {axis: -1 for axis, dimension in enumerate(variable.dims) if dimension != time}
    if all(array.numblocks[axis] == 1 for axis in others):
        return array
    return array.rechunk({axis: others.get(axis, "auto") for axis in range(array.ndim)})
