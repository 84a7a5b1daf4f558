"""One statistic, as every kind of window and the native part understand it."""

from __future__ import annotations

import math
import sys
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import Any, Literal, NamedTuple, TypeAlias, assert_never, cast

import numpy as np

from .._columns import ColumnLike, is_instance
from .._columns.matching import in_precision_of
from .._columns.weights import Unit

Names: TypeAlias = Any
"""Those of a table's columns: a list, or a pandas index."""

Ties: TypeAlias = Literal["first", "last", "smallest", "largest"]

Measure: TypeAlias = Literal[
    "length",
    "mode",
    "rarest",
    "count_in_band",
    "entropy",
    "occurrences",
    "modes",
    "top",
    "bottom",
    "in_band",
]
"""What is worked out for each window. The last four are lists of values with their totals."""

Gives: TypeAlias = Literal["values", "totals", "pairs", "integers", "floats"]
"""Without weights, a total is a count. A pair is a value with its total."""


class Duration(NamedTuple):
    nanoseconds: int


Total: TypeAlias = int | float | np.floating[Any] | Decimal | Duration

_COUNTS = Unit()


@dataclass(frozen=True)
class Question:
    measure: Measure
    gives: Gives
    ties: Ties = "first"
    k: int = 0
    at_least: Total | None = None
    at_most: Total | None = None
    unit: float = 1.0
    """The bits in one unit of entropy."""
    field: Literal["count", "proportion"] = "count"
    """What a pair has beside its value."""
    value: tuple[object] | None = None
    """The one value whose occurrences are counted."""
    weights: Unit = _COUNTS
    """What one unit of a total stands for."""

    @property
    def names_values(self) -> bool:
        return self.gives in ("values", "pairs")

    @property
    def gives_totals(self) -> bool:
        return self.gives in ("totals", "pairs")

    @property
    def gives_integers(self) -> bool:
        return self.gives == "integers" or (self.gives_totals and self.weights.kind != "floats")

    @property
    def gives_floats(self) -> bool:
        return self.gives == "floats" or (self.gives_totals and self.weights.kind == "floats")

    @property
    def gives_lists(self) -> bool:
        match self.measure:
            case "modes" | "top" | "bottom" | "in_band":
                return True
            case "length" | "mode" | "rarest" | "count_in_band" | "entropy" | "occurrences":
                return False
        assert_never(self.measure)

    @property
    def orders_values(self) -> bool:
        return self.ties in ("smallest", "largest")

    @property
    def band(self) -> tuple[int, int]:
        """The lowest whole total that is asked about, and the highest."""
        least = 0 if self.at_least is None else math.ceil(self._in_units(self.at_least))
        most = sys.maxsize if self.at_most is None else math.floor(self._in_units(self.at_most))
        return min(least, 2**63), min(most, sys.maxsize)

    @property
    def float_band(self) -> tuple[float, float]:
        """The same among floats."""
        least = 0.0 if self.at_least is None else _float_from(self._in_units(self.at_least))
        most = math.inf if self.at_most is None else -_float_from(-self._in_units(self.at_most))
        return least, most

    def check_band(self) -> None:
        are_durations = self.weights.kind == "durations"
        for argument, total in (("at_least", self.at_least), ("at_most", self.at_most)):
            if total is not None and isinstance(total, Duration) != are_durations:
                kind = "a duration" if are_durations else "a number"
                raise TypeError(f"{argument} must be {kind}, as each of the weights is")

    def _in_units(self, total: Total) -> Fraction:
        """A plain float has the precision of the weights, so 0.7 equals their 0.7."""
        if isinstance(total, Duration):
            return total.nanoseconds / self.weights.size
        if total == math.inf:
            return _BEYOND_FLOATS
        if type(total) is float and self.weights.kind == "decimals":
            total = Decimal(repr(total))
        elif type(total) is float:
            total = cast(float, in_precision_of(self.weights.type, total))
        return Fraction(*total.as_integer_ratio()) / self.weights.size


_BEYOND_FLOATS = Fraction(2**1024)


def _float_from(number: Fraction) -> float:
    """The least float that is not below it."""
    if abs(number) > sys.float_info.max:
        return math.inf if number > 0 else -sys.float_info.max
    nearest = float(number)
    return nearest if nearest >= number else math.nextafter(nearest, math.inf)


LENGTH = Question("length", "totals")


@dataclass(frozen=True, eq=False)
class Statistic:
    """A call asks for one or more, and gets a result for each of them and each column of values."""

    question: Question
    each: ColumnLike = None
    """The argument of `count_each`."""
    name: str | None = None
    """Its name in the table of `agg`."""

    def typical(self) -> Statistic:
        """One with the same type of result, that can be asked of made-up rows."""
        is_counting = self.question.measure == "occurrences"
        return Statistic(LENGTH if is_counting else self.question, None, self.name)


def table_names(
    columns: Names | None, statistics: Sequence[Statistic], windows: Sequence[str] | None = None
) -> Names | None:
    """The names of the results, or None if there is one and it is no table.

    They go by column, then by statistic, then by window. `columns` are the names of the values, if
    those are a frame, and `windows` those of a list of windows.
    """
    given = [statistic.name for statistic in statistics if statistic.name is not None]
    endings = list(product(*filter(None, (given, windows))))
    names: Names
    if endings == [()]:
        if columns is None:
            return None
        names = columns
    elif columns is None:
        names = ["_".join(ending) for ending in endings]
    elif is_instance(columns, "pandas", "MultiIndex"):
        levels = [*columns.names, *[None] * len(endings[0])]
        tuples = [(*column, *ending) for column in columns for ending in endings]
        names = type(columns).from_tuples(tuples, names=levels)
    else:
        names = ["_".join((str(column), *ending)) for column in columns for ending in endings]
        if is_instance(columns, "pandas", "Index"):
            names = sys.modules["pandas"].Index(names, name=columns.name)
    check_unique(names)
    return names


def names_of_results(
    columns: Names | None,
    name: Hashable,
    statistics: Sequence[Statistic],
    windows: Sequence[str] | None,
) -> Names | None:
    """As `table_names`, but one statistic of one column over a list of windows starts with the
    column's `name`, if it has one."""
    if columns is None and windows and statistics[0].name is None and name not in (None, ""):
        columns = [name]
    return table_names(columns, statistics, windows)


def check_unique(names: Iterable[Hashable]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(
                f"{count} results would be called {name!r}; rename a column, or give a statistic "
                "another name, as in agg(usual='mode')"
            )
