"""Events in time order."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._columns import ColumnLike, as_column
from .._columns.coded import Coded
from .._columns.keys import (
    Keys,
    NativeKeys,
    exact_floats,
    in_order_of_floats,
    read_key,
    read_keys,
    whole_ticks,
)
from .._columns.labels import aligned_to
from .._native import Core, FreqSlice, slice_of
from .._scalars.arguments import is_nothing
from .._scalars.instants import (
    DESCRIPTIONS,
    Key,
    Kind,
    float_from_order,
    write_instant,
)
from . import pickling
from .ranges import Ranges, read_ranges

Bound: TypeAlias = int | float | None
_Contents: TypeAlias = tuple[Kind | None, list[Any], list[Any]]
_CHUNK = 1024


class FreqSeries:
    """Events ordered by time, with exact frequency queries over any `range` of times.

    Events may arrive in any order, and times may repeat. The first time decides whether all are
    integers, floats, times without a zone, or times with one. Among floats an integer will do, if a
    float holds it. Values are as in a FreqVec, and likewise threads may share a series, and an edit
    that fails changes nothing.

    >>> errors = FreqSeries([100, 300, 200], ["timeout", "refused", "refused"])
    >>> errors.range(100, 301).mode()
    ('refused', 2)
    """

    __module__ = "freqvec"

    def __init__(self, times: ColumnLike = (), values: ColumnLike = ()) -> None:
        self._core = Core(True)
        if not (is_nothing(times) and is_nothing(values)):
            self.extend(times, values)

    def range(self, start: Key | None = None, end: Key | None = None) -> FreqSlice:
        """A view of the events from `start` to just before `end`. None leaves an end open."""
        view = slice_of(self._core, start, end)
        if view is None:
            return slice_of(self._core, *_read_bounds(self._core, start, end), True)
        return view

    def ranges(self, starts: ColumnLike, ends: ColumnLike) -> Ranges:
        """Many ranges, to query in one call. None leaves an end open."""
        bounds = read_ranges(starts, ends)
        for keys in (bounds.starts, bounds.ends):
            check_keys(keys, self._core.kind)
        return Ranges(self._core, bounds, partial(_native_keys, self._core))

    def insert(self, time: Key, value: object) -> None:
        """Adds an event, after any others at the same time."""
        if not self._core.insert(time, value):
            self._core.locked(_insert, self._core, time, value)

    def extend(self, times: ColumnLike, values: ColumnLike) -> None:
        """Adds events in any order: all of them, or if that fails, none."""
        self._add(*read_events(times, values))

    def remove(self, time: Key, value: object) -> bool:
        """Removes the first event with this time and value, and returns whether there was one."""
        return self._core.locked(_remove, self._core, time, value)

    def remove_range(self, start: Key | None = None, end: Key | None = None) -> int:
        """Removes the events of `range(start, end)`, and returns how many there were."""
        count = self._core.remove_range(start, end)
        return self._core.locked(_remove_range, self._core, start, end) if count is None else count

    def clear(self) -> None:
        """Removes every event."""
        self.remove_range()

    def __len__(self) -> int:
        return len(self._core)

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        """Yields each time and value in order, and raises RuntimeError if the series is edited."""
        edits = self._core.edits
        start = 0
        while True:
            keys, values = self._core.events(start, _CHUNK)
            if self._core.edits != edits:
                raise RuntimeError("the FreqSeries was edited during iteration")
            if not keys:
                return
            start += len(keys)
            for key, value in zip(keys, values, strict=True):
                yield self._time_of(key), value
                if self._core.edits != edits:
                    break

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FreqSeries):
            return NotImplemented
        return not (self or other) or self._contents() == other._contents()

    def __repr__(self) -> str:
        return f"<FreqSeries of {len(self)} events>"

    def __reduce__(self) -> pickling.Reduction:
        return pickling.reduction(self, self.__getstate__())

    def __getstate__(self) -> tuple[Any, ...]:
        """The contents, and then any attributes."""
        kind, keys, values = self._contents()
        contents = (kind, keys, pickling.to_stored(values))
        attributes = pickling.attributes_of(self)
        return (*contents, attributes) if attributes else contents

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        kind, keys, values, *attributes = state
        self._core = Core(True)
        ticks = np.array(keys, np.float64) if kind == "float" else whole_ticks(keys)
        times = Keys("times", kind, ticks, 1, np.zeros(len(keys), np.bool_))
        self._add(times, *Coded.of(as_column(pickling.from_stored(values), "values")).objects())
        pickling.restore(self, attributes[0] if attributes else {})

    def _add(self, keys: Keys, values: list[Any], indices: NDArray[np.int32]) -> None:
        core = self._core
        core.locked(
            lambda: core.extend(keys.kind, _native_keys(core, keys, keys.kind), values, indices)
        )

    def _contents(self) -> _Contents:
        """The kind of the times, each time as a number, and each value."""
        keys, values = self._core.events(0, sys.maxsize)
        kind = self._core.kind
        return kind, list(map(float_from_order, keys)) if kind == "float" else keys, values

    def _time_of(self, key: int) -> object:
        kind = self._core.kind
        if kind == "float":
            return float_from_order(key)
        return key if kind is None or kind == "integer" else write_instant(kind, key)


def _insert(core: Core, time: Key, value: object) -> None:
    kind, key = _read_time(time, core.kind, "time")
    core.insert(key, value, kind)


def _remove(core: Core, time: Key, value: object) -> bool:
    return core.remove(_read_time(time, core.kind, "time")[1], value)


def _remove_range(core: Core, start: Key | None, end: Key | None) -> int:
    return core.remove_range(*_read_bounds(core, start, end), True)


def _read_bounds(core: Core, start: Key | None, end: Key | None) -> tuple[Bound, Bound]:
    return read_bound(start, core.kind, "start"), read_bound(end, core.kind, "end")


def read_events(times: ColumnLike, values: ColumnLike) -> tuple[Keys, list[Any], NDArray[np.int32]]:
    """The times, the distinct values, and each event's index among those."""
    time_column = as_column(times, "times")
    value_column = aligned_to(time_column, as_column(values, "values"))
    keys = read_keys(time_column)
    keys.require_all()
    return keys, *Coded.of(value_column).objects()


def read_bound(time: Key | None, series: Kind | None, argument: str) -> Bound:
    return None if time is None else _read_time(time, series, argument)[1]


def _read_time(time: Key, series: Kind | None, argument: str) -> tuple[Kind, int | float]:
    kind, key = read_key(time, argument)
    _check_kind(kind, series, argument)
    if series == "float" and float(key) != key:
        raise ValueError(f"{argument} is {key}, but the series has floats, and no float holds it")
    return kind, key


def check_keys(keys: Keys, series: Kind | None) -> None:
    _check_kind(keys.kind, series, keys.argument)
    if series == "float" and keys.kind == "integer":
        exact_floats(np.where(keys.missing, 0, keys.ticks), keys.argument)


def _check_kind(kind: Kind | None, series: Kind | None, argument: str) -> None:
    if kind and series and kind != series and (kind, series) != ("integer", "float"):
        raise TypeError(
            f"the series has {DESCRIPTIONS[series]}, so {argument} cannot be {DESCRIPTIONS[kind]}"
        )


def _native_keys(core: Core, keys: Keys, otherwise: Kind | None = None) -> NativeKeys:
    """`otherwise` is the kind that a series takes on, if it has none yet."""
    _check_kind(keys.kind, core.kind, keys.argument)
    is_float = (core.kind or otherwise) == "float"
    return (in_order_of_floats(keys) if is_float else keys).native()
