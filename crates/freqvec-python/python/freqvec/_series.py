"""Events in time order."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from ._columns import ColumnLike, as_column
from ._keys import DESCRIPTIONS, Key, Kind, read_key, read_keys, write_key
from ._native import FreqSlice
from ._ranges import Ranges
from ._tokens import Tokens, read_values

_State: TypeAlias = tuple[Kind | None, list[int], list[Any]]
_CHUNK = 1024


class FreqSeries:
    """Events ordered by time, with exact frequency queries over any `range` of times.

    Events may arrive in any order, and times may repeat. The first time decides whether all are
    integers, times without a zone, or times with one. Values are as in a FreqVec, and likewise
    threads may share a series, and an edit that fails changes nothing.

    >>> errors = FreqSeries([100, 300, 200], ["timeout", "refused", "refused"])
    >>> errors.range(100, 301).mode()
    ('refused', 2)
    """

    __module__ = "freqvec"

    def __init__(self, times: ColumnLike = (), values: ColumnLike = ()) -> None:
        self._tokens = Tokens(has_keys=True)
        self._core = self._tokens.core
        self._kind: Kind | None = None
        self.extend(times, values)

    def range(self, start: Key | None = None, end: Key | None = None) -> FreqSlice:
        """A view of the events from `start` to just before `end`. None leaves an end open."""
        return self._core.slice(self._bound(start, "start"), self._bound(end, "end"))

    def ranges(self, starts: ColumnLike, ends: ColumnLike) -> Ranges:
        """Many ranges, to query in one call. A null leaves an end open."""
        columns = as_column(starts, "starts"), as_column(ends, "ends")
        columns[1].check_length(columns[0])
        keys = [read_keys(column) for column in columns]
        for column, key in zip(columns, keys, strict=True):
            self._check(key.kind, column.argument)
        return Ranges(self._tokens, columns[0], *keys)

    def insert(self, time: Key, value: object) -> None:
        """Adds an event, after any others at the same time."""
        kind, key = read_key(time, "time")
        with self._tokens as tokens:
            self._check(kind, "time")
            self._core.extend([key], (tokens.add(value),))
            self._kind = kind

    def extend(self, times: ColumnLike, values: ColumnLike) -> None:
        """Adds events in any order: all of them, or if that fails, none."""
        time_column, value_column = as_column(times, "times"), as_column(values, "values")
        value_column.check_length(time_column)
        keys, distinct = read_keys(time_column), read_values(value_column)
        keys.require_all("times")
        with self._tokens as tokens:
            self._check(keys.kind, "times")
            self._core.extend(keys.native(), tokens.add_all(*distinct))
            self._kind = self._kind or keys.kind

    def remove(self, time: Key, value: object) -> bool:
        """Removes the first event with this time and value, and returns whether there was one."""
        kind, key = read_key(time, "time")
        with self._tokens as tokens:
            self._check(kind, "time")
            if (token := tokens.find(value)) is None:
                return False
            tokens.may_be_unused([token])
            return self._core.remove(key, token)

    def remove_range(self, start: Key | None = None, end: Key | None = None) -> int:
        """Removes the events of `range(start, end)`, and returns how many there were."""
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
        edits, start = self._tokens.edits, 0
        while True:
            with self._tokens.lock:
                if self._tokens.edits != edits:
                    raise RuntimeError("the FreqSeries was edited during iteration")
                keys, values = self._core.keys(start, _CHUNK), self._core.values(start, _CHUNK)
            if not keys:
                return
            start += len(keys)
            for key, value in zip(keys, values, strict=True):
                yield write_key(self._kind, key), value
                if self._tokens.edits != edits:
                    break

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FreqSeries):
            return NotImplemented
        return not (self or other) or self.__getstate__() == other.__getstate__()

    def __repr__(self) -> str:
        return f"<FreqSeries of {len(self)} events>"

    def __reduce__(self) -> tuple[type[FreqSeries], tuple[()], _State]:
        return type(self), (), self.__getstate__()

    def __getstate__(self) -> _State:
        """The kind of the times, each time as an integer, and each value."""
        with self._tokens.lock:
            return self._kind, self._core.keys(0, sys.maxsize), self._core.values(0, sys.maxsize)

    def __setstate__(self, state: _State) -> None:
        kind, keys, values = state
        self.extend(
            np.array(keys, object if keys and max(-keys[0], keys[-1]) >= 2**63 else np.int64),
            values,
        )
        self._kind = kind

    def _bound(self, time: Key | None, argument: str) -> int | None:
        if time is None:
            return None
        kind, key = read_key(time, argument)
        self._check(kind, argument)
        return key

    def _check(self, kind: Kind | None, argument: str) -> None:
        if kind and self._kind and kind != self._kind:
            ours, theirs = DESCRIPTIONS[self._kind], DESCRIPTIONS[kind]
            raise TypeError(f"the series has {ours}, so {argument} cannot be {theirs}")
