"""A column as small integers, and the values that they stand for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import Column, ColumnLike, Rows, as_column


@dataclass(frozen=True)
class Coded:
    """A later edit of the caller's column does not reach it."""

    codes: NDArray[np.int32]
    """For each row: its value's row in `distinct`, or -1 if it is missing."""
    count: int
    """Of the distinct values."""
    like: Column
    """It has every value, and makes results of the caller's kind."""
    firsts: Rows | None
    """The rows of `like` that are the distinct values, unless it holds just those."""

    @staticmethod
    def of(column: Column) -> Coded:
        codes, firsts = column.number()
        snapshot = column.snapshot()
        if snapshot is not None:
            return Coded(codes, len(firsts), snapshot, firsts)
        return Coded(codes, len(firsts), column.take(firsts).without_negative_zero(), None)

    @cached_property
    def distinct(self) -> Column:
        return self.like if self.firsts is None else self.like.take(self.firsts)

    @cached_property
    def ascending(self) -> Rows:
        """The codes in the order of their values."""
        return self.distinct.ascending()

    def objects(self) -> tuple[list[Any], NDArray[np.int32]]:
        """The distinct values, with None last if one is missing, and each row's index in them."""
        values = self.distinct.objects()
        if self.codes.min(initial=0) >= 0:
            return values, self.codes
        return [*values, None], np.where(self.codes < 0, np.int32(len(values)), self.codes)


def read_elements(values: Iterable[Any] | ColumnLike) -> tuple[list[Any], NDArray[np.int32]]:
    """For a collection, which like a list takes a string as its letters and a dict as its keys."""
    source = list(values) if isinstance(values, str | bytes | Mapping) else values
    return Coded.of(as_column(source, "values")).objects()
