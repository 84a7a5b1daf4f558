"""Three values and a missing one, of every type in every container."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from uuid import UUID

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

UNITS = ["s", "ms", "us", "ns"]
WORDS = ["b" * 20, "a", "é"]
BYTES = [b"b" * 20, b"a", b"c"]
DECIMALS = [Decimal("2.50"), Decimal("-1.25"), Decimal("10.00")]
DATES = [date(2024, 1, 2), date(1969, 1, 1), date(2030, 1, 1)]
TICKS = [1501, -7, 86_000]
FLOATS = [0.5, -2.0, np.inf]


def integers(name):
    limits = np.iinfo(name.lower())
    return [limits.max - 1, limits.min, limits.max]


INTEGERS = {
    name: integers(name)
    for name in ("int8", "uint8", "int16", "int32", "uint32", "int64", "uint64")
}


def arrow():
    typed = [(pa.type_for_alias(name), values) for name, values in INTEGERS.items()]
    typed += [(kind, FLOATS) for kind in (pa.float32(), pa.float64())]
    typed += [(kind, WORDS) for kind in (pa.string(), pa.large_string(), pa.string_view())]
    typed += [(kind, BYTES) for kind in (pa.binary(), pa.large_binary(), pa.binary_view())]
    typed += [(kind, DECIMALS) for kind in (pa.decimal128(5, 2), pa.decimal256(50, 2))]
    typed += [(kind, DATES) for kind in (pa.date32(), pa.date64())]
    typed += [(pa.bool_(), [True, False, True]), (pa.binary(3), [b"bbb", b"aaa", b"ccc"])]
    for unit in UNITS:
        clock = pa.time32(unit) if unit in ("s", "ms") else pa.time64(unit)
        typed += [(pa.timestamp(unit), TICKS), (pa.timestamp(unit, "America/New_York"), TICKS)]
        typed += [(pa.duration(unit), TICKS), (clock, [1501, 7, 86_000])]
    arrays = {str(kind): pa.array([*values, None], kind) for kind, values in typed}
    arrays["halffloat"] = pa.array(np.array([*FLOATS, 0], "f2"), mask=np.arange(4) == 3)
    arrays["dictionary"] = arrays["string"].dictionary_encode()
    arrays["dictionary of times"] = arrays["timestamp[ns]"].dictionary_encode()
    arrays["struct"] = pa.array([{"x": 1, "y": "b"}, {"x": 1, "y": "a"}, {"x": 2, "y": "a"}, None])
    uuids = pa.array([*(UUID(int=number).bytes for number in (2, 1, 3)), None], pa.binary(16))
    arrays["uuid"] = pa.ExtensionArray.from_storage(pa.uuid(), uuids)
    return arrays


def numpy():
    arrays = {name: np.array(values, name) for name, values in INTEGERS.items()}
    arrays |= {name: np.array(FLOATS, name) for name in ("f2", "f4", "f8", ">f8", "longdouble")}
    arrays |= {"complex": np.array([1j, -1, 2]), "bool": np.array([True, False, True])}
    arrays |= {"str": np.array(WORDS), "bytes": np.array(BYTES), "object": np.array(WORDS, object)}
    arrays["StringDType"] = np.array(WORDS, np.dtypes.StringDType())
    arrays["structured"] = np.array([(1, 5), (1, 4), (2, 0)], [("x", "i4"), ("y", "M8[ns]")])
    for unit in ["Y", "M", "W", "D", "h", "m", "10ms", *UNITS, "ps"]:
        for letter in "Mm":
            arrays[f"{letter}8[{unit}]"] = np.array([15, -7, 86], f"{letter}8[{unit}]")
    masked = {}
    for name, array in arrays.items():
        masked[name] = np.ma.MaskedArray(array[[0, 1, 2, 0]], np.arange(4) == 3)
    return masked


def pandas():
    def padded(values, dtype=None):
        return pd.array([*values, None], dtype)

    arrays = {
        name: padded(values, name.replace("int", "Int").replace("uI", "UI"))
        for name, values in INTEGERS.items()
    }
    for dtype in ("float32", "float64", "Float32", "Float64", "Sparse[float64]"):
        arrays[dtype] = padded(FLOATS, dtype)
    for dtype in ("str", "string[python]", "string[pyarrow]", "category", "object"):
        arrays[dtype] = padded(WORDS, dtype)
    for unit in UNITS:
        times = pd.array(np.array([*TICKS, "NaT"], f"M8[{unit}]"))
        arrays[f"times[{unit}]"] = times
        arrays[f"zoned[{unit}]"] = times.tz_localize("UTC").tz_convert("America/New_York")
        arrays[f"durations[{unit}]"] = pd.array(np.array([*TICKS, "NaT"], f"m8[{unit}]"))
    arrays["boolean"] = padded([True, False, True], "boolean")
    arrays["decimal"] = padded(DECIMALS, "object")
    arrays["period"] = padded(["2024-02", "1960-01", "2030-01"], "period[M]")
    arrays["interval"] = pd.arrays.IntervalArray.from_tuples([(1, 2.5), (0, 9), (1, 3), None])
    arrays["cut"] = pd.cut([2, 1, 3, np.nan], 3)
    arrays["unordered"] = pd.Categorical(["mid", "low", "high", None], ["low", "mid", "high", "x"])
    arrays["sparse with a fill"] = pd.arrays.SparseArray([0.0, -1.0, 1.0, np.nan], fill_value=0.0)
    arrays["sparse integers"] = pd.arrays.SparseArray([0, -1, 2**60 + 1, 0])
    arrays["integer intervals"] = pd.arrays.IntervalArray.from_breaks([0, 1, 2, 3, 2**60 + 1])
    arrays["numpy integers"] = pd.array([*INTEGERS["int64"], 0], np.dtype("int64"))
    return arrays


def polars():
    series = {}
    for name, array in arrow().items():
        if not name.startswith(("uuid", "decimal256", "halffloat", "dictionary of")):
            series[name] = pl.Series("x", array)
    series["enum"] = pl.Series("x", ["mid", "low", "high", None], pl.Enum(["low", "mid", "high"]))
    series["int128"] = pl.Series("x", [2**100, -(2**100), 2**101, None], pl.Int128)
    return series


LISTS = {
    "int": [2**70, -1, 2**71],
    "float": FLOATS,
    "str": WORDS,
    "decimal": DECIMALS,
    "date": DATES,
    "datetime": [datetime(2024, 1, day) for day in (2, 1, 3)],
    "time": [time(2), time(1), time(3)],
    "timedelta": [timedelta(2), timedelta(-1), timedelta(3)],
    "tuple": [(1, "b"), (1, "a"), (2, "a")],
    "uuid": [UUID(int=number) for number in (2, 1, 3)],
}
