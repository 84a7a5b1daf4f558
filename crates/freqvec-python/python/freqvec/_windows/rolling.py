"""A rolling or an expanding window for each row of a column in memory."""

from __future__ import annotations

from dataclasses import dataclass

from .._columns import Column, ColumnLike, Index, as_column
from .._columns.keys import NUMBERS, Keys, read_keys
from .._native import Placement
from .._scalars.instants import DESCRIPTIONS
from .eager import EagerWindows, Placed
from .extent import Extent
from .source import Table, read_table


@dataclass(frozen=True)
class Rolled:
    extents: tuple[Extent, ...]
    names: tuple[str, ...] | None
    """One for each extent, if the caller gave a list."""
    dropna: bool

    def __call__(
        self, values: ColumnLike, on: ColumnLike, by: ColumnLike, weights: ColumnLike
    ) -> EagerWindows:
        table = read_table(values, on, by, weights)
        keys = self.read_on(table.on, table.first.index)
        # An index orders the rows only for a span, so a list of windows may need two orders.
        keyed = [it for it in self.extents if table.on is not None or it.is_span]
        others = [it for it in self.extents if it not in keyed]
        placements = _placements(table, keys, keyed) | _placements(table, None, others)
        placed = [Placed(placements[extent], extent.min_periods) for extent in self.extents]
        return EagerWindows(table.source, placed, table.first.index, self.dropna, self.names)

    @property
    def spans(self) -> list[Extent]:
        return [extent for extent in self.extents if extent.is_span]

    def read_on(self, on: Column | None, index: Index) -> Keys | None:
        if on is None:
            if not self.spans:
                return None
            on = _index_as_keys(index, self.spans[0])
        keys = read_keys(on)
        for extent in self.spans:
            _check_kind(keys, extent)
        return keys


def _placements(table: Table, keys: Keys | None, extents: list[Extent]) -> dict[Extent, Placement]:
    if not extents:
        return {}
    placements = Placement.rolling(
        len(table.first),
        None if keys is None else keys.in_order(),
        None if table.groups is None else table.groups.native(),
        [extent.reach(None if keys is None else keys.scale) for extent in extents],
    )
    return dict(zip(extents, placements, strict=True))


def _index_as_keys(index: Index, extent: Extent) -> Column:
    is_duration = extent.unit == "nanoseconds"
    # A period index gets as far as the advice to convert it.
    if index is not None and (
        index.dtype.kind in ("mM" if is_duration else "iu") or hasattr(index, "to_timestamp")
    ):
        return as_column(index, "on")
    if is_duration:
        raise ValueError("window is a duration, so pass on=, or a Series with a time index")
    raise ValueError(f"window is '{extent.length}i', so pass the integers as on=")


def _check_kind(keys: Keys, extent: Extent) -> None:
    if extent.unit == "nanoseconds" and keys.kind in NUMBERS:
        raise TypeError(
            f"window is a duration, so on must hold times, not {DESCRIPTIONS[keys.kind]}; "
            "for integers use a window such as '10i', and for floats windows()"
        )
    if extent.unit == "integers" and keys.kind is not None and keys.kind != "integer":
        raise TypeError(
            f"window is '{extent.length}i', so on must hold integers, "
            f"not {DESCRIPTIONS[keys.kind]}; use a duration for times, and windows() for floats"
        )
