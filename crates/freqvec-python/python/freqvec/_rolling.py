"""Moving windows."""

from __future__ import annotations

from datetime import timedelta
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._codes import encode
from ._columns import Column, ColumnLike, Rows, as_column
from ._keys import read_duration, read_keys
from ._native import Statistic, roll

Closed: TypeAlias = Literal["right", "left", "both", "neither"]
Ties: TypeAlias = Literal["first", "smallest", "largest"]
Window: TypeAlias = int | str | timedelta | np.timedelta64

# No two times are further apart than half of this.
_LARGEST = 2**66


class Shape(NamedTuple):
    size: int
    center: bool
    closed_left: bool
    closed_right: bool


def rolling(
    values: ColumnLike,
    window: Window,
    *,
    on: ColumnLike | None = None,
    by: ColumnLike | None = None,
    center: bool = False,
    closed: Closed | None = None,
    min_periods: int | None = None,
    dropna: bool = True,
) -> Rolling:
    """A window for each row of `values`, holding the rows that pandas' `rolling` gives it.

    Args:
        values: A pandas or Polars Series, a NumPy array, anything that exports Arrow, or a list.
        window: A number of rows, or a fixed duration such as "7d", "1h30min" or a timedelta.
        on: The time of each row, ascending, for a duration. A Series with a time index needs none.
        by: The group of each row. A window holds only rows of its own group, and times need
            ascend only within a group. A row whose group is missing gets a null.
        center: Whether a window lies around its row, and not before it.
        closed: The ends that a window includes: "right" (the default), "left", "both" or "neither".
        min_periods: A window with fewer values gives a null. The default is `window` for a number
            of rows, and 1 for a duration.
        dropna: Whether to leave out null, None, NaT and NaN. If not, they count as one value.

    >>> rolling(list("abbacc"), 3).nunique()
    [None, None, 2, 2, 3, 2]
    """
    column = as_column(values, "values")
    if closed not in (None, "right", "left", "both", "neither"):
        raise ValueError(f"closed must be 'right', 'left', 'both' or 'neither', not {closed!r}")
    for name, flag in (("center", center), ("dropna", dropna)):
        if not isinstance(flag, bool | np.bool_):
            raise TypeError(f"{name} must be True or False, not {flag!r}")
    if min_periods is not None and not _is_integer(min_periods):
        raise TypeError(f"min_periods must be an integer, not {min_periods!r}")
    if min_periods is not None and min_periods < 0:
        raise ValueError(f"min_periods must be 0 or more, not {min_periods}")

    by_rows = _is_integer(window)
    size = int(window) if by_rows else read_duration(window, "window")  # type: ignore[arg-type]
    if size <= 0:
        raise ValueError(f"window must be above 0, not {window!r}")
    least = int(min_periods) if min_periods is not None else size if by_rows else 1
    if by_rows and least > size:
        raise ValueError(f"min_periods is {least}, which is more than the window of {size}")

    times = None
    if not by_rows:
        times, scale = _read_times(column, on)
        size //= scale
    elif on is not None:
        as_column(on, "on").check_length(column)
    groups = None
    if by is not None:
        keys = as_column(by, "by")
        keys.check_length(column)
        groups = encode(keys).rows
    shape = Shape(
        min(size, _LARGEST),
        bool(center),
        closed in ("left", "both"),
        closed in (None, "right", "both"),
    )
    return Rolling(column, times, groups, shape, min(least, len(column) + 1), bool(dropna))


class Rolling:
    """The windows that `rolling` made. Each method gives one result a row, in the input's order,
    as a column of the input's kind with the same index and name."""

    def __init__(
        self,
        column: Column,
        times: NDArray[np.int64] | None,
        groups: Rows | None,
        shape: Shape,
        min_periods: int,
        dropna: bool,
    ) -> None:
        self._column = column
        self._codes = encode(column)
        self._windows = (times, groups, shape, min_periods)
        self._dropna = dropna

    def mode(self, ties: Ties = "first") -> ColumnLike:
        """The most frequent value, in the input's type.

        A tie goes to the value seen "first" in the window, or to the "smallest" or "largest". Under
        those two, a missing value loses every tie, and ordered categories keep their own order.
        """
        if ties not in ("first", "smallest", "largest"):
            raise ValueError(f"ties must be 'first', 'smallest' or 'largest', not {ties!r}")
        rows = self._codes.a_row_of_each()
        if ties == "first":
            return self._column.take(rows[self._roll(Statistic.Mode)])
        # The ids become ranks, with the missing value's at the end that loses.
        ascending = self._codes.ascending().astype(np.int64)
        codes = np.append(ascending, -1) if ties == "smallest" else np.append(-1, ascending)
        ranks = np.empty(len(codes), np.int32)
        ranks[codes] = np.arange(len(codes))
        ranks[-1] = -1 if self._dropna else ranks[-1]
        modes = roll(ranks[self._codes.rows], *self._windows, Statistic.Mode, ties)
        return self._column.take(rows[np.append(codes, -1)[modes]])

    def mode_count(self) -> ColumnLike:
        """How often the mode occurs, as nullable integers."""
        return self._column.counts(self._roll(Statistic.ModeCount))

    def nunique(self) -> ColumnLike:
        """How many different values there are, as nullable integers."""
        return self._column.counts(self._roll(Statistic.Distinct))

    def _roll(self, statistic: Statistic) -> Rows:
        codes = self._codes.rows
        if not self._dropna:
            codes = np.where(codes < 0, np.int32(self._codes.bound), codes)
        return roll(codes, *self._windows, statistic, "first")


def _is_integer(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64)


def _read_times(values: Column, on: ColumnLike | None) -> tuple[NDArray[np.int64], int]:
    """The time of each row, and the nanoseconds in its unit."""
    if on is None:
        on = getattr(values, "index", None)
        if on is None or on.dtype.kind not in "mM":
            raise ValueError("window is a duration, so pass on=, or a Series with a time index")
    column = as_column(on, "on")
    column.check_length(values)
    keys = read_keys(column)
    keys.require_all("on")
    if keys.kind == "integer":
        raise TypeError("window is a duration, so on must hold times, not integers")
    if isinstance(keys.ticks, list):
        raise ValueError("on has times that do not fit in 64 bits of nanoseconds")
    return keys.ticks, keys.scale
