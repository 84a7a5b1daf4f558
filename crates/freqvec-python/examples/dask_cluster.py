"""Past one machine: rolling windows over a Dask frame, and a series sharded across workers."""

from datetime import timedelta

import dask.dataframe as dd
import freqvec as fv
import numpy as np
import pandas as pd
from dask.distributed import Client, LocalCluster
from freqvec.distributed import ShardedSeries


def rolling_nunique(values: dd.Series, window: timedelta) -> dd.Series:
    """It is lazy, and no worker holds more than a partition and a window."""
    return fv.rolling(values, window).nunique()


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
