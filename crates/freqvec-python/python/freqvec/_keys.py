"""Times, durations and integer keys, as integers."""

from __future__ import annotations

import operator
import re
import sys
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from typing import Any, Literal, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ._codes import is_missing
from ._columns import Column

Key: TypeAlias = int | np.integer[Any] | date | np.datetime64
Kind: TypeAlias = Literal["integer", "naive", "zoned", "duration"]

DESCRIPTIONS: dict[Kind, str] = {
    "integer": "integers",
    "naive": "times without a zone",
    "zoned": "times with a zone",
    "duration": "durations",
}

_EPOCH = datetime(1970, 1, 1)
_MICROSECOND = timedelta(microseconds=1)
_UNITS = {
    name: nanoseconds
    for names, nanoseconds in {
        "ns nanosecond nanoseconds": 1,
        "us µs microsecond microseconds": 10**3,
        "ms millisecond milliseconds": 10**6,
        "s sec second seconds": 10**9,
        "m min minute minutes": 60 * 10**9,
        "h H hour hours": 3600 * 10**9,
        "d D day days": 86_400 * 10**9,
        "w W week weeks": 7 * 86_400 * 10**9,
    }.items()
    for name in names.split()
}
_TERM = r"\s*+(\d++(?:\.\d++)?|)\s*+([A-Za-zµ]++)\s*+"


@dataclass(frozen=True)
class Keys:
    """A column of keys. A time is `ticks * scale` nanoseconds since 1970, in UTC if zoned."""

    kind: Kind | None
    """None if no row has a key."""
    ticks: NDArray[np.int64] | list[int]
    """A list where some do not fit in 64 bits."""
    scale: int
    missing: NDArray[np.bool_]

    def require_all(self, argument: str) -> None:
        if self.missing.any():
            raise ValueError(f"{argument} has a missing value in row {self.missing.argmax()}")

    def native(self) -> tuple[NDArray[np.int64], int, NDArray[np.bool_]] | list[int | None]:
        if isinstance(self.ticks, list):
            pairs = zip(self.ticks, self.missing.tolist(), strict=True)
            return [None if missing else ticks * self.scale for ticks, missing in pairs]
        return self.ticks, self.scale, self.missing


def read_keys(column: Column) -> Keys:
    array = column.contents()
    if isinstance(array, list):
        return _read_objects(array, column.argument)
    if pa.types.is_dictionary(array.type):
        array = array.cast(array.type.value_type)
    if pa.types.is_date(array.type):
        array = array.cast(pa.timestamp("ms" if pa.types.is_date64(array.type) else "s"))
    missing = (
        np.ascontiguousarray(array.is_null().to_numpy())
        if array.null_count
        else np.zeros(len(array), np.bool_)
    )
    kind: Kind
    if missing.all():
        return Keys(None, np.zeros(len(array), np.int64), 1, missing)
    if pa.types.is_integer(array.type):
        kind, scale = "integer", 1
        if pa.types.is_uint64(array.type):
            return _read_objects(array.to_pylist(), column.argument)
    elif pa.types.is_timestamp(array.type):
        kind, scale = "zoned" if array.type.tz else "naive", _UNITS[array.type.unit]
    elif pa.types.is_duration(array.type):
        kind, scale = "duration", _UNITS[array.type.unit]
    else:
        raise TypeError(f"{column.argument} must hold integers or times, not {array.type}")
    ticks = array.cast(pa.int64())
    return Keys(
        kind,
        np.require(
            (ticks.fill_null(0) if ticks.null_count else ticks).to_numpy(), None, ["C", "A"]
        ),
        scale,
        missing,
    )


def _read_objects(values: list[Any], argument: str) -> Keys:
    kind, ticks = None, []
    missing = np.fromiter(map(is_missing, values), np.bool_, len(values))
    for row, (value, is_null) in enumerate(zip(values, missing.tolist(), strict=True)):
        own, key = (kind, 0) if is_null else read_key(value, f"row {row} of {argument}")
        if own != (kind := kind or own) and own and kind:
            raise TypeError(
                f"{argument} mixes {DESCRIPTIONS[kind]} with {DESCRIPTIONS[own]}, in row {row}"
            )
        ticks.append(key)
    # Python's own times count microseconds, and in those they all fit in 64 bits.
    scale = 1000 if kind != "integer" and not any(key % 1000 for key in ticks) else 1
    ticks = [key // scale for key in ticks]
    try:
        return Keys(kind, np.array(ticks, np.int64), scale, missing)
    except OverflowError:
        return Keys(kind, ticks, scale, missing)


def read_key(value: object, argument: str) -> tuple[Kind, int]:
    """An integer as it is, or a time in nanoseconds."""
    if is_missing(value):
        raise ValueError(f"{argument} is missing")
    if isinstance(value, datetime):
        offset = value.utcoffset()
        clock = datetime.combine(value.date(), value.time())
        microseconds = (clock - _EPOCH - (offset or timedelta())) // _MICROSECOND
        return "naive" if offset is None else "zoned", microseconds * 1000 + getattr(
            value, "nanosecond", 0
        )
    if isinstance(value, date):
        return "naive", (value - _EPOCH.date()).days * _UNITS["d"]
    if isinstance(value, np.datetime64):
        whole = value.astype("M8[D]") if np.datetime_data(value.dtype)[0] in "YM" else value
        return "naive", _numpy_nanoseconds(whole, argument)
    if isinstance(value, timedelta | np.timedelta64):
        return "duration", read_duration(value, argument)
    if isinstance(value, int | np.integer) and not isinstance(value, bool):
        if abs(key := operator.index(value)) >= 2**127:
            raise ValueError(f"{argument} is {key}, and a key must be within ±2**127")
        return "integer", key
    raise TypeError(f"{argument} must be an integer or a time, not {value!r}")


def write_key(kind: Kind | None, key: int) -> object:
    """The inverse of `read_key`. A time with a zone comes back in UTC."""
    if kind == "integer":
        return key
    if key % 1000 == 0:
        try:
            since = timedelta(microseconds=key // 1000)
            return (
                since
                if kind == "duration"
                else (_EPOCH + since).replace(tzinfo=UTC if kind == "zoned" else None)
            )
        except OverflowError:
            return (
                np.timedelta64(key // 1000, "us")
                if kind == "duration"
                else np.datetime64(key // 1000, "us")
            )
    if kind == "zoned" and (pandas := sys.modules.get("pandas")):
        return pandas.Timestamp(key, unit="ns", tz="UTC")
    return np.timedelta64(key, "ns") if kind == "duration" else np.datetime64(key, "ns")


def read_duration(value: object, argument: str) -> int:
    """In nanoseconds."""
    if isinstance(value, str):
        terms = re.findall(_TERM, value) if re.fullmatch(f"(?:{_TERM})+", value) else []
        if not terms or any(unit not in _UNITS for _, unit in terms):
            raise ValueError(
                f"{argument} is {value!r}, not a fixed duration such as '7d' or '1h30min'"
            )
        return int(sum(Fraction(number or 1) * _UNITS[unit] for number, unit in terms))
    if is_missing(value) or not (
        isinstance(value, timedelta | np.timedelta64) or hasattr(type(value), "nanos")
    ):
        raise TypeError(f"{argument} must be a number of rows or a duration, not {value!r}")
    if isinstance(value, timedelta):
        whole = (value.days * 86_400 + value.seconds) * 10**6 + value.microseconds
        return whole * 1000 + int(getattr(value, "nanoseconds", 0))
    if isinstance(value, np.timedelta64):
        return _numpy_nanoseconds(value, argument)
    return int(operator.attrgetter("nanos")(value))  # a pandas offset


def _numpy_nanoseconds(value: np.datetime64 | np.timedelta64, argument: str) -> int:
    unit, multiple = np.datetime_data(value.dtype)
    if unit not in _UNITS:
        raise ValueError(f"{argument} is {value!r}, whose unit is no fixed number of nanoseconds")
    return int(value.astype(np.int64)) * multiple * _UNITS[unit]
