"""Which cells each window of an array holds, whatever their values."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Shape: TypeAlias = tuple[int, ...]

Band: TypeAlias = tuple[slice, ...]
"""A box of windows that are answered together."""


@dataclass(frozen=True, eq=False)
class Lattice:
    """A box that is placed at even steps on an array. Cells beyond the edges are in no window."""

    kind: Literal["along", "blocks", "around"]
    shape: Shape
    """That of the array."""
    size: Shape
    """That of the box."""
    dropped: tuple[int, ...] = ()
    """The axes that one window spans, and that results lack."""
    footprint: NDArray[np.bool_] | None = None
    """The cells of the box that count, unless all do."""

    def clipped(self) -> Lattice:
        """Without the parts of the box that never reach a cell."""
        most = [2 * length - 1 if self.kind == "around" else length for length in self.shape]
        size = tuple(max(1, min(pair)) for pair in zip(self.size, most, strict=True))
        if self.footprint is None:
            return replace(self, size=size)
        cuts = zip(self.size, size, strict=True)
        middle = tuple(slice((old - new) // 2, (old + new) // 2) for old, new in cuts)
        return replace(self, size=size, footprint=self.footprint[middle])

    @property
    def slides(self) -> bool:
        """Whether each window is a whole box, one cell on from the last."""
        return self.kind == "around" and self.footprint is None

    @property
    def step(self) -> Shape:
        return (1,) * len(self.size) if self.kind == "around" else self.size

    @property
    def reach(self) -> Shape:
        """How far a window starts before its own cell."""
        return tuple(size // 2 if self.kind == "around" else 0 for size in self.size)

    @property
    def counts(self) -> Shape:
        """The windows along each axis."""
        steps = enumerate(zip(self.shape, self.step, strict=True))
        return tuple(1 if axis in self.dropped else -(-n // step) for axis, (n, step) in steps)

    @property
    def result_shape(self) -> Shape:
        return tuple(count for axis, count in enumerate(self.counts) if axis not in self.dropped)

    @property
    def cells(self) -> int:
        """The most in a window."""
        return math.prod(self.size) if self.footprint is None else int(self.footprint.sum())

    @property
    def fewest_cells(self) -> int:
        """No window has fewer."""
        if self.footprint is not None:
            return int(self.footprint[self.reach])
        if self.kind == "around":
            return math.prod(map(min, self.shape, (reach + 1 for reach in self.reach)))
        pairs = zip(self.shape, self.size, strict=True)
        return math.prod(length and (length % size or size) for length, size in pairs)

    def bands(self, windows: int, longest: int = -1) -> Iterator[Band]:
        """Each has up to so many windows. They fill the axis `longest` first, and then the last."""
        lengths = [1] * len(self.shape)
        for axis in dict.fromkeys([longest % len(lengths), *reversed(range(len(lengths)))]):
            lengths[axis] = max(1, min(self.counts[axis], windows))
            windows //= lengths[axis]
        cuts = (
            [slice(start, min(start + length, count)) for start in range(0, count, length)]
            for count, length in zip(self.counts, lengths, strict=True)
        )
        return product(*cuts)

    def spans(self, band: Band) -> list[range]:
        """The cells that it reads along each axis, which may pass the edges."""
        axes = zip(band, self.step, self.reach, self.size, strict=True)
        return [
            range(cut.start * step - reach, (cut.stop - 1) * step - reach + size)
            for cut, step, reach, size in axes
        ]


def shape_of(band: Band) -> Shape:
    return tuple(cut.stop - cut.start for cut in band)


def within(span: range, length: int) -> range:
    return range(max(span.start, 0), min(span.stop, length))


def region(array: NDArray[Any], spans: list[range], beyond: int) -> NDArray[Any]:
    """The cells of `spans`, with the value `beyond` outside the array."""
    inner = list(map(within, spans, array.shape))
    cells = array[tuple(slice(span.start, span.stop) for span in inner)]
    if inner == spans:
        return cells
    padded = np.full([len(span) for span in spans], beyond, array.dtype)
    pairs = zip(inner, spans, strict=True)
    padded[tuple(slice(a.start - b.start, a.stop - b.start) for a, b in pairs)] = cells
    return padded
