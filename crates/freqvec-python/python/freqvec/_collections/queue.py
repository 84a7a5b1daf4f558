"""The queue."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Iterator
from typing import Any

from .._columns import ColumnLike
from .._columns.coded import read_elements
from .._native import Queue
from .._scalars.arguments import is_nothing, read_count
from . import pickling


class FreqQueue(Queue):
    """A `deque` that enters at the right and leaves at the left, and always knows its mode.

    With `maxlen`, adding to a full queue drops the leftmost value. Values are as in a FreqVec,
    and likewise threads may share a queue.

    >>> votes = FreqQueue("abb", maxlen=3)
    >>> votes.append("a")
    >>> votes.mode()
    ('b', 2)
    """

    __module__ = "freqvec"

    def __init__(self, values: Iterable[Any] | ColumnLike = (), maxlen: int | None = None) -> None:
        self._reset(None if maxlen is None else read_count(maxlen, "maxlen"))
        if not is_nothing(values):
            FreqQueue.extend(self, values)

    def extend(self, values: Iterable[Any] | ColumnLike) -> None:
        """Adds a column or any iterable at the right: all of it, or if one is refused, none."""
        self._extend(*read_elements(values))

    def clear(self) -> None:
        """Removes every value."""
        self._reset(self.maxlen)

    def copy(self) -> FreqQueue:
        """A shallow copy."""
        return FreqQueue(self._values(), self.maxlen)

    def __contains__(self, value: object) -> bool:
        return self.count(value) > 0

    def __iter__(self) -> Iterator[Any]:
        """Yields the values that it holds now, from the left."""
        return iter(self._values())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FreqQueue):
            return NotImplemented
        return self._values() == other._values()

    @reprlib.recursive_repr()
    def __repr__(self) -> str:
        shown = ", ".join(map(repr, self._values()[:20]))
        more = f", ... {len(self) - 20} more" if len(self) > 20 else ""
        limit = "" if self.maxlen is None else f", maxlen={self.maxlen}"
        return f"FreqQueue([{shown}{more}]{limit})"

    def __reduce__(self) -> pickling.Reduction:
        values = pickling.to_stored(self._values())
        return pickling.reduction(self, (values, self.maxlen, pickling.attributes_of(self)))

    def __setstate__(self, state: tuple[list[Any], int | None, pickling.Attributes]) -> None:
        values, maxlen, attributes = state
        FreqQueue.__init__(self, pickling.from_stored(values), maxlen)
        pickling.restore(self, attributes)
