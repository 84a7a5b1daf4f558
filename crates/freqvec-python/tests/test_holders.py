"""However each argument is held, the answer is the plain model's, or the call is refused."""

import tempfile
from collections import Counter
from pathlib import Path

import dask.dataframe as dd
import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

ARGUMENTS = ["values", "on", "by", "weights"]
ROWS = st.lists(
    st.tuples(*[st.sampled_from([0, 1, 1, 2, 3, None])] * len(ARGUMENTS)), min_size=2, max_size=8
)


class Stream:
    """It gives its values only through Arrow's stream."""

    def __init__(self, column):
        self._chunks = pa.chunked_array([column[:1], column[1:]], pa.int64())

    def __arrow_c_stream__(self, requested_schema=None):
        return self._chunks.__arrow_c_stream__(requested_schema)


HOLDERS = {
    "list": list,
    "numpy": lambda column: np.array(column, float),
    "masked": lambda column: np.ma.array([it or 0 for it in column], mask=pd.isna(column)),
    "pandas": lambda column: pd.Series(column, dtype="Int64"),
    "pandas reversed": lambda column: pd.Series(column, dtype="Int64")[::-1],
    "pandas relabelled": lambda column: pd.Series(column, np.arange(len(column)) + 1, "Int64"),
    "polars": lambda column: pl.Series(column, dtype=pl.Int64),
    "arrow": lambda column: pa.array(column, pa.int64()),
    "stream": Stream,
    "xarray": lambda column: xr.DataArray(np.array(column, float), {"t": range(len(column))}),
    "lazy polars": None,
    "dask": None,
}
FRAMES = {"table": lambda table: table, "batches": pa.Table.to_reader}


def model(columns):
    """The mode and its total, over the last three rows by key in each group."""
    values, on, by, weights = map(columns.get, ARGUMENTS)
    answers = []
    for row in range(len(values)):
        if on[row] is None or by[row] is None:
            answers.append((None, None))
            continue
        group = [at for at, key in enumerate(on) if key is not None and by[at] == by[row]]
        group.sort(key=on.__getitem__)
        window = group[: group.index(row) + 1][-3:]
        counted = [at for at in window if None not in (values[at], weights[at])]
        totals = Counter()
        for at in filter(weights.__getitem__, counted):
            totals[values[at]] += weights[at]
        answers.append((totals.most_common(1) or [(None, 0 if counted else None)])[0])
    return answers


def may_be_refused(kinds):
    labelled = {kind for kind in kinds.values() if kind.startswith("pandas")}
    if "dask" in kinds.values():
        return set(kinds.values()) != {"dask"}
    if "lazy polars" in kinds.values() and kinds["values"] not in ("polars", "lazy polars"):
        return True
    if kinds["values"] in labelled:
        return "pandas relabelled" in labelled and len(labelled) > 1
    return len(labelled) > 1


def as_paired(columns, kinds):
    """A column goes by label with values that have labels, and otherwise by position."""
    paired = {}
    for name, kind in kinds.items():
        are_labelled = kind.startswith("pandas") and kinds["values"].startswith("pandas")
        decides = kinds["values"] if are_labelled else kind
        paired[name] = columns[name][::-1] if decides == "pandas reversed" else columns[name]
    return paired


def from_files(columns, folder):
    """pandas reads integers as floats from a file in which one is missing."""
    table = pa.table({name: pa.array(column, pa.int64()) for name, column in columns.items()})
    pq.write_table(table[:1], Path(folder, "0.parquet"))
    pq.write_table(table[1:], Path(folder, "1.parquet"))
    return dd.read_parquet(folder)


def answer(columns, kinds, frame, folder):
    held = {}
    spread = from_files(columns, folder) if "dask" in kinds.values() else None
    for name, kind in kinds.items():
        lazy = pl.col(name) if kind == "lazy polars" else spread is not None and spread[name]
        held[name] = HOLDERS[kind](columns[name]) if HOLDERS[kind] else lazy
    if kinds["by"] == "arrow":
        held["by"] = FRAMES[frame](pa.table({"by": held["by"]}))
    windows = fv.rolling(window=3, min_periods=1, **held)
    results = [windows.mode(), windows.mode_count()]
    if "dask" in kinds.values():
        results = [result.compute(scheduler="sync") for result in results]
    elif "lazy polars" in kinds.values():
        lazy = pl.LazyFrame(columns, dict.fromkeys(columns, pl.Int64))
        results = [lazy.select(result).collect().to_series() for result in results]
    return list(zip(*(pa.array(it, from_pandas=True).to_pylist() for it in results), strict=True))


def check(rows, kinds, frame):
    columns = {name: [row[at] for row in rows] for at, name in enumerate(ARGUMENTS)}
    with tempfile.TemporaryDirectory() as folder:
        if may_be_refused(kinds):
            with pytest.raises((TypeError, ValueError), match=r"labels|Dask Series|Polars Series"):
                answer(columns, kinds, frame, folder)
        else:
            assert answer(columns, kinds, frame, folder) == model(as_paired(columns, kinds))


@settings(max_examples=1500)
@given(
    ROWS,
    st.fixed_dictionaries(dict.fromkeys(ARGUMENTS, st.sampled_from(list(HOLDERS)))),
    st.sampled_from(list(FRAMES)),
)
def test_each_argument_in_its_own_holder(rows, kinds, frame):
    check(rows, kinds, frame)


@pytest.mark.parametrize("kind", ["dask", "lazy polars"])
@settings(max_examples=60)
@given(ROWS)
def test_all_in_one_lazy_frame(kind, rows):
    check(rows, dict.fromkeys(ARGUMENTS, kind), "table")
