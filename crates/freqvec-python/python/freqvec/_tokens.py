"""What FreqVec and FreqSeries share: a token for each value, and the rules for editing."""

from __future__ import annotations

import threading
from contextlib import suppress
from types import TracebackType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._codes import encode, is_missing
from ._columns import Column
from ._native import Core


def canonical(value: object) -> object:
    """The object that stands for a value: None for anything missing, and 0.0 for -0.0."""
    if is_missing(value):
        return None
    return abs(value) if isinstance(value, float | np.floating) and value == 0 else value


def read_values(column: Column) -> tuple[list[Any], NDArray[np.int32]]:
    """The distinct values of a column, and each row's index among them."""
    codes = encode(column)
    rows = codes.a_row_of_each()
    used = np.flatnonzero(rows >= 0)
    indices = np.full(len(rows), len(used), np.int32)
    indices[used] = np.arange(len(used))
    missing = [None] if (codes.rows < 0).any() else []
    return column.objects(rows[used]) + missing, indices[codes.rows]


class Tokens:
    """The values of a collection, by token. It is the context in which an edit runs.

    An edit first gets its tokens, which runs the values' own `__hash__` and `__eq__` and may fail,
    and then makes one call to the core. On the way out, the tokens that it may have left unused
    are freed.
    """

    def __init__(self, has_keys: bool) -> None:
        self.values: list[Any] = []
        self.lock = threading.RLock()
        self.edits = 0
        self._tokens: dict[object, int] = {}
        self._free: list[int] = []
        self._suspects: list[int] | None = None
        self.core = Core(self.values, _Finder(self._tokens, self.values, self.lock), has_keys)

    def __enter__(self) -> Tokens:
        self.lock.acquire()
        if self._suspects is not None:
            self.lock.release()
            raise RuntimeError("a value's own code tried to edit the collection during an edit")
        self._suspects = []
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        # The values that go are kept until the lock is released, since a `__del__` may edit.
        gone = []
        try:
            self.edits += kind is None
            for token in self.core.unused(list(set(self._suspects or ()))):
                # A value whose hash now fails or has changed keeps its token, which is harmless.
                with suppress(Exception):
                    del self._tokens[self.values[token]]
                    gone.append(self.values[token])
                    self.values[token] = None
                    self._free.append(token)
            if not self._tokens:
                self._tokens.clear()
                self.values.clear()
                self._free.clear()
        finally:
            self._suspects = None
            self.lock.release()

    def find(self, value: object) -> int | None:
        return self._tokens.get(canonical(value))

    def add(self, value: object) -> int:
        value = canonical(value)
        try:
            token = self._tokens.get(value)
        except TypeError as error:
            raise TypeError(f"value cannot be counted: {error}") from error
        if token is None:
            token = self._free.pop() if self._free else len(self.values)
            self.values[token : token + 1] = [value]
            self._tokens[value] = token
            self.may_be_unused([token])
        return token

    def add_all(self, values: list[Any], indices: NDArray[np.int32]) -> NDArray[np.uint32]:
        return np.fromiter(map(self.add, values), np.uint32, len(values))[indices]

    def may_be_unused(self, tokens: list[int]) -> None:
        if self._suspects is not None:
            self._suspects += tokens


class _Finder:
    """Looks a value up for the core. It has no reference back, so a collection is freed at once."""

    def __init__(self, tokens: dict[object, int], values: list[Any], lock: threading.RLock) -> None:
        self._tokens, self._values, self._lock = tokens, values, lock

    def __call__(self, value: object) -> tuple[int, object] | None:
        with self._lock:
            token = self._tokens.get(canonical(value))
            return None if token is None else (token, self._values[token])
