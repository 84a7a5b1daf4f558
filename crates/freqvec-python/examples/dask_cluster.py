"""Past one machine: rolling windows over a Dask frame, and a series sharded across workers."""

from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import dask.dataframe as dd
import freqvec as fv
import numpy as np
import pandas as pd
from dask.distributed import Client, LocalCluster
from freqvec.distributed import ShardedSeries


def rolling_nunique(values: dd.Series, window: timedelta) -> dd.Series:
    """It is lazy, and no worker holds more than a partition and a window."""
    return fv.rolling(values, window).nunique()


def add_visitors(source: Path, target: Path) -> None:
    """Copies a log, with how many clients each row's site has had in the last ten minutes."""
    log = dd.read_parquet(source)
    log["visitors"] = fv.rolling(log.client, "10min", on=log.time, by=log.site).nunique()
    log.to_parquet(target, write_index=False)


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
    log = clients.rename_axis("time").reset_index().assign(site=np.arange(len(clients)) % 5)
    with local_cluster() as cluster, Client(cluster) as client, TemporaryDirectory() as folder:
        dd.from_pandas(log, 4).to_parquet(Path(folder, "log"), write_index=False)
        add_visitors(Path(folder, "log"), Path(folder, "counted"))
        print(dd.read_parquet(Path(folder, "counted")).tail(3))
        print(rolling_nunique(dd.from_pandas(clients, 4), timedelta(minutes=10)).tail(3))
        sharded = ShardedSeries(client)
        sharded.extend(clients.index.to_series(), clients)
        print(sharded.nunique(), sharded.top_k(3))
