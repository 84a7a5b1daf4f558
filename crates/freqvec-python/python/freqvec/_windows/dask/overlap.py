"""Rolling windows without groups: each partition borrows the rows that its windows reach.

What a partition lends on includes what it borrowed, so a window may span many partitions.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._columns import ColumnLike, PandasColumn
from ..extent import Reach
from ..rolling import Rolled
from .parts import Finish, Frame, Job, Keys, concat, on_rows


def per_row(
    job: Job, finish: Finish, make: Rolled, name: str, sources: list[Keys]
) -> dict[Any, Any]:
    parts = sources[1]
    looks_ahead = make.extent.center or make.extent.peers
    before = [None, *((f"tail-{name}", at) for at in range(len(parts) - 1))]
    after = [(f"head-{name}", at) if looks_ahead else None for at in range(1, len(parts))] + [None]
    tasks: dict[Any, Any] = {}
    for at, part in enumerate(parts):
        tasks[name, at] = (partial(_answer, job, finish), before[at], part, after[at])
        if at + 1 < len(parts):
            tasks[before[at + 1]] = (partial(_tail, make=make), before[at], part)
        if at > 0 and looks_ahead:
            tasks[after[at - 1]] = (partial(_head, make=make), part, after[at])
    return tasks


def _answer(
    job: Job, finish: Finish, before: Frame | None, part: Frame, after: Frame | None
) -> ColumnLike:
    start = 0 if before is None else len(before)
    answers = job.answer(_join(before, part, after))
    return finish(on_rows(answers, slice(start, start + len(part)), part.index))


def _tail(before: Frame | None, part: Frame, make: Rolled) -> Frame:
    is_enough = make.extent.unit == "rows" and len(part) > make.extent.reach().behind
    rows = part if is_enough else _join(before, part)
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
    keys = make.read_on(PandasColumn.read(rows["values 0"], "values"), rows.get("on"))
    return keys.in_64_bits()[0], make.extent.reach(keys.scale)


def _join(*frames: Frame | None) -> Frame:
    return concat([frame for frame in frames if frame is not None])
