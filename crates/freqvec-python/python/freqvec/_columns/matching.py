"""Finds one column's values among another's, whatever their libraries, types and units."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable, Sequence
from datetime import date, datetime
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .._scalars.instants import DESCRIPTIONS, measure_of
from .._scalars.values import Instant, canonical, identity, look_up
from . import kernels
from .arrow import ArrowColumn
from .base import Column, FieldNames, Rows, are_held
from .coded import Coded
from .lists import ListColumn
from .numpy import NumpyColumn


def match(known: Column, wanted: Column) -> NDArray[np.int32]:
    """For each row of `wanted`: the row of `known`, whose values are distinct, that equals it; or
    -1 if it is missing; or else one past the end, or further."""
    coded = Coded.of(wanted)
    rows = _match_arrays(known, coded.distinct)
    if rows is None:
        rows = _match_objects(known, coded.distinct)
    return np.append(rows, -1).astype(np.int32)[coded.codes]


def match_one(known: Column, value: object) -> NDArray[np.int32]:
    if isinstance(value, pa.StructScalar):
        return match(known, ArrowColumn(pa.repeat(value, 1), "value"))
    if isinstance(value, np.void):
        return match(known, NumpyColumn(np.array([value]), None, "value"))
    array = known.arrow()
    if array is not None:
        value = in_precision_of(array.type, value)
    return match(known, ListColumn([value], "value"))


def in_precision_of(kind: pa.DataType | None, value: object) -> object:
    """A plain number has no type of its own, so beside narrow floats it is one of them, as in
    NumPy, pandas and Polars."""
    if type(value) not in (int, float) or kind not in (pa.float16(), pa.float32()):
        return value
    narrow = np.float16 if kind == pa.float16() else np.float32
    assert isinstance(value, int | float)
    return float(narrow(value)) if abs(value) <= float(np.finfo(narrow).max) else value


def check_kinds(argument: str, values: Iterable[Any], other: str, others: Iterable[Any]) -> None:
    """Values that could never be equal are a mistake, and not a column of zeros."""
    kinds = {_kind(identity(canonical(value))) for value in values}
    other_kinds = {_kind(identity(canonical(value))) for value in others}
    if kinds and other_kinds and kinds.isdisjoint(other_kinds):
        raise TypeError(
            f"{other} has {min(other_kinds)}, but {argument} has {min(kinds)}; give them one type"
        )


def _match_arrays(known: Column, wanted: Column) -> Rows | None:
    these = known.arrow()
    those = wanted.arrow()
    if these is None or those is None:
        return None
    arrays = _in_one_type(these, those)
    if arrays is None:
        return None
    if pa.types.is_date(these.type) != pa.types.is_date(those.type):
        # A date is not its midnight, unless NumPy holds it. One value of each shows which this is.
        first = np.zeros(min(len(known), len(wanted), 1), np.int32)
        samples = [column.take(first).objects() for column in (known, wanted)]
        check_kinds(known.argument, samples[0], wanted.argument, samples[1])
    codes = kernels.number(pa.concat_arrays(arrays), wanted.argument).codes
    # Some of `known` may have become nulls, which have no code.
    row_of_code = np.full(len(codes) + 1, len(known))
    row_of_code[codes[: len(known)]] = np.arange(len(known))
    row_of_code[-1] = len(known)
    return row_of_code[codes[len(known) :]]


def _in_one_type(these: pa.Array, those: pa.Array) -> list[pa.Array] | None:
    """With a null for each value that the other's type cannot hold."""
    both = (these, those)
    if these.type == those.type:
        return [these, those]
    for family in ((pa.string(), pa.large_string()), (pa.binary(), pa.large_binary())):
        if all(array.type in family for array in both):
            return [array.cast(family[1]) for array in both]
    if all(map(_is_binary_number, both)):
        return [these, _exactly_as(those, these.type)]
    if all(pa.types.is_decimal(array.type) or pa.types.is_integer(array.type) for array in both):
        scale = max(getattr(array.type, "scale", 0) for array in both)
        try:
            return [array.cast(pa.decimal256(76, scale)) for array in both]
        except pa.ArrowException:
            return None
    measures = [measure for array in both if (measure := measure_of(array.type))]
    if len(measures) == 2 and measures[0][0] == measures[1][0]:
        unit = max(scale for _, scale in measures)
        return [
            _in_unit(array, unit // own) for array, (_, own) in zip(both, measures, strict=True)
        ]
    return None


def _is_binary_number(array: pa.Array) -> bool:
    kind = array.type
    return bool(pa.types.is_integer(kind) or pa.types.is_floating(kind) or kind == pa.bool_())


def _exactly_as(array: pa.Array, kind: pa.DataType) -> pa.Array:
    values = array.to_numpy(zero_copy_only=False)
    dtype = kind.to_pandas_dtype()
    held = are_held(values, dtype)
    return pa.array(np.where(held, values, values.dtype.type(0)).astype(dtype), kind, mask=~held)


def _in_unit(array: pa.Array, ticks_a_unit: int) -> pa.Array:
    ticks = kernels.values_of(array, f"i{array.type.bit_width // 8}").astype(np.int64)
    return pa.array(ticks // ticks_a_unit, mask=ticks % ticks_a_unit != 0)


def _match_objects(known: Column, wanted: Column) -> Rows:
    values = known.objects()
    rows = {identity(value): row for row, value in enumerate(values)}
    matches = np.full(len(wanted), len(known))
    wanted_values = wanted.objects()
    own = wanted.field_names()
    others = known.field_names()
    if own and others:
        wanted_values = [_in_order(row, own, others) for row in wanted_values]
    for at, value in enumerate(wanted_values):
        row = look_up(rows, values, value, identity(value))
        if row is not None:
            matches[at] = row
    if (matches == len(known)).all():
        check_kinds(known.argument, values, wanted.argument, wanted_values)
    return matches


def _in_order(row: Any, own: FieldNames, others: FieldNames) -> Any:
    """A struct's row, with its fields in the order of `others` if they have the same names."""
    if row is None or own is None or others is None or not len(row) == len(own) == len(others):
        return row
    inner = list(own.values())
    pairs = zip(order_by_name(list(own), list(others), len(row)), others.values(), strict=True)
    return tuple(_in_order(row[at], inner[at], wanted) for at, wanted in pairs)


def order_by_name(own: list[Hashable], wanted: list[Hashable], count: int) -> Sequence[int]:
    """Which of `count` fields goes with each that is `wanted`: by name if they have the same names,
    and by position if no name says otherwise."""
    if len(set(own)) == len(own) == len(wanted) and set(own) == set(wanted) and len(own) > 1:
        return [own.index(name) for name in wanted]
    for name, other in zip(own, wanted, strict=False):
        if name not in (None, "", other) and name in wanted:
            raise ValueError(
                f"the fields {own} cannot be paired with {wanted}, since {name!r} is in another "
                "place; give them the same names, or the same order"
            )
    return range(count)


def _kind(key: Hashable) -> str:
    if isinstance(key, numbers.Number | np.bool_):
        return "numbers"
    if isinstance(key, Instant):
        return DESCRIPTIONS[key.kind]
    if isinstance(key, datetime):
        return DESCRIPTIONS["naive"]
    if isinstance(key, date):
        return "dates"
    return "strings" if isinstance(key, str) else f"values of the type {type(key).__name__}"
