"""Turns the native part's arrays into a column of the caller's kind."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._columns import Column, ColumnLike, Index, Rows
from .question import LENGTH, Question


class Arrays(NamedTuple):
    """Each is there if the question gives it, with -1 for a null. With `lengths`, the ids and the
    numbers are the entries of lists, end to end."""

    ids: NDArray[np.int32] | None
    numbers: NDArray[Any] | None
    lengths: NDArray[np.int64] | None


def parts_of(question: Question) -> list[Question]:
    """A proportion is a count over its window's length, which takes a second question."""
    if question.field == "count":
        return [question]
    return [question, replace(LENGTH, weights=question.weights)]


def joined(arrays: Arrays, lengths: Arrays | None = None) -> Arrays:
    """From the answers to those."""
    if lengths is None:
        return arrays
    assert lengths.numbers is not None and arrays.numbers is not None and arrays.lengths is not None
    totals = lengths.numbers.repeat(np.maximum(arrays.lengths, 0))
    return arrays._replace(numbers=arrays.numbers / totals)


def export(
    question: Question, arrays: Arrays, like: Column, name: Callable[[Rows], Column], index: Index
) -> ColumnLike:
    """`name` gives the values of some ids."""
    if arrays.numbers is None:
        assert arrays.ids is not None
        column = name(arrays.ids)
    else:
        are_totals = question.gives_totals and question.field == "count"
        numbers = question.weights.totals(arrays.numbers) if are_totals else arrays.numbers
        if arrays.ids is None:
            column = like.numbers(numbers)
        else:
            column = name(arrays.ids).paired(question.field, numbers)
    if arrays.lengths is None:
        return column.export(index)
    return column.export_lists(arrays.lengths, index)
