"""What the benchmarks share."""

from collections.abc import Callable
from math import inf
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
    best = [(inf, None)] * len(contenders)
    for _ in range(runs):
        for at, work in enumerate(contenders):
            time, result = seconds(work, 1)
            best[at] = (min(time, best[at][0]), result)
    return list(best)
