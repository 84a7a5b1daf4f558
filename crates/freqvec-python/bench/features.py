"""A table of features: on Dask beside a shuffle by hand, and in a Polars query beside memory."""

import tempfile
from collections.abc import Callable
from typing import Any

import dask.dataframe as dd
import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
from timing import Table, in_turns

ROWS = 1_000_000
USERS = 20_000
PARTITIONS = 8
COLUMNS = ["page", "city", "device"]
STATISTICS = ["mode", "nunique", "entropy"]
MORE_STATISTICS = ["mode_count", "least_frequent", "least_count", "count", "count_with_frequency"]
DURATIONS = ["1d", "7d"]


def table() -> Table:
    log = events()
    with tempfile.TemporaryDirectory() as folder:
        on_dask = dask_rows(log, folder)
    return {
        "id": "python-features",
        "title": f"Features of {ROWS:,} events, for two durations within each of {USERS:,} users",
        "headings": ["question", "seconds", "times as long"],
        "rows": [*on_dask, *polars_rows(pl.from_pandas(log))],
    }


def events() -> pd.DataFrame:
    random = np.random.default_rng(0)
    log = pd.DataFrame({"user": random.integers(0, USERS, ROWS)})
    log["time"] = pd.to_datetime(np.sort(random.choice(30 * 86_400, ROWS, False)), unit="s")
    for column, values in zip(COLUMNS, (2000, 300, 5), strict=True):
        numbers = (values ** random.random(ROWS)).astype(int)
        log[column] = pd.array([f"{column} {number}" for number in range(values)], "str")[numbers]
    return log


def with_features(log: Any, named: dict[str, Any]) -> Any:
    """`log` is a pandas or a Dask frame."""
    table = fv.rolling(log[COLUMNS], DURATIONS, on=log.time, by=log.user).agg(**named)
    return log.assign(**{name: table[name] for name in table.columns})


def dask_rows(log: pd.DataFrame, folder: str) -> list[tuple[str, list[float]]]:
    dd.from_pandas(log, npartitions=PARTITIONS).to_parquet(folder, write_index=False)
    spread = dd.read_parquet(folder)
    some = {name: name for name in STATISTICS}
    more = some | {name: name for name in MORE_STATISTICS} | {"once": once}

    def by_hand() -> pd.DataFrame:
        def answer(part: pd.DataFrame) -> pd.DataFrame:
            return with_features(part, some)

        shuffled = spread.shuffle("user").map_partitions(answer, meta=answer(log[:5])[:0])
        return shuffled.compute(scheduler="sync")

    def ours(named: dict[str, Any]) -> Callable[[], pd.DataFrame]:
        return lambda: with_features(spread, named).compute(scheduler="sync")

    (time, table), (hand, same), (longer, wider) = in_turns([ours(some), by_hand, ours(more)], 3)
    assert table.equals(same.sort_values("time")) and table.equals(wider[table.columns])
    return [
        ("18 on Dask, beside one shuffle and map_partitions", [time, time / hand]),
        ("54 on Dask, beside 18", [longer, longer / time]),
    ]


def once(windows: fv.Windows) -> Any:
    return windows.count_with_frequency(at_most=1)


def polars_rows(log: pl.DataFrame) -> list[tuple[str, list[float]]]:
    def in_memory() -> pl.DataFrame:
        return fv.rolling(log[COLUMNS], DURATIONS, on=log["time"], by=log["user"]).agg(STATISTICS)

    def lazy(is_over: bool) -> Callable[[], pl.DataFrame]:
        by = None if is_over else "user"
        table = fv.rolling(pl.col(COLUMNS), DURATIONS, on="time", by=by).agg(STATISTICS)
        return log.lazy().select(all=table.over("user") if is_over else table).unnest("all").collect

    (eager, expected), *timed = in_turns([in_memory, lazy(False), lazy(True)], 3)
    assert all(result.equals(expected) for _, result in timed)
    names = ["18 in a lazy Polars query", "18 under .over"]
    return [
        (f"{name}, beside in memory", [time, time / eager])
        for name, (time, _) in zip(names, timed, strict=True)
    ]
