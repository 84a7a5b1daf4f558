"""Many ranges of a collection in one call."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .._columns import Column, ColumnLike, ListColumn, Rows, as_column, is_column
from .._columns.base import number_bits, number_codes
from .._columns.bounds import read_bound
from .._columns.coded import Coded
from .._columns.keys import Keys, NativeKeys
from .._columns.labels import aligned_to
from .._columns.matching import check_kinds
from .._columns.tables import export_table
from .._native import Core, slice_of
from .._windows import results
from .._windows.base import Windows
from .._windows.eager import ABSENT, ranked_ids
from .._windows.question import Question, Statistic, table_names
from .._windows.results import Arrays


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
        is_null |= keys[name].missing & ~_are_open(column)
    first, last = (
        replace(it, ticks=np.where(is_null, 0, it.ticks), missing=it.missing & ~is_null)
        for it in keys.values()
    )
    return Bounds(like, first, last, is_null)


def _are_open(bounds: Column) -> NDArray[np.bool_]:
    """Only None in a list leaves an end open. Any other missing value is not known."""
    if not isinstance(bounds, ListColumn):
        return np.zeros(len(bounds), np.bool_)
    return np.array([bound is None for bound in bounds.values], np.bool_)


class Ranges(Windows):
    """Ranges of a FreqVec or a FreqSeries. Each method gives one result a range, as a column of the
    kind that the starts came in, from the contents as they are then. None counts as a value."""

    __module__ = "freqvec"

    def __init__(
        self,
        core: Core,
        bounds: Bounds,
        to_native: Callable[[Keys], NativeKeys] = Keys.native,
    ) -> None:
        self._core = core
        self._like = bounds.like
        self._bounds = (bounds.starts, bounds.ends)
        self._is_null = bounds.is_null
        self._to_native = to_native

    def __len__(self) -> int:
        return len(self._bounds[0])

    def _compute(self, statistics: Sequence[Statistic]) -> ColumnLike:
        asked = [(it.question, self._to_count(it), it.each is not None) for it in statistics]
        # The lock is held throughout, so that every column of a table sees the same contents.
        answers = self._core.locked(lambda: [self._ask(*arguments) for arguments in asked])
        pairs = zip(statistics, answers, strict=True)
        columns = [self._export(statistic.question, *answer) for statistic, answer in pairs]
        names = table_names(None, statistics)
        return columns[0] if names is None else export_table(self._like, names, columns)

    def _to_count(self, statistic: Statistic) -> Column | None:
        if statistic.each is not None:
            return aligned_to(self._like, as_column(statistic.each, "values to count"))
        value = statistic.question.value
        return None if value is None else ListColumn(list(value), "value")

    def _export(self, question: Question, arrays: Arrays, values: list[Any]) -> ColumnLike:
        def name(places: Rows) -> Column:
            return self._like.holding(values).take(places)

        for array in arrays[:2] if arrays.lengths is None else [arrays.lengths]:
            if array is not None:
                array[self._is_null] = -1
        return results.export(question, arrays, self._like, name, self._like.index)

    def _ask(
        self, question: Question, to_count: Column | None, is_each: bool
    ) -> tuple[Arrays, list[Any]]:
        """The answers, and the values that their ids stand for."""
        starts, ends = map(self._to_native, self._bounds)
        if question.orders_values:
            arrays = self._by_rank(question, starts, ends)
        else:
            codes = np.zeros(1, np.uint32) if to_count is None else self._codes_of(to_count)
            wanted = codes if is_each else (int(codes[0]),)
            query = partial(self._core.query, starts, ends)
            arrays = results.ask(question, lambda it: Arrays(*query(it, wanted, pa.cpu_count())))
        if arrays.ids is None:
            return arrays, []
        values, places = self._values_of(arrays.ids)
        return arrays._replace(ids=places), values

    def _by_rank(self, question: Question, starts: NativeKeys, ends: NativeKeys) -> Arrays:
        """A collection does not keep its values in order, so this ranks a copy of the ranges."""
        codes, placement = self._core.snapshot(starts, ends)
        values, places = self._values_of(codes.view(np.int32))
        ascending = ListColumn(values, "the collection").ascending()
        ranks, _ = ranked_ids(places, ascending, question, dropna=False)
        rows = (ranks.view(np.uint32), len(values) + 1, None)
        threads = pa.cpu_count()
        arrays = results.ask(
            question, lambda it: Arrays(*placement.answer(rows, it, (0,), 0, threads))
        )
        code_of_rank = np.full(len(values) + 2, -1, np.int32)
        firsts = number_bits(ranks, None).firsts
        code_of_rank[ranks[firsts]] = codes[firsts]
        return arrays._replace(ids=code_of_rank[arrays.ids])

    def _codes_of(self, column: Column) -> NDArray[np.uint32]:
        values, indices = Coded.of(column).objects()
        found = list(map(self._core.code_of, values))
        if all(code is None for code in found):
            counted = slice_of(self._core, None, None, True).values_with_frequency()
            known = (value for value, _ in counted if value is not None)
            asked = (value for value in values if value is not None)
            check_kinds("the collection", known, column.argument, asked)
        codes = np.array([ABSENT if code is None else code for code in found], np.uint32)
        return codes[indices]

    def _values_of(self, codes: Rows) -> tuple[list[Any], NDArray[np.int32]]:
        """The distinct values but None, and the place of each code's among them, or -1."""
        numbers, firsts = number_codes(codes)
        values = self._core.values_of(codes[firsts].tolist())
        is_present = np.array([value is not None for value in values] + [False], np.bool_)
        places = np.where(is_present, np.cumsum(is_present) - 1, -1).astype(np.int32)
        return [value for value in values if value is not None], places[numbers]
