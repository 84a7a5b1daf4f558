"""Events in time order."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._columns import ColumnLike, as_column
from .._columns.coded import Coded, read_elements
from .._columns.keys import Keys, read_keys, whole_ticks
from .._columns.labels import aligned_to
from .._native import Series
from .._scalars.arguments import is_nothing
from .._scalars.instants import Kind, float_from_order, write_instant
from . import pickling
from .ranges import Ranges, read_ranges

_CHUNK = 1024


class FreqSeries(Series):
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
        self._reset()
        if not (is_nothing(times) and is_nothing(values)):
            self.extend(times, values)

    def ranges(self, starts: ColumnLike, ends: ColumnLike) -> Ranges:
        """Many ranges, to query in one call. None leaves an end open."""
        bounds = read_ranges(starts, ends)
        for keys in (bounds.starts, bounds.ends):
            self._check(keys.named())
        return Ranges(self, self.range(), bounds)

    def extend(self, times: ColumnLike, values: ColumnLike) -> None:
        """Adds events in any order: all of them, or if that fails, none."""
        keys, distinct, indices = read_events(times, values)
        self._extend(keys.named(), distinct, indices)

    def clear(self) -> None:
        """Removes every event."""
        self.remove_range()

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        """Yields each time and value in order, and raises RuntimeError if the series is edited."""
        edits = self._edits()
        start = 0
        while True:
            kind, keys, values = self._events(start, _CHUNK)
            if self._edits() != edits:
                raise RuntimeError("the FreqSeries was edited during iteration")
            if not keys:
                return
            start += len(keys)
            for key, value in zip(keys, values, strict=True):
                yield _time_of(kind, key), value
                if self._edits() != edits:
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
        self._reset()
        ticks = np.array(keys, np.float64) if kind == "float" else whole_ticks(keys)
        times = Keys("times", kind, ticks, 1, np.zeros(len(keys), np.bool_))
        self._extend(times.named(), *read_elements(pickling.from_stored(values)))
        pickling.restore(self, attributes[0] if attributes else {})

    def _contents(self) -> tuple[Kind | None, list[Any], list[Any]]:
        """The kind of the times, each time as a number, and each value."""
        kind, keys, values = self._events(0, sys.maxsize)
        return kind, list(map(float_from_order, keys)) if kind == "float" else keys, values


def _time_of(kind: Kind | None, key: int) -> object:
    if kind == "float":
        return float_from_order(key)
    return key if kind is None or kind == "integer" else write_instant(kind, key)


def read_events(times: ColumnLike, values: ColumnLike) -> tuple[Keys, list[Any], NDArray[np.int32]]:
    """The times, the distinct values, and each event's index among those."""
    time_column = as_column(times, "times")
    value_column = aligned_to(time_column, as_column(values, "values"))
    keys = read_keys(time_column)
    keys.require_all()
    return keys, *Coded.of(value_column).objects()
