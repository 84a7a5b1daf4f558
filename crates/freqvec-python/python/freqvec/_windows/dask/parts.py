"""What runs on a worker, on one pandas frame of the columns "values", "on", "by 0" and so on."""

from __future__ import annotations

import importlib
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, TypeAlias

from ..._columns import ColumnLike, PandasColumn
from ..arguments import Question
from ..grouped import Grouped
from ..rolling import Rolled

Frame: TypeAlias = Any
Delayed: TypeAlias = Any


@dataclass(frozen=True)
class Job:
    make: Rolled | Grouped
    question: Question
    name: Hashable
    by_names: list[Hashable]

    def answer(self, frame: Frame) -> ColumnLike:
        values = frame["values"].rename(self.name)
        by = [frame[f"by {at}"].rename(name) for at, name in enumerate(self.by_names)] or None
        if isinstance(self.make, Grouped):
            return self.make(values, by)._answer(self.question)
        return self.make(values, frame.get("on"), by)._answer(self.question)


def pack(names: list[str], values: ColumnLike, *others: ColumnLike) -> Frame:
    frame = values.to_frame("values")
    column = PandasColumn.read(values, "values")
    for name, series in zip(names[1:], others, strict=True):
        frame[name] = PandasColumn.read(series, name).aligned_to(column).export(values.index)
    return frame


def concat(parts: list[Any]) -> Any:
    """Unlike pandas' own, Dask's keeps a column categorical when the categories differ."""
    filled = [part for part in parts if len(part)] or parts[:1]
    return importlib.import_module("dask.dataframe.dispatch").concat(filled, ignore_order=False)


def delayed(function: Any, outputs: int | None = None) -> Delayed:
    return importlib.import_module("dask").delayed(function, nout=outputs, traverse=False)
