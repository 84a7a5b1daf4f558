"""Checks of the arguments that are not columns, and the wording that errors share."""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal

import numpy as np

_NUMBERING: ContextVar[Literal["caller", "partition", "none"]]
_NUMBERING = ContextVar("whose row numbers errors have", default="caller")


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


def name_row(row: int, labels: Any = None) -> str:
    """For an error. `labels` are those of the rows, if they have any."""
    if _NUMBERING.get() == "none":
        return "a row"
    is_informative = labels is not None and str(labels[row]) != str(row)
    name = f"row {row} (labelled {labels[row]})" if is_informative else f"row {row}"
    return f"{name} of a partition" if _NUMBERING.get() == "partition" else name


@contextmanager
def rows_rearranged(numbering: Literal["partition", "none"] = "none") -> Iterator[None]:
    """While Polars or Dask has cut up or gathered the rows, a row's number is not the one that the
    caller knows, and errors must not say that it is."""
    token = _NUMBERING.set(numbering)
    try:
        yield
    finally:
        _NUMBERING.reset(token)
