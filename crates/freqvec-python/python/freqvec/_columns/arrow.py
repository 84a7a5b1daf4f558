"""Arrow's arrays, and whatever exports one."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any

import pyarrow as pa

from .._scalars.instants import NANOSECONDS, read_instant
from .._scalars.values import identity
from . import kernels
from .base import (
    Column,
    ColumnLike,
    FieldNames,
    Index,
    Numbering,
    Numbers,
    Rows,
    are_alike,
    are_same,
)
from .chunks import join


@dataclass
class ArrowColumn(Column):
    array: pa.Array
    argument: str
    is_chunked: bool = False
    has_conflicting_orders: bool = False

    @staticmethod
    def read(source: ColumnLike, argument: str) -> ArrowColumn:
        if isinstance(source, pa.Array):
            return ArrowColumn(source, argument)
        if not hasattr(source, "__arrow_c_stream__"):
            return ArrowColumn(pa.array(source), argument)
        chunked = source if isinstance(source, pa.ChunkedArray) else pa.chunked_array(source)
        array, has_conflicting_orders = join(chunked, argument)
        return ArrowColumn(array, argument, True, has_conflicting_orders)

    def __len__(self) -> int:
        return len(self.array)

    def number(self) -> Numbering:
        return kernels.number(self.array, self.argument)

    def take(self, rows: Rows) -> ArrowColumn:
        return replace(self, array=kernels.take(self.array, rows))

    def without_negative_zero(self) -> ArrowColumn:
        return replace(self, array=kernels.without_negative_zero(self.array))

    def ascending(self) -> Rows:
        if self.has_conflicting_orders:
            raise self.unordered("its chunks list their categories in orders that conflict")
        try:
            return kernels.ascending(self.array)
        except (pa.ArrowNotImplementedError, pa.ArrowTypeError):
            raise self.unordered(f"the type {self.array.type} has no order") from None

    def arrow(self) -> pa.Array | None:
        kind = self.array.type
        if pa.types.is_dictionary(kind):
            kind = kind.value_type
        # An extension's storage does not mean what its values do.
        is_opaque = isinstance(kind, pa.BaseExtensionType) and kind != pa.bool8()
        return None if is_opaque else kernels.plain(self.array)

    def objects(self) -> list[Any]:
        return kernels.objects(self.array)

    def field_names(self) -> FieldNames:
        return kernels.field_names(self.array.type)

    def numbers(self, numbers: Numbers) -> ArrowColumn:
        return replace(self, array=kernels.nullable(numbers))

    def paired(self, field: str, numbers: Numbers) -> ArrowColumn:
        pairs = pa.StructArray.from_arrays(
            [self.array, kernels.nullable(numbers)], ["value", field]
        )
        return replace(self, array=pairs)

    def holding(self, values: list[Any]) -> ArrowColumn:
        array = exact_array(values)
        if array is None:
            types = ", ".join(sorted({type(value).__name__ for value in values}))
            raise TypeError(
                f"{self.argument} is Arrow, and no one type of Arrow's holds these results "
                f"({types}); pass a list"
            )
        return replace(self, array=array)

    def export(self, index: Index = None) -> ColumnLike:
        return pa.chunked_array([self.array]) if self.is_chunked else self.array

    def export_lists(self, lengths: Rows, index: Index = None) -> ColumnLike:
        return replace(self, array=kernels.lists(self.array, lengths)).export()


def exact_array(values: list[Any]) -> pa.Array | None:
    """The values in one type, if there is one that changes none of them."""
    with suppress(pa.ArrowException, OverflowError, TypeError, ValueError):
        array = _inferred(values)
        if array is not None and are_same(kernels.objects(array), values):
            return array
    return None


def _inferred(values: list[Any]) -> pa.Array | None:
    instants = [instant for value in values if (instant := read_instant(value))]
    if values and len(instants) == len(values):
        return _of_instants(values, instants[0][0], [instant[1] for instant in instants])
    if not are_alike(values):
        return None
    is_large = bool(values) and type(values[0]) is int and max(values) >= 2**63
    return pa.array(values, pa.uint64() if is_large else None)


def _of_instants(values: list[Any], kind: str, nanoseconds: list[int]) -> pa.Array:
    keys = list(map(identity, values))
    if isinstance(keys[0], date) and not isinstance(keys[0], datetime):
        return pa.array([each // NANOSECONDS["D"] for each in nanoseconds], pa.date32())
    unit = "ns" if any(each % 1000 for each in nanoseconds) else "us"
    ticks = pa.array([each // NANOSECONDS[unit] for each in nanoseconds], pa.int64())
    if kind == "duration":
        return ticks.cast(pa.duration(unit))
    if kind == "clock":
        return ticks.cast(pa.time64(unit))
    zone = None
    if kind == "zoned":
        first = values[0] if isinstance(values[0], pa.Scalar) else pa.scalar(values[0])
        zone = first.type.tz
    return ticks.cast(pa.timestamp(unit, zone))
