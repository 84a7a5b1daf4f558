"""What FreqVec and FreqSeries share: a token for each value, and the rules for editing."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from types import TracebackType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import Core, Lock
from .._scalars.instants import Kind
from .._scalars.values import BUILT_IN, PLAIN, canonical, identity, look_up, read_value


class Tokens:
    """The values of a collection, by token. It is the context in which an edit runs.

    An edit first gets its tokens, which runs the values' own `__hash__` and `__eq__` and may fail,
    and then makes one call to the core. On the way out, the tokens that it may have left unused
    are freed. The core edits plain values by itself, whenever no one holds the lock.
    """

    def __init__(self, has_keys: bool) -> None:
        self.values: list[Any] = []
        self.lock = Lock()
        self.kind: Kind | None = None
        """That of a series' keys, once it has had one."""
        self._tokens: dict[Hashable, int] = {}
        """By identity."""
        self._free: list[int] = []
        self._suspects: list[int] | None = None
        finder = _Finder(self._tokens, self.values, self.lock)
        self.core = Core(self.values, self._tokens, self._free, self.lock, finder, has_keys)

    def __enter__(self) -> Tokens:
        self.lock.__enter__()
        if self._suspects is not None:
            self.lock.__exit__()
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
            if kind is None:
                self.core.note_edit()
            for token in self.core.unused(list(set(self._suspects or ()))):
                # A value whose hash now fails or has changed keeps its token, which is harmless.
                with suppress(Exception):
                    del self._tokens[identity(self.values[token])]
                    gone.append(self.values[token])
                    self.values[token] = None
                    self._free.append(token)
            if not self._tokens:
                self._tokens.clear()
                self.values.clear()
                self._free.clear()
                self.core.set_compares_natively(True)
        finally:
            self._suspects = None
            self.lock.__exit__()

    def note_kind(self, kind: Kind | None) -> None:
        if self.kind is None and kind is not None:
            self.kind = kind
            self.core.set_kind(kind)

    def find(self, value: object) -> int | None:
        return _find(self._tokens, self.values, value)

    def add(self, value: object) -> int:
        value, key = (value, value) if type(value) in PLAIN else read_value(value)
        token = look_up(self._tokens, self.values, value, key)
        if token is None:
            if (
                type(key) not in BUILT_IN
                and type(key) is not tuple
                and not isinstance(key, np.generic)
            ):
                self.core.set_compares_natively(False)
            token = self._free.pop() if self._free else len(self.values)
            self.values[token : token + 1] = [value]
            self._tokens[key] = token
            self.may_be_unused([token])
        return token

    def add_all(self, values: list[Any], indices: NDArray[np.int32]) -> NDArray[np.uint32]:
        return np.fromiter(map(self.add, values), np.uint32, len(values))[indices]

    def may_be_unused(self, tokens: list[int]) -> None:
        if self._suspects is not None:
            self._suspects += tokens


class _Finder:
    """Looks a value up for the core. It has no reference back, so a collection is freed at once."""

    def __init__(self, tokens: dict[Hashable, int], values: list[Any], lock: Lock) -> None:
        self._tokens = tokens
        self._values = values
        self._lock = lock

    def __call__(self, value: object) -> tuple[int, object] | None:
        with self._lock:
            token = _find(self._tokens, self._values, value)
            return None if token is None else (token, self._values[token])


def _find(tokens: dict[Hashable, int], values: list[Any], value: object) -> int | None:
    value = canonical(value)
    return look_up(tokens, values, value, identity(value))
