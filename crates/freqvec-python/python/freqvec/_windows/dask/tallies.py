"""What an expanding window needs of the rows before a partition.

A tally is *spelled* as rows that no later window can tell from the real ones. They have the same
count or total of each value, and the same order of first and of last occurrences.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._columns import ColumnLike, PandasColumn, Rows
from ..._columns.base import number_bits
from ..._columns.weights import Unit, Weights, joined
from .types import concat

Codes: TypeAlias = NDArray[np.int32]

# Floats are cut into digits of so many bits, of which 2**32 sum exactly in 63.
_DIGIT_BITS = 30
_LEAST_POWER = -1074

_NO_WEIGHTS = Weights(np.zeros(0, np.uint64), None, None, Unit())


def _no_rows() -> NDArray[np.int64]:
    return np.zeros(0, np.int64)


@dataclass(frozen=True)
class Counts:
    values: ColumnLike
    """Each once, first seen first. A missing value is one of them."""
    counts: NDArray[np.int64] = field(default_factory=_no_rows)
    by_last: Rows = field(default_factory=_no_rows)
    """Their places, in the order that they were last seen."""
    rows_saved: int = 0

    def add(self, more: ColumnLike, weights: Weights | None, dropna: bool) -> Counts:
        known = len(self.values)
        values = concat([self.values, more]).reset_index(drop=True)
        codes, firsts = number_bits(PandasColumn.read(values, "values").number().codes, None)
        counts = np.bincount(codes[known:], minlength=len(firsts))
        counts[:known] += self.counts
        latest = np.concatenate([self.by_last, codes[known:]])[::-1]
        return Counts(values.take(firsts), counts, latest[number_bits(latest, None).firsts][::-1])

    def spelled(self, codes: Codes, weights: Weights | None) -> tuple[Codes, None]:
        """`codes` are those of its values, and then of the partition's rows."""
        own = codes[: len(self.values)]
        again = self.by_last[self.counts[self.by_last] > 1]
        between = own.repeat(np.maximum(self.counts - 2, 0))
        return np.concatenate([own, between, own[again], codes[len(own) :]]), None


@dataclass(frozen=True)
class Totals:
    """Each value's first and last row, and between those a few with the others' exact sum."""

    values: ColumnLike
    weights: Weights = _NO_WEIGHTS
    rows_saved: int = 0
    """How many more rows were counted than it has, which matters to `min_periods`."""

    def add(self, more: ColumnLike, weights: Weights | None, dropna: bool) -> Totals:
        values = concat([self.values, more]).reset_index(drop=True)
        codes = PandasColumn.read(values, "values").number().codes
        assert weights is not None
        weights = joined(self.weights, weights, len(more))
        amounts = weights.in_numbers(len(values))
        is_a_row = (codes >= 0) | (not dropna)
        if weights.is_missing is not None:
            is_a_row &= ~weights.is_missing
        counted = np.flatnonzero(is_a_row & (amounts > 0))
        codes, firsts = number_bits(codes[counted], None)
        is_between = np.ones(len(counted), np.bool_)
        is_between[firsts] = False
        lasts = len(codes) - 1 - number_bits(codes[::-1], None).firsts[::-1]
        is_between[lasts] = False
        ends = np.flatnonzero(~is_between)
        summed, sums = _exact_sums(codes[is_between], amounts[counted[is_between]])
        # Each sum goes right after the first row of its value.
        places = np.concatenate([ends, firsts[summed]])
        order = np.argsort(places, kind="stable")
        kept = np.concatenate([amounts[counted[ends]], sums])[order]
        saved = self.rows_saved + int(is_a_row.sum()) - len(kept)
        weights = Weights(kept, None, None, weights.unit)
        return Totals(values.take(counted[places[order]]), weights, saved)

    def spelled(self, codes: Codes, weights: Weights | None) -> tuple[Codes, Weights]:
        assert weights is not None
        return codes, joined(self.weights, weights, len(codes) - len(self.values))


Tally: TypeAlias = Counts | Totals


def _exact_sums(codes: Rows, amounts: NDArray[Any]) -> tuple[Rows, NDArray[Any]]:
    """A few rows for each code, none of weight 0, whose amounts have exactly the same sum."""
    if amounts.dtype.kind != "f":
        return _sums(codes, amounts)
    # A float's 53 bits lie in its highest digit and the two below.
    highest = (np.frexp(amounts)[1] - 1 - _LEAST_POWER) // _DIGIT_BITS
    keys = []
    digits = []
    rest = amounts
    for below in range(3):
        position = np.maximum(highest - below, 0)
        power = position * _DIGIT_BITS + _LEAST_POWER
        digit = np.floor(np.ldexp(rest, -power))
        rest = rest - np.ldexp(digit, power)
        keys.append(codes.astype(np.int64) << 8 | position)
        digits.append(digit.astype(np.int64))
    key, sums = _sums(np.concatenate(keys), np.concatenate(digits))
    power = ((key & 255) * _DIGIT_BITS + _LEAST_POWER).astype(np.int32)
    low = sums % 2**_DIGIT_BITS
    halves = np.concatenate(
        [np.ldexp(half.astype(np.float64), power) for half in (sums - low, low)]
    )
    return np.tile(key >> 8, 2)[halves > 0], halves[halves > 0]


def _sums(keys: Rows, integers: NDArray[Any]) -> tuple[Rows, NDArray[Any]]:
    codes, firsts = number_bits(keys, None)
    sums = np.zeros(len(firsts), integers.dtype)
    np.add.at(sums, codes, integers)
    return keys[firsts], sums
