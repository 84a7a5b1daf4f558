"""A window for each group of a column in memory."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .._columns import Column, ColumnLike, PandasColumn, as_column
from .._columns.groups import export_keys, index_of, names_of_keys
from .._columns.labels import check_length
from .._columns.tables import export_like, export_table, has_keys_as_columns
from .._native import Placement
from .eager import EagerWindows, Placed
from .question import Statistic, check_unique
from .source import Table, read_table


@dataclass(frozen=True)
class Grouped:
    broadcast: bool
    dropna: bool

    def __call__(self, values: ColumnLike, by: ColumnLike, weights: ColumnLike) -> GroupWindows:
        return GroupWindows(read_table(values, None, by, weights), by, self)


class GroupWindows(EagerWindows):
    def __init__(self, table: Table, by: ColumnLike, options: Grouped) -> None:
        assert table.groups is not None
        self._groups = table.groups
        self._by = by
        self._keys = None
        if options.broadcast:
            window_of = table.groups.codes
            index = table.first.index
        else:
            window_of, self._keys = table.groups.sorted()
            index = index_of(self._keys) if isinstance(table.first, PandasColumn) else None
        placement = Placement.grouped(table.groups.native(), window_of)
        super().__init__(table.source, [Placed(placement, 0)], index, options.dropna)

    def groups(self) -> ColumnLike:
        return export_keys(self._groups.sorted()[1], self._by)

    def _compute(self, statistics: Sequence[Statistic]) -> ColumnLike:
        return self.with_keys(statistics, names_of_keys(self._by))

    def with_keys(self, statistics: Sequence[Statistic], names: list[str]) -> ColumnLike:
        """The table of `agg` starts with the last few keys, one for each of `names`, if it has no
        index to hold them."""
        like = self._source.columns[0].like
        if self._keys is None or statistics[0].name is None or not has_keys_as_columns(like):
            return super()._compute(statistics)
        keys = [export_like(like, key) for key in self._keys[len(self._keys) - len(names) :]]
        names = [*names, *(self._names(statistics) or [])]
        check_unique(names)
        return export_table(like, names, keys + self._results(statistics))

    def _for_each_window(self, each: ColumnLike) -> Column | None:
        # A longer column is one of rows, whose labels equal the keys of groups only by chance.
        if self._keys is not None and PandasColumn.accepts(each):
            check_length(self._shape(), as_column(each, "values to count"))
        return super()._for_each_window(each)
