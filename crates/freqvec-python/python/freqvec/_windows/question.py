"""One statistic, as every kind of window and the native part understand it."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from typing import Literal, TypeAlias

Ties: TypeAlias = Literal["first", "last", "smallest", "largest"]

Measure: TypeAlias = Literal[
    "length",
    "mode",
    "rarest",
    "variety",
    "entropy",
    "occurrences",
    "modes",
    "top",
    "bottom",
    "members",
]
"""What is worked out for each window. The last four are lists of values with their counts."""

Gives: TypeAlias = Literal["values", "counts", "floats", "pairs"]


@dataclass(frozen=True)
class Question:
    measure: Measure
    gives: Gives
    ties: Ties = "first"
    k: int = 0
    at_least: int = 0
    at_most: int = sys.maxsize
    unit: float = 1.0
    """The bits in one unit of entropy."""
    field: Literal["count", "proportion"] = "count"
    """What a pair has beside its value."""
    value: tuple[object] | None = None
    """The one value whose occurrences are counted."""

    @property
    def names_values(self) -> bool:
        return self.gives in ("values", "pairs")

    @property
    def gives_counts(self) -> bool:
        return self.gives in ("counts", "pairs")

    @property
    def gives_lists(self) -> bool:
        return self.measure in ("modes", "top", "bottom", "members")

    @property
    def orders_values(self) -> bool:
        return self.ties in ("smallest", "largest")


LENGTH = Question("length", "counts")
