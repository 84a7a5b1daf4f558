"""Checks of the arguments that are not columns."""

from __future__ import annotations

import operator
import sys
from typing import Any

import numpy as np


def is_integer(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64)


def is_nothing(values: object) -> bool:
    """Whether it is a collection's default contents, which need not be read as a column."""
    return type(values) is tuple and not values


def read_flag(flag: object, argument: str) -> bool:
    if not isinstance(flag, bool | np.bool_):
        raise TypeError(f"{argument} must be True or False, not {flag!r}")
    return bool(flag)


def read_count(count: Any, argument: str) -> int:
    if not is_integer(count):
        raise TypeError(f"{argument} must be an integer, not {count!r}")
    if count < 0:
        raise ValueError(f"{argument} must be 0 or more, not {count}")
    return min(operator.index(count), sys.maxsize)


def check_choice(choice: object, choices: tuple[str, ...], argument: str) -> None:
    if not isinstance(choice, str) or choice not in choices:
        listed = ", ".join(map(repr, choices[:-1]))
        raise ValueError(f"{argument} must be {listed} or {choices[-1]!r}, not {choice!r}")
