"""The values of a call in memory, with their weights."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from .._columns import Column, ColumnLike, as_column, is_frame
from .._columns.coded import Coded
from .._columns.groups import names_of, read_columns
from .._columns.weights import Weights, read_weights


@dataclass(frozen=True)
class Source:
    """Each column is numbered once, however many statistics are asked of it."""

    columns: list[Coded]
    names: list[Hashable] | None
    """Those of the columns, if they came as a frame."""
    weights: Weights | None


def read_source(values: ColumnLike, weights: ColumnLike) -> tuple[Source, Column]:
    """It also gives the column that the other arguments are aligned to."""
    names = names_of(values) if is_frame(values) else None
    columns = [as_column(values, "values")] if names is None else read_columns(values, "values")
    first = columns[0]
    amounts = None
    if weights is not None:
        amounts = read_weights(as_column(weights, "weights").aligned_to(first), first.index)
    return Source([Coded.of(column) for column in columns], names, amounts), first
