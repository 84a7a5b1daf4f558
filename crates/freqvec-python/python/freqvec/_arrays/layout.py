"""Lays the windows of an array out as ranges, a band at a time."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .._native import Placement
from .._windows.eager import Ids, Wanted
from .._windows.question import Question
from .._windows.results import Arrays
from .lattice import Band, Lattice, region, shape_of, within
from .pairs import by_pairs, suits_pairs

_BAND_CELLS = 2**18
"""The cells that are laid out at once. They should stay in cache."""


@dataclass(frozen=True)
class Layout:
    """It does for an array what a `Placement` does for a column. Each list is padded to `k`."""

    lattice: Lattice
    is_weighted: bool
    """The rows do not show this, since a filter comes with no amounts."""

    def results(self, rows: int) -> int:
        return math.prod(self.lattice.counts)

    def answer(
        self, rows: Ids, question: Question, wanted: Wanted, min_periods: int, threads: int
    ) -> Arrays:
        lattice = self.lattice
        ids = rows[0].view(np.int32).reshape(lattice.shape)
        if not self.is_weighted and suits_pairs(lattice, question, ids.itemsize):
            answers, is_null = by_pairs(lattice, ids, ids >= 0, question, min_periods)
            if is_null is not None:
                answers[is_null] = -1
            return _only(question, answers)

        weights = None if rows[2] is None else rows[2].reshape(lattice.shape)
        kind = np.int32 if question.names_values else float if question.gives_floats else np.int64
        entries = (question.k,) if question.gives_lists else ()
        answers = np.empty(lattice.counts + entries, kind)
        cutter = _Strips(lattice) if lattice.slides and lattice.cells > 1 else _Gathered(lattice)
        # Each band clears a table by id, so it must be longer than that.
        for band in cutter.bands(max(_BAND_CELLS, 4 * rows[1])):
            amounts = None if weights is None else cutter.cells(weights, band, 0)
            laid_out = (cutter.cells(ids, band, -1).view(np.uint32), rows[1], amounts)
            own = wanted
            if not isinstance(wanted, tuple):
                own = cutter.in_turn(wanted.reshape(lattice.counts)[band]).ravel()
            placement = Placement.listed(*cutter.ranges(band))
            arrays = Arrays(*placement.answer(laid_out, question, own, min_periods, threads))
            target = cutter.in_turn(answers[band])
            target[...] = _padded(arrays, question.k).reshape(target.shape)
        return _only(question, answers)


def _only(question: Question, answers: NDArray[Any]) -> Arrays:
    flat = answers.ravel()
    return Arrays(flat, None, None) if question.names_values else Arrays(None, flat, None)


def _padded(arrays: Arrays, k: int) -> NDArray[Any]:
    entries = arrays.numbers if arrays.ids is None else arrays.ids
    assert entries is not None
    if arrays.lengths is None:
        return entries
    padded = np.full((len(arrays.lengths), k), -1, entries.dtype)
    padded[np.arange(k) < arrays.lengths[:, None]] = entries
    return padded


class _Gathered:
    """Each window is copied, and they lie end to end."""

    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice

    def bands(self, cells: int) -> list[Band]:
        return list(self.lattice.bands(cells // max(self.lattice.cells, 1)))

    def cells(self, array: NDArray[Any], band: Band, beyond: int) -> NDArray[Any]:
        lattice = self.lattice
        boxes = sliding_window_view(region(array, lattice.spans(band), beyond), lattice.size)
        boxes = boxes[tuple(slice(None, None, step) for step in lattice.step)]
        return (boxes if lattice.footprint is None else boxes[..., lattice.footprint]).ravel()

    def ranges(self, band: Band) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        cuts = np.arange(math.prod(shape_of(band)) + 1, dtype=np.uint32) * self.lattice.cells
        return cuts[:-1], cuts[1:]

    def in_turn(self, by_window: NDArray[Any]) -> NDArray[Any]:
        """A view that has the windows in the order of their ranges."""
        return by_window


class _Strips(_Gathered):
    """The array is cut into strips as wide as a box, so that each box is a range of its strip, and
    the next is a short slide away. Strips run along the first axis that a box extends in, which
    keeps its cells in C order."""

    def __init__(self, lattice: Lattice) -> None:
        super().__init__(lattice)
        self.axis = next(axis for axis, size in enumerate(lattice.size) if size > 1)
        self.width = lattice.cells // lattice.size[self.axis]

    def bands(self, cells: int) -> list[Band]:
        windows = max(cells // self.width, self.lattice.size[self.axis])
        return list(self.lattice.bands(windows, self.axis))

    def cells(self, array: NDArray[Any], band: Band, beyond: int) -> NDArray[Any]:
        spans = self.lattice.spans(band)
        spans[self.axis] = self._rows(band)
        size = [1 if axis == self.axis else size for axis, size in enumerate(self.lattice.size)]
        return self.in_turn(sliding_window_view(region(array, spans, beyond), tuple(size))).ravel()

    def ranges(self, band: Band) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        rows = self._rows(band)
        own = np.arange(band[self.axis].start, band[self.axis].stop) - rows.start
        reach = self.lattice.reach[self.axis]
        strips = np.arange(math.prod(shape_of(band)) // len(own), dtype=np.uint32) * len(rows)

        def places(row: NDArray[np.intp]) -> NDArray[np.uint32]:
            clipped = row.clip(0, len(rows)).astype(np.uint32)
            cuts: NDArray[np.uint32] = np.add.outer(strips * self.width, clipped * self.width)
            return cuts.ravel()

        return places(own - reach), places(own + reach + 1)

    def in_turn(self, by_window: NDArray[Any]) -> NDArray[Any]:
        return np.moveaxis(by_window, self.axis, len(self.lattice.shape) - 1)

    def _rows(self, band: Band) -> range:
        return within(self.lattice.spans(band)[self.axis], self.lattice.shape[self.axis])
