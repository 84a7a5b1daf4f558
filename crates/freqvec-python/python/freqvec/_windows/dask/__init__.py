"""Windows over Dask series, whose statistics are lazy Dask series.

Nothing here needs to know the divisions: rows are only ever passed between partitions in order.
"""

from __future__ import annotations

import sys
from typing import Any

from ..._columns import ColumnLike, is_instance
from ..arguments import Question
from ..base import Windows
from ..grouped import Grouped
from ..rolling import Rolled
from . import exchange, overlap
from .parts import Job, pack


def has_dask(columns: dict[str, ColumnLike]) -> bool:
    for column in columns.values():
        first = column[0] if isinstance(column, list | tuple) and column else column
        if _is_dask(first, "Series") or _is_dask(first, "DataFrame"):
            return True
    return False


def refuse_dask(columns: dict[str, ColumnLike], function: str) -> None:
    for name, column in columns.items():
        if has_dask({name: column}):
            raise TypeError(
                f"{name} is a Dask collection, which rolling() and grouped() take but "
                f"{function}() does not; compute it first, or use map_partitions"
            )


class DaskWindows(Windows):
    def __init__(self, make: Rolled | Grouped, columns: dict[str, ColumnLike]) -> None:
        self._dataframe = sys.modules["dask.dataframe"]
        self._make = make
        self._values = columns["values"]
        self._by = columns["by"]
        by = _fields(self._by)
        named = {"values": self._values}
        if columns.get("on") is not None:
            named["on"] = columns["on"]
        named |= {f"by {at}": field for at, field in enumerate(by)}
        for name, series in named.items():
            self._check(name.split()[0], series)
        self._names = [field.name for field in by]
        meta = pack(list(named), *(series._meta for series in named.values()))
        self._frame = self._dataframe.map_partitions(
            pack, list(named), *named.values(), meta=meta, enforce_metadata=False
        ).optimize()
        # Trying one made-up row finds a wrong type now, and later gives the type of each result.
        self._sample = self._frame._meta_nonempty.iloc[:1]
        self._job(Question("count")).answer(self._sample)

    def groups(self) -> ColumnLike:
        if not isinstance(self._make, Grouped):
            return super().groups()
        job = Job(Grouped(False, True), Question("count"), self._values.name, self._names)
        keys = self._per_group(job).index.to_frame().reset_index(drop=True)
        if _is_dask(self._by, "DataFrame"):
            return keys
        columns = [keys[name] for name in keys.columns]
        return columns if isinstance(self._by, list | tuple) else columns[0]

    def _answer(self, question: Question) -> ColumnLike:
        is_unknown = self._values.dtype == "category" and not self._values.cat.known
        if question.orders_values and is_unknown:
            raise TypeError(
                "ties cannot order values, whose categories are unknown; call .cat.as_known() first"
            )
        job = self._job(question)
        if isinstance(self._make, Grouped) and not self._make.broadcast:
            return self._per_group(job)
        parts = self._frame.to_delayed()
        if isinstance(self._make, Rolled) and not self._names:
            results = overlap.per_row(parts, job, self._make)
        else:
            results = exchange.per_row(parts, job)
        return self._collect(results, job, self._frame.divisions)

    def _job(self, question: Question) -> Job:
        return Job(self._make, question, self._values.name, self._names)

    def _per_group(self, job: Job) -> ColumnLike:
        return self._collect([exchange.per_group(self._frame.to_delayed(), job)], job, (None, None))

    def _collect(self, results: list[Any], job: Job, divisions: tuple[Any, ...]) -> ColumnLike:
        meta = job.answer(self._sample).iloc[:0]
        # Otherwise Dask would turn every column of objects into strings.
        with sys.modules["dask"].config.set({"dataframe.convert-string": False}):
            known = None if divisions[0] is None else divisions
            return self._dataframe.from_delayed(results, meta, known, verify_meta=False)

    def _check(self, argument: str, series: ColumnLike) -> None:
        if not _is_dask(series, "Series"):
            raise TypeError(
                f"with Dask, {argument} must be a Dask Series, not {type(series).__name__}"
            )
        if series.divisions != self._values.divisions:
            raise ValueError(
                f"{argument} and values are partitioned differently; "
                "take both from one Dask frame, or give them the same divisions with repartition()"
            )


def _fields(by: ColumnLike) -> list[ColumnLike]:
    if by is None:
        return []
    if _is_dask(by, "DataFrame"):
        return [by[name] for name in by.columns]
    return list(by) if isinstance(by, list | tuple) else [by]


def _is_dask(source: object, name: str) -> bool:
    return is_instance(source, "dask.dataframe", name)
