"""Which row of one column goes with which of another. Every argument is paired here.

Two columns with labels are paired row for row if their labels are equal, and by label if the
second's are unique and include all of the first's. Otherwise they are refused. A column without
labels goes by position.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence

from .base import Column, Index, Rows, Shape
from .pandas import levels_of


def aligned(first: Column | Shape, columns: Sequence[Column]) -> list[Column]:
    """Each of `columns`, with one row for each of `first`'s."""
    for kind in ("index", "coordinates"):
        if getattr(first, kind) is None:
            _check_one_order(first, [it for it in columns if getattr(it, kind) is not None], kind)
    return [aligned_to(first, column) for column in columns]


def aligned_to(first: Column | Shape, column: Column) -> Column:
    for kind in ("index", "coordinates"):
        own = getattr(column, kind)
        wanted = getattr(first, kind)
        if own is not None and wanted is not None:
            rows = _rows_at(own, _with_levels_of(own, wanted), column.argument, first.argument)
            if rows is not None:
                return column.take(rows)
    check_length(first, column)
    return column


def check_length(first: Column | Shape, column: Column) -> None:
    if len(column) != len(first):
        raise ValueError(
            f"{column.argument} has {len(column)} rows, but {first.argument} has {len(first)}"
        )


def _check_one_order(first: Column | Shape, labelled: list[Column], kind: str) -> None:
    """A column without labels cannot go by position with two that differ in their order."""
    for column in labelled[1:]:
        own = getattr(column, kind)
        if not own.equals(_with_levels_of(own, getattr(labelled[0], kind))):
            raise ValueError(
                f"{column.argument} and {labelled[0].argument} differ in their labels, and "
                f"{first.argument} has none; give it labels, or to pair the rows by position, "
                "pass both with .to_numpy()"
            )


def _with_levels_of(index: Index, labels: Index) -> Index:
    """`labels`, with its levels in the order of those of `index` if they have the same names."""
    own = levels_of(index)
    others = levels_of(labels)
    if own and others and own.keys() == others.keys() and list(own) != list(others):
        return labels.reorder_levels(list(own))
    return labels


def _rows_at(index: Index, labels: Index, argument: str, other: str) -> Rows | None:
    """The row of `index` with each of `labels`, or None if that is its own."""
    if index.equals(labels):
        return None
    if not index.is_unique:
        reason = f"has the label {index[index.duplicated()].tolist()[0]!r} more than once"
    elif index.nlevels != labels.nlevels:
        reason = f"has {index.nlevels} levels of labels where {other} has {labels.nlevels}"
    else:
        rows = _look_up(index, labels)
        if rows.min(initial=0) >= 0:
            return rows
        reason = f"lacks the label {labels[rows < 0][:1].tolist()[0]!r}"
    raise ValueError(
        f"{argument} and {other} differ in their labels, and {argument} {reason}; "
        "to pair the rows by position, pass it with .to_numpy()"
    )


def _look_up(index: Index, labels: Index) -> Rows:
    """pandas would find a number in an interval around it, and a time by its spelling, and rounds
    integers to compare them with floats. As objects, labels are only ever equal or not."""
    pandas = sys.modules["pandas"]
    if _types_of(index) != _types_of(labels) or isinstance(index, pandas.IntervalIndex):
        index, labels = (
            pandas.Index(it.tolist(), object, tupleize_cols=False) for it in (index, labels)
        )
    rows: Rows = index.get_indexer(labels)
    return rows


def _types_of(index: Index) -> list[object]:
    return list(index.dtypes) if index.nlevels > 1 else [index.dtype]
