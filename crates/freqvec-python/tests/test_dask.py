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
from dask_cluster import add_visitors, local_cluster, requests, rolling_nunique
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
    "expanding": lambda x, df: fv.expanding(x, min_periods=2, dropna=False),
    "expanding by": lambda x, df: fv.expanding(x, by=df.user),
    "rows by": lambda x, df: fv.rolling(x, 4, by=df.user, min_periods=1),
    "time by": lambda x, df: fv.rolling(x, "50s", by=[df.level, df.number]),
    "grouped": lambda x, df: fv.grouped(x, df.user),
    "categories": lambda x, df: fv.grouped(x, df[["level", "word"]]),
    "broadcast": lambda x, df: fv.grouped(x, df.user, broadcast=True),
}


ASKS = [
    lambda w: w.mode("largest"),
    lambda w: w.least_frequent("last"),
    lambda w: w.nunique(),
    lambda w: w.entropy(),
    lambda w: w.top_k(2),
    lambda w: w.value_counts(normalize=True),
]


def assert_equals(lazy, expected):
    """A mode is of a nullable type wherever some partition might have a null."""
    assert isinstance(lazy, dd.Series)
    parts = dask.compute(*lazy.to_delayed(), scheduler="sync")
    assert all(part.dtype == lazy.dtype for part in parts)
    if expected.dtype == np.int64:
        expected = expected.astype(lazy.dtype)
    pd.testing.assert_series_equal(lazy.compute(scheduler="sync"), expected)


@pytest.mark.parametrize("column", ["word", "number", "level"])
@pytest.mark.parametrize("call", CALLS)
def test_each_call_equals_one_machine(call, column):
    frame = events()
    spread = split(frame)
    lazy = CALLS[call](spread[column], spread)
    eager = CALLS[call](frame[column], frame)
    for ask in ASKS:
        assert_equals(ask(lazy), ask(eager))
    value = frame[column].dropna().iloc[0]
    assert_equals(lazy.count(value), eager.count(value))
    if call in ("grouped", "categories"):
        assert_equals(lazy.count_each(lazy.mode()), eager.mode_count().where(eager.count() > 0))
        assert_equals(lazy.count_each(eager.mode().tolist()), eager.count_each(eager.mode()))
    else:
        assert_equals(lazy.count_each(spread[column]), eager.count_each(frame[column]))


@pytest.mark.parametrize("by", [False, True])
@pytest.mark.parametrize("method", ["tasks", "disk"])
def test_categories_that_differ_between_partitions(by, method):
    spread = dd.from_pandas(pd.DataFrame({"x": list("aabc"), "g": 1}), 2)
    values = spread.x.astype("category")
    groups = spread.g if by else None
    with dask.config.set({"dataframe.shuffle.method": method}):
        for windows in (
            fv.rolling(values, 3, by=groups, min_periods=1),
            fv.expanding(values, by=groups),
        ):
            assert windows.mode().compute().tolist() == list("aaaa")


def test_an_index_is_a_column():
    frame = events()
    spread = dd.from_pandas(frame, 3)
    expected = fv.rolling(frame.index, 5).nunique().tolist()
    assert fv.rolling(spread.index, 5).nunique().compute().tolist() == expected
    assert fv.grouped(spread.word, spread.index).count().compute().sum() == frame.word.count()


def test_two_keys_may_have_one_name():
    spread = dd.from_pandas(pd.DataFrame({"x": [1, 0, 1]}), 2)
    keys = fv.grouped(spread.x, [spread.x, spread.x + 5]).groups()
    assert [key.compute().tolist() for key in keys] == [[0, 1], [5, 6]]


@pytest.mark.parametrize("method", ["disk", "tasks"])
@pytest.mark.parametrize("partitions", [100, 1000])
def test_the_graph_is_about_that_of_a_shuffle(method, partitions):
    rows = np.arange(4 * partitions)
    spread = dd.from_pandas(pd.DataFrame({"x": rows % 7, "g": rows % 50}), partitions)
    with dask.config.set({"dataframe.shuffle.method": method}):
        ours = fv.rolling(spread.x, 5, by=spread.g).mode().optimize()
        assert len(ours.dask) <= 3 * len(spread.shuffle("g").optimize().dask)


def test_the_cluster_example_writes_each_answer_on_its_row(tmp_path):
    log = requests(3000).rename_axis("time").reset_index()
    log["site"] = log.index % 3
    dd.from_pandas(log, 4).to_parquet(tmp_path / "log", write_index=False)
    with local_cluster() as cluster, Client(cluster):
        add_visitors(tmp_path / "log", tmp_path / "counted")
    expected = fv.rolling(log.client, "10min", on=log.time, by=log.site).nunique()
    assert pd.read_parquet(tmp_path / "counted").visitors.tolist() == expected.tolist()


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
    windows = Job.windows
    monkeypatch.setattr(
        Job, "windows", lambda job, rows: sizes.append(len(rows)) or windows(job, rows)
    )
    spread = split(events())
    CALLS[call](spread.word, spread).nunique().compute(scheduler="sync")
    assert 0 < max(sizes) < ROWS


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
        fv.windows(spread.word, None, None)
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


@pytest.mark.parametrize(
    "make",
    [
        lambda df: fv.expanding(df.x),
        lambda df: fv.expanding(df.x, by=df.g),
        lambda df: fv.grouped(df.x, df.g),
    ],
)
def test_a_function_can_be_mapped_over_a_result(make):
    frame = pd.DataFrame({"x": [1, 1, 2, 2, 2, 1], "g": [0, 1] * 3, "t": range(6)})
    for spread in (dd.from_pandas(frame, 2), dd.from_pandas(frame, 2).set_index("t")):
        negated = make(spread).nunique().map_partitions(lambda part: -part)
        assert negated.compute().tolist() == (-make(frame).nunique()).tolist()
