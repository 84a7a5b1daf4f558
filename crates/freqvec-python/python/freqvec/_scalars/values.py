"""What is missing and what is equal, among Python objects."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from .instants import Kind, measure_of, read_instant, write_instant
from .libraries import as_numpy

PLAIN = frozenset({str, int, bool, bytes, date, type(None)})
"""A value of one of these types is its own canonical form and its own identity."""

BUILT_IN = PLAIN | {float, datetime, timedelta, time}

_MAY_BE_NAN = (float, complex, np.inexact, np.datetime64, np.timedelta64)

READ_AS_TIMES = (datetime, timedelta, np.datetime64, np.timedelta64, pa.Scalar)


@dataclass(frozen=True, order=True, slots=True)
class Instant:
    """The identity of a time that has a zone, or that Python's own types cannot hold. Python takes
    the two 01:30s of a night when the clocks go back as equal, so its `==` will not do."""

    kind: Kind
    nanoseconds: int


def is_missing(value: object) -> bool:
    if isinstance(value, _MAY_BE_NAN):
        return bool(value != value)
    if isinstance(value, Decimal):
        return value.is_nan()
    if value is None or value is np.ma.masked:
        return True
    pandas = sys.modules.get("pandas")
    return pandas is not None and (value is pandas.NA or value is pandas.NaT)


def may_be_missing(kind: type) -> bool:
    """Whether `is_missing` holds for any value of this type."""
    if issubclass(kind, (*_MAY_BE_NAN, Decimal, type(None), type(np.ma.masked))):
        return True
    pandas = sys.modules.get("pandas")
    return pandas is not None and kind in (type(pandas.NA), type(pandas.NaT))


def canonical(value: object) -> object:
    """The object that stands for a value: None for anything missing, 0.0 for -0.0, and for an Arrow
    scalar or an array of no dimensions, what it holds."""
    if type(value) is float:
        return None if value != value else value or 0.0
    if type(value) in BUILT_IN:
        return value
    if isinstance(value, pa.Scalar):
        value = unwrap(value)
    elif _is_boxed(value):
        value = as_numpy(value)[()]
    if is_missing(value):
        return None
    if isinstance(value, float | np.floating) and value == 0:
        return abs(value)
    return value


def identity(value: object) -> Hashable:
    """Of a canonical value. Two values are one exactly when their identities are equal."""
    if type(value) in PLAIN:
        return value
    if isinstance(value, tuple):
        return tuple([identity(canonical(part)) for part in value])
    if type(value) is datetime and value.tzinfo is None:
        return value
    if not isinstance(value, READ_AS_TIMES):
        return value
    instant = read_instant(value)
    if instant is None:
        return value
    plainest = None if instant[0] == "zoned" else write_instant(*instant)
    if not isinstance(plainest, datetime | timedelta | time):
        return Instant(*instant)
    if isinstance(plainest, datetime) and _is_numpy_date(value):
        return plainest.date()
    return plainest


def is_hashable(value: object) -> bool:
    try:
        hash(identity(canonical(value)))
    except TypeError:
        return False
    return True


def read_value(value: object) -> tuple[object, Hashable, date | None]:
    """The canonical form of a value, its identity, and the twin of that. For the native part."""
    value = canonical(value)
    key = identity(value)
    return value, key, twin_of(key)


def twin_of(key: Hashable) -> date | None:
    """A date's midnight, or a midnight's date. To Python the two differ, but NumPy's dates equal
    both. So a value that equals the one kept under its twin is that value."""
    if not isinstance(key, date):
        return None
    if not isinstance(key, datetime):
        return datetime.combine(key, time())
    return key.date() if key.time() == time() else None


def look_up(
    numbers: Mapping[Hashable, int], values: Sequence[object], value: object, key: Hashable
) -> int | None:
    """The number of a value, given that of each identity and the value of each number."""
    number = numbers.get(key)
    if number is not None or (twin := twin_of(key)) is None:
        return number
    number = numbers.get(twin)
    return number if number is not None and values[number] == value else None


def holds_instant(key: Hashable) -> bool:
    if isinstance(key, tuple):
        return any(map(holds_instant, key))
    return isinstance(key, Instant)


def unwrap(scalar: pa.Scalar) -> object:
    """What an Arrow scalar holds. A row or a list is a tuple, and what Python cannot hold exactly
    stays a scalar."""
    if not scalar.is_valid:
        return None
    if isinstance(scalar, pa.StructScalar):
        return tuple(unwrap(scalar[at]) for at in range(scalar.type.num_fields))
    if isinstance(scalar, pa.ListScalar):
        return tuple(map(unwrap, scalar.values))
    if isinstance(scalar, pa.DictionaryScalar | pa.RunEndEncodedScalar):
        return unwrap(scalar.value)
    if is_pandas_type(scalar.type):
        return unwrap_pandas(
            pa.ExtensionArray.from_storage(scalar.type, pa.repeat(scalar.value, 1))
        )[0]
    if measure_of(scalar.type) is None:
        return scalar.as_py()
    return _unwrap_instant(scalar)


def is_pandas_type(kind: pa.DataType) -> bool:
    """Whether it holds periods or intervals, of which Arrow itself would give only the storage."""
    return isinstance(kind, pa.ExtensionType) and kind.extension_name.startswith("pandas.")


def unwrap_pandas(array: pa.Array) -> list[Any]:
    values = array.type.to_pandas_dtype().__from_arrow__(array)
    return [None if is_missing(value) else value for value in values]


def _unwrap_instant(scalar: pa.Scalar) -> object:
    instant = read_instant(scalar)
    with suppress(ValueError, OverflowError):
        value = scalar.as_py()
        if read_instant(value) == instant:
            return value
    return scalar if instant is None or instant[0] == "zoned" else write_instant(*instant)


def _is_boxed(value: Any) -> bool:
    is_array = hasattr(type(value), "__array__") and not isinstance(value, np.generic)
    return is_array and value is not np.ma.masked and getattr(value, "ndim", None) == 0


def _is_numpy_date(value: object) -> bool:
    if not isinstance(value, np.datetime64):
        return False
    return np.datetime_data(value.dtype)[0] in ("Y", "M", "W", "D")
