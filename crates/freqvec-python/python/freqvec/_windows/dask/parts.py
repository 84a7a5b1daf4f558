"""What runs on a worker, on one pandas frame of the columns "values 0", "on", "by 0" and so on."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from ..._columns import ColumnLike, Index, PandasColumn
from ..._columns.labels import aligned_to
from ..._columns.weights import read_weights
from ..._scalars.arguments import rows_rearranged
from ..eager import EagerWindows
from ..grouped import Grouped
from ..question import Names, Statistic
from ..rolling import Rolled
from .types import Frame, as_declared, new_frame

Keys: TypeAlias = list[tuple[str, int]]
"""Those of a collection's partitions."""

Layer: TypeAlias = Callable[[str, list[Keys]], dict[Any, Any]]
"""Makes the tasks of a result, given its name and the keys of what it is made from."""

Router: TypeAlias = Callable[[Frame, int, int], Frame]
"""Takes a partition, its number and how many there are. The frame that it gives has a column
"_partitions" that says where each row goes, and a column "place" that orders the rows there."""

Answers: TypeAlias = list[ColumnLike]
"""A series for each window of each statistic of each column of values. They share an index."""

Finish: TypeAlias = Callable[[Answers], ColumnLike]
"""Turns them into what the caller asked for."""


@dataclass(frozen=True, eq=False)
class Job:
    make: Rolled | Grouped
    statistics: Sequence[Statistic]
    """In place of its values to count, each has the name of their column."""
    width: int
    """How many columns of values there are."""
    by_names: list[Hashable]
    empty: Answers = field(default_factory=list)
    """Of the types that were declared to Dask."""
    unknown: dict[str, Any] = field(default_factory=dict)
    """For each column whose categories are unknown, the type that Dask takes them to have."""

    def columns_to_count(self) -> list[str]:
        return [statistic.each for statistic in self.statistics if statistic.each is not None]

    def windows(self, frame: Frame) -> EagerWindows:
        if "index" in frame:
            frame = frame.set_index("index")
        names = [f"values {at}" for at in range(self.width)]
        columns = {name: self.values(frame, name) for name in names}
        values = new_frame(columns) if self.width > 1 else columns[names[0]]
        by = [frame[f"by {at}"].rename(name) for at, name in enumerate(self.by_names)] or None
        if isinstance(self.make, Rolled):
            return self.make(values, frame.get("on"), by, frame.get("weights"))
        return self.make(values, by, frame.get("weights"))

    def values(self, frame: Frame, name: str) -> ColumnLike:
        """A list has the type of the categories, so unknown ones must have the type that Dask gave
        them."""
        values = frame[name]
        if name not in self.unknown or values.dtype != "category":
            return values
        questions = [statistic.question for statistic in self.statistics]
        if not any(it.gives_lists and it.names_values for it in questions):
            return values
        declared = self.unknown[name]
        own = values.cat.categories
        if declared != "object" and len(own) and own.inferred_type != "string":
            raise TypeError(
                f"values has unknown categories, which Dask takes for strings, but they are of the "
                f"type {own.dtype}; for a list of them, call .cat.as_known() first"
            )
        return values.cat.rename_categories(own.astype(declared))

    def answer(self, frame: Frame) -> Answers:
        with rows_rearranged():
            windows = self.windows(frame)
            rows = frame.set_axis(windows._index) if self.columns_to_count() else frame
            return self.typed(windows._results(self.asked_of(rows)))

    def asked_of(self, columns: Frame | dict[str, ColumnLike]) -> list[Statistic]:
        return [
            it if it.each is None else replace(it, each=columns[it.each]) for it in self.statistics
        ]

    def typed(self, results: Answers) -> Answers:
        """No type depends on whether a partition has a null."""
        if not self.empty:
            return results
        pairs = zip(results, self.empty, strict=True)
        return [as_declared(result, declared.dtype) for result, declared in pairs]


def pack(names: list[str], values: ColumnLike, *others: ColumnLike) -> Frame:
    columns = {names[0]: values}
    first = PandasColumn.read(values, "values")
    for name, series in zip(names[1:], others, strict=True):
        if not series.index.equals(values.index):
            column = PandasColumn.read(series, name.rstrip("0123456789 "))
            series = aligned_to(first, column).export(values.index)
        columns[name] = series.set_axis(values.index)
    if "weights" in columns:
        # Here a bad weight still has the label that the caller knows.
        with rows_rearranged("partition"):
            read_weights(PandasColumn.read(columns["weights"], "weights"), values.index)
    return new_frame(columns)


def made_up_row(columns: dict[str, ColumnLike]) -> Frame:
    utilities = importlib.import_module("dask.dataframe.utils")
    index = utilities.meta_nonempty(columns["values 0"]._meta.index)[:1]
    row = {}
    for name, series in columns.items():
        row[name] = sys.modules["pandas"].Series(_made_up_value(series), index, series.dtype)
    return new_frame(row)


def named(names: Names | None, name: Hashable, answers: Answers) -> ColumnLike:
    """A table with these `names`, or else a series with this `name`."""
    if names is None:
        return answers[0].rename(name)
    return as_frame(answers).set_axis(names, axis=1)


def as_frame(answers: Answers) -> Frame:
    """With the columns "answer 0" and so on."""
    return new_frame({f"answer {at}": answer for at, answer in enumerate(answers)})


def answers_in(frame: Frame) -> Answers:
    return [frame[name] for name in frame.columns if name.startswith("answer")]


def on_rows(answers: Answers, rows: slice, index: Index) -> Answers:
    """Some of their `rows`, under another index."""
    pandas = sys.modules["pandas"]
    return [pandas.Series(it.array[rows], index, it.dtype, copy=False) for it in answers]


def _made_up_value(series: ColumnLike) -> ColumnLike:
    """It is missing where Dask cannot make up one of the type."""
    pandas = sys.modules["pandas"]
    if isinstance(series.dtype, pandas.IntervalDtype) and series.dtype.subtype.kind in "iu":
        return pandas.arrays.IntervalArray.from_breaks([0, 1], dtype=series.dtype)
    with suppress(TypeError, ValueError, NotImplementedError):
        array = series._meta_nonempty.array[:1]
        if series.dtype == "object" or array.dtype.name == series.dtype.name:
            return array
    return series._meta.array.take([-1], allow_fill=True)
