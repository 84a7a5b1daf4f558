"""`on` orders the rows, and no window sees the future."""

import dask.dataframe as dd
import duckdb
import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pytest
from freqvec._columns.coded import Coded
from freqvec._windows import rolling
from hypothesis import given, settings
from hypothesis import strategies as st

ROW = st.tuples(
    st.sampled_from([0, 1, 2, None]),
    st.sampled_from([*range(8), None]),
    st.integers(0, 1),
    st.sampled_from([0, 1, 2, 5]),
)
TABLES = st.lists(ROW, min_size=1, max_size=16).map(
    lambda rows: pd.DataFrame(rows, columns=list("xtgw"), dtype="Int64")
)
OPTIONS = st.fixed_dictionaries(
    {
        "window": st.sampled_from([None, None, 1, 3, "0i", "3i", [2, "2i", "5i"]]),
        "closed": st.sampled_from(["right", "left", "both", "neither"]),
        "peers": st.booleans(),
        "by": st.booleans(),
        "weights": st.booleans(),
    }
)
STATISTICS = {
    "first": lambda w: w.mode(),
    "last": lambda w: w.least_frequent("last"),
    "top": lambda w: w.top_k(2, "largest"),
    "seen": lambda w: w.values_with_frequency(),
    "count": "count",
    "nunique": "nunique",
}


def features(column, window, closed, peers, by, weights):
    """`column` gives a column by its name."""
    options = {"on": column("t"), "closed": closed, "min_periods": 1}
    options |= {"by": column("g") if by else None, "weights": column("w") if weights else None}
    if window is None:
        return fv.expanding(column("x"), peers=peers, **options).agg(**STATISTICS)
    peers = peers and isinstance(window, str)
    return fv.rolling(column("x"), window, peers=peers, **options).agg(**STATISTICS)


def rows_of(table):
    return pl.DataFrame(table).rows()


def members(frame, row, window, closed, peers, by):
    """The rows of one window, in order, by the definition."""
    keyed = frame[frame.t.notna() & ((frame.g == frame.g[row]) | (not by))]
    order = keyed.sort_values("t", kind="stable").index.tolist()
    place = order.index(row)
    has_start = closed in ("left", "both")
    has_end = closed in ("right", "both")
    if isinstance(window, int):
        return order[max(place + 1 - window - has_start, 0) : place + has_end]
    width = 99 if window is None else int(window[:-1])
    ages = {at: frame.t[row] - frame.t[at] for at in (order if peers else order[: place + 1])}
    return [at for at, age in ages.items() if 1 - has_end <= age < width + has_start]


@given(TABLES, OPTIONS.filter(lambda options: not isinstance(options["window"], list)))
def test_each_window_holds_the_rows_of_the_definition(frame, options):
    options |= {"weights": False, "peers": options["peers"] and options["window"] not in (1, 3)}
    seen = features(frame.assign(x=frame.index).get, **options).seen
    del options["weights"]
    for row, ours in seen.items():
        expected = [] if pd.isna(frame.t[row]) else members(frame, row, **options)
        assert ours == expected if expected else ours is pd.NA


@given(TABLES, OPTIONS, st.randoms())
def test_a_shuffled_row_keeps_its_answer(frame, options, random):
    frame = frame.drop_duplicates("t")
    shuffled = frame.take(random.sample(range(len(frame)), len(frame)))
    again = features(shuffled.get, **options).loc[frame.index]
    pd.testing.assert_frame_equal(again, features(frame.get, **options))


@given(TABLES, TABLES, OPTIONS, st.integers(0, 7))
def test_no_answer_depends_on_later_rows(frame, other, options, cutoff):
    past = frame[frame.t <= cutoff]
    changed = pd.concat([other.assign(t=other.t + cutoff + 1).rename(lambda at: -1 - at), past])
    answers = [features(it.get, **options).loc[past.index] for it in (frame, changed)]
    pd.testing.assert_frame_equal(*answers)


@settings(max_examples=60)
@given(TABLES)
def test_duckdb_agrees(frame):
    frame = frame.dropna(subset="t").reset_index()
    options = {"on": frame.t, "by": frame.g, "min_periods": 0}
    frames = {
        ", index rows 2 preceding": fv.rolling(frame.x, 3, **options),
        ", index rows unbounded preceding": fv.expanding(frame.x, **options),
        " range 2 preceding": fv.rolling(frame.x, "2i", closed="both", peers=True, **options),
        " range 0 preceding": fv.rolling(frame.x, "0i", closed="both", peers=True, **options),
        " range unbounded preceding": fv.expanding(frame.x, peers=True, **options),
        " range between unbounded preceding and 1 preceding": fv.expanding(
            frame.x, closed="left", **options
        ),
    }
    for clause, windows in frames.items():
        over = f"over (partition by g order by t{clause})"
        query = f"select count(distinct x) {over}, count(x) {over} from frame order by index"
        assert rows_of(windows.agg(["nunique", "count"])) == duckdb.sql(query).fetchall()


@settings(max_examples=100)
@given(TABLES, OPTIONS)
def test_polars_expressions_agree(frame, options):
    expected = rows_of(features(frame.get, **options))
    lazy = pl.from_pandas(frame).lazy()
    tables = [features(pl.col, **options)]
    if options["by"]:
        tables.append(features(pl.col, **options | {"by": False}).over("g"))
    for table in tables:
        assert lazy.select(all=table).unnest("all").collect().rows() == expected


@settings(max_examples=150)
@given(TABLES, OPTIONS, st.integers(1, 5))
def test_dask_agrees(frame, options, partitions):
    """Without groups, keys come in any order within a partition."""
    if not options["by"]:
        frame = frame.sort_values("t", kind="stable", key=lambda t: t.fillna(3))
    parts = [frame.take(rows[::-1]) for rows in np.array_split(range(len(frame)), partitions)]
    spread = dd.from_map(lambda at: parts[at], range(partitions), meta=frame[:0])
    lazy = features(spread.__getitem__, **options)
    expected = features(pd.concat(parts).get, **options)
    pd.testing.assert_frame_equal(lazy.compute(scheduler="sync"), expected)


@pytest.mark.parametrize("window", [None, 2, "1i"])
def test_dask_without_groups_says_to_sort_even_for_the_first_rows(window):
    frame = pd.DataFrame({"x": 1, "t": [5, 6, 7, 8, 9, 0]})
    spread = dd.from_pandas(frame, 3)
    options = {"window": window, "closed": "right", "peers": False, "by": False, "weights": False}
    with pytest.raises(ValueError, match="sort the frame first"):
        features(spread.__getitem__, **options).head(1)
    ordered = spread.sort_values("t")
    assert features(ordered.__getitem__, **options).compute().index.tolist() == [5, 0, 1, 2, 3, 4]


@pytest.mark.parametrize("by", [False, True])
def test_an_index_orders_the_rows_only_for_a_span(by):
    frame = pd.DataFrame({"x": list("abcd"), "g": 0}, [1, 0, 3, 2])
    expected = {"x_2": list("aabc"), "x_2i": list("bbda")}
    spread = dd.from_map(lambda at: frame[at : at + 2], [0, 2])
    for it in (frame, spread):
        table = fv.rolling(it.x, [2, "2i"], by=it.g if by else None, min_periods=1).mode()
        assert (table.compute() if it is spread else table).to_dict("list") == expected


def test_the_cases_that_users_met():
    months = np.array(["2024-03", "2024-01", "2024-02"], "M8[M]")
    assert fv.rolling(list("abc"), 1, on=months, closed="left").mode() == ["c", None, "b"]
    for unit in ("s", "ms", "ns"):
        times = np.array([0, 1], "M8[s]").astype(f"M8[{unit}]")
        assert fv.rolling(list("ab"), "1500ms", on=times).count() == [1, 2]
    days = np.array([9, 8, 6, 5], "M8[D]")
    assert fv.rolling([1, 2, 1, 1], "2D", on=days).nunique() == [2, 1, 1, 1]
    windows = fv.rolling(list("abcd"), "0i", on=[1, 1, 1, 2], closed="both", peers=True)
    assert windows.nunique() == [3, 3, 3, 1]
    assert fv.rolling(list("abc"), "2i", on=[1, None, 2]).nunique() == [1, None, 2]
    assert fv.expanding(list("abc"), on=[0.5, np.nan, -np.inf]).mode() == ["c", None, "c"]
    assert fv.expanding(list("ab"), closed="left").mode() == [None, "a"]


@pytest.mark.parametrize("rows", [30, 1000, 70_000])
@pytest.mark.parametrize("spread", ["narrow", "wide", "clustered", "extreme"])
def test_keys_of_any_spread_are_sorted_stably(rows, spread):
    random = np.random.default_rng(0)
    keys = {
        "narrow": random.integers(-9, 9, rows),
        "wide": random.integers(0, 2**62, rows),
        "clustered": random.integers(0, 200, rows) << random.integers(0, 3, rows) * 25,
        "extreme": random.choice([-(2**63), -1, 0, 2**63 - 1], rows),
    }[spread]
    ranks = np.argsort(np.argsort(keys, kind="stable"))
    assert np.array_equal(fv.expanding(keys, on=keys).count(), ranks + 1)


def test_a_list_of_windows_names_each_result_by_its_window():
    times = pd.to_datetime(["2024-01-05", "2024-01-01"])
    frame = pd.DataFrame({"page": list("ab"), "city": list("xy")}, times)
    table = fv.rolling(frame, ["1h", "7d"]).agg(["mode"])
    assert table.columns.tolist() == [
        "page_mode_1h",
        "page_mode_7d",
        "city_mode_1h",
        "city_mode_7d",
    ]
    assert table.page_mode_7d.tolist() == ["b", "b"]
    assert fv.rolling(frame.page, ["7d"]).mode().columns.tolist() == ["page_7d"]
    assert fv.rolling([1, 2], (1, 2)).agg(["count"]) == {"count_1": [1, 1], "count_2": [None, 2]}
    assert fv.rolling([1, 2], [1]).count() == {"1": [1, 1]}
    for bad in ([], [2, 2]):
        with pytest.raises(ValueError, match="a list of different ones"):
            fv.rolling([1], bad)


def test_a_list_of_windows_sorts_once_and_numbers_each_column_once(monkeypatch):
    calls = []
    number = Coded.of
    place = rolling.Placement.rolling

    class Counting:
        @staticmethod
        def rolling(*arguments):
            calls.append("sort")
            return place(*arguments)

    monkeypatch.setattr(rolling, "Placement", Counting)
    monkeypatch.setattr(Coded, "of", lambda column: calls.append("number") or number(column))
    fv.rolling([1, 2], [2, "1i", "3i"], on=[1, 0]).agg(["mode", "nunique"])
    assert calls == ["number", "sort"]


def test_on_dask_any_number_of_windows_share_two_shuffles():
    spread = dd.from_pandas(pd.DataFrame({"x": 1, "t": range(8), "g": 0}), 4)
    table = fv.rolling(spread.x, [2, "1i", "3i"], on=spread.t, by=spread.g).agg(["mode", "count"])
    steps = spread.assign(**dict(table.items())).optimize(fuse=False).expr.walk()
    assert sum("Shuffle" in type(step).__name__ for step in steps) == 2
