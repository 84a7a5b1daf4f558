"""The order of rows without groups. Nothing moves a row far from its partition then, so the keys
may come in any order within a partition, but must ascend from each to the next."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._columns import PandasColumn, Rows
from ..._columns.keys import Keys as RowKeys
from ..._scalars.arguments import rows_rearranged
from ..extent import Extent, Reach
from ..rolling import Rolled
from .parts import Keys
from .types import Frame

_Ends: TypeAlias = tuple[float, float] | None
"""The least and the greatest key of a partition, if it has any."""


class Ordered(NamedTuple):
    """A frame's rows as one window sees them."""

    rows: Rows
    """Those that have a key, in order."""
    ticks: NDArray[np.int64]
    """For each of those, what `reach` is measured in."""
    reach: Reach


def ordered(frame: Frame, make: Rolled, extent: Extent) -> Ordered:
    keys = _keys_of(frame, make) if "on" in frame or extent.is_span else None
    if keys is None:
        rows = np.arange(len(frame))
        return Ordered(rows, rows, extent.reach(None))
    ticks, missing = keys.in_order()
    rows = np.flatnonzero(~missing)
    rows = rows[np.argsort(ticks[rows], kind="stable")]
    reach = extent.reach(keys.scale)
    return Ordered(rows, ticks[rows] if reach.is_in_ticks else np.arange(len(rows)), reach)


def add_check(tasks: dict[Any, Any], make: Rolled, name: str, parts: Keys) -> tuple[str, int]:
    """Adds a task that refuses keys out of order, and returns its key. Every answer waits for it,
    since even the last partition could hold a row that belongs in the first one's windows."""
    ends = [(f"ends-{name}", at) for at in range(len(parts))]
    for key, part in zip(ends, parts, strict=True):
        tasks[key] = (partial(_ends, make), part)
    tasks[f"order-{name}", 0] = (_check, ends)
    return f"order-{name}", 0


def _keys_of(frame: Frame, make: Rolled) -> RowKeys | None:
    with rows_rearranged():
        on = PandasColumn.read(frame["on"], "on") if "on" in frame else None
        return make.read_on(on, frame.index)


def _ends(make: Rolled, part: Frame) -> _Ends:
    keys = _keys_of(part, make)
    if keys is None or keys.missing.all():
        return None
    present = keys.ticks[~keys.missing]
    return present.item(present.argmin()) * keys.scale, present.item(present.argmax()) * keys.scale


def _check(ends: list[_Ends]) -> None:
    greatest = None
    for at, own in enumerate(ends):
        if own is None:
            continue
        if greatest is not None and own[0] < greatest:
            raise ValueError(
                f"without by, on must ascend from each partition to the next, but partition {at} "
                "has a key before those of an earlier one; sort the frame first, with "
                "sort_values() or set_index()"
            )
        greatest = own[1]
