"""Polars cannot put objects in a list, so they travel as numbers that stand for them."""

from __future__ import annotations

import sys

from .._columns import ColumnLike

_FIELD = "an object held by freqvec"


class Boxes:
    """An expression's type is not known as it is built, so each method passes other types through.
    The objects live as long as the expression does."""

    def __init__(self) -> None:
        self._objects: dict[int, object] = {}

    def packing(self, expression: ColumnLike) -> ColumnLike:
        """Where a filter has left some groups empty, Polars calls `pack` once for each group. So it
        is left out for other types."""

        def if_objects(column: ColumnLike, dtype: ColumnLike) -> ColumnLike:
            is_needed = dtype.is_object()
            return column.map_batches(self.pack, is_elementwise=True) if is_needed else column

        return expression.pipe_with_dtype(if_objects)

    def pack(self, series: ColumnLike) -> ColumnLike:
        if not series.dtype.is_object():
            return series
        polars = sys.modules["polars"]
        objects = series.to_list()
        numbers = list(map(id, objects))
        self._objects.update(zip(numbers, objects, strict=True))
        return polars.Series(_FIELD, numbers, polars.UInt64).to_frame().to_struct(series.name)

    def unpack(self, series: ColumnLike) -> ColumnLike:
        polars = sys.modules["polars"]
        if series.dtype != polars.Struct({_FIELD: polars.UInt64}):
            return series
        objects = list(map(self._objects.get, series.struct.field(_FIELD).to_list()))
        return polars.Series(series.name, objects, polars.Object)
