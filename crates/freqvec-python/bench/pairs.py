"""Calls that are timed beside another way to do the same, or beside themselves at another size."""

from collections import Counter, deque
from collections.abc import Sequence

import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from timing import Table, in_turns, seconds

VOTERS = 15


def others(values: Sequence[str]) -> Table:
    return {
        "id": "python-others",
        "title": "Other comparisons; times in ns a row",
        "headings": ["question", "the first way", "the second way", "the first way, times as fast"],
        "rows": [
            ("a vote of 15 by FreqQueue, and by a deque with a Counter", vote(values[:100_000])),
            ("a rolling mode of 10^7 integers on two threads, and on one", threads()),
            ("a rolling nunique of 10^7 integers, and of 10^6", longer()),
            ("a rolling mode over 20,000 groups, and Polars' own running count", over()),
            ("a running nunique of an Arrow dictionary, and of a categorical", dictionary(values)),
            ("the mode of 3 groups in 10^7 rows, and in 10^6", growth(3)),
            ("the mode of 10^6 groups in 10^7 rows, and in 10^6", growth(10**6)),
        ],
    }


def vote(labels: Sequence[str]) -> list[float]:
    def by_queue() -> list[tuple[str, int] | None]:
        voters = fv.FreqQueue(maxlen=VOTERS)
        winners = []
        for label in labels:
            voters.append(label)
            winners.append(voters.mode())
        return winners

    def by_counter() -> list[tuple[str, int]]:
        voters: deque[str] = deque(maxlen=VOTERS)
        winners = []
        for label in labels:
            voters.append(label)
            winners.append(Counter(voters).most_common(1)[0])
        return winners

    ours, winners = seconds(by_queue, 5)
    theirs, same = seconds(by_counter, 5)
    assert winners == same
    return [ours * 1e9 / len(labels), theirs * 1e9 / len(labels), theirs / ours]


def threads() -> list[float]:
    values = np.random.default_rng(0).integers(0, 2000, 10**7)
    times = []
    results = []
    for count in (2, 1):
        pa.set_cpu_count(count)
        time, modes = seconds(lambda: fv.rolling(values, 3000, min_periods=1).mode(), 5)
        times.append(time * 1e9 / len(values))
        results.append(modes)
    assert np.array_equal(*results)
    return [*times, times[1] / times[0]]


def longer() -> list[float]:
    times = []
    for rows in (10**7, 10**6):
        values = np.random.default_rng(0).integers(0, 2000, rows)
        time, counts = seconds(lambda values=values: fv.rolling(values, 3000).nunique(), 9)
        assert counts[-1] == len(set(values[-3000:]))
        times.append(time * 1e9 / rows)
    return [*times, times[1] / times[0]]


def over() -> list[float]:
    random = np.random.default_rng(0)
    rows = 200_000
    frame = pl.DataFrame({"x": random.integers(0, 50, rows), "g": random.integers(0, 20_000, rows)})
    mode = fv.rolling(pl.col("x"), 3, min_periods=1).mode().over("g")
    own = pl.col("x").is_first_distinct().cum_sum().over("g")
    (ours, modes), (theirs, _) = in_turns(
        [lambda: frame.select(mode), lambda: frame.select(own)], 5
    )
    assert modes["x"].equals(fv.rolling(frame["x"], 3, by=frame["g"], min_periods=1).mode())
    return [ours * 1e9 / rows, theirs * 1e9 / rows, theirs / ours]


def dictionary(values: Sequence[str]) -> list[float]:
    encoded = pa.array(values).dictionary_encode()
    categorical = pd.Series(values, dtype="category")
    (ours, counts), (theirs, same) = in_turns(
        [lambda: fv.expanding(encoded).nunique(), lambda: fv.expanding(categorical).nunique()], 9
    )
    assert counts.to_pylist() == same.tolist()
    return [ours * 1e9 / len(values), theirs * 1e9 / len(values), theirs / ours]


def growth(groups: int) -> list[float]:
    random = np.random.default_rng(0)
    times = []
    for rows in (10**7, 10**6):
        values = random.integers(0, 2000, rows)
        by = random.integers(0, groups, rows)
        time, modes = seconds(lambda values=values, by=by: fv.grouped(values, by).mode(), 3)
        assert modes[0] == Counter(values[by == by.min()].tolist()).most_common(1)[0][0]
        times.append(time * 1e9 / rows)
    return [*times, times[1] / times[0]]
