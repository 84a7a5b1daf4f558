"""Expanding windows without groups: each partition is handed a tally of all the rows before it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from ..._columns import ColumnLike, PandasColumn
from ..._columns.coded import Coded
from ..._columns.weights import Weights, read_weights
from ..._native import Placement
from ..eager import EagerWindows
from ..extent import EXPANDING
from ..rolling import Expanded
from ..source import Source
from .parts import Finish, Frame, Job, Keys, concat
from .tallies import Counts, Tally, Totals


def per_row(
    job: Job, finish: Finish, make: Expanded, name: str, sources: list[Keys]
) -> dict[Any, Any]:
    tasks: dict[Any, Any] = {}
    before = None
    for at, part in enumerate(sources[1]):
        tasks[name, at] = (partial(_answer, job, finish, make), before, part)
        if at + 1 < len(sources[1]):
            tasks[f"tally-{name}", at] = (partial(_add, job.width, make.dropna), before, part)
            before = (f"tally-{name}", at)
    return tasks


def _add(width: int, dropna: bool, before: list[Tally] | None, part: Frame) -> list[Tally]:
    weights = _weights(part)
    tallies = enumerate(before or _nothing(width, part))
    return [tally.add(part[f"values {at}"], weights, dropna) for at, tally in tallies]


def _answer(
    job: Job, finish: Finish, make: Expanded, before: list[Tally] | None, part: Frame
) -> ColumnLike:
    weights = _weights(part)
    results = []
    for at, tally in enumerate(before or _nothing(job.width, part)):
        name = f"values {at}"
        values = job.values({name: concat([tally.values, part[name]])}, name)
        coded = Coded.of(PandasColumn.read(values, "values"))
        codes, all_weights = tally.spelled(coded.codes, weights)
        placement = Placement.rolling(len(codes), None, None, EXPANDING, len(codes) - len(part))
        source = Source([replace(coded, codes=codes)], None, all_weights)
        min_periods = min(max(make.min_periods - tally.rows_saved, 0), len(codes) + 1)
        windows = EagerWindows(source, placement, part.index, min_periods, make.dropna)
        results += windows._results(job.asked_of(part))
    return finish(job.typed(results))


def _weights(part: Frame) -> Weights | None:
    return (
        read_weights(PandasColumn.read(part["weights"], "weights")) if "weights" in part else None
    )


def _nothing(width: int, part: Frame) -> list[Tally]:
    kind = Totals if "weights" in part else Counts
    return [kind(part[f"values {at}"].iloc[:0]) for at in range(width)]
