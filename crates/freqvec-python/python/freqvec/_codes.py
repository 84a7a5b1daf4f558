"""Numbers the values of a column, so that the native part sees only integers."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ._columns import Column, Rows, plain_type


@dataclass(frozen=True)
class Codes:
    rows: Rows
    """The code of each row, or -1 where it is missing."""
    bound: int
    """A number above every code. Some below it may be unused."""
    ascending: Callable[[], NDArray[np.integer[Any]]]
    """Gives the codes in the order of their values."""

    def a_row_of_each(self) -> Rows:
        """By code, the first row that has it, or -1. One more -1 at the end serves the code -1."""
        rows = np.full(self.bound + 1, -1, np.int32)
        rows[self.rows[::-1]] = np.arange(len(self.rows) - 1, -1, -1, dtype=np.int32)
        rows[-1] = -1
        return rows


def is_missing(value: object) -> bool:
    if isinstance(value, float | np.floating | np.datetime64 | np.timedelta64):
        return bool(value != value)
    if isinstance(value, Decimal):
        return value.is_nan()
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and (value is pandas.NA or value is pandas.NaT))


def encode(column: Column) -> Codes:
    contents = column.contents()
    if isinstance(contents, list):
        return _encode_objects(contents, column.argument)
    try:
        return _encode_arrow(contents)
    except pa.ArrowNotImplementedError:
        raise TypeError(
            f"{column.argument} has the type {contents.type}, whose values cannot be counted"
        ) from None


def _encode_objects(values: list[Any], argument: str) -> Codes:
    try:
        distinct = dict.fromkeys(values)
    except TypeError as error:
        for row, value in enumerate(values):
            try:
                hash(value)
            except TypeError:
                raise TypeError(
                    f"{argument} has an unhashable {type(value).__name__} in row {row}"
                ) from None
        raise error
    present = [value for value in distinct if not is_missing(value)]
    codes = dict.fromkeys(distinct, -1) | {value: code for code, value in enumerate(present)}

    def ascending() -> NDArray[np.int64]:
        try:
            return np.array(sorted(range(len(present)), key=present.__getitem__), np.int64)
        except TypeError as error:
            raise TypeError(f"ties cannot order the values of {argument}: {error}") from None

    return Codes(
        np.fromiter(map(codes.__getitem__, values), np.int32, len(values)), len(present), ascending
    )


def _encode_arrow(array: pa.ChunkedArray) -> Codes:
    if len(array) == 0 or pa.types.is_null(array.type):
        return Codes(np.full(len(array), -1, np.int32), 0, lambda: np.arange(0))
    if pa.types.is_dictionary(array.type):
        return _encode_dictionaries(array)
    array = plain_type(array)
    if pa.types.is_floating(array.type):
        array = pc.if_else(pc.is_nan(array), None, array)
    chunks = array.dictionary_encode().chunks
    # The chunks share one numbering, and the last has the whole dictionary.
    dictionary = chunks[-1].dictionary
    rows = np.concatenate([_indices(chunk) for chunk in chunks], dtype=np.int32)
    return Codes(rows, len(dictionary), lambda: pc.sort_indices(dictionary).to_numpy())


def _encode_dictionaries(array: pa.ChunkedArray) -> Codes:
    """Each chunk may have a dictionary of its own, and a dictionary may hold nulls and repeats."""
    entries = _encode_arrow(pa.chunked_array([chunk.dictionary for chunk in array.chunks]))
    parts, start = [], 0
    for chunk in array.chunks:
        end = start + len(chunk.dictionary)
        parts.append(np.append(entries.rows[start:end], np.int32(-1))[_indices(chunk)])
        start = end
    # Codes follow the order in which the dictionaries list their values.
    ascending = (lambda: np.arange(entries.bound)) if array.type.ordered else entries.ascending
    return Codes(np.concatenate(parts), entries.bound, ascending)


def _indices(chunk: pa.DictionaryArray) -> Rows:
    indices = chunk.indices.cast(pa.int32())
    rows: Rows = (indices.fill_null(-1) if indices.null_count else indices).to_numpy()
    return rows
