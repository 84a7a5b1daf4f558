"""Expanding windows without groups: each partition is handed a tally of all the rows before it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..._columns import ColumnLike, PandasColumn, Rows
from ..._columns.coded import Coded
from ..._columns.weights import Weights, read_weights
from ..._native import Placement
from ..._scalars.arguments import rows_rearranged
from ..eager import EagerWindows, Placed
from ..rolling import Rolled
from ..source import Source
from .order import Ordered, add_check, ordered
from .overlap import add_heads
from .parts import Finish, Job, Keys
from .tallies import Counts, Tally, Totals
from .types import Frame, concat


class _Past(NamedTuple):
    tallies: list[Tally]
    """One for each column of values."""
    latest: Frame | None
    """The rows with the greatest key so far, if a later row with that key must not see them. They
    are not in the tallies yet."""


def per_row(
    job: Job, finish: Finish, make: Rolled, is_checked: bool, name: str, sources: list[Keys]
) -> dict[Any, Any]:
    """`is_checked` says that there are keys, which are not known to ascend."""
    parts = sources[1]
    tasks: dict[Any, Any] = {}
    check = add_check(tasks, make, name, parts) if is_checked else None
    after = add_heads(tasks, make, name, parts)
    before = None
    for at, part in enumerate(parts):
        tasks[name, at] = (partial(_answer, job, finish, make), before, part, after[at], check)
        if at + 1 < len(parts):
            tasks[f"tally-{name}", at] = (partial(_add, job.width, make), before, part)
            before = (f"tally-{name}", at)
    return tasks


@rows_rearranged()
def _add(width: int, make: Rolled, past: _Past | None, part: Frame) -> _Past:
    past = past or _nothing(width, part)
    frame = concat([past.latest, part])
    order = ordered(frame, make, make.extents[0])
    rows = _in_order(frame, order)
    latest = None
    if order.reach.is_in_ticks and order.reach.ahead < 0 and len(rows):
        first = int(np.searchsorted(order.ticks, order.ticks[-1]))
        latest = rows.iloc[first:].copy()
        rows = rows.iloc[:first]
    weights = _weights(rows)
    tallies = enumerate(past.tallies)
    return _Past([it.add(rows[f"values {at}"], weights, make.dropna) for at, it in tallies], latest)


@rows_rearranged()
def _answer(
    job: Job,
    finish: Finish,
    make: Rolled,
    past: _Past | None,
    part: Frame,
    after: Frame | None,
    _: None,
) -> ColumnLike:
    past = past or _nothing(job.width, part)
    frame = concat([past.latest, part, after])
    order = ordered(frame, make, make.extents[0])
    rows = _in_order(frame, order)
    start = 0 if past.latest is None else len(past.latest)
    ends = _ends(order, len(frame))[start : start + len(part)]
    weights = _weights(rows)
    results = []
    for at, tally in enumerate(past.tallies):
        name = f"values {at}"
        values = job.values({name: concat([tally.values, rows[name]])}, name)
        coded = Coded.of(PandasColumn.read(values, "values"))
        codes, all_weights = tally.spelled(coded.codes, weights)
        bound = ((ends + len(codes) - len(rows), 1, ends < 0), False)
        placement = Placement.bounded(len(codes), None, None, len(part), (None, bound), None)
        source = Source([replace(coded, codes=codes)], None, all_weights)
        min_periods = min(max(make.extents[0].min_periods - tally.rows_saved, 0), len(codes) + 1)
        windows = EagerWindows(source, [Placed(placement, min_periods)], part.index, make.dropna)
        results += windows._results(job.asked_of(part))
    return finish(job.typed(results))


def _ends(order: Ordered, rows: int) -> Rows:
    """For each row, how many of the ordered rows its window holds, or -1 if it has no key."""
    ends = np.full(rows, -1)
    if order.reach.is_in_ticks:
        is_strict = order.reach.ahead < 0
        ends[order.rows] = order.ticks.searchsorted(order.ticks, "left" if is_strict else "right")
    else:
        ends[order.rows] = order.ticks + order.reach.ahead + 1
    return ends


def _in_order(frame: Frame, order: Ordered) -> Frame:
    return frame.take(order.rows) if "on" in frame else frame


def _weights(part: Frame) -> Weights | None:
    if "weights" not in part:
        return None
    return read_weights(PandasColumn.read(part["weights"], "weights"))


def _nothing(width: int, part: Frame) -> _Past:
    kind = Totals if "weights" in part else Counts
    return _Past([kind(part[f"values {at}"].iloc[:0]) for at in range(width)], None)
