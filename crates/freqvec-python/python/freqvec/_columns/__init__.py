"""The one way in and the one way out, for every kind of column.

A column is numbered once, and a copy is taken of one row with each value. A result is then a `take`
from that copy, by the column's own library, so that no value passes through another type.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np
import pyarrow as pa

from .._scalars.libraries import is_instance, supported
from .arrow import ArrowColumn
from .base import Column, ColumnLike, Index, Numbering, Rows, Shape
from .lists import ListColumn
from .numpy import NumpyColumn
from .pandas import PandasColumn
from .polars import PolarsColumn

__all__ = [
    "Column",
    "ColumnLike",
    "Index",
    "ListColumn",
    "Numbering",
    "PandasColumn",
    "PolarsColumn",
    "Rows",
    "Shape",
    "as_column",
    "is_column",
    "is_frame",
    "is_instance",
]

MAX_ROWS = 2**31 - 2


def as_column(source: ColumnLike, argument: str) -> Column:
    column = _wrap(source, argument)
    if len(column) > MAX_ROWS:
        raise ValueError(f"{argument} has {len(column)} rows, and the limit is {MAX_ROWS}")
    return column


def is_column(source: object) -> bool:
    """Whether it has rows, as against being one value."""
    if isinstance(source, str | bytes | Mapping | np.generic | pa.Scalar):
        return False
    if _exports_arrow(source):
        return True
    if hasattr(source, "__array__"):
        return getattr(source, "ndim", 1) != 0
    return isinstance(source, Iterable)


def is_frame(source: object) -> bool:
    if isinstance(source, pa.Table | pa.RecordBatch) or is_instance(source, "pandas", "DataFrame"):
        return True
    return is_instance(source, "polars", "DataFrame")


def _wrap(source: ColumnLike, argument: str) -> Column:
    if type(source) is np.ndarray:
        return NumpyColumn.read(source, argument)
    if PandasColumn.accepts(source):
        return PandasColumn.read(source, argument)
    if is_frame(source) or is_instance(source, "polars", "LazyFrame"):
        raise TypeError(
            f"{argument} is a {type(source).__name__}; pass one of its columns, "
            "or a struct column to count whole rows"
        )
    if is_instance(source, "polars", "Expr"):
        raise TypeError(f"{argument} is a Polars expression, but here it must be a Series")
    if is_instance(source, "dask.dataframe", "Series"):
        raise TypeError(f"{argument} is a Dask Series, but here it must be in memory; compute it")
    if is_instance(source, "polars", "Series"):
        supported("polars")
        return PolarsColumn(source, argument)
    if not is_column(source) and not isinstance(source, np.ndarray):
        raise TypeError(
            f"{argument} must be a column: a Series, an array or a list, "
            f"not {type(source).__name__}"
        )
    if _exports_arrow(source):
        return ArrowColumn.read(source, argument)
    if hasattr(source, "__array__"):
        return NumpyColumn.read(source, argument)
    return ListColumn(list(source), argument)


def _exports_arrow(source: object) -> bool:
    return hasattr(source, "__arrow_c_stream__") or hasattr(source, "__arrow_c_array__")
