"""Columns of keys: numbers, times and durations."""

from __future__ import annotations

import operator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .._scalars.arguments import is_integer, name_row
from .._scalars.instants import DESCRIPTIONS, Kind, measure_of, read_instant
from .._scalars.libraries import is_instance
from .._scalars.values import canonical
from .base import Column
from .kernels import nulls_of, values_of

NativeKeys: TypeAlias = (
    tuple[NDArray[np.int64], int, NDArray[np.bool_]]
    | tuple[NDArray[np.uint64] | NDArray[np.float64], NDArray[np.bool_]]
    | list[int | None]
)

NamedKeys: TypeAlias = tuple[str, Kind | None, NativeKeys]
"""With their argument and their kind, which a collection checks."""

Ticks: TypeAlias = tuple[NDArray[np.int64], NDArray[np.bool_]]
"""For each row, an integer that orders as its key does, and whether that is missing."""

NUMBERS: tuple[Kind, ...] = ("integer", "float")


@dataclass(frozen=True)
class Keys:
    """A time is `ticks * scale` nanoseconds since 1970, in UTC if it has a zone."""

    argument: str
    kind: Kind | None
    """None if no row has a key."""
    ticks: NDArray[Any]
    """Of int64, uint64 or float64, or else of Python's integers."""
    scale: int
    missing: NDArray[np.bool_]
    type: pa.DataType | None = None
    """That of a column of floats."""

    def __len__(self) -> int:
        return len(self.ticks)

    def require_all(self) -> None:
        if self.missing.any():
            row = name_row(int(self.missing.argmax()))
            raise ValueError(f"{self.argument} has a missing value in {row}")

    def native(self) -> NativeKeys:
        if self.ticks.dtype == np.int64:
            return self.ticks, self.scale, self.missing
        if self.ticks.dtype != object:
            return self.ticks, self.missing
        pairs = zip(self.ticks.tolist(), self.missing.tolist(), strict=True)
        return [None if missing else ticks * self.scale for ticks, missing in pairs]

    def named(self) -> NamedKeys:
        return self.argument, self.kind, self.native()

    def in_order(self) -> Ticks:
        """Unless the keys are floats, the ticks are as far apart as their own."""
        whole = in_order_of_floats(self) if self.kind == "float" else self
        return whole.in_64_bits()[0], self.missing

    def in_64_bits(self) -> tuple[NDArray[np.int64], int]:
        """Whole ticks as int64, and the offset that gives them back."""
        if self.ticks.dtype == np.int64:
            return self.ticks, 0
        if self.ticks.dtype == np.uint64:
            return (self.ticks ^ np.uint64(2**63)).view(np.int64), 2**63
        present = self.ticks[~self.missing]
        spread = present.max() - present.min()
        if spread >= 2**64:
            raise ValueError(
                f"{self.argument} has keys that are {spread} units apart, and the limit is 2**64; "
                "convert it to a coarser unit"
            )
        offset = present.min() + 2**63
        return np.where(self.missing, 0, self.ticks - offset).astype(np.int64), offset


def read_keys(column: Column) -> Keys:
    array = column.arrow()
    if array is None:
        return read_objects(column.objects(), column.argument)
    missing = nulls_of(array)
    if missing.all():
        return Keys(column.argument, None, np.zeros(len(array), np.int64), 1, missing)
    if pa.types.is_floating(array.type):
        floats = values_of(array.cast(pa.float64()), "f8")
        return Keys(column.argument, "float", floats, 1, missing | np.isnan(floats), array.type)
    if pa.types.is_uint64(array.type):
        return Keys(column.argument, "integer", values_of(array, "u8"), 1, missing)
    if pa.types.is_integer(array.type):
        return Keys(column.argument, "integer", values_of(array.cast(pa.int64()), "i8"), 1, missing)
    measure = measure_of(array.type)
    if measure is None:
        raise TypeError(
            f"{column.argument} must hold numbers or times, not {array.type}; convert it first"
        )
    kind, scale = measure
    ticks = values_of(array, f"i{array.type.bit_width // 8}").astype(np.int64, copy=False)
    return Keys(column.argument, kind, ticks, scale, missing)


def read_objects(values: list[Any], argument: str) -> Keys:
    kind: Kind | None = None
    keys: list[Any] = [0] * len(values)
    missing = np.zeros(len(values), np.bool_)
    for row, value in enumerate(map(canonical, values)):
        if value is None:
            missing[row] = True
            continue
        own, keys[row] = _read(value) or _refuse(value, f"{name_row(row)} of {argument}")
        if kind is None or (kind, own) == ("integer", "float"):
            kind = own
        elif own != kind and (kind, own) != ("float", "integer"):
            raise TypeError(
                f"{argument} mixes {DESCRIPTIONS[kind]} with {DESCRIPTIONS[own]}, "
                f"in {name_row(row)}"
            )
    if kind == "float":
        return Keys(argument, kind, exact_floats(np.array(keys, object), argument), 1, missing)
    # Python's own times count microseconds, and in those they all fit in 64 bits.
    scale = 1 if kind in (None, "integer") or any(key % 1000 for key in keys) else 1000
    return Keys(argument, kind, whole_ticks([key // scale for key in keys]), scale, missing)


def read_key(value: object, argument: str) -> tuple[Kind, Any]:
    """A number as it is, or a time in nanoseconds."""
    value = canonical(value)
    if value is None:
        raise ValueError(f"{argument} is missing")
    return _read(value) or _refuse(value, argument)


def whole_ticks(keys: list[int]) -> NDArray[Any]:
    try:
        return np.array(keys, np.int64)
    except OverflowError:
        return np.array(keys, object)


def exact_floats(numbers: NDArray[Any], argument: str) -> NDArray[np.float64]:
    floats = numbers.astype(np.float64)
    for row in np.flatnonzero(np.abs(floats) >= 2**53).tolist():
        number = numbers.item(row)
        if number != float(number):
            raise ValueError(
                f"{argument} has {number} in {name_row(row)}, which is compared with floats, "
                "but no float holds it; give the keys and the bounds one type"
            )
    return floats


def in_order_of_floats(keys: Keys) -> Keys:
    """Integers that order as the floats do: their bits, with those of the negative ones flipped."""
    numbers = np.where(keys.missing, 0, keys.ticks)
    floats = numbers if keys.kind == "float" else exact_floats(numbers, keys.argument)
    bits = (floats + 0.0).view(np.int64)
    return replace(keys, kind="integer", ticks=np.where(bits < 0, bits ^ (2**63 - 1), bits))


def _read(value: Any) -> tuple[Kind, int | float] | None:
    if is_integer(value):
        key = operator.index(value)
        return ("integer", key) if abs(key) < 2**127 else None
    if isinstance(value, float | np.floating) and value == float(value):
        return "float", float(value)
    return read_instant(value)


def _refuse(value: object, argument: str) -> tuple[Kind, int]:
    if is_integer(value):
        raise ValueError(f"{argument} is {value}, and a key must be within ±2**127")
    if isinstance(value, np.datetime64 | np.timedelta64):
        raise ValueError(f"{argument} is {value!r}, whose unit is no fixed number of nanoseconds")
    is_period = is_instance(value, "pandas", "Period")
    advice = "convert it with to_timestamp()" if is_period else "convert it first"
    raise TypeError(
        f"{argument} must be a number or a time, not the {type(value).__name__} {value!r}; "
        + advice
    )
