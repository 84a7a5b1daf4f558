"""Columns of weights: booleans, integers, floats and durations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .base import Column, Index, if_any
from .kernels import nulls_of, values_of
from .keys import read_objects

MOST_INTEGER = 2**63 - 1
MOST_FLOAT = 1.79e308

_KINDS = "booleans, integers, floats or durations"


@dataclass(frozen=True)
class Weights:
    """A later edit of the caller's column does not reach it."""

    amounts: NDArray[Any] | None
    """Of uint64 or float64, with 0 where one is missing. Booleans have none: they only filter."""
    is_left_out: NDArray[np.bool_] | None
    """For each row, unless none is."""
    duration: np.dtype[Any] | None = None
    """The type of the totals, if the amounts are ticks of time."""

    @property
    def are_floats(self) -> bool:
        return self.amounts is not None and self.amounts.dtype.kind == "f"


def read_weights(column: Column, labels: Index = None) -> Weights:
    """`labels` are those of the rows, which an error names too."""
    array = column.arrow()
    numbers, missing = _read_objects(column.objects()) if array is None else _read_array(array)
    if numbers.dtype.kind == "b":
        return Weights(None, if_any(missing | ~numbers))
    duration = numbers.dtype if numbers.dtype.kind == "m" else None
    amounts = (numbers if duration is None else numbers.view(np.int64)).copy()
    amounts[missing] = 0
    if amounts.min(initial=0) < 0 or amounts.max(initial=0) == np.inf:
        row = int(np.argmax((amounts < 0) | (amounts == np.inf)))
        raise ValueError(
            f"weights has {numbers[row]} in {_name_row(row, labels)}, "
            "and a weight must be finite and 0 or more"
        )
    check_sum(amounts, labels)
    if amounts.dtype.kind != "f":
        amounts = amounts.astype(np.int64, copy=False).view(np.uint64)
    return Weights(amounts, if_any(amounts == 0), duration)


def check_sum(amounts: NDArray[Any], labels: Index = None) -> None:
    is_float = amounts.dtype.kind == "f"
    limit = MOST_FLOAT if is_float else MOST_INTEGER
    if np.asarray(amounts.max(initial=0)).item() * len(amounts) <= limit:
        return
    with np.errstate(over="ignore"):
        # Unsigned sums may wrap, but only after one amount or one sum has passed the limit.
        is_over = (amounts > limit) | (amounts.cumsum(dtype=_unsigned(amounts.dtype)) > limit)
    if is_over.any():
        raise ValueError(
            f"the weights up to {_name_row(int(is_over.argmax()), labels)} sum to more than "
            f"{MOST_FLOAT if is_float else '2**63 - 1'}; use a larger unit"
            + ("" if is_float else ", or floats")
        )


def _unsigned(dtype: np.dtype[Any]) -> np.dtype[Any]:
    return np.dtype(np.uint64) if dtype.kind == "i" else dtype


def _read_array(array: pa.Array) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    kind = array.type
    missing = nulls_of(array)
    if pa.types.is_boolean(kind) or pa.types.is_null(kind):
        return array.cast(pa.bool_()).fill_null(False).to_numpy(zero_copy_only=False), missing
    if pa.types.is_floating(kind):
        floats = values_of(array, f"f{kind.bit_width // 8}").astype(np.float64, copy=False)
        return floats, missing | np.isnan(floats)
    if pa.types.is_uint64(kind):
        return values_of(array, "u8"), missing
    if pa.types.is_integer(kind):
        return values_of(array.cast(pa.int64()), "i8"), missing
    if pa.types.is_duration(kind):
        return values_of(array, f"m8[{kind.unit}]"), missing
    raise TypeError(f"weights must hold {_KINDS}, not {kind}; convert it first")


def _read_objects(values: list[Any]) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    numbers = [int(value) if isinstance(value, bool | np.bool_) else value for value in values]
    try:
        keys = read_objects(numbers, "weights")
    except TypeError as error:
        raise TypeError(str(error).replace("be an integer or a time", f"be {_KINDS}")) from None
    if keys.kind in (None, "integer", "float"):
        return keys.ticks, keys.missing
    if keys.kind != "duration" or keys.ticks.dtype == object:
        value = values[int(keys.missing.argmin())]
        raise TypeError(f"weights must hold {_KINDS} that fit 64 bits, not {value!r}")
    return keys.ticks.view("m8[ns]" if keys.scale == 1 else "m8[us]"), keys.missing


def _name_row(row: int, labels: Index) -> str:
    is_informative = labels is not None and str(labels[row]) != str(row)
    return f"row {row} (labelled {labels[row]})" if is_informative else f"row {row}"
