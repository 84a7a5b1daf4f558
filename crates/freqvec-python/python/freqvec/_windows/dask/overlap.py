"""Rolling windows without groups: each partition borrows the rows that its windows reach.

What a partition lends on includes what it borrowed, so a window may span many partitions.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..._columns import ColumnLike
from ..rolling import Rolled
from .order import add_check, ordered
from .parts import Finish, Job, Keys, on_rows
from .types import Frame, concat


def per_row(
    job: Job, finish: Finish, make: Rolled, is_checked: bool, name: str, sources: list[Keys]
) -> dict[Any, Any]:
    """`is_checked` says that the keys are not known to ascend."""
    parts = sources[1]
    tasks: dict[Any, Any] = {}
    check = add_check(tasks, make, name, parts) if is_checked else None
    after = add_heads(tasks, make, name, parts)
    before = None
    for at, part in enumerate(parts):
        tasks[name, at] = (partial(_answer, job, finish), before, part, after[at], check)
        if at + 1 < len(parts):
            tasks[f"tail-{name}", at] = (partial(_tail, make), before, part)
            before = (f"tail-{name}", at)
    return tasks


def add_heads(
    tasks: dict[Any, Any], make: Rolled, name: str, parts: Keys
) -> list[tuple[str, int] | None]:
    """Adds tasks for the later rows that each partition's windows reach, and returns their keys."""
    after: list[tuple[str, int] | None] = [None] * len(parts)
    if any(extent.center or extent.peers for extent in make.extents):
        for at in range(len(parts) - 1, 0, -1):
            after[at - 1] = (f"head-{name}", at)
            tasks[after[at - 1]] = (partial(_head, make), parts[at], after[at])
    return after


def _answer(
    job: Job, finish: Finish, before: Frame | None, part: Frame, after: Frame | None, _: None
) -> ColumnLike:
    start = 0 if before is None else len(before)
    answers = job.answer(concat([before, part, after]))
    return finish(on_rows(answers, slice(start, start + len(part)), part.index))


def _tail(make: Rolled, before: Frame | None, part: Frame) -> Frame:
    return _lent(make, concat([before, _lent(make, part, is_tail=True)]), is_tail=True)


def _head(make: Rolled, part: Frame, after: Frame | None) -> Frame:
    return _lent(make, concat([_lent(make, part, is_tail=False), after]), is_tail=False)


def _lent(make: Rolled, frame: Frame, is_tail: bool) -> Frame:
    """The rows that some window of a later partition reaches, or of an earlier one."""
    is_lent = np.zeros(len(frame), np.bool_)
    for extent in make.extents:
        rows, ticks, reach = ordered(frame, make, extent)
        if len(rows) == 0:
            continue
        first = int(ticks[0])
        last = int(ticks[-1])
        if is_tail:
            is_lent[rows[ticks >= max(last - max(reach.behind, 0), first)]] = True
        else:
            is_lent[rows[ticks <= min(first + max(reach.ahead, 0), last)]] = True
    return frame.take(np.flatnonzero(is_lent))
