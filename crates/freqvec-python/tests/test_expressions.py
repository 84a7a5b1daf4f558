"""A statistic of Polars expressions equals that of the columns that they give."""

from datetime import timedelta

import freqvec as fv
import numpy as np
import polars as pl
import pytest
from freqvec._windows.boxes import Boxes
from freqvec._windows.imploded import Call
from polars.testing import assert_frame_equal, assert_series_equal

RANDOM = np.random.default_rng(0)
FRAME = pl.DataFrame(
    {
        "word": RANDOM.choice(["a", "b", "c", None], 300).tolist(),
        "user": RANDOM.integers(0, 5, 300),
        "site": RANDOM.integers(0, 2, 300),
        "time": np.cumsum(RANDOM.integers(0, 3, 300)).astype("M8[ms]"),
    }
).with_columns(level=pl.col("word").cast(pl.Enum(["c", "b", "a"])), pair=pl.struct("word", "site"))
BACK = timedelta(milliseconds=40)

CALLS = {
    "rows": lambda x, col: fv.rolling(x, 7),
    "time": lambda x, col: fv.rolling(x, BACK, on=col("time"), by=[col("site")], peers=True),
    "expanding": lambda x, col: fv.expanding(x, by=col("site")),
    "broadcast": lambda x, col: fv.grouped(x, col("site"), broadcast=True),
    "windows": lambda x, col: fv.windows(x, col("time") - BACK, col("time"), on=col("time")),
    "aggregate": lambda x, col: fv.windows(x, col("time"), col("time").max(), on=col("time")),
}
ASKS = [
    lambda w: w.mode("largest"),
    lambda w: w.nunique(),
    lambda w: w.modes(),
    lambda w: w.top_counts(2),
    lambda w: w.entropy(),
    lambda w: w.least_frequent(),
    lambda w: w.value_counts(2, normalize=True),
]


@pytest.mark.parametrize("column", ["word", "level", "pair"])
@pytest.mark.parametrize("call", CALLS)
def test_lazily_in_streaming_and_over_groups(call, column):
    chunked = pl.concat(list(FRAME.iter_slices(50)), rechunk=False).lazy()
    for ask in ASKS:

        def eager(frame, ask=ask):
            return ask(CALLS[call](frame[column], frame.get_column))

        expression = ask(CALLS[call](pl.col(column), pl.col))
        query = chunked.select(expression)
        assert query.collect_schema() == {column: eager(FRAME).dtype}
        for engine in ("in-memory", "streaming"):
            assert_series_equal(query.collect(engine=engine)[column], eager(FRAME))

        parts = FRAME.with_row_index().partition_by("user")
        each = pl.concat([part.with_columns(eager(part)) for part in parts]).sort("index")
        assert_series_equal(chunked.select(expression.over("user")).collect()[column], each[column])


def test_a_later_filter_or_slice_does_not_change_the_windows():
    query = FRAME.lazy().with_columns(
        n=fv.rolling(pl.col("word"), 9, center=True, by="site").count()
    )
    whole = query.collect()
    assert_frame_equal(
        query.filter(pl.col("user") == 1).collect(), whole.filter(pl.col("user") == 1)
    )
    assert_frame_equal(query.head(20).collect(), whole.head(20))


def test_one_row_a_group():
    groups = fv.grouped(pl.col("word"), ["site", "user"])
    theirs = FRAME.group_by("site", "user").agg(pl.col("word").drop_nulls().n_unique().cast(int))
    ours = FRAME.select(*groups.groups(), groups.nunique())
    assert_frame_equal(ours, theirs.sort("site", "user"))


def test_the_values_may_be_another_frames():
    asks = pl.DataFrame({"end": [2, 3]})
    windows = fv.windows(pl.Series("x", list("abb")), pl.lit(0), pl.col("end"))
    assert asks.select(windows.mode())["x"].to_list() == ["a", "b"]
    with pytest.raises(TypeError, match="values must be an expression"):
        fv.rolling([1], 1, by=pl.col("x"))
    with pytest.raises(ValueError, match="closed"):
        fv.rolling(pl.col("x"), 1, closed="all")


def test_polars_calls_once_for_all_groups(monkeypatch):
    calls = []
    answer = Call.answer
    monkeypatch.setattr(Call, "answer", lambda *args: calls.append(1) or answer(*args))
    for call in CALLS.values():
        mode = call(pl.col("word"), pl.col).mode()
        FRAME.select(mode.over("time"))
        FRAME.group_by("time").agg(mode)
    assert len(calls) == 2 * len(CALLS)


@pytest.mark.skipif(not hasattr(pl.Expr, "pipe_with_dtype"), reason="Polars cannot tell the type")
def test_groups_that_a_filter_leaves_empty_cost_no_call_each(monkeypatch):
    calls = []
    pack = Boxes.pack
    monkeypatch.setattr(Boxes, "pack", lambda *args: calls.append(1) or pack(*args))
    frame = pl.DataFrame({"g": np.arange(4000) // 2, "x": np.arange(4000) % 5})
    counts = fv.expanding(pl.col("x").filter(pl.col("x") == 0)).count()
    assert frame.group_by("g").agg(counts)["x"].list.sum().sum() == 800
    assert len(calls) < 100


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
@pytest.mark.parametrize("rows", [0, 1, 300])
def test_over_and_agg_equal_by(engine, rows):
    frame = FRAME[:rows].with_columns(key=pl.when(pl.col("user") > 0).then("user"))
    word = pl.col("word")

    def run(query):
        return query.collect(engine=engine)

    def own(values, **by):
        return fv.rolling(values, 3, min_periods=1, **by).count_each(values)

    assert_frame_equal(
        run(frame.lazy().select(own(word).over("key"))), frame.select(own(word, by="user"))
    )
    shuffled = frame.with_row_index().sample(fraction=1, shuffle=True, seed=0)
    ordered = shuffled.lazy().with_columns(own(word).over("key", order_by="index"))
    assert_frame_equal(run(ordered).sort("index")[["word"]], frame.select(own(word, by="user")))

    # The filter empties the group of user 2.
    kept = word.filter(pl.col("user") != 2)
    by_site = fv.grouped(kept, pl.col("site").filter(pl.col("user") != 2))
    asked = {
        "own": own(kept),
        "sites": by_site.groups(),
        "modes": by_site.modes(),
        "whole": fv.windows(kept, None, None).count("a"),
    }
    lists = run(frame.lazy().group_by("user").agg(**asked))
    assert len(lists) == frame["user"].n_unique()
    for row in lists.iter_rows(named=True):
        part = frame.filter(pl.col("user") == row["user"])
        for name, expression in asked.items():
            assert row[name] == part.select(expression).to_series().to_list()


def test_an_expression_of_several_columns():
    both = fv.rolling(pl.col("word", "site"), 4, by="user").mode()
    each = [fv.rolling(pl.col(name), 4, by="user").mode() for name in ("word", "site")]
    assert_frame_equal(FRAME.select(both), FRAME.select(each))
    together = fv.grouped(pl.col("word"), pl.col("site", "user"))
    apart = fv.grouped(pl.col("word"), ["site", "user"])
    assert_frame_equal(
        FRAME.select(together.groups(), together.mode()),
        FRAME.select(*apart.groups(), apart.mode()),
    )


def test_a_series_is_seen_whole_by_every_group():
    asks = pl.DataFrame({"end": [2, 3, 1], "user": [1, 2, 1]})
    windows = fv.windows(pl.Series("x", list("abb")), pl.lit(0), pl.col("end"))
    assert asks.select(windows.count().over("user"))["x"].to_list() == [2, 3, 1]


def test_columns_that_differ_in_length_within_a_group_are_refused():
    frame = pl.DataFrame({"x": [1, 2, 3, 4], "user": [1, 1, 2, 2]})
    values = pl.col("x").filter(pl.col("x") > 1)
    windows = fv.rolling(values, 1, by=pl.col("x").filter(pl.col("x") < 4))
    with pytest.raises(Exception, match=r"by has . rows, where . are needed"):
        frame.group_by("user").agg(windows.mode())


def test_objects_as_values_and_as_keys():
    objects = pl.Series([(1,), (2,), (2,), (1,)], dtype=pl.Object)
    frame = pl.DataFrame({"x": objects, "user": [1, 1, 1, 2]})
    windows = fv.rolling(pl.col("x"), 2)
    assert frame.select(windows.mode())["x"].to_list() == [None, (1,), (2,), (2,)]
    assert frame.select(windows.nunique().over("user"))["x"].to_list() == [None, 2, 1, None]
    assert frame.select(fv.expanding(pl.col("user"), by="x").nunique())["user"][-1] == 2
