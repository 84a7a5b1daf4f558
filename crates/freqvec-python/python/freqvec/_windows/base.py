"""The statistics that every kind of window has."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Self

from .._columns import ColumnLike
from .arguments import Question, Ties, read_count, read_ties


class Windows(ABC):
    """The windows that `rolling`, `expanding`, `grouped` or `windows` made.

    Each method gives one result a window, as a column of the kind and name that the values had. An
    empty window has a null mode, counts of 0 and empty lists, and one under `min_periods` has
    nulls. The columns were read when the windows were made, so a later edit does not reach them.
    """

    __module__ = "freqvec"

    def mode(self, ties: Ties = "first") -> ColumnLike:
        """The most frequent value, in the input's type.

        A tie goes to the value that occurs "first" or "last" in the window, or to the "smallest" or
        "largest" as the column's library sorts them. Under those two a missing value loses.
        """
        return self._answer(Question("mode", ties=read_ties(ties)))

    def mode_count(self) -> ColumnLike:
        """How often the mode occurs."""
        return self._answer(Question("mode_count"))

    def nunique(self) -> ColumnLike:
        """How many different values there are."""
        return self._answer(Question("nunique"))

    def count(self) -> ColumnLike:
        """How many values are counted, which with `dropna` leaves out the missing ones."""
        return self._answer(Question("count"))

    def modes(self) -> ColumnLike:
        """A list of all the values that tie for most frequent, in the order first seen."""
        return self._answer(Question("modes"))

    def top_k(self, k: int) -> ColumnLike:
        """A list of the `k` most frequent values, with ties in the order first seen."""
        return self._answer(Question("top_k", read_count(k, "k")))

    def top_counts(self, k: int) -> ColumnLike:
        """A list of the counts of the values in `top_k(k)`."""
        return self._answer(Question("top_counts", read_count(k, "k")))

    def groups(self) -> ColumnLike:
        """The sorted keys of the groups of `grouped`, in the form that `by` had."""
        raise TypeError("only the windows that grouped() makes have groups")

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        """Windows never change."""
        return self

    @abstractmethod
    def _answer(self, question: Question) -> ColumnLike: ...
