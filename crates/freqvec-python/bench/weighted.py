"""Calls with weights, beside Polars and DuckDB, and beside the same calls without weights."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import duckdb
import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from timing import Table, in_turns, seconds

GROUPS = 2000
FARTHEST_BACK = 4000


def tables(values: Sequence[str]) -> list[Table]:
    random = np.random.default_rng(0)
    rows = len(values)
    log = pd.DataFrame({"value": pd.array(values, "str"), "team": random.integers(0, GROUPS, rows)})
    log["back"] = random.integers(0, FARTHEST_BACK + 1, rows)
    logs = {
        "integers": log.assign(weight=random.integers(1, 1000, rows)),
        "floats": log.assign(weight=random.lognormal(0, 2, rows)),
    }
    groups: Table = {
        "id": "python-weighted-groups",
        "title": f"The values with the highest total weight in each of {GROUPS:,} groups",
        "headings": ["question", "ms", "times as fast as Polars", "times as fast as DuckDB"],
        "rows": [
            (f"{question}, {kind}", groups_row(log, k))
            for kind, log in logs.items()
            for question, k in (("mode", 1), ("top 3", 3))
        ],
    }
    moving: Table = {
        "id": "python-weighted-windows",
        "title": "The mode of moving windows, with weights",
        "headings": ["windows", "ns a row", "times as long as without weights"],
        "rows": [
            (f"{name}, {kind}", moving_row(log, make))
            for kind, log in logs.items()
            for name, make in (
                ("30 rows", partial(rolling, 30)),
                ("3,000 rows", partial(rolling, 3000)),
                ("back at random", back_at_random),
            )
        ],
    }
    growth: Table = {
        "id": "python-weighted-growth",
        "title": "A weighted mode of 3,000 rows, in a column of ten million",
        "headings": ["weights", "ns a row", "times as long as in a million"],
        "rows": [(kind, growth_row(log)) for kind, log in logs.items()],
    }
    return [groups, moving, growth]


def groups_row(log: pd.DataFrame, k: int) -> list[float]:
    def ours() -> pd.Series:
        groups = fv.grouped(log.value, log.team, weights=log.weight)
        return groups.mode() if k == 1 else groups.top_k(k)

    frame = pl.from_pandas(log)
    value = pl.col("value")
    best = value.get(pl.col("weight").arg_max()) if k == 1 else value.top_k_by("weight", k)
    totals = frame.lazy().group_by("team", "value").agg(pl.col("weight").sum())
    database = duckdb.connect(config={"threads": 1})
    database.from_arrow(pa.table(log)).create("log")
    query = (
        f"select team, arg_max(value, total{'' if k == 1 else f', {k}'}) as value from "
        "(select team, value, sum(weight) as total from log group by all) group by team"
    )
    timed = in_turns(
        [ours, totals.group_by("team").agg(best).collect, lambda: pa.table(database.sql(query))], 5
    )
    # A rival may break ties another way, so the totals of the values are compared.
    total_of = log.groupby(["team", "value"]).weight.sum().to_dict()

    def totals_of(teams: list[int], tops: list[Any]) -> list[float]:
        pairs = sorted(zip(teams, ([top] if k == 1 else top for top in tops), strict=True))
        return [total for team, top in pairs for total in sorted(total_of[team, it] for it in top)]

    time, result = timed[0]
    expected = totals_of(result.index.tolist(), result.tolist())
    for _, table in timed[1:]:
        columns = pa.table(table).to_pydict()
        assert totals_of(columns["team"], columns["value"]) == expected
    return [time * 1e3, *(theirs / time for theirs, _ in timed[1:])]


def rolling(width: int, log: pd.DataFrame, weights: pd.Series | None) -> fv.Windows:
    return fv.rolling(log.value, width, weights=weights, min_periods=1)


def back_at_random(log: pd.DataFrame, weights: pd.Series | None) -> fv.Windows:
    rows = np.arange(len(log))
    return fv.windows(log.value, rows - log.back.to_numpy(), rows + 1, weights=weights)


def moving_row(log: pd.DataFrame, make: Callable[..., fv.Windows]) -> list[float]:
    (weighted, modes), (plain, _) = in_turns(
        [lambda: make(log, log.weight).mode(), lambda: make(log, None).mode()], 3
    )
    check(log, modes, make(log, None).count())
    return [weighted * 1e9 / len(log), weighted / plain]


def growth_row(log: pd.DataFrame) -> list[float]:
    times = []
    for rows in (10**7, 10**6):
        long = log.take(np.arange(rows) % len(log)).reset_index(drop=True)
        time, modes = seconds(lambda it=long: rolling(3000, it, it.weight).mode(), 3)
        check(long, modes, np.minimum(np.arange(rows) + 1, 3000))
        times.append(time * 1e9 / rows)
    return [times[0], times[0] / times[1]]


def check(log: pd.DataFrame, modes: pd.Series, lengths: Any) -> None:
    """Each window ends with its own row."""
    for row in range(0, len(log), len(log) // 20 + 1):
        totals = log[row + 1 - lengths[row] : row + 1].groupby("value").weight.sum()
        assert totals[modes[row]] == totals.max(), f"a wrong mode in row {row}"
