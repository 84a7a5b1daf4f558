"""Windows over Dask series, whose statistics are lazy Dask series.

Nothing here needs to know the divisions: a row is known by its partition and its place in that.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..._columns import ColumnLike, PandasColumn, is_instance
from ..._scalars.libraries import supported
from ..base import Windows
from ..grouped import Grouped
from ..question import LENGTH, Question
from ..rolling import Expanded, Rolled
from . import exchange, overlap, running
from .parts import Frame, Job, Layer, pack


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
    def __init__(self, make: Rolled | Expanded | Grouped, columns: dict[str, ColumnLike]) -> None:
        supported("dask")
        self._make = make
        self._by = columns["by"]
        self._values = _as_series(columns["values"], "values")
        self._columns = {"values": self._values}
        if columns.get("on") is not None:
            self._columns["on"] = self._beside_values(columns["on"], "on")
        by = [self._beside_values(field, "by") for field in _fields(self._by)]
        self._columns |= {f"by {at}": field for at, field in enumerate(by)}
        self._names = [field.name for field in by]
        # Trying one made-up row finds a wrong type now, and later gives the type of each result.
        self._sample = _packed(self._columns)._meta_nonempty.iloc[:1]
        self._job(LENGTH).answer(self._sample)

    def groups(self) -> ColumnLike:
        if not isinstance(self._make, Grouped):
            return super().groups()
        job = replace(self._job(LENGTH), make=Grouped(False, True))
        if _is_dask(self._by, "DataFrame"):
            return self._per_group(job, _frame_of_keys)
        keys = [self._per_group(job, partial(_keys, at)) for at in range(len(self._names))]
        return keys if isinstance(self._by, list | tuple) else keys[0]

    def _answer(self, question: Question, each: ColumnLike = None) -> ColumnLike:
        is_unknown = self._values.dtype == "category" and not self._values.cat.known
        if question.orders_values and is_unknown:
            raise TypeError(
                "ties cannot order values, whose categories are unknown; call .cat.as_known() first"
            )
        job = self._job(question)
        if isinstance(self._make, Grouped) and not self._make.broadcast:
            return self._per_group(job, _unchanged, each)
        columns = dict(self._columns)
        if each is not None:
            columns["each"] = self._beside_values(each, "values to count")
        return self._per_row(job, _packed(columns))

    def _per_row(self, job: Job, source: ColumnLike) -> ColumnLike:
        from . import graph

        layer: Layer
        if self._names:
            source = graph.shuffled(source, partial(exchange.to_groups, job))
            source = graph.shuffled(source, partial(exchange.to_rows, job))
            layer = partial(exchange.per_row, job)
        elif isinstance(self._make, Rolled):
            layer = partial(overlap.per_row, job, self._make)
        else:
            assert isinstance(self._make, Expanded)
            layer = partial(running.per_row, job, self._make)
        meta = self._meta(job).set_axis(self._values._meta.index)
        return graph.row_for_row(self._values, source, layer, meta)

    def _per_group(
        self, job: Job, finish: Callable[[ColumnLike], Any], each: ColumnLike = None
    ) -> ColumnLike:
        from . import graph

        sources = [graph.shuffled(_packed(self._columns), partial(exchange.to_groups, job))]
        if _is_dask(each, "Series"):
            sources.append(_as_series(each, "values to count"))
            each = None
        layer = partial(exchange.per_group, job, finish, each)
        return graph.gathered(sources, layer, finish(self._meta(job)))

    def _job(self, question: Question) -> Job:
        job = Job(self._make, question, self._values.name, self._names)
        if question.gives != "values" or question.gives_lists or self._values.dtype == "category":
            return job
        column = PandasColumn.read(self._sample["values"], "values")
        return replace(
            job, dtype=column.take(np.array([-1 if self._may_be_null() else 0])).export().dtype
        )

    def _may_be_null(self) -> bool:
        """For values that cannot be missing. Whether some window may still have no result."""
        if isinstance(self._make, Grouped) and not self._make.broadcast:
            return False
        for name, series in self._columns.items():
            is_plain = isinstance(series.dtype, np.dtype) and series.dtype.kind in "biu"
            if name.startswith("by") and not is_plain:
                return True
        if isinstance(self._make, Grouped):
            return False
        if isinstance(self._make, Rolled) and self._make.extent.closed in ("left", "neither"):
            return True
        return self._make.min_periods > 1

    def _meta(self, job: Job) -> ColumnLike:
        # A made-up value need not be of the kind that is counted, and the type is that of a count.
        typical = replace(job, question=LENGTH) if job.question.measure == "occurrences" else job
        return job.typed(typical.answer(self._sample).iloc[:0])

    def _beside_values(self, column: ColumnLike, argument: str) -> ColumnLike:
        series = _as_series(column, argument)
        if series.divisions != self._values.divisions:
            raise ValueError(
                f"{argument} and values are partitioned differently; "
                "take both from one Dask frame, or give them the same divisions with repartition()"
            )
        return series


def _as_series(column: ColumnLike, argument: str) -> ColumnLike:
    if _is_dask(column, "Index"):
        return column.to_series()
    if not _is_dask(column, "Series"):
        raise TypeError(f"with Dask, {argument} must be a Dask Series, not {type(column).__name__}")
    return column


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


def _unchanged(result: ColumnLike) -> ColumnLike:
    return result


def _keys(at: int, result: ColumnLike) -> ColumnLike:
    return result.index.get_level_values(at).to_series().reset_index(drop=True)


def _frame_of_keys(result: ColumnLike) -> Frame:
    return result.index.to_frame(index=False)


def _is_dask(source: object, name: str) -> bool:
    return is_instance(source, "dask.dataframe", name)
