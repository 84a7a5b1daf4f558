"""FreqQueue against a deque and a Counter."""

import gc
import math
import pickle
import weakref
from collections import Counter, deque
from pathlib import Path

import freqvec as fv
import pytest
from hypothesis import given
from hypothesis import strategies as st

VALUE = st.sampled_from([None, 0, 1, "a", "b", 2.5, (1, 2)])
STEP = st.one_of(
    st.tuples(st.just("append"), VALUE),
    st.tuples(st.just("extend"), st.lists(VALUE, max_size=6)),
    st.sampled_from([("popleft",), ("popleft",), ("clear",)]),
)


@given(st.lists(STEP, max_size=30), st.none() | st.integers(0, 5))
def test_it_is_a_deque_that_counts(steps, maxlen):
    queue = fv.FreqQueue(maxlen=maxlen)
    model = deque(maxlen=maxlen)
    for name, *arguments in steps:
        if name == "popleft" and not model:
            with pytest.raises(IndexError):
                queue.popleft()
            continue
        assert getattr(queue, name)(*arguments) == getattr(model, name)(*arguments)
        counts = Counter(model)
        assert (list(queue), len(queue), queue.nunique()) == (list(model), len(model), len(counts))
        assert queue.mode() == next(iter(counts.most_common(1)), None)
        ranked = counts.most_common()
        assert queue.top_k(2) == ranked[:2]
        assert queue.modes() == [entry for entry in ranked if entry[1] == ranked[0][1]]
        shares = [count / len(model) for count in counts.values()]
        assert queue.entropy(10) == pytest.approx(-sum(p * math.log10(p) for p in shares))
        assert queue.entropy() == fv.FreqVec(model).slice().entropy()
        assert queue.count("a") == counts["a"] and ("a" in queue) == ("a" in model)
    loaded = pickle.loads(pickle.dumps(queue))
    assert loaded == queue == queue.copy() and loaded.maxlen == queue.copy().maxlen == maxlen


def test_a_refused_value_changes_nothing():
    queue = fv.FreqQueue([1, float("nan")], 2)
    for edit in (lambda: queue.append([]), lambda: queue.extend([3, []])):
        with pytest.raises(TypeError, match="unhashable"):
            edit()
    assert repr(queue) == "FreqQueue([1, None], maxlen=2)"
    with pytest.raises(ValueError, match="maxlen must be 0 or more"):
        fv.FreqQueue(maxlen=-1)


def test_values_are_let_go_even_in_a_cycle():
    class Value:
        pass

    first = Value()
    second = Value()
    second.queue = fv.FreqQueue([first], 1)
    second.queue.append(second)
    references = [weakref.ref(first), weakref.ref(second)]
    del first, second
    gc.collect()
    assert [reference() for reference in references] == [None, None]


def test_stored_pickles_load():
    stored = Path(__file__).parent / "stored"
    queue, vec, series = pickle.loads((stored / "attributes.pickle").read_bytes())
    assert (list(queue), queue.maxlen, queue.label) == (["to", None, 2], 5, "queue")
    assert (list(vec), vec.label) == (["to", None, 2], "vec")
    assert (list(series), series.label) == ([(1, "to"), (2, None)], "series")
