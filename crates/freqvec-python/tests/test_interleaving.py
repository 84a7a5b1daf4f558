"""Wherever Python code can run inside a method, it may collect garbage and edit the collection.

The outcome must be what a list gives if that edit comes wholly before the call, or wholly after.
"""

import copy
import gc
import itertools
import sys
from collections import Counter

import freqvec as fv
import pytest


class Word:
    """Its hash, comparisons and finalizer are all Python code."""

    def __init__(self, text):
        self.text = text

    def __hash__(self):
        return 1

    def __eq__(self, other):
        return self.text == other.text

    def __lt__(self, other):
        return self.text < other.text

    def __del__(self):
        pass


class Number:
    def __init__(self, number):
        self.number = number

    def __index__(self):
        return self.number


def words(text):
    return list(map(Word, text))


def spelled(outcome):
    if isinstance(outcome, Word):
        return outcome.text
    if isinstance(outcome, fv.FreqSeries):
        outcome = outcome.range()
    is_several = isinstance(outcome, list | tuple | fv.FreqVec | fv.FreqQueue | fv.FreqSlice)
    return [spelled(part) for part in outcome] if is_several else outcome


def top(values):
    return Counter(values).most_common()


def both(call):
    return call, call


def assign(index, text):
    return both(lambda it: it.__setitem__(index, Word(text) if len(text) == 1 else words(text)))


def table_by_hand(it):
    counts = Counter(it)
    return [
        [min(counts, key=lambda word: (-counts[word], word))],
        [counts[Word("a")]],
        [top(it)[0][0]],
    ]


def table(ranges):
    statistics = {"least": lambda w: w.mode("smallest"), "a": lambda w: w.count(Word("a"))}
    return list(ranges.agg(**statistics, first="mode").values())


SHARED = {
    "append": both(lambda it: it.append(Word("b"))),
    "append a new one": both(lambda it: it.append(Word("z"))),
    "extend": both(lambda it: it.extend(words("zbz"))),
    "count": both(lambda it: it.count(Word("b"))),
    "contains": both(lambda it: Word("a") in it),
    "clear": both(lambda it: it.clear()),
    "copy": both(lambda it: it.copy()),
    "reduce": both(copy.copy),
}
VEC = SHARED | {
    "insert": both(lambda it: it.insert(Number(-1), Word("b"))),
    "pop": both(lambda it: it.pop(Number(0))),
    "remove": both(lambda it: it.remove(Word("b"))),
    "index": both(lambda it: it.index(Word("b"), Number(1))),
    "reverse": both(lambda it: it.reverse()),
    "get": both(lambda it: it[Number(-1)]),
    "get several": both(lambda it: it[Number(3) :: Number(-2)]),
    "set": assign(Number(0), "b"),
    "set several": assign(slice(Number(0), Number(1)), "bz"),
    "set every other": assign(slice(None, None, Number(2)), "bz"),
    "delete every other": both(lambda it: it.__delitem__(slice(None, None, Number(2)))),
    "top_k": (lambda it: it.slice(Number(0)).top_k(Number(9)), top),
    "slices": (lambda it: table(it.slices([0], [None])), table_by_hand),
}
QUEUE = SHARED | {
    "popleft": (lambda it: it.popleft(), lambda it: it.pop(0)),
    "top_k": (lambda it: it.top_k(Number(9)), top),
}
SERIES = {
    "insert": (lambda it: it.insert(9, Word("b")), lambda it: it.append(Word("b"))),
    "extend": (lambda it: it.extend([9, 9], words("zb")), lambda it: it.extend(words("zb"))),
    "remove": (lambda it: it.remove(9, Word("b")), lambda it: it.remove(Word("b")) is None),
    "remove_range": (lambda it: it.remove_range(9), lambda it: (len(it), it.clear())[0]),
    "count": (lambda it: it.range().count(Word("b")), lambda it: it.count(Word("b"))),
    "ranges": (lambda it: table(it.ranges([0], [None])), table_by_hand),
    "reduce": both(copy.copy),
}
CASES = [
    pytest.param(kind, *calls, id=f"{kind.__name__} {name}")
    for kind, methods in ((fv.FreqVec, VEC), (fv.FreqQueue, QUEUE), (fv.FreqSeries, SERIES))
    for name, calls in methods.items()
]


def fill(collection, text):
    collection.clear()
    collection.extend(*[[9] * len(text)] * isinstance(collection, fv.FreqSeries), words(text))
    return collection


def meddled(call, collection, point):
    """Refills the collection at one of the lines that the call runs. It also says whether there
    were so many."""
    lines = itertools.count()

    def trace(frame, event, _):
        if event == "line" and next(lines) == point:
            gc.collect(0)
            fill(collection, "cbcb")
        return trace

    sys.settrace(trace)
    try:
        result = call(collection)
    finally:
        sys.settrace(None)
    return [spelled(result), spelled(collection)], next(lines) > point


@pytest.mark.parametrize(("kind", "call", "by_hand"), CASES)
def test_an_edit_at_any_point_comes_before_the_call_or_after(kind, call, by_hand):
    before = words("cbcb")
    allowed = [
        [spelled(by_hand(before)), spelled(before)],
        [spelled(by_hand(words("abb"))), list("cbcb")],
    ]
    for point in itertools.count():
        outcome, was_reached = meddled(call, fill(kind(), "abb"), point)
        if not was_reached:
            break
        assert outcome in allowed, point
    assert point > 0
