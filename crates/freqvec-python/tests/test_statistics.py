"""Every statistic against a Counter, and against the libraries that have it."""

import math
from collections import Counter

import duckdb
import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st
from test_types import PICKS, each_cell, integers, ranks_of

VALUE = st.sampled_from([None, 0, 1, 2, 3])


def entropy(counts):
    total = sum(counts.values())
    return -sum(count / total * math.log2(count / total) for count in counts.values())


def rarest(held, ties):
    counts = Counter(held[::-1] if ties == "last" else held)
    tied = [value for value, count in counts.items() if count == min(counts.values())]
    if ties in ("first", "last"):
        return next(iter(tied), None)
    present = [value for value in tied if value is not None]
    return (min if ties == "smallest" else max)(present, default=None)


def check(windows, members, wanted, dropna):
    """`members` has the values of each window, or None if it has no result."""

    def each(answer):
        kept = [held and [it for it in held if it is not None or not dropna] for held in members]
        return [None if held is None else answer(held, Counter(held)) for held in kept]

    for ties in ("first", "last", "smallest", "largest"):
        assert windows.least_frequent(ties) == each(lambda held, _, ties=ties: rarest(held, ties))
    assert windows.least_count() == each(lambda _, counts: min(counts.values(), default=0))
    assert windows.bottom_k(2) == each(lambda _, counts: sorted(counts, key=counts.get)[:2])
    assert windows.entropy() == pytest.approx(each(lambda _, counts: entropy(counts)), abs=1e-8)
    assert windows.count() == each(lambda held, _: len(held))
    assert windows.count(1) == each(lambda _, counts: counts[1])
    assert windows.values_with_frequency() == each(lambda _, counts: list(counts))
    pairs = each(lambda _, counts: [it for it in counts if 2 <= counts[it] <= 3])
    assert windows.values_with_frequency(2, 3) == pairs
    assert windows.count_with_frequency(2, 3) == [it if it is None else len(it) for it in pairs]
    assert windows.value_counts() == each(
        lambda _, counts: [{"value": it, "count": count} for it, count in counts.most_common()]
    )
    assert windows.value_counts(1, normalize=True) == each(
        lambda held, counts: [
            {"value": it, "proportion": count / len(held)} for it, count in counts.most_common(1)
        ]
    )
    assert windows.count_each(wanted) == [
        None if counts is None or (value is None and dropna) else counts[value]
        for counts, value in zip(each(lambda _, counts: counts), wanted, strict=True)
    ]


@given(
    st.lists(st.tuples(VALUE, st.sampled_from([None, "a", "a", "b"]), VALUE), max_size=14),
    st.booleans(),
)
def test_on_every_kind_of_window(rows, dropna):
    values, by, wanted = ([row[at] for row in rows] for at in range(3))
    places = range(len(rows))

    def own_group(row, end):
        return by[row] and [values[at] for at in range(end) if by[at] == by[row]]

    last_three = [values[max(row - 2, 0) : row + 1] for row in places]
    check(fv.rolling(values, 3, min_periods=0, dropna=dropna), last_three, wanted, dropna)
    so_far = [own_group(row, row + 1) for row in places]
    check(fv.expanding(values, by=by, min_periods=0, dropna=dropna), so_far, wanted, dropna)
    whole = [own_group(row, len(rows)) for row in places]
    check(fv.grouped(values, by, broadcast=True, dropna=dropna), whole, wanted, dropna)
    groups = [whole[by.index(key)] for key in sorted(set(by) - {None})]
    check(fv.grouped(values, by, dropna=dropna), groups, wanted[: len(groups)], dropna)
    rest = [values[row + 1 :] for row in places]
    starts = [row + 1 for row in places]
    check(fv.windows(values, starts, None, dropna=dropna), rest, wanted, dropna)
    check(fv.FreqVec(values).slices(starts, None), rest, wanted, False)
    check(fv.FreqSeries(places, values).ranges(starts, None), rest, wanted, False)


@each_cell
def test_on_every_type(cell):
    column = cell.pick(PICKS)
    ranks = ranks_of(cell)
    windows = fv.rolling(column, 4, min_periods=1)
    held = [[it for it in ranks[max(end - 4, 0) : end] if it is not None] for end in range(1, 11)]
    for ties in ("first", "largest"):
        cell.check(
            windows.least_frequent(ties), [PICKS[ranks.index(rarest(it, ties))] for it in held]
        )
    own = [None if rank is None else it.count(rank) for rank, it in zip(ranks, held, strict=True)]
    assert integers(windows.count_each(column)) == own
    assert integers(windows.entropy()) == pytest.approx([entropy(Counter(it)) for it in held])
    listed = windows.value_counts()
    rows = listed.to_pylist() if hasattr(listed, "to_pylist") else listed
    counts = [[pair["count"] for pair in row] for row in rows]
    assert counts == [sorted(Counter(it).values(), reverse=True) for it in held]


@pytest.mark.parametrize("by", [None, 3, 40_000])
@pytest.mark.parametrize("has_nulls", [False, True])
def test_blocks_of_a_long_column_join_up(by, has_nulls):
    random = np.random.default_rng(0)
    rows = 400_000
    values = np.ma.MaskedArray(random.integers(0, 6, rows), has_nulls & (random.random(rows) < 0.1))
    groups = np.zeros(rows, int) if by is None else random.integers(0, by, rows)
    places = pd.Series(groups).groupby(groups).cumcount().to_numpy()
    rolled = fv.rolling(values, 9, by=by and groups, center=True, min_periods=7)
    bounded = fv.windows(values, places - 4, places + 5, by=groups, min_periods=7)
    for ask in (fv.Windows.mode, fv.Windows.entropy, lambda w: w.count_each(values)):
        assert ask(rolled).tolist() == ask(bounded).tolist()


def test_against_scipy_duckdb_and_pandas():
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"x": random.zipf(1.5, 3000) % 40, "g": random.integers(0, 9, 3000)})
    groups = fv.grouped(frame.x, frame.g)
    theirs = frame.groupby("g").x.apply(lambda x: scipy.stats.entropy(x.value_counts()))
    np.testing.assert_allclose(groups.entropy(math.e).to_numpy(float), theirs, atol=1e-8)

    database = duckdb.connect()
    database.register("events", pa.table(frame))
    rolling = database.sql("select entropy(x) over (rows 49 preceding) from events").fetchall()
    ours = fv.rolling(frame.x.to_numpy(), 50, min_periods=1).entropy()
    np.testing.assert_allclose(ours, np.ravel(rolling), atol=1e-8)

    for normalize, field in ((False, "count"), (True, "proportion")):
        lists = groups.value_counts(normalize=normalize)
        long = {(key, it["value"]): it[field] for key, row in lists.items() for it in row}
        assert long == frame.groupby("g").x.value_counts(normalize=normalize).to_dict()


def test_the_questions_that_users_bring():
    seen = list("aabaabbb")
    assert fv.rolling(seen, 3, min_periods=1).count_each(seen) == [1, 2, 1, 2, 2, 1, 2, 3]
    assert fv.grouped(list("aabcaaa"), [1] * 4 + [2] * 3).entropy() == [1.5, 0]
    assert fv.grouped(list("abac"), [1] * 4).count_with_frequency(at_most=1) == [2]
    sets = fv.rolling(list("bab"), 2, min_periods=1).values_with_frequency()
    assert sets == [["b"], ["b", "a"], ["a", "b"]]
    shares = [{"value": 1, "proportion": 2 / 3}, {"value": 2, "proportion": 1 / 3}]
    assert fv.grouped([1, 1, 2], [0] * 3).value_counts(normalize=True) == [shares]
    labels = np.array(list("abcc"))
    near = fv.rolling(labels, 3, center=True, min_periods=1)
    keeps = near.count_each(labels) == near.mode_count()
    assert np.where(keeps, labels, near.mode()).tolist() == list("abcc")


def test_the_types_of_results():
    assert fv.expanding(pd.Series([1])).entropy().dtype == "Float64"
    pair = pl.Struct({"value": pl.Enum(["a"]), "count": pl.Int64})
    levels = pl.Series(["a"], dtype=pl.Enum(["a"]))
    assert fv.expanding(levels).value_counts().dtype == pl.List(pair)
    pair = pa.struct({"value": pa.int8(), "proportion": pa.float64()})
    shares = fv.expanding(pd.Series([1], dtype="i1")).value_counts(normalize=True)
    assert shares.dtype == pd.ArrowDtype(pa.list_(pair))
    assert isinstance(fv.FreqVec().slices([], []), fv.Windows)


def test_values_to_count_are_aligned_by_label():
    values = pd.Series(list("aab"), [5, 6, 7])
    assert fv.expanding(values).count_each(values[::-1]).tolist() == [1, 2, 1]
    groups = fv.grouped(values, [0, 0, 1])
    assert groups.count_each(pd.Series(list("ba"), [1, 0])).tolist() == [2, 1]


@pytest.mark.parametrize(
    ("ask", "error", "message"),
    [
        (lambda w: w.entropy(1), ValueError, "base must be a finite number above 1, not 1"),
        (lambda w: w.count("1"), TypeError, "value has strings, but values has numbers"),
        (lambda w: w.count([1]), TypeError, "count_each"),
        (lambda w: w.count_each(pd.Series([1, 2, 2])), ValueError, "3 rows, but the result has 2"),
        (lambda w: w.count_with_frequency(-1), ValueError, "at_least must be 0 or more"),
        (lambda w: w.least_frequent("any"), ValueError, "ties must be"),
        (lambda w: w.value_counts(normalize=1), TypeError, "normalize"),
    ],
)
def test_a_bad_argument_is_named(ask, error, message):
    with pytest.raises(error, match=message):
        ask(fv.grouped(pd.Series([1, 2, 2]), [0, 0, 1]))
