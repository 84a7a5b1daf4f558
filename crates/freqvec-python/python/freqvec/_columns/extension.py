"""pandas' extension arrays: categorical, nullable, string, zoned, sparse and anyone's own."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
import pyarrow as pa

from . import kernels
from .arrow import ArrowColumn
from .base import (
    Column,
    ColumnLike,
    Decimals,
    Index,
    Numbering,
    Numbers,
    Rows,
    are_negative,
    number_codes,
)
from .chunks import join
from .lists import ListColumn
from .numpy import NumpyColumn


class ExtensionColumn(Column):
    """It is only ever inside a `PandasColumn`, which makes the results."""

    def __init__(self, array: ColumnLike, argument: str) -> None:
        self.array = array
        self.argument = argument
        self._pandas = sys.modules["pandas"]

    def __len__(self) -> int:
        return len(self.array)

    def number(self) -> Numbering:
        if isinstance(self.array, self._pandas.Categorical):
            return number_codes(self.array.codes)
        array = self.arrow()
        if array is not None:
            return kernels.number(array, self.argument)
        # pandas' own table of strings reads each only as far as a NUL.
        if isinstance(self.array.dtype, self._pandas.StringDtype):
            return self._as_list().number()
        try:
            return number_codes(self.array.factorize()[0])
        except (TypeError, NotImplementedError):
            return self._as_list().number()

    def take(self, rows: Rows) -> Column:
        if rows.min(initial=0) >= 0:
            return ExtensionColumn(self.array.take(rows), self.argument)
        # pandas would make room for a null by turning these integers into floats.
        dtype = self.array.dtype
        if isinstance(dtype, self._pandas.SparseDtype) and dtype.kind in "biu":
            return self._dense().take(rows)
        if isinstance(dtype, self._pandas.IntervalDtype) and dtype.subtype.kind in "iu":
            return self._as_list().take(rows)
        return ExtensionColumn(self.array.take(rows, allow_fill=True), self.argument)

    def snapshot(self) -> Column | None:
        if not isinstance(self.array, self._pandas.arrays.ArrowStringArray):
            return None
        return ExtensionColumn(self.array.copy(), self.argument)

    def without_negative_zero(self) -> ExtensionColumn:
        if self.array.dtype.kind != "f":
            return self
        return ExtensionColumn((self.array + 0).astype(self.array.dtype), self.argument)

    def ascending(self) -> Rows:
        strings = self.arrow() if isinstance(self.array.dtype, self._pandas.StringDtype) else None
        if strings is not None:
            return kernels.ascending(strings)
        try:
            return np.asarray(self.array.argsort(), np.int64)
        except (TypeError, NotImplementedError) as error:
            raise self.unordered(error) from None

    def arrow(self) -> pa.Array | None:
        pandas = self._pandas
        if isinstance(self.array, pandas.Categorical):
            categories = read_array(self.array.categories.array, self.argument).arrow()
            return None if categories is None else kernels.take(categories, self.array.codes)
        if isinstance(self.array, pandas.arrays.SparseArray):
            return self._dense().arrow()
        is_nullable = isinstance(
            self.array,
            pandas.arrays.IntegerArray | pandas.arrays.FloatingArray | pandas.arrays.BooleanArray,
        )
        if is_nullable or isinstance(self.array.dtype, pandas.StringDtype | pandas.DatetimeTZDtype):
            try:
                array = pa.array(self.array)
            except UnicodeError:
                return None
            return join(array, self.argument)[0] if isinstance(array, pa.ChunkedArray) else array
        return None

    def objects(self) -> list[Any]:
        values = self._pandas.Series(self.array, copy=False).tolist()
        for row in np.flatnonzero(np.asarray(self.array.isna())).tolist():
            values[row] = None
        return list(values)

    def numbers(self, numbers: Numbers) -> Column:
        return nullable(numbers, self.argument)

    def paired(self, field: str, numbers: Numbers) -> Column:
        return self._as_list().paired(field, numbers)

    def holding(self, values: list[Any]) -> Column:
        return ListColumn(values, self.argument)

    def export(self, index: Index = None) -> ColumnLike:
        return self.array

    def export_lists(self, lengths: Rows, index: Index = None) -> ColumnLike:
        return self._as_list().export_lists(lengths)

    def _dense(self) -> NumpyColumn:
        nulls = np.asarray(self.array.isna())
        data = np.zeros(len(self), self.array.dtype.subtype)
        data[~nulls] = np.asarray(self.array[~nulls], data.dtype)
        return NumpyColumn(data, nulls, self.argument)

    def _as_list(self) -> ListColumn:
        return ListColumn(self.objects(), self.argument)


def nullable(numbers: Numbers, argument: str) -> Column:
    """With a null for each that is negative."""
    if isinstance(numbers, Decimals):
        return ArrowColumn(numbers.arrow(), argument)
    if numbers.dtype.kind == "m":
        return NumpyColumn(numbers, are_negative(numbers), argument)
    arrays = sys.modules["pandas"].arrays
    kind = arrays.FloatingArray if numbers.dtype.kind == "f" else arrays.IntegerArray
    return ExtensionColumn(kind(numbers, numbers < 0), argument)


def read_array(array: ColumnLike, argument: str) -> Column:
    """For what a pandas column holds."""
    pandas = sys.modules["pandas"]
    if isinstance(array.dtype, pandas.ArrowDtype):
        return ArrowColumn.read(array.__arrow_array__(), argument)
    if isinstance(array.dtype, np.dtype) or type(array) is pandas.arrays.NumpyExtensionArray:
        return NumpyColumn(np.asarray(array), None, argument)
    return ExtensionColumn(array, argument)
