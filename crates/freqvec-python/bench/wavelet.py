"""Ranges under edits, beside the dynamic wavelet matrix of the package `wavelet-matrix`."""

from collections.abc import Callable
from typing import Any

import freqvec as fv
import numpy as np
from timing import Table, in_turns
from wavelet_matrix import DynamicWaveletMatrix

LENGTH = 300_000


def row(alphabet: int) -> list[float]:
    random = np.random.default_rng(alphabet)
    values = random.integers(0, alphabet, LENGTH).tolist()
    vec = fv.FreqVec(values)
    matrix = DynamicWaveletMatrix(values)
    # The matrix visits every distinct value of a range, so it gets fewer where those are many.
    count = max(10, min(2000, 200_000 // alphabet))
    ranges = (np.sort(random.integers(0, LENGTH - 10, (count, 2))) + np.array([0, 10])).tolist()
    edits = [(index, values[index]) for index in random.integers(0, LENGTH, 2000).tolist()]

    def speed_up(ours: Callable[[], Any], theirs: Callable[[], Any]) -> float:
        (our_time, our_answers), (their_time, their_answers) = in_turns([ours, theirs], 3)
        assert our_answers == their_answers
        return their_time / our_time

    def top(k: int) -> float:
        return speed_up(
            lambda: [[count for _, count in vec.slice(*ends).top_k(k)] for ends in ranges],
            lambda: [[entry["count"] for entry in matrix.topk(*ends, k)] for ends in ranges],
        )

    mode = speed_up(
        lambda: [vec.slice(*ends).mode()[1] for ends in ranges],
        lambda: [matrix.topk(*ends, 1)[0]["count"] for ends in ranges],
    )
    top_ten = top(10)
    inserts = speed_up(
        lambda: [vec.insert(*edit) for edit in edits],
        lambda: [matrix.insert(*edit) for edit in edits],
    )
    return [mode, top_ten, inserts]


def table() -> Table:
    return {
        "id": "python-wavelet",
        "title": f"Random ranges and inserts among {LENGTH} integers, beside a wavelet matrix",
        "headings": [
            "values",
            "mode, times as fast",
            "top_k(10), times as fast",
            "insert, times as fast",
        ],
        "rows": [(str(alphabet), row(alphabet)) for alphabet in (4, 100, 10_000)],
    }
