"""The windows of a Dask array. Each chunk is given whole windows, and answers them in memory."""

from __future__ import annotations

import sys
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._windows.question import Question
from .base import Array, ArrayWindows, Options, broadcast
from .eager import EagerArrayWindows
from .lattice import Lattice, Shape


class LazyArrayWindows(ArrayWindows):
    def __init__(
        self, values: Array, weights: Array | None, lattice: Lattice, options: Options
    ) -> None:
        self.lattice = lattice.clipped()
        self._options = options
        self._is_weighted = weights is not None
        values = _as_lazy(values)
        self._chunks = _whole_windows(values, self.lattice)
        self._values = self._cut(values)
        self._weights = None if weights is None else self._cut(weights)

    def may_be_null(self, question: Question) -> bool:
        """Whether any result could be, whatever the cells hold."""
        options = self._options
        if question.names_values and options.nodata is not None:
            return False
        is_whole = self._values.dtype.kind in "biuSU" and not np.ma.isMA(self._values._meta)
        return (
            not is_whole
            or options.nodata is not None
            or self._is_weighted
            or question.gives_lists
            or question.measure == "occurrences"
            or self.lattice.fewest_cells < max(options.min_periods, 1)
        )

    def result(self, question: Question, each: Array | None) -> Array:
        lattice = self.lattice
        chunks = [
            (1,) if axis in lattice.dropped else tuple(-(-length // step) for length in lengths)
            for axis, (lengths, step) in enumerate(zip(self._chunks, lattice.step, strict=True))
        ]
        if each is not None:
            each = _as_lazy(broadcast(each, lattice.result_shape, "values to count"))
            each = each[tuple(None if it in lattice.dropped else slice(None) for it in self._axes)]
            each = self._cut(each) if lattice.kind == "around" else each.rechunk(tuple(chunks))
        meta = self._meta(question)
        result = sys.modules["dask.array"].map_blocks(
            partial(_answer, lattice, self._options, question, self._depths),
            self._values,
            self._weights,
            each,
            chunks=(*chunks, (question.k,)) if question.gives_lists else chunks,
            new_axis=len(chunks) if question.gives_lists else None,
            meta=meta,
            dtype=meta.dtype,
            token="freqvec",
        )
        return result[tuple(0 if axis in lattice.dropped else slice(None) for axis in self._axes)]

    @property
    def _axes(self) -> range:
        return range(len(self.lattice.shape))

    @property
    def _depths(self) -> Shape:
        """The cells that each chunk borrows from its neighbours."""
        pairs = zip(self.lattice.reach, self._chunks, strict=True)
        return tuple(reach if len(lengths) > 1 else 0 for reach, lengths in pairs)

    def _cut(self, array: Array) -> Array:
        array = _as_lazy(array).rechunk(self._chunks)
        if not any(self._depths):
            return array
        return sys.modules["dask.array.overlap"].overlap(array, self._depths, "none")

    def _meta(self, question: Question) -> NDArray[Any]:
        """One made-up cell shows the type of the result, and any fault in the question."""
        weights = None if self._weights is None else np.ones(1, self._weights.dtype)
        line = Lattice("blocks", (1,), (1,))
        windows = EagerArrayWindows(np.zeros(1, self._values.dtype), weights, line, self._options)
        kind = windows.result(replace(question, k=min(question.k, 1)), None).dtype
        meta = np.empty((0,) * (len(self._axes) + question.gives_lists), kind)
        return np.ma.MaskedArray(meta) if np.ma.isMA(self._values._meta) else meta


def _as_lazy(array: Array) -> Array:
    dask = sys.modules["dask.array"]
    return (
        array if isinstance(array, dask.Array) else dask.from_array(array.copy(), -1, asarray=False)
    )


def _whole_windows(values: Array, lattice: Lattice) -> tuple[Shape, ...]:
    """Chunks that cut no line or tile, and are as long as a window reaches."""
    if lattice.dropped and values.size and not values.dtype.hasobject:
        is_cut = any(values.numblocks[axis] > 1 for axis in lattice.dropped)
        wanted = [-1 if axis in lattice.dropped else "auto" for axis in range(values.ndim)]
        values = values.rechunk(tuple(wanted)) if is_cut else values
    chunks = []
    for length, chunk, step, reach in zip(
        lattice.shape, values.chunksize, lattice.step, lattice.reach, strict=True
    ):
        chunk = -(-max(chunk, reach, 1) // step) * step
        cuts = [0, *range(chunk, length - max(reach - 1, 0), chunk), length]
        chunks.append(tuple(np.diff(cuts).tolist()))
    return tuple(chunks)


def _answer(
    whole: Lattice,
    options: Options,
    question: Question,
    depths: Shape,
    values: NDArray[Any],
    weights: NDArray[Any] | None,
    each: NDArray[Any] | None,
    block_info: dict[int | None, dict[str, Any]],
) -> NDArray[Any]:
    lattice = replace(whole, shape=values.shape)
    each = None if each is None else each.reshape(lattice.result_shape)
    result = EagerArrayWindows(values, weights, lattice, options).result(question, each)
    if question.names_values:
        result = result.astype(values.dtype, copy=False)
    own = block_info[None]
    places = zip(depths, own["chunk-location"], own["chunk-shape"], strict=False)
    trims = [slice(depth * (at > 0), depth * (at > 0) + length) for depth, at, length in places]
    return result.reshape(lattice.counts + result.shape[len(lattice.result_shape) :])[*trims]
