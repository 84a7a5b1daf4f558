"""Many ranges in one call."""

from __future__ import annotations

import numpy as np

from ._columns import Column, ColumnLike, Rows
from ._keys import Keys
from ._native import Statistic
from ._tokens import Tokens


class Ranges:
    """Ranges of a FreqVec or a FreqSeries. Each method gives one result a range, as a column of the
    kind that the starts came in, from the contents as they are then."""

    def __init__(self, tokens: Tokens, like: Column, starts: Keys, ends: Keys) -> None:
        self._tokens, self._like = tokens, like
        self._ends = (starts.native(), ends.native())

    def __len__(self) -> int:
        return len(self._like)

    def mode(self) -> ColumnLike:
        """The most frequent value, or a null for an empty range. The first seen wins a tie."""
        with self._tokens.lock:
            tokens, indices = np.unique(self._query(Statistic.Mode), return_inverse=True)
            values = [
                None if token < 0 else self._tokens.values[token] for token in tokens.tolist()
            ]
        is_present = np.array([value is not None for value in values], np.bool_)
        rows = np.where(is_present, np.cumsum(is_present) - 1, -1).astype(np.int32)
        return self._like.like([value for value in values if value is not None]).take(rows[indices])

    def mode_count(self) -> ColumnLike:
        """How often the mode occurs, which is 0 for an empty range."""
        return self._like.counts(self._query(Statistic.ModeCount))

    def nunique(self) -> ColumnLike:
        """How many different values there are."""
        return self._like.counts(self._query(Statistic.Distinct))

    def _query(self, statistic: Statistic) -> Rows:
        with self._tokens.lock:
            return self._tokens.core.query(*self._ends, statistic)
