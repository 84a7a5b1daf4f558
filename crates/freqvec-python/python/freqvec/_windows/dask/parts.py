"""What runs on a worker, on one pandas frame of the columns "values", "on", "by 0" and so on."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeAlias

from ..._columns import ColumnLike, PandasColumn
from ..eager import EagerWindows
from ..grouped import Grouped
from ..question import Question
from ..rolling import Expanded, Rolled

Frame: TypeAlias = Any

Keys: TypeAlias = list[tuple[str, int]]
"""Those of a collection's partitions."""

Layer: TypeAlias = Callable[[str, list[Keys]], dict[Any, Any]]
"""Makes the tasks of a result, given its name and the keys of what it is made from."""

Router: TypeAlias = Callable[[Frame, int, int], Frame]
"""Takes a partition, its number and how many there are. The frame that it gives has a column
"_partitions" that says where each row goes."""


@dataclass(frozen=True)
class Job:
    make: Rolled | Expanded | Grouped
    question: Question
    name: Hashable
    by_names: list[Hashable]
    dtype: object = None
    """That of every partition's result, where it could depend on whether one has a null."""

    def windows(self, frame: Frame) -> EagerWindows:
        values = frame["values"].rename(self.name)
        by = [frame[f"by {at}"].rename(name) for at, name in enumerate(self.by_names)] or None
        if isinstance(self.make, Rolled):
            return self.make(values, frame.get("on"), by)
        return self.make(values, by)

    def answer(self, frame: Frame) -> ColumnLike:
        return self.windows(frame)._answer(self.question, frame.get("each"))

    def typed(self, result: ColumnLike) -> ColumnLike:
        return result if self.dtype is None else result.astype(self.dtype)


def pack(names: list[str], values: ColumnLike, *others: ColumnLike) -> Frame:
    frame = values.to_frame("values")
    column = PandasColumn.read(values, "values")
    for name, series in zip(names[1:], others, strict=True):
        frame[name] = PandasColumn.read(series, name).aligned_to(column).export(values.index)
    return frame


def on_rows(result: ColumnLike, values: ColumnLike) -> ColumnLike:
    """Gives a partition's result the index of its values."""
    if len(result) != len(values):
        raise ValueError(
            f"Dask gave a partition {len(values)} rows for its values and {len(result)} for its "
            "windows; persist the frame first"
        )
    return result.set_axis(values.index)


def concat(parts: list[Any]) -> Any:
    """Unlike pandas' own, Dask's keeps a column categorical when the categories differ."""
    filled = [part for part in parts if len(part)] or parts[:1]
    return importlib.import_module("dask.dataframe.dispatch").concat(filled, ignore_order=False)


def new_frame(columns: dict[str, ColumnLike]) -> Frame:
    return sys.modules["pandas"].DataFrame(columns, copy=False)
