"""Many ranges of a collection in one call."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from .._columns import Column, ColumnLike, Rows, as_column
from .._columns.base import number_codes
from .._columns.keys import Keys, read_keys
from .._windows.arguments import Question, read_count
from .tokens import Tokens


def read_ranges(starts: ColumnLike, ends: ColumnLike) -> tuple[Column, Keys, Keys]:
    """The column that the results are to be like, and a copy of the bounds."""
    start_column = as_column(starts, "starts")
    end_column = as_column(ends, "ends")
    end_column.check_length(start_column)
    return start_column, _copy(read_keys(start_column)), _copy(read_keys(end_column))


class Ranges:
    """Ranges of a FreqVec or a FreqSeries. Each method gives one result a range, as a column of the
    kind that the starts came in, from the contents as they are then."""

    def __init__(self, tokens: Tokens, like: Column, starts: Keys, ends: Keys) -> None:
        self._tokens = tokens
        self._like = like
        self._starts = starts
        self._ends = ends

    def __len__(self) -> int:
        return len(self._starts)

    def mode(self) -> ColumnLike:
        """The most frequent value, or a null for an empty range. The first seen wins a tie."""
        return self._answer(Question("mode"))

    def mode_count(self) -> ColumnLike:
        """How often the mode occurs, which is 0 for an empty range."""
        return self._answer(Question("mode_count"))

    def nunique(self) -> ColumnLike:
        """How many different values there are."""
        return self._answer(Question("nunique"))

    def modes(self) -> ColumnLike:
        """A list of all the values that tie for most frequent, in the order first seen."""
        return self._answer(Question("modes"))

    def top_k(self, k: int) -> ColumnLike:
        """A list of the `k` most frequent values, with ties in the order first seen."""
        return self._answer(Question("top_k", read_count(k, "k")))

    def top_counts(self, k: int) -> ColumnLike:
        """A list of the counts of the values in `top_k(k)`."""
        return self._answer(Question("top_counts", read_count(k, "k")))

    def _answer(self, question: Question) -> ColumnLike:
        with self._tokens.lock:
            numbers, entries = self._tokens.core.query(
                self._starts.native(), self._ends.native(), question, pa.cpu_count()
            )
            answers = numbers if entries is None else entries
            named = self._values_of(answers) if question.names_values else None
        if named is None:
            column = self._like.counts(answers)
        else:
            values, rows = named
            column = self._like.holding(values).take(rows)
        if entries is None:
            return column.export(self._like.index)
        return column.export_lists(numbers, self._like.index)

    def _values_of(self, tokens: Rows) -> tuple[list[Any], Rows]:
        """The distinct values but None, and the place of each token's among them, or -1."""
        codes, firsts = number_codes(tokens)
        values = [self._tokens.values[token] for token in tokens[firsts].tolist()]
        is_present = np.array([value is not None for value in values] + [False], np.bool_)
        places = np.where(is_present, np.cumsum(is_present) - 1, -1)
        return [value for value in values if value is not None], places[codes]


def _copy(keys: Keys) -> Keys:
    return replace(keys, ticks=keys.ticks.copy())
