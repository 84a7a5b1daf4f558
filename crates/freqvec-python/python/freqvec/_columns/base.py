"""What every kind of column does."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from .._native import number_integers
from .._scalars.values import canonical, identity

ColumnLike: TypeAlias = Any
"""A pandas or Polars Series, an array, anything that exports Arrow, or a list."""

Index: TypeAlias = Any
"""A pandas index, or None for the default one. The other kinds of column have no use for it."""

Rows: TypeAlias = NDArray[np.signedinteger[Any]]
"""Row numbers or counts, with -1 for a null."""


FieldNames: TypeAlias = "dict[Hashable, FieldNames] | None"
"""Those of a struct, in order, each with its own if it is a struct too."""


@dataclass(frozen=True)
class Decimals:
    """Totals of decimal weights. Each is `units / 10**places`, in a type with this `scale`."""

    units: NDArray[np.int64]
    places: int
    scale: int

    def arrow(self) -> pa.Array:
        whole = pa.array(self.units, mask=self.units < 0).cast(pa.decimal128(38, 0))
        return whole.view(pa.decimal128(38, self.places)).cast(pa.decimal128(38, self.scale))


Numbers: TypeAlias = "NDArray[Any] | Decimals"
"""Counts, totals or entropies: integers, floats, durations or decimals. A negative one is null."""


class Numbering(NamedTuple):
    codes: NDArray[np.int32]
    """For each row: from 0 in the order that the values are first seen, or -1 if it is missing."""
    firsts: NDArray[np.int64]
    """The first row with each code."""


@dataclass(frozen=True)
class Shape:
    """What a column can be aligned to, where there is no other column."""

    argument: str
    rows: int
    index: Index
    coordinates: Index = None

    def __len__(self) -> int:
        return self.rows


class Column(ABC):
    """A caller's column, with the name of the argument that it came in."""

    argument: str
    index: Index = None
    coordinates: Index = None
    """The labels of an xarray."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def number(self) -> Numbering: ...

    @abstractmethod
    def take(self, rows: Rows) -> Column:
        """A copy of some rows, in the same type if that has a null or none is needed."""

    def snapshot(self) -> Column | None:
        """A copy that costs nothing, for strings that are never edited in place. It puts off taking
        the distinct values, which a count or an entropy never needs."""
        return None

    @abstractmethod
    def without_negative_zero(self) -> Column: ...

    @abstractmethod
    def ascending(self) -> Rows:
        """The rows as the column's own library sorts them. None may be missing."""

    @abstractmethod
    def arrow(self) -> pa.Array | None:
        """The values in a plain Arrow type, if there is one that holds them."""

    @abstractmethod
    def objects(self) -> list[Any]: ...

    def field_names(self) -> FieldNames:
        """They name the items of the tuples that `objects` gives."""
        return None

    @abstractmethod
    def numbers(self, numbers: Numbers) -> Column:
        """A column of this kind and name, of these numbers."""

    @abstractmethod
    def paired(self, field: str, numbers: Numbers) -> Column:
        """The same of structs or dicts, each with a "value" and this other field."""

    @abstractmethod
    def holding(self, values: list[Any]) -> Column:
        """A column of this kind and name, of `values`: in one type, if that changes none."""

    @abstractmethod
    def export(self, index: Index = None) -> ColumnLike:
        """The column as the caller's library has it."""

    @abstractmethod
    def export_lists(self, lengths: Rows, index: Index = None) -> ColumnLike:
        """The same, cut into lists."""

    def unordered(self, reason: object) -> TypeError:
        return TypeError(
            f"ties cannot order the values of {self.argument}: {reason}; use ties='first' or 'last'"
        )


def number_codes(codes: Rows) -> Numbering:
    """Renumbers codes that are in any order, and negative where missing."""
    return number_bits(codes, codes < 0 if codes.min(initial=0) < 0 else None)


def number_bits(values: NDArray[Any], nulls: NDArray[np.bool_] | None) -> Numbering:
    """For values of 1, 2, 4 or 8 bytes. Floats go by value, and all else by its bits."""
    if values.dtype.kind == "f":
        nulls = np.isnan(values) if nulls is None else nulls | np.isnan(values)
        with np.errstate(invalid="ignore"):
            values = values + values.dtype.type(0)
    bits = np.require(values, None, ["C", "A"]).view(f"i{values.itemsize}")
    return Numbering(*number_integers(bits, if_any(nulls)))


def number_rows(fields: Sequence[Numbering], nulls: NDArray[np.bool_]) -> Numbering:
    """For rows of several fields, in which a missing value is one like any other."""
    rows = number_bits(np.zeros(len(nulls), np.int8), nulls)
    for field in fields:
        pairs = rows.codes.astype(np.int64) * (len(field.firsts) + 1) + field.codes
        rows = number_bits(pairs, nulls)
    return rows


def ranks_of(column: Column) -> Rows:
    """The rank of each row's value, with the missing ones last."""
    codes, firsts = column.number()
    ranks = np.full(len(firsts) + 1, len(firsts))
    ranks[column.take(firsts).ascending()] = np.arange(len(firsts))
    return ranks[codes]


def are_held(numbers: NDArray[Any], dtype: Any) -> NDArray[np.bool_]:
    """For each of some numbers or durations, whether `dtype` holds it exactly."""
    with np.errstate(all="ignore"):
        converted = numbers.astype(dtype)
        is_same = converted.astype(numbers.dtype) == numbers
    held: NDArray[np.bool_] = is_same & (are_negative(converted) == are_negative(numbers))
    return held


def if_any(nulls: NDArray[np.bool_] | None) -> NDArray[np.bool_] | None:
    return np.ascontiguousarray(nulls) if nulls is not None and nulls.any() else None


def are_alike(values: list[Any]) -> bool:
    return len(set(map(type, values))) <= 1


def are_same(these: list[Any], those: list[Any]) -> bool:
    pairs = zip(these, those, strict=True)
    return all(identity(canonical(this)) == identity(canonical(that)) for this, that in pairs)


def object_array(values: list[Any]) -> NDArray[np.object_]:
    return np.fromiter(values, object, len(values))


def are_negative(numbers: NDArray[Any]) -> NDArray[np.bool_]:
    return (numbers.view(np.int64) if numbers.dtype.kind == "m" else numbers) < 0


def as_objects(numbers: Numbers) -> list[Any]:
    """A duration that no `timedelta` holds stays NumPy's, where `tolist` would give an integer."""
    if isinstance(numbers, Decimals):
        return list(numbers.arrow().to_pylist())
    listed: list[Any] = numbers.tolist()
    if numbers.dtype.kind == "m" and int in map(type, listed):
        listed = list(numbers)
    for row in np.flatnonzero(are_negative(numbers)).tolist():
        listed[row] = None
    return listed


def as_dicts(values: list[Any], field: str, numbers: Numbers) -> list[dict[str, Any]]:
    pairs = zip(values, as_objects(numbers), strict=True)
    return [{"value": value, field: number} for value, number in pairs]


def cut_into_lists(entries: list[Any], lengths: Rows) -> list[list[Any] | None]:
    lists: list[list[Any] | None] = []
    start = 0
    for length in lengths.tolist():
        if length < 0:
            lists.append(None)
        else:
            lists.append(entries[start : start + length])
            start += length
    return lists
