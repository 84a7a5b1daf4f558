"""A window for each row of a column in memory."""

from __future__ import annotations

import warnings
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._columns import Column, ColumnLike, as_column
from .._columns.groups import Groups, read_columns
from .._columns.keys import NUMBERS, Keys, read_keys
from .._native import Placement
from .._scalars.instants import DESCRIPTIONS
from .eager import EagerWindows
from .extent import EXPANDING, Extent
from .source import read_source


@dataclass(frozen=True)
class Rolled:
    extent: Extent
    min_periods: int
    dropna: bool

    def __call__(
        self, values: ColumnLike, on: ColumnLike, by: ColumnLike, weights: ColumnLike
    ) -> EagerWindows:
        source, column = read_source(values, weights)
        ticks = None
        scale = 1
        if self.extent.unit != "rows":
            keys = self.read_on(column, on)
            ticks = keys.in_64_bits()[0]
            scale = keys.scale
        elif on is not None:
            self._warn_of_numbers(as_column(on, "on").aligned_to(column))
        placement = Placement.rolling(
            len(column), ticks, _groups(by, column), self.extent.reach(scale), 0
        )
        return EagerWindows(source, placement, column.index, self.min_periods, self.dropna)

    def read_on(self, values: Column, on: ColumnLike) -> Keys:
        is_duration = self.extent.unit == "nanoseconds"
        if on is None:
            on = values.index
            # A period index gets as far as the advice to convert it.
            is_usable = on is not None and (
                on.dtype.kind in ("mM" if is_duration else "iu") or hasattr(on, "to_timestamp")
            )
            if not is_usable and is_duration:
                raise ValueError("window is a duration, so pass on=, or a Series with a time index")
            if not is_usable:
                raise ValueError(f"window is '{self.extent.length}i', so pass the integers as on=")
        keys = read_keys(as_column(on, "on").aligned_to(values))
        keys.require_all()
        if is_duration and keys.kind in NUMBERS:
            raise TypeError(
                f"window is a duration, so on must hold times, not {DESCRIPTIONS[keys.kind]}; "
                "for integers use a window such as '10i', and for floats windows()"
            )
        if not is_duration and keys.kind is not None and keys.kind != "integer":
            raise TypeError(
                f"window is '{self.extent.length}i', so on must hold integers, "
                f"not {DESCRIPTIONS[keys.kind]}; use a duration for times, and windows() for floats"
            )
        return keys

    def _warn_of_numbers(self, on: Column) -> None:
        kind = None
        with suppress(TypeError, ValueError):
            kind = read_keys(on.take(np.arange(min(len(on), 100)))).kind
        if kind in NUMBERS:
            length = self.extent.length
            warnings.warn(
                f"window is {length} rows, so on is not used; "
                f"for {length} units of an integer on, pass '{length}i'",
                stacklevel=4,
            )


@dataclass(frozen=True)
class Expanded:
    min_periods: int
    dropna: bool

    def __call__(self, values: ColumnLike, by: ColumnLike, weights: ColumnLike) -> EagerWindows:
        source, column = read_source(values, weights)
        placement = Placement.rolling(len(column), None, _groups(by, column), EXPANDING, 0)
        return EagerWindows(source, placement, column.index, self.min_periods, self.dropna)


def _groups(by: ColumnLike, values: Column) -> tuple[NDArray[np.int32], int] | None:
    if by is None:
        return None
    return Groups.of([field.aligned_to(values) for field in read_columns(by, "by")]).native()
