"""Polars' series."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
import pyarrow as pa

from . import kernels
from .arrow import exact_array
from .base import (
    Column,
    ColumnLike,
    FieldNames,
    Index,
    Numbering,
    Numbers,
    Rows,
    as_dicts,
    cut_into_lists,
    number_codes,
)
from .lists import ListColumn

# More than Polars takes for each row that it gathers or casts.
_TAKEN_BYTES = 32

_NAME = "value"


def _check_room(size: int) -> None:
    """Polars ends the process when it cannot allocate, where NumPy raises MemoryError."""
    np.empty(size, np.uint8)


def _in_milliseconds(seconds: pa.Array) -> pa.Array:
    """Polars has no unit of seconds, and its own conversion overflows silently."""
    try:
        return seconds.cast(pa.duration("ms"))
    except pa.ArrowInvalid:
        raise ValueError(
            "a total of the weights is more than 2**63 - 1 milliseconds, which Polars cannot hold; "
            "pass the weights as numbers"
        ) from None


class PolarsColumn(Column):
    """Polars reads a name such as "^a$" as a pattern, so the series goes without its own."""

    def __init__(self, series: ColumnLike, argument: str, name: str | None = None) -> None:
        self.name = series.name if name is None else name
        self.series = series.alias(_NAME)
        self.argument = argument
        self._polars = sys.modules["polars"]

    def __len__(self) -> int:
        return len(self.series)

    def number(self) -> Numbering:
        if isinstance(self.series.dtype, self._polars.Categorical | self._polars.Enum):
            return number_codes(self.series.to_physical().cast(int).fill_null(-1).to_numpy())
        if not self._exports_arrow():
            return self._as_list().number()
        return kernels.number(self.series.to_arrow(), self.argument)

    def take(self, rows: Rows) -> PolarsColumn:
        if self.series.dtype.is_object():
            return self._of_objects(self._as_list().take(rows).values)
        _check_room(_TAKEN_BYTES * len(rows))
        # `gather` would go by way of a query, which takes far longer on a short column.
        indices = kernels.nullable(rows.astype(np.int32, copy=False)).view(pa.uint32())
        return self._with(self.series[self._polars.Series(indices)])

    def snapshot(self) -> PolarsColumn | None:
        is_text = self.series.dtype == self._polars.String
        return self._with(self.series) if is_text else None

    def without_negative_zero(self) -> PolarsColumn:
        if self.series.dtype.is_object():
            return self._of_objects(self._as_list().without_negative_zero().values)
        if not self.series.dtype.is_float():
            return self
        return self._with(self.series.abs().zip_with(self.series == 0, self.series))

    def ascending(self) -> Rows:
        if self.series.dtype.is_object():
            return self._as_list().ascending()
        order: Rows = self.series.arg_sort().to_numpy().astype(np.int64)
        return order

    def arrow(self) -> pa.Array | None:
        return kernels.plain(self.series.to_arrow()) if self._exports_arrow() else None

    def objects(self) -> list[Any]:
        array = self.arrow()
        if array is not None:
            return kernels.objects(array)
        if isinstance(self.series.dtype, self._polars.Struct):
            fields = [self._with(field).objects() for field in self.series.struct.unnest()]
            rows = zip(zip(*fields, strict=True), self.series.is_null(), strict=True)
            return [None if is_null else row for row, is_null in rows]
        return list(self.series.to_list())

    def field_names(self) -> FieldNames:
        if not isinstance(self.series.dtype, self._polars.Struct):
            return None
        return {
            field.name: self._with(field).field_names() for field in self.series.struct.unnest()
        }

    def numbers(self, numbers: Numbers) -> PolarsColumn:
        array = kernels.nullable(numbers)
        if array.type == pa.duration("s"):
            array = _in_milliseconds(array)
        return self._with(self._polars.Series(array))

    def paired(self, field: str, numbers: Numbers) -> PolarsColumn:
        if self.series.dtype.is_object():
            return self._of_objects(as_dicts(self.objects(), field, numbers))
        fields = {"value": self.series, field: self.numbers(numbers).series}
        return self._with(self._polars.DataFrame(fields).to_struct())

    def holding(self, values: list[Any]) -> PolarsColumn:
        array = exact_array(values)
        if array is None or isinstance(array.type, pa.BaseExtensionType):
            return self._of_objects(values)
        return self._with(self._polars.Series(array))

    def export(self, index: Index = None) -> ColumnLike:
        return self.series.alias(self.name)

    def export_lists(self, lengths: Rows, index: Index = None) -> ColumnLike:
        if self.series.dtype.is_object():
            return self._of_objects(cut_into_lists(self.objects(), lengths)).export()
        _check_room(_TAKEN_BYTES * len(self) + 3 * self.series.estimated_size())
        dtype = self._polars.List(self.series.dtype)
        if not self._exports_arrow():
            lists = cut_into_lists(self.series.to_list(), lengths)
            return self._polars.Series(_NAME, lists, dtype).alias(self.name)
        lists = kernels.lists(self.arrow(), lengths)
        return self._polars.Series(_NAME, lists).cast(dtype).alias(self.name)

    def _exports_arrow(self) -> bool:
        return not self.series.dtype.is_object() and "Int128" not in str(self.series.dtype)

    def _with(self, series: ColumnLike) -> PolarsColumn:
        return PolarsColumn(series, self.argument, self.name)

    def _of_objects(self, values: list[Any]) -> PolarsColumn:
        return self._with(self._polars.Series(values=values, dtype=self._polars.Object))

    def _as_list(self) -> ListColumn:
        return ListColumn(self.objects(), self.argument)
