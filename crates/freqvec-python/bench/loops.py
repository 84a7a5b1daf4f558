"""Rolling windows over integers, beside the loops that a user would compile with numba.

A loop is told the largest value, and has no nulls and no tie rule. Our time is the whole call.
"""

from collections.abc import Callable

import freqvec as fv
import numba
import numpy as np
from numpy.typing import NDArray
from timing import Table, in_turns

ROWS = 2_000_000
WINDOWS = [5, 100, 5000]
Integers = NDArray[np.int64]


@numba.njit
def loop_mode(values: Integers, window: int, largest: int) -> Integers:
    counts = np.zeros(largest + 1, np.int32)
    modes = np.empty(len(values), np.int64)
    leader = values[0]
    for row in range(len(values)):
        counts[values[row]] += 1
        if counts[values[row]] > counts[leader]:
            leader = values[row]
        if row >= window:
            counts[values[row - window]] -= 1
            if values[row - window] == leader:
                most = counts[leader]
                if len(counts) <= window:
                    for value in range(len(counts)):
                        if counts[value] > most:
                            leader = value
                            most = counts[value]
                else:
                    for value in values[row - window + 1 : row + 1]:
                        if counts[value] > most:
                            leader = value
                            most = counts[value]
        modes[row] = leader
    return modes


@numba.njit
def loop_nunique(values: Integers, window: int, largest: int) -> Integers:
    counts = np.zeros(largest + 1, np.int32)
    results = np.empty(len(values), np.int64)
    distinct = 0
    for row in range(len(values)):
        distinct += counts[values[row]] == 0
        counts[values[row]] += 1
        if row >= window:
            counts[values[row - window]] -= 1
            distinct -= counts[values[row - window]] == 0
        results[row] = distinct
    return results


@numba.njit
def loop_entropy(values: Integers, window: int, largest: int) -> NDArray[np.float64]:
    terms = np.arange(window + 2) * np.log2(np.maximum(np.arange(window + 2), 1))
    gains = terms[1:] - terms[:-1]
    counts = np.zeros(largest + 1, np.int32)
    results = np.empty(len(values))
    total = 0.0
    for row in range(len(values)):
        change = gains[counts[values[row]]]
        counts[values[row]] += 1
        if row >= window:
            counts[values[row - window]] -= 1
            change -= gains[counts[values[row - window]]]
        total += change
        held = min(row + 1, window)
        results[row] = (terms[held] - total) / held
    return results


LOOPS: dict[str, Callable[[Integers, int, int], NDArray[np.generic]]] = {
    "mode": loop_mode,
    "nunique": loop_nunique,
    "entropy": loop_entropy,
}


def ratio(values: Integers, window: int, statistic: str) -> float:
    def windows() -> fv.Windows:
        return fv.rolling(values, window, min_periods=1)

    largest = int(values.max())
    (ours, results), (theirs, looped) = in_turns(
        [
            lambda: getattr(windows(), statistic)(),
            lambda: LOOPS[statistic](values, window, largest),
        ],
        5,
    )
    if statistic == "mode":
        # The loop may name any of the tied values.
        assert np.array_equal(windows().count_each(looped), windows().count_each(results))
    else:
        assert np.allclose(results, looped, rtol=0, atol=1e-6)
    return ours / theirs


def table() -> Table:
    random = np.random.default_rng(0)
    columns = {
        "5 values": random.integers(0, 5, ROWS),
        "1,000 values": random.integers(0, 1000, ROWS),
        "100,000^u": (100_000 ** random.random(ROWS)).astype(np.int64),
    }
    rows = []
    for name, values in columns.items():
        for window in WINDOWS:
            rows.append((f"{name}, {window}", [ratio(values, window, asked) for asked in LOOPS]))
    return {
        "id": "python-loops",
        "title": f"Rolling windows over {ROWS} integers, beside a numba loop",
        "headings": ["shape", *(f"{statistic}, times as long" for statistic in LOOPS)],
        "rows": rows,
    }
