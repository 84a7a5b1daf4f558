"""Several results side by side, in a table of the caller's kind."""

from __future__ import annotations

import sys
from collections.abc import Hashable

import pyarrow as pa

from .arrow import ArrowColumn
from .base import Column, ColumnLike
from .pandas import PandasColumn
from .polars import PolarsColumn


def export_table(like: Column, names: list[Hashable], columns: list[ColumnLike]) -> ColumnLike:
    """`columns` are of the kind of `like`. In pandas they share one index."""
    if isinstance(like, PandasColumn):
        frame = sys.modules["pandas"].DataFrame(dict(enumerate(columns)), copy=False)
        frame.columns = names
        return frame
    named = dict(zip(names, columns, strict=True))
    if isinstance(like, PolarsColumn):
        return sys.modules["polars"].DataFrame(named)
    return pa.table(named) if isinstance(like, ArrowColumn) else named
