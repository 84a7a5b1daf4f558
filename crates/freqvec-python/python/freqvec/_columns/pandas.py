"""pandas' series and indexes: a column of another kind, with a name and an index."""

from __future__ import annotations

import sys
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa

from .._scalars.libraries import supported
from . import kernels
from .arrow import ArrowColumn
from .base import (
    Column,
    ColumnLike,
    FieldNames,
    Index,
    Numbering,
    Numbers,
    Rows,
    are_alike,
    are_same,
    cut_into_lists,
    object_array,
)
from .extension import ExtensionColumn, nullable, read_array
from .lists import ListColumn
from .numpy import NumpyColumn, exact_array


class PandasColumn(Column):
    def __init__(
        self, inner: Column, name: object, index: Index = None, levels: FieldNames = None
    ) -> None:
        """`levels` are those of the `MultiIndex` that it was read from."""
        self._levels = levels
        self.inner = inner
        self.name = name
        self.index = index
        self.argument = inner.argument
        self._pandas = sys.modules["pandas"]

    @staticmethod
    def accepts(source: object) -> bool:
        pandas = sys.modules.get("pandas")
        if pandas is None:
            return False
        kinds = (pandas.Series, pandas.Index, pandas.api.extensions.ExtensionArray)
        return isinstance(source, kinds)

    @staticmethod
    def read(source: ColumnLike, argument: str) -> PandasColumn:
        pandas = supported("pandas")
        if isinstance(source, pandas.Series):
            return PandasColumn(read_array(source.array, argument), source.name, source.index)
        if isinstance(source, pandas.MultiIndex):
            tuples = read_array(source.to_flat_index().array, argument)
            return PandasColumn(tuples, None, levels=levels_of(source))
        if isinstance(source, pandas.Index):
            return PandasColumn(read_array(source.array, argument), source.name)
        return PandasColumn(read_array(source, argument), None)

    def __len__(self) -> int:
        return len(self.inner)

    def number(self) -> Numbering:
        return self.inner.number()

    def take(self, rows: Rows) -> PandasColumn:
        return PandasColumn(self.inner.take(rows), self.name, levels=self._levels)

    def snapshot(self) -> PandasColumn | None:
        inner = self.inner.snapshot()
        return None if inner is None else PandasColumn(inner, self.name)

    def without_negative_zero(self) -> PandasColumn:
        return PandasColumn(self.inner.without_negative_zero(), self.name, levels=self._levels)

    def ascending(self) -> Rows:
        return self.inner.ascending()

    def arrow(self) -> pa.Array | None:
        return self.inner.arrow()

    def objects(self) -> list[Any]:
        if isinstance(self.inner, NumpyColumn) and self.inner.data.dtype.kind in "mM":
            return ExtensionColumn(self.export().array, self.argument).objects()
        return self.inner.objects()

    def field_names(self) -> FieldNames:
        return self._levels or self.inner.field_names()

    def numbers(self, numbers: Numbers) -> PandasColumn:
        return PandasColumn(nullable(numbers, self.argument), self.name)

    def paired(self, field: str, numbers: Numbers) -> PandasColumn:
        array = self.arrow()
        values: Column
        if array is None:
            values = ListColumn(self.objects(), self.argument)
        else:
            values = ArrowColumn(array, self.argument)
        return PandasColumn(values.paired(field, numbers), self.name)

    def holding(self, values: list[Any]) -> PandasColumn:
        if are_alike(values):
            # pandas 3.0 asserts that a unit of time has no multiple.
            with suppress(ValueError, TypeError, OverflowError, AssertionError):
                series = self._pandas.Series(exact_array(values), name=self.name).infer_objects()
                typed = PandasColumn.read(series, self.argument)
                if are_same(typed.objects(), values):
                    return typed
        return PandasColumn(ListColumn(values, self.argument), self.name)

    def export(self, index: Index = None) -> ColumnLike:
        array = self.array()
        return self._pandas.Series(array, index, kept_dtype(array), self.name, copy=False)

    def export_lists(self, lengths: Rows, index: Index = None) -> ColumnLike:
        entries = self.arrow()
        lists: Column
        if entries is None:
            lists = ListColumn(cut_into_lists(self.objects(), lengths), self.argument)
        else:
            lists = ArrowColumn(kernels.lists(entries, lengths), self.argument)
        return PandasColumn(lists, self.name).export(index)

    def array(self) -> ColumnLike:
        if isinstance(self.inner, NumpyColumn):
            return self._with_nulls(self.inner)
        if isinstance(self.inner, ArrowColumn):
            return self._pandas.arrays.ArrowExtensionArray(self.inner.array)
        if isinstance(self.inner, ListColumn):
            return object_array(self.inner.values)
        return self.inner.export()

    def _with_nulls(self, column: NumpyColumn) -> ColumnLike:
        if column.nulls is None:
            return column.data
        data = column.data.astype(column.data.dtype.newbyteorder("="), copy=False)
        kind = data.dtype.kind
        # NumPy's integers have no null, and floats would round them.
        if kind in "iu":
            return self._pandas.arrays.IntegerArray(data, column.nulls)
        if kind == "b":
            return self._pandas.arrays.BooleanArray(data, column.nulls)
        if kind in "fcmM":
            null = np.array("NaT" if kind in "mM" else np.nan, data.dtype)
            return np.where(column.nulls, null, data)
        return np.where(column.nulls, np.array(None, object), data)


def kept_dtype(array: ColumnLike) -> Any:
    """What to tell pandas, lest it infer a type. Telling is slow, and numbers need none."""
    return None if array.dtype.kind in "biuf" else array.dtype


def levels_of(index: Index) -> FieldNames:
    """If it has several, and no two have one name."""
    names = dict.fromkeys(index.names)
    return names if len(names) == index.nlevels > 1 else None
