"""Times the package beside pandas, Polars and DuckDB, on one thread, and checks the answers.

`cargo xtask bench python` runs it, and reads the tables that it prints as JSON.
"""

import json
import os
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

os.environ["POLARS_MAX_THREADS"] = "1"

import arrays
import duckdb
import features
import fleet
import freqvec as fv
import live
import loops
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import wavelet
import weighted
from pairs import others
from race import Race
from timing import seconds

RUNS = 3
WINDOWS = [300, 1000, 10_000, 50_000]

# pandas and Polars recount each window, so they get only as many rows as make this many steps.
RECOUNT_STEPS = 20_000_000


def timed(work: Callable[[], Any], rows: int) -> tuple[float, Any]:
    """The best time in nanoseconds a row, and the result."""
    time, result = seconds(work, RUNS)
    return time * 1e9 / rows, result


def check_modes(strings: pd.Series, window: int, modes: Any, first_row: int = 0) -> None:
    """A rival may name any of the tied values."""
    modes = list(modes)
    for at in range(0, len(modes), len(modes) // 40 + 1):
        row = first_row + at
        counts = Counter(strings[max(0, row + 1 - window) : row + 1])
        assert counts[modes[at]] == max(counts.values()), f"a wrong mode in row {row}"


def recounting_rivals(strings: pd.Series, window: int) -> tuple[float, float]:
    """The times of pandas' `apply` and of Polars, for rows whose windows are full."""
    head = strings[: window - 1 + min(RECOUNT_STEPS // window, 5000)]
    first = min(window, len(head)) - 1
    codes, names = pd.factorize(head)
    rolled = pd.Series(codes).rolling(window, min_periods=first + 1)
    pandas, modes = timed(
        lambda: rolled.apply(lambda part: np.bincount(part.astype(int)).argmax(), raw=True),
        len(head) - first,
    )
    check_modes(strings, window, names[modes[first:].astype(int)], first)
    frame = pl.DataFrame({"value": pl.Series(head), "row": np.arange(len(head))})
    # It takes every few windows. The last are cut short, which is in its favour.
    step = len(head) // 400 + 1
    windows = frame.group_by_dynamic("row", every=f"{step}i", period=f"{first + 1}i")
    polars, found = timed(lambda: windows.agg(pl.col("value").mode().first()), len(head) // step)
    check_modes(strings, window, found.filter(pl.col("row") == 0)["value"], first)
    return pandas, polars


def rolling_row(strings: pd.Series, window: int) -> list[float]:
    rows = len(strings)
    times = pd.Series(pd.to_datetime(np.arange(rows), unit="s"))
    groups = pd.Series(np.random.default_rng(0).choice(["EWR", "JFK", "LGA"], rows))
    mode, modes = timed(lambda: fv.rolling(strings, window, min_periods=1).mode(), rows)
    check_modes(strings, window, modes)
    by_time, same = timed(lambda: fv.rolling(strings, f"{window}s", on=times).mode(), rows)
    assert same.equals(modes)
    by_group, grouped = timed(
        lambda: fv.rolling(strings, window, by=groups, min_periods=1).mode(), rows
    )
    check_modes(
        strings[groups == groups[0]].reset_index(drop=True), window, grouped[groups == groups[0]]
    )

    database = duckdb.connect(config={"threads": 1})
    database.register("log", pa.table({"value": pa.array(strings)}))
    query = f"select mode(value) over (rows {window - 1} preceding) from log"
    duck, table = timed(lambda: pa.table(database.sql(query)), rows)
    check_modes(strings, window, table[0].to_pylist())

    nunique, ours = timed(lambda: fv.rolling(strings, window, min_periods=1).nunique(), rows)
    pandas, theirs = timed(
        lambda: pd.Series(pd.factorize(strings)[0]).rolling(window, min_periods=1).nunique(), rows
    )
    assert ours.equals(theirs.astype("Int64"))
    timed_nunique, _ = timed(lambda: fv.rolling(strings, f"{window}s", on=times).nunique(), rows)
    grouped_nunique, _ = timed(
        lambda: fv.rolling(strings, window, by=groups, min_periods=1).nunique(), rows
    )
    recounts = [time / mode for time in recounting_rivals(strings, window)]
    return [
        mode,
        duck / mode,
        *recounts,
        nunique,
        pandas / nunique,
        max(by_time / mode, timed_nunique / nunique),
        max(by_group / mode, grouped_nunique / nunique),
    ]


def ranges_row(given: dict[str, Any]) -> list[float]:
    vec, (starts, ends) = fv.FreqVec(np.array(given["values"])), np.array(given["ranges"]).T
    many, modes = timed(lambda: vec.slices(starts, ends).mode(), len(starts))
    assert modes.tolist() == [value for value, _ in given["modes"]]
    one, found = timed(
        lambda: [vec.slice(start, end).mode() for start, end in given["ranges"]], len(starts)
    )
    assert [list(mode) for mode in found] == given["modes"]
    return [given["rust"] * 1e3, many, one, many / given["rust"] / 1e3]


def main(path: str, name: str) -> None:
    given = json.loads(Path(path).read_text("utf-8"))
    pa.set_cpu_count(1)
    strings = pd.Series([f"N{value:05}" for value in given["values"]])
    rolling = {
        "id": "python-rolling",
        "title": f"Rolling windows over {len(strings)} strings from {name}; times in ns a row",
        "headings": [
            "window",
            "mode",
            "mode beside DuckDB, times as fast",
            "beside pandas apply, times as fast",
            "beside Polars, times as fast",
            "nunique",
            "nunique beside pandas, times as fast",
            "by time, times as long",
            "by group, times as long",
        ],
        "rows": [(str(window), rolling_row(strings, window)) for window in WINDOWS],
    }
    ranges = {
        "id": "python-ranges",
        "title": "The mode of a random range; times in ns",
        "headings": ["data", "Rust", "slices", "slice", "slices beside Rust, times as long"],
        "rows": [(name, ranges_row(given))],
    }
    if given["log"] is None:
        rows = min(len(strings), 300_000)
        log = {"name": name, "minutes": 2 * np.arange(rows), "values": strings[:rows].tolist()}
    else:
        log = given["log"]
    race = Race(log["minutes"], log["values"]).table(log["name"])
    events = live.tables(list(map(int, log["minutes"])), log["values"])
    events += [*fleet.tables(), wavelet.table(), *weighted.tables(log["values"]), features.table()]
    print(
        json.dumps(
            [race, *events, loops.table(), others(log["values"]), rolling, ranges, arrays.table()]
        )
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
