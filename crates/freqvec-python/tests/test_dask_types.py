"""Types and units come from what each partition holds, under Dask's default settings."""

import pickle

import dask.dataframe as dd
import freqvec as fv
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from freqvec._windows.dask import parcels

CALLS = {
    "expanding": lambda d: fv.expanding(d.v, weights=d.w),
    "rolling": lambda d: fv.rolling(d.v, 9, weights=d.w, min_periods=1),
    "by": lambda d: fv.expanding(d.v, by=d.g, weights=d.w),
}
each_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


def from_files(folder, *files):
    for at, columns in enumerate(files):
        table = pa.table({"g": [0] * len(columns["v"]), **columns})
        pq.write_table(table, folder / f"{at}.parquet")
    return dd.from_map(pd.read_parquet, sorted(folder.iterdir()), enforce_metadata=False)


@each_call
def test_totals_are_not_cast_to_a_type_that_was_declared_wrongly(call):
    spread = dd.from_pandas(pd.DataFrame({"v": list("abbacc"), "g": 0, "w": range(1, 7)}), 3)
    clipped = spread.assign(w=spread.w.clip(upper=2.5))
    assert call(clipped).count().compute().tolist() == [1, 3, 5.5, 8, 10.5, 13]


@each_call
@pytest.mark.parametrize("units", [("ns", "us"), ("s", "ns")])
def test_durations_may_differ_in_their_unit(call, units, tmp_path):
    files = [{"v": [1, 1], "w": np.ones(2, "m8[s]").astype(f"m8[{unit}]")} for unit in units]
    totals = call(from_files(tmp_path, *files)).count().compute()
    assert totals.dt.total_seconds().tolist() == [1, 2, 3, 4]


@each_call
@pytest.mark.parametrize("column", ["v", "w"])
def test_integers_are_not_rounded_to_meet_floats(call, column, tmp_path):
    first = {"v": [1, 2], "w": [1, 1]} | {column: [2**53, 2**53 + 1]}
    second = {"v": [3, 3], "w": [1, 1]} | {column: [None, 1]}
    with pytest.raises(ValueError, match=f"{2**53 + 1}.*no float holds"):
        call(from_files(tmp_path, first, second)).mode().compute()


@each_call
def test_small_integers_meet_floats(call, tmp_path):
    spread = from_files(tmp_path, {"v": [1, 2], "w": [2, 3]}, {"v": [None, 1], "w": [1, None]})
    table = call(spread).agg(["mode", "count"]).compute()
    assert table.to_dict("list") == {"mode": [1, 2, 2, 2], "count": [2, 5, 5, 5]}


@each_call
def test_rows_that_weigh_nothing_count_towards_min_periods(call):
    frame = pd.DataFrame({"v": list("abbbab"), "g": 0, "w": [0, 0, None, 0, 1, 0]})
    assert call(dd.from_pandas(frame, 3)).nunique().compute().tolist() == [0, 0, 0, 0, 1, 1]


def test_a_parcel_holds_only_the_categories_that_it_uses():
    words = pd.Categorical([f"word {number:05}" for number in range(4000)])
    rows = pd.DataFrame({"x": words, "place": range(4000), "_partitions": np.arange(4000) % 16})
    meta = rows[:0].assign(x=dd.from_pandas(rows.x, 1).cat.as_unknown()._meta)
    sent = parcels.wrap(rows, meta).parcel
    assert sum(map(len, sent)) < 2 * len(pickle.dumps(rows))
