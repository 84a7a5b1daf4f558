"""What the benchmarks share."""

from collections.abc import Callable
from time import perf_counter
from typing import Any, TypedDict


class Table(TypedDict):
    id: str
    title: str
    headings: list[str]
    rows: list[tuple[str, list[float]]]


def seconds(work: Callable[[], Any], runs: int) -> tuple[float, Any]:
    """The best time, and the result."""
    times = []
    for _ in range(runs):
        start = perf_counter()
        result = work()
        times.append(perf_counter() - start)
    return min(times), result


def in_turns(contenders: list[Callable[[], Any]], runs: int) -> list[tuple[float, Any]]:
    """The same for each of several, so that a slow spell of the machine touches all."""
    turns = [[seconds(work, 1)[0] for work in contenders] for _ in range(runs)]
    best = map(min, zip(*turns, strict=True))
    return [(time, work()) for time, work in zip(best, contenders, strict=True)]
