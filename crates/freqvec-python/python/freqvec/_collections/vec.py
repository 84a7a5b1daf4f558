"""The sequence."""

from __future__ import annotations

import builtins
import operator
import reprlib
import sys
from collections.abc import Callable, Iterable, Iterator, MutableSequence
from typing import Any, SupportsIndex, overload

import numpy as np

from .._columns import ColumnLike
from .._columns.coded import read_elements
from .._columns.keys import NUMBERS, Keys
from .._native import Core, FreqSlice, slice_of
from .._scalars.arguments import is_nothing
from .._scalars.instants import DESCRIPTIONS
from . import pickling
from .ranges import Ranges, read_ranges

_CHUNK = 1024


class FreqVec(MutableSequence[Any]):
    """A list of hashable values that answers exact frequency queries over any `slice`.

    An edit or a query takes O(n^(2/3)). Equal values are stored once, so of 1, 1.0 and True the one
    that came first stands for all. None is a value, and NaN and NaT become None. Threads may share
    a FreqVec, and an edit that fails changes nothing.

    >>> words = FreqVec("to be or not to be".split())
    >>> words.slice(1, 6).mode()
    ('be', 2)
    """

    __module__ = "freqvec"

    def __init__(self, values: Iterable[Any] | ColumnLike = ()) -> None:
        self._core = Core(False)
        if not is_nothing(values):
            self.extend(values)

    def slice(self, start: int | None = None, end: int | None = None) -> FreqSlice:
        """A view of what `self[start:end]` holds, to query."""
        view = slice_of(self._core, start, end)
        return slice_of(self._core, _index(start), _index(end), True) if view is None else view

    def slices(self, starts: ColumnLike, ends: ColumnLike) -> Ranges:
        """Many slices, to query in one call. A bound may be one value; None is an open end."""
        bounds = read_ranges(starts, ends)
        for keys in (bounds.starts, bounds.ends):
            _check_row_numbers(keys)
        return Ranges(self._core, bounds)

    def __len__(self) -> int:
        return len(self._core)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Any: ...
    @overload
    def __getitem__(self, index: builtins.slice) -> FreqVec: ...
    def __getitem__(self, index: SupportsIndex | builtins.slice) -> Any:
        if not isinstance(index, builtins.slice):
            return self._core.get(_place(index))
        _, part = self._core.locked(self._around, index)
        return FreqVec(part[:: index.step])

    def __setitem__(self, index: SupportsIndex | builtins.slice, value: Any) -> None:
        if not isinstance(index, builtins.slice):
            self._core.set(_place(index), value)
        elif index.step in (None, 1):
            self._core.splice(_index(index.start), _index(index.stop), *read_elements(value))
        else:
            distinct, indices = read_elements(value)
            listed = [distinct[at] for at in indices.tolist()]
            steps = builtins.slice(None, None, index.step)
            self._core.locked(
                self._rewrite, index, operator.methodcaller("__setitem__", steps, listed)
            )

    def __delitem__(self, index: SupportsIndex | builtins.slice) -> None:
        if not isinstance(index, builtins.slice):
            self.pop(index)
        elif index.step in (None, 1):
            self[index] = ()
        else:
            steps = builtins.slice(None, None, index.step)
            self._core.locked(self._rewrite, index, operator.methodcaller("__delitem__", steps))

    def insert(self, index: SupportsIndex, value: Any) -> None:
        """Inserts a value before `index`, as `list.insert` does."""
        self._core.insert_value(value, _place(index))

    def append(self, value: Any) -> None:
        """Adds a value at the end."""
        # A subclass that has its own `insert` sees every append there.
        if type(self).insert is FreqVec.insert:
            self._core.insert_value(value)
        else:
            self.insert(sys.maxsize, value)

    def extend(self, values: Iterable[Any] | ColumnLike) -> None:
        """Adds a column or any iterable at the end: all of it, or if that fails, none."""
        self[sys.maxsize :] = values

    def pop(self, index: SupportsIndex = -1) -> Any:
        """Removes the value at `index`, and returns it."""
        return self._core.pop(_place(index))

    def remove(self, value: Any) -> None:
        """Removes the first `value`. It raises ValueError if there is none."""
        self._core.locked(lambda: self.pop(self.index(value)))

    def clear(self) -> None:
        """Removes every value."""
        self[:] = ()

    def reverse(self) -> None:
        """Reverses the values in place."""
        self._core.locked(self._rewrite, builtins.slice(None), list.reverse)

    def copy(self) -> FreqVec:
        """A shallow copy."""
        return self[:]

    def count(self, value: Any) -> int:
        """The occurrences of `value`."""
        return self.slice().count(value)

    def index(self, value: Any, start: int = 0, stop: int | None = None) -> int:
        """The index of the first `value` in `self[start:stop]`, or else a ValueError."""
        part = self.slice(start, stop)
        position, indices = self._core.locked(lambda: (part.position(value), part.indices()))
        if position is None:
            raise ValueError(f"{value!r} is not in the FreqVec")
        return indices.start + position

    def __contains__(self, value: object) -> bool:
        return self.count(value) > 0

    def __iter__(self) -> Iterator[Any]:
        # As with a list, it goes by index, and so sees an edit that is made meanwhile.
        index = 0
        size = 1
        while True:
            edits = self._core.edits
            if not (chunk := self._core.values(index, size)):
                return
            size = min(2 * size, _CHUNK)
            for value in chunk:
                yield value
                index += 1
                if self._core.edits != edits:
                    size = 1
                    break

    def __reversed__(self) -> Iterator[Any]:
        # As with a list, it stops if the index that it has reached is gone.
        for index in range(len(self) - 1, -1, -1):
            if not (found := self._core.values(index, 1)):
                return
            yield found[0]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FreqVec | list):
            return NotImplemented
        return self._list() == (other._list() if isinstance(other, FreqVec) else other)

    @reprlib.recursive_repr()
    def __repr__(self) -> str:
        shown = ", ".join(map(repr, self._core.values(0, 20)))
        return f"FreqVec([{shown}{f', ... {len(self) - 20} more' if len(self) > 20 else ''}])"

    def __reduce__(self) -> pickling.Reduction:
        values = pickling.to_stored(self._list())
        return pickling.reduction(self, (values, pickling.attributes_of(self)))

    def __setstate__(self, state: tuple[list[Any], pickling.Attributes]) -> None:
        values, attributes = state
        self._core = Core(False)
        FreqVec.__setitem__(self, builtins.slice(None), pickling.from_stored(values))
        pickling.restore(self, attributes)

    def _list(self) -> list[Any]:
        return self._core.values(0, sys.maxsize)

    def _around(self, index: builtins.slice) -> tuple[int, list[Any]]:
        """The lowest place that `index` takes, and the values from there to the highest."""
        places = range(*index.indices(len(self._core)))
        if not places:
            return 0, []
        low, high = sorted((places[0], places[-1]))
        return low, self._core.values(low, high + 1 - low)

    def _rewrite(self, index: builtins.slice, edit: Callable[[list[Any]], object]) -> None:
        """Edits the values that `index` spans as a list, and puts them back."""
        start, part = self._around(index)
        end = start + len(part)
        edit(part)
        self._core.splice(start, end, *read_elements(part))


def _index(bound: SupportsIndex | None) -> int | None:
    return None if bound is None else _place(bound)


def _place(index: SupportsIndex) -> int:
    return max(-sys.maxsize, min(operator.index(index), sys.maxsize))


def _check_row_numbers(keys: Keys) -> None:
    """pandas makes floats of integers that have a null among them, so whole floats will do."""
    if keys.kind is not None and keys.kind not in NUMBERS:
        raise TypeError(f"{keys.argument} must hold integers, not {DESCRIPTIONS[keys.kind]}")
    if keys.kind == "float":
        broken = np.flatnonzero(~keys.missing & (keys.ticks != np.floor(keys.ticks)))
        if len(broken):
            row = broken[0]
            raise TypeError(
                f"{keys.argument} must hold integers, not {keys.ticks[row]} in row {row}"
            )
