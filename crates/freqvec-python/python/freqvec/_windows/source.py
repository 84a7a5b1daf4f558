"""The columns of a call in memory, read and paired row for row."""

from __future__ import annotations

from dataclasses import dataclass

from .._columns import Column, ColumnLike, as_column, is_frame, is_instance
from .._columns.coded import Coded
from .._columns.groups import Groups, names_of, read_columns
from .._columns.labels import aligned
from .._columns.weights import Weights, read_weights
from .question import Names


@dataclass(frozen=True)
class Source:
    """Each column is numbered once, however many statistics and windows are asked of it."""

    columns: list[Coded]
    names: Names | None
    """Those of the columns, if they came as a frame."""
    weights: Weights | None


@dataclass(frozen=True)
class Table:
    source: Source
    first: Column
    """The first column of values, with whose rows all others are paired."""
    on: Column | None
    groups: Groups | None


def read_table(values: ColumnLike, on: ColumnLike, by: ColumnLike, weights: ColumnLike) -> Table:
    names = frame_names(values) if is_frame(values) else None
    columns = [as_column(values, "values")] if names is None else read_columns(values, "values")
    first = columns[0]
    given = {"on": on, "weights": weights}
    single = {name: as_column(it, name) for name, it in given.items() if it is not None}
    paired = aligned(first, [*single.values(), *([] if by is None else read_columns(by, "by"))])
    single = dict(zip(single, paired, strict=False))
    amounts = None if weights is None else read_weights(single["weights"], first.index)
    groups = None if by is None else Groups.of(paired[len(single) :])
    source = Source([Coded.of(column) for column in columns], names, amounts)
    return Table(source, first, single.get("on"), groups)


def frame_names(frame: ColumnLike) -> Names:
    return frame.columns if is_instance(frame, "pandas", "DataFrame") else names_of(frame)
