"""Windows over columns that are in memory."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .._columns import Column, ColumnLike, Index, Rows, Shape, as_column
from .._columns.coded import Coded
from .._columns.matching import match, match_one
from .._native import Frames
from . import results
from .base import Windows
from .question import Question
from .results import Arrays

ABSENT = 2**31 - 1
"""An id that no row has."""


class EagerWindows(Windows):
    def __init__(
        self,
        values: Coded,
        frames: Frames,
        index: Index,
        min_periods: int,
        dropna: bool,
        groups: Callable[[], ColumnLike] | None = None,
    ) -> None:
        self._values = values
        self._frames = frames
        self._index = index
        self._min_periods = min_periods
        self._dropna = dropna
        self._groups = groups

    def groups(self) -> ColumnLike:
        return super().groups() if self._groups is None else self._groups()

    def _answer(self, question: Question, each: ColumnLike = None) -> ColumnLike:
        values = self._values
        ids, codes = self._ids(question)
        wanted = self._wanted(question, each)
        bounded = (ids.view(np.uint32), values.count + 1)
        native = wanted.view(np.uint32) if each is not None else (int(wanted[0]) % 2**32,)

        def answer(asked: Question) -> Arrays:
            threads = pa.cpu_count()
            return Arrays(*self._frames.answer(bounded, asked, native, self._min_periods, threads))

        def name(ids: Rows) -> Column:
            return values.distinct.take(ids if codes is None else codes[ids])

        arrays = results.ask(question, answer)
        if question.measure == "occurrences" and arrays.numbers is not None:
            np.copyto(arrays.numbers, -1, where=wanted < 0)
        return results.export(question, arrays, values.like, name, self._index)

    def _ids(self, question: Question) -> tuple[NDArray[np.int32], Rows | None]:
        """The id of each row, or -1 if it is not counted. Unless ids are codes, it also gives the
        code of each id, and then a -1 for the id -1."""
        if self._dropna and not question.orders_values:
            return self._values.codes, None
        if question.orders_values:
            return ranked_ids(self._values.codes, self._ascending, question, self._dropna)
        return ranked_ids(self._values.codes, np.arange(self._values.count), question, False)

    def _wanted(self, question: Question, each: ColumnLike) -> NDArray[np.int32]:
        """The id to count for each window, or one for all. It is -1 where the result is null."""
        if question.value is None and each is None:
            return np.zeros(1, np.int32)
        distinct = self._values.distinct
        if question.value is not None:
            codes = match_one(distinct, question.value[0])
        else:
            codes = match(distinct, self._for_each_window(as_column(each, "values to count")))
        ids: NDArray[np.int32] = np.where(codes >= len(distinct), np.int32(ABSENT), codes)
        if not self._dropna:
            ids[codes < 0] = len(distinct)
        return ids

    def _for_each_window(self, column: Column) -> Column:
        shape = Shape("the result", self._frames.results(len(self._values.codes)), self._index)
        # A longer column is one of rows, whose labels equal the keys of groups only by chance.
        if self._groups is not None and len(shape) != len(self._values.codes):
            column.check_length(shape)
        return column.aligned_to(shape)

    @cached_property
    def _ascending(self) -> Rows:
        return self._values.distinct.ascending()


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
