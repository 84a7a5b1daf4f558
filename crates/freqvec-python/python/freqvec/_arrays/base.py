"""What the windows of every kind of array share."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._columns import ColumnLike, is_column, is_frame, is_instance
from .._columns.numpy import exact_array
from .._windows.base import Windows
from .._windows.question import Question, Statistic
from .lattice import Lattice, Shape

Array: TypeAlias = Any
"""A NumPy, masked, xarray or Dask array. Those libraries are optional, so none is named."""


@dataclass(frozen=True)
class Options:
    nodata: NDArray[Any] | None
    """In the values' own type."""
    min_periods: int
    dropna: bool


class ArrayWindows(Windows):
    lattice: Lattice

    @abstractmethod
    def result(self, question: Question, each: Array | None) -> Array:
        """`each` is the argument of `count_each`, as the caller gave it."""

    def table(self, results: dict[str, Array]) -> ColumnLike:
        return results

    def _compute(self, statistics: Sequence[Statistic]) -> ColumnLike:
        for statistic in statistics:
            _check_length(statistic.question)
        results = {str(it.name): self.result(it.question, it.each) for it in statistics}
        return results.popitem()[1] if statistics[0].name is None else self.table(results)


def _check_length(question: Question) -> None:
    if question.measure in ("modes", "in_band") or question.gives == "pairs":
        raise TypeError(
            "an array cannot hold lists of different lengths; use top_k(k), top_counts(k) or "
            "bottom_k(k), which add an axis of k"
        )


def is_lazy(array: Array) -> bool:
    return is_instance(array, "dask.array", "Array")


def is_labelled(array: Array) -> bool:
    return is_instance(array, "xarray", "DataArray")


def read_array(source: object, argument: str) -> Array:
    """As a NumPy or a Dask array, with any mask."""
    array: Array = source
    if is_labelled(array) or is_instance(array, "xarray", "Variable"):
        array = array.data
    if is_lazy(array):
        if np.isnan(array.size):
            raise ValueError(f"{argument} has chunks of unknown size; call compute_chunk_sizes()")
        return array
    # NumPy would drop a column's labels, and make floats of integers that have a null among them.
    is_table = is_frame(array) or is_instance(array, "xarray", "Dataset")
    if is_table or hasattr(array, "to_numpy") or hasattr(array, "to_dask_array"):
        raise TypeError(
            f"{argument} is a {type(array).__name__}; pass a NumPy, xarray or Dask array, such as "
            "its to_numpy()"
        )
    if isinstance(array, np.ma.MaskedArray):
        return array
    if hasattr(array, "__array__") or not is_column(array):
        return np.asarray(array)
    # NumPy would turn a mix of numbers and text into text.
    objects = np.array(array, object)
    if any(isinstance(item, list | np.ndarray) for item in objects.flat):
        raise ValueError(f"{argument} has rows of different lengths; pad them with None")
    return exact_array(objects.ravel().tolist()).reshape(objects.shape)


def broadcast(source: object, shape: Shape, argument: str) -> Array:
    array = read_array(source, argument)
    try:
        wide = np.broadcast_to(array, shape)
    except ValueError:
        raise ValueError(
            f"{argument} has the shape {array.shape}, which does not broadcast to {shape}"
        ) from None
    if isinstance(array, np.ma.MaskedArray):
        return np.ma.MaskedArray(wide, np.broadcast_to(np.ma.getmaskarray(array), shape))
    return wide
