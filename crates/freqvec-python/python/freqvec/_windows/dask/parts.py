"""What runs on a worker, on one pandas frame of the columns "values 0", "on", "by 0" and so on."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from ..._columns import ColumnLike, Index, PandasColumn
from ..._columns.groups import ascending_as_groups
from ..._columns.weights import read_weights
from ..eager import EagerWindows
from ..grouped import Grouped
from ..question import Statistic
from ..rolling import Expanded, Rolled

Frame: TypeAlias = Any

Keys: TypeAlias = list[tuple[str, int]]
"""Those of a collection's partitions."""

Layer: TypeAlias = Callable[[str, list[Keys]], dict[Any, Any]]
"""Makes the tasks of a result, given its name and the keys of what it is made from."""

Router: TypeAlias = Callable[[Frame, int, int], Frame]
"""Takes a partition, its number and how many there are. The frame that it gives has a column
"_partitions" that says where each row goes, and a column "place" that orders the rows there."""

Answers: TypeAlias = list[ColumnLike]
"""A series for each statistic of each column of values. They share an index."""

Finish: TypeAlias = Callable[[Answers], ColumnLike]
"""Turns them into what the caller asked for."""


@dataclass(frozen=True, eq=False)
class Job:
    make: Rolled | Expanded | Grouped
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
        return self.typed(self.windows(frame)._results(self.asked_of(frame)))

    def asked_of(self, columns: Frame | dict[str, ColumnLike]) -> list[Statistic]:
        return [
            it if it.each is None else replace(it, each=columns[it.each]) for it in self.statistics
        ]

    def typed(self, results: Answers) -> Answers:
        """No type depends on whether a partition has a null."""
        answers = list(results)
        for at, declared in enumerate(self.empty):
            if _is_widened_by(answers[at], declared.dtype):
                answers[at] = answers[at].astype(declared.dtype)
        return answers


def pack(names: list[str], values: ColumnLike, *others: ColumnLike) -> Frame:
    columns = {names[0]: values}
    first = PandasColumn.read(values, "values")
    for name, series in zip(names[1:], others, strict=True):
        columns[name] = PandasColumn.read(series, name).aligned_to(first).export(values.index)
    if "weights" in columns:
        # Here a bad weight is still on the row that the caller knows.
        read_weights(PandasColumn.read(columns["weights"], "weights"), values.index)
    return new_frame(columns)


def made_up_row(columns: dict[str, ColumnLike]) -> Frame:
    utilities = importlib.import_module("dask.dataframe.utils")
    index = utilities.meta_nonempty(columns["values 0"]._meta.index)[:1]
    row = {}
    for name, series in columns.items():
        row[name] = sys.modules["pandas"].Series(_made_up_value(series), index, series.dtype)
    return new_frame(row)


def named(names: list[Hashable] | None, name: Hashable, answers: Answers) -> ColumnLike:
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


def concat(parts: list[Any]) -> Any:
    """Of frames or of series. Categories that differ between them are united and sorted, so that
    the order of groups does not depend on which parts met."""
    filled = [part for part in parts if len(part)] or parts[:1]
    if len(filled) == 1:
        return filled[0]
    if filled[0].ndim == 2:
        pandas = sys.modules["pandas"]
        if not any(isinstance(dtype, pandas.CategoricalDtype) for dtype in filled[0].dtypes):
            return pandas.concat(filled)
        columns = {name: concat([part[name] for part in filled]) for name in filled[0]}
        index = next(iter(columns.values())).index
        return new_frame({name: column.set_axis(index) for name, column in columns.items()})
    if all(part.dtype == "category" for part in filled):
        filled = _with_the_same_categories(filled)
    return sys.modules["pandas"].concat(filled)


def has_unknown_categories(dtype: Any) -> bool:
    unknown = importlib.import_module("dask.dataframe.utils").UNKNOWN_CATEGORIES
    return bool(dtype == "category" and unknown in dtype.categories)


def new_frame(columns: dict[str, ColumnLike]) -> Frame:
    return sys.modules["pandas"].DataFrame(columns, copy=False)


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


def _with_the_same_categories(parts: list[ColumnLike]) -> list[ColumnLike]:
    # A part whose values are all missing may have no categories, of any type.
    listed = [part.cat.categories for part in parts if len(part.cat.categories)]
    if not listed:
        return [part.astype(parts[0].dtype) for part in parts]
    categories = listed[0]
    if not all(other.equals(categories) for other in listed):
        if parts[0].cat.ordered:
            raise TypeError(
                "the partitions of a column have different ordered categories; "
                "give them the same with .cat.set_categories()"
            )
        united = categories.append(listed[1:]).unique()
        categories = united.take(ascending_as_groups(PandasColumn.read(united, "categories")))
    return [part.cat.set_categories(categories) for part in parts]


def _is_widened_by(result: ColumnLike, dtype: Any) -> bool:
    """Whether `dtype` differs and changes no value. Dask may have been told a wrong type."""
    if result.dtype == dtype or dtype == "category":
        return False
    pandas = sys.modules["pandas"]
    is_nullable = dtype.kind in "biu" and isinstance(dtype, pandas.api.extensions.ExtensionDtype)
    if is_nullable:
        return bool(result.dtype.kind in "biuf")
    if isinstance(dtype, pandas.StringDtype):
        return pandas.api.types.infer_dtype(result) in ("string", "empty")
    return bool(dtype == "object" or len(result) == 0)
