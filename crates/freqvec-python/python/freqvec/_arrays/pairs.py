"""Small windows, whose cells are compared in pairs. That needs no numbering of the values."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._columns.base import if_any
from .._native import compare_pairs
from .._windows.question import Question
from .lattice import Band, Lattice, region, shape_of, within

_MOST_BYTES = 512
"""Past so many in a window, ranges are quicker. For boxes, which slide, it is half as many."""

_BAND_BYTES = 2**19


class Compared(NamedTuple):
    """For each window."""

    answers: NDArray[Any]
    """Values or numbers, whichever the question gives."""
    is_null: NDArray[np.bool_] | None
    """Unless none is."""


def suits_pairs(lattice: Lattice, question: Question, itemsize: int) -> bool:
    is_served = question.measure in ("mode", "count_in_band", "entropy")
    most = _MOST_BYTES // 2 if lattice.slides else _MOST_BYTES
    return is_served and lattice.cells * _lane(lattice, itemsize).itemsize <= most


def _lane(lattice: Lattice, itemsize: int) -> np.dtype[Any]:
    """It holds a value, and also a count."""
    return np.dtype(f"i{max(itemsize, 1 if lattice.cells < 128 else 2)}")


def by_pairs(
    lattice: Lattice,
    values: NDArray[Any],
    is_present: NDArray[np.bool_] | None,
    question: Question,
    min_periods: int,
) -> Compared:
    """`values` are in C order. They are compared by their bits, and only integers are ordered."""
    bits = values.view(f"i{values.itemsize}")
    lanes = bits.astype(_lane(lattice, values.itemsize), copy=False)
    # With this xor, the lower signed integer wins a tie.
    flip = 0 if values.dtype.kind == "i" else int(np.iinfo(lanes.dtype).min)
    if question.ties == "largest":
        flip = ~flip
    kind = np.float64 if question.gives_floats else np.int64
    answers = np.empty(lattice.counts, bits.dtype if question.names_values else kind)
    least = max(min_periods, question.names_values)
    may_be_null = is_present is not None or lattice.fewest_cells < least
    is_null = np.empty(lattice.counts, np.bool_) if may_be_null else None
    anywhere = np.broadcast_to(True, values.shape)
    for band in lattice.bands(_BAND_BYTES // values.itemsize // int(np.prod(lattice.step))):
        spans = lattice.spans(band)
        if list(map(within, spans, values.shape)) == spans:
            cells = lanes
            present = is_present
            corner = [span.start for span in spans]
        else:
            cells = region(lanes, spans, 0)
            present = region(anywhere if is_present is None else is_present, spans, False)
            corner = [0] * len(spans)
        walk = _walk(lattice, band, cells.shape, corner)
        flat = None if present is None else present.ravel()
        found, lengths = compare_pairs(cells.ravel(), flat, walk, question, flip)
        answers[band] = found.reshape(shape_of(band))
        if is_null is not None:
            is_null[band] = lengths.reshape(shape_of(band)) < least
    answers = answers.view(values.dtype) if question.names_values else answers
    return Compared(answers, None if is_null is None else if_any(is_null))


class Walk(NamedTuple):
    """Where the windows of a band lie in a flat array."""

    offsets: list[int]
    """The cells of the first window."""
    starts: list[int]
    """The first window of each row of windows."""
    row_len: int
    step: int


def _walk(lattice: Lattice, band: Band, shape: tuple[int, ...], corner: list[int]) -> Walk:
    """The band's first window starts at `corner` of an array of `shape`."""
    strides = np.cumprod([1, *shape[:0:-1]])[::-1]
    footprint = np.ones(lattice.size, bool) if lattice.footprint is None else lattice.footprint
    offsets = np.argwhere(footprint) @ strides
    counts = shape_of(band)
    steps = strides * lattice.step
    last = max((axis for axis, count in enumerate(counts) if count > 1), default=0)
    starts = np.array([strides @ corner])
    for axis in range(last):
        starts = np.add.outer(starts, np.arange(counts[axis]) * steps[axis]).ravel()
    return Walk(offsets.tolist(), starts.tolist(), counts[last], int(steps[last]))
