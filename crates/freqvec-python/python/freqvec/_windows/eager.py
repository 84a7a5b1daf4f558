"""Windows over columns that are in memory."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .._columns import Column, ColumnLike, Index, Rows, Shape, as_column
from .._columns.coded import Coded
from .._columns.labels import aligned_to
from .._columns.matching import match, match_one
from .._columns.tables import export_table
from . import results
from .base import Windows
from .question import Names, Question, Statistic, names_of_results
from .results import Arrays
from .source import Source

ABSENT = 2**31 - 1
"""An id that no row has."""


_WEIGHTLESS = -2
"""The id of a row that counts only towards `min_periods`."""


Ids: TypeAlias = tuple[NDArray[np.uint32], int, NDArray[Any] | None]
"""An id for each row, a bound on those, and any weights."""

Wanted: TypeAlias = tuple[int] | NDArray[np.uint32]
"""The id to count in every window, or in each."""


class Placing(Protocol):
    """Which rows each window holds: the native `Placement`, or the layout of an array."""

    def results(self, rows: int) -> int: ...

    def answer(
        self, rows: Ids, question: Question, wanted: Wanted, min_periods: int, threads: int
    ) -> tuple[NDArray[np.int32] | None, NDArray[Any] | None, NDArray[np.int64] | None]: ...


class Placed(NamedTuple):
    """One window for each result."""

    placement: Placing
    min_periods: int


class EagerWindows(Windows):
    def __init__(
        self,
        source: Source,
        placed: list[Placed],
        index: Index,
        dropna: bool,
        window_names: Sequence[str] | None = None,
    ) -> None:
        """`window_names` has one for each of `placed`, if the caller gave a list of windows."""
        self._source = source
        self._is_weighted = source.weights is not None
        self._placed = placed
        self._index = index
        self._dropna = dropna
        self._window_names = window_names

    def _compute(self, statistics: Sequence[Statistic]) -> ColumnLike:
        names = self._names(statistics)
        columns = self._results(statistics)
        if names is None:
            return columns[0]
        return export_table(self._source.columns[0].like, names, columns)

    def _names(self, statistics: Sequence[Statistic]) -> Names | None:
        name = getattr(self._source.columns[0].like, "name", None)
        return names_of_results(self._source.names, name, statistics, self._window_names)

    def _results(self, statistics: Sequence[Statistic]) -> list[ColumnLike]:
        """In the order of their names."""
        to_count = [self._for_each_window(statistic.each) for statistic in statistics]
        columns = []
        for values in self._source.columns:
            for statistic, each in zip(statistics, to_count, strict=True):
                columns += self._of_each_window(values, statistic.question, each)
        return columns

    def _of_each_window(
        self, values: Coded, question: Question, each: Column | None
    ) -> list[ColumnLike]:
        weights = self._source.weights
        if weights is not None:
            question = replace(question, weights=weights.unit)
            question.check_band()
        ids, codes = self._ids(values, question)
        wanted = self._wanted(values, question, each)
        rows = (ids.view(np.uint32), values.count + 1, None if weights is None else weights.amounts)
        native = wanted.view(np.uint32) if each is not None else (int(wanted[0]) % 2**32,)

        def answer(placed: Placed, asked: Question) -> Arrays:
            threads = pa.cpu_count()
            return Arrays(
                *placed.placement.answer(rows, asked, native, placed.min_periods, threads)
            )

        def name(ids: Rows) -> Column:
            return values.distinct.take(ids if codes is None else codes[ids])

        columns = []
        for placed in self._placed:
            arrays = results.joined(*(answer(placed, it) for it in results.parts_of(question)))
            if question.measure == "occurrences" and arrays.numbers is not None:
                np.copyto(arrays.numbers, -1, where=wanted < 0)
            columns.append(results.export(question, arrays, values.like, name, self._index))
        return columns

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
        # All bits are set in -1. These are far quicker than `where` on rows in no pattern.
        if weights is not None and weights.is_zero is not None:
            is_weightless = -weights.is_zero.view(np.int8)
            ids = (ids & ~is_weightless) | (is_weightless & np.int8(_WEIGHTLESS)) | (ids >> 31)
        if weights is not None and weights.is_missing is not None:
            ids |= -weights.is_missing.view(np.int8)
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
        return aligned_to(self._shape(), as_column(each, "values to count"))

    def _shape(self) -> Shape:
        rows = self._placed[0].placement.results(len(self._source.columns[0].codes))
        return Shape("the result", rows, self._index)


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
