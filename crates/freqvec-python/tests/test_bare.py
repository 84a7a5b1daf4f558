"""What must work with only NumPy and PyArrow. CI also runs it where nothing else is installed."""

import pickle
import subprocess
import sys

import freqvec as fv
import numpy as np
import pyarrow as pa
import pytest


def test_importing_it_imports_no_optional_library():
    code = "import sys, freqvec; assert not {'pandas', 'polars', 'dask'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_each_kind_of_window():
    values = np.array([1, 1, 2])
    assert fv.rolling(values, 2).mode().tolist() == [None, 1, 1]
    assert fv.expanding(values).top_k(2).tolist() == [[1], [1], [1, 2]]
    assert fv.grouped(pa.array(values), ["b", "a", "a"]).nunique().to_pylist() == [2, 1]
    assert fv.windows(values, [0.5], None, on=[2.0, 0.0, 1.0]).mode().tolist() == [2]


@pytest.mark.parametrize(
    "kind",
    [pa.timestamp("ns"), pa.timestamp("ns", "Asia/Tokyo"), pa.duration("ns"), pa.time64("ns")],
    ids=str,
)
def test_nanoseconds_are_kept(kind):
    times = pa.array([1500, 1500, 1501, 2000], kind)
    assert fv.rolling(times, 1).mode().equals(times)
    vec = pickle.loads(pickle.dumps(fv.FreqVec(times)))
    assert [vec.count(time) for time in times] == [2, 2, 1, 1]
    assert vec.slices(pa.array(range(4)), range(1, 5)).mode().equals(times)

    events = list(fv.FreqSeries(times, list("abcd")))
    again = fv.FreqSeries(*zip(*events, strict=True))
    assert again.ranges(times[:2], times[2:]).nunique().to_pylist() == [2, 3]


def test_times_beyond_pythons_years_are_kept():
    times = pa.array([10**13, 10**13, 0], pa.timestamp("s", "UTC"))
    assert [fv.FreqVec(times).count(time) for time in times] == [2, 2, 1]
    assert len(fv.FreqSeries(times, [1, 2, 3]).range(times[0])) == 2
