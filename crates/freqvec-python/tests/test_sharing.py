"""What all three collections promise about threads, hostile values and garbage."""

import gc
import linecache
import signal
import subprocess
import sys
import threading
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
def test_a_comparison_that_raises_changes_nothing(make):
    collection = make()
    kept = Colliding("kept")
    collection.append(kept)

    def meddle():
        raise RuntimeError("no")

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
def test_a_query_survives_a_comparison_that_replaces_the_value(make):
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
def test_memory_follows_the_contents(make):
    collection = make()
    assert sys.getsizeof(collection) < 500
    add_all(collection, np.arange(200_000))
    assert 200_000 * 32 < sys.getsizeof(collection) < 200_000 * 130
    while len(collection) > 1:
        if make is Series:
            collection.remove(0, 200_000 - len(collection))
        else:
            collection.pop() if make is fv.FreqVec else collection.popleft()
    assert sys.getsizeof(collection) < 50_000


@each_kind
def test_no_append_of_a_finalizer_is_lost(make):
    collection = make()
    for _ in range(2000):
        cycle = Colliding(None)
        cycle.name = cycle
        weakref.finalize(cycle, collection.append, "freed")
        del cycle
        collection.append(np.int64(1))
    gc.collect()
    assert Counter(values_of(collection)) == {"freed": 2000, 1: 2000}


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer that signals")
def test_a_signals_handler_may_edit_what_a_batch_reads():
    vec = fv.FreqVec(np.arange(400_000) % 5000)
    ranges = vec.slices(*np.sort(np.random.default_rng(1).integers(0, len(vec), (2, 20_000)), 0))
    expected = ranges.top_k(5).tolist()
    seen = []

    def refill(_, frame):
        # It waits until the batch has begun.
        if "_query(" in linecache.getline(frame.f_code.co_filename, frame.f_lineno) and not seen:
            seen.append(len(vec))
            vec[:] = ["other"]

    previous = signal.signal(signal.SIGALRM, refill)
    signal.setitimer(signal.ITIMER_REAL, 0.005, 0.005)
    try:
        answers = ranges.top_k(5).tolist()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert (answers, seen, list(vec)) == (expected, [400_000], ["other"])


SCRIPTS = {
    "nested": """
x = None
for _ in range(100_000):
    vec = fv.FreqVec()
    vec.append(x)
    x = vec.slice()
del x, vec
""",
    "crossed": """
pair = [fv.FreqSeries(), fv.FreqSeries()]
class Parting:
    def __init__(self, other):
        self.other = other
    def __del__(self):
        time.sleep(0)
        self.other.insert(datetime.max, "gone")
def work(at):
    for _ in range(500):
        pair[at].insert(datetime.min, Parting(pair[1 - at]))
        pair[at].remove_range(None, datetime(2000, 1, 1))
with ThreadPoolExecutor(2) as pool:
    list(pool.map(work, range(2)))
assert list(map(len, pair)) == [500, 500]
""",
    "forked": """
vec = fv.FreqVec()
is_done = False
def work():
    while not is_done:
        vec[:] = range(20_000)
with ThreadPoolExecutor(1) as pool:
    pool.submit(work)
    for _ in range(20):
        time.sleep(0.001)
        if (child := os.fork()) == 0:
            signal.alarm(20)
            vec.append(0)
            os._exit(len(vec) not in (1, 20_001))
        is_done = os.waitpid(child, 0)[1] != 0
        assert not is_done
    is_done = True
""",
}
PRELUDE = """
import os, signal, time, freqvec as fv
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
"""


@pytest.mark.parametrize("script", SCRIPTS)
def test_the_interpreter_neither_hangs_nor_crashes(script):
    assert (
        subprocess.run([sys.executable, "-c", PRELUDE + SCRIPTS[script]], timeout=60).returncode
        == 0
    )


def test_the_version_is_the_wheels():
    assert fv.__version__ == version("freqvec")
