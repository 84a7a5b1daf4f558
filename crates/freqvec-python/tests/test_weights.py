"""A row of weight 3 counts as that row three times."""

import math
from datetime import timedelta
from fractions import Fraction

import dask.dataframe as dd
import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

TIES = ["first", "last", "smallest", "largest"]
LETTERS = st.sampled_from([*"abcd", None])
FLOATS = st.sampled_from([0.0, 0.1, 0.2, 0.3, 1.0, 1e16, 1e-300, 1e300, 5e-324]) | st.floats(0, 9)


def asks(ties):
    return {
        "mode": lambda w: w.mode(ties),
        "mode_count": lambda w: w.mode_count(),
        "least": lambda w: w.least_frequent(ties),
        "least_count": lambda w: w.least_count(),
        "nunique": lambda w: w.nunique(),
        "some": lambda w: w.count_with_frequency(2, 4),
        "members": lambda w: w.values_with_frequency(at_least=3),
        "count": lambda w: w.count(),
        "modes": lambda w: w.modes(ties),
        "top": lambda w: w.top_k(2, ties),
        "tops": lambda w: w.top_counts(2),
        "bottom": lambda w: w.bottom_k(2, ties),
        "pairs": lambda w: w.value_counts(ties=ties),
        "shares": lambda w: w.value_counts(2, normalize=True),
    }


@given(
    rows=st.lists(st.tuples(LETTERS, st.sampled_from([0, 1, 1, 2, 5, None])), max_size=40),
    width=st.integers(1, 25),
    ties=st.sampled_from(TIES),
    dropna=st.booleans(),
)
@settings(max_examples=120)
def test_integer_weights_are_repeated_rows(rows, width, ties, dropna):
    values = [value for value, _ in rows]
    weights = [weight for _, weight in rows]
    repeated = [value for value, weight in rows for _ in range(weight or 0)]
    edges = np.cumsum([0, *(weight or 0 for weight in weights)])
    ends = np.arange(1, len(rows) + 1)
    starts = np.maximum(ends - width, 0)
    plain = fv.windows(repeated, edges[starts], edges[ends], dropna=dropna)
    for weighted in (
        fv.rolling(values, width, weights=weights, min_periods=0, dropna=dropna),
        fv.windows(values, starts, ends, weights=weights, dropna=dropna),
    ):
        assert weighted.agg(**asks(ties)) == plain.agg(**asks(ties))
        assert weighted.count_each(values) == plain.count_each(values)
        assert weighted.entropy() == pytest.approx(plain.entropy(), abs=1e-8)


def assert_as_fractions(values, weights, width):
    windows = fv.rolling(values, width, weights=weights, min_periods=0)
    results = zip(windows.value_counts(), windows.count(), windows.entropy(), strict=True)
    for row, (pairs, whole, entropy) in enumerate(results):
        totals = {}
        for at in range(max(row + 1 - width, 0), row + 1):
            if weights[at] and values[at] is not None:
                totals[values[at]] = totals.get(values[at], 0) + Fraction(weights[at])
        ranked = sorted(totals.items(), key=lambda pair: -pair[1])
        assert pairs == [{"value": value, "count": float(total)} for value, total in ranked]
        assert whole == float(sum(totals.values()))
        shares = [float(total / sum(totals.values())) for total in totals.values()]
        assert entropy == pytest.approx(-sum(p * math.log2(p) for p in shares if p), abs=1e-8)


@given(rows=st.lists(st.tuples(LETTERS, FLOATS), min_size=1, max_size=40), width=st.integers(1, 25))
@settings(max_examples=150)
def test_float_weights_are_exact_fractions(rows, width):
    assert_as_fractions([value for value, _ in rows], [weight for _, weight in rows], width)


@pytest.mark.parametrize("width", [3, 40])
def test_recent_rows_count_for_more(width):
    values = np.random.default_rng(0).integers(0, 5, 1000).tolist()
    assert_as_fractions(values, [0.5**age for age in range(999, -1, -1)], width)


def test_counts_that_were_already_summed():
    whole = fv.grouped(list("aab"), [0, 0, 0], weights=[1, 1, 900])
    assert (whole.mode(), whole.mode_count()) == (["b"], [900])


def test_the_state_that_each_day_spent_longest_in():
    days = fv.grouped(
        ["on", "off", "idle", "off", "off"], [0, 0, 0, 0, 1], weights=[20, 1, 1, 2, 24]
    )
    assert days.mode() == ["on", "off"]


def test_booleans_are_a_filter():
    for failed in (
        [1, 0, 0, 1, 1],
        np.array([1, 0, 0, 1, 1], bool),
        [True, None, False, True, True],
    ):
        assert fv.rolling(list("abbba"), 3, weights=failed, min_periods=1).mode() == list("aaabb")


def test_a_weight_that_has_left_the_window_leaves_no_trace():
    windows = fv.rolling(list("abac"), 3, weights=[1e16, 1, 1.5, 0.25])
    assert (windows.mode()[-1], windows.mode_count()[-1]) == ("a", 1.5)


def test_lists_take_a_tie_rule_without_weights_too():
    for whole in (fv.grouped(list("cbaa"), [0] * 4), fv.FreqVec("cbaa").slices([0], [4])):
        assert whole.top_k(2, ties="smallest") == [["a", "b"]]
        assert whole.bottom_k(2, ties="last") == [["b", "c"]]
        shares = whole.value_counts(2, normalize=True, ties="largest")
        assert shares == [[{"value": "a", "proportion": 0.5}, {"value": "c", "proportion": 0.25}]]
    assert fv.grouped(list("bca"), [0] * 3).modes("largest") == [["c", "b", "a"]]


@pytest.mark.parametrize("kind", [list, np.array, pd.Series, pl.Series, pa.array])
@pytest.mark.parametrize("unit", ["s", "us"])
def test_durations_give_exact_durations(kind, unit):
    spent = np.array([1, 2, 10**9 + 1], f"m8[{unit}]")
    windows = fv.expanding(kind(list("aab")), weights=spent, min_periods=2)
    totals = windows.mode_count()
    totals = totals.to_pylist() if kind is pa.array else list(totals)
    assert totals[1:] == [spent[0] + spent[1], spent[2]]
    assert totals[0] is np.ma.masked or pd.isna(totals[0])
    assert len(windows.value_counts()) == 3
    assert int(np.asarray(windows.count_with_frequency(at_least=spent[1] * 2))[2]) == 1
    with pytest.raises(TypeError, match="at_least must be a duration"):
        windows.count_with_frequency(at_least=3)


def test_a_band_of_totals_need_not_be_whole():
    for weights in ([1, 2, 3], [1.0, 2.0, 3.0]):
        whole = fv.grouped(list("abc"), [0] * 3, weights=weights)
        assert whole.values_with_frequency(1.5, 2.5) == [["b"]]
        assert whole.count_with_frequency(2, math.inf) == [2]


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 1, -2], "-2 in row 2"),
        ([1.0, math.inf, 1.0], "inf in row 1"),
        ([timedelta(1), timedelta(-1), None], "in row 1"),
        (np.array([2**62, 2**62, 2**62]), r"up to row 1 sum to more than 2\*\*63 - 1"),
        (np.array([1, 2**64 - 1, 1], np.uint64), "up to row 1"),
        ([1, 2**70, 1], "up to row 1"),
        ([1e308, 1.0, 1e308], "up to row 2"),
        ([1, 1], "weights has 2 rows, but values has 3"),
        (["1", "2", "3"], "row 0 of weights must be booleans"),
        (pa.array(["1", "2", "3"]), "weights must hold"),
    ],
)
def test_a_bad_weight_is_refused_with_its_row(weights, message):
    with pytest.raises((ValueError, TypeError), match=message):
        fv.expanding(list("abc"), weights=weights)


def test_weights_are_aligned_by_label_and_read_at_once():
    weights = pd.Series([9, 1], index=["y", "x"])
    windows = fv.expanding(pd.Series(["a", "b"], index=["x", "y"]), weights=weights)
    assert windows.mode().tolist() == ["a", "b"]
    array = np.array([1, 9])
    windows = fv.expanding(["a", "b"], weights=array)
    array[1] = 0
    assert windows.mode() == ["a", "b"]


def test_a_long_column_is_answered_in_blocks_as_a_short_one_is():
    random = np.random.default_rng(0)
    rows = 300_000
    values = np.ma.array(random.integers(0, 50, rows), mask=random.random(rows) < 0.1)
    weights = random.random(rows)
    ends = np.arange(1, rows + 1)
    rolled = fv.rolling(values, 30, weights=weights, min_periods=0)
    whole = fv.windows(values, ends - 30, ends, weights=weights)
    for name in ("mode", "mode_count", "entropy"):
        assert getattr(rolled, name)().tolist() == getattr(whole, name)().tolist()


def events():
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"x": random.choice([1.5, 2.5, 3.5, np.nan], 90), "g": np.arange(90) % 4})
    frame["integers"] = random.integers(0, 4, 90).astype("uint8")
    frame["floats"] = random.choice([0, 0.1, 0.2, 0.3, 1e-300, 1e300, 5e-324, np.nan], 90)
    frame["flags"] = frame.integers > 1
    frame["durations"] = pd.to_timedelta(frame.integers.astype(int), unit="ms")
    return frame


SOME = {
    "last": lambda w: w.mode("last"),
    "pairs": lambda w: w.value_counts(),
    "count": lambda w: w.count(),
    "entropy": lambda w: w.entropy(),
}


@pytest.mark.parametrize("weights", ["integers", "floats", "flags", "durations"])
def test_polars_expressions_have_a_known_type(weights):
    frame = pl.from_pandas(events())
    eager = fv.rolling(frame["x"], 9, by=frame["g"], weights=frame[weights], min_periods=2)
    lazy = fv.rolling(pl.col("x"), 9, weights=weights, min_periods=2)
    for ask in SOME.values():
        query = frame.lazy().select(ask(lazy).over("g"))
        assert query.collect_schema()["x"] == ask(eager).dtype
        assert query.collect()["x"].equals(ask(eager))


@pytest.mark.parametrize("weights", ["integers", "floats", "flags", "durations"])
@pytest.mark.parametrize("dropna", [True, False])
def test_dask_gives_the_same_to_the_last_bit(weights, dropna):
    frame = events()
    spread = dd.from_pandas(frame, npartitions=4)
    for make in (
        lambda df: fv.expanding(df.x, weights=df[weights], min_periods=25, dropna=dropna),
        lambda df: fv.rolling(df.x, 30, weights=df[weights], min_periods=3, dropna=dropna),
        lambda df: fv.grouped(df.x, df.g, weights=df[weights], dropna=dropna),
    ):
        lazy = make(spread).agg(**SOME)
        expected = make(frame).agg(**SOME)
        assert lazy.dtypes.equals(expected.dtypes)
        pd.testing.assert_frame_equal(lazy.compute(scheduler="sync"), expected, check_exact=True)


def test_on_dask_a_bad_weight_is_named_by_its_label():
    spread = dd.from_pandas(pd.DataFrame({"x": [1, 2, 3, 4], "w": [1, 1, 1, -1]}), npartitions=2)
    with pytest.raises(ValueError, match=r"row 1 \(labelled 3\)"):
        fv.grouped(spread.x, spread.x, weights=spread.w).mode().compute(scheduler="sync")
