"""The windows of arrays, beside the best of scikit-image, SciPy and plain NumPy, on one thread."""

import warnings
from collections.abc import Callable
from itertools import combinations
from typing import Any, TypeAlias

import freqvec as fv
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import stats
from skimage.filters import rank
from timing import Table, in_turns

RUNS = 3
SIDE = 1024
LAYERS = 12

Array: TypeAlias = NDArray[Any]


def by_pairs(planes: list[Array]) -> Array:
    """The mode across some planes, with ties to the first."""
    counts = [np.ones(planes[0].shape, np.uint8) for _ in planes]
    for first, second in combinations(range(len(planes)), 2):
        counts[first] += (planes[first] == planes[second]).view(np.uint8)
    modes, most = planes[0].copy(), counts[0]
    for plane, count in zip(planes[1:], counts[1:], strict=True):
        # Arithmetic is quicker than `where`, whose branches the data decide.
        modes += (plane - modes) * (count > most)
        np.maximum(most, count, out=most)
    return modes


def race(windows: Callable[[], fv.Windows], rivals: dict[str, Callable[[], Array]]) -> list[float]:
    """Each rival is asked under its own tie rule, and so is freqvec. Edges are not compared."""
    results = []
    for ties, rival in rivals.items():
        ask = (lambda w: w.entropy()) if ties == "entropy" else (lambda w, ties=ties: w.mode(ties))
        (ours, answers), (theirs, expected) = in_turns(
            [lambda ask=ask: ask(windows()), rival], RUNS
        )
        assert np.allclose(answers[1:-1, 1:-1], expected[1:-1, 1:-1])
        results.append((theirs, ours))
    theirs, ours = min(results)
    return [ours * 1e3, theirs * 1e3, theirs / ours]


def boxes(image: Array, size: int) -> list[float]:
    def pairs() -> Array:
        view = sliding_window_view(np.pad(image, size // 2, "edge"), (size, size))
        return by_pairs([view[..., row, column] for row, column in np.ndindex(size, size)])

    rivals = {"smallest": lambda: rank.majority(image, np.ones((size, size), bool))}
    return race(lambda: fv.around(image, size), rivals | ({"first": pairs} if size < 8 else {}))


def entropies(image: Array, size: int) -> list[float]:
    rivals = {"entropy": lambda: rank.entropy(image, np.ones((size, size), bool))}
    return race(lambda: fv.around(image, size), rivals)


def tiles(image: Array, size: int) -> list[float]:
    cut = image.reshape(SIDE // size, size, SIDE // size, size)
    rivals = {
        "smallest": lambda: stats.mode(cut, (1, 3)).mode,
        "first": lambda: by_pairs([cut[:, y, :, x].copy() for y, x in np.ndindex(size, size)]),
    }
    return race(lambda: fv.blocks(image, size), rivals)


def layers(stack: Array) -> list[float]:
    rivals = {"smallest": lambda: stats.mode(stack).mode, "first": lambda: by_pairs(list(stack))}
    return race(lambda: fv.along(stack, 0), rivals)


def table() -> Table:
    warnings.filterwarnings("ignore", "Bad rank filter performance")
    rows = []
    for classes, kind in (10, np.uint8), (4000, np.uint16):
        stack = np.random.default_rng(0).integers(0, classes, (LAYERS, SIDE, SIDE)).astype(kind)
        rows += [
            (f"mode in boxes of 3, {classes:,} classes", boxes(stack[0], 3)),
            (f"mode in boxes of 21, {classes:,} classes", boxes(stack[0], 21)),
            (f"entropy in boxes of 21, {classes:,} classes", entropies(stack[0], 21)),
            (f"mode of tiles of 2, {classes:,} classes", tiles(stack[0], 2)),
            (f"mode of tiles of 16, {classes:,} classes", tiles(stack[0], 16)),
            (f"mode of {LAYERS} layers, {classes:,} classes", layers(stack)),
        ]
    return {
        "id": "python-arrays",
        "title": f"Random images of {SIDE} by {SIDE} cells",
        "headings": ["question", "freqvec, ms", "the best rival, ms", "times as fast"],
        "rows": rows,
    }
