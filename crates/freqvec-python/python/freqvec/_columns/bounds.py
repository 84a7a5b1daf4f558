"""The starts or the ends of many ranges: a column, one value for all, or None."""

from __future__ import annotations

from dataclasses import replace

from .._scalars.values import canonical
from .base import Column
from .keys import Keys, read_key, read_keys, read_objects
from .labels import aligned_to
from .lists import ListColumn


def leader_of(asked: list[Column], otherwise: Column | None = None) -> Column:
    """The column that has a row for each range, and whose labels the others are matched to."""
    for column in asked:
        if column.index is not None or column.coordinates is not None:
            return column
    if asked:
        return asked[0]
    return ListColumn([None], "starts") if otherwise is None else otherwise


def read_bound(bound: object, argument: str, leader: Column) -> Keys:
    """None gives missing keys."""
    if isinstance(bound, Column):
        return read_keys(aligned_to(leader, bound))
    if bound is not None:
        if canonical(bound) is None:
            raise ValueError(f"{argument} is {bound!r}; pass None to leave an end open")
        read_key(bound, argument)
    one = read_objects([bound], argument)
    return replace(
        one, ticks=one.ticks.repeat(len(leader)), missing=one.missing.repeat(len(leader))
    )
