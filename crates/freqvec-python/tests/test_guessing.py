"""Where the package cannot be sure what an input means, it refuses."""

import re
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import dask.array as da
import duckdb
import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

LABELLED = pd.Series([1, 2, 3], [10, 20, 30])
PAIRINGS = {
    "by": lambda other: fv.grouped(LABELLED, other),
    "a frame": lambda other: fv.grouped(LABELLED, other.to_frame()),
    "on": lambda other: fv.rolling(LABELLED, 2, on=other),
    "weights": lambda other: fv.expanding(LABELLED, weights=other),
    "beside a list": lambda other: fv.expanding([1, 2, 3], by=LABELLED, weights=other),
    "ends": lambda other: fv.windows([1], LABELLED, other),
    "groups": lambda other: fv.windows([1], LABELLED, None, by=[1], groups=other),
    "own groups": lambda other: fv.windows(other, LABELLED, None, by=other),
    "count_each": lambda other: fv.expanding(LABELLED).count_each(other),
    "slices": lambda other: fv.FreqVec([1]).slices(LABELLED, other),
    "count_each of slices": lambda other: fv.FreqVec([1]).slices(LABELLED, 9).count_each(other),
    "a series": lambda other: fv.FreqSeries(LABELLED, other),
}


@pytest.mark.parametrize("pairing", PAIRINGS)
@pytest.mark.parametrize(
    "index",
    [
        [30, 20, 99],
        [10, 10, 20],
        ["10", "20", "30"],
        pd.IntervalIndex.from_breaks([5, 15, 25, 35]),
        pd.MultiIndex.from_arrays([[0, 0, 1], [10, 20, 30]]),
    ],
    ids=["absent", "repeated", "spelled", "around", "nested"],
)
def test_labels_that_do_not_match_are_refused(pairing, index):
    with pytest.raises(ValueError, match=r"differ in their labels.*to_numpy"):
        PAIRINGS[pairing](pd.Series([1, 1, 2], index))


def test_keys_whose_names_say_another_order_are_refused():
    by = pd.DataFrame({"src": [1], "dst": [2]})
    other = pd.DataFrame({"dst": [2], "origin": [1]})
    for read in (lambda it: it, lambda it: pl.from_pandas(it).to_struct()):
        with pytest.raises(ValueError, match="'dst' is in another place"):
            fv.windows([0], None, None, by=read(by), groups=read(other))


def test_the_contents_of_a_series_are_paired_by_label():
    events = fv.FreqSeries(LABELLED, pd.Series(list("cba"), [30, 20, 10]))
    assert list(events) == [(1, "a"), (2, "b"), (3, "c")]


def test_xarray_gives_its_values_alone_and_is_paired_by_its_coordinates():
    x = xr.DataArray([1, 2, 2], dims="t", coords={"t": [5, 6, 7]})
    assert fv.grouped(x, [0, 0, 0]).nunique().tolist() == [2]
    assert fv.grouped(list("abc"), x).count() == [1, 2]
    assert list(fv.FreqVec(x)) == list(fv.FreqQueue(x)) == [1, 2, 2]
    assert fv.grouped(x, x[::-1], weights=x[::-1]).count().tolist() == [1, 4]
    with pytest.raises(ValueError, match="differ in their labels"):
        fv.grouped(x, x.assign_coords(t=[1, 2, 3]))


@pytest.mark.parametrize("grid", [xr.DataArray, da.from_array, np.matrix, np.ma.array])
@pytest.mark.filterwarnings("ignore:the matrix")
def test_a_grid_is_not_a_column(grid):
    for read in (fv.expanding, fv.FreqVec, lambda by: fv.grouped([1, 2], by)):
        with pytest.raises(ValueError, match="must have one dimension"):
            read(grid(np.ones((2, 2))))


def test_every_mask_is_read():
    masked = np.ma.masked_equal([1, 2, 2], 2)
    for values in (da.from_array(masked, 2), [np.ma.array(it, mask=it == 2) for it in (1, 2, 2)]):
        assert list(fv.grouped(values, [0, 0, 0]).mode()) == [1]
    records = np.ma.array([(1, 7), (2, 7), (3, 7), (4, 8), (4, 8)], [("a", "i8"), ("b", "i8")])
    records["a"][:3] = np.ma.masked
    windows = fv.grouped(records, [0] * 5)
    assert windows.nunique().tolist() == [2]
    assert windows.mode().tolist() == [(None, 7)]
    assert windows.least_frequent("smallest").tolist() == [(4, 8)]
    assert fv.FreqVec(records).slice().mode() == ((None, 7), 3)


def test_a_stream_of_record_batches_is_a_frame():
    table = pa.table({"a": [1, 1, 2], "b": [3, 4, 5]})
    expected = fv.expanding(table).nunique()
    for stream in (table.to_reader, lambda: duckdb.from_arrow(table)):
        assert fv.expanding(stream()).nunique().equals(expected)
        assert fv.grouped([7, 7, 7], stream()).groups().equals(table)
        with pytest.raises(TypeError, match="pass one of its columns"):
            fv.FreqVec(stream())


@pytest.mark.parametrize(
    ("values", "hidden"),
    [
        (np.array([1, 2, 2], "u1"), 255),
        (np.array([1, 255, 254], "u1"), 253),
        (np.array([1, 2, 2], "i1"), -128),
        (np.array([1, 2, -128], "i1"), 127),
        (np.arange(256, dtype="u1"), 2**16 - 1),
        (np.array([0.5, 1, 1], "f4"), np.nan),
        (np.array([1, 2, 2], "M8[s]"), np.datetime64("NaT", "s")),
        (np.array(["N", "N", "?"]), ""),
        (np.array([b"", b"a", b"a"]), b"\xff"),
        (np.array([1, "a", "a"], object), None),
    ],
)
def test_nothing_under_a_mask_looks_like_an_answer(values, hidden):
    windows = fv.rolling(values, 2)
    results = [windows.mode(), windows.nunique(), windows.entropy(), windows.top_k(1)]
    for result, expected in zip(results, [hidden, -1, np.nan, None], strict=True):
        np.testing.assert_equal(np.asarray(result)[0], expected)
        np.testing.assert_equal(result.filled()[0], expected)


@pytest.mark.parametrize("kind", [bool, int, float])
def test_a_row_that_weighs_nothing_is_still_a_row(kind):
    weights = np.array([True, False, False, True, True]).astype(kind)
    assert fv.rolling(list("abbba"), 3, weights=weights).mode() == [None, None, "a", "b", "b"]
    holes = np.ma.array(weights, mask=[1, 0, 0, 0, 0])
    windows = fv.rolling(["a", "b", "b", None, "a"], 2, weights=holes)
    assert windows.nunique() == [None, None, 0, None, None]
    assert windows.modes() == [None, None, [], None, None]


@pytest.mark.parametrize(
    "how",
    [
        lambda w: w.mode() if w.nunique() == 1 else w.least_frequent(),
        lambda w: w.mode() if w.nunique() != 1 else w.least_frequent(),
        lambda w: w.mode() if w.nunique() in {1, 2} else w.count(),
        lambda w: w.mode() or w.count(),
        lambda w: max(w.count(), w.nunique()),
    ],
)
def test_a_function_in_agg_cannot_choose_by_an_answer(how):
    with pytest.raises(TypeError, match="compute on the table"):
        fv.expanding([1, 2]).agg(x=how)


def test_an_unknown_bound_gives_a_null():
    times = pd.to_datetime(["2024-01-01", "2024-01-02"])
    ranges = fv.FreqSeries(times, ["a", "b"]).ranges(pd.Series([pd.NaT, times[1]]), None)
    table = ranges.agg(["mode", "nunique", "entropy", "modes"], s=lambda w: w.mode("smallest"))
    assert table.isna().to_numpy().tolist() == [[True] * 5, [False] * 5]
    assert fv.FreqVec("ab").slices(0, pl.Series([None, 1])).count().to_list() == [None, 1]


def test_a_table_of_groups_without_an_index_starts_with_their_keys():
    frame = pl.DataFrame({"x": [1, 1, 2], "g": list("zza")})
    expected = {"g": ["a", "z"], "mode": [2, 1]}
    assert fv.grouped(frame["x"], frame["g"]).agg(["mode"]).to_dict(as_series=False) == expected
    arrow = frame.to_arrow()
    assert fv.grouped(arrow["x"], arrow.select(["g"])).agg(["mode"]).to_pydict() == expected
    assert fv.grouped(frame["x"], list("zza")).agg(["mode"]).columns == ["by", "mode"]
    for by, name in (("g", "g"), (list("zza"), "by")):
        by = by if name == "g" else pl.Series(by)
        lazy = frame.lazy().select(t=fv.grouped(pl.col("x"), by).agg(["mode"])).unnest("t")
        assert lazy.collect().rename({name: "g"}).to_dict(as_series=False) == expected
    within = fv.grouped(pl.col("x"), "x").agg(["count"])
    rows = frame.group_by("g").agg(within).sort("g")["x"].to_list()
    assert rows == [[{"x": 2, "count": 1}], [{"x": 1, "count": 2}]]
    with pytest.raises(ValueError, match="would be called 'g'"):
        fv.grouped(frame["x"], frame["g"]).agg(g="mode")


def test_a_total_that_polars_cannot_hold_is_refused():
    values = pl.Series([1])
    assert fv.expanding(values, weights=np.array([2], "m8[s]")).count()[0] == timedelta(seconds=2)
    with pytest.raises(ValueError, match="Polars cannot hold"):
        fv.expanding(values, weights=np.array([10**16], "m8[s]")).count()


def test_a_band_is_compared_exactly_or_in_the_precision_of_the_weights():
    windows = fv.expanding([1], weights=[2.0**53])
    assert windows.count_with_frequency(2**53 + 1) == windows.count_with_frequency(10**400) == [0]
    assert windows.count_with_frequency(2**53, 10**400) == [1]
    assert fv.expanding([1], weights=[2.0**53 + 4]).count_with_frequency(0, 2**53 + 3) == [0]
    narrow = fv.expanding([1], weights=np.array([0.7], "f4"))
    assert narrow.count_with_frequency(0.7, 0.7) == [1]
    assert narrow.count_with_frequency(np.float64(0.7)) == [0]


def test_the_recipe_for_decay_refuses_weights_that_underflow():
    page = (Path(__file__).parents[3] / "docs/python-recipes.md").read_text("utf-8")
    recipe = re.search(r"Votes that decay.*?```python\n(.*?)```", page, re.S)[1]
    with pytest.raises(FloatingPointError):
        exec(recipe.replace("[3, 2, 1, 0]", "[2001, 2000, 1999, 0]"), {"np": np, "fv": fv})


def test_the_weights_of_an_expression_are_read_as_any_others():
    frame = pl.DataFrame({"x": [1, 1], "text": ["a", "b"]})
    for weights in ([0.5, 1.5], [timedelta(1)] * 2, [Decimal("0.5"), 1]):
        totals = frame.select(fv.expanding(pl.col("x"), weights=weights).count())["x"]
        assert totals.to_list() == [weights[0], weights[0] + weights[1]]
    with pytest.raises(TypeError, match="weights must hold booleans"):
        frame.select(fv.expanding(pl.col("x"), weights="text").count())


def test_an_error_under_over_names_no_wrong_row():
    frame = pl.DataFrame({"g": [1, 2, 1, 1], "w": [1, -1, 1, 1]})
    with pytest.raises(ValueError, match="weights has -1 in a row, and"):
        frame.select(fv.expanding(pl.col("g"), weights="w").mode().over("g"))


MONEY = [Decimal("0.10"), Decimal("0.20"), None, Decimal("900.30")]


@pytest.mark.parametrize("make", [list, np.array, pd.Series, pl.Series, pa.array])
@pytest.mark.parametrize("weights", [MONEY, pa.array(MONEY, pa.decimal128(38, 18))])
def test_decimal_weights_give_exact_decimal_totals(make, weights):
    windows = fv.expanding(make([1, 1, 2, 2]), weights=weights)
    totals = [Decimal(total) for total in ("0.1", "0.3", "0.3", "900.3")]
    assert pa.array(windows.mode_count()).to_pylist() == totals
    assert list(pl.Series(windows.value_counts(1)).to_list()[1]) == [
        {"value": 1, "count": totals[1]}
    ]
    for bound in (0.3, Decimal("0.3")):
        assert pa.array(windows.count_with_frequency(bound, bound)).to_pylist() == [0, 1, 1, 1]


def test_decimal_weights_past_the_limit_are_refused():
    for weights in ([Decimal(2**63), 1], [Decimal("1e-19"), 1], [Decimal("1e-99"), 1]):
        with pytest.raises(ValueError, match=r"2\*\*63 - 1 of their smallest unit"):
            fv.expanding([1, 2], weights=weights)


@pytest.mark.parametrize("name", ["^a$", "*", ""])
def test_a_name_in_polars_is_only_a_name(name):
    frame = pl.DataFrame({name: [2.0, -0.0, 2.0], "b": list("xxx")})
    windows = fv.grouped(frame.to_series(0), frame)
    assert windows.groups().to_dict(as_series=False) == {name: [0, 2], "b": ["x", "x"]}
    assert windows.top_k(1).name == windows.value_counts().name == name
    assert windows.agg(["count"]).columns == [name, "b", "count"]
    assert fv.expanding(frame).mode("largest").columns == frame.columns


def test_the_columns_of_a_pandas_frame_are_kept():
    nested = pd.MultiIndex.from_tuples([("a", "x"), ("a", "y")], names=["kind", None])
    for columns in (nested, pd.Index(["a", "b"], name="kind")):
        windows = fv.expanding(pd.DataFrame([[1, 2]], columns=columns))
        pd.testing.assert_index_equal(windows.mode().columns, columns)
        assert windows.agg(["mode"]).columns.names[0] == "kind"
    table = fv.expanding(pd.DataFrame([[1, 2]], columns=nested)).agg(["mode"])
    assert table.columns.tolist() == [("a", "x", "mode"), ("a", "y", "mode")]
