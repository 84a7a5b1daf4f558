"""Windows within groups. Dask's shuffle gathers each group's rows, and takes answers back."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._columns import ColumnLike, PandasColumn, Shape, as_column
from ..._columns.coded import Coded
from ..._columns.groups import Groups, in_pandas
from ..._columns.homes import hashes_of, homes_of, mix
from ..question import LENGTH
from ..rolling import Rolled
from .parts import Frame, Job, Keys, concat, new_frame, on_rows

# A row's place is its partition's number above so many bits, and its own below.
_ROW_BITS = 32


def to_groups(job: Job, part: Frame, number: int, count: int) -> Frame:
    """Sends each row to its group's home."""
    hashes = np.zeros(len(part), np.uint64)
    for at in range(len(job.by_names)):
        values, codes = Coded.of(PandasColumn.read(part[f"by {at}"], "by")).objects()
        hashes = mix(hashes) ^ hashes_of(values)[codes]
    rows = part.reset_index(drop=True)
    if isinstance(job.make, Rolled) and job.make.extent.unit != "rows" and "on" not in part:
        rows["on"] = part.index
    rows["place"] = np.arange(len(part), dtype=np.int64) + (number << _ROW_BITS)
    rows["_partitions"] = homes_of(hashes, count)
    return rows


def to_rows(job: Job, part: Frame, number: int, count: int) -> Frame:
    """Answers whole groups, and sends each answer to its row's partition."""
    rows = _in_order(part)
    places = rows["place"]
    answers = job.typed(job.answer(rows))
    return new_frame({"answer": answers, "place": places, "_partitions": places // 2**_ROW_BITS})


def per_row(job: Job, name: str, sources: list[Keys]) -> dict[Any, Any]:
    pairs = enumerate(zip(*sources, strict=True))
    return {
        (name, at): (partial(_restore, job), answers, values) for at, (values, answers) in pairs
    }


def per_group(
    job: Job, finish: Callable[[ColumnLike], Any], each: ColumnLike, name: str, sources: list[Keys]
) -> dict[Any, Any]:
    """The values to count, if there are any, are `each` or else the second source."""
    tasks: dict[Any, Any] = {}

    def gather(step: str, job: Job, *more: object) -> tuple[Any, ...]:
        keys = [(f"{step}-{name}", at) for at in range(len(sources[0]))]
        for key, part in zip(keys, sources[0], strict=True):
            tasks[key] = (partial(_answer_groups, job), part, *more)
        return _sort, keys

    more = []
    if each is not None or len(sources) > 1:
        groups = gather("groups", Job(job.make, LENGTH, job.name, job.by_names))
        more.append((f"wanted-{name}", 0))
        if each is None:
            tasks[more[0]] = (_by_key, (concat, sources[1]), groups)
        else:
            tasks[more[0]] = (partial(_by_key, each), groups)
    tasks[name, 0] = (finish, gather("answer", job, *more))
    return tasks


def _in_order(part: Frame) -> Frame:
    return part.take(np.argsort(part["place"].to_numpy(), kind="stable")).reset_index(drop=True)


def _restore(job: Job, answers: Frame, values: ColumnLike) -> ColumnLike:
    return on_rows(_in_order(answers)["answer"].rename(job.name), values)


def _answer_groups(job: Job, part: Frame, wanted: ColumnLike = None) -> ColumnLike:
    windows = job.windows(_in_order(part))
    if wanted is not None:
        keys = windows.count().index
        wanted = wanted.take(wanted.index.get_indexer(keys)).set_axis(keys)
    return job.typed(windows._answer(job.question, wanted))


def _by_key(each: ColumnLike, groups: ColumnLike) -> ColumnLike:
    """The value to count for each group, under its key."""
    column = as_column(each, "values to count")
    shape = Shape("the result", len(groups), groups.index)
    column.check_length(shape)
    return in_pandas(column.aligned_to(shape)).export(groups.index)


def _sort(pieces: list[ColumnLike]) -> ColumnLike:
    results = concat(pieces)
    levels = [results.index.get_level_values(at) for at in range(results.index.nlevels)]
    order, _ = Groups.of([PandasColumn.read(level, "by") for level in levels]).sorted()
    return results.take(order)
