"""Where one library's column meets another's, or a limit."""

import ast
import itertools
import subprocess
import sys
from pathlib import Path

import dask
import dask.dataframe as dd
import duckdb
import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from freqvec._columns import Column

CONTAINERS = {
    "numpy": lambda array: array,
    "pandas": pd.Series,
    "pandas of Arrow": lambda array: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(array))),
    "polars": pl.Series,
    "arrow": pa.array,
}
TYPES = [("M8[ms]", "M8[ns]"), ("m8[ms]", "m8[us]"), ("i2", "u8"), ("f4", "i8"), ("i8", "f8")]


def subclasses(kind):
    return [kind, *(each for child in kind.__subclasses__() for each in subclasses(child))]


@pytest.mark.parametrize(("this", "that"), list(itertools.product(CONTAINERS, repeat=2)))
def test_no_column_of_fixed_width_becomes_objects(this, that, monkeypatch):
    calls = []
    for kind in subclasses(Column):
        monkeypatch.setattr(kind, "objects", lambda column: calls.append(column))
    for own, other in TYPES:
        keys = np.array([3, 1, 3, 2]).astype(own)
        values = CONTAINERS[this](keys)
        others = CONTAINERS[that](np.array([3, 1, 3, 9]).astype(own).astype(other))
        assert pa.array(fv.grouped(values, others).count()).to_pylist() == [1, 2, 1]
        windows = fv.windows(values, None, None, by=values, groups=others)
        assert pa.array(windows.count()).to_pylist() == [2, 1, 2, 0]
        assert pa.array(fv.expanding(values).count_each(others)).to_pylist() == [1, 1, 2, 0]
    assert not calls


def test_keys_of_two_types_match_only_if_they_are_equal():
    def counts(by, groups):
        return fv.windows([0] * len(by), None, None, by=by, groups=groups).count()

    assert counts(np.array([-1, 0], "i1"), np.array([255, 0, 256], "u2")) == [0, 1, 0]
    assert counts(np.array([2**53 + 1, 1]), np.array([2.0**53, 1.0, 1.5])) == [0, 1, 0]
    assert counts(np.array([1500, 2000], "M8[ms]"), np.array([1, 2], "M8[s]")) == [0, 1]
    assert counts(np.array([1, 2], "M8[s]"), np.array([1500, 2000], "M8[ms]")) == [0, 1]
    assert counts(pa.array([1, 2], pa.date32()), np.array([2, 3], "M8[D]")) == [1, 0]
    with pytest.raises(TypeError, match="one type"):
        counts(pa.array([0], pa.date32()), np.array([0], "M8[s]"))


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_keys_with_the_same_names_are_paired_by_name(frame):
    by = frame({"src": [1, 1, 2], "dst": [2, 2, 1]})
    named = frame({"dst": [2], "src": [1]})
    assert fv.windows([0, 0, 0], None, None, by=by, groups=named).count() == [2]
    unnamed = frame({"a": [2], "b": [1]})
    assert fv.windows([0, 0, 0], None, None, by=by, groups=unnamed).count() == [1]


STRUCTS = {
    "polars": lambda fields: pl.DataFrame(fields).to_struct(),
    "arrow": lambda fields: pa.table(fields).to_struct_array(),
    "numpy": lambda fields: np.rec.fromarrays(list(fields.values()), names=list(fields)),
    "index": lambda fields: pd.MultiIndex.from_frame(pd.DataFrame(fields)),
}


@pytest.mark.parametrize(("this", "that"), list(itertools.product(STRUCTS, repeat=2)))
def test_the_fields_of_structs_are_paired_by_name(this, that):
    links = STRUCTS[this]({"src": [1, 1, 2], "dst": [2, 2, 1]})
    named = STRUCTS[that]({"dst": [2], "src": [1]})
    # As `by`, a MultiIndex is several columns, and a struct is one.
    if (this == "index") == (that == "index"):
        assert fv.windows([0, 0, 0], None, None, by=links, groups=named).count() == [2]
    counts = fv.windows(links, [0], [3]).count_each(named)
    assert np.asarray(counts).tolist() == [2]


def test_both_ends_closed_is_the_range_of_sql():
    log = pa.table({"t": [0, 2, 2, 3, 5, 9], "x": list("abcabc")})
    over = "over (order by t range between 2 preceding and current row)"
    expected = duckdb.sql(f"select count(distinct x) {over} from log order by t").fetchall()
    windows = fv.rolling(log["x"], "2i", on=log["t"], closed="both", peers=True)
    assert [(count,) for count in windows.nunique().to_pylist()] == expected


def test_count_holds_min_periods_against_the_rows_that_it_counts():
    x = pd.Series([1, None, None, 2, 3])
    assert x.rolling(2).count().tolist()[1:] == [1, 0, 1, 2]
    assert fv.rolling(x, 2).count().tolist()[1:] == [pd.NA, pd.NA, pd.NA, 2]
    theirs = x.rolling(2, min_periods=0).count()
    assert fv.rolling(x, 2, min_periods=0).count().tolist() == theirs.tolist()


@pytest.mark.parametrize("container", CONTAINERS.values(), ids=CONTAINERS)
def test_a_plain_number_has_the_precision_of_the_floats(container):
    floats = container(np.array([0.1, 0.2], np.float32))
    assert fv.windows([1, 2], 0.0, 0.1, on=floats, closed="both").count() == [1]
    assert fv.windows([1, 2], 0.0, np.float64(0.1), on=floats, closed="both").count() == [0]
    assert pa.array(fv.expanding(floats).count(0.1)).to_pylist() == [1, 1]


def test_the_bounds_of_slices_are_read_as_those_of_windows():
    vec = fv.FreqVec("abc")
    starts = pd.Series([0, 2], ["p", "q"])
    assert vec.slices(starts, pd.Series([3, 1], ["q", "p"])).count().to_dict() == {"p": 1, "q": 1}
    assert vec.slices(pd.Series([None, 1]), None).count().tolist() == [pd.NA, 2]
    assert vec.slices([None, 1, np.nan], None).count() == [3, 2, None]
    assert vec.slices(1, [2, 3]).count() == [1, 2]
    with pytest.raises(TypeError, match=r"starts must hold integers, not 0\.5 in row 0"):
        vec.slices([0.5], [1])


@pytest.mark.parametrize("dtype", ["i1", "i8", "f4", "U3", "M8[s]"])
def test_the_fill_value_lies_under_the_mask(dtype):
    windows = fv.rolling(np.array([7, 7, 5]).astype(dtype), 2)
    for result in (windows.mode(), windows.nunique(), windows.entropy()):
        np.testing.assert_array_equal(np.asarray(result), result.filled())


def test_a_null_list_is_never_too_long():
    rows = np.arange(10**6)
    assert fv.rolling(pa.array(rows), 2000, by=rows // 1000).modes().null_count == len(rows)


def test_extension_types_are_counted_by_what_they_mean():
    flags = pa.ExtensionArray.from_storage(pa.bool8(), pa.array([1, 2, -1], pa.int8()))
    assert fv.windows(flags, None, None).nunique().to_pylist() == [1]
    for values in (pd.period_range("2024", periods=2, freq="M"), pd.interval_range(0, 2)):
        array = pa.array(values.array)
        assert list(fv.FreqVec(array)) == list(values)
        assert fv.FreqVec(values).count(array[0]) == 1


@pytest.mark.parametrize("dtype", [object, "string[python]", "string[pyarrow]"])
def test_strings_that_differ_after_a_nul_differ(dtype):
    values = pd.Series(["a\0b", "a\0c", "a", "a\0"], dtype=dtype)
    assert fv.expanding(values).nunique().tolist() == [1, 2, 3, 4]


def test_strings_are_sorted_by_all_their_bytes():
    stems = ["", "a", "abcdefg", "abcdefgh", "abcdefghijklmn", "é"]
    words = sorted({stem + tail for stem in stems for tail in ("", "\0", "\0\0", "a", "z" * 9)})
    assert fv.grouped(words, pa.array(words[::-1])).groups().to_pylist() == words


def test_reversed_stops_when_the_sequence_is_cleared():
    for values in (fv.FreqVec("abcd"), list("abcd")):
        assert [value for value in reversed(values) if not values.clear()] == ["d"]


def test_min_periods_comes_before_an_empty_window():
    times = pd.to_datetime(["2024-01-01"])
    assert fv.rolling(["a"], "1h", on=times, closed="left").nunique() == [None]
    assert fv.rolling(["a"], "1h", on=times, closed="left", min_periods=0).nunique() == [0]


@pytest.mark.parametrize(
    ("library", "column"),
    [(pd, pd.Series([1])), (pl, pl.Series([1])), (pl, pl.col("x")), (dask, None)],
)
def test_a_library_that_is_too_old_is_named(library, column, monkeypatch):
    column = dd.from_pandas(pd.Series([1]), 1) if column is None else column
    monkeypatch.setattr(library, "__version__", "1.20.0")
    with pytest.raises(ImportError, match=rf"{library.__name__} [\d.]+ or later, and found 1\.20"):
        fv.rolling(column, 1)


UNDER_A_CAP = """
import resource
import freqvec as fv, numpy as np, pandas as pd, polars as pl, pyarrow as pa

values = {container}(np.arange({rows}) % 1000)
windows = fv.rolling(values, 1000, min_periods=1)
fv.rolling(values[:5000], 10).value_counts()
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**29, resource.RLIM_INFINITY))
for ask in {asks}:
    try:
        eval("windows." + ask)
    except MemoryError:
        print("refused")
assert len(windows.nunique()) == {rows}
"""
LISTS = [
    "modes()",
    "top_k(10**9)",
    "top_counts(10**9)",
    "bottom_k(10**9)",
    "values_with_frequency()",
    "value_counts()",
]


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize(
    ("container", "rows"), [("np.array", 200_000), ("pd.Series", 200_000), ("pl.Series", 100_000)]
)
def test_a_result_with_no_memory_raises(container, rows):
    code = UNDER_A_CAP.format(container=container, rows=rows, asks=LISTS)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout.split()) == (0, ["refused"] * len(LISTS)), done.stderr


def test_each_folder_imports_only_from_those_below_it():
    layers = ["_native", "_scalars", "_columns", "_windows", "_arrays", "_collections"]
    package = Path(fv.__file__).parent
    assert {path.name for path in package.glob("*.py")} == {"__init__.py", "distributed.py"}
    for path in package.glob("_*/**/*.py"):
        folders = path.relative_to(package).parts[:-1]
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level > len(folders):
                assert layers.index(node.module.split(".")[0]) < layers.index(folders[0]), path


WIDE_UNDER_A_CAP = """
import resource
import freqvec as fv, numpy as np

rows = np.arange(6_000_000)
groups = fv.grouped(rows, rows * 0, weights=0.999 ** (rows % 100_000) * 1e-200 ** (rows % 2))
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 400_000_000, resource.RLIM_INFINITY))
try:
    groups.mode()
except MemoryError:
    print("refused")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_wide_totals_with_no_room_raise_memory_error():
    ran = subprocess.run([sys.executable, "-c", WIDE_UNDER_A_CAP], capture_output=True, text=True)
    assert (ran.returncode, ran.stdout) == (0, "refused\n"), ran.stderr
