"""Many ranges of a collection in one call."""

from __future__ import annotations

from collections.abc import Sequence as Several
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .._columns import Column, ColumnLike, ListColumn, Rows, as_column, is_column
from .._columns.base import number_codes
from .._columns.bounds import read_bound
from .._columns.coded import Coded
from .._columns.keys import Keys, NamedKeys
from .._columns.labels import aligned_to
from .._columns.matching import check_kinds
from .._columns.tables import export_table
from .._native import FreqSlice, Placement, Sequence, Series
from .._windows import results
from .._windows.base import Windows
from .._windows.eager import ranked_ids
from .._windows.question import Question, Statistic, table_names
from .._windows.results import Arrays


class Request(NamedTuple):
    """All that one call asks of a collection, so that its answers are about the same contents."""

    starts: NamedKeys
    ends: NamedKeys
    questions: list[tuple[Question, Rows]]
    """Each with the indices in `to_count` of its one value, or of one for each range."""
    to_count: list[Any]
    wants_copy: bool
    threads: int


class Bounds(NamedTuple):
    """A copy of the bounds of many ranges. A missing key is an open end."""

    like: Column
    """The column that the results are to be like."""
    starts: Keys
    ends: Keys
    is_null: NDArray[np.bool_]
    """Whether a bound is unknown. Such a range is empty here, and its result is null."""


def read_ranges(starts: ColumnLike, ends: ColumnLike) -> Bounds:
    given = {"starts": starts, "ends": ends}
    columns = {name: as_column(bound, name) for name, bound in given.items() if is_column(bound)}
    like = next(iter(columns.values()), ListColumn([None], "starts"))
    keys = {name: read_bound(bound, name, like) for name, bound in (given | columns).items()}
    is_null = np.zeros(len(like), np.bool_)
    for name, column in columns.items():
        # Only None in a list leaves an end open. Any other missing value is not known.
        is_open = isinstance(column, ListColumn) and [bound is None for bound in column.values]
        is_null |= keys[name].missing & ~np.array(is_open, np.bool_)
    first, last = (
        replace(it, ticks=np.where(is_null, 0, it.ticks), missing=it.missing & ~is_null)
        for it in keys.values()
    )
    return Bounds(like, first, last, is_null)


class Ranges(Windows):
    """Ranges of a FreqVec or a FreqSeries. Each method gives one result a range, as a column of the
    kind that the starts came in, from the contents as they are then. None counts as a value."""

    __module__ = "freqvec"

    def __init__(self, collection: Sequence | Series, whole: FreqSlice, bounds: Bounds) -> None:
        self._collection = collection
        self._whole = whole
        self._bounds = bounds

    def __len__(self) -> int:
        return len(self._bounds.starts)

    def _compute(self, statistics: Several[Statistic]) -> ColumnLike:
        request = self._request(statistics)
        answered, copy = self._collection._query(request)
        answers = iter(answered)
        columns = []
        for question in (statistic.question for statistic in statistics):
            if question.orders_values:
                assert copy is not None
                arrays, values = _by_rank(question, *copy[0], copy[1]), copy[1]
            else:
                parts = [next(answers) for _ in results.parts_of(question)]
                arrays, values = results.joined(*(Arrays(*it) for it, _ in parts)), parts[0][1]
            columns.append(self._export(question, arrays, values))
        names = table_names(None, statistics)
        return columns[0] if names is None else export_table(self._bounds.like, names, columns)

    def _request(self, statistics: Several[Statistic]) -> Request:
        questions = []
        to_count: list[Any] = []
        for statistic in statistics:
            if not statistic.question.orders_values:
                values, indices = self._to_count(statistic)
                parts = results.parts_of(statistic.question)
                questions += [(it, indices + len(to_count)) for it in parts]
                to_count += values
        bounds = self._bounds.starts.named(), self._bounds.ends.named()
        wants_copy = any(statistic.question.orders_values for statistic in statistics)
        return Request(*bounds, questions, to_count, wants_copy, pa.cpu_count())

    def _to_count(self, statistic: Statistic) -> tuple[list[Any], Rows]:
        if statistic.each is not None:
            column = aligned_to(self._bounds.like, as_column(statistic.each, "values to count"))
        elif statistic.question.value is not None:
            column = ListColumn(list(statistic.question.value), "value")
        else:
            return [], np.zeros(0, np.int32)
        values, indices = Coded.of(column).objects()
        if not any(map(self._whole.count, values)):
            known = (value for value, _ in self._whole.values_with_frequency() if value is not None)
            asked = (value for value in values if value is not None)
            check_kinds("the collection", known, column.argument, asked)
        return values, indices

    def _export(self, question: Question, arrays: Arrays, values: list[Any]) -> ColumnLike:
        like = self._bounds.like
        for array in arrays[:2] if arrays.lengths is None else [arrays.lengths]:
            if array is not None:
                array[self._bounds.is_null] = -1

        def name(indices: Rows) -> Column:
            """Only the values that are used decide the type."""
            numbers, firsts = number_codes(indices)
            return like.holding([values[at] for at in indices[firsts].tolist()]).take(numbers)

        return results.export(question, arrays, like, name, like.index)


def _by_rank(
    question: Question, indices: NDArray[np.int32], placement: Placement, values: list[Any]
) -> Arrays:
    """A collection does not keep its values in order, so this ranks those of a copy."""
    ascending = ListColumn(values, "the collection").ascending()
    ranks, index_of_rank = ranked_ids(indices, ascending, question, dropna=False)
    rows = (ranks.view(np.uint32), len(values) + 1, None)
    ask = partial(placement.answer, rows, wanted=(0,), min_periods=0, threads=pa.cpu_count())
    arrays = results.joined(*(Arrays(*ask(it)) for it in results.parts_of(question)))
    return arrays._replace(ids=index_of_rank[arrays.ids])
