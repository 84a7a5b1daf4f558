"""The windows of an array that is in memory."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._columns import MAX_ROWS
from .._columns.coded import Coded
from .._columns.masks import masked
from .._columns.numpy import NumpyColumn
from .._columns.weights import read_weights
from .._scalars.arguments import rows_rearranged
from .._scalars.libraries import as_numpy
from .._windows.eager import EagerWindows, Placed
from .._windows.question import Question
from .._windows.source import Source
from .base import Array, ArrayWindows, Options, broadcast
from .lattice import Lattice
from .layout import Layout
from .pairs import by_pairs, suits_pairs


class EagerArrayWindows(ArrayWindows):
    def __init__(
        self, values: NDArray[Any], weights: NDArray[Any] | None, lattice: Lattice, options: Options
    ) -> None:
        if values.size > MAX_ROWS:
            raise ValueError(
                f"a has {values.size} cells, and the limit is {MAX_ROWS}; pass a Dask array"
            )
        self.lattice = lattice.clipped()
        self._options = options
        self._values = self._column(values.flatten(), "a")
        self._is_weighted = weights is not None
        self._weights = None
        if weights is not None:
            with rows_rearranged():
                self._weights = read_weights(NumpyColumn.read(weights.ravel(), "weights"))

    def result(self, question: Question, each: Array | None) -> NDArray[Any]:
        flat = self._by_pairs(question)
        if flat is None:
            flat = self._by_ids(question, each)
        entries = (question.k,) if question.gives_lists else ()
        return flat.reshape(self.lattice.result_shape + entries)

    def _by_pairs(self, question: Question) -> NDArray[Any] | None:
        """Where the values can be compared by their bits, and that is quickest."""
        data = self._values.data
        is_float = data.dtype.kind == "f" and data.itemsize <= 8 and not question.orders_values
        is_plain = (data.dtype.kind in "biu" or is_float) and data.dtype.isnative
        is_counted = self._options.dropna and self._weights is None
        if not (is_plain and is_counted and suits_pairs(self.lattice, question, data.itemsize)):
            return None
        is_present = None if self._values.nulls is None else ~self._values.nulls
        if is_float:
            is_present = (data == data) if is_present is None else is_present & (data == data)
            data = self._values.without_negative_zero().data
        shape = self.lattice.shape
        answers, is_null = by_pairs(
            self.lattice,
            data.reshape(shape),
            None if is_present is None else is_present.reshape(shape),
            question,
            self._options.min_periods,
        )
        if is_null is None:
            return answers.ravel()
        if question.names_values and self._options.nodata is not None:
            return np.where(is_null, self._options.nodata, answers).ravel()
        values = data if self._values.nulls is None else data[~self._values.nulls]
        return masked(answers.ravel(), is_null.ravel(), values if question.names_values else None)

    def _by_ids(self, question: Question, each: Array | None) -> NDArray[Any]:
        if question.value is not None and self._is_nodata(question.value[0]):
            question = replace(question, value=(None,))
        wanted = None
        if each is not None:
            wide = as_numpy(broadcast(each, self.lattice.result_shape, "values to count"))
            wanted = self._column(wide.ravel(), "values to count")
        flat: NDArray[Any] = self._numbered.of_each_window(question, wanted)
        if question.names_values and self._options.nodata is not None:
            mask = np.ma.getmaskarray(flat)
            flat = np.asarray(flat, self._values.data.dtype)
            flat[mask] = self._options.nodata
        return flat

    @cached_property
    def _numbered(self) -> _Numbered:
        source = Source([Coded.of(self._values)], None, self._weights)
        placed = Placed(Layout(self.lattice, self._is_weighted), self._options.min_periods)
        return _Numbered(source, [placed], None, self._options.dropna)

    def _column(self, flat: NDArray[Any], argument: str) -> NumpyColumn:
        column = NumpyColumn.read(flat, argument)
        if self._options.nodata is None:
            return column
        nulls = np.asarray(column.data == self._options.nodata)
        return NumpyColumn(
            column.data, nulls if column.nulls is None else nulls | column.nulls, argument
        )

    def _is_nodata(self, value: object) -> bool:
        nodata = self._options.nodata
        return nodata is not None and np.isscalar(value) and bool(nodata == value)


class _Numbered(EagerWindows):
    """The cells as a column, and the windows as its rows of results."""

    def of_each_window(self, question: Question, each: NumpyColumn | None) -> Any:
        return self._of_each_window(self._source.columns[0], question, each)[0]
