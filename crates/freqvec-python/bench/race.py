"""The race: whole calls on a log of strings, beside Polars and DuckDB, with one thread each.

freqvec starts from pandas columns. The peers have their data loaded already, and each is timed in
the fastest way that we found to write the question. Every answer is checked.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import duckdb
import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from timing import Table, in_turns

RUNS = 3
GROUPS = 2000
CUTOFFS = 100_000
LOOKBACKS_FOR_THE_MODE = 20_000
ROWS_FOR_ENTROPY = 20_000
SMALL_GROUPS = 1_000_000
LOOK_BACK = 30 * 24 * 60

# Polars recounts each window, so it gets only this many of the long ones, and its time is scaled.
POLARS_WINDOWS = 2000


@dataclass(frozen=True)
class Peer:
    work: Callable[[], Any]
    """Gives one result a window, in order."""
    windows: slice
    """Those that it answers."""


class Race:
    def __init__(self, minutes: Sequence[int], values: Sequence[str]) -> None:
        random = np.random.default_rng(0)
        log = pd.DataFrame({"minute": minutes, "value": pd.array(values, "str")})
        self.log = log.sort_values("minute", kind="stable", ignore_index=True)
        self.log["row"] = np.arange(len(log))
        self.log["hour"] = self.log.minute // 60
        self.log["team"] = random.integers(0, GROUPS, len(log))
        self.log["back"] = random.integers(0, 4001, len(log))
        cutoffs = {
            "ask": np.arange(CUTOFFS),
            "team": random.integers(0, GROUPS, CUTOFFS),
            "cutoff": random.integers(self.log.minute.min(), self.log.minute.max() + 1, CUTOFFS),
        }
        self.asks = pd.DataFrame(cutoffs)
        self.load()

    def load(self) -> None:
        self.polars = pl.from_pandas(self.log)
        self.shuffled = self.log.sample(frac=1, random_state=0, ignore_index=True)
        self.database = duckdb.connect(config={"threads": 1})
        for name, frame in (("log", self.log), ("asks", self.asks), ("shuffled", self.shuffled)):
            self.database.from_arrow(pa.table(frame)).create(name)

    def table(self, name: str) -> Table:
        tiny = Race(self.log.minute[:100].tolist(), self.log.value[:100].tolist())
        rows = [
            ("mode of each group", self.grouped("team", "mode")),
            ("mode of each hour", self.grouped("hour", "mode")),
            ("nunique of each group", self.grouped("team", "nunique")),
            ("nunique of each hour", self.grouped("hour", "nunique")),
            ("mode of lookbacks", self.lookbacks("mode", LOOKBACKS_FOR_THE_MODE)),
            ("nunique of lookbacks", self.lookbacks("nunique", len(self.log))),
            ("mode before cutoffs", self.cutoffs()),
            ("rolling mode of 3,000 rows", self.rolling(3000, "mode")),
            ("rolling mode of 3 rows", self.rolling(3, "mode")),
            ("rolling mode of 100 rows by time, shuffled", self.rolling_in_no_order(100)),
            ("nunique so far in each group", self.history()),
            ("entropy of each group", self.grouped("team", "entropy")),
            ("rolling entropy of 3,000 rows", self.rolling(3000, "entropy", ROWS_FOR_ENTROPY)),
            ("value counts of each group", self.grouped("team", "value_counts")),
            ("rolling value counts of 30 rows", self.rolling(30, "value_counts")),
            ("mode of a million small groups", small_groups(self.log.value).grouped("key", "mode")),
            ("nunique of each hour, in 100 rows", tiny.grouped("hour", "nunique")),
        ]
        return {
            "id": "python-race",
            "title": f"Whole calls on {len(self.log)} strings from {name}",
            "headings": [
                "question",
                "freqvec, ms",
                "Polars, ms",
                "DuckDB, ms",
                "times as fast as the better",
            ],
            "rows": rows,
        }

    def grouped(self, key: str, statistic: str) -> list[float]:
        def by_polars() -> pl.Series:
            groups = self.polars.group_by(key).agg(polars_statistic(pl.col("value"), statistic))
            return groups.sort(key)["value"]

        query = f"select {sql_statistic(statistic)} from log group by {key} order by {key}"
        return self.run(
            lambda: fv.grouped(self.log.value, self.log[key]),
            statistic,
            Peer(by_polars, slice(None)),
            query,
        )

    def lookbacks(self, statistic: str, rows: int) -> list[float]:
        log = self.log[:rows]
        some = slice(max(len(log) - POLARS_WINDOWS, 0), None)
        ends = log.row[some] + 1
        starts = (log.row - log.back)[some].clip(0)
        values = self.polars["value"]

        def by_polars() -> list[str | int]:
            # It has no such window, and a loop over slices is quicker than a join.
            lookbacks = [values[start:end] for start, end in zip(starts, ends, strict=True)]
            return [
                each.mode()[0] if statistic == "mode" else each.n_unique() for each in lookbacks
            ]

        query = f"""select {sql_statistic(statistic)} over (rows back preceding)
                    from (select * from log limit {rows})"""
        return self.run(
            lambda: fv.windows(log.value, log.row - log.back, log.row, closed="both"),
            statistic,
            Peer(by_polars, some),
            query,
        )

    def cutoffs(self) -> list[float]:
        log = self.log
        asks = self.asks
        polars_asks = pl.from_pandas(asks).lazy()

        def by_polars() -> pl.Series:
            # A cutoff becomes a row of the log with no value, so that a rolling window serves it.
            rows = [self.polars.lazy().select("team", "minute", "value")]
            rows.append(polars_asks.rename({"cutoff": "minute"}))
            both = pl.concat(rows, how="diagonal").sort("team", "minute")
            month = both.rolling("minute", period=f"{LOOK_BACK}i", group_by="team", closed="left")
            modes = month.agg(pl.col("value").drop_nulls().mode().first())
            found = pl.concat([both.select("ask"), modes.select("value")], how="horizontal")
            return found.drop_nulls("ask").sort("ask").collect()["value"]

        query = f"""select mode(value) from asks left join log on asks.team = log.team
                    and minute >= cutoff - {LOOK_BACK} and minute < cutoff
                    group by ask order by ask"""
        return self.run(
            lambda: fv.windows(
                log.value,
                asks.cutoff - LOOK_BACK,
                asks.cutoff,
                on=log.minute,
                by=log.team,
                groups=asks.team,
            ),
            "mode",
            Peer(by_polars, slice(None)),
            query,
        )

    def rolling(self, window: int, statistic: str, rows: int | None = None) -> list[float]:
        values = self.log.value[:rows]
        some = slice(None) if window < 100 else slice(window, window + POLARS_WINDOWS)

        def by_polars() -> pl.Series:
            each = self.polars[:rows].lazy().rolling("row", period=f"{window}i")
            return each.agg(polars_statistic(pl.col("value"), statistic))[some].collect()["value"]

        query = f"""select {sql_statistic(statistic)} over (rows {window - 1} preceding)
                    from (select * from log limit {len(values)})"""
        return self.run(
            lambda: fv.rolling(values, window, min_periods=1),
            statistic,
            Peer(by_polars, some),
            query,
        )

    def rolling_in_no_order(self, window: int) -> list[float]:
        """Each side sorts the rows, and gives its answers in the order that they came in."""
        log = self.shuffled
        frame = pl.from_pandas(log).lazy().with_row_index("place")

        def by_polars() -> pl.Series:
            ordered = frame.sort("minute", maintain_order=True).with_row_index("rank")
            modes = pl.col("value").mode().first().rolling("rank", period=f"{window}i")
            return ordered.select("place", modes).sort("place").collect()["value"]

        query = f"""select mode(value) over (order by minute, rowid rows {window - 1} preceding)
                    from shuffled order by rowid"""
        return self.run(
            lambda: fv.rolling(log.value, window, on=log.minute, min_periods=1),
            "mode",
            Peer(by_polars, slice(None)),
            query,
        )

    def history(self) -> list[float]:
        log = self.log
        seen = pl.col("value").is_first_distinct().cum_sum().over("team")
        query = """select count(distinct value)
                   over (partition by team order by row rows unbounded preceding)
                   from log order by row"""
        return self.run(
            lambda: fv.expanding(log.value, on=log.minute, by=log.team),
            "nunique",
            Peer(lambda: self.polars.select(seen)["value"], slice(None)),
            query,
        )

    def run(
        self, make: Callable[[], fv.Windows], statistic: str, polars: Peer, query: str
    ) -> list[float]:
        duck = Peer(lambda: pa.table(self.database.sql(query))[0], slice(None))
        work = [lambda: getattr(make(), statistic)(), polars.work, duck.work]
        (ours, results), *timed = in_turns(work, RUNS)
        theirs = []
        for peer, (time, answers) in zip((polars, duck), timed, strict=True):
            check(make(), statistic, peer.windows, as_arrow(answers))
            theirs.append(time * len(results) / len(answers))
        return [ours * 1e3, theirs[0] * 1e3, theirs[1] * 1e3, min(theirs) / ours]


def small_groups(values: pd.Series) -> Race:
    """Groups of one or two rows, with strings for keys, in no order."""
    random = np.random.default_rng(0)
    numbers = random.permutation(np.arange(SMALL_GROUPS * 3 // 2) % SMALL_GROUPS)
    race = Race(
        np.arange(len(numbers)), values.sample(len(numbers), replace=True, random_state=0).array
    )
    race.log["key"] = pd.array([f"user {number}" for number in numbers], "str")
    race.load()
    return race


def polars_statistic(values: pl.Expr, statistic: str) -> pl.Expr:
    return {
        "mode": values.mode().first(),
        "nunique": values.n_unique(),
        "entropy": values.unique_counts().entropy(2),
        "value_counts": values.value_counts(sort=True),
    }[statistic]


def sql_statistic(statistic: str) -> str:
    return {
        "mode": "mode(value)",
        "nunique": "count(distinct value)",
        "entropy": "entropy(value)",
        "value_counts": "histogram(value)",
    }[statistic]


def as_arrow(answers: pl.Series | pa.ChunkedArray | list[Any]) -> pa.Array | pa.ChunkedArray:
    if isinstance(answers, list):
        return pa.array(answers)
    return answers.to_arrow() if isinstance(answers, pl.Series) else answers


def check(windows: fv.Windows, statistic: str, some: slice, answers: pa.Array) -> None:
    """A peer may name any of the tied values, and list counts in any order."""
    step = 1 if statistic in ("nunique", "entropy") else len(answers) // 5000 + 1
    theirs = answers[::step].to_pylist()
    ours = getattr(windows, "modes" if statistic == "mode" else statistic)().iloc[some].iloc[::step]
    for own, answer in zip(ours, theirs, strict=True):
        if statistic == "mode":
            assert answer in own or (answer is None and not own)
        elif statistic == "value_counts":
            pairs = (pair if isinstance(pair, tuple) else pair.values() for pair in answer)
            assert dict(pairs) == dict(pair.values() for pair in own)
        else:
            assert abs(own - answer) < 1e-6
