"""One statistic, as every kind of window and the native part understand it."""

from __future__ import annotations

import math
import sys
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias, assert_never

from .._columns import ColumnLike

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


Total: TypeAlias = int | float | Duration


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
    has_float_totals: bool = False
    tick: int | None = None
    """The nanoseconds in one unit of a total, if totals are durations."""

    @property
    def names_values(self) -> bool:
        return self.gives in ("values", "pairs")

    @property
    def gives_totals(self) -> bool:
        return self.gives in ("totals", "pairs")

    @property
    def gives_integers(self) -> bool:
        return self.gives == "integers" or (self.gives_totals and not self.has_float_totals)

    @property
    def gives_floats(self) -> bool:
        return self.gives == "floats" or (self.gives_totals and self.has_float_totals)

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
        tick = self.tick or 1
        least = min(self._number(self.at_least, 0), 2**127)
        most = min(self._number(self.at_most, math.inf), 2**127)
        return min(-(-math.ceil(least) // tick), 2**63), min(math.floor(most) // tick, sys.maxsize)

    @property
    def float_band(self) -> tuple[float, float]:
        least = self._number(self.at_least, 0)
        return least, self._number(self.at_most, math.inf)

    def check_band(self) -> None:
        for argument, total in (("at_least", self.at_least), ("at_most", self.at_most)):
            if total is not None and isinstance(total, Duration) != (self.tick is not None):
                kind = "a number" if self.tick is None else "a duration"
                raise TypeError(f"{argument} must be {kind}, as each of the weights is")

    @staticmethod
    def _number(total: Total | None, default: float) -> float:
        if total is None:
            return default
        return total.nanoseconds if isinstance(total, Duration) else total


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
    columns: Sequence[Hashable] | None, statistics: Sequence[Statistic]
) -> list[Hashable] | None:
    """The names of the results, a column at a time, or None if there is one and it is no table.

    `columns` are the names of the values, if those are a frame.
    """
    given = [statistic.name for statistic in statistics if statistic.name is not None]
    names: list[Hashable]
    if columns is None:
        names = [*given]
    elif given:
        names = [f"{column}_{name}" for column in columns for name in given]
    else:
        names = [*columns]
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(
                f"{count} results would be called {name!r}; rename a column of the values, or give "
                "a statistic another name, as in agg(usual='mode')"
            )
    return names or None
