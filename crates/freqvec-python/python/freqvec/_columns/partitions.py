"""Deals values among workers, so that equal values meet whatever their types or processes."""

from __future__ import annotations

import numbers
import zlib
from typing import Any
from uuid import UUID

import numpy as np
from numpy.typing import NDArray

from .._scalars.instants import read_instant
from .._scalars.values import Instant, canonical, identity
from . import is_instance

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def hashes_of(values: list[Any]) -> NDArray[np.uint64]:
    hash_of = hash if set(map(type, values)) == {int} else _hash_of
    hashes = np.fromiter(map(hash_of, values), np.int64, len(values))
    return hashes.view(np.uint64)


def mix(hashes: NDArray[np.uint64]) -> NDArray[np.uint64]:
    mixed: NDArray[np.uint64] = (hashes ^ (hashes >> np.uint64(32))) * _GOLDEN
    return mixed


def partitions_of(hashes: NDArray[np.uint64], count: int) -> NDArray[np.int64]:
    return (mix(hashes) >> np.uint64(33)).astype(np.int64) % count


def _hash_of(value: Any) -> int:
    return _stable_hash(value if type(value) in (str, int) else identity(canonical(value)))


def _stable_hash(key: Any) -> int:
    """Python's own hash of a string or a time differs from one process to the next."""
    if isinstance(key, str):
        return zlib.crc32(key.encode("utf-8", "surrogatepass"))
    if isinstance(key, bytes):
        return zlib.crc32(key)
    if isinstance(key, numbers.Number | np.bool_ | UUID) and not isinstance(key, np.timedelta64):
        return hash(key)
    if isinstance(key, tuple):
        return hash(tuple(map(_stable_hash, key)))
    if isinstance(key, Instant):
        return hash(key.nanoseconds)
    if instant := read_instant(key):
        return hash(instant[1])
    if is_instance(key, "pandas", "Period"):
        return int(key.ordinal)
    if is_instance(key, "pandas", "Interval"):
        return _stable_hash(identity(key.left))
    # Nothing is known of how other values compare, so they all meet in one place.
    return 0
