"""Rolling windows without groups: each partition borrows the rows that its windows reach.

What a partition lends on includes what it borrowed, so a window may span many partitions.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..._columns import ColumnLike, PandasColumn
from ..extent import Reach
from ..rolling import Rolled
from .parts import Delayed, Frame, Job, concat, delayed


def per_row(parts: list[Delayed], job: Job, make: Rolled) -> list[Delayed]:
    before: list[Delayed] = [None]
    for part in parts[:-1]:
        before.append(delayed(_tail)(before[-1], part, make))
    after: list[Delayed] = [None] * len(parts)
    if make.extent.center or make.extent.peers:
        for at in reversed(range(len(parts) - 1)):
            after[at] = delayed(_head)(parts[at + 1], after[at + 1], make)
    return [delayed(_answer)(*rows, job) for rows in zip(before, parts, after, strict=True)]


def _answer(before: Frame | None, part: Frame, after: Frame | None, job: Job) -> ColumnLike:
    start = 0 if before is None else len(before)
    result = job.answer(_join(before, part, after)).iloc[start : start + len(part)]
    # A borrowed row may have needed a null, where none of the partition's own does.
    dtype = part["values"].dtype
    if job.question.statistic == "mode" and result.dtype != dtype and not result.hasnans:
        result = result.astype(dtype)
    return result.set_axis(part.index)


def _tail(before: Frame | None, part: Frame, make: Rolled) -> Frame:
    rows = _join(before, part)
    if len(rows) == 0:
        return rows
    ticks, reach = _ticks(rows, make)
    earliest = max(int(ticks[-1]) - max(reach.behind, 0), int(ticks.min()))
    return rows.iloc[int(np.argmax(ticks >= earliest)) :].copy()


def _head(part: Frame, after: Frame | None, make: Rolled) -> Frame:
    rows = _join(part, after)
    if len(rows) == 0:
        return rows
    ticks, reach = _ticks(rows, make)
    latest = min(int(ticks[0]) + max(reach.ahead, 0), int(ticks.max()))
    return rows.iloc[: int(np.flatnonzero(ticks <= latest)[-1]) + 1].copy()


def _ticks(rows: Frame, make: Rolled) -> tuple[NDArray[np.int64], Reach]:
    if make.extent.unit == "rows":
        return np.arange(len(rows)), make.extent.reach()
    keys = make.read_on(PandasColumn.read(rows["values"], "values"), rows.get("on"))
    return keys.in_64_bits()[0], make.extent.reach(keys.scale)


def _join(*frames: Frame | None) -> Frame:
    return concat([frame for frame in frames if frame is not None])
