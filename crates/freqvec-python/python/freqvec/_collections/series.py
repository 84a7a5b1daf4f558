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
from .._native import FreqSlice, slice_of
from .._scalars.instants import (
    DESCRIPTIONS,
    Key,
    Kind,
    float_from_order,
    float_in_order,
    write_instant,
)
from .pickling import Reduction, attributes_of, from_stored, reduction, restore, to_stored
from .ranges import Ranges, read_ranges
from .tokens import Tokens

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
        self._start()
        self.extend(times, values)

    def range(self, start: Key | None = None, end: Key | None = None) -> FreqSlice:
        """A view of the events from `start` to just before `end`. None leaves an end open."""
        view = self._core.try_range(start, end)
        if view is None:
            return slice_of(self._core, self._bound(start, "start"), self._bound(end, "end"))
        return view

    def ranges(self, starts: ColumnLike, ends: ColumnLike) -> Ranges:
        """Many ranges, to query in one call. A null leaves an end open."""
        like, first, last = read_ranges(starts, ends)
        for keys in (first, last):
            check_keys(keys, self._tokens.kind)
        return Ranges(self._tokens, like, (first, last), partial(_native_keys, self._tokens))

    def insert(self, time: Key, value: object) -> None:
        """Adds an event, after any others at the same time."""
        if self._core.try_insert(time, value):
            return
        kind, key = read_key(time, "time")
        with self._tokens as tokens:
            check_key(kind, key, tokens.kind, "time")
            keys = [float_in_order(float(key)) if (tokens.kind or kind) == "float" else key]
            self._core.extend(keys, (tokens.add(value),))
            tokens.note_kind(kind)

    def extend(self, times: ColumnLike, values: ColumnLike) -> None:
        """Adds events in any order: all of them, or if that fails, none."""
        self._add(*read_events(times, values))

    def remove(self, time: Key, value: object) -> bool:
        """Removes the first event with this time and value, and returns whether there was one."""
        kind, key = read_key(time, "time")
        with self._tokens as tokens:
            check_key(kind, key, tokens.kind, "time")
            if (token := tokens.find(value)) is None:
                return False
            tokens.may_be_unused([token])
            return self._core.remove(key, token)

    def remove_range(self, start: Key | None = None, end: Key | None = None) -> int:
        """Removes the events of `range(start, end)`, and returns how many there were."""
        if (count := self._core.try_remove_range(start, end)) is not None:
            return count
        with self._tokens as tokens:
            count, removed = self._core.remove_range(
                self._bound(start, "start"), self._bound(end, "end")
            )
            tokens.may_be_unused(removed)
            return count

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
            with self._tokens.lock:
                if self._core.edits != edits:
                    raise RuntimeError("the FreqSeries was edited during iteration")
                keys = self._core.keys(start, _CHUNK)
                values = self._core.values(start, _CHUNK)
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

    def __reduce__(self) -> Reduction:
        return reduction(self, self.__getstate__())

    def __getstate__(self) -> tuple[Any, ...]:
        """The contents, and then any attributes."""
        kind, keys, values = self._contents()
        contents = (kind, keys, to_stored(values))
        attributes = attributes_of(self)
        return (*contents, attributes) if attributes else contents

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        kind, keys, values, *attributes = state
        self._start()
        ticks = np.array(keys, np.float64) if kind == "float" else whole_ticks(keys)
        times = Keys("times", kind, ticks, 1, np.zeros(len(keys), np.bool_))
        self._add(times, *Coded.of(as_column(from_stored(values), "values")).objects())
        restore(self, attributes[0] if attributes else {})

    def _start(self) -> None:
        self._tokens = Tokens(has_keys=True)
        self._core = self._tokens.core

    def _add(self, keys: Keys, values: list[Any], indices: NDArray[np.int32]) -> None:
        with self._tokens as tokens:
            self._core.extend(
                _native_keys(tokens, keys, keys.kind), tokens.add_all(values, indices)
            )
            tokens.note_kind(keys.kind)

    def _contents(self) -> _Contents:
        """The kind of the times, each time as a number, and each value."""
        with self._tokens.lock:
            kind = self._tokens.kind
            keys = self._core.keys(0, sys.maxsize)
            values = self._core.values(0, sys.maxsize)
        return kind, list(map(float_from_order, keys)) if kind == "float" else keys, values

    def _time_of(self, key: int) -> object:
        kind = self._tokens.kind
        if kind == "float":
            return float_from_order(key)
        return key if kind is None or kind == "integer" else write_instant(kind, key)

    def _bound(self, time: Key | None, argument: str) -> int | float | None:
        return read_bound(time, self._tokens.kind, argument)


def read_events(times: ColumnLike, values: ColumnLike) -> tuple[Keys, list[Any], NDArray[np.int32]]:
    """The times, the distinct values, and each event's index among those."""
    time_column = as_column(times, "times")
    value_column = as_column(values, "values")
    value_column.check_length(time_column)
    keys = read_keys(time_column)
    keys.require_all()
    return keys, *Coded.of(value_column).objects()


def read_bound(time: Key | None, series: Kind | None, argument: str) -> int | float | None:
    if time is None:
        return None
    kind, key = read_key(time, argument)
    check_key(kind, key, series, argument)
    return float(key) if kind == "float" else int(key)


def check_key(kind: Kind, key: int | float, series: Kind | None, argument: str) -> None:
    _check_kind(kind, series, argument)
    if series == "float" and float(key) != key:
        raise ValueError(f"{argument} is {key}, but the series has floats, and no float holds it")


def check_keys(keys: Keys, series: Kind | None) -> None:
    _check_kind(keys.kind, series, keys.argument)
    if series == "float" and keys.kind == "integer":
        exact_floats(np.where(keys.missing, 0, keys.ticks), keys.argument)


def _check_kind(kind: Kind | None, series: Kind | None, argument: str) -> None:
    if kind and series and kind != series and (kind, series) != ("integer", "float"):
        raise TypeError(
            f"the series has {DESCRIPTIONS[series]}, so {argument} cannot be {DESCRIPTIONS[kind]}"
        )


def _native_keys(tokens: Tokens, keys: Keys, otherwise: Kind | None = None) -> NativeKeys:
    """`otherwise` is the kind that a series takes on, if it has none yet."""
    _check_kind(keys.kind, tokens.kind, keys.argument)
    is_float = (tokens.kind or otherwise) == "float"
    return (in_order_of_floats(keys) if is_float else keys).native()
