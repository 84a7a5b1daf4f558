"""The one way in and the one way out, for every kind of column.

A column is numbered once, and a copy is taken of one row with each value. A result is then a `take`
from that copy, by the column's own library, so that no value passes through another type.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np
import pyarrow as pa

from .._scalars.libraries import as_numpy, is_instance, supported
from .arrow import ArrowColumn
from .base import Column, ColumnLike, Index, Numbering, Rows, Shape
from .lists import ListColumn
from .numpy import NumpyColumn, not_a_line
from .pandas import PandasColumn
from .polars import PolarsColumn

__all__ = [
    "MAX_ROWS",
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
    "opened",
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


def opened(source: ColumnLike) -> ColumnLike:
    """Reads a stream of Arrow, which can be read only once. One of record batches is a table.

    Arrow sends a column of structs just as it sends a table, so only a source that says that it has
    one dimension is taken for that.
    """
    if not hasattr(type(source), "__arrow_c_stream__") or _is_of_a_known_library(source):
        return source
    chunked = pa.chunked_array(source)
    if pa.types.is_struct(chunked.type) and getattr(source, "ndim", None) != 1:
        batches = [pa.RecordBatch.from_struct_array(chunk) for chunk in chunked.chunks]
        return pa.Table.from_batches(batches, pa.schema(chunked.type))
    return chunked


def _is_of_a_known_library(source: object) -> bool:
    libraries = {kind.__module__.partition(".")[0] for kind in type(source).__mro__}
    is_read = isinstance(source, pa.ChunkedArray | pa.Table | pa.RecordBatch)
    return is_read or not libraries.isdisjoint(("pandas", "polars", "xarray"))


def _wrap(source: ColumnLike, argument: str) -> Column:
    if type(source) is np.ndarray:
        return NumpyColumn.read(source, argument)
    if PandasColumn.accepts(source):
        return PandasColumn.read(source, argument)
    if is_instance(source, "polars", "Series"):
        supported("polars")
        return PolarsColumn(source, argument)
    kind = type(source).__name__
    source = opened(source)
    if is_frame(source) or is_instance(source, "polars", "LazyFrame"):
        raise TypeError(
            f"{argument} is a {kind}; pass one of its columns, "
            "or a struct column to count whole rows"
        )
    if is_instance(source, "polars", "Expr"):
        raise TypeError(f"{argument} is a Polars expression, but here it must be a Series")
    if is_instance(source, "dask.dataframe", "Series"):
        raise TypeError(f"{argument} is a Dask Series, but here it must be in memory; compute it")
    if not is_column(source) and not isinstance(source, np.ndarray):
        raise TypeError(f"{argument} must be a column: a Series, an array or a list, not {kind}")
    if getattr(source, "ndim", 1) != 1:
        raise not_a_line(argument, source.shape)
    if is_instance(source, "xarray", "DataArray"):
        return _of_xarray(source, argument)
    if _exports_arrow(source):
        return ArrowColumn.read(source, argument)
    if hasattr(source, "__array__"):
        return NumpyColumn.read(as_numpy(source), argument)
    return ListColumn(list(source), argument)


def _of_xarray(source: ColumnLike, argument: str) -> Column:
    """Its Arrow would hold the coordinates beside the values."""
    column = _wrap(source.data, argument)
    column.coordinates = source.indexes.get(source.dims[0])
    return column


def _exports_arrow(source: object) -> bool:
    return hasattr(source, "__arrow_c_stream__") or hasattr(source, "__arrow_c_array__")
