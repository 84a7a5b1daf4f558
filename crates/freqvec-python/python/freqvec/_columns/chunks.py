"""Joins the chunks of an Arrow column into one array."""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np
import pyarrow as pa

from . import kernels
from .base import Rows

_WIDER_STRINGS = {pa.string(): pa.large_string(), pa.binary(): pa.large_binary()}


def join(chunked: pa.ChunkedArray, argument: str) -> tuple[pa.Array, bool]:
    """It also says whether the chunks order their dictionaries in ways that conflict."""
    chunks = chunked.chunks
    if len(chunks) == 1:
        return chunks[0], False
    if not chunks:
        return pa.nulls(0, chunked.type), False
    if pa.types.is_dictionary(chunked.type):
        return _join_dictionaries(chunks, argument)
    if chunked.type in _WIDER_STRINGS and chunked.nbytes >= 2**31:
        chunks = chunked.cast(_WIDER_STRINGS[chunked.type]).chunks
    return pa.concat_arrays(chunks), False


def _join_dictionaries(chunks: list[pa.Array], argument: str) -> tuple[pa.Array, bool]:
    kind = chunks[0].type
    if all(chunk.dictionary.equals(chunks[0].dictionary) for chunk in chunks):
        indices = pa.concat_arrays([chunk.indices for chunk in chunks])
        joined = pa.DictionaryArray.from_arrays(indices, chunks[0].dictionary, ordered=kind.ordered)
        return joined, False

    entries = pa.concat_arrays([chunk.dictionary for chunk in chunks])
    codes, firsts = kernels.number(entries, argument)
    ends = np.cumsum([len(chunk.dictionary) for chunk in chunks])
    dictionaries = np.split(codes, ends[:-1])
    order = _common_order(dictionaries) if kind.ordered else np.arange(len(firsts))
    conflicts = order is None
    if order is None:
        order = np.arange(len(firsts))

    places = np.full(len(firsts) + 1, -1)
    places[order] = np.arange(len(order))
    parts = []
    for chunk, dictionary in zip(chunks, dictionaries, strict=True):
        parts.append(np.append(places[dictionary], -1)[kernels.indices_of(chunk)])
    indices = kernels.nullable(np.concatenate(parts)).cast(_index_type(kind, len(order)))
    values = kernels.take(entries, firsts[order])
    return pa.DictionaryArray.from_arrays(indices, values, ordered=kind.ordered), conflicts


def _common_order(dictionaries: list[Rows]) -> Rows | None:
    """The codes in an order that agrees with every dictionary's, if there is one."""
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for dictionary in dictionaries:
        codes = list(dict.fromkeys(dictionary[dictionary >= 0].tolist()))
        for code in codes:
            sorter.add(code)
        for earlier, later in pairwise(codes):
            sorter.add(later, earlier)
    try:
        return np.array(list(sorter.static_order()), np.int64)
    except CycleError:
        return None


def _index_type(kind: pa.DictionaryType, entries: int) -> pa.DataType:
    """The type's own, or else the narrowest that can index so many entries."""
    for candidate in (kind.index_type, pa.int16(), pa.int32()):
        bits = candidate.bit_width - pa.types.is_signed_integer(candidate)
        if entries <= 2**bits:
            return candidate
    return pa.int64()
