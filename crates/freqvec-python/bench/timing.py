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
