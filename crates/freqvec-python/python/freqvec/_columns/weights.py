"""Columns of weights: booleans, integers, floats, decimals and durations."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .._scalars.arguments import is_integer, name_row
from .._scalars.instants import NANOSECONDS, read_instant
from .._scalars.values import canonical
from .base import Column, Decimals, Index, Numbers, if_any
from .kernels import nulls_of, values_of
from .keys import exact_floats, read_objects

MOST_INTEGER = 2**63 - 1
MOST_FLOAT = 1.79e308

_KINDS = "booleans, integers, floats, decimals or durations"
_DIGITS = 38

Kind: TypeAlias = Literal["integers", "floats", "decimals", "durations"]


@dataclass(frozen=True)
class Unit:
    """What an amount of 1 stands for."""

    kind: Kind = "integers"
    size: Fraction = Fraction(1)
    """For durations, in nanoseconds."""
    type: pa.DataType | None = None
    """That of the weights, unless they are integers or Python's floats."""

    def totals(self, amounts: NDArray[Any]) -> Numbers:
        """Sums of amounts, in the type of the weights."""
        if self.type is None or self.kind == "floats":
            return amounts
        if self.kind == "durations":
            return amounts.view(f"m8[{self.type.unit}]")
        return Decimals(amounts, len(str(self.size.denominator)) - 1, max(self.type.scale, 0))


@dataclass(frozen=True)
class Weights:
    """A later edit of the caller's column does not reach it."""

    amounts: NDArray[Any] | None
    """Of uint64 or float64, with 0 where one is missing. Booleans have none: they only filter."""
    is_zero: NDArray[np.bool_] | None
    """For each row, unless none is. A missing weight is 0 too."""
    is_missing: NDArray[np.bool_] | None
    unit: Unit

    def in_numbers(self, rows: int) -> NDArray[Any]:
        """The amounts, even of booleans."""
        if self.amounts is not None:
            return self.amounts
        return np.ones(rows, np.uint64) if self.is_zero is None else (~self.is_zero).astype("u8")


def read_weights(column: Column, labels: Index = None) -> Weights:
    """`labels` are those of the rows, which an error names too."""
    array = column.arrow()
    amounts, missing, unit = _read_objects(column.objects()) if array is None else _read(array)
    if amounts.dtype.kind == "b":
        return Weights(None, if_any(missing | ~amounts), if_any(missing), unit)
    amounts = amounts.copy()
    amounts[missing] = 0
    if amounts.min(initial=0) < 0 or amounts.max(initial=0) == np.inf:
        row = int(np.argmax((amounts < 0) | (amounts == np.inf)))
        raise ValueError(
            f"weights has {column.take(np.array([row])).objects()[0]} in {name_row(row, labels)}, "
            "and a weight must be finite and 0 or more"
        )
    return _checked(amounts, missing, unit, labels)


def joined(earlier: Weights, later: Weights, rows: int) -> Weights:
    """Those of two partitions, in one unit that holds all of them exactly. `later` has `rows`."""
    assert earlier.amounts is not None
    parts = [(earlier.amounts, earlier.unit), (later.in_numbers(rows), later.unit)]
    # A partition with no weights at all may have any type.
    units = [unit for amounts, unit in parts if amounts.any()] or [later.unit]
    kinds = {unit.kind for unit in units}
    if len(kinds) > 1 and kinds != {"integers", "floats"}:
        raise TypeError(
            f"weights has {units[0].kind} in one partition and {units[1].kind} in another; "
            "give it one type with astype()"
        )
    unit = min(reversed(units), key=lambda unit: (unit.size, unit.kind != "floats"))
    amounts = np.concatenate([_in_unit(amounts, own, unit) for amounts, own in parts])
    missing = np.zeros(len(amounts), np.bool_)
    if later.is_missing is not None:
        missing[len(earlier.amounts) :] = later.is_missing
    return _checked(amounts, missing, unit)


def _in_unit(amounts: NDArray[Any], own: Unit, unit: Unit) -> NDArray[Any]:
    if unit.kind == "floats":
        return amounts if own.kind == "floats" else exact_floats(amounts, "weights")
    if not amounts.any():
        return np.zeros(len(amounts), np.uint64)
    factor = int(own.size / unit.size)
    _check_sum(amounts, None, MOST_INTEGER // factor)
    scaled: NDArray[np.uint64] = amounts * np.uint64(factor)
    return scaled


def _checked(
    amounts: NDArray[Any], missing: NDArray[np.bool_], unit: Unit, labels: Index = None
) -> Weights:
    _check_sum(amounts, labels, MOST_FLOAT if unit.kind == "floats" else MOST_INTEGER)
    if unit.kind != "floats":
        amounts = amounts.astype(np.int64, copy=False).view(np.uint64)
    return Weights(amounts, if_any(amounts == 0), if_any(missing), unit)


def _check_sum(amounts: NDArray[Any], labels: Index, limit: float) -> None:
    if np.asarray(amounts.max(initial=0)).item() * len(amounts) <= limit:
        return
    with np.errstate(over="ignore"):
        # Unsigned sums may wrap, but only after one amount or one sum has passed the limit.
        sums = amounts.cumsum(dtype=np.uint64 if amounts.dtype.kind == "i" else amounts.dtype)
        is_over = (amounts > limit) | (sums > limit)
    if is_over.any():
        is_float = amounts.dtype.kind == "f"
        raise ValueError(
            f"the weights up to {name_row(int(is_over.argmax()), labels)} sum to more than "
            + (f"{MOST_FLOAT}; use a larger unit" if is_float else _TOO_MANY_UNITS)
        )


_TOO_MANY_UNITS = "2**63 - 1 of their smallest unit; use a larger unit, or floats"

_Read: TypeAlias = tuple[NDArray[Any], NDArray[np.bool_], Unit]
"""The amounts, whether each is missing, and their unit."""


def _read(array: pa.Array) -> _Read:
    kind = array.type
    missing = nulls_of(array)
    if pa.types.is_boolean(kind) or pa.types.is_null(kind):
        flags = array.cast(pa.bool_()).fill_null(False).to_numpy(zero_copy_only=False)
        return flags, missing, Unit()
    if pa.types.is_floating(kind):
        floats = values_of(array, f"f{kind.bit_width // 8}").astype(np.float64, copy=False)
        return floats, missing | np.isnan(floats), Unit("floats", type=kind)
    if pa.types.is_uint64(kind):
        return values_of(array, "u8"), missing, Unit()
    if pa.types.is_integer(kind):
        return values_of(array.cast(pa.int64()), "i8"), missing, Unit()
    if pa.types.is_duration(kind):
        unit = Unit("durations", Fraction(NANOSECONDS[kind.unit]), kind)
        return values_of(array, "i8"), missing, unit
    if pa.types.is_decimal(kind):
        return _read_decimals(array, missing)
    raise TypeError(f"weights must hold {_KINDS}, not {kind}; convert it first")


def _read_decimals(array: pa.Array, missing: NDArray[np.bool_]) -> _Read:
    """A type may have far more places than its values use, so the unit is the largest that holds
    them all."""
    scale = max(array.type.scale, 0)
    for places in range(scale + 1 if scale <= _DIGITS else 0):
        try:
            rounded = array.cast(pa.decimal128(_DIGITS, places))
            units = rounded.view(pa.decimal128(_DIGITS, 0)).cast(pa.int64())
        except pa.ArrowInvalid:
            continue
        return (
            values_of(units, "i8"),
            missing,
            Unit("decimals", Fraction(1, 10**places), array.type),
        )
    raise ValueError(f"weights of the type {array.type} sum to more than {_TOO_MANY_UNITS}")


def _read_objects(values: list[Any]) -> _Read:
    numbers = [int(it) if isinstance(it, bool | np.bool_) else canonical(it) for it in values]
    samples = {type(number): number for number in numbers if number is not None}.values()
    if any(isinstance(sample, Decimal) for sample in samples):
        return _read(_decimal_array(numbers))
    for sample in samples:
        instant = read_instant(sample)
        is_number = is_integer(sample) or isinstance(sample, float | np.floating)
        if not is_number and (instant is None or instant[0] != "duration"):
            row = name_row(next(at for at, it in enumerate(numbers) if type(it) is type(sample)))
            raise TypeError(f"{row} of weights must be {_KINDS}, not {sample!r}; convert it first")
    keys = read_objects(numbers, "weights")
    unit = Unit("floats" if keys.kind == "float" else "integers")
    if keys.kind == "duration":
        kind = pa.duration("ns" if keys.scale == 1 else "us")
        unit = replace(unit, kind="durations", size=Fraction(keys.scale), type=kind)
    return keys.ticks, keys.missing, unit


def _decimal_array(numbers: list[Any]) -> pa.Array:
    for row, number in enumerate(numbers):
        is_decimal = isinstance(number, Decimal) and number.is_finite()
        if not (number is None or is_decimal or is_integer(number)):
            raise ValueError(
                f"weights has {number!r} in {name_row(row)}, and among decimals a weight must be a "
                "finite decimal or an integer"
            )
    try:
        return pa.array([Decimal(int(it)) if is_integer(it) else it for it in numbers])
    except pa.ArrowInvalid:
        raise ValueError(f"the weights sum to more than {_TOO_MANY_UNITS}") from None
