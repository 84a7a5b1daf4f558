"""A statistic of Polars expressions equals that of the columns that they give."""

from datetime import timedelta

import freqvec as fv
import numpy as np
import polars as pl
import pytest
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
