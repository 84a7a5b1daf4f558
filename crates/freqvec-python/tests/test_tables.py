"""Each column of a table is what the single call gives."""

import dask.dataframe as dd
import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from freqvec._columns import PandasColumn
from hypothesis import given, settings
from hypothesis import strategies as st

ASKS = {
    "mode": lambda w: w.mode("largest"),
    "nunique": lambda w: w.nunique(),
    "entropy": lambda w: w.entropy(),
    "top": lambda w: w.top_k(2),
    "pairs": lambda w: w.value_counts(),
    "ones": lambda w: w.count(1),
}

CALLS = [
    lambda x, df, **more: fv.rolling(x, 3, min_periods=2, **more),
    lambda x, df, **more: fv.rolling(x, "4i", on=df["t"], by=df["g"], **more),
    lambda x, df, **more: fv.expanding(x, dropna=False, **more),
    lambda x, df, **more: fv.grouped(x, df["g"], **more),
    lambda x, df, **more: fv.grouped(x, df["g"], broadcast=True, **more),
    lambda x, df, **more: fv.windows(x, df["g"], df["t"], **more),
]


def events(rows, seed=0):
    random = np.random.default_rng(seed)
    columns = {name: random.integers(0, 3, rows) for name in "agw"}
    columns |= {"b": random.choice([1.0, 2.0, np.nan], rows), "t": np.arange(rows)}
    return pd.DataFrame(columns, index=random.integers(0, 5, rows))


def assert_same(column, single):
    if isinstance(single, pd.Series):
        pd.testing.assert_series_equal(column, single, check_names=False, check_exact=True)
    elif isinstance(single, pl.Series):
        assert column.equals(single, check_dtypes=True)
    else:
        assert column.equals(single)


@given(
    rows=st.integers(0, 20),
    call=st.sampled_from(CALLS),
    library=st.sampled_from([pd.DataFrame, pl.from_pandas, pa.Table.from_pandas]),
    is_weighted=st.booleans(),
)
@settings(max_examples=60)
def test_each_column_equals_the_single_call(rows, call, library, is_weighted):
    frame = library(events(rows, rows))
    more = {"weights": frame["w"]} if is_weighted else {}
    both = frame[["a", "b"]] if library is pd.DataFrame else frame.select(["a", "b"])
    table = call(both, frame, **more).agg(**ASKS)
    assert type(table) is type(frame)
    names = [
        name for name in getattr(table, "column_names", table.columns) if name not in ("g", "by")
    ]
    assert names == [f"{column}_{name}" for column in "ab" for name in ASKS]
    for column in "ab":
        windows = call(frame[column], frame, **more)
        narrow = windows.agg(**ASKS)
        for name, ask in ASKS.items():
            assert_same(table[f"{column}_{name}"], ask(windows))
            assert_same(narrow[name], ask(windows))
        assert_same(call(both, frame, **more).mode()[column], windows.mode())


def test_lists_arrays_and_collections_give_a_dict():
    expected = {"mode": ["a", "b"], "kinds": [1, 2], "own": [1, 2]}
    for windows in (fv.windows(list("abb"), 0, [1, 3]), fv.FreqVec("abb").slices([0, 0], [1, 3])):
        table = windows.agg("mode", kinds="nunique", own=lambda w: w.count_each(["a", "b"]))
        assert table == expected
    assert fv.expanding(np.array([5, 6])).agg(["count"])["count"].tolist() == [1, 2]


def test_each_column_is_numbered_once(monkeypatch):
    numbered = []
    number = PandasColumn.number
    monkeypatch.setattr(PandasColumn, "number", lambda it: numbered.append(it.name) or number(it))
    frame = events(20)
    fv.rolling(frame[["a", "b"]], 3, by=frame.g).agg(["mode", "nunique", "entropy", "modes"])
    assert sorted(numbered) == ["a", "b", "g"]


@pytest.mark.parametrize("values", [pl.col("a", "b"), [pl.col("a"), pl.col("b")]])
@pytest.mark.parametrize("rows", [0, 30])
def test_expressions_give_a_struct_of_a_known_type(values, rows):
    frame = pl.from_pandas(events(rows))
    asks = {**ASKS, "own": lambda w: w.count_each(pl.col("a"))}
    table = fv.rolling(values, "5i", on="t", weights="w").agg(**asks).alias("table")
    asks["own"] = lambda w: w.count_each(frame["a"])
    for expression, by in ((table, None), (table.over("g"), frame["g"])):
        eager = fv.rolling(frame["a", "b"], "5i", on=frame["t"], by=by, weights=frame["w"])
        expected = eager.agg(**asks)
        query = frame.lazy().select(expression).unnest("table")
        assert query.collect_schema() == expected.schema
        assert query.collect().equals(expected)


def test_a_list_of_expressions_is_a_frame():
    frame = pl.from_pandas(events(9))
    table = frame.select(table=fv.expanding([pl.col("a"), pl.col("b")]).mode()).unnest("table")
    assert table.equals(fv.expanding(frame["a", "b"]).mode())


@pytest.mark.parametrize("call", CALLS[:5])
def test_dask_gives_the_table_of_one_machine(call):
    frame = events(40).reset_index(drop=True)
    spread = dd.from_pandas(frame, npartitions=3)
    lazy = call(spread[["a", "b"]], spread, weights=spread.w).agg(**ASKS)
    expected = call(frame[["a", "b"]], frame, weights=frame.w).agg(**ASKS).astype(lazy.dtypes)
    pd.testing.assert_frame_equal(lazy.compute(scheduler="sync"), expected)


def test_on_dask_more_features_take_no_more_tasks():
    spread = dd.from_pandas(events(40).reset_index(drop=True), npartitions=4)
    windows = fv.rolling(spread.a, 5, by=spread.g)
    assert len(windows.agg(**ASKS).optimize().dask) == len(windows.mode().optimize().dask)


@pytest.mark.parametrize("by", [None, "g"])
def test_on_dask_a_table_lands_on_its_own_rows(tmp_path, by):
    frame = events(40).reset_index(drop=True)
    for at in range(4):
        frame[10 * at : 10 * at + 10].to_parquet(tmp_path / f"{at}.parquet", index=False)
    spread = dd.read_parquet(tmp_path)

    def table_of(df):
        return fv.expanding(df[["a", "b"]], by=by and df[by]).agg(["nunique", "count"])

    table = table_of(spread)
    expected = frame.join(table_of(frame))
    assigned = spread.copy()
    assigned[list(table.columns)] = table
    by_column = spread.assign(**{name: table[name] for name in table.columns})
    for joined in (assigned, by_column, dd.concat([spread, table], axis=1)):
        computed = joined.compute(scheduler="sync").reset_index(drop=True)
        pd.testing.assert_frame_equal(computed, expected)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda w: w.agg(["median"]), "must be 'mode', 'mode_count', .* not 'median'"),
        (lambda w: w.agg(["top_k"]), r"write agg\(top_k=lambda w: w.top_k\(3\)\)"),
        (lambda w: w.agg([len]), "a function needs a name"),
        (lambda w: w.agg({"a": "mode"}), r"write agg\(usual='mode'\)"),
        (lambda w: w.agg(), "needs a statistic"),
        (lambda w: w.agg(x=lambda w: 3), "x must be .* such as lambda w: w.top_k"),
        (lambda w: w.agg(x=lambda w: w.mode_count() / w.count()), "compute on the table"),
        (lambda w: w.agg(x=lambda w: w.mode().fillna(0)), "compute on the table"),
        (lambda w: w.agg(["mode"], mode="nunique"), "2 results would be called 'mode'"),
    ],
)
def test_a_wrong_statistic_is_told_what_to_write(ask, message):
    with pytest.raises((TypeError, ValueError), match=message):
        ask(fv.expanding([1, 2]))


def test_columns_whose_names_would_collide_are_refused():
    frame = pd.DataFrame({"a": [1], "a_mode": [2]})
    with pytest.raises(ValueError, match="2 results would be called 'a_mode_count'"):
        fv.expanding(frame).agg(["count", "mode_count"])
