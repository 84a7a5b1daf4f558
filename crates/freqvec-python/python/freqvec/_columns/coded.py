"""A column as small integers, and the values that they stand for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import Column, ColumnLike, as_column


@dataclass(frozen=True)
class Coded:
    """It shares nothing with the caller's column, so a later edit of that does not reach it."""

    codes: NDArray[np.int32]
    """For each row: its value's row in `distinct`, or -1 if it is missing."""
    distinct: Column

    @staticmethod
    def of(column: Column) -> Coded:
        codes, firsts = column.number()
        return Coded(codes, column.take(firsts).without_negative_zero())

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
