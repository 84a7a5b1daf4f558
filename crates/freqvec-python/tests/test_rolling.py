"""Rolling results against pandas' own windows and Counter."""

import os
import subprocess
import sys
import warnings
from collections import Counter
from datetime import timedelta

import freqvec as fv
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

CLOSED = st.sampled_from([None, "right", "left", "both", "neither"])
ROWS = st.lists(
    st.tuples(
        st.sampled_from([None, 0, 1, 2, 3]), st.integers(0, 3), st.sampled_from("aab") | st.none()
    ),
    max_size=25,
)


def expected(values, windows, least, dropna, ties):
    """The mode, its count and the distinct count of each window."""
    for rows in windows:
        counts = Counter(values[row] for row in rows or () if not dropna or values[row] is not None)
        if rows is None or counts.total() < least:
            yield None, None, None
            continue
        top = max(counts.values(), default=0)
        tied = [value for value, count in counts.items() if count == top]
        if ties == "last":
            tied = [values[row] for row in reversed(rows) if values[row] in tied]
        pick = {"smallest": min, "largest": max}.get(ties)
        mode = (
            pick((v for v in tied if v is not None), default=None)
            if pick
            else next(iter(tied), None)
        )
        yield mode, top, len(counts)


@given(
    ROWS,
    st.integers(1, 7),
    st.sampled_from([None, "s", "ms", "us", "ns"]),
    st.booleans(),
    CLOSED,
    st.booleans(),
    st.booleans(),
    st.sampled_from([None, 0, 1]),
    st.sampled_from(["first", "last", "smallest", "largest"]),
)
def test_every_option_agrees_with_pandas(
    rows, size, unit, center, closed, grouped, dropna, least, ties
):
    values, gaps, groups = ([row[at] for row in rows] for at in range(3))
    times = pd.DatetimeIndex(np.cumsum(gaps, dtype=np.int64).astype(f"M8[{unit or 's'}]"))
    window = f"{size}{unit}" if unit else size
    numbers = pd.Series(range(len(rows)), times)
    windows = [None] * len(rows)
    for part in (
        [numbers[[group == name for group in groups]] for name in "ab"]
        if grouped and rows
        else [numbers]
    ):
        for row, members in zip(
            part, part.rolling(window, center=center, closed=closed), strict=True
        ):
            windows[row] = members.tolist()

    r = fv.rolling(
        values,
        window,
        on=times,
        by=groups if grouped else None,
        center=center,
        closed=closed,
        min_periods=least,
        dropna=dropna,
    )
    least = (1 if unit else size) if least is None else least
    ours = zip(r.mode(ties=ties), r.mode_count(), r.nunique(), strict=True)
    assert list(ours) == list(expected(values, windows, least, dropna, ties))


def test_a_day_is_24_hours_across_a_change_of_daylight_saving():
    times = pd.date_range("2024-03-09", periods=96, freq="h", tz="America/New_York")
    series = pd.Series(np.arange(96) % 31, times, name="x")
    theirs = series.rolling("24h").apply(pd.Series.nunique).astype("Int64")
    for window in [
        "1d",
        "D",
        "23h 60min",
        timedelta(1),
        np.timedelta64(1, "D"),
        pd.Timedelta("1D"),
        pd.offsets.Hour(24),
    ]:
        pd.testing.assert_series_equal(fv.rolling(series, window).nunique(), theirs)
    assert fv.rolling(series, "1d", on=list(times.to_pydatetime())).nunique().equals(theirs)


def test_extreme_windows_and_times_do_not_overflow():
    times = np.array([-(2**63) + 1, 0, 2**63 - 1], "M8[ns]")
    assert fv.rolling([1, 2, 3], "99999w", on=times, closed="both").nunique() == [1, 2, 3]
    assert fv.rolling([1, 2, 3], 10**30, center=True, min_periods=1).nunique() == [3, 3, 3]
    assert fv.rolling([1, 2, 3], 10**30).nunique() == [None] * 3


DAYS = np.array(["2024-01-01", "2024-01-03", "2024-01-02"], "M8[D]")


@pytest.mark.parametrize(
    ("values", "window", "options", "error", "message"),
    [
        ([1, 2], "1d", {"on": DAYS}, ValueError, "on has 3 rows, but values has 2"),
        ([1, 2], 1, {"by": [1]}, ValueError, "by has 1 rows"),
        ([1, 2], "1d", {}, ValueError, "on="),
        ([1, 2], "1d", {"on": [1, 2]}, TypeError, "on must hold times"),
        ([1, 2], "1d", {"on": ["a", "b"]}, TypeError, "row 0 of on"),
        ([1], 0, {}, ValueError, "window"),
        ([1], "1 month", {}, ValueError, "window"),
        ([1], "1mo", {}, ValueError, r"window is '1mo'.*windows\(\)"),
        ([1], "1M", {}, ValueError, r"windows\(\)"),
        ([1], pd.offsets.MonthEnd(), {}, ValueError, r"windows\(\)"),
        ([1], np.timedelta64(1, "M"), {}, ValueError, r"windows\(\)"),
        ([1], "3i", {}, ValueError, "on="),
        ([1], "3i", {"on": [1.5]}, TypeError, "on must hold integers"),
        ([1], 3, {"peers": True}, ValueError, "peers"),
        ([1], "1d", {"on": pd.period_range("2024", periods=1)}, TypeError, "to_timestamp"),
        ([1], "-1d", {}, ValueError, "window"),
        ([1], 1.5, {}, TypeError, "window"),
        ([1], True, {}, TypeError, "window"),
        ([1], 1, {"min_periods": 2}, ValueError, "min_periods"),
        ([1], 1, {"min_periods": -1}, ValueError, "min_periods"),
        ([1], 1, {"closed": "all"}, ValueError, "closed"),
        ([1, [2]], 1, {}, TypeError, "values .*unhashable list in row 1"),
        (np.zeros((2, 2)), 1, {}, ValueError, "values .*pass one row or column"),
        (7, 1, {}, TypeError, "values"),
    ],
)
def test_bad_input_is_named(values, window, options, error, message):
    with pytest.raises(error, match=message):
        fv.rolling(values, window, **options).mode()


def test_a_bad_tie_rule_is_named():
    with pytest.raises(ValueError, match="ties"):
        fv.rolling([1], 1).mode(ties="latest")
    with pytest.raises(TypeError, match="ties"):
        fv.rolling([1, "a"], 1).mode(ties="smallest")


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("1Min", 60), ("5MIN", 300), (".5h", 1800), ("1.h", 3600), ("2Days", 172800)],
)
def test_durations_are_spelt_as_in_pandas(text, seconds):
    times = np.array([0, seconds - 1, seconds], "M8[s]")
    assert fv.rolling([1, 2, 3], text, on=times).count() == [1, 2, 2]


def test_peers_and_integer_windows():
    same = np.array([0, 0], "M8[s]")
    assert fv.rolling(list("ab"), "1s", on=same).nunique() == [1, 2]
    assert fv.rolling(list("ab"), "1s", on=same, peers=True).nunique() == [2, 2]
    assert fv.rolling(list("abc"), "10i", on=[0, 1, 50]).nunique() == [1, 2, 1]
    assert fv.rolling(pd.Series(list("abc"), [0, 1, 50]), "10i").nunique().tolist() == [1, 2, 1]
    for far in ([2**64 - 51, 2**64 - 50, 2**64 - 1], np.array([0, 1, 2**64 - 1], np.uint64)):
        assert fv.rolling(list("abc"), "10i", on=far).nunique() == [1, 2, 1]
    assert fv.rolling(list("abc"), 10, on=[0, 1, 50], min_periods=1).nunique() == [1, 2, 3]


@pytest.mark.parametrize("closed", ["right", "neither"])
def test_a_long_column_is_answered_in_blocks_as_a_short_one_is(closed):
    random = np.random.default_rng(0)
    rows = 300_000
    values = np.ma.array(random.integers(0, 9, rows), mask=random.random(rows) < 0.1)
    on = np.cumsum(random.integers(0, 3, rows))
    by = random.integers(0, 3, rows)
    options = {"on": on, "by": by, "closed": closed, "min_periods": 2}
    rolled = fv.rolling(values, "20i", peers=True, **options)
    whole = fv.windows(values, on - 20, on, **options)
    for name in ("mode", "mode_count", "nunique", "count"):
        assert getattr(rolled, name)().tolist() == getattr(whole, name)().tolist()


INTERRUPTED = """
import os, signal, sys, threading
import freqvec as fv, numpy as np, pyarrow as pa

pa.set_cpu_count(2)
random = np.random.default_rng(0)
values = random.integers(0, 10**6, 4 * 10**6)
starts, ends = np.sort(random.integers(0, len(values), (2, 4 * 10**6)), axis=0)
windows = {windows}
signal.signal(signal.SIGINT, signal.default_int_handler)
# The timer's thread can run only because the call releases the GIL.
threading.Timer(3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    windows.least_frequent("last")
except KeyboardInterrupt:
    sys.exit(7)
"""


@pytest.mark.parametrize(
    "windows",
    ["fv.windows(values, starts, ends)", "fv.windows(values, starts, ends, weights=values + 1)"],
)
def test_ctrl_c_stops_a_long_call(windows):
    """Left alone, the call takes many times as long as the process is given."""
    script = INTERRUPTED.format(windows=windows)
    assert subprocess.run([sys.executable, "-c", script], timeout=40).returncode == 7


def test_a_forked_child_can_use_threads():
    values = np.arange(10**6) % 1000
    ours = fv.rolling(values, 5000).mode_count().sum()
    with warnings.catch_warnings(action="ignore"):
        child = os.fork()
    if child == 0:
        os._exit(int(fv.rolling(values, 5000).mode_count().sum() != ours))
    assert os.waitpid(child, 0)[1] == 0
