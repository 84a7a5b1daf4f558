"""Answers for all the groups of a Polars query at once. Each group's number becomes a first key."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._columns import ColumnLike, PolarsColumn, as_column, is_column, is_frame
from .._columns.coded import Coded
from .._columns.groups import names_of_keys
from .._columns.kernels import nullable
from .._columns.tables import export_like
from .._columns.weights import read_weights
from .._scalars.arguments import rows_rearranged
from .base import Windows
from .grouped import Grouped, GroupWindows
from .question import Statistic
from .rolling import Rolled

Lengths: TypeAlias = NDArray[np.int64]


@dataclass(frozen=True)
class Imploded:
    """A list for each group, end to end."""

    entries: ColumnLike
    lengths: Lengths

    @staticmethod
    def read(lists: ColumnLike) -> Imploded:
        lengths = lists.list.len().fill_null(0).to_numpy().astype(np.int64)
        if lengths.all():
            return Imploded(lists.explode(), lengths)
        return Imploded(lists.filter(lengths > 0).explode(), lengths)

    def fields(self) -> list[Imploded]:
        return [Imploded(field, self.lengths) for field in self.entries.struct.unnest()]

    def export(self) -> ColumnLike:
        if len(self.lengths) == 1:
            return self.entries.implode()
        return PolarsColumn(self.entries, "values").export_lists(self.lengths)

    def group(self, at: int) -> Imploded:
        if len(self.lengths) == 1:
            return self
        return Imploded(
            self.entries.slice(self._starts()[at], self.lengths[at]), self.lengths[[at]]
        )

    def fitted(self, lengths: Lengths, argument: str, may_repeat: bool) -> ColumnLike:
        """The entries, for groups of these lengths. If it `may_repeat`, one stands for many."""
        if np.array_equal(self.lengths, lengths):
            return self.entries
        own = np.broadcast_to(self.lengths, lengths.shape)
        misfits = (own != lengths) & ~(may_repeat & (own == 1))
        if misfits.any():
            at = misfits.argmax()
            raise ValueError(f"{argument} has {own[at]} rows, where {lengths[at]} are needed")
        within = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
        starts = np.broadcast_to(self._starts(), lengths.shape)
        return self.entries.gather(starts.repeat(lengths) + within * (own > 1).repeat(lengths))

    def _starts(self) -> Lengths:
        starts: Lengths = self.lengths.cumsum() - self.lengths
        return starts


Argument: TypeAlias = list[list[Imploded | ColumnLike]]
"""For each part that the caller gave, its columns."""


class Call:
    """One call from Polars. Each argument is `Imploded` if it was an expression."""

    def __init__(self, make: Callable[..., Windows], arguments: dict[str, Argument]) -> None:
        self._make = make
        self._arguments = arguments
        sizes = [len(part.lengths) for part in self._columns() if isinstance(part, Imploded)]
        # A literal has one list, however many groups there are.
        self._count = next((size for size in sizes if size != 1), 1)

    def answer(self, statistics: Sequence[Statistic], is_frame: bool) -> Imploded:
        """With `is_frame`, the values are a struct of the columns of a frame."""
        if self._needs_each_group():
            return self._each_group(lambda call: call.answer(statistics, is_frame))
        with rows_rearranged() if self._count != 1 else nullcontext():
            windows, lengths = self._windows(is_frame)
            fitted = []
            for at, statistic in enumerate(statistics):
                each = self._column(f"each {at}")
                each = _fitted(each, lengths, "values to count", may_repeat=True)
                fitted.append(replace(statistic, each=each))
            return Imploded(self._series(windows, fitted), lengths)

    def no_answers(self, statistics: Sequence[Statistic], is_frame: bool) -> ColumnLike:
        """An empty series of the type that `answer` gives, which no bound affects."""
        values = self.without_rows("values")
        values = values.struct.unnest() if is_frame else values
        weights = self._weights_without_rows()
        windows: Windows
        if isinstance(self._make, Rolled):
            windows = self._make(values, [], None, weights)
        elif isinstance(self._make, Grouped):
            windows = self._make(
                values, list(map(_keys_without_rows, self._columns("by"))), weights
            )
        else:
            windows = Grouped(broadcast=True, dropna=True)(values, [], weights)
        return self._series(windows, [statistic.typical() for statistic in statistics])

    def without_rows(self, name: str) -> ColumnLike:
        column = self._column(name)
        if isinstance(column, Imploded):
            return column.entries.clear()
        return None if column is None else as_column(column, name).take(np.arange(0)).export()

    def _weights_without_rows(self) -> ColumnLike:
        """The type of a list is in its values, so it is read whole. Polars would hide an error
        here behind its own, so bad weights are left for `answer` to refuse."""
        weights = self._column("weights")
        if weights is None:
            return None
        try:
            column = weights.entries if isinstance(weights, Imploded) else weights
            unit = read_weights(as_column(column, "weights")).unit
        except (TypeError, ValueError):
            return None
        return nullable(unit.totals(np.zeros(0, "f8" if unit.kind == "floats" else "i8")))

    def _series(self, windows: Windows, statistics: Sequence[Statistic]) -> ColumnLike:
        if not isinstance(windows, GroupWindows):
            return _as_series(windows._compute(statistics))
        by = [it.entries if isinstance(it, Imploded) else it for it in self._columns("by")]
        return _as_series(
            windows.with_keys(statistics, names_of_keys(by[0] if len(by) == 1 else by))
        )

    def keys(self, at: int, name: str) -> Imploded:
        """Those of the column with this name, in part `at` of `by`."""
        if self._needs_each_group():
            return self._each_group(lambda call: call.keys(at, name))
        parts = self._arguments["by"]
        place = sum(map(len, parts[:at])) + (self._count != 1)
        if len(parts[at]) > 1:
            place += [field.entries.name for field in parts[at]].index(name)
        windows, _ = self._windows()
        keys = windows.groups()
        return Imploded(keys[place], self._lengths_of_groups(keys))

    def _windows(self, is_frame: bool = False) -> tuple[Windows, Lengths]:
        """They also say how many results each group has."""
        rows = self._lengths(self._column("values"))
        columns = {"values": self._fitted("values", rows), "by": self._keys("by", rows)}
        columns["weights"] = self._fitted("weights", rows, may_repeat=True)
        if is_frame:
            columns["values"] = columns["values"].struct.unnest()
        if "on" in self._arguments:
            columns["on"] = self._fitted("on", rows)
        results = rows
        if "starts" in self._arguments:
            results = self._count_windows()
            columns |= {name: self._fitted(name, results, True) for name in ("starts", "ends")}
            is_named = self._column("groups") is not None
            if is_named or self._count != 1:
                columns["groups"] = self._keys("groups" if is_named else "by", results)
            else:
                columns["groups"] = None
        windows = self._make(**columns)
        if isinstance(self._make, Grouped) and not self._make.broadcast:
            results = self._lengths_of_groups(windows.groups())
        return windows, results

    def _count_windows(self) -> Lengths:
        """A literal or an aggregate has one row, which stands for every window."""
        groups = self._column("groups")
        asked = [self._column("starts"), self._column("ends")]
        asked.append(self._column("by") if groups is None else groups)
        counts = np.ones(self._count, np.int64)
        for column in reversed(asked):
            if isinstance(column, Imploded) or is_column(column):
                lengths = self._lengths(column)
                counts = np.where(lengths == 1, counts, lengths)
        return counts

    def _keys(self, name: str, lengths: Lengths) -> ColumnLike:
        keys = [_fitted(key, lengths, name) for key in self._columns(name) if key is not None]
        if self._count != 1:
            numbers = np.arange(self._count, dtype=np.int32).repeat(lengths)
            return [sys.modules["polars"].Series("the group of the query", numbers), *keys]
        if len(keys) == 1 and not isinstance(keys[0], sys.modules["polars"].Series):
            return keys[0]
        return keys or None

    def _lengths_of_groups(self, keys: list[ColumnLike]) -> Lengths:
        if self._count == 1:
            return np.array([len(keys[0] if isinstance(keys, list) else keys)])
        return np.bincount(keys[0].to_numpy(), minlength=self._count)

    def _needs_each_group(self) -> bool:
        """A column that is no expression is not cut into groups: each of them sees all of it."""
        return self._count > 1 and any(map(is_column, self._columns()))

    def _each_group(self, ask: Callable[[Call], Imploded]) -> Imploded:
        answers = []
        for at in range(self._count):
            arguments = {
                name: [[_group(column, at) for column in part] for part in parts]
                for name, parts in self._arguments.items()
            }
            with rows_rearranged():
                answers.append(ask(Call(self._make, arguments)))
        entries = sys.modules["polars"].concat([answer.entries for answer in answers])
        return Imploded(entries, np.concatenate([answer.lengths for answer in answers]))

    def _fitted(self, name: str, lengths: Lengths, may_repeat: bool = False) -> ColumnLike:
        return _fitted(self._column(name), lengths, name, may_repeat)

    def _lengths(self, column: ColumnLike) -> Lengths:
        lengths = column.lengths if isinstance(column, Imploded) else np.array([len(column)])
        return np.broadcast_to(lengths, self._count)

    def _column(self, name: str) -> ColumnLike:
        return self._arguments[name][0][0]

    def _columns(self, name: str | None = None) -> list[ColumnLike]:
        arguments = self._arguments.values() if name is None else [self._arguments[name]]
        return [column for parts in arguments for part in parts for column in part]


def _fitted(
    column: ColumnLike, lengths: Lengths, name: str, may_repeat: bool = False
) -> ColumnLike:
    return column.fitted(lengths, name, may_repeat) if isinstance(column, Imploded) else column


def _keys_without_rows(column: ColumnLike) -> ColumnLike:
    if isinstance(column, Imploded):
        return column.entries.clear()
    like = PolarsColumn(sys.modules["polars"].Series(), "values")
    return export_like(like, Coded.of(as_column(column, "by")).distinct).clear()


def _group(column: ColumnLike, at: int) -> ColumnLike:
    return column.group(at) if isinstance(column, Imploded) else column


def _as_series(result: ColumnLike) -> ColumnLike:
    """A table becomes a struct."""
    if not is_frame(result):
        return result
    for column in result:
        if column.dtype.is_object():
            raise TypeError(
                f"{column.name} would hold Python objects, which a Polars struct cannot; "
                "ask for that statistic alone"
            )
    return result.to_struct()
