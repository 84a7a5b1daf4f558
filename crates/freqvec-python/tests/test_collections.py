"""FreqVec and FreqSeries against a list and Counter."""

import copy
import gc
import itertools
import pickle
import sys
import weakref
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from pathlib import Path

import freqvec as fv
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

VALUES = st.sampled_from([None, 1, 2, "a", b"a", (1, 2)])
INDICES = st.integers(-12, 12)
ENDS = st.none() | INDICES
SLICES = st.builds(slice, ENDS, ENDS, st.sampled_from([None, None, 1, 2, -1, -3]))
EDITS = st.one_of(
    st.tuples(st.just("insert"), INDICES, VALUES),
    st.tuples(st.just("__setitem__"), INDICES, VALUES),
    st.tuples(st.just("__setitem__"), SLICES, st.lists(VALUES, max_size=4)),
    st.tuples(st.sampled_from(["__getitem__", "__delitem__"]), INDICES | SLICES),
    st.tuples(st.sampled_from(["append", "remove", "count", "__contains__"]), VALUES),
    st.tuples(st.just("index"), VALUES, INDICES, INDICES),
    st.tuples(st.just("extend"), st.lists(VALUES, max_size=9)),
    st.tuples(st.just("pop"), INDICES),
    st.tuples(st.sampled_from(["reverse", "clear"])),
)


def assert_queries(part, values, k=2):
    counts = Counter(values)
    ranked = counts.most_common()
    assert (list(part), len(part), part.nunique()) == (values, len(values), len(counts))
    assert (part.mode(), part.top_k(k)) == (next(iter(ranked), None), ranked[:k])
    assert (part.value_counts(), part.value_counts(k)) == (ranked, ranked[:k])
    assert part.modes() == [entry for entry in ranked if entry[1] == ranked[0][1]]
    assert part.bottom_k(k) == sorted(counts.items(), key=lambda entry: entry[1])[:k]
    assert part.frequency_histogram() == sorted(Counter(counts.values()).items())
    within = [entry for entry in counts.items() if 2 <= entry[1] <= 3]
    assert (part.values_with_frequency(2, 3), part.count_with_frequency(2, 3)) == (
        within,
        len(within),
    )
    assert counts.get(part.find_with_frequency(k, "none"), k * (k not in counts.values())) == k
    if values:
        value, count = part.least_frequent()
        assert count == counts[value] == min(counts.values())
        assert (part.count(value), part.position(value)) == (count, values.index(value))
        assert part.rposition(value) == len(values) - 1 - values[::-1].index(value)


def held_by(collection):
    """The dictionary shows the collector each value, and then its identity."""
    return [it for it in gc.get_referents(collection) if not isinstance(it, type | dict)][::2]


def outcome(target, method, *arguments):
    try:
        return getattr(target, method)(*arguments)
    except (IndexError, ValueError) as error:
        return type(error)


@given(st.lists(EDITS, max_size=20), ENDS, ENDS)
def test_a_freqvec_acts_as_a_list(edits, start, end):
    vec, model = fv.FreqVec(), []
    for edit in edits:
        assert outcome(vec, *edit) == outcome(model, *edit)
        assert_queries(vec.slice(start, end), model[start:end])
    many, mode = vec.slices([start, 0], [end, 0]), vec.slice(start, end).mode() or (None, 0)
    assert (many.mode(), many.mode_count()) == ([mode[0], None], [mode[1], 0])
    assert pickle.loads(pickle.dumps(vec)) == copy.deepcopy(vec) == model
    assert Counter(held_by(vec)) == Counter(set(model))


@given(
    st.lists(
        st.tuples(
            st.integers(0, 3),
            st.lists(st.tuples(INDICES, VALUES), min_size=1, max_size=5),
            ENDS,
            ENDS,
        ),
        max_size=12,
    )
)
def test_a_series_acts_as_a_sorted_list(steps):
    series, model = fv.FreqSeries(), []
    for action, events, start, end in steps:

        def inside(event, start=start, end=end):
            return (start is None or start <= event[0]) and (end is None or event[0] < end)

        if action == 0:
            series.insert(*events[0])
            model.append(events[0])
        elif action == 1:
            series.extend(*zip(*events, strict=True))
            model += events
        elif action == 2:
            assert series.remove(*events[0]) == (outcome(model, "remove", events[0]) is None)
        else:
            assert series.remove_range(start, end) == sum(map(inside, model))
            model = [event for event in model if not inside(event)]
        model.sort(key=lambda event: event[0])
        assert list(series) == model
        assert_queries(series.range(start, end), [value for _, value in filter(inside, model)])
        assert series.ranges([start], [end]).nunique() == [series.range(start, end).nunique()]
    assert pickle.loads(pickle.dumps(series)) == series


@pytest.mark.parametrize("make", [np.array, pd.Series, pl.Series, pa.array])
@pytest.mark.parametrize("values", [["a", "b", "b"], [2**63 - 2, 2**63 - 1, 2**63 - 1]])
def test_many_ranges_answer_in_the_kind_of_the_starts(make, values):
    starts = make([0, 0, 2])
    modes = fv.FreqVec(values).slices(starts, [1, 3, 2]).mode()
    assert pa.array(modes).to_pylist() == [values[0], values[1], None]
    assert type(modes).__module__.split(".")[0] == type(starts).__module__.split(".")[0]


def test_times_compare_across_units_and_zones():
    times = pd.Series(pd.date_range("2024-11-03", periods=5, freq="h", tz="America/New_York"))
    series = fv.FreqSeries(times.dt.as_unit("s"), list("abbcc"))
    series.insert(times[1] + pd.Timedelta(1, "ns"), "d")
    assert list(series.range(times[1].to_pydatetime(), times[2].tz_convert("Asia/Tokyo"))) == [
        "b",
        "d",
    ]
    utc = times[1].tz_convert("UTC")
    assert [time for time, _ in series][1:3] == [utc, utc + pd.Timedelta(1, "ns")]
    assert series.ranges(pl.Series(times[:2]), [None, None]).nunique().to_list() == [4, 3]
    with pytest.raises(TypeError, match="start cannot be times without a zone"):
        series.range(datetime(2024, 1, 1))
    distant = fv.FreqSeries([date(1, 1, 1), np.datetime64("9999-12")], ["a", "b"])
    assert list(pickle.loads(pickle.dumps(distant)).range(date(9000, 1, 1))) == ["b"]
    assert len(fv.FreqSeries(np.array([2**64 - 1], np.uint64), [1]).range(2**63)) == 1


def test_a_failed_edit_changes_nothing():
    vec, series = fv.FreqVec("abc"), fv.FreqSeries([1], ["a"])
    failures = [
        (lambda: vec.extend(["x", []]), TypeError, "row 1"),
        (lambda: vec.extend(1 // number for number in (1, 0)), ZeroDivisionError, None),
        (lambda: vec.append({}), TypeError, "value"),
        (lambda: vec.__setitem__(3, "x"), IndexError, "index 3 .* length 3"),
        (lambda: vec.slice().top_k(-1), ValueError, "k must be 0 or more"),
        (lambda: vec.slice(0.5), TypeError, None),
        (lambda: vec.slices([0], [1, 2]), ValueError, "ends has 2 rows"),
        (lambda: series.extend([2, None], ["x", "y"]), ValueError, "times .* row 1"),
        (lambda: series.extend([2, date.min], ["x", "y"]), TypeError, "row 1"),
        (lambda: series.extend([2], ["x", "y"]), ValueError, "values has 2 rows"),
        (lambda: series.insert(1.5, "x"), TypeError, "time"),
    ]
    for call, error, message in failures:
        with pytest.raises(error, match=message):
            call()
    assert (list(vec), list(series)) == (list("abc"), [(1, "a")])
    assert list(vec.slice(-(10**50), 10**50)) == list("abc")


def test_editing_during_iteration_is_as_with_a_list_or_an_error():
    seen = []
    for values in (fv.FreqVec(range(50)), list(range(50))):
        seen.append([(value, values.remove(value) if value % 3 else None) for value in values])
    assert seen[0] == seen[1]
    series = fv.FreqSeries([1, 2], ["a", "b"])
    with pytest.raises(RuntimeError):
        for time, value in series:
            series.insert(time, value)
    assert [series.remove_range(7, 9) + series.remove(1, "z") for _ in series] == [0, 0, 0]


def test_threads_share_a_collection():
    vec = fv.FreqVec(["kept"] * 500)

    def work(name):
        for turn in range(150):
            vec.extend([(name, turn)] * 100)
            assert vec.slice().mode() == ("kept", 500) and vec.count((name, turn)) == 100
            assert vec.slices([0], [None]).mode() == ["kept"]
            for _ in range(100):
                vec.remove((name, turn))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert vec == ["kept"] * 500


def test_values_are_freed_even_in_a_cycle():
    class Owner:
        pass

    first, second = Owner(), Owner()
    second.vec = fv.FreqVec([first, second])
    references = [weakref.ref(first), weakref.ref(second)]
    del second.vec[0], first
    assert references[0]() is None
    del second
    gc.collect()
    assert references[1]() is None


def test_the_stored_samples_open():
    """They must open in every release: add to them, never edit."""
    stored = Path(__file__).parent / "stored"
    assert pickle.loads((stored / "vec.pickle").read_bytes()) == ["to", "be", None, 2, "be"]
    floats = pickle.loads((stored / "floats.pickle").read_bytes())
    assert list(floats) == [(-0.25, None), (1714550400.5, "timeout")]
    series = pickle.loads((stored / "series.pickle").read_bytes())
    assert list(series) == [
        (datetime(2024, 5, day, tzinfo=UTC), value)
        for day, value in [(1, "timeout"), (2, "refused")]
    ]


FLOATS = st.sampled_from([-float("inf"), -2.5, -1, -0.0, 0, 5e-324, 1, 1.5, 2**53, 1e300])


@given(st.lists(st.tuples(st.integers(0, 3), FLOATS, FLOATS, VALUES), max_size=25))
def test_a_series_of_floats_acts_as_a_sorted_list(steps):
    series = fv.FreqSeries()
    early = series.range(-1, 1.5)
    many = series.ranges([-1], [2])
    series.insert(0.5, "first")
    model = [(0.5, "first")]
    for action, time, end, value in steps:
        if action < 2:
            series.insert(time, value) if action else series.extend([time], [value])
            model.append((time, value))
        elif action == 2:
            assert series.remove(time, value) == (outcome(model, "remove", (time, value)) is None)
        else:
            kept = [event for event in model if not time <= event[0] < end]
            assert series.remove_range(time, end) == len(model) - len(kept)
            model = kept
        model.sort(key=lambda event: event[0])
        assert list(series) == model and all(type(time) is float for time, _ in series)
        assert list(series.range(time, end)) == [it for key, it in model if time <= key < end]
        assert list(early) == [it for key, it in model if -1 <= key < 1.5]
        assert many.count() == [sum(-1 <= key < 2 for key, _ in model)]
        assert set(held_by(series)) == {value for _, value in model}
    assert pickle.loads(pickle.dumps(series)) == series


def test_a_key_that_is_no_float_is_refused():
    series = fv.FreqSeries([0.5], ["a"])
    for time, message in [(float("nan"), "missing"), (2**53 + 1, "9007199254740993")]:
        for edit in (series.insert, series.remove, lambda key, it: series.extend([key], [it])):
            with pytest.raises(ValueError, match=message):
                edit(time, "b")
        with pytest.raises(ValueError, match=message):
            series.range(time)
    assert list(series) == [(0.5, "a")]


def test_plain_events_run_no_python():
    vec = fv.FreqVec()
    series = fv.FreqSeries([0.5], ["a"])
    calls = []
    sys.setprofile(lambda frame, event, _: event == "call" and calls.append(frame.f_code.co_name))
    for value in ("b", 7, (2.5, ("c", None))):
        vec.append(value)
        series.insert(1.5, value)
    removed = series.remove_range(None, 1)
    mode = series.range(1, 2).mode()
    sys.setprofile(None)
    assert calls == []
    assert (list(vec), removed, mode) == (["b", 7, (2.5, ("c", None))], 1, ("b", 1))


def test_threads_share_a_stream():
    series = fv.FreqSeries([10**9], ["kept"])

    def work(name):
        for turn in range(3000):
            time = 10**4 * name + turn
            series.insert(time, turn % 50 if name % 2 else (name, turn % 50))
            assert series.remove_range(time, time + 1) == 1

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    sys.setswitchinterval(interval)
    assert held_by(series) == ["kept"]


def test_a_view_of_an_empty_series_checks_its_bounds_once_there_are_keys():
    series = fv.FreqSeries()
    views = [series.range(datetime(2024, 1, 1)), series.ranges([datetime(2024, 1, 1)], None)]
    series.insert(0.5, "a")
    for view in views:
        with pytest.raises(TypeError, match=r"has floats, so starts? cannot be times"):
            view.mode()


def test_every_slice_is_a_lists():
    ends = [None, *range(-5, 6), 10**30, -(10**30)]
    for index in itertools.starmap(slice, itertools.product(ends, ends, [1, 2, -1, -2, -(10**30)])):
        vec, model = fv.FreqVec("abcd"), list("abcd")
        assert vec[index] == model[index]
        vec[index] = model[index] = list("wxyz")[index]
        assert vec == model
        del vec[index], model[index]
        assert vec == model
