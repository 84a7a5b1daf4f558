"""Every kind of column is read alike, and answered in kind."""

import subprocess
import sys
from datetime import date, datetime, time
from decimal import Decimal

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


MAKERS = {
    "list": list,
    "numpy": np.array,
    "strided": lambda values: np.repeat(np.array(values), 2)[::2],
    "big-endian": lambda values: (a := np.array(values)).astype(a.dtype.newbyteorder(">")),
    "pandas": lambda values: pd.Series(values, index=list("abcdefg"), name="x"),
    "pandas object": lambda values: pd.Series(values, dtype=object),
    "pandas nullable": lambda values: pd.Series(values).convert_dtypes(),
    "pandas arrow": lambda values: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(values))),
    "categorical": lambda values: pd.Series(values, dtype="category"),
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


def test_it_needs_neither_pandas_nor_polars():
    code = """
import sys
class Absent:
    def find_spec(self, name, *_):
        if name in ("pandas", "polars"):
            raise ModuleNotFoundError(name)
sys.meta_path.insert(0, Absent())
import freqvec, numpy
assert freqvec.rolling(numpy.array([1, 1, 2]), 2).mode().tolist() == [None, 1, 1]
"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
