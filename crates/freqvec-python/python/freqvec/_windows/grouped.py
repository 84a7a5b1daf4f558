"""A window for each group of a column in memory."""

from __future__ import annotations

from dataclasses import dataclass

from .._columns import ColumnLike, PandasColumn
from .._columns.groups import Groups, export_keys, index_of, read_columns
from .._native import Placement
from .eager import EagerWindows
from .source import read_source


@dataclass(frozen=True)
class Grouped:
    broadcast: bool
    dropna: bool

    def __call__(self, values: ColumnLike, by: ColumnLike, weights: ColumnLike) -> EagerWindows:
        source, column = read_source(values, weights)
        groups = Groups.of([field.aligned_to(column) for field in read_columns(by, "by")])
        if self.broadcast:
            window_of = groups.codes
            index = column.index
        else:
            window_of, keys = groups.sorted()
            index = index_of(keys) if isinstance(column, PandasColumn) else None
        placement = Placement.grouped(groups.native(), window_of)
        return EagerWindows(
            source,
            placement,
            index,
            0,
            self.dropna,
            lambda: export_keys(groups.sorted()[1], by),
        )
