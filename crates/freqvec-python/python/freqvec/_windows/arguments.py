"""Checks of the arguments that are not columns."""

from __future__ import annotations

import operator
import sys
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from .._columns.keys import is_integer

Closed: TypeAlias = Literal["right", "left", "both", "neither"]
Ties: TypeAlias = Literal["first", "last", "smallest", "largest"]
Statistic: TypeAlias = Literal[
    "mode", "mode_count", "nunique", "count", "modes", "top_k", "top_counts"
]


class Question(NamedTuple):
    statistic: Statistic
    k: int = 0
    ties: Ties = "first"

    @property
    def names_values(self) -> bool:
        """Whether the answers are values, and not counts."""
        return self.statistic in ("mode", "modes", "top_k")

    @property
    def gives_lists(self) -> bool:
        return self.statistic in ("modes", "top_k", "top_counts")

    @property
    def orders_values(self) -> bool:
        return self.ties in ("smallest", "largest")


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


def read_closed(closed: Closed) -> Closed:
    _check_choice(closed, get_args(Closed), "closed")
    return closed


def read_ties(ties: Ties) -> Ties:
    _check_choice(ties, get_args(Ties), "ties")
    return ties


def _check_choice(choice: object, choices: tuple[str, ...], argument: str) -> None:
    if not isinstance(choice, str) or choice not in choices:
        listed = ", ".join(map(repr, choices[:-1]))
        raise ValueError(f"{argument} must be {listed} or {choices[-1]!r}, not {choice!r}")
