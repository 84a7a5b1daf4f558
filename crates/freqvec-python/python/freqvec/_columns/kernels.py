"""What Arrow's own kernels do for only some of its types, for all that can be counted."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .._native import number_bytes, number_fixed, order_bytes
from .._scalars.values import is_pandas_type, unwrap, unwrap_pandas
from .base import (
    Decimals,
    FieldNames,
    Numbering,
    Numbers,
    Rows,
    are_negative,
    number_bits,
    number_codes,
    number_rows,
)

_DELIMITED = {kind.id for kind in (pa.string(), pa.binary(), pa.large_string(), pa.large_binary())}


def number(array: pa.Array, argument: str) -> Numbering:
    if pa.types.is_dictionary(array.type):
        return _number_dictionary(array, argument)
    array = plain(array)
    kind = array.type
    if len(array) == 0 or pa.types.is_null(kind):
        _check_countable(kind, argument)
        return number_codes(np.full(len(array), -1, np.int8))
    if pa.types.is_struct(kind):
        return number_rows([number(field, argument) for field in array.flatten()], nulls_of(array))
    nulls = nulls_of(array) if array.null_count else None
    _check_countable(kind, argument)
    if pa.types.is_boolean(kind):
        array = array.cast(pa.int8())
    if _is_delimited(kind):
        return Numbering(*number_bytes(*_delimited(array), nulls))
    width = array.type.bit_width // 8
    if width in (1, 2, 4, 8):
        letter = "f" if pa.types.is_floating(kind) else "i"
        return number_bits(values_of(array, f"{letter}{width}"), nulls)
    data = _buffer(array, 1)[array.offset * width :][: len(array) * width]
    return Numbering(*number_fixed(data, len(array), nulls))


def take(array: pa.Array, rows: Rows) -> pa.Array:
    kind = array.type
    if pa.types.is_dictionary(kind):
        indices = take(array.indices, rows)
        return pa.DictionaryArray.from_arrays(indices, array.dictionary, ordered=kind.ordered)
    if isinstance(kind, pa.BaseExtensionType):
        return pa.ExtensionArray.from_storage(kind, take(array.storage, rows))
    if pa.types.is_struct(kind) and kind.num_fields:
        fields = [take(array.field(at), rows) for at in range(kind.num_fields)]
        nulls = take(array.is_null(), rows).fill_null(True)
        return pa.StructArray.from_arrays(fields, fields=list(kind), mask=nulls)
    if pa.types.is_run_end_encoded(kind):
        run_end_type = kind.run_end_type if len(rows) < 2**15 else pa.int32()
        taken = take(pc.run_end_decode(array), rows)
        return pc.run_end_encode(
            taken, run_end_type=max(run_end_type, kind.run_end_type, key=_bits)
        )
    if _is_view(kind):
        return take(plain(array), rows).cast(kind)
    return array.take(nullable(rows))


def plain(array: pa.Array) -> pa.Array:
    """The same values with no encoding, in a type that Arrow's kernels take."""
    kind = array.type
    if pa.types.is_dictionary(kind):
        return plain(array.dictionary).take(array.indices)
    if isinstance(kind, pa.BaseExtensionType):
        return pc.not_equal(array.storage, 0) if kind == pa.bool8() else plain(array.storage)
    if pa.types.is_run_end_encoded(kind):
        return plain(pc.run_end_decode(array))
    if _is_view(kind):
        return array.cast(pa.large_string() if pa.types.is_string_view(kind) else pa.large_binary())
    return array


def ascending(array: pa.Array) -> Rows:
    kind = array.type
    if pa.types.is_dictionary(kind) and kind.ordered:
        return np.argsort(indices_of(array), kind="stable")
    array = plain(array)
    if pa.types.is_struct(array.type):
        ranks = [_ranks(field) for field in array.flatten()]
        return np.lexsort([np.arange(len(array)), *reversed(ranks)])
    if _is_delimited(array.type) and len(array) > 0:
        return order_bytes(*_delimited(array))
    if pa.types.is_float16(array.type):
        array = array.cast(pa.float32())
    if pa.types.is_decimal(array.type) and array.type.bit_width < 128:
        array = array.cast(pa.decimal128(array.type.precision, array.type.scale))
    order: Rows = pc.sort_indices(array).to_numpy().astype(np.int64)
    return order


def without_negative_zero(array: pa.Array) -> pa.Array:
    if not pa.types.is_floating(array.type) or len(array) == 0:
        return array
    floats = values_of(array, f"f{array.type.bit_width // 8}")
    return pa.array(floats + floats.dtype.type(0), mask=nulls_of(array))


def objects(array: pa.Array) -> list[Any]:
    kind = array.type
    if is_pandas_type(kind):
        return unwrap_pandas(array)
    is_exact = not (pa.types.is_nested(kind) or pa.types.is_dictionary(kind))
    if is_exact and getattr(kind, "unit", None) != "ns":
        with suppress(OverflowError, ValueError):
            return list(array.to_pylist())
    return [unwrap(scalar) for scalar in array]


def field_names(kind: pa.DataType) -> FieldNames:
    if not pa.types.is_struct(kind):
        return None
    return {field.name: field_names(field.type) for field in kind}


def nullable(numbers: Numbers) -> pa.Array:
    """With a null for each that is negative."""
    if isinstance(numbers, Decimals):
        return numbers.arrow()
    numbers = np.ascontiguousarray(numbers)
    is_valid = ~are_negative(numbers)
    validity = None if is_valid.all() else pa.py_buffer(np.packbits(is_valid, bitorder="little"))
    kind = pa.from_numpy_dtype(numbers.dtype)
    return pa.Array.from_buffers(
        kind, len(numbers), [validity, pa.py_buffer(numbers.view(np.uint8))]
    )


def lists(entries: pa.Array, lengths: Rows) -> pa.Array:
    offsets = np.zeros(len(lengths) + 1, np.int32)
    np.cumsum(np.maximum(lengths, 0), out=offsets[1:])
    return pa.ListArray.from_arrays(offsets, entries, mask=pa.array(lengths < 0))


def indices_of(array: pa.DictionaryArray) -> Rows:
    indices = array.indices.cast(pa.int64())
    rows: Rows = (indices.fill_null(-1) if indices.null_count else indices).to_numpy()
    return rows


def nulls_of(array: pa.Array) -> NDArray[np.bool_]:
    if array.null_count == 0:
        return np.zeros(len(array), np.bool_)
    nulls: NDArray[np.bool_] = array.is_null().to_numpy(zero_copy_only=False)
    return nulls


def values_of(array: pa.Array, dtype: str) -> NDArray[Any]:
    """A view of the values of a type of fixed width. Anything may lie under a null."""
    width = np.dtype(dtype).itemsize
    data = _buffer(array, 1)[array.offset * width :][: len(array) * width]
    return np.require(data.view(dtype), None, ["A"])


def _number_dictionary(array: pa.DictionaryArray, argument: str) -> Numbering:
    """The entries that are used are numbered too, since some may be equal or missing."""
    rows = number(array.indices, argument)
    used = array.indices.take(nullable(rows.firsts))
    entries = number(plain(array.dictionary).take(used), argument)
    if len(entries.firsts) == len(rows.firsts):
        return rows
    codes = np.append(entries.codes, np.int32(-1))[rows.codes]
    return Numbering(codes, rows.firsts[entries.firsts])


def _delimited(array: pa.Array) -> tuple[NDArray[np.uint8], Rows]:
    """The bytes of some strings, and their offsets."""
    is_large = pa.types.is_large_string(array.type) or pa.types.is_large_binary(array.type)
    width = 8 if is_large else 4
    raw = _buffer(array, 1)[array.offset * width :][: (len(array) + 1) * width]
    return _buffer(array, 2), np.require(raw.view(f"i{width}"), None, ["A"])


def _ranks(field: pa.Array) -> Rows:
    """The rank of each row's value, with the missing ones last."""
    codes, firsts = number(field, "")
    ranks = np.full(len(firsts) + 1, len(firsts))
    ranks[ascending(take(field, firsts))] = np.arange(len(firsts))
    return ranks[codes]


def _check_countable(kind: pa.DataType, argument: str) -> None:
    if pa.types.is_nested(kind) and not pa.types.is_struct(kind):
        raise TypeError(
            f"{argument} has the type {kind}, whose values cannot be counted; "
            "pass them as a list of tuples, or join each into a string"
        )


def _buffer(array: pa.Array, at: int) -> NDArray[np.uint8]:
    return np.frombuffer(array.buffers()[at] or b"", np.uint8)


def _is_delimited(kind: pa.DataType) -> bool:
    return kind.id in _DELIMITED


def _is_view(kind: pa.DataType) -> bool:
    return bool(pa.types.is_string_view(kind) or pa.types.is_binary_view(kind))


def _bits(kind: pa.DataType) -> int:
    return int(kind.bit_width)
