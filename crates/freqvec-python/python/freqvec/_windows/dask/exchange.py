"""Windows within groups: the rows are dealt into buckets, each with the whole of its groups."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..._columns import ColumnLike, PandasColumn
from ..._columns.coded import Coded
from ..._columns.groups import Groups
from ..._columns.homes import hashes_of, homes_of, mix
from .parts import Delayed, Frame, Job, concat, delayed

# There is a task for each partition and bucket, so more would cost more than they spread.
_MOST_BUCKETS = 64


def per_row(parts: list[Delayed], job: Job) -> list[Delayed]:
    dealt, buckets = _deal(parts, job)
    answers = [delayed(_answer_rows, len(parts))(pieces, job) for pieces in buckets]
    results = []
    for at, pieces in enumerate(dealt):
        results.append(delayed(_restore)([answer[at] for answer in answers], pieces[-1]))
    return results


def per_group(parts: list[Delayed], job: Job) -> Delayed:
    _, buckets = _deal(parts, job)
    return delayed(_sort)([delayed(_answer_groups)(pieces, job) for pieces in buckets])


def _deal(parts: list[Delayed], job: Job) -> tuple[list[list[Delayed]], list[list[Delayed]]]:
    """What `_split` gives for each partition, and the pieces of each bucket."""
    count = min(len(parts), _MOST_BUCKETS)
    dealt = [list(delayed(_split, count + 1)(part, count, len(job.by_names))) for part in parts]
    return dealt, [[pieces[bucket] for pieces in dealt] for bucket in range(count)]


def _split(part: Frame, count: int, fields: int) -> list[Frame | NDArray[np.intp]]:
    """The rows for each bucket, and then where each row is among those pieces."""
    hashes = np.zeros(len(part), np.uint64)
    for at in range(fields):
        values, codes = Coded.of(PandasColumn.read(part[f"by {at}"], "by")).objects()
        hashes = mix(hashes) ^ hashes_of(values)[codes]
    homes = homes_of(hashes, count).astype(np.int8)
    order = np.argsort(homes, kind="stable")
    ends = np.cumsum(np.bincount(homes, minlength=count))
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    return [*(part.take(rows) for rows in np.split(order, ends[:-1])), places]


def _answer_rows(pieces: list[Frame], job: Job) -> list[ColumnLike]:
    results = job.answer(concat(pieces))
    ends = np.cumsum([len(piece) for piece in pieces])
    return [results.iloc[end - len(piece) : end] for piece, end in zip(pieces, ends, strict=True)]


def _restore(pieces: list[ColumnLike], places: NDArray[np.intp]) -> ColumnLike:
    return concat(pieces).take(places)


def _answer_groups(pieces: list[Frame], job: Job) -> ColumnLike:
    return job.answer(concat(pieces))


def _sort(pieces: list[ColumnLike]) -> ColumnLike:
    results = concat(pieces)
    levels = [results.index.get_level_values(at) for at in range(results.index.nlevels)]
    order, _ = Groups.of([PandasColumn.read(level, "by") for level in levels]).sorted()
    return results.take(order)
