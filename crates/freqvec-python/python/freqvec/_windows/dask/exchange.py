"""Windows within groups. Dask's shuffle gathers each group's rows, and takes answers back."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..._columns import ColumnLike, PandasColumn, Shape, as_column
from ..._columns.coded import Coded
from ..._columns.groups import Groups, in_pandas, index_of
from ..._columns.labels import aligned_to, check_length
from ..._columns.partitions import hashes_of, mix, partitions_of
from ..._scalars.arguments import rows_rearranged
from ..question import LENGTH, Statistic
from .parts import Answers, Finish, Job, Keys, answers_in, as_frame, on_rows
from .types import Frame, concat

# A row's place is its partition's number above so many bits, and its own below.
_ROW_BITS = 32


@rows_rearranged()
def to_groups(keys: int, is_on_index: bool, part: Frame, number: int, count: int) -> Frame:
    """Sends each row to its group's partition. `keys` is how many columns `by` has."""
    hashes = np.zeros(len(part), np.uint64)
    for at in range(keys):
        values, codes = Coded.of(PandasColumn.read(part[f"by {at}"], "by")).objects()
        hashes = mix(hashes) ^ hashes_of(values)[codes]
    rows = part.reset_index(drop=True)
    if is_on_index:
        rows["index"] = part.index
    rows["place"] = np.arange(len(part), dtype=np.int64) + (number << _ROW_BITS)
    rows["_partitions"] = partitions_of(hashes, count)
    return rows


def to_rows(job: Job, rows: Frame, number: int, count: int) -> Frame:
    """Answers whole groups, and sends each answer to its row's partition."""
    answers = as_frame(job.answer(rows) if len(rows) else job.empty).reset_index(drop=True)
    places = rows["place"].to_numpy()
    answers["place"] = places
    answers["_partitions"] = places >> _ROW_BITS
    return answers


def per_row(finish: Finish, name: str, sources: list[Keys]) -> dict[Any, Any]:
    pairs = enumerate(zip(*sources, strict=True))
    restore = partial(_restore, finish)
    return {(name, at): (restore, answers, values) for at, (values, answers) in pairs}


def per_group(
    job: Job, finish: Finish, to_count: list[ColumnLike], name: str, sources: list[Keys]
) -> dict[Any, Any]:
    """`to_count` has the values of each `count_each`, or None where they are the next source."""
    tasks: dict[Any, Any] = {}

    def gather(step: str, job: Job, *more: object) -> tuple[Any, ...]:
        keys = [(f"{step}-{name}", at) for at in range(len(sources[0]))]
        for key, part in zip(keys, sources[0], strict=True):
            tasks[key] = (partial(_answer_groups, job), part, *more)
        return partial(_sort, job), keys

    groups = (f"keys-{name}", 0)
    if to_count:
        tasks[groups] = gather("groups", Job(job.make, [Statistic(LENGTH)], 1, job.by_names))
    wanted = [(f"wanted-{name}", at) for at in range(len(to_count))]
    lazy = iter(sources[1:])
    for key, each in zip(wanted, to_count, strict=True):
        if each is None:
            tasks[key] = (_by_key, (concat, next(lazy)), groups)
        else:
            tasks[key] = (partial(_by_key, each), groups)
    tasks[name, 0] = (finish, gather("answer", job, *wanted))
    return tasks


def _restore(finish: Finish, answers: Frame, values: ColumnLike) -> ColumnLike:
    if len(answers) != len(values):
        raise ValueError(
            f"Dask gave a partition {len(values)} rows for its values and {len(answers)} for its "
            "windows; persist the frame first"
        )
    return finish(on_rows(answers_in(answers), slice(None), values.index))


@rows_rearranged()
def _answer_groups(job: Job, rows: Frame, *wanted: ColumnLike) -> Frame:
    """With the keys as columns, in which categories are simpler to unite than in an index."""
    windows = job.windows(rows)
    to_count = {}
    if wanted:
        keys = windows._results([Statistic(LENGTH)])[0].index
        for name, each in zip(job.columns_to_count(), wanted, strict=True):
            to_count[name] = each.take(each.index.get_indexer(keys)).set_axis(keys)
    results = job.typed(windows._results(job.asked_of(to_count)))
    answers = as_frame(results).reset_index(drop=True)
    for at, key in enumerate(windows.groups()):
        answers[f"by {at}"] = key
    return answers


def _by_key(each: ColumnLike, groups: Answers) -> ColumnLike:
    """The value to count for each group, under its key."""
    column = as_column(each, "values to count")
    keys = groups[0].index
    shape = Shape("the result", len(keys), keys)
    check_length(shape, column)
    return in_pandas(aligned_to(shape, column)).export(keys)


def _sort(job: Job, pieces: list[Frame]) -> Answers:
    answers = concat(pieces)
    columns = {f"by {at}": name for at, name in enumerate(job.by_names)}
    keys = [as_column(answers[column].rename(name), "by") for column, name in columns.items()]
    order, levels = Groups.of(keys).sorted()
    return answers_in(answers.take(order).set_axis(index_of(levels)))
