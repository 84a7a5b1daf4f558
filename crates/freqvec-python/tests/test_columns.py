"""Every kind of column is read alike, and answered in kind."""

import copy
import pickle
from datetime import UTC, date, datetime, time
from decimal import Decimal
from zoneinfo import ZoneInfo

import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

BIG = 2**63 - 1
PATTERN = [0, 1, 1, 2, 0, 0, 2]
MODES = [None, None, 1, 1, 1, 0, 0]
SMALLEST = [None, None, 1, 1, 0, 0, 0]
TRIPLES = {
    "int": [BIG - 2, BIG - 1, BIG],
    "float": [0.0, 1.5, 2.5],
    "str": ["a", "a\0b", "é" * 20],
    "bytes": [b"a", b"a\0b", b"b"],
    "date": [date(2024, 1, day) for day in (1, 2, 3)],
    "datetime": [datetime(2024, 1, day) for day in (1, 2, 3)],
    "time": [time(hour) for hour in (1, 2, 3)],
    "decimal": [Decimal(number) for number in (1, 2, 3)],
}


def own_dictionaries(values):
    return pa.chunked_array(
        [pa.array(part).dictionary_encode() for part in (values[:3], values[3:])]
    )


def categorical(values):
    """Left to find the categories itself, pandas 2.2 merges strings that differ after a NUL."""
    return pd.Series(pd.Categorical(values, sorted({it for it in values if it is not None})))


MAKERS = {
    "list": list,
    "numpy": np.array,
    "strided": lambda values: np.repeat(np.array(values), 2)[::2],
    "big-endian": lambda values: (a := np.array(values)).astype(a.dtype.newbyteorder(">")),
    "pandas": lambda values: pd.Series(values, index=list("abcdefg"), name="x"),
    "pandas object": lambda values: pd.Series(values, dtype=object),
    "pandas nullable": lambda values: pd.Series(values).convert_dtypes(),
    "pandas arrow": lambda values: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(values))),
    "categorical": categorical,
    "polars": lambda values: pl.Series("x", values),
    "arrow": pa.array,
    "sliced": lambda values: pa.array(values[:2] + values)[2:],
    "chunked": lambda values: pa.chunked_array([values[:2], [], values[2:]], pa.array(values).type),
    "dictionaries": own_dictionaries,
}


def listed(column):
    values = (
        column.to_pylist()
        if hasattr(column, "to_pylist")
        else column.to_list()
        if hasattr(column, "to_list")
        else column.tolist()
        if hasattr(column, "tolist")
        else column
    )
    return [None if pd.isna(value) else value for value in values]


@pytest.mark.parametrize("maker", MAKERS)
@pytest.mark.parametrize("kind", TRIPLES)
def test_each_type_in_each_container(kind, maker):
    def of(places):
        return [None if at is None else TRIPLES[kind][at] for at in places]

    column = MAKERS[maker](of(PATTERN))
    r = fv.rolling(column, 3)
    assert listed(r.mode()) == of(MODES)
    assert listed(r.mode(ties="smallest")) == of(SMALLEST)
    assert listed(r.nunique()) == [None, None, 2, 2, 3, 2, 2]
    assert list(fv.FreqVec(column)) == of(PATTERN)

    whole = fv.rolling(column, 3, min_periods=1).mode()
    assert type(whole) is type(column)
    for attribute in ("dtype", "type", "name"):
        assert getattr(whole, attribute, None) == getattr(column, attribute, None)
    if isinstance(column, pd.Series):
        assert whole.index.equals(column.index) and r.nunique().dtype == "Int64"
    if maker != "list":
        assert listed(fv.rolling(column[:0], 3).mode()) == []


@pytest.mark.parametrize(
    "column",
    [
        [0.0, float("nan"), -0.0, None],
        [0, pd.NA, 0, pd.NaT],
        np.array([0.0, np.nan, -0.0, -np.nan], np.float16),
        np.ma.array([7, 1, 7, 2], mask=[0, 1, 0, 1]),
        np.array([7, "NaT", 7, "NaT"], "m8[h]"),
        pd.Series([True, None, True, None], dtype="boolean"),
        pd.Series(pd.to_datetime([1, None, 1, None], utc=True)),
        pl.Series([-0.0, None, 0.0, float("nan")]),
        pl.Series(["a", None, "a", None], dtype=pl.Categorical),
        pl.Series(["a", None, "a", None], dtype=pl.Enum(["b", "a"])),
        pa.array(["a", None, "a", None], pa.string_view()),
        pa.DictionaryArray.from_arrays([0, 1, 2, None], ["a", None, "a"]),
    ],
)
def test_everything_missing_is_one_thing(column):
    assert listed(fv.rolling(column, 4, min_periods=1).mode_count()) == [1, 1, 2, 2]
    assert listed(fv.rolling(column, 4, min_periods=1, dropna=False).nunique()) == [1, 2, 2, 2]
    modes = listed(fv.rolling(column, 1, dropna=False).mode())
    assert [mode is None for mode in modes] == [False, True, False, True]
    assert "-0" not in str(modes[0]).replace("1970-01-01", "")
    assert fv.FreqVec(column).count(None) == 2


def test_ordered_categories_keep_their_order():
    sizes = pd.Series(["low", "high"], dtype=pd.CategoricalDtype(["low", "high"], ordered=True))
    assert fv.rolling(sizes, 2).mode(ties="largest").iloc[-1] == "high"


def test_any_exporter_of_arrow_is_a_column():
    class Exporter:
        def __arrow_c_array__(self, requested_schema=None):
            return pa.array([1, 1, 2]).__arrow_c_array__(requested_schema)

    assert fv.rolling(Exporter(), 2).nunique().to_pylist() == [None, 1, 2]
    assert fv.rolling(pa.nulls(2), 1).mode().to_pylist() == [None, None]
    with pytest.raises(TypeError, match="values has the type list"):
        fv.rolling(pa.array([[1]]), 1)


def mode_of(values, window=2, **options):
    return fv.rolling(values, window, min_periods=1, **options).mode()


@pytest.mark.parametrize("make", [pd.Series, np.array, list, pd.Categorical, pd.array])
def test_a_later_edit_of_the_column_does_not_reach_the_windows(make):
    column = make([1, 1, 2])
    windows = fv.rolling(column, 2, min_periods=1)
    column[0] = 2
    assert listed(windows.mode()) == [1, 1, 1]


@pytest.mark.parametrize(
    "make", [pl.Series, lambda values: pd.Series(values, dtype="string[pyarrow]")]
)
def test_nor_does_one_of_strings_that_are_not_copied(make):
    column = make(["a", "a", "b"])
    windows = fv.rolling(column, 2, min_periods=1)
    column[0] = "b"
    assert listed(windows.mode()) == ["a", "a", "a"]


def test_pandas_columns_are_matched_by_label_if_they_can_be():
    values = pd.Series(list("aab"), [0, 2, 1])

    def nunique(by):
        return fv.rolling(values, 2, by=by, min_periods=1).nunique().tolist()

    assert nunique(pd.Series(list("xyx"))) == [1, 1, 1]
    assert nunique(pd.Series(list("xyxz"))) == [1, 1, 1]
    for index in ([5, 6, 7], [0, 0, 1]):
        with pytest.raises(ValueError, match=r"differ in their labels.*to_numpy"):
            nunique(pd.Series(list("xyx"), index))
    assert nunique(np.array(list("xyx"))) == [1, 1, 2]
    on = pd.Series(pd.to_datetime(["2024-01-01", "2024-01-09", "2024-01-02"]))
    assert fv.rolling(values, "2d", on=on).count().tolist() == [1, 2, 1]


class Tensor:
    """As in torch, its elements are tensors too, which hash by identity."""

    def __init__(self, data):
        self.data = np.asarray(data)
        self.ndim = self.data.ndim

    def __array__(self, dtype=None, copy=None):
        return self.data

    def __iter__(self):
        return map(Tensor, self.data)


def test_whatever_converts_to_an_array_is_one():
    for values in (Tensor([0, 1, 1]), list(Tensor([0, 1, 1])), list(pa.array([0, 1, 1]))):
        assert list(fv.expanding(values).nunique()) == [1, 2, 2]
        assert fv.FreqVec(values).count(Tensor(1)) == 2


def test_unordered_categories_sort_as_their_library_sorts_them():
    levels = pd.Series(["high", "low"], dtype=pd.CategoricalDtype(["low", "high"]))
    assert fv.rolling(levels, 2).mode("smallest").iloc[-1] == "low"


def ordered(*dictionaries):
    chunks = [
        pa.DictionaryArray.from_arrays(pa.array(range(len(names)), pa.int8()), names, ordered=True)
        for names in dictionaries
    ]
    return pa.chunked_array(chunks)


def test_the_dictionaries_of_chunks_are_merged():
    levels = fv.expanding(ordered(["high"], ["low", "high"])[:2])
    assert levels.mode("smallest").to_pylist() == ["high", "low"]
    conflicting = fv.expanding(ordered(["a", "b"], ["b", "a"]))
    assert conflicting.nunique().to_pylist() == [1, 2, 2, 2]
    with pytest.raises(TypeError, match="orders that conflict"):
        conflicting.mode("largest")
    names = [str(number) for number in range(200)]
    wide = mode_of(ordered(names[:100], names[100:]), 1)
    assert wide.to_pylist() == names and wide.type.index_type == pa.int16()


def test_the_hour_that_repeats_is_two_hours():
    zone = ZoneInfo("America/New_York")
    times = [datetime(2024, 11, 3, hour, 30, tzinfo=UTC).astimezone(zone) for hour in (5, 6, 6)]
    arrow = pa.array([time.astimezone(UTC) for time in times]).cast(pa.timestamp("us", zone.key))
    for column in (times, [(each,) for each in times], arrow, pl.Series(arrow), arrow.to_pandas()):
        assert listed(fv.expanding(column).nunique()) == [1, 2, 2]
        assert fv.FreqVec(column).slice().top_k(2)[0][1] == 2
        assert fv.FreqQueue(column).nunique() == 2
    assert fv.FreqVec(arrow).count(times[0]) == 1
    assert fv.rolling(times[:2], 2).mode("largest")[1].fold == 1
    modes = fv.FreqVec(times).slices(pa.array([0, 1]), [1, 2]).mode()
    assert modes.equals(arrow[:2])


@pytest.mark.parametrize("make", [list, np.array, pd.Series, pl.Series, pa.array])
@pytest.mark.parametrize(
    "value",
    [
        np.datetime64(1500, "ns"),
        pd.Timestamp(1500, tz="Asia/Tokyo"),
        pd.Timedelta(1500),
        np.datetime64("2020-01-01"),
        2**64 - 1,
        np.float32(0.1),
        Decimal("1.50"),
        "a\0",
        (1, 2),
    ],
    ids=repr,
)
def test_the_mode_of_a_slice_is_the_value_itself(make, value):
    vec = fv.FreqVec([value])
    modes = vec.slices(make([0, 0]), [1, 0]).mode()
    if make is pl.Series and modes.dtype != pl.Object:
        modes = modes.to_arrow()
    assert [vec.count(mode) for mode in modes] == [1, 0]


def test_modes_that_no_one_type_holds_stay_objects_or_are_refused():
    for values in ([2**64 - 1, -1], [1, "a"], [2**53 + 1, 0.5], [2**80, 1]):
        vec = fv.FreqVec(values)
        for make in (np.array, pd.Series, pl.Series):
            assert list(vec.slices(make([0, 1]), [1, 2]).mode()) == values
        with pytest.raises(TypeError, match=r"starts is Arrow.*pass a list"):
            vec.slices(pa.array([0, 1]), [1, 2]).mode()


def test_a_value_is_found_in_any_of_its_forms():
    days = fv.FreqVec(np.array(["2020-01-01"], "M8[D]"))
    assert days.count(date(2020, 1, 1)) == days.count(np.datetime64("2020-01-01T00:00")) == 1
    assert fv.FreqVec([date(2020, 1, 1), datetime(2020, 1, 1)]).slice().nunique() == 2
    assert fv.FreqVec(np.array([1500], "M8[ns]")).count(pd.Timestamp(1500)) == 1
    assert fv.FreqVec([(1, float("nan")), (1, None)]).slice().nunique() == 1
    vec = fv.FreqVec([1, 2, 3])
    vec[::2] = pa.array([7, 7])
    vec.append(pa.scalar(7))
    assert vec.count(7) == 3 and vec == [7, 2, 7, 7]


@pytest.mark.parametrize(
    "dtype", ["Float64", "Float32", "double[pyarrow]", "float[pyarrow]", "Sparse[float]", object]
)
def test_negative_zero_is_zero(dtype):
    values = pd.Series([-0.0, -0.0], dtype=dtype)
    assert [str(mode) for mode in mode_of(values)] == ["0.0", "0.0"]
    assert mode_of(values).dtype == values.dtype


def test_long_numpy_strings():
    words = ["a" * 20, "b" * 20, "b" * 20]
    assert mode_of(np.array(words, np.dtypes.StringDType()), 1).tolist() == words


class Labelled:
    __slots__ = ()

    def __init__(self, label):
        super().__init__()
        self.label = label


class LabelledVec(Labelled, fv.FreqVec):
    __slots__ = ("label",)


class LabelledSeries(Labelled, fv.FreqSeries):
    pass


class LabelledQueue(Labelled, fv.FreqQueue):
    pass


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
@pytest.mark.parametrize("kind", [LabelledVec, LabelledSeries, LabelledQueue])
def test_a_subclass_keeps_its_attributes(kind, clone):
    original = kind("errors")
    columns = ([1, 2], "ab") if kind is LabelledSeries else ("ab",)
    original.extend(*map(list, columns))
    original.note = [1]
    cloned = clone(original)
    assert (type(cloned), cloned.label, cloned.note, cloned) == (kind, "errors", [1], original)
    cloned.clear()
    assert len(original) == 2
