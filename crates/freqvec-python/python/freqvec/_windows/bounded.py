"""Windows between given bounds, over a column in memory."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from .._columns import Column, ColumnLike, Index, as_column, is_column, is_instance
from .._columns.bounds import leader_of, read_bound
from .._columns.groups import paired_by_name, read_columns
from .._columns.keys import (
    NUMBERS,
    Keys,
    NativeKeys,
    Ticks,
    in_order_of_floats,
    read_keys,
)
from .._columns.labels import aligned
from .._columns.matching import in_precision_of
from .._native import Placement
from .._scalars.instants import DESCRIPTIONS
from .eager import EagerWindows, Placed
from .extent import Closed
from .source import read_table

Ruler: TypeAlias = tuple[Ticks, int, int]
"""The ticks, and the scale and offset that make a tick a key."""


@dataclass(frozen=True)
class Bounded:
    closed: Closed
    min_periods: int
    dropna: bool

    def __call__(
        self,
        values: ColumnLike,
        starts: ColumnLike,
        ends: ColumnLike,
        on: ColumnLike,
        by: ColumnLike,
        groups: ColumnLike,
        weights: ColumnLike,
    ) -> EagerWindows:
        table = read_table(values, on, by, weights)
        column = table.first
        keys = None if table.on is None else read_keys(table.on)
        start_column = as_column(starts, "starts") if is_column(starts) else None
        end_column = as_column(ends, "ends") if is_column(ends) else None
        group_columns = [] if groups is None else paired_by_name(groups, by)

        asked = [part for part in (start_column, end_column, *group_columns) if part is not None]
        leader = leader_of(asked, None if by is None else column)
        window_groups = None
        if table.groups is not None:
            named = group_columns or _own_groups(by, leader, column)
            window_groups = (
                table.groups.find(aligned(leader, named)) if named else table.groups.codes
            )

        bounds = [
            _read_bound(starts if start_column is None else start_column, "starts", leader, keys),
            _read_bound(ends if end_column is None else end_column, "ends", leader, keys),
        ]
        ruler, (first, last) = _on_one_scale(keys, bounds)
        placement = Placement.bounded(
            len(column),
            ruler,
            None if table.groups is None else table.groups.native(),
            len(leader),
            (
                _cut(first, is_past=self.closed in ("right", "neither")),
                _cut(last, is_past=self.closed in ("right", "both")),
            ),
            window_groups,
        )
        index = _index(leader, column, [starts, ends])
        return EagerWindows(table.source, [Placed(placement, self.min_periods)], index, self.dropna)


def _index(leader: Column, values: Column, bounds: list[ColumnLike]) -> Index:
    if leader.index is None and values.index is not None:
        for bound in bounds:
            if is_instance(bound, "pandas", "Index") and bound.equals(values.index):
                return values.index
    return leader.index


def _own_groups(by: ColumnLike, leader: Column, values: Column) -> list[Column]:
    """Without `groups`, each window has the group of a row. This gives the columns to find those
    rows in by label, or none if each window goes with the row at its own position."""
    fields = read_columns(by, "by")
    if leader.index is not None:
        if values.index is not None and not leader.index.equals(values.index):
            return [_with_index(field, values.index) for field in fields]
        if values.index is None and any(field.index is not None for field in fields):
            return fields
    if len(leader) != len(values):
        raise ValueError(
            f"{leader.argument} has {len(leader)} rows, but by has {len(values)}; "
            "pass groups, to give each window its group"
        )
    return []


def _with_index(field: Column, index: Index) -> Column:
    """A column without labels was paired with the values by position, and so has theirs."""
    if field.index is None:
        field.index = index
    return field


def _read_bound(bound: object, argument: str, leader: Column, on: Keys | None) -> Keys | None:
    if bound is None:
        return None
    return read_bound(bound if on is None else in_precision_of(on.type, bound), argument, leader)


def _on_one_scale(
    on: Keys | None, bounds: list[Keys | None]
) -> tuple[Ruler | None, list[Keys | None]]:
    """Makes the keys whole numbers that compare with the bounds as the originals do."""
    given = [bound for bound in bounds if bound is not None]
    for bound in given:
        _check_kind(bound, on)
    if on is None:
        return None, bounds
    if on.kind == "float":
        ordered = [None if bound is None else in_order_of_floats(bound) for bound in bounds]
        return ((in_order_of_floats(on).ticks, on.missing), 1, 0), ordered
    unit = math.gcd(on.scale, *(bound.scale for bound in given))
    ticks, offset = on.in_64_bits()
    scale = on.scale // unit
    scaled = [
        None if bound is None else replace(bound, scale=bound.scale // unit) for bound in bounds
    ]
    return ((ticks, on.missing), scale, offset * scale), scaled


def _check_kind(bound: Keys, on: Keys | None) -> None:
    if bound.kind is None:
        return
    if on is None:
        if bound.kind not in NUMBERS:
            raise TypeError(
                f"{bound.argument} has {DESCRIPTIONS[bound.kind]}, but without on= a bound is "
                "a row number"
            )
    elif on.kind not in (None, bound.kind) and not (on.kind in NUMBERS and bound.kind in NUMBERS):
        assert on.kind is not None
        raise TypeError(
            f"{bound.argument} has {DESCRIPTIONS[bound.kind]}, "
            f"but on has {DESCRIPTIONS[on.kind]}; give them one kind"
        )


def _cut(bound: Keys | None, is_past: bool) -> tuple[NativeKeys, bool] | None:
    """`is_past` says that a key equal to the bound lies before the cut."""
    if bound is None:
        return None
    if bound.kind == "float":
        # A whole key is above 2.5 if it is above 2, and at least 2.5 if it is at least 3.
        bound = replace(bound, ticks=np.floor(bound.ticks) if is_past else np.ceil(bound.ticks))
    return bound.native(), is_past
