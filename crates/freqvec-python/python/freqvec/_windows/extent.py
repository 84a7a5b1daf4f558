"""How long a moving window is, and so how far it reaches from its row."""

from __future__ import annotations

import math
import operator
import re
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from .._scalars.arguments import check_choice, is_integer
from .._scalars.instants import NANOSECONDS, read_instant
from .._scalars.values import is_missing

Closed: TypeAlias = Literal["right", "left", "both", "neither"]
Window: TypeAlias = int | str | timedelta | np.timedelta64
Unit: TypeAlias = Literal["rows", "nanoseconds", "integers", "history"]
"""An expanding window holds the whole history, and has no length."""

_UNIT_NAMES = {
    "ns": "ns nano nanos nanosecond nanoseconds",
    "us": "us µs micro micros microsecond microseconds",
    "ms": "ms milli millis millisecond milliseconds",
    "s": "s sec second seconds",
    "m": "m min minute minutes",
    "h": "h hr hour hours",
    "D": "d day days",
    "W": "w week weeks",
}
_UNITS = {name: NANOSECONDS[unit] for unit, names in _UNIT_NAMES.items() for name in names.split()}
# In pandas these are months, and not minutes or milliseconds.
_CALENDAR_UNITS = ("M", "MS")
_TERM = r"\s*+(\d++\.?+\d*+|\.\d++|)\s*+([A-Za-zµ]++)\s*+"
_USE_WINDOWS = "for months or local days, compute each window's start and pass it to windows()"

# No two keys are further apart than half of this.
_FARTHEST = 2**66


class Reach(NamedTuple):
    """From a window's row, in rows or in ticks, with both ends included."""

    behind: int
    ahead: int
    is_in_ticks: bool
    passes_its_row: bool


@dataclass(frozen=True)
class Extent:
    length: int | Fraction
    unit: Unit
    center: bool
    closed: Closed
    peers: bool
    min_periods: int

    @property
    def is_span(self) -> bool:
        """Whether it is a distance between keys."""
        return self.unit in ("nanoseconds", "integers")

    def reach(self, scale: int | None) -> Reach:
        """`scale` is the nanoseconds in a tick, or None if the rows have no keys."""
        closed_left = self.closed in ("left", "both")
        closed_right = self.closed in ("right", "both")
        if self.unit == "history":
            is_in_ticks = scale is not None and (self.peers or not closed_right)
            return Reach(_FARTHEST, 0 if closed_right else -1, is_in_ticks, self.peers)
        if self.unit == "rows":
            # An even window has one more row before its centre than after it.
            after = Fraction((self.length - 1) // 2 if self.center else 0)
            before = self.length - after
        else:
            ticks = Fraction(self.length, scale)
            after = ticks / 2 if self.center else Fraction(0)
            before = ticks - after
        behind = _last_step(before, closed_left)
        ahead = _last_step(after, closed_right)
        return Reach(behind, ahead, self.is_span, self.center or self.peers)


def read_closed(closed: Closed) -> Closed:
    check_choice(closed, get_args(Closed), "closed")
    return closed


def read_window(window: Any) -> tuple[int | Fraction, Unit]:
    length, unit = _read_length(window)
    if unit == "rows" and length <= 0:
        raise ValueError(f"window must be above 0, not {window!r}")
    if length < 0:
        raise ValueError(f"window must be 0 or more, not {window!r}")
    return length, unit


def _last_step(distance: Fraction, is_closed: bool) -> int:
    """The most whole steps that go no further than `distance`, or if it is open, less far."""
    steps = math.floor(distance) if is_closed else math.ceil(distance) - 1
    return min(steps, _FARTHEST)


def _read_length(window: Any) -> tuple[int | Fraction, Unit]:
    if is_integer(window):
        return operator.index(window), "rows"
    if isinstance(window, str):
        if match := re.fullmatch(r"\s*(\d+)\s*i\s*", window):
            return int(match[1]), "integers"
        return _parse_duration(window), "nanoseconds"
    if isinstance(window, timedelta | np.timedelta64) and not is_missing(window):
        if instant := read_instant(window):
            return instant[1], "nanoseconds"
        raise ValueError(f"window is {window!r}, which is no fixed duration; {_USE_WINDOWS}")
    if hasattr(type(window), "nanos"):
        try:
            return int(window.nanos), "nanoseconds"
        except ValueError:
            message = f"window is {window!r}, which is no fixed duration; {_USE_WINDOWS}"
            raise ValueError(message) from None
    raise TypeError(f"window must be a number of rows or a duration, not {window!r}")


def _parse_duration(text: str) -> Fraction:
    terms = re.findall(_TERM, text) if re.fullmatch(f"(?:{_TERM})+", text) else []
    if not terms or any(unit in _CALENDAR_UNITS or unit.lower() not in _UNITS for _, unit in terms):
        raise ValueError(
            f"window is {text!r}, not a fixed duration such as '7d' or '1h30min'; {_USE_WINDOWS}"
        )
    return Fraction(sum(Fraction(number or 1) * _UNITS[unit.lower()] for number, unit in terms))
