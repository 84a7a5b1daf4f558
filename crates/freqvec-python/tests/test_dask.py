import os
import signal
from datetime import timedelta

import dask.dataframe as dd
import freqvec as fv
import pandas as pd
import pytest
from dask.distributed import Client
from dask_cluster import ShardedSeries, local_cluster, requests, rolling_nunique


def test_a_cluster_gives_the_answers_of_one_machine_or_an_error():
    clients, window = requests(6000), timedelta(minutes=5)
    with local_cluster() as cluster, Client(cluster) as client:
        assert all(address.startswith("tcp://127.0.0.1:") for address in client.nthreads())
        rolled = rolling_nunique(dd.from_pandas(clients, 4), window).compute()
        pd.testing.assert_series_equal(
            rolled, fv.rolling(clients, window).nunique(), check_freq=False
        )

        sharded = ShardedSeries(client, timeout=10)
        for part in (clients[3000:], clients[:3000]):
            sharded.extend(part.index.to_series(), part)
        start, end, counts = clients.index[100], clients.index[900], clients[100:900].value_counts()
        assert sharded.nunique(start, end) == len(counts) and min(sharded.lengths) > 0
        ranked = sorted(counts.items(), key=lambda entry: (-entry[1], entry[0]))
        assert sharded.top_k(40, start, end) == ranked[:40]

        os.kill(next(iter(client.run(os.getpid).values())), signal.SIGKILL)
        with pytest.raises((OSError, RuntimeError, ValueError)):
            sharded.nunique()
