"""What all three collections promise about threads, hostile values and garbage."""

import gc
import signal
import sys
import threading
import tracemalloc
import weakref
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date, datetime
from importlib.metadata import version

import freqvec as fv
import numpy as np
import pytest


class Series(fv.FreqSeries):
    """A series with the methods that the other two have in common."""

    def append(self, value):
        self.insert(0, value)

    def count(self, value):
        return self.range().count(value)


def values_of(collection):
    return list(collection.range() if isinstance(collection, Series) else collection)


def add_all(collection, values):
    collection.extend(*([[0] * len(values)] * isinstance(collection, Series)), values)


each_kind = pytest.mark.parametrize("make", [fv.FreqVec, Series, fv.FreqQueue])


@dataclass(frozen=True)
class Page:
    number: int


class Colliding:
    """All share one hash, and each runs `on_eq` as it is compared."""

    def __init__(self, name, on_eq=lambda: None):
        self.name = name
        self.on_eq = on_eq

    def __hash__(self):
        return 1

    def __eq__(self, other):
        self.on_eq()
        other.on_eq()
        return self.name == other.name


@pytest.fixture
def quick_switches():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(interval)


@each_kind
def test_threads_add_any_values_and_all_arrive(make, quick_switches):
    collection = make()

    def work(_):
        for turn in range(1000):
            collection.append(Page(turn % 40))
            assert collection.count(Page(turn % 40)) > 0
            if turn % 100 == 0:
                add_all(collection, [Page(-1)] * 100)
                gc.collect(0)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    expected = {Page(number): 100 for number in range(40)} | {Page(-1): 4000}
    assert Counter(values_of(collection)) == expected


@each_kind
@pytest.mark.parametrize("meddling", ["raises", "edits"])
def test_a_comparison_that_raises_or_edits_changes_nothing(make, meddling):
    collection = make()
    kept = Colliding("kept")
    collection.append(kept)

    def meddle():
        if meddling == "raises":
            raise RuntimeError("no")
        collection.clear()

    new = Page(1)
    freed = weakref.ref(new)
    with pytest.raises(RuntimeError):
        collection.append(Colliding("new", meddle))
    with pytest.raises(RuntimeError):
        add_all(collection, [new, Colliding("new", meddle)])
    del new
    gc.collect()
    assert [value is kept for value in values_of(collection)] == [True] and freed() is None


@each_kind
def test_a_query_survives_a_comparison_that_gives_its_code_to_another_value(make):
    collection = make()
    collection.append(Colliding("a"))

    def replace():
        collection.clear()
        collection.append("other")

    assert collection.count(Colliding("a", replace)) == 0
    assert values_of(collection) == ["other"]


@each_kind
def test_another_thread_may_query_while_an_edit_compares(make):
    collection = make()
    collection.append(Colliding("a"))
    seen = []

    def ask():
        thread = threading.Thread(target=lambda: seen.append(len(collection)))
        thread.start()
        thread.join(30)

    collection.append(Colliding("b", ask))
    assert seen == [1]


@each_kind
def test_a_finalizer_may_edit(make):
    collection = make()

    class Parting:
        def __del__(self):
            collection.append("bye")

    collection.append(Parting())
    collection.clear()
    assert values_of(collection) == ["bye"]


@each_kind
@pytest.mark.parametrize("through", ["value", "tuple", "attribute"])
def test_a_collection_that_holds_itself_is_collected(make, through):
    class Hashable(make):
        def __hash__(self):
            return 0

    witness = Page(0)
    collection = Hashable()
    collection.append(witness)
    if through == "attribute":
        collection.itself = collection
    else:
        collection.append(collection if through == "value" else (collection,))
    holders = sys.getrefcount(witness)
    del collection
    gc.collect()
    assert sys.getrefcount(witness) < holders


@each_kind
def test_numpys_dates_equal_both_a_date_and_its_midnight(make):
    for first in (date(2024, 5, 1), datetime(2024, 5, 1)):
        collection = make()
        collection.append(first)
        day = np.datetime64("2024-05-01")
        assert collection.count(day) == (first == day)
    collection.append(date(2024, 5, 1))
    assert collection.count(date(2024, 5, 1)) == 1


@each_kind
def test_an_empty_collection_is_two_small_objects_at_most(make):
    tracemalloc.start()
    made = [make() for _ in range(1000)]
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held / len(made) < 800


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer that signals")
def test_a_signals_handler_cannot_edit_what_a_query_reads():
    vec = fv.FreqVec(np.arange(400_000) % 5000)
    ends = np.sort(np.random.default_rng(1).integers(0, len(vec), (2, 300_000)), 0)
    ranges = vec.slices(*ends)
    previous = signal.signal(signal.SIGALRM, lambda *_: vec.append(len(vec)))
    signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
    try:
        with pytest.raises(RuntimeError, match="during an edit"):
            ranges.top_k(5)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def test_the_version_is_the_wheels():
    assert fv.__version__ == version("freqvec")
