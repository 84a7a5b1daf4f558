"""Windows over Dask series, whose statistics are lazy Dask series.

Nothing here needs to know the divisions: a row is known by its partition and its place in that.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from ..._columns import ColumnLike, PandasColumn, as_column, is_instance
from ..._scalars.libraries import supported
from ..base import Windows
from ..grouped import Grouped
from ..question import LENGTH, Names, Statistic, names_of_results, table_names
from ..rolling import Rolled
from . import exchange, overlap, running
from .parts import (
    Answers,
    Finish,
    Job,
    Layer,
    Router,
    made_up_row,
    named,
    on_rows,
    pack,
)
from .types import Frame, has_unknown_categories


def has_dask(columns: dict[str, ColumnLike]) -> bool:
    if "dask.dataframe" not in sys.modules:
        return False
    for column in columns.values():
        first = column[0] if isinstance(column, list | tuple) and column else column
        if _is_dask(first, "Series") or _is_dask(first, "DataFrame"):
            return True
    return False


def refuse_dask(columns: dict[str, ColumnLike], function: str) -> None:
    for name, column in columns.items():
        if has_dask({name: column}):
            raise TypeError(
                f"{name} is a Dask collection, which rolling(), expanding() and grouped() take but "
                f"{function}() does not; compute it first, or use map_partitions"
            )


class DaskWindows(Windows):
    def __init__(self, make: Rolled | Grouped, columns: dict[str, ColumnLike]) -> None:
        supported("dask")
        self._make = make
        self._by = columns["by"]
        self._is_weighted = columns["weights"] is not None
        values = columns["values"]
        is_frame = _is_dask(values, "DataFrame")
        self._frame_names: Names | None = values.columns if is_frame else None
        if is_frame and len(values.columns) == 0:
            raise ValueError("values has no columns")
        table_names(self._frame_names, [])
        parts = _fields(values) if is_frame else [values]
        self._values = [_as_series(part, "values") for part in parts]
        self._columns = {f"values {at}": series for at, series in enumerate(self._values)}
        for name in ("on", "weights"):
            if columns.get(name) is not None:
                self._columns[name] = self._beside_values(columns[name], name)
        if self._is_weighted and self._columns["weights"].dtype.name in ("object", "category"):
            raise TypeError(
                f"weights has the type {self._columns['weights'].dtype.name}, so the type of the "
                "totals is not known before they are computed; convert it with astype()"
            )
        by = [self._beside_values(field, "by") for field in _fields(self._by)]
        self._columns |= {f"by {at}": field for at, field in enumerate(by)}
        self._by_names = [field.name for field in by]
        # Trying one made-up row finds a wrong type now, and later gives the type of each result.
        self._sample = made_up_row(self._columns)
        Job(make, [Statistic(LENGTH)], len(self._values), self._by_names).answer(self._sample)

    def groups(self) -> ColumnLike:
        if not isinstance(self._make, Grouped):
            return super().groups()
        job = self._job([Statistic(LENGTH)], Grouped(broadcast=False, dropna=True))
        if _is_dask(self._by, "DataFrame"):
            return self._per_group(job, _frame_of_keys, [])
        keys = [self._per_group(job, partial(_keys, at), []) for at in range(len(self._by_names))]
        return keys if isinstance(self._by, list | tuple) else keys[0]

    def _compute(self, statistics: Sequence[Statistic]) -> ColumnLike:
        is_unknown = any(has_unknown_categories(series.dtype) for series in self._values)
        if is_unknown and any(statistic.question.orders_values for statistic in statistics):
            raise TypeError(
                "ties cannot order values, whose categories are unknown; call .cat.as_known() first"
            )
        name = self._values[0].name
        windows = self._make.names if isinstance(self._make, Rolled) else None
        finish = partial(
            named, names_of_results(self._frame_names, name, statistics, windows), name
        )
        job = self._job(statistics, self._make)
        to_count = [statistic.each for statistic in statistics if statistic.each is not None]
        if isinstance(self._make, Grouped) and not self._make.broadcast:
            return self._per_group(job, finish, to_count)
        columns = dict(self._columns)
        for column, each in zip(job.columns_to_count(), to_count, strict=True):
            columns[column] = self._beside_values(each, "values to count")
        return self._per_row(job, finish, _packed(columns))

    def _per_row(self, job: Job, finish: Finish, source: ColumnLike) -> ColumnLike:
        from . import graph

        layer: Layer
        if self._by_names:
            source = graph.shuffled(source, self._to_groups())
            source = graph.shuffled(source, partial(exchange.to_rows, job))
            layer = partial(exchange.per_row, finish)
        else:
            assert isinstance(self._make, Rolled)
            is_checked = "on" in self._columns or (
                self._is_on_index() and not source.known_divisions
            )
            module = running if self._make.extents[0].unit == "history" else overlap
            layer = partial(module.per_row, job, finish, self._make, is_checked)
        meta = finish(on_rows(job.empty, slice(None), self._values[0]._meta.index))
        return graph.row_for_row(self._values[0], source, layer, meta)

    def _per_group(self, job: Job, finish: Finish, to_count: list[ColumnLike]) -> ColumnLike:
        from . import graph

        source = _packed(self._columns)
        sources = [graph.shuffled(source, self._to_groups())]
        in_memory: list[ColumnLike] = []
        for each in to_count:
            if _is_dask(each, "Series"):
                sources.append(_as_series(each, "values to count"))
                in_memory.append(None)
            else:
                column = as_column(each, "values to count")
                in_memory.append(column.take(np.arange(len(column))).export(column.index))
        layer = partial(exchange.per_group, job, finish, in_memory)
        return graph.gathered(sources, layer, finish(job.empty))

    def _to_groups(self) -> Router:
        """It does not depend on the statistics, so calls on the same columns share it."""
        return partial(exchange.to_groups, len(self._by_names), self._is_on_index())

    def _is_on_index(self) -> bool:
        has_spans = isinstance(self._make, Rolled) and bool(self._make.spans)
        return has_spans and "on" not in self._columns

    def _job(self, statistics: Sequence[Statistic], make: Rolled | Grouped) -> Job:
        typical = [statistic.typical() for statistic in statistics]
        job = Job(make, typical, len(self._values), self._by_names)
        empty = []
        windows = make.extents if isinstance(make, Rolled) else [None]
        kinds = product(self._sample, typical, windows)
        answers = job.answer(self._sample)
        for answer, (values, statistic, _) in zip(answers, kinds, strict=False):
            if statistic.question.gives == "values" and not statistic.question.gives_lists:
                column = PandasColumn.read(self._sample[values], "values")
                rows = np.array([-1 if self._may_be_null() else 0])
                answer = column.take(rows).export(self._sample.index)
            empty.append(answer)
        asked = [
            Statistic(statistic.question, None if statistic.each is None else f"each {at}")
            for at, statistic in enumerate(statistics)
        ]
        unknown = {
            name: series.dtype.categories.dtype
            for name, series in self._columns.items()
            if has_unknown_categories(series.dtype)
        }
        empty = on_rows(empty, slice(0), answers[0].index[:0])
        return replace(job, statistics=asked, empty=empty, unknown=unknown)

    def _may_be_null(self) -> bool:
        """For values that cannot be missing. Whether some window may still have no result."""
        if self._is_weighted:
            return True
        if isinstance(self._make, Grouped) and not self._make.broadcast:
            return False
        for name, series in self._columns.items():
            is_plain = isinstance(series.dtype, np.dtype) and series.dtype.kind in "biu"
            if name.startswith(("by", "on")) and not is_plain:
                return True
        if isinstance(self._make, Grouped):
            return False
        return self._is_on_index() or any(
            extent.min_periods > 1
            or extent.closed in ("left", "neither")
            or (extent.is_span and extent.length == 0)
            for extent in self._make.extents
        )

    def _beside_values(self, column: ColumnLike, argument: str) -> ColumnLike:
        from . import graph

        series = _as_series(column, argument)
        if series.divisions != self._values[0].divisions:
            raise ValueError(
                f"{argument} and values are partitioned differently; "
                "take both from one Dask frame, or give them the same divisions with repartition()"
            )
        if not series.known_divisions and not graph.are_aligned(series, self._values[0]):
            raise ValueError(
                f"Dask cannot see that {argument} lies on the same rows as values, and their "
                "divisions are unknown; take both from one frame, or set_index() first"
            )
        return series


def _as_series(column: ColumnLike, argument: str) -> ColumnLike:
    from . import graph

    if _is_dask(column, "Index"):
        return column.to_series()
    if not _is_dask(column, "Series"):
        raise TypeError(f"with Dask, {argument} must be a Dask Series, not {type(column).__name__}")
    return graph.apart(column)


def _packed(columns: dict[str, ColumnLike]) -> Frame:
    meta = pack(list(columns), *(series._meta for series in columns.values()))
    return sys.modules["dask.dataframe"].map_partitions(
        partial(pack, list(columns)), *columns.values(), meta=meta, enforce_metadata=False
    )


def _fields(by: ColumnLike) -> list[ColumnLike]:
    if by is None:
        return []
    if _is_dask(by, "DataFrame"):
        return [by[name] for name in by.columns]
    return list(by) if isinstance(by, list | tuple) else [by]


def _keys(at: int, answers: Answers) -> ColumnLike:
    return answers[0].index.get_level_values(at).to_series().reset_index(drop=True)


def _frame_of_keys(answers: Answers) -> Frame:
    return answers[0].index.to_frame(index=False)


def _is_dask(source: object, name: str) -> bool:
    return is_instance(source, "dask.dataframe", name)
