"""When a dict numbers Python objects as their identities would, which is several times quicker."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from datetime import date, datetime
from itertools import chain
from typing import Any

import numpy as np

from .._scalars.values import BUILT_IN, PLAIN, READ_AS_TIMES, is_missing, may_be_missing


def places_of_missing(values: Sequence[Any]) -> list[int]:
    suspects = set(filter(may_be_missing, set(map(type, values))))
    if not suspects:
        return []
    return [at for at, value in enumerate(values) if type(value) in suspects and is_missing(value)]


def is_exact(values: Sequence[Any], distinct: Sequence[Any]) -> bool:
    """Whether, but for the missing ones, a dict has found exactly the `distinct` of `values`."""
    kinds = set(map(type, distinct))
    return _has_plain_kinds(distinct, kinds) and _has_plain_zones(values, distinct, kinds)


def _has_plain_kinds(distinct: Sequence[Any], kinds: set[type]) -> bool:
    unusual = {kind for kind in kinds if not _is_own_identity(kind)}
    if not unusual:
        return True
    if all(issubclass(kind, tuple) and kind.__eq__ is tuple.__eq__ for kind in unusual):
        return _has_plain_parts(distinct)
    return _are_times_of_one_unit(distinct, kinds)


def _is_own_identity(kind: type) -> bool:
    if kind in BUILT_IN:
        return True
    if issubclass(kind, (tuple, date, *READ_AS_TIMES)):
        return False
    return issubclass(kind, np.generic) or not hasattr(kind, "__array__")


def _has_plain_zones(values: Sequence[Any], distinct: Sequence[Any], kinds: set[type]) -> bool:
    """Within one zone `==` ignores a fold, and between two it mistrusts any time that has one."""
    if not any(issubclass(kind, datetime) for kind in kinds):
        return True
    zones = {id(value.tzinfo) for value in distinct if _has_zone(value)}
    if len(zones) != 1:
        return not zones
    return not any(isinstance(value, datetime) and value.fold for value in values)


def _has_zone(value: object) -> bool:
    return isinstance(value, datetime) and value.tzinfo is not None


def _has_plain_parts(distinct: Sequence[Any]) -> bool:
    """Inside a tuple, every missing value is one with None, and `==` knows nothing of that."""
    parts = list(chain.from_iterable(value for value in distinct if isinstance(value, tuple)))
    kinds = set(map(type, parts))
    if kinds <= PLAIN:
        return True
    if not all(map(_is_own_identity, kinds)) or any(map(_has_zone, parts)):
        return False
    return all(parts[at] is None for at in places_of_missing(parts))


def _are_times_of_one_unit(distinct: Sequence[Any], kinds: set[type]) -> bool:
    """Equal times in two units, or from two libraries, may differ in their hashes."""
    pandas = sys.modules.get("pandas")
    present = kinds - {type(None)}
    if present in ({np.datetime64}, {np.timedelta64}):
        return len({value.dtype for value in distinct if value is not None}) <= 1
    if pandas is None:
        return False
    present.discard(type(pandas.NaT))
    if present not in ({pandas.Timestamp}, {pandas.Timedelta}):
        return False
    units = {value.unit for value in distinct if type(value) in present}
    return len(units) <= 1
