"""A cluster gives the answers of one machine, or an error."""

import os
import signal
from datetime import timedelta

import dask
import dask.dataframe as dd
import freqvec as fv
import numpy as np
import pandas as pd
import pytest
from dask.distributed import Client
from dask_cluster import local_cluster, requests, rolling_nunique
from freqvec._windows.dask.parts import Job
from freqvec.distributed import ShardedSeries

ROWS = 240


@pytest.fixture(scope="module")
def client():
    with local_cluster() as cluster, Client(cluster, set_as_default=False) as client:
        assert all(address.startswith("tcp://127.0.0.1:") for address in client.nthreads())
        yield client


def events():
    random = np.random.default_rng(0)
    times = pd.to_datetime(np.cumsum(random.integers(0, 3, ROWS)), unit="s")
    columns = {
        "word": pd.array(random.choice(["a", "b", "c", None], ROWS), "string"),
        "number": random.integers(0, 4, ROWS),
        "level": pd.Categorical(random.choice(["low", "high"], ROWS), ["low", "high"]),
        "user": random.choice([*range(12), np.nan], ROWS),
        "time": times,
    }
    return pd.DataFrame(columns, times)


def split(frame):
    """With unknown divisions, an empty partition, and equal times on both sides of a cut."""
    cuts = [0, 3, 3, 50, 51, 120, 200, ROWS]
    with dask.config.set({"dataframe.convert-string": False}):
        return dd.from_map(lambda at: frame.iloc[cuts[at] : cuts[at + 1]], range(7), meta=frame[:0])


CALLS = {
    "rows": lambda x, df: fv.rolling(x, 70, min_periods=3),
    "centred": lambda x, df: fv.rolling(x, 8, center=True, closed="both", min_periods=1),
    "index": lambda x, df: fv.rolling(x, "80s", closed="left"),
    "peers": lambda x, df: fv.rolling(x, "4s", on=df.time, peers=True),
    "around": lambda x, df: fv.rolling(x, "131s", center=True, dropna=False),
    "rows by": lambda x, df: fv.rolling(x, 4, by=df.user, min_periods=1),
    "time by": lambda x, df: fv.rolling(x, "50s", by=[df.level, df.number]),
    "grouped": lambda x, df: fv.grouped(x, df.user),
    "categories": lambda x, df: fv.grouped(x, df[["level", "word"]]),
    "broadcast": lambda x, df: fv.grouped(x, df.user, broadcast=True),
}


@pytest.mark.parametrize("column", ["word", "number", "level"])
@pytest.mark.parametrize("call", CALLS)
def test_each_call_equals_one_machine(call, column):
    frame = events()
    spread = split(frame)
    for ask in (lambda w: w.mode("largest"), lambda w: w.nunique(), lambda w: w.top_k(2)):
        lazy = ask(CALLS[call](spread[column], spread))
        assert isinstance(lazy, dd.Series)
        expected = ask(CALLS[call](frame[column], frame))
        pd.testing.assert_series_equal(lazy.compute(scheduler="sync"), expected)


@pytest.mark.parametrize("call", ["rows", "index", "time by", "grouped"])
def test_on_a_cluster(client, call):
    frame = events()
    spread = dd.from_pandas(frame, 4)
    lazy = CALLS[call](spread.word, spread).mode()
    expected = CALLS[call](frame.word, frame).mode()
    pd.testing.assert_series_equal(client.compute(lazy).result(), expected, check_dtype=False)


@pytest.mark.parametrize("call", CALLS)
def test_no_task_holds_every_row(call, monkeypatch):
    sizes = []
    answer = Job.answer
    monkeypatch.setattr(
        Job, "answer", lambda job, rows: sizes.append(len(rows)) or answer(job, rows)
    )
    spread = split(events())
    CALLS[call](spread.word, spread).nunique().compute(scheduler="sync")
    assert 1 < max(sizes) < ROWS


def test_the_keys_of_groups():
    spread = split(events())
    keys = fv.grouped(spread.word, spread.user).groups().compute(scheduler="sync")
    assert keys.tolist() == list(range(12))


def test_what_dask_cannot_do_is_named():
    spread = dd.from_pandas(events(), 4)
    with pytest.raises(TypeError, match="by must be a Dask Series"):
        fv.rolling(spread.word, 2, by=events().user)
    with pytest.raises(ValueError, match="by and values are partitioned differently"):
        fv.grouped(spread.word, spread.user.repartition(npartitions=2))
    with pytest.raises(TypeError, match="values is a Dask collection"):
        fv.expanding(spread.word)
    with pytest.raises(TypeError, match="as_known"):
        fv.rolling(spread.word.astype("category"), 2).mode("smallest")
    descending = split(events()[::-1])
    with pytest.raises(ValueError, match="on must ascend"):
        fv.rolling(descending.word, "1s").mode().compute(scheduler="sync")


def test_equal_values_go_to_one_shard(client):
    sharded = ShardedSeries(client)
    sharded.extend(range(10), pd.Series(range(10)))
    sharded.extend(range(11), pd.Series([*range(10), None]))
    assert sharded.nunique() == 11 and min(sharded.lengths) > 0


def test_a_refused_extend_changes_no_shard(client):
    sharded = ShardedSeries(client)
    sharded.extend([1, 2, 3, 4], ["b", None, "a", "b"])
    for times, values in [([1, 2], ["a", []]), ([1, None], "ab"), (events().time[:2], "ab")]:
        with pytest.raises((TypeError, ValueError)):
            sharded.extend(times, list(values))
    assert sharded.top_k(3) == [("b", 2), ("a", 1), (None, 1)]
    sharded.extend([5], [(1, 2)])
    assert sharded.top_k(9, 3) == [("a", 1), ("b", 1), ((1, 2), 1)]


def test_a_lost_worker_gives_an_error():
    clients = requests(6000)
    window = timedelta(minutes=5)
    with local_cluster() as cluster, Client(cluster) as client:
        rolled = rolling_nunique(dd.from_pandas(clients, 4), window).compute()
        pd.testing.assert_series_equal(
            rolled, fv.rolling(clients, window).nunique(), check_freq=False
        )

        sharded = ShardedSeries(client, timeout=10)
        for part in (clients[3000:], clients[:3000]):
            sharded.extend(part.index.to_series(), part)
        start, end = clients.index[[100, 900]]
        counts = clients[100:900].value_counts()
        assert sharded.nunique(start, end) == len(counts) and min(sharded.lengths) > 0
        ranked = sorted(counts.items(), key=lambda entry: (-entry[1], entry[0]))
        assert sharded.top_k(40, start, end) == ranked[:40]

        os.kill(next(iter(client.run(os.getpid).values())), signal.SIGKILL)
        with pytest.raises((OSError, RuntimeError, ValueError)):
            sharded.nunique()
