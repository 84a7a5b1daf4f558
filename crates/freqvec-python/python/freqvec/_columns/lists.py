"""Columns of Python objects."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._scalars.arguments import name_row
from .._scalars.values import PLAIN, canonical, holds_instant, identity, is_hashable, look_up
from .base import (
    Column,
    Index,
    Numbering,
    Numbers,
    Rows,
    as_dicts,
    as_objects,
    cut_into_lists,
    number_codes,
    object_array,
)
from .equality import is_exact, places_of_missing


class ListColumn(Column):
    def __init__(self, values: list[Any], argument: str) -> None:
        self.values = values
        self.argument = argument

    def __len__(self) -> int:
        return len(self.values)

    def number(self) -> Numbering:
        codes = self._codes_by_equality()
        return number_codes(self._codes_row_by_row() if codes is None else codes)

    def take(self, rows: Rows) -> ListColumn:
        if len(rows) < len(self):
            values = self.values
            listed = [None if row < 0 else values[row] for row in rows.tolist()]
            return ListColumn(listed, self.argument)
        taken = object_array([*self.values, None])[rows]
        return ListColumn(taken.tolist(), self.argument)

    def without_negative_zero(self) -> ListColumn:
        if PLAIN.issuperset(map(type, self.values)):
            return self
        return ListColumn(list(map(canonical, self.values)), self.argument)

    def ascending(self) -> Rows:
        identities: list[Any] = list(map(identity, self.values))
        # Identities order the times that have a zone, but may not compare with other times.
        for keys in (identities, self.values):
            try:
                return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)
            except TypeError as error:
                reason = error
        raise self.unordered(reason)

    def arrow(self) -> None:
        return None

    def objects(self) -> list[Any]:
        return self.values

    def numbers(self, numbers: Numbers) -> ListColumn:
        return ListColumn(as_objects(numbers), self.argument)

    def paired(self, field: str, numbers: Numbers) -> ListColumn:
        return ListColumn(as_dicts(self.values, field, numbers), self.argument)

    def holding(self, values: list[Any]) -> ListColumn:
        return ListColumn(values, self.argument)

    def export(self, index: Index = None) -> list[Any]:
        return self.values

    def export_lists(self, lengths: Rows, index: Index = None) -> list[list[Any] | None]:
        return cut_into_lists(self.values, lengths)

    def _codes_by_equality(self) -> Rows | None:
        """Lets a dict find the equal rows, unless it would merge values that differ, or fail."""
        first_rows: dict[Any, int] = {}
        try:
            rows = map(first_rows.setdefault, self.values, range(len(self)))
            first_of_row = np.fromiter(rows, np.int32, len(self))
        except TypeError:
            return None
        distinct = list(first_rows)
        code_of_first = np.empty(len(self), np.int32)
        firsts = np.fromiter(first_rows.values(), np.int32, len(distinct))
        if is_exact(self.values, distinct):
            code_of_first[firsts] = np.arange(len(distinct))
            code_of_first[firsts[places_of_missing(distinct)]] = -1
        else:
            coder = _Coder()
            code_of_first[firsts] = list(map(coder.code, distinct))
            if any(map(holds_instant, coder.codes)):
                return None
        return code_of_first[first_of_row]

    def _codes_row_by_row(self) -> Rows:
        coder = _Coder()
        codes = np.empty(len(self.values), np.int32)
        for row, value in enumerate(self.values):
            try:
                codes[row] = coder.code(value)
            except TypeError as error:
                if is_hashable(value):
                    raise
                raise TypeError(
                    f"{self.argument} has an unhashable {type(value).__name__} in {name_row(row)}; "
                    "pass hashable values, such as tuples of strings and numbers"
                ) from error
        return codes


class _Coder:
    """Numbers values by their identities."""

    def __init__(self) -> None:
        self.codes: dict[Hashable, int] = {None: -1}
        self._values: list[object] = []

    def code(self, value: object) -> int:
        value = canonical(value)
        key = identity(value)
        code = look_up(self.codes, self._values, value, key)
        if code is None:
            code = len(self._values)
            self.codes[key] = code
            self._values.append(value)
        return code
