"""NumPy's arrays, masked or not, and whatever converts to one."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .._native import number_fixed, take_integers
from .base import (
    Column,
    Decimals,
    FieldNames,
    Index,
    Numbering,
    Numbers,
    Rows,
    are_alike,
    are_negative,
    are_same,
    as_dicts,
    as_objects,
    cut_into_lists,
    if_any,
    number_bits,
    number_rows,
    object_array,
    ranks_of,
)
from .lists import ListColumn
from .masks import masked


class NumpyColumn(Column):
    def __init__(
        self,
        data: NDArray[Any],
        nulls: NDArray[np.bool_] | None,
        argument: str,
        taken_from: NDArray[Any] | None = None,
    ) -> None:
        self.data = data
        self.nulls = if_any(nulls)
        self.argument = argument
        self._taken_from = taken_from

    @staticmethod
    def read(array: NDArray[Any], argument: str) -> NumpyColumn:
        if array.ndim != 1:
            raise not_a_line(argument, array.shape)
        if not isinstance(array, np.ma.MaskedArray):
            return NumpyColumn(np.asarray(array), None, argument)
        nulls = np.broadcast_to(array.recordmask, array.shape)
        # A record keeps the masks of its fields.
        return NumpyColumn(array if array.dtype.names else np.asarray(array), nulls, argument)

    def __len__(self) -> int:
        return len(self.data)

    def number(self) -> Numbering:
        kind = self.data.dtype.kind
        if self._is_primitive():
            return number_bits(self._native(), self._missing_times())
        if self.data.dtype.names is not None:
            nulls = np.zeros(len(self), np.bool_) if self.nulls is None else self.nulls
            return number_rows([field.number() for field in self._fields()], nulls)
        if kind in "SUV" and self.data.itemsize:
            raw = np.ascontiguousarray(self.data).view(np.uint8)
            return Numbering(*number_fixed(raw, len(self), self.nulls))
        return ListColumn(self.objects(), self.argument).number()

    def take(self, rows: Rows) -> NumpyColumn:
        nulls = rows < 0
        if len(self) == 0:
            blank = np.zeros(len(rows), self.data.dtype)
            return NumpyColumn(blank, nulls, self.argument, self.data)
        is_plain = self._is_primitive() and self.nulls is None and self.data.dtype.isnative
        if is_plain and rows.dtype == np.int32:
            bits = np.require(self.data, None, ["C", "A"]).view(f"i{self.data.itemsize}")
            taken = take_integers(bits, np.ascontiguousarray(rows)).view(self.data.dtype)
            return NumpyColumn(taken, nulls, self.argument, self.data)
        if self.nulls is not None:
            nulls |= self.nulls[rows]
        return NumpyColumn(self.data[rows], nulls, self.argument, self.data)

    def without_negative_zero(self) -> NumpyColumn:
        data = self.data
        if data.dtype.kind in "fc":
            data = (data + 0).astype(data.dtype)
        elif data.dtype.kind == "O":
            data = object_array(self._as_list().without_negative_zero().values)
        return NumpyColumn(data, self.nulls, self.argument)

    def ascending(self) -> Rows:
        if self.data.dtype.kind in "OT":
            return self._as_list().ascending()
        if self.data.dtype.names is not None:
            ranks = [ranks_of(field) for field in self._fields()]
            return np.lexsort([np.arange(len(self)), *reversed(ranks)])
        try:
            return np.argsort(self.data, kind="stable")
        except TypeError as error:
            raise self.unordered(error) from None

    def arrow(self) -> pa.Array | None:
        if self.data.dtype.kind == "U":
            return _strings(self._native(), self.nulls)
        if not self._is_primitive():
            return None
        data = self._native()
        nulls = self._missing_times()
        if data.dtype.kind == "f":
            nulls = np.isnan(data) if nulls is None else nulls | np.isnan(data)
        if data.dtype.kind in "mM":
            in_arrow_unit = _in_arrow_unit(data)
            if in_arrow_unit is None:
                return None
            data = in_arrow_unit
        return pa.array(np.require(data, None, ["C", "A"]), mask=if_any(nulls))

    def objects(self) -> list[Any]:
        values: list[Any]
        if self.data.dtype.names is not None:
            values = list(zip(*(field.objects() for field in self._fields()), strict=True))
        elif self.data.dtype.kind in "mM":
            # `tolist` would turn the finest units into bare integers.
            values = list(self.data)
        else:
            values = self.data.tolist()
        if self.nulls is not None:
            for row in np.flatnonzero(self.nulls).tolist():
                values[row] = None
        return values

    def field_names(self) -> FieldNames:
        if self.data.dtype.names is None:
            return None
        fields = zip(self.data.dtype.names, self._fields(), strict=True)
        return {name: field.field_names() for name, field in fields}

    def numbers(self, numbers: Numbers) -> NumpyColumn:
        if isinstance(numbers, Decimals):
            return NumpyColumn(object_array(as_objects(numbers)), numbers.units < 0, self.argument)
        return NumpyColumn(numbers, are_negative(numbers), self.argument)

    def paired(self, field: str, numbers: Numbers) -> NumpyColumn:
        pairs = object_array(as_dicts(self.objects(), field, numbers))
        return NumpyColumn(pairs, None, self.argument)

    def holding(self, values: list[Any]) -> NumpyColumn:
        return NumpyColumn(exact_array(values), None, self.argument)

    def export(self, index: Index = None) -> NDArray[Any]:
        """It writes under the mask, so the data must be a copy of our own."""
        mask = self.nulls
        if isinstance(self.data, np.ma.MaskedArray):
            mask = np.ma.getmaskarray(self.data).copy()
            if self.nulls is not None:
                mask[self.nulls] = True
        if mask is None:
            return self.data
        values = None if self._taken_from is None else np.asarray(self._taken_from)
        return masked(np.asarray(self.data), mask, values)

    def export_lists(self, lengths: Rows, index: Index = None) -> NDArray[Any]:
        lists = object_array(cut_into_lists(self.objects(), lengths))
        return NumpyColumn(lists, lengths < 0, self.argument).export()

    def _is_primitive(self) -> bool:
        return self.data.dtype.kind in "biufmM" and self.data.itemsize <= 8

    def _native(self) -> NDArray[Any]:
        return self.data.astype(self.data.dtype.newbyteorder("="), copy=False)

    def _missing_times(self) -> NDArray[np.bool_] | None:
        """The masked rows, and those that are NaT."""
        if self.data.dtype.kind not in "mM":
            return self.nulls
        nulls: NDArray[np.bool_] = np.isnat(self.data)
        return nulls if self.nulls is None else nulls | self.nulls

    def _fields(self) -> list[NumpyColumn]:
        names = self.data.dtype.names or ()
        return [self.read(self.data[name], f"field {name!r} of {self.argument}") for name in names]

    def _as_list(self) -> ListColumn:
        return ListColumn(self.objects(), self.argument)


def exact_array(values: list[Any]) -> NDArray[Any]:
    """Of objects, unless a type of NumPy's holds every value exactly."""
    if values and are_alike(values) and isinstance(values[0], int | float | np.generic):
        with suppress(OverflowError, TypeError, ValueError):
            is_large = type(values[0]) is int and max(values) >= 2**63
            array = np.array(values, np.uint64 if is_large else None)
            if are_same(NumpyColumn(array, None, "").objects(), values):
                return array
    return object_array(values)


def not_a_line(argument: str, shape: tuple[int, ...]) -> ValueError:
    return ValueError(
        f"{argument} must have one dimension, not the shape {shape}; "
        "pass one row or column of it at a time"
    )


def _strings(data: NDArray[Any], nulls: NDArray[np.bool_] | None) -> pa.Array | None:
    """Arrow cuts a string at a NUL, and has no room for a lone surrogate."""
    with suppress(pa.ArrowException, UnicodeError):
        array = pa.array(np.require(data, None, ["C", "A"]), pa.large_string(), mask=nulls)
        if pc.sum(pc.utf8_length(array)).as_py() == np.char.str_len(data).sum():
            return array
    return None


def _in_arrow_unit(times: NDArray[Any]) -> NDArray[Any] | None:
    unit, multiple = np.datetime_data(times.dtype)
    if unit in ("s", "ms", "us", "ns") and multiple == 1:
        return times
    if unit in ("ps", "fs", "as", "generic") or (times.dtype.kind == "m" and unit in ("Y", "M")):
        return None
    try:
        converted = times.astype(f"{times.dtype.kind}8[{unit if unit.endswith('s') else 's'}]")
    except OverflowError:
        return None
    is_exact = np.array_equal(converted.astype(times.dtype), times, equal_nan=True)
    return converted if is_exact else None
