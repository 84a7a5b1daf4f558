"""Windows over columns that are in memory."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .._columns import Column, ColumnLike, Index, Rows, Shape, as_column
from .._columns.coded import Coded
from .._columns.matching import match, match_one
from .._columns.tables import export_table
from .._native import Placement
from .._scalars.instants import NANOSECONDS
from . import results
from .base import Windows
from .question import Question, Statistic, table_names
from .results import Arrays
from .source import Source

ABSENT = 2**31 - 1
"""An id that no row has."""


class EagerWindows(Windows):
    def __init__(
        self,
        source: Source,
        placement: Placement,
        index: Index,
        min_periods: int,
        dropna: bool,
        groups: Callable[[], ColumnLike] | None = None,
    ) -> None:
        self._source = source
        self._is_weighted = source.weights is not None
        self._placement = placement
        self._index = index
        self._min_periods = min_periods
        self._dropna = dropna
        self._groups = groups

    def groups(self) -> ColumnLike:
        return super().groups() if self._groups is None else self._groups()

    def _compute(self, statistics: Sequence[Statistic]) -> ColumnLike:
        names = table_names(self._source.names, statistics)
        columns = self._results(statistics)
        return (
            columns[0]
            if names is None
            else export_table(self._source.columns[0].like, names, columns)
        )

    def _results(self, statistics: Sequence[Statistic]) -> list[ColumnLike]:
        """Those of the first column of values, and then of the next."""
        to_count = [self._for_each_window(statistic.each) for statistic in statistics]
        columns = []
        for values in self._source.columns:
            for statistic, each in zip(statistics, to_count, strict=True):
                columns.append(self._result(values, statistic.question, each))
        return columns

    def _result(self, values: Coded, question: Question, each: Column | None) -> ColumnLike:
        weights = self._source.weights
        duration = None if weights is None else weights.duration
        if weights is not None:
            tick = None if duration is None else NANOSECONDS[np.datetime_data(duration)[0]]
            question = replace(question, has_float_totals=weights.are_floats, tick=tick)
            question.check_band()
        ids, codes = self._ids(values, question)
        wanted = self._wanted(values, question, each)
        rows = (ids.view(np.uint32), values.count + 1, None if weights is None else weights.amounts)
        native = wanted.view(np.uint32) if each is not None else (int(wanted[0]) % 2**32,)

        def answer(asked: Question) -> Arrays:
            threads = pa.cpu_count()
            return Arrays(*self._placement.answer(rows, asked, native, self._min_periods, threads))

        def name(ids: Rows) -> Column:
            return values.distinct.take(ids if codes is None else codes[ids])

        arrays = results.ask(question, answer)
        if question.measure == "occurrences" and arrays.numbers is not None:
            np.copyto(arrays.numbers, -1, where=wanted < 0)
        if duration is not None and question.gives_totals and question.field == "count":
            assert arrays.numbers is not None
            arrays = arrays._replace(numbers=arrays.numbers.view(duration))
        return results.export(question, arrays, values.like, name, self._index)

    def _ids(self, values: Coded, question: Question) -> tuple[NDArray[np.int32], Rows | None]:
        """The id of each row, or -1 if it is not counted. Unless ids are codes, it also gives the
        code of each id, and then a -1 for the id -1."""
        codes = None
        if question.orders_values:
            ids, codes = ranked_ids(values.codes, values.ascending, question, self._dropna)
        elif not self._dropna:
            ids, codes = ranked_ids(values.codes, np.arange(values.count), question, False)
        else:
            ids = values.codes
        weights = self._source.weights
        if weights is not None and weights.is_left_out is not None:
            # All bits are set in -1. This is far quicker than `where` on rows in no pattern.
            ids = ids | -weights.is_left_out.view(np.int8)
        return ids, codes

    def _wanted(self, values: Coded, question: Question, each: Column | None) -> NDArray[np.int32]:
        """The id to count for each window, or one for all. It is -1 where the result is null."""
        if each is not None:
            codes = match(values.distinct, each)
        elif question.value is not None:
            codes = match_one(values.distinct, question.value[0])
        else:
            return np.zeros(1, np.int32)
        ids: NDArray[np.int32] = np.where(codes >= values.count, np.int32(ABSENT), codes)
        if not self._dropna:
            ids[codes < 0] = values.count
        return ids

    def _for_each_window(self, each: ColumnLike) -> Column | None:
        if each is None:
            return None
        column = as_column(each, "values to count")
        rows = len(self._source.columns[0].codes)
        shape = Shape("the result", self._placement.results(rows), self._index)
        # A longer column is one of rows, whose labels equal the keys of groups only by chance.
        if self._groups is not None and len(shape) != rows:
            column.check_length(shape)
        return column.aligned_to(shape)


def ranked_ids(
    codes: NDArray[np.int32], ascending: Rows, question: Question, dropna: bool
) -> tuple[NDArray[np.int32], Rows]:
    """Each row's rank, with the missing value's at the end that loses a tie. It also gives the code
    of each rank, and then a -1 for the rank -1."""
    order = np.append(-1, ascending) if question.ties == "largest" else np.append(ascending, -1)
    ranks = np.empty(len(order), np.int32)
    ranks[order] = np.arange(len(order))
    if dropna:
        ranks[-1] = -1
    return ranks[codes], np.append(order, -1).astype(np.int32)
