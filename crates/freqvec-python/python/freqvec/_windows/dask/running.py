"""Expanding windows without groups: each partition is handed a tally of all the rows before it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._columns import ColumnLike, PandasColumn, Rows
from ..._columns.base import number_bits
from ..._columns.coded import Coded
from ..._native import Frames
from ..eager import EagerWindows
from ..extent import EXPANDING
from ..rolling import Expanded
from .parts import Frame, Job, Keys, concat


@dataclass(frozen=True)
class _Tally:
    values: ColumnLike
    """Each once, first seen first. A missing value is one of them."""
    counts: NDArray[np.int64]
    by_last: Rows
    """Their places, in the order that they were last seen."""

    def spelled(self, codes: NDArray[np.int32]) -> list[NDArray[np.int32]]:
        """Rows that no later window can tell from the real ones, given the code of each value."""
        again = self.by_last[self.counts[self.by_last] > 1]
        return [codes, codes.repeat(np.maximum(self.counts - 2, 0)), codes[again]]


def per_row(job: Job, make: Expanded, name: str, sources: list[Keys]) -> dict[Any, Any]:
    tasks: dict[Any, Any] = {}
    before = None
    for at, part in enumerate(sources[1]):
        tasks[name, at] = (partial(_answer, job, make), before, part)
        if at + 1 < len(sources[1]):
            tasks[f"tally-{name}", at] = (_add, before, part)
            before = (f"tally-{name}", at)
    return tasks


def _add(before: _Tally | None, part: Frame) -> _Tally:
    before = before or _nothing(part)
    known = len(before.values)
    values = concat([before.values, part["values"]]).reset_index(drop=True)
    codes, firsts = number_bits(PandasColumn.read(values, "values").number().codes, None)
    counts = np.bincount(codes[known:], minlength=len(firsts))
    counts[:known] += before.counts
    latest = np.concatenate([before.by_last, codes[known:]])[::-1]
    return _Tally(values.take(firsts), counts, latest[number_bits(latest, None).firsts][::-1])


def _answer(job: Job, make: Expanded, before: _Tally | None, part: Frame) -> ColumnLike:
    before = before or _nothing(part)
    known = len(before.values)
    values = concat([before.values, part["values"]]).rename(job.name)
    coded = Coded.of(PandasColumn.read(values, "values"))
    codes = np.concatenate([*before.spelled(coded.codes[:known]), coded.codes[known:]])
    frames = Frames.rolling(len(codes), None, None, EXPANDING, len(codes) - len(part))
    coded = replace(coded, codes=codes)
    windows = EagerWindows(coded, frames, part.index, make.min_periods, make.dropna)
    return job.typed(windows._answer(job.question, part.get("each")))


def _nothing(part: Frame) -> _Tally:
    return _Tally(part["values"].iloc[:0], np.zeros(0, np.int64), np.zeros(0, np.int64))
