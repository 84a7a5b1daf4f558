"""The statistics. Each is declared here once, for every kind of window."""

from __future__ import annotations

import inspect
import operator
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from enum import Enum
from typing import Any, Never, Self, TypeAlias, cast, get_args

import numpy as np

from .._columns import ColumnLike
from .._native import unit_of
from .._scalars.arguments import check_choice, is_integer, read_count, read_flag
from .._scalars.instants import read_instant
from .._scalars.values import is_hashable, is_missing
from .question import (
    LENGTH,
    Duration,
    Gives,
    Measure,
    Question,
    Statistic,
    Ties,
    Total,
    table_names,
)

Amount: TypeAlias = int | float | Decimal | timedelta | np.timedelta64
"""A count, or with weights a total."""


class _Default(Enum):
    ALL = "all values"

    def __repr__(self) -> str:
        return f"<{self.value}>"


class Windows(ABC):
    """The windows that `rolling`, `expanding`, `grouped` or `windows` made of a column, or that
    `along`, `blocks` or `around` made of an array.

    Each method gives one result a window, as a column of the kind and name that the values had. A
    window under `min_periods` has nulls. Otherwise an empty one has a null mode, counts and an
    entropy of 0, and empty lists. The columns were read when the windows were made, so a later edit
    does not reach them.

    With weights, each count of a value or of a window is a total, in the weights' type. If the
    values were a frame, each method gives a table, with a result for each of its columns.
    """

    __module__ = "freqvec"
    _is_weighted = False

    def mode(self, ties: Ties = "first") -> ColumnLike:
        """The most frequent value, in the input's type.

        A tie goes to the value that occurs "first" or "last" in the window, or to the "smallest" or
        "largest" as the column's library sorts them. Under those two a missing value loses.
        """
        return self._answer(Question("mode", "values", _read_ties(ties)))

    def mode_count(self) -> ColumnLike:
        """How often the mode occurs."""
        return self._answer(Question("mode", "totals"))

    def least_frequent(self, ties: Ties = "first") -> ColumnLike:
        """The rarest value of those in the window. Ties are as in `mode`."""
        return self._answer(Question("rarest", "values", _read_ties(ties)))

    def least_count(self) -> ColumnLike:
        """How often the rarest value occurs."""
        return self._answer(Question("rarest", "totals"))

    def nunique(self) -> ColumnLike:
        """How many different values there are."""
        return self._answer(Question("count_in_band", "integers"))

    def count_with_frequency(
        self, at_least: Amount | None = None, at_most: Amount | None = None
    ) -> ColumnLike:
        """How many values occur from `at_least` to `at_most` times, both included."""
        return self._answer(self._in_band("count_in_band", "integers", at_least, at_most))

    def entropy(self, base: float = 2) -> ColumnLike:
        """The entropy of the values, in bits unless another base is given."""
        return self._answer(Question("entropy", "floats", unit=unit_of(base)))

    def count(self, value: object = _Default.ALL) -> ColumnLike:
        """How often `value` occurs, or without one, how many values are counted.

        With `dropna` the missing values are not counted, and asking for one gives nulls.
        """
        if value is _Default.ALL:
            return self._answer(LENGTH)
        if not is_hashable(value):
            raise TypeError(
                f"value is an unhashable {type(value).__name__}; for a column of values, one for "
                "each window, use count_each"
            )
        return self._answer(Question("occurrences", "totals", value=(value,)))

    def count_each(self, values: ColumnLike) -> ColumnLike:
        """How often each window holds its own one of `values`, a column with a row for each."""
        if values is None:
            raise TypeError("values must be a column: a Series, an array or a list, not None")
        return self._answer(Question("occurrences", "totals"), values)

    def modes(self, ties: Ties = "first") -> ColumnLike:
        """A list of all the values that tie for most frequent, in the order of `ties`."""
        return self._answer(Question("modes", "values", _read_ties(ties)))

    def top_k(self, k: int, ties: Ties = "first") -> ColumnLike:
        """A list of the `k` most frequent values. Ties are as in `mode`."""
        return self._answer(Question("top", "values", _read_ties(ties), read_count(k, "k")))

    def top_counts(self, k: int) -> ColumnLike:
        """A list of the counts of the values in `top_k(k)`."""
        return self._answer(Question("top", "totals", k=read_count(k, "k")))

    def bottom_k(self, k: int, ties: Ties = "first") -> ColumnLike:
        """A list of the `k` rarest values, the rarest first. Ties are as in `mode`."""
        return self._answer(Question("bottom", "values", _read_ties(ties), read_count(k, "k")))

    def values_with_frequency(
        self, at_least: Amount | None = None, at_most: Amount | None = None
    ) -> ColumnLike:
        """A list of the values that occur from `at_least` to `at_most` times, first seen first."""
        return self._answer(self._in_band("in_band", "values", at_least, at_most))

    def value_counts(
        self, k: int | None = None, *, normalize: bool = False, ties: Ties = "first"
    ) -> ColumnLike:
        """A list of {"value", "count"} in the order of `top_k`: for all values, or the first `k`.

        With `normalize` each has its "proportion" of the window in place of its count.
        """
        most = sys.maxsize if k is None else read_count(k, "k")
        question = Question("top", "pairs", _read_ties(ties), most)
        if read_flag(normalize, "normalize"):
            question = replace(question, field="proportion")
        return self._answer(question)

    def agg(
        self,
        statistics: str | Iterable[str] = (),
        /,
        **named: str | Callable[[Windows], ColumnLike],
    ) -> ColumnLike:
        """A table of several statistics, for little more than the counting that each takes.

        The table is of the kind of the values: a pandas, Polars or Dask frame, an Arrow table, a
        struct expression, or for arrays and lists a dict of columns. If the values were a frame,
        the mode of its column "page" is called "page_mode". Polars and Arrow have no index, so
        there the table of `grouped` starts with the keys.

        Args:
            statistics: The names of methods that need no argument.
            named: For each further column, such a name, or a function that takes a `Windows` and
                returns one of its statistics.

        >>> from freqvec import expanding
        >>> expanding(list("abb")).agg(["nunique"], top=lambda w: w.top_k(1))
        {'nunique': [1, 2, 2], 'top': [['a'], ['a'], ['b']]}
        """
        if isinstance(statistics, dict):
            raise TypeError("statistics is a dict; to name results, write agg(usual='mode')")
        is_one = isinstance(statistics, str) or not isinstance(statistics, Iterable)
        names = [statistics] if is_one else list(statistics)
        for name in names:
            if not isinstance(name, str):
                raise TypeError(
                    f"statistics must be names such as 'mode', not {name!r}; a function needs a "
                    "name of its own, as in agg(top=lambda w: w.top_k(3))"
                )
        recorder = _Recorder(self._is_weighted)
        asked = [recorder.record(str(name), str(name)) for name in names]
        asked += [recorder.record(name, how) for name, how in named.items()]
        if not asked:
            raise ValueError("agg needs a statistic, as in agg(['mode', 'nunique'])")
        table_names(None, asked)
        return self._compute(asked)

    def groups(self) -> ColumnLike:
        """The sorted keys of the groups of `grouped`, in the form that `by` had."""
        raise TypeError("only the windows that grouped() makes have groups")

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        """Windows never change."""
        return self

    def _answer(self, question: Question, each: ColumnLike = None) -> ColumnLike:
        return self._compute([Statistic(question, each)])

    @abstractmethod
    def _compute(self, statistics: Sequence[Statistic]) -> ColumnLike:
        """A table with the columns that `table_names` gives, or if it gives none, one column."""

    def _in_band(
        self, measure: Measure, gives: Gives, at_least: Amount | None, at_most: Amount | None
    ) -> Question:
        read = _read_total if self._is_weighted else read_count
        least = None if at_least is None else read(at_least, "at_least")
        most = None if at_most is None else read(at_most, "at_most")
        return Question(measure, gives, at_least=least, at_most=most)


_STATISTICS = {
    name: [
        it.name for it in inspect.signature(method).parameters.values() if it.default is it.empty
    ]
    for name, method in vars(Windows).items()
    if not name.startswith("_") and name not in ("agg", "groups")
}
"""The parameters that each needs, from `self` on."""


class _Pending:
    """A statistic that has no answer yet, so nothing can be decided by it."""

    def __init__(self, statistic: Statistic) -> None:
        self._statistic = statistic

    def __bool__(self) -> Never:
        raise TypeError("a statistic has no one value to test")

    def __eq__(self, other: object) -> Never:
        raise TypeError("a statistic has no one value to compare")


class _Recorder(Windows):
    """What a function in `agg` is called with. Its methods return their statistic, unanswered."""

    def __init__(self, is_weighted: bool) -> None:
        self._is_weighted = is_weighted
        self._was_asked = False

    def record(self, name: str, how: str | Callable[[Windows], object]) -> Statistic:
        advice = (
            f"{name} must be the name of a statistic, or a function that returns one unchanged, "
            "such as lambda w: w.top_k(3); to combine results, compute on the table"
        )
        if isinstance(how, str):
            how = _by_name(how)
        if not callable(how):
            raise TypeError(f"{advice}. It is {how!r}")
        self._was_asked = False
        try:
            pending = how(self)
        except (TypeError, AttributeError) as error:
            # An error that comes before any statistic is about that statistic's arguments.
            if not self._was_asked:
                raise
            raise TypeError(advice) from error
        if not isinstance(pending, _Pending):
            raise TypeError(f"{advice}. It returned {type(pending).__name__}")
        return replace(pending._statistic, name=name)

    def _compute(self, statistics: Sequence[Statistic]) -> _Pending | Sequence[Statistic]:
        self._was_asked = True
        return _Pending(statistics[0]) if statistics[0].name is None else statistics


def _by_name(name: str) -> Callable[[Windows], object]:
    if needed := _STATISTICS.get(name, [])[1:]:
        call = f"{name}({3 if needed == ['k'] else ', '.join(needed)})"
        raise ValueError(f"{name} needs an argument; write agg({name}=lambda w: w.{call})")
    plain = tuple(each for each, parameters in _STATISTICS.items() if len(parameters) == 1)
    check_choice(name, plain, "the name of a statistic")
    return operator.methodcaller(name)


def _read_ties(ties: Ties) -> Ties:
    check_choice(ties, get_args(Ties), "ties")
    return ties


def _read_total(total: Amount, argument: str) -> Total:
    instant = read_instant(total) if isinstance(total, timedelta | np.timedelta64) else None
    number: int | float | np.floating[Any] | Decimal
    if instant is not None:
        number = instant[1]
    elif isinstance(total, float | np.floating | Decimal):
        number = total
    elif is_integer(total):
        number = operator.index(cast(int, total))
    else:
        raise TypeError(f"{argument} must be a number or a duration, not {total!r}")
    if is_missing(total) or number < 0:
        raise ValueError(f"{argument} must be 0 or more, not {total}")
    return number if instant is None else Duration(instant[1])
