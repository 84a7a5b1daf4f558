"""The statistics. Each is declared here once, for every kind of window."""

from __future__ import annotations

import sys
from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import replace
from enum import Enum
from typing import Self, get_args

from .._columns import ColumnLike
from .._native import unit_of
from .._scalars.arguments import check_choice, read_count, read_flag
from .._scalars.values import canonical
from .question import LENGTH, Gives, Measure, Question, Ties


class _Default(Enum):
    ALL = "all values"

    def __repr__(self) -> str:
        return f"<{self.value}>"


class Windows(ABC):
    """The windows that `rolling`, `expanding`, `grouped` or `windows` made.

    Each method gives one result a window, as a column of the kind and name that the values had. A
    window under `min_periods` has nulls. Otherwise an empty one has a null mode, counts and an
    entropy of 0, and empty lists. The columns were read when the windows were made, so a later edit
    does not reach them.
    """

    __module__ = "freqvec"

    def mode(self, ties: Ties = "first") -> ColumnLike:
        """The most frequent value, in the input's type.

        A tie goes to the value that occurs "first" or "last" in the window, or to the "smallest" or
        "largest" as the column's library sorts them. Under those two a missing value loses.
        """
        return self._answer(Question("mode", "values", _read_ties(ties)))

    def mode_count(self) -> ColumnLike:
        """How often the mode occurs."""
        return self._answer(Question("mode", "counts"))

    def least_frequent(self, ties: Ties = "first") -> ColumnLike:
        """The rarest value of those in the window. Ties are as in `mode`."""
        return self._answer(Question("rarest", "values", _read_ties(ties)))

    def least_count(self) -> ColumnLike:
        """How often the rarest value occurs."""
        return self._answer(Question("rarest", "counts"))

    def nunique(self) -> ColumnLike:
        """How many different values there are."""
        return self._answer(Question("variety", "counts"))

    def count_with_frequency(
        self, at_least: int | None = None, at_most: int | None = None
    ) -> ColumnLike:
        """How many values occur from `at_least` to `at_most` times, both included."""
        return self._answer(_in_band("variety", "counts", at_least, at_most))

    def entropy(self, base: float = 2) -> ColumnLike:
        """The entropy of the values, in bits unless another base is given."""
        return self._answer(Question("entropy", "floats", unit=unit_of(base)))

    def count(self, value: object = _Default.ALL) -> ColumnLike:
        """How often `value` occurs, or without one, how many values are counted.

        With `dropna` the missing values are not counted, and asking for one gives nulls.
        """
        if value is _Default.ALL:
            return self._answer(LENGTH)
        if not isinstance(canonical(value), Hashable):
            raise TypeError(
                f"value is an unhashable {type(value).__name__}; for a column of values, one for "
                "each window, use count_each"
            )
        return self._answer(Question("occurrences", "counts", value=(value,)))

    def count_each(self, values: ColumnLike) -> ColumnLike:
        """How often each window holds its own one of `values`, a column with a row for each."""
        if values is None:
            raise TypeError("values must be a column: a Series, an array or a list, not None")
        return self._answer(Question("occurrences", "counts"), values)

    def modes(self) -> ColumnLike:
        """A list of all the values that tie for most frequent, in the order first seen."""
        return self._answer(Question("modes", "values"))

    def top_k(self, k: int) -> ColumnLike:
        """A list of the `k` most frequent values, with ties in the order first seen."""
        return self._answer(Question("top", "values", k=read_count(k, "k")))

    def top_counts(self, k: int) -> ColumnLike:
        """A list of the counts of the values in `top_k(k)`."""
        return self._answer(Question("top", "counts", k=read_count(k, "k")))

    def bottom_k(self, k: int) -> ColumnLike:
        """A list of the `k` rarest values, the rarest first, with ties in the order first seen."""
        return self._answer(Question("bottom", "values", k=read_count(k, "k")))

    def values_with_frequency(
        self, at_least: int | None = None, at_most: int | None = None
    ) -> ColumnLike:
        """A list of the values that occur from `at_least` to `at_most` times, first seen first."""
        return self._answer(_in_band("members", "values", at_least, at_most))

    def value_counts(self, k: int | None = None, *, normalize: bool = False) -> ColumnLike:
        """A list of {"value", "count"} in the order of `top_k`: for all values, or the first `k`.

        With `normalize` each has its "proportion" of the window in place of its count.
        """
        question = Question("top", "pairs", k=sys.maxsize if k is None else read_count(k, "k"))
        if read_flag(normalize, "normalize"):
            question = replace(question, field="proportion")
        return self._answer(question)

    def groups(self) -> ColumnLike:
        """The sorted keys of the groups of `grouped`, in the form that `by` had."""
        raise TypeError("only the windows that grouped() makes have groups")

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        """Windows never change."""
        return self

    @abstractmethod
    def _answer(self, question: Question, each: ColumnLike = None) -> ColumnLike:
        """`each` is the argument of `count_each`."""


def _read_ties(ties: Ties) -> Ties:
    check_choice(ties, get_args(Ties), "ties")
    return ties


def _in_band(measure: Measure, gives: Gives, at_least: int | None, at_most: int | None) -> Question:
    least = 0 if at_least is None else read_count(at_least, "at_least")
    most = sys.maxsize if at_most is None else read_count(at_most, "at_most")
    return Question(measure, gives, at_least=least, at_most=most)
