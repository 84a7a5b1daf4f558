"""The group of each row, by one column or several."""

from __future__ import annotations

import sys
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from . import (
    Column,
    ColumnLike,
    Index,
    ListColumn,
    Numbering,
    PandasColumn,
    Rows,
    as_column,
    is_column,
    is_frame,
    is_instance,
)
from .arrow import ArrowColumn
from .base import number_bits
from .coded import Coded
from .matching import match, order_by_name
from .pandas import kept_dtype


@dataclass(frozen=True)
class Groups:
    fields: list[Coded]
    codes: NDArray[np.int32]
    """For each row, or -1 if any of its fields is missing."""
    count: int

    @staticmethod
    def of(columns: list[Column]) -> Groups:
        fields = [Coded.of(column) for column in columns]
        if len(fields) == 1:
            return Groups(fields, fields[0].codes, fields[0].count)
        codes, firsts = _combine([field.codes for field in fields])
        return Groups(fields, codes, len(firsts))

    def native(self) -> tuple[NDArray[np.int32], int]:
        return self.codes, self.count

    def sorted(self) -> tuple[NDArray[np.int32], list[Column]]:
        """The groups in the order of their keys, and each field of those keys."""
        if len(self.fields) == 1:
            distinct = self.fields[0].distinct
            order = ascending_as_groups(distinct)
            return order.astype(np.int32), [distinct.take(order)]
        firsts = number_bits(self.codes, self.codes < 0).firsts
        ranks = [
            np.argsort(ascending_as_groups(field.distinct))[field.codes[firsts]]
            for field in self.fields
        ]
        order = np.lexsort(ranks[::-1])
        keys = [field.distinct.take(field.codes[firsts[order]]) for field in self.fields]
        return order.astype(np.int32), keys

    def find(self, columns: list[Column]) -> NDArray[np.int32]:
        """The group that each row of `columns` names: -1 if missing, and `count` or more if no row
        has it."""
        if len(columns) != len(self.fields):
            raise ValueError(f"groups has {len(columns)} columns, but by has {len(self.fields)}")
        found = [
            match(field.distinct, column)
            for field, column in zip(self.fields, columns, strict=True)
        ]
        if len(found) == 1:
            return found[0]
        # Numbering the rows of `by` first gives them the codes that they have.
        pairs = zip(self.fields, found, strict=True)
        both = _combine([np.concatenate([field.codes, codes]) for field, codes in pairs])
        return both.codes[len(self.codes) :]


def split_columns(source: ColumnLike) -> list[ColumnLike] | None:
    """The columns of a data frame or of a list of columns, or None if it is one column."""
    if is_instance(source, "pandas", "MultiIndex"):
        return [source.get_level_values(level) for level in range(source.nlevels)]
    if is_instance(source, "pandas", "DataFrame"):
        return [column for _, column in source.items()]
    if is_frame(source):
        return list(source.get_columns() if hasattr(source, "get_columns") else source.columns)
    if isinstance(source, list | tuple) and source:
        # A tuple, or anything else that Python hashes by its items, is a value.
        is_value = isinstance(source[0], tuple | frozenset) or not is_column(source[0])
        if not is_value and (isinstance(source[0], list | range) or _is_array(source[0])):
            return list(source)
    return None


def read_columns(source: ColumnLike, argument: str) -> list[Column]:
    parts = split_columns(source)
    if parts is None:
        return [as_column(source, argument)]
    if not parts:
        raise ValueError(f"{argument} has no columns")
    return [as_column(part, f"column {at} of {argument}") for at, part in enumerate(parts)]


def paired_by_name(groups: ColumnLike, by: ColumnLike) -> list[Column]:
    """The columns of `groups`, in the order of those of `by` as `order_by_name` has it."""
    columns = read_columns(groups, "groups")
    return [columns[at] for at in order_by_name(names_of(groups), names_of(by), len(columns))]


def export_keys(keys: list[Column], by: ColumnLike) -> ColumnLike:
    """In the form that `by` has: a column, a list of columns or a data frame."""
    columns = [key.export() for key in keys]
    if isinstance(by, pa.Table | pa.RecordBatch):
        return type(by).from_arrays(columns, names=by.column_names)
    if is_instance(by, "pandas", "DataFrame"):
        return sys.modules["pandas"].concat(columns, axis=1).set_axis(by.columns, axis=1)
    if is_instance(by, "polars", "DataFrame"):
        return type(by)({column.name: column for column in columns})
    return columns[0] if split_columns(by) is None else columns


def names_of_keys(by: ColumnLike) -> list[str]:
    """For a table. A column that has no name is called "by", or among several "by_0" and so on."""
    names = names_of(by) or [getattr(by, "name", None)]
    if is_frame(by):
        return list(map(str, names))
    unnamed = ["by"] if len(names) == 1 else [f"by_{at}" for at in range(len(names))]
    return [
        other if name in (None, "") else str(name)
        for name, other in zip(names, unnamed, strict=True)
    ]


def index_of(keys: list[Column]) -> Index:
    pandas = sys.modules["pandas"]
    levels = []
    for key in map(in_pandas, keys):
        array = key.array()
        if array.dtype == np.float16:
            # No index has this type, and the next holds each of its values.
            array = array.astype(np.float32)
        levels.append(pandas.Index(array, kept_dtype(array), False, key.name, tupleize_cols=False))
    return levels[0] if len(levels) == 1 else pandas.MultiIndex.from_arrays(levels)


def in_pandas(column: Column) -> PandasColumn:
    """In the type that pandas would choose, or Arrow's where that would be Python objects."""
    if isinstance(column, PandasColumn):
        return column
    array = column.arrow()
    if array is None or pa.types.is_nested(array.type) or pa.types.is_null(array.type):
        return PandasColumn(ListColumn([], column.argument), None).holding(column.objects())
    kind = array.type
    is_numpys = pa.types.is_primitive(kind) and not (
        pa.types.is_date(kind) or pa.types.is_time(kind)
    )
    if (is_numpys and not array.null_count) or kind in (pa.string(), pa.large_string()):
        return PandasColumn.read(array.to_pandas().array, column.argument)
    return PandasColumn(ArrowColumn(array, column.argument), None)


def names_of(source: ColumnLike) -> list[Hashable]:
    if isinstance(source, pa.Table | pa.RecordBatch):
        return list(source.column_names)
    return [getattr(part, "name", None) for part in split_columns(source) or []]


def _is_array(source: object) -> bool:
    names = ("__array__", "__arrow_c_array__", "__arrow_c_stream__")
    return any(hasattr(source, name) for name in names)


def _combine(fields: list[NDArray[np.int32]]) -> Numbering:
    rows = number_bits(fields[0], fields[0] < 0)
    for field in fields[1:]:
        pairs = rows.codes.astype(np.int64) * (int(field.max(initial=0)) + 1) + field
        rows = number_bits(pairs, (rows.codes < 0) | (field < 0))
    return rows


def ascending_as_groups(distinct: Column) -> Rows:
    """As pandas sorts groups: numbers before strings, and as first seen if they have no order."""
    with suppress(TypeError):
        return distinct.ascending()
    with suppress(TypeError):
        keys = [(isinstance(key, str), key) for key in distinct.objects()]
        return ListColumn(keys, distinct.argument).ascending()
    return np.arange(len(distinct))
