"""Several results side by side, in a table of the caller's kind."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Sequence

import pyarrow as pa

from .arrow import ArrowColumn
from .base import Column, ColumnLike
from .pandas import PandasColumn
from .polars import PolarsColumn


def export_table(like: Column, names: Sequence[Hashable], columns: list[ColumnLike]) -> ColumnLike:
    """`columns` are of the kind of `like`. In pandas they share one index."""
    if isinstance(like, PandasColumn):
        frame = sys.modules["pandas"].DataFrame(dict(enumerate(columns)), copy=False)
        frame.columns = names
        return frame
    named = dict(zip(names, columns, strict=True))
    if isinstance(like, PolarsColumn):
        return sys.modules["polars"].DataFrame(named)
    return pa.table(named) if isinstance(like, ArrowColumn) else named


def has_keys_as_columns(like: Column) -> bool:
    """Whether its tables hold the keys of groups as columns, for want of an index."""
    return isinstance(like, ArrowColumn | PolarsColumn)


def export_like(like: Column, column: Column) -> ColumnLike:
    """`column`, in the library of `like`, which is Arrow or Polars."""
    if type(column) is type(like):
        return column.export()
    array = column.arrow()
    is_of_seconds = array is not None and getattr(array.type, "unit", None) == "s"
    if array is None or (is_of_seconds and isinstance(like, PolarsColumn)):
        return like.holding(column.objects()).export()
    return sys.modules["polars"].Series(array) if isinstance(like, PolarsColumn) else array
