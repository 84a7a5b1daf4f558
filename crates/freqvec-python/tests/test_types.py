"""Every type, in every container, through every operation.

Each column is made by picking rows of a sample. The right result is worked out on the ranks
that the sample's own library gives its rows, and compared with the same picks from the sample.
"""

import pickle
from collections import Counter

import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
import samples

PICKS = [0, 1, 3, 1, 2, 0, 3, 3, 2, 1]
WINDOW = 4
TIES = ["first", "last", "smallest", "largest"]


def dense_ranks(values, is_missing):
    present = [value for value, missing in zip(values, is_missing, strict=True) if not missing]
    return [
        None if missing else sum(bool(other < value) for other in present)
        for value, missing in zip(values, is_missing, strict=True)
    ]


class Lists:
    def __init__(self, sample):
        self.sample = sample

    def pick(self, rows):
        return [self.sample[row] for row in rows]

    def ranks(self):
        return dense_ranks(self.sample, [value is None for value in self.sample])

    def check(self, result, rows):
        assert list(map(repr, result)) == list(map(repr, self.pick(rows)))


class NumPy(Lists):
    def pick(self, rows):
        return self.sample[rows]

    def ranks(self):
        return [*np.unique(self.sample.data[:3], return_inverse=True)[1].tolist(), None]

    def check(self, result, rows):
        present = np.array(rows) != 3
        assert isinstance(result, np.ndarray) and result.dtype == self.sample.dtype
        assert np.array_equal(np.asarray(result)[present], self.sample.data[rows][present])
        assert (np.ma.asarray(result).recordmask == ~present).all()


class Arrow(Lists):
    def pick(self, rows):
        return pa.concat_arrays([self.sample[row : row + 1] for row in rows])

    def ranks(self):
        array = getattr(self.sample, "storage", self.sample)
        if pa.types.is_dictionary(array.type):
            array = array.dictionary_decode()
        if pa.types.is_struct(array.type):
            return Lists([row and tuple(row.values()) for row in array.to_pylist()]).ranks()
        wider = {"string_view": "string", "binary_view": "binary", "halffloat": "float"}
        array = array.cast(wider.get(str(array.type), array.type))
        return [*pc.rank(array[:3], tiebreaker="dense").to_pylist(), None]

    def check(self, result, rows):
        assert result.equals(self.pick(rows))


class Chunked(Arrow):
    def pick(self, rows):
        whole = super().pick([0, *rows])
        return pa.chunked_array([whole[1:3], whole[:0], whole[3:]])


class Pandas(Lists):
    def pick(self, rows):
        array = self.sample.take(rows)
        return pd.Series(array, dtype=array.dtype, name="x")

    def ranks(self):
        codes = pd.factorize(self.pick(range(4)), sort=True)[0].tolist()
        return [None if code < 0 else code for code in codes]

    def check(self, result, rows):
        pd.testing.assert_series_equal(result, self.pick(rows), check_exact=True)


class PandasArrow(Arrow):
    def pick(self, rows):
        return pd.Series(pd.arrays.ArrowExtensionArray(super().pick(rows)), name="x")

    def check(self, result, rows):
        assert result.name == "x" and result.dtype == pd.ArrowDtype(self.sample.type)
        assert result.array.__arrow_array__().equals(pa.chunked_array([super().pick(rows)]))


class Polars(Lists):
    def pick(self, rows):
        return self.sample.gather(rows)

    def ranks(self):
        return [*self.sample[:3].rank("dense"), None]

    def check(self, result, rows):
        assert result.equals(self.pick(rows), check_dtypes=True, check_names=True)


CELLS = {
    f"{container.__name__} {name}": container(sample)
    for container, named in [
        (Lists, {name: [*values, None] for name, values in samples.LISTS.items()}),
        (NumPy, samples.numpy()),
        (Arrow, samples.arrow()),
        (Chunked, samples.arrow()),
        (PandasArrow, samples.arrow()),
        (Pandas, samples.pandas()),
        (Polars, samples.polars()),
    ]
    for name, sample in named.items()
}
each_cell = pytest.mark.parametrize("cell", CELLS.values(), ids=CELLS)


def ranks_of(cell):
    ranks = cell.ranks()
    return [ranks[row] for row in PICKS]


def integers(column):
    values = column.to_pylist() if hasattr(column, "to_pylist") else column
    return [None if value is np.ma.masked or pd.isna(value) else value for value in values]


def mode_of(ranks, ties):
    counts = Counter(reversed(ranks) if ties == "last" else ranks)
    tied = [rank for rank, count in counts.items() if count == max(counts.values())]
    if ties in ("first", "last"):
        return tied[0]
    present = [rank for rank in tied if rank is not None]
    return (min if ties == "smallest" else max)(present, default=None)


@each_cell
@pytest.mark.parametrize("dropna", [True, False])
def test_as_values(cell, dropna):
    ranks = ranks_of(cell)
    windows = [ranks[max(end - WINDOW, 0) : end] for end in range(1, len(ranks) + 1)]
    if dropna:
        windows = [[rank for rank in window if rank is not None] for window in windows]
    rolled = fv.rolling(cell.pick(PICKS), WINDOW, min_periods=1, dropna=dropna)
    assert integers(rolled.nunique()) == [len(set(window)) for window in windows]
    for ties in TIES:
        modes = [mode_of(window, ties) for window in windows]
        cell.check(rolled.mode(ties), [cell.ranks().index(mode) for mode in modes])

    top = rolled.top_k(2)
    if isinstance(top, pd.Series) and isinstance(top.dtype, pd.ArrowDtype):
        top = top.array.__arrow_array__()
    assert [len(listed) for listed in top] == [min(len(set(window)), 2) for window in windows]


@each_cell
def test_a_null_result_changes_no_value(cell):
    column = cell.pick([0, 1, 2])
    modes = fv.windows(column, [0, 1, 2, None], [1, 2, 3, 3]).mode()
    assert fv.FreqVec(modes) == [*fv.FreqVec(column), None]


@each_cell
def test_as_groups(cell):
    ranks = ranks_of(cell)
    keys = sorted({rank for rank in ranks if rank is not None})
    rows = list(range(len(PICKS)))
    groups = fv.grouped(rows, cell.pick(PICKS))
    assert groups.top_k(9) == [[row for row in rows if ranks[row] == key] for key in keys]
    cell.check(groups.groups(), [cell.ranks().index(key) for key in keys])
    assert fv.grouped(pd.Series(rows), cell.pick(PICKS)).count().tolist() == groups.count()

    sizes = [None if rank is None else ranks.count(rank) for rank in ranks]
    named = fv.windows(rows, None, None, by=cell.pick(PICKS), groups=cell.pick(PICKS[::-1]))
    assert named.count() == sizes[::-1]


@each_cell
def test_as_keys(cell):
    ranks = ranks_of(cell)
    keys = cell.pick(PICKS)
    try:
        before = fv.windows(PICKS, None, keys, on=keys).count()
    except (TypeError, ValueError) as error:
        assert " on " in f" {error}"
        assert "convert it" in str(error) or "no fixed number of nanoseconds" in str(error)
        return
    assert before == [
        None if rank is None else sum(other is not None and other < rank for other in ranks)
        for rank in ranks
    ]


@each_cell
def test_in_collections(cell):
    ranks = ranks_of(cell)
    column = cell.pick(PICKS)
    counts = [ranks.count(rank) for rank in ranks]
    for collection in (fv.FreqVec(column), fv.FreqQueue(column)):
        loaded = pickle.loads(pickle.dumps(collection))
        assert [loaded.count(value) for value in collection] == counts
        assert [value is None for value in loaded] == [rank is None for rank in ranks]

    vec = fv.FreqVec(column)
    series = pickle.loads(pickle.dumps(fv.FreqSeries(range(len(PICKS)), column)))
    assert [value for _, value in series] == list(vec)
    for make in (list, np.array, pd.Series, pl.Series):
        starts = make(range(len(PICKS)))
        ends = range(1, len(PICKS) + 1)
        for ranges in (vec.slices(starts, ends), series.ranges(starts, ends)):
            assert [vec.count(mode) for mode in fv.FreqVec(ranges.mode())] == counts


def test_rarer_containers():
    pairs = [(1, "a"), (1, "a"), (2, "b")]
    index = pd.MultiIndex.from_tuples(pairs)
    assert fv.rolling(index, 1).mode().tolist() == list(fv.FreqVec(index)) == pairs
    assert fv.grouped([5, 6, 7], index).count() == [2, 1]
    runs = pc.run_end_encode(pa.array(["a", "a", None, "b"]))
    assert fv.rolling(runs, 1).mode().equals(runs)
    objects = pl.Series(values=[frozenset("a"), None, frozenset("a")], dtype=pl.Object)
    assert fv.expanding(objects).mode().to_list() == [frozenset("a")] * 3
    assert fv.rolling(pa.chunked_array([], pa.string_view()), 2).mode().type == pa.string_view()


@pytest.mark.parametrize("make", [pa.array, pl.Series, pd.Series, list])
def test_lists_as_values_are_refused_with_advice(make):
    with pytest.raises(TypeError, match=r"values has .*list.*; pass .*tuples"):
        fv.rolling(make([[1], [2]]), 1)
