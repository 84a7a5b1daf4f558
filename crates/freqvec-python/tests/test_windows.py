"""Each kind of window against the rows that pandas, Polars or DuckDB puts in it."""

from collections import Counter
from datetime import date, datetime, time, timedelta

import duckdb
import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

VALUE = st.sampled_from([None, 0, 1, 2, 3])
GROUP = st.sampled_from([None, "a", "a", "b", "c"])
KEY = st.integers(-3, 8)
CLOSED = st.sampled_from(["left", "right", "both", "neither"])
DATABASE = duckdb.connect()

# The clocks go back two hours after this.
AUTUMN = pd.Timestamp("2024-11-03 04:00", tz="UTC").tz_convert("America/New_York")


def columns(*strategies):
    rows = st.lists(st.tuples(*strategies), min_size=1, max_size=16)
    return rows.map(lambda rows: [list(column) for column in zip(*rows, strict=True)])


def check(windows, values, members, dropna=True, min_periods=0):
    """`members` has the rows of each window in order, or None if it has no result."""
    expected = []
    for rows in members:
        held = [values[row] for row in rows or () if not dropna or values[row] is not None]
        if rows is None or len(held) < min_periods:
            expected.append((None,) * 8)
            continue
        ranked = Counter(held).most_common()
        most = ranked[0][1] if ranked else 0
        modes = [value for value, count in ranked if count == most]
        last = next((value for value in reversed(held) if value in modes), None)
        top = [value for value, _ in ranked[:2]]
        counts = [count for _, count in ranked[:2]]
        expected.append(
            (next(iter(modes), None), last, most, len(ranked), len(held), modes, top, counts)
        )
    ours = [windows.mode(), windows.mode("last"), windows.mode_count(), windows.nunique()]
    ours += [windows.count(), windows.modes(), windows.top_k(2), windows.top_counts(2)]
    assert list(zip(*ours, strict=True)) == expected


@given(columns(VALUE, GROUP), st.booleans(), st.integers(0, 3))
def test_expanding_agrees_with_pandas(data, dropna, least):
    values, by = data
    members = [None] * len(values)
    for _, part in pd.Series(range(len(values))).groupby(pd.Series(by)):
        for row, window in zip(part, part.expanding(), strict=True):
            members[row] = window.tolist()
    windows = fv.expanding(values, by=by, min_periods=least, dropna=dropna)
    check(windows, values, members, dropna, least)


@given(columns(VALUE, GROUP, VALUE), st.booleans(), st.booleans())
def test_grouped_agrees_with_pandas(data, dropna, has_two):
    values, letters, numbers = data
    frame = pd.DataFrame({"letter": pd.array(letters, "str"), "number": pd.array(numbers, "Int64")})
    by = frame if has_two else frame.letter
    theirs = pd.Series(range(len(values))).groupby([frame.letter, frame.number] if has_two else by)
    members = [part.tolist() for _, part in theirs]
    check(fv.grouped(values, by, dropna=dropna), values, members, dropna)
    ours = fv.grouped(pd.Series(range(len(values))), by).count()
    pd.testing.assert_series_equal(
        ours, theirs.count().astype("Int64"), check_index_type=len(ours) > 0
    )

    of_rows = [next((rows for rows in members if row in rows), None) for row in range(len(values))]
    check(fv.grouped(values, by, broadcast=True, dropna=dropna), values, of_rows, dropna)


@given(
    columns(VALUE, st.integers(0, 2), st.sampled_from("ab")),
    st.integers(1, 5),
    CLOSED,
    st.booleans(),
)
def test_peers_agree_with_polars(data, length, closed, by_time):
    values, gaps, by = data
    keys = pl.Series(np.cumsum(gaps))
    period = f"{length}i"
    if by_time:
        keys = pl.Series(AUTUMN + pd.to_timedelta(keys.to_numpy(), "h"))
        period = f"{length * 45}m"
    frame = pl.DataFrame({"key": keys, "by": by}).with_row_index()
    members = [None] * len(values)
    for part in frame.partition_by("by"):
        theirs = part.rolling("key", period=period, closed=closed.replace("neither", "none"))
        for row, rows in zip(part["index"], theirs.agg("index")["index"].to_list(), strict=True):
            members[row] = rows
    windows = fv.rolling(values, period, on=keys, by=by, closed=closed, peers=True, min_periods=0)
    check(windows, values, members)


@given(columns(VALUE, st.integers(0, 40)), st.sampled_from(["1d", "2d", "5h"]), CLOSED)
def test_buckets_agree_with_polars(data, period, closed):
    values, hours = data
    times = pl.Series(AUTUMN + pd.to_timedelta(hours, "h"))
    frame = pl.DataFrame({"time": times}).with_row_index().sort("time", maintain_order=True)
    theirs = frame.group_by_dynamic(
        "time",
        every="1d",
        period=period,
        closed=closed.replace("neither", "none"),
        include_boundaries=True,
    ).agg("index")
    starts = theirs["_lower_boundary"]
    ends = theirs["_upper_boundary"]
    windows = fv.windows(values, starts, ends, on=times, closed=closed)
    check(windows, values, theirs["index"].to_list())


KEY_TYPES = {
    "integers": lambda keys: pa.array(keys, pa.int16()),
    "floats": lambda keys: pa.array(
        [key if key is None else key / 2 for key in keys], pa.float64()
    ),
    "seconds": lambda keys: pa.array(keys, pa.timestamp("s")),
    "half seconds": lambda keys: pa.array([key and key * 500 for key in keys], pa.timestamp("ms")),
}


@settings(max_examples=200)
@given(
    columns(VALUE, KEY | st.none(), GROUP),
    columns(KEY | st.none(), KEY | st.none(), GROUP | st.just("z")),
    CLOSED,
    st.sampled_from([("integers", "floats"), ("seconds", "half seconds")]).flatmap(
        lambda kinds: st.tuples(st.sampled_from(kinds), st.sampled_from(kinds))
    ),
    st.booleans(),
    st.integers(0, 2),
)
def test_windows_agree_with_a_range_join(data, asked, closed, kinds, dropna, least):
    values, keys, by = data
    starts, ends, groups = asked
    on = KEY_TYPES[kinds[0]](keys)
    starts, ends = (KEY_TYPES[kinds[1]](bounds) for bounds in (starts, ends))
    rows = {"row": range(len(by)), "key": on, "g": pa.array(by, pa.string())}
    asks = {"ask": range(len(groups)), "lo": starts, "hi": ends, "g": pa.array(groups, pa.string())}
    DATABASE.register("events", pa.table(rows))
    DATABASE.register("asks", pa.table(asks))
    after = ">=" if closed in ("left", "both") else ">"
    before = "<=" if closed in ("right", "both") else "<"
    joined = DATABASE.sql(f"""
        select case when lo is not null and hi is not null and asks.g is not null then
            coalesce(list(row order by key, row) filter (row is not null), []) end
        from asks left join events on asks.g = events.g and key {after} lo and key {before} hi
        group by ask, lo, hi, asks.g order by ask""")
    options = {"closed": closed, "dropna": dropna, "min_periods": least}
    windows = fv.windows(values, starts, ends, on=on, by=by, groups=groups, **options)
    check(windows, values, [rows for (rows,) in joined.fetchall()], dropna, least)


@settings(max_examples=100)
@given(columns(VALUE, st.sampled_from("ab"), st.integers(0, 6), st.integers(0, 6)))
def test_row_numbers_agree_with_sql_frames(data):
    values, by, behind, ahead = data
    table = pa.table({"row": range(len(by)), "g": by, "behind": behind, "ahead": ahead})
    DATABASE.register("events", table)
    framed = DATABASE.sql("""
        select row_number() over (partition by g order by row) - 1,
            list(row) over (partition by g order by row
                            rows between behind preceding and ahead following)
        from events order by row""")
    places, members = zip(*framed.fetchall(), strict=True)
    starts = np.array(places) - behind
    ends = np.array(places) + ahead
    check(fv.windows(values, starts, ends, by=by, closed="both"), values, members)


def test_a_bound_may_be_one_value_or_open():
    letters = list("abbc")
    assert fv.windows(letters, None, None).mode() == ["b"]
    assert fv.windows(letters, 1, [0, 2, 99]).count() == [0, 1, 3]
    assert fv.windows(letters, [-2, 2], None).count() == [4, 2]
    assert fv.windows(letters, None, 1, by=list("xxyy")).mode() == ["a", "a", "b", "b"]
    days = [date(2024, 1, day) for day in (4, 3, 2, 1)]
    assert fv.windows(letters, datetime(2024, 1, 1, 12), days, on=days).count() == [2, 1, 0, 0]
    clocks = [time(hour) for hour in range(4)]
    assert fv.windows(letters, time(1), time(3), on=pl.Series(clocks)).count() == [2]
    far = np.array([0, 1, 2**63, 2**64 - 1], np.uint64)
    assert fv.windows(letters, [-1, 2**63], [np.inf, 1e30], on=far).count() == [4, 2]


def test_results_have_the_index_of_the_bounds():
    events = pd.DataFrame(
        {"item": pd.array(list("abb"), "string[pyarrow]"), "t": [1, 2, 3], "user": list("xyx")},
        [7, 8, 9],
    )
    asks = pd.DataFrame({"t": [9, 2, None], "user": list("xxy")}, list("pqr"))
    windows = fv.windows(
        events.item, None, asks.t, on=events.t, by=events.user, groups=asks.user[::-1]
    )
    expected = pd.Series([2, 1, None], list("pqr"), "Int64", "item")
    pd.testing.assert_series_equal(windows.count(), expected)
    assert windows.top_k(1).dtype == pd.ArrowDtype(pa.list_(pa.large_string()))
    backwards = fv.windows(events.item, None, events.t[::-1], on=events.t, by=events.user)
    assert backwards.count().to_dict() == {9: 1, 8: 0, 7: 0}
    by_index = fv.windows(events.item, events.index - 1, events.index, on=events.index)
    assert by_index.count().to_dict() == {7: 0, 8: 1, 9: 1}


def test_several_grouping_columns_in_any_form():
    columns = {"x": [2, 1, 2, 2], "y": list("baab")}
    for frame in (pd.DataFrame(columns), pl.DataFrame(columns), pa.table(columns)):
        groups = fv.grouped([1, 2, 3, 4], frame)
        assert groups.count() == [1, 1, 2] and type(groups.groups()) is type(frame)
        assert pa.table(groups.groups()).to_pydict() == {"x": [1, 2, 2], "y": list("aab")}
        named = [np.array([2.0, 1.0, 2.0, np.nan]), ["b", "b", "z", "a"]]
        assert fv.windows([1, 2, 3, 4], None, None, by=frame, groups=named).count() == [
            2,
            0,
            0,
            None,
        ]
    assert fv.grouped([1, 2, 3, 4], list(columns.values())).groups() == [[1, 2, 2], list("aab")]
    assert fv.grouped([1, 2, 3], ["b", 2, "a"]).groups() == [2, "a", "b"]


def test_lists_that_would_be_too_long_are_refused():
    values = np.arange(10**6)
    for windows in (fv.rolling(values, 10**5), fv.grouped(values, values % 2, broadcast=True)):
        with pytest.raises(ValueError, match=str(2**28)):
            windows.modes()


NOON = datetime(2024, 1, 1, 12)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: fv.windows([1], [0, 1], [1]), ValueError, "ends has 1 rows, but starts has 2"),
        (lambda: fv.windows([1], 0, 1, on=[1, 2]), ValueError, "on has 2 rows, but values has 1"),
        (lambda: fv.windows([1], [0, 0], 1, by=[1]), ValueError, "starts has 2 .* pass groups"),
        (lambda: fv.windows([1], [0], 1, by=[1], groups=[1, 2]), ValueError, "groups has 2 rows"),
        (lambda: fv.windows([1], 0, 1, groups=[1]), ValueError, "groups .* by"),
        (lambda: fv.windows([1], 0, 1, by=[1], groups=["1"]), TypeError, "groups has strings"),
        (lambda: fv.windows([1], 0, 1, by=[[1], [1]], groups=[1]), ValueError, "groups has 1 col"),
        (lambda: fv.windows([1], NOON, None), TypeError, "starts has times .* without on="),
        (lambda: fv.windows([1], None, 5, on=[NOON]), TypeError, "ends has integers, but on has"),
        (lambda: fv.windows([1], AUTUMN, None, on=[NOON]), TypeError, "starts has times with a"),
        (lambda: fv.windows([1], timedelta(1), None, on=[NOON]), TypeError, "starts has durations"),
        (lambda: fv.windows([1], "2024", None, on=[NOON]), TypeError, "starts must be"),
        (lambda: fv.windows([1], pd.NaT, None, on=[NOON]), ValueError, "starts is NaT; pass None"),
        (
            lambda: fv.windows([1], [2**53 + 1], 0, on=[0.5]),
            ValueError,
            "starts has 9007199254740993",
        ),
        (lambda: fv.windows([1], 0, 1, closed="all"), ValueError, "closed"),
        (lambda: fv.windows([1], 0, 1).top_k(-1), ValueError, "k must be 0 or more, not -1"),
        (lambda: fv.windows([1], 0, 1).groups(), TypeError, "grouped"),
        (lambda: fv.grouped([1], [1, 2]), ValueError, "by has 2 rows"),
        (lambda: fv.grouped([1], None), TypeError, "by must be"),
        (lambda: fv.grouped([1], "name"), TypeError, "by must be a column"),
        (lambda: fv.grouped([1], [1], broadcast=1), TypeError, "broadcast"),
        (lambda: fv.expanding([1], min_periods=-1), ValueError, "min_periods"),
        (lambda: fv.FreqVec().slices([0], [0]).top_counts(1.5), TypeError, "k must be an integer"),
    ],
)
def test_a_bad_argument_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


@given(st.lists(VALUE, max_size=12), columns(st.integers(0, 12), st.integers(0, 12)))
def test_the_lists_of_a_collections_ranges(values, bounds):
    vec = fv.FreqVec(values)
    slices = [vec.slice(start, end) for start, end in zip(*bounds, strict=True)]
    for ranges in (vec.slices(*bounds), fv.FreqSeries(range(len(values)), values).ranges(*bounds)):
        assert ranges.modes() == [[value for value, _ in part.modes()] for part in slices]
        assert ranges.top_k(2) == [[value for value, _ in part.top_k(2)] for part in slices]
        assert ranges.top_counts(2) == [[count for _, count in part.top_k(2)] for part in slices]
