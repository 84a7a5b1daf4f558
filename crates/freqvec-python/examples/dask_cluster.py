"""Past one machine: rolling windows over a Dask frame, and a series sharded across workers."""

from datetime import timedelta
from typing import Any

import dask.dataframe as dd
import freqvec as fv
import numpy as np
import pandas as pd
from dask.distributed import Client, LocalCluster


def rolling_nunique(values: dd.Series, window: timedelta) -> dd.Series:
    """Each partition borrows one window's worth of rows from before it. It needs a time index."""

    def roll(part: pd.Series) -> pd.Series:
        return fv.rolling(part, window).nunique()

    return values.map_overlap(roll, before=window, after=0, meta=(values.name, "Int64"))


class Shard:
    """Lives on one worker, and holds all the events of its values."""

    def __init__(self) -> None:
        self.series = fv.FreqSeries()

    def extend(self, times: pd.Series, values: pd.Series) -> None:
        self.series.extend(times, values)

    def ask(self, start: Any, end: Any, k: int) -> tuple[int, int, list[tuple[Any, int]]]:
        """Its length, and the range's distinct count and top k, with all that tie for last."""
        events = self.series.range(start, end)
        top = events.top_k(k)
        return (
            len(self.series),
            events.nunique(),
            events.values_with_frequency(top[-1][1]) if top else [],
        )


class ShardedSeries:
    """A value's whole count is on one shard, so distinct counts add up and top lists merge."""

    def __init__(self, client: Client, timeout: float = 30) -> None:
        futures = [
            client.submit(Shard, actor=True, workers=[at], pure=False) for at in client.nthreads()
        ]
        self.shards = [future.result() for future in futures]
        self.lengths = [0] * len(self.shards)
        self.timeout = timeout

    def extend(self, times: pd.Series, values: pd.Series) -> None:
        # Unlike `hash`, this is the same in every process.
        homes = pd.util.hash_array(values.to_numpy(object)) % len(self.shards)
        for at, shard in enumerate(self.shards):
            self.lengths[at] += int((homes == at).sum())
            shard.extend(times[homes == at], values[homes == at]).result(self.timeout)

    def nunique(self, start: Any = None, end: Any = None) -> int:
        return sum(distinct for _, distinct, _ in self._ask(start, end, 0))

    def top_k(self, k: int, start: Any = None, end: Any = None) -> list[tuple[Any, int]]:
        """Shards do not know whose value was seen first, so a tie goes to the smallest."""
        entries = [entry for _, _, top in self._ask(start, end, k) for entry in top]
        return sorted(entries, key=lambda entry: (-entry[1], entry[0]))[:k]

    def _ask(self, start: Any, end: Any, k: int) -> list[tuple[int, int, list[tuple[Any, int]]]]:
        pending = [shard.ask(start, end, k) for shard in self.shards]
        answers = [answer.result(self.timeout) for answer in pending]
        # Dask may start a lost shard afresh, and an answer without its events would look whole.
        if [length for length, _, _ in answers] != self.lengths:
            raise RuntimeError("a shard has lost events, so no answer would be complete")
        return answers


def local_cluster() -> LocalCluster:
    """Two workers that listen on this machine only."""
    anywhere = "127.0.0.1:0"
    return LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=anywhere,
        worker_dashboard_address=anywhere,
    )


def requests(rows: int) -> pd.Series:
    """A client's name for each second."""
    numbers = np.random.default_rng(0).zipf(1.3, rows) % 500
    times = pd.date_range("2024-05-01", periods=rows, freq="s")
    return pd.Series([f"client {number}" for number in numbers], times, name="client")


if __name__ == "__main__":
    clients = requests(100_000)
    with local_cluster() as cluster, Client(cluster) as client:
        print(rolling_nunique(dd.from_pandas(clients, 4), timedelta(minutes=10)).tail(3))
        sharded = ShardedSeries(client)
        sharded.extend(clients.index.to_series(), clients)
        print(sharded.nunique(), sharded.top_k(3))
