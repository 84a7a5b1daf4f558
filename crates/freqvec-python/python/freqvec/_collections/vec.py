"""The sequence."""

from __future__ import annotations

import builtins
import operator
import reprlib
import sys
from collections.abc import Iterable, Iterator, MutableSequence
from typing import Any, SupportsIndex, overload

import numpy as np

from .._columns import ColumnLike
from .._columns.coded import read_elements
from .._columns.keys import NUMBERS, Keys
from .._native import Sequence
from .._scalars.arguments import is_nothing
from .._scalars.instants import DESCRIPTIONS
from . import pickling
from .ranges import Ranges, read_ranges

_CHUNK = 1024
_ALL = slice(None)
_END = slice(sys.maxsize, None)


class FreqVec(Sequence, MutableSequence[Any]):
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
        if Sequence.__len__(self):
            Sequence.clear(self)
        if not is_nothing(values):
            self.extend(values)

    def slices(self, starts: ColumnLike, ends: ColumnLike) -> Ranges:
        """Many slices, to query in one call. A bound may be one value; None is an open end."""
        bounds = read_ranges(starts, ends)
        for keys in (bounds.starts, bounds.ends):
            _check_row_numbers(keys)
        return Ranges(self, self.slice(), bounds)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Any: ...
    @overload
    def __getitem__(self, index: builtins.slice) -> FreqVec: ...
    def __getitem__(self, index: SupportsIndex | builtins.slice) -> Any:
        if isinstance(index, builtins.slice):
            return FreqVec(self._values(index))
        return self._get(index)

    def __setitem__(self, index: SupportsIndex | builtins.slice, value: Any) -> None:
        if isinstance(index, builtins.slice):
            self._assign(index, *read_elements(value), False)
        else:
            self._set(index, value)

    def __delitem__(self, index: SupportsIndex | builtins.slice) -> None:
        if isinstance(index, builtins.slice):
            self._assign(index, [], np.zeros(0, np.int32), True)
        else:
            self.pop(operator.index(index))

    def extend(self, values: Iterable[Any] | ColumnLike) -> None:
        """Adds a column or any iterable at the end: all of it, or if that fails, none."""
        self._assign(_END, *read_elements(values), False)

    def copy(self) -> FreqVec:
        """A shallow copy."""
        return self[:]

    def count(self, value: Any) -> int:
        """The occurrences of `value`."""
        return self.slice().count(value)

    def __contains__(self, value: object) -> bool:
        return self.count(value) > 0

    def __iter__(self) -> Iterator[Any]:
        # As with a list, it goes by index, and so sees an edit that is made meanwhile.
        index = 0
        size = 1
        while True:
            edits = self._edits()
            if not (chunk := self._values(slice(index, index + size))):
                return
            size = min(2 * size, _CHUNK)
            for value in chunk:
                yield value
                index += 1
                if self._edits() != edits:
                    size = 1
                    break

    def __reversed__(self) -> Iterator[Any]:
        # As with a list, it stops if the index that it has reached is gone.
        for index in range(len(self) - 1, -1, -1):
            if not (found := self._values(slice(index, index + 1))):
                return
            yield found[0]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FreqVec | list):
            return NotImplemented
        return self._values(_ALL) == (other._values(_ALL) if isinstance(other, FreqVec) else other)

    @reprlib.recursive_repr()
    def __repr__(self) -> str:
        shown = ", ".join(map(repr, self._values(slice(20))))
        return f"FreqVec([{shown}{f', ... {len(self) - 20} more' if len(self) > 20 else ''}])"

    def __reduce__(self) -> pickling.Reduction:
        values = pickling.to_stored(self._values(_ALL))
        return pickling.reduction(self, (values, pickling.attributes_of(self)))

    def __setstate__(self, state: tuple[list[Any], pickling.Attributes]) -> None:
        values, attributes = state
        self._assign(_ALL, *read_elements(pickling.from_stored(values)), False)
        pickling.restore(self, attributes)


def _check_row_numbers(keys: Keys) -> None:
    """pandas makes floats of integers that have a null among them, so whole floats will do."""
    if keys.kind is not None and keys.kind not in NUMBERS:
        raise TypeError(f"{keys.argument} must hold integers, not {DESCRIPTIONS[keys.kind]}")
    if keys.kind == "float":
        for row in np.flatnonzero(~keys.missing & (keys.ticks != np.floor(keys.ticks))):
            found = f"{keys.ticks[row]} in row {row}"
            raise TypeError(f"{keys.argument} must hold integers, not {found}")
