"""Windows over columns that are in memory."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .._columns import Column, ColumnLike, Index, Rows
from .._columns.coded import Coded
from .._native import Frames
from .arguments import Question
from .base import Windows


class EagerWindows(Windows):
    def __init__(
        self,
        values: Column,
        frames: Frames,
        index: Index,
        min_periods: int,
        dropna: bool,
        groups: Callable[[], ColumnLike] | None = None,
    ) -> None:
        self._values = Coded.of(values)
        self._frames = frames
        self._index = index
        self._min_periods = min_periods
        self._dropna = dropna
        self._groups = groups

    def groups(self) -> ColumnLike:
        return super().groups() if self._groups is None else self._groups()

    def _answer(self, question: Question) -> ColumnLike:
        ids, rows = self._ids(question)
        numbers, entries = self._frames.answer(
            ids.view(np.uint32), question, self._min_periods, pa.cpu_count()
        )
        answers = numbers if entries is None else entries
        distinct = self._values.distinct
        if question.names_values:
            column = distinct.take(answers if rows is None else rows[answers])
        else:
            column = distinct.counts(answers)
        if entries is None:
            return column.export(self._index)
        return column.export_lists(numbers, self._index)

    def _ids(self, question: Question) -> tuple[NDArray[np.int32], Rows | None]:
        """The id of each row, or -1 if it is not counted. Unless ids are codes, it also gives the
        code of each id, and then a -1 for the id -1."""
        if self._dropna and not question.orders_values:
            return self._values.codes, None
        if question.ties == "largest":
            # Ids are ranks, and the missing value's is at the end that loses.
            codes = np.append(-1, self._ascending)
        elif question.ties == "smallest":
            codes = np.append(self._ascending, -1)
        else:
            codes = np.append(np.arange(len(self._values.distinct)), -1)
        ids = np.empty(len(codes), np.int32)
        ids[codes] = np.arange(len(codes))
        if self._dropna:
            ids[-1] = -1
        return ids[self._values.codes], np.append(codes, -1)

    @cached_property
    def _ascending(self) -> Rows:
        return self._values.distinct.ascending()
