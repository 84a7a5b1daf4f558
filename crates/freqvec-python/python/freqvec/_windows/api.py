"""The four ways to say which rows each window holds."""

from __future__ import annotations

from collections.abc import Sequence

from .._columns import ColumnLike, opened
from .._scalars.arguments import read_count, read_flag
from .base import Windows
from .bounded import Bounded
from .dask import DaskWindows, has_dask, refuse_dask
from .expressions import ExpressionWindows, has_expression
from .extent import Closed, Extent, Window, read_closed, read_window
from .grouped import Grouped
from .rolling import Rolled


def rolling(
    values: ColumnLike,
    window: Window | Sequence[Window],
    *,
    on: ColumnLike | None = None,
    by: ColumnLike | None = None,
    weights: ColumnLike | None = None,
    center: bool = False,
    closed: Closed | None = None,
    min_periods: int | None = None,
    dropna: bool = True,
    peers: bool = False,
) -> Windows:
    """A window for each row of `values`, holding the last few rows or the last stretch of time.

    Args:
        values: A pandas, Polars or Dask Series, a Polars expression, an array or a list. With a
            data frame, or a list of expressions, each statistic is a table with the same columns.
        window: A number of rows; a fixed duration such as "7d", "1h30min" or a timedelta; or for an
            integer `on`, a number of its units such as "10i". With a list of windows each
            statistic is a table, whose names end in the windows.
        on: The key of each row, in any order: numbers, dates, times or durations. The result is
            what a stable sort of each group by its key would give, put back on the caller's rows.
            A row with no key is in no window, and gets a null. For a duration or a span, a Series
            with the keys as its index needs none.
        by: The group of each row: a column, a list of columns or a data frame. A window holds only
            rows of its own group. A row whose group is missing gets a null.
        weights: The weight of each row: booleans, integers, floats, decimals or durations. A row
            of weight 3 counts as that row three times, and one whose weight is missing is left
            out, as a missing value is. `window` and `min_periods` still count rows, even those
            that weigh 0.
        center: Whether a window lies around its row, and not before it.
        closed: The ends that a window includes: "right" (the default), "left", "both" or "neither".
        min_periods: A window with fewer values gives a null. The default is `window` for a number
            of rows, and otherwise 1.
        dropna: Whether to leave out null, None, NaT and NaN. If not, they count as one value.
        peers: Whether a window also holds later rows with the same key, as in SQL and Polars.

    >>> rolling(list("abbacc"), 3).nunique()
    [None, None, 2, 2, 3, 2]
    """
    is_list = isinstance(window, list | tuple)
    given = list(window) if isinstance(window, list | tuple) else [window]
    names = tuple(map(str, given))
    if not given or len(set(names)) < len(names):
        raise ValueError(f"window must be one window or a list of different ones, not {window!r}")
    closed = read_closed("right" if closed is None else closed)
    center = read_flag(center, "center")
    peers = read_flag(peers, "peers")
    extents = tuple(_extent(each, center, closed, peers, min_periods) for each in given)
    make = Rolled(extents, names if is_list else None, read_flag(dropna, "dropna"))
    return _in_their_library(make, values=values, on=on, by=by, weights=weights)


def expanding(
    values: ColumnLike,
    *,
    on: ColumnLike | None = None,
    by: ColumnLike | None = None,
    weights: ColumnLike | None = None,
    closed: Closed | None = None,
    min_periods: int = 1,
    dropna: bool = True,
    peers: bool = False,
) -> Windows:
    """A window for each row, holding it and all before it. The arguments are as in `rolling`.

    With `closed="left"` a window leaves out its own row, and with `on` every row of the same key,
    so it holds all that came strictly before.

    >>> expanding(list("abbacc")).nunique()
    [1, 2, 2, 2, 3, 3]
    >>> expanding(list("abc"), on=[30, 10, 20], closed="left").mode("last")
    ['c', None, 'b']
    """
    peers = read_flag(peers, "peers")
    if peers and on is None:
        raise ValueError("peers are the rows with the same key, so pass the keys as on=")
    closed = read_closed("right" if closed is None else closed)
    extent = Extent(0, "history", False, closed, peers, read_count(min_periods, "min_periods"))
    make = Rolled((extent,), None, read_flag(dropna, "dropna"))
    return _in_their_library(make, values=values, on=on, by=by, weights=weights)


def grouped(
    values: ColumnLike,
    by: ColumnLike,
    *,
    weights: ColumnLike | None = None,
    broadcast: bool = False,
    dropna: bool = True,
) -> Windows:
    """A window for each group, in the order of their keys, which `.groups()` gives.

    Args:
        values: As in `rolling`.
        by: The group of each row: a column, a list of columns or a data frame. A row whose group is
            missing is in no window.
        weights: As in `rolling`.
        broadcast: Whether each row gets its group's result, in place of one result a group.
        dropna: As in `rolling`.

    >>> grouped(list("abbacc"), [2, 1, 1, 2, 2, 1]).mode()
    ['b', 'a']
    """
    if by is None:
        raise TypeError("by must be a column, a list of columns or a data frame, not None")
    make = Grouped(read_flag(broadcast, "broadcast"), read_flag(dropna, "dropna"))
    return _in_their_library(make, values=values, by=by, weights=weights)


def windows(
    values: ColumnLike,
    starts: ColumnLike | None,
    ends: ColumnLike | None,
    *,
    on: ColumnLike | None = None,
    by: ColumnLike | None = None,
    groups: ColumnLike | None = None,
    weights: ColumnLike | None = None,
    closed: Closed = "left",
    min_periods: int = 0,
    dropna: bool = True,
) -> Windows:
    """A window for each pair of bounds.

    Args:
        values: As in `rolling`, but not a Dask Series.
        starts: A column of bounds, one bound for all windows, or None for an open end. A missing
            value in a column gives a null, and a start after its end an empty window.
        ends: Likewise.
        on: The key of each row, in any order: integers, floats, dates, times or durations. A
            window's rows are in order of key and then of row, and a row with a missing key is in
            none. Without it, bounds are row numbers within the group, clipped to it.
        by: The group of each row, as in `rolling`.
        groups: The group of each window. The default is `by`.
        weights: As in `rolling`.
        closed: The bounds that a window includes: "left", "right", "both" or "neither".
        min_periods: A window with fewer values gives a null.
        dropna: As in `rolling`.

    >>> windows(list("abbacc"), [0, 20], [30, 60], on=[0, 10, 20, 30, 40, 50]).mode()
    ['b', 'c']
    """
    if groups is not None and by is None:
        raise ValueError("groups gives each window a group, so by must give each row one")
    make = Bounded(
        read_closed(closed), read_count(min_periods, "min_periods"), read_flag(dropna, "dropna")
    )
    return _in_their_library(
        make, values=values, starts=starts, ends=ends, on=on, by=by, groups=groups, weights=weights
    )


def _extent(
    window: object, center: bool, closed: Closed, peers: bool, min_periods: int | None
) -> Extent:
    length, unit = read_window(window)
    if peers and unit == "rows":
        raise ValueError(f"peers needs a window such as '7d' or '10i', not {length} rows")
    if min_periods is None:
        min_periods = int(length) if unit == "rows" else 1
    elif read_count(min_periods, "min_periods") > length and unit == "rows":
        raise ValueError(f"min_periods is {min_periods}, which is more than the window of {length}")
    return Extent(length, unit, center, closed, peers, read_count(min_periods, "min_periods"))


def _in_their_library(make: Rolled | Grouped | Bounded, **given: ColumnLike) -> Windows:
    columns = {name: opened(column) for name, column in given.items()}
    if isinstance(make, Bounded):
        refuse_dask(columns, "windows")
    elif has_dask(columns):
        return DaskWindows(make, columns)
    if has_expression(columns):
        return ExpressionWindows(make, columns)
    return make(**columns)
