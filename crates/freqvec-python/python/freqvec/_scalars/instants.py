"""One time, duration or number as a key: a kind, and an integer or a float."""

from __future__ import annotations

import struct
import sys
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, Literal, TypeAlias

import numpy as np
import pyarrow as pa

Key: TypeAlias = (
    int
    | float
    | np.integer[Any]
    | np.floating[Any]
    | date
    | np.datetime64
    | timedelta
    | np.timedelta64
)
Kind: TypeAlias = Literal["integer", "float", "naive", "zoned", "duration", "clock"]

DESCRIPTIONS: dict[Kind, str] = {
    "integer": "integers",
    "float": "floats",
    "naive": "times without a zone",
    "zoned": "times with a zone",
    "duration": "durations",
    "clock": "times of day",
}

NANOSECONDS = {
    "ns": 1,
    "us": 10**3,
    "ms": 10**6,
    "s": 10**9,
    "m": 60 * 10**9,
    "h": 3600 * 10**9,
    "D": 86_400 * 10**9,
    "W": 7 * 86_400 * 10**9,
}
"""In each unit, by NumPy's name for it."""

_EPOCH = datetime(1970, 1, 1)


def read_instant(value: object) -> tuple[Kind, int] | None:
    """A time in nanoseconds since 1970, in UTC if it has a zone, or a duration in nanoseconds.
    It is None for anything else, and for a unit that is no whole number of nanoseconds."""
    if isinstance(value, datetime):
        offset = value.utcoffset()
        since = datetime.combine(value.date(), value.time()) - _EPOCH - (offset or timedelta())
        nanoseconds = _nanoseconds(since) + getattr(value, "nanosecond", 0)
        return "naive" if offset is None else "zoned", nanoseconds
    if isinstance(value, date):
        return "naive", (value - _EPOCH.date()).days * NANOSECONDS["D"]
    if isinstance(value, time) and value.tzinfo is None:
        return "clock", _nanoseconds(datetime.combine(_EPOCH, value) - _EPOCH)
    if isinstance(value, np.datetime64 | np.timedelta64):
        return _read_numpy(value)
    if isinstance(value, timedelta):
        return "duration", _nanoseconds(value) + getattr(value, "nanoseconds", 0)
    if isinstance(value, pa.Scalar) and (measure := measure_of(value.type)):
        kind, scale = measure
        return kind, value.value * scale
    return None


def write_instant(kind: Kind, nanoseconds: int) -> object:
    """The inverse of `read_instant`, as the plainest object that holds the value exactly."""
    if nanoseconds % 1000 == 0:
        try:
            return _python_instant(kind, timedelta(microseconds=nanoseconds // 1000))
        except OverflowError:
            pass
    unit = next(unit for unit in ("s", "ms", "us", "ns") if nanoseconds % NANOSECONDS[unit] == 0)
    ticks = nanoseconds // NANOSECONDS[unit]
    if kind == "duration":
        return np.array(ticks, f"m8[{unit}]")[()]
    if kind == "naive":
        return np.array(ticks, f"M8[{unit}]")[()]
    if kind == "clock":
        return pa.scalar(nanoseconds, pa.time64("ns"))
    if unit == "ns" and (pandas := sys.modules.get("pandas")):
        return pandas.Timestamp(ticks, unit="ns", tz="UTC")
    return pa.scalar(ticks, pa.timestamp(unit, "UTC"))


def float_from_order(key: int) -> float:
    """A series keeps a float as its bits, with those of a negative one flipped."""
    bits = key ^ (2**63 - 1) if key < 0 else key
    return float(struct.unpack("d", struct.pack("q", bits))[0])


def measure_of(arrow_type: pa.DataType) -> tuple[Kind, int] | None:
    """The kind of a type of times or durations, and the nanoseconds in its unit."""
    if pa.types.is_timestamp(arrow_type):
        return "zoned" if arrow_type.tz else "naive", NANOSECONDS[arrow_type.unit]
    if pa.types.is_duration(arrow_type):
        return "duration", NANOSECONDS[arrow_type.unit]
    if pa.types.is_time(arrow_type):
        return "clock", NANOSECONDS[arrow_type.unit]
    if pa.types.is_date(arrow_type):
        return "naive", NANOSECONDS["D" if pa.types.is_date32(arrow_type) else "ms"]
    return None


def _python_instant(kind: Kind, since: timedelta) -> timedelta | time | datetime:
    if kind == "duration":
        return since
    if kind == "clock":
        return (_EPOCH + since).time()
    return (_EPOCH + since).replace(tzinfo=UTC if kind == "zoned" else None)


def _nanoseconds(duration: timedelta) -> int:
    seconds = duration.days * 86_400 + duration.seconds
    return seconds * 10**9 + duration.microseconds * 1000


def _read_numpy(value: np.datetime64 | np.timedelta64) -> tuple[Kind, int] | None:
    is_time = isinstance(value, np.datetime64)
    if is_time and np.datetime_data(value.dtype)[0] in ("Y", "M"):
        value = value.astype("M8[D]")
    unit, multiple = np.datetime_data(value.dtype)
    if unit not in NANOSECONDS:
        return None
    nanoseconds = int(value.astype(np.int64)) * multiple * NANOSECONDS[unit]
    return "naive" if is_time else "duration", nanoseconds
