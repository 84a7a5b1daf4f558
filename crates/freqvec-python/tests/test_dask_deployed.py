"""Dask as it is deployed: under every shuffle, on worker processes, and with steps after it."""

import itertools
import os
import signal
from decimal import Decimal

import dask
import dask.dataframe as dd
import freqvec as fv
import numpy as np
import pandas as pd
import pytest
import samples
from dask.distributed import Client
from dask_cluster import local_cluster
from freqvec._windows.dask import parcels

ORDER = [0, 1, 1, 3, 2, 0, 2, 2, 3, 1, 0, 0]

ASKS = {
    "mode": lambda w: w.mode(),
    "mode_count": lambda w: w.mode_count(),
    "least_frequent": lambda w: w.least_frequent("last"),
    "least_count": lambda w: w.least_count(),
    "nunique": lambda w: w.nunique(),
    "count_with_frequency": lambda w: w.count_with_frequency(2),
    "entropy": lambda w: w.entropy(),
    "count": lambda w: w.count(),
    "modes": lambda w: w.modes(),
    "top_k": lambda w: w.top_k(2),
    "top_counts": lambda w: w.top_counts(2),
    "bottom_k": lambda w: w.bottom_k(1),
    "values_with_frequency": lambda w: w.values_with_frequency(),
    "value_counts": lambda w: w.value_counts(),
}


def kinds_of_column():
    arrays = {name: array for name, array in samples.pandas().items() if "[ms]" not in name}
    for name in ("decimal128(5, 2)", "date32[day]", "string", "binary", "time64[ns]", "struct"):
        arrays[f"arrow {name}"] = pd.arrays.ArrowExtensionArray(samples.arrow()[name])
    objects = {
        "large integers": [2**53, 2**53 + 1, 7],
        "bytes and text": [b"a", "a", "b"],
        "tuples": samples.LISTS["tuple"],
        "dates": samples.DATES,
        "mixed": [1, "1", Decimal("1.5")],
    }
    for name, values in objects.items():
        arrays[name] = pd.Series([*values, None], dtype=object).array
    return {name: pd.Series(array.take(ORDER), dtype=array.dtype) for name, array in arrays.items()}


@pytest.fixture(scope="module")
def client():
    with local_cluster() as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(params=["tasks", "disk", "p2p"])
def method(request):
    scheduler = request.getfixturevalue("client") if request.param == "p2p" else "sync"
    options = {"dataframe.shuffle.method": request.param, "dataframe.convert-string": False}
    with dask.config.set(options, scheduler=scheduler):
        yield request.param


def split(frame, cuts=(0, 5, 5, 12)):
    parts = [frame.iloc[start:end] for start, end in itertools.pairwise(cuts)]
    return dd.from_map(
        lambda at: parts[at], range(len(parts)), meta=frame[:0], enforce_metadata=False
    )


def assert_as_in_memory(lazy, expected):
    """Its types are the declared ones, which for a mode may have room for a null."""
    computed = lazy.compute()
    assert computed.dtypes.to_dict() == lazy.dtypes.to_dict()
    pd.testing.assert_index_equal(computed.index, expected.index)
    for name in expected:
        if expected[name].dtype != computed[name].dtype:
            assert expected[name].dtype.kind in "biu" or "interval[int" in str(expected[name].dtype)
        # The text tells 1 from 1.0, and a date from its midnight.
        ours, theirs = (list(map(str, frame[name].tolist())) for frame in (computed, expected))
        assert ours == theirs, name


@pytest.mark.parametrize("weights", [None, "w"])
def test_every_statistic_of_every_kind_of_column_crosses_a_shuffle(method, weights):
    columns = kinds_of_column()
    frame = pd.DataFrame({**columns, "g": np.arange(12) % 3, "w": np.arange(12) % 5 / 10})
    spread = split(frame)
    for make in (fv.expanding, fv.grouped):
        lazy = make(spread[list(columns)], by=spread.g, weights=weights and spread[weights])
        eager = make(frame[list(columns)], by=frame.g, weights=weights and frame[weights])
        assert_as_in_memory(lazy.agg(**ASKS), eager.agg(**ASKS))


@pytest.mark.parametrize("kind", kinds_of_column())
def test_every_kind_of_key_crosses_a_shuffle(method, kind):
    frame = pd.DataFrame({"key": kinds_of_column()[kind], "x": np.arange(12) % 2})
    spread = split(frame)
    assert_as_in_memory(
        fv.grouped(spread.x, spread.key).agg(["count"]),
        fv.grouped(frame.x, frame.key).agg(["count"]),
    )


def test_values_to_count_cross_a_shuffle(method):
    frame = pd.DataFrame({"x": kinds_of_column()["bytes and text"], "g": np.arange(12) % 2})
    spread = split(frame)
    lazy = fv.expanding(spread.x, by=spread.g).count_each(spread.x)
    assert lazy.compute().equals(fv.expanding(frame.x, by=frame.g).count_each(frame.x))


@pytest.mark.parametrize("partitions", [2, 3])
def test_groups_of_unknown_categories_have_one_order(method, partitions):
    frame = pd.DataFrame({"g": list("cbadfeabcdef"), "x": [ord(it) for it in "cbadfeabcdef"]})
    spread = dd.from_pandas(frame, npartitions=partitions)
    windows = fv.grouped(spread.x, spread.g.astype("category"))
    assert windows.groups().compute().tolist() == list("abcdef")
    modes = windows.mode().compute()
    assert modes.index.tolist() == list("abcdef")
    assert windows.count_each(modes.tolist()).compute().tolist() == [2] * 6


def test_unknown_categories_keep_their_own_order_and_the_declared_type(method):
    levels = pd.Categorical.from_codes([2, 0, 1] * 4, ["low", "mid", "high"], ordered=True)
    frame = pd.DataFrame({"level": levels, "words": list("abb") * 2 + [None] * 6, "number": 7})
    spread = split(frame, (0, 6, 6, 12))
    words = spread.words.astype("category")
    unknown = spread.level.cat.as_unknown()
    assert fv.grouped(words, unknown).groups().compute().tolist() == ["low", "mid", "high"]
    for windows in (fv.expanding(words, by=unknown), fv.rolling(words, 2), fv.expanding(words)):
        top = windows.top_k(1)
        assert {part.dtype for part in dask.compute(*top.to_delayed())} == {top.dtype}
        assert windows.mode().compute().dtype == "category"
    # Told nothing, Dask takes unknown categories for strings.
    meta = frame[:0].assign(number=words._meta)
    numbers = spread.map_partitions(lambda part: part.astype({"number": "category"}), meta=meta)
    with pytest.raises(TypeError, match="as_known"):
        fv.expanding(numbers.number, by=numbers.level).top_k(1).compute()
    known = fv.expanding(numbers.number.cat.set_categories([7]), by=numbers.level).top_k(1)
    assert known.compute().tolist() == [[7]] * 12


def test_a_column_whose_declared_type_is_wrong_is_not_cast_to_it(method):
    frame = pd.DataFrame({"x": [1.25, 1.5] * 6, "g": 0})
    spread = split(frame).map_partitions(lambda part: part, meta={"x": "int64", "g": "int64"})
    assert fv.grouped(spread.x, spread.g).nunique().compute().tolist() == [2]


def test_values_to_count_are_read_at_the_call():
    spread = dd.from_pandas(pd.DataFrame({"x": [1, 2, 2], "g": [0, 1, 1]}), npartitions=2)
    for kind in (list, np.array, pd.Series):
        wanted = kind([1, 2])
        counts = fv.grouped(spread.x, spread.g).count_each(wanted)
        wanted[1] = 9
        assert counts.compute(scheduler="sync").tolist() == [1, 2]


def log():
    random = np.random.default_rng(0)
    columns = {name: random.integers(0, 3, 40) for name in ("x", "g", "p", "q", "r")}
    return pd.DataFrame({"t": np.arange(40), **columns})


@pytest.fixture(params=["from_pandas", "csv", "parquet"])
def spread(request, tmp_path):
    if request.param == "from_pandas":
        return dd.from_pandas(log(), npartitions=4)
    for at in range(4):
        write = getattr(log()[10 * at : 10 * at + 10], f"to_{request.param}")
        write(tmp_path / f"{at}.{request.param}", index=False)
    return getattr(dd, f"read_{request.param}")(f"{tmp_path}/*.{request.param}")


WINDOWS = {
    "rolling": lambda df: fv.rolling(df.x, 15, min_periods=1),
    "expanding": lambda df: fv.expanding(df.x),
    "rolling by": lambda df: fv.rolling(df.x, "15i", on=df.t, by=df.g),
    "expanding by": lambda df: fv.expanding(df.x, by=df.g),
    "broadcast": lambda df: fv.grouped(df.x, df.g, broadcast=True),
}


@pytest.mark.parametrize("kind", [*WINDOWS, "grouped"])
def test_a_result_survives_being_optimized_twice(spread, kind):
    make = WINDOWS.get(kind, lambda df: fv.grouped(df.x, df.g))
    expected = make(log()).mode_count().tolist()
    counts = make(spread).mode_count()
    table = make(spread).agg(["mode_count", "nunique"])
    for again in (counts.persist(), counts.optimize(), counts.optimize().optimize().persist()):
        assert again.compute().tolist() == expected
    assert table.persist().mode_count.compute().tolist() == expected
    assert table.optimize().mode_count.compute().tolist() == expected


@pytest.mark.parametrize("kind", WINDOWS)
def test_any_step_may_follow(spread, kind, tmp_path):
    def steps(df):
        counts = WINDOWS[kind](df).mode_count()
        other = fv.expanding(df.p, by=df.g).nunique()
        for frame in (df[counts > df.x + 2], df.assign(counts=counts, other=other)):
            yield frame.set_index("t")
            yield frame.sort_values("t", ascending=False)
            yield frame.merge(df[["t", "p"]], on="t").sort_values("t")
            yield frame[["t"]].set_index("t")
            if isinstance(frame, dd.DataFrame):
                yield frame.persist()
                frame.to_parquet(tmp_path / "out", write_index=False, overwrite=True)
                yield dd.read_parquet(tmp_path / "out")
            else:
                yield from (frame, frame)

    for lazy, expected in zip(steps(spread), steps(log()), strict=True):
        computed = lazy.compute()
        if expected.index.name is None:
            computed.index = expected.index
        pd.testing.assert_frame_equal(computed, expected, check_index_type=False)


def test_a_worker_that_is_lost_is_made_up_for(client, tmp_path):
    mark = tmp_path / "died"

    def die_once(part, partition_info=None):
        if partition_info["number"] == 2 and not mark.exists():
            mark.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return part

    def table_of(df):
        return fv.expanding(df[["x", "p"]], by=df.g, weights=df.q).agg(["modes", "count"])

    spread = dd.from_pandas(log(), npartitions=4)
    with dask.config.set({"dataframe.shuffle.method": "p2p"}, scheduler=client):
        table = table_of(spread.map_partitions(die_once, meta=spread._meta))
        computed = table.compute()
    assert mark.exists()
    assert computed.equals(table_of(log()))


def test_a_row_that_a_shuffle_repeats_is_an_error():
    rows = pd.DataFrame({"x": [(1,), (2,), (3,)], "place": range(3), "_partitions": 0})
    sent = parcels.wrap(rows, rows[:0])
    assert parcels.unwrap(sent, rows[:0]).x.tolist() == rows.x.tolist()
    with pytest.raises(RuntimeError, match="twice"):
        parcels.unwrap(sent.take([0, 0]), rows[:0])
