"""The windows of arrays, against a plain model and against SciPy and scikit-image."""

import itertools
import math
import random
import tracemalloc
from collections import Counter

import freqvec as fv
import numpy as np
import pyarrow as pa
import pytest
from freqvec._arrays import layout, pairs

TIES = ["first", "last", "smallest", "largest"]


def cells_of(kind, shape, argument):
    """The shape of the result, and the cells of each window in C order."""
    cells = list(np.ndindex(*shape))
    if kind == "along":
        kept = [axis for axis in range(len(shape)) if axis not in argument]
        result = tuple(shape[axis] for axis in kept)
        holds = lambda at, cell: tuple(cell[axis] for axis in kept) == at  # noqa: E731
    elif kind == "blocks":
        result = tuple(-(-length // size) for length, size in zip(shape, argument, strict=True))
        holds = lambda at, cell: tuple(np.floor_divide(cell, argument)) == at  # noqa: E731
    else:
        result = shape
        footprint = np.ones(argument, bool) if isinstance(argument, tuple) else argument
        offsets = {tuple(it) for it in (np.argwhere(footprint) - np.array(footprint.shape) // 2)}
        holds = lambda at, cell: tuple(map(int.__sub__, cell, at)) in offsets  # noqa: E731
    return result, [[cell for cell in cells if holds(at, cell)] for at in np.ndindex(*result)]


def ranked(window, ties, sign):
    totals = Counter()
    for value, weight in reversed(window) if ties == "last" else window:
        if weight:
            totals[value] += weight
    order = list(totals.items())
    if ties in ("smallest", "largest"):
        known = sorted((it for it in order if it[0] is not None), reverse=ties == "largest")
        order = known + [it for it in order if it[0] is None]
    return sorted(order, key=lambda it: sign * it[1])


def padded(entries, k):
    return (entries + [None] * k)[:k]


def entropy(window):
    totals = [total for _, total in ranked(window, "first", -1)]
    return -sum(it / sum(totals) * math.log2(it / sum(totals)) for it in totals)


def statistics(ties, wanted):
    """Each as it is asked, as the model finds it, and whether it gives values."""
    top = lambda window, sign=-1: ranked(window, ties, sign)  # noqa: E731
    count = lambda window, value: dict(top(window)).get(value, 0)  # noqa: E731
    return [
        (lambda w: w.mode(ties), lambda w, _: padded([it for it, _ in top(w)], 1)[0], True),
        (lambda w: w.mode_count(), lambda w, _: max((n for _, n in top(w)), default=0), False),
        (
            lambda w: w.least_frequent(ties),
            lambda w, _: padded([it for it, _ in top(w, 1)], 1)[0],
            True,
        ),
        (lambda w: w.least_count(), lambda w, _: min((n for _, n in top(w)), default=0), False),
        (lambda w: w.nunique(), lambda w, _: len(top(w)), False),
        (
            lambda w: w.count_with_frequency(2, 3),
            lambda w, _: sum(2 <= n <= 3 for _, n in top(w)),
            False,
        ),
        (lambda w: w.count_with_frequency(3, 1), lambda w, _: 0, False),
        (lambda w: w.entropy(), lambda w, _: entropy(w), False),
        (lambda w: w.count(), lambda w, _: sum(n for _, n in w), False),
        (lambda w: w.count(1), lambda w, _: count(w, 1), False),
        (lambda w: w.count_each(wanted), lambda w, at: count(w, wanted.flat[at]), False),
        (lambda w: w.top_k(3, ties), lambda w, _: padded([it for it, _ in top(w)], 3), True),
        (lambda w: w.top_counts(2), lambda w, _: padded([n for _, n in top(w)], 2), False),
        (lambda w: w.bottom_k(2, ties), lambda w, _: padded([it for it, _ in top(w, 1)], 2), True),
    ]


def random_case(seed):
    rng = np.random.default_rng(seed)
    ndim = int(rng.integers(1, 5))
    shape = tuple(rng.integers(seed % 10 > 0, [0, 70, 13, 6, 4][ndim], ndim).tolist())
    dtype = random.Random(seed).choice(["u1", "i1", ">i2", "u4", "i8", "u8", "f4", ">f8", "O"])
    values = rng.integers(-2, rng.integers(0, 9), [2 * it for it in shape]).astype(dtype)
    values = np.asfortranarray(values)[(slice(None, None, -2),) * ndim]
    if values.dtype.kind == "f":
        values[rng.random(shape) < 0.2] = np.nan
    if rng.random() < 0.3:
        values = np.ma.MaskedArray(values, rng.random(shape) < 0.3)
    kind = ["along", "blocks", "around", "around"][seed % 4]
    if kind == "along":
        argument = tuple(np.flatnonzero(rng.random(ndim) < 0.5).tolist())
    elif kind == "blocks":
        argument = tuple(rng.integers(1, 8, ndim).tolist())
    else:
        argument = tuple((2 * rng.integers(0, [0, 80, 8, 3, 3][ndim], ndim) + 1).tolist())
        if seed % 4 == 3:
            argument = rng.random(argument) < 0.5
            argument.flat[0] = True
    options = {"min_periods": int(rng.choice([0, 1, 1, 3])), "dropna": bool(rng.random() < 0.8)}
    if rng.random() < 0.3:
        options["nodata"] = 2
    if rng.random() < 0.3:
        weights = rng.integers(0, 4, shape[rng.integers(0, ndim) :])
        options["weights"] = weights.astype(rng.choice(["?", "i2", "f8"]))
    return values, kind, argument, options


def as_list(array):
    return [None if it != it else it for it in np.ma.asarray(array).ravel().tolist()]


@pytest.fixture(params=["whole", "bands", "no pairs"])
def thresholds(request, monkeypatch):
    if request.param != "whole":
        monkeypatch.setattr(layout, "_BAND_CELLS", 20)
        monkeypatch.setattr(pairs, "_BAND_BYTES", 40)
    if request.param == "no pairs":
        monkeypatch.setattr(pairs, "_MOST_BYTES", -1)
    return ["whole", "bands", "no pairs"].index(request.param)


def test_every_statistic_is_the_models(thresholds):
    for seed in range(100 * thresholds, 100 * thresholds + 100):
        values, kind, argument, options = random_case(seed)
        nodata = options.get("nodata")
        plain = np.array([None if it == nodata else it for it in as_list(values)], object)
        plain = plain.reshape(values.shape)
        weights = np.broadcast_to(options.get("weights", 1), values.shape)
        shape, cells = cells_of(kind, values.shape, argument)
        windows = [[(plain[at], int(weights[at])) for at in each] for each in cells]
        if options["dropna"]:
            windows = [[it for it in window if it[0] is not None] for window in windows]
        ours = getattr(fv, kind)(values, argument, **options)
        wanted = np.arange(math.prod(shape)).reshape(shape) % 2
        for nth, (ask, model, gives_values) in enumerate(statistics(TIES[seed // 4 % 4], wanted)):
            result = ask(ours)
            expected = []
            for at, window in enumerate(windows):
                entries = np.array(model(window, at), object).ravel().tolist()
                expected += (
                    entries if len(window) >= options["min_periods"] else [None] * len(entries)
                )
            assert result.shape[: len(shape)] == shape, (seed, nth)
            if gives_values:
                assert result.dtype == values.dtype, (seed, nth)
                assert as_list(result) == [nodata if it is None else it for it in expected], (
                    seed,
                    nth,
                )
            else:
                assert as_list(result) == pytest.approx(expected, abs=1e-7), (seed, nth)


@pytest.mark.parametrize("labelled", [False, True])
def test_dask_gives_what_memory_does_however_it_is_chunked(labelled):
    da = pytest.importorskip("dask.array")
    xr = pytest.importorskip("xarray")
    for seed in range(400 + 50 * labelled, 450 + 50 * labelled):
        values, kind, argument, options = random_case(seed)
        if labelled:
            values = np.asarray(values).astype("i2" if values.dtype.kind != "f" else values.dtype)
        rng = random.Random(seed)
        lazy = da.from_array(
            values, [rng.randint(1 + it // 5, it + 1) for it in values.shape], asarray=False
        )
        wrap = xr.DataArray if labelled else lambda array: array
        eager = getattr(fv, kind)(wrap(values), argument, **options)
        ours = getattr(fv, kind)(wrap(lazy), argument, **options)
        shape = eager.count().shape
        wanted = np.arange(math.prod(shape)).reshape(shape) % 2
        for ask, _, _ in rng.sample(statistics(rng.choice(TIES), wanted), 4):
            result = ask(ours)
            assert result.chunks is not None
            computed = result.compute(scheduler="sync")
            assert computed.shape == result.shape == ask(eager).shape, seed
            if np.ndim(computed):
                assert computed.dtype.name == result.dtype.name, seed
            assert as_list(computed.data if labelled else computed) == pytest.approx(
                as_list(ask(eager).data if labelled else ask(eager)), abs=1e-7
            ), seed


@pytest.mark.parametrize(("classes", "size"), list(itertools.product([10, 300], [3, 21])))
def test_scikit_image_agrees(classes, size):
    rank = pytest.importorskip("skimage.filters.rank")
    image = np.random.default_rng(0).integers(0, classes, (60, 130)).astype("u2")
    for footprint in np.ones((size, size), "u1"), np.tri(size, dtype="u1"):
        windows = fv.around(image, footprint)
        assert (windows.mode("smallest") == rank.majority(image, footprint)).all()
        assert np.allclose(windows.entropy(), rank.entropy(image, footprint))


@pytest.mark.parametrize("axis", [0, -1, (0, 2)])
def test_scipy_agrees(axis):
    stats = pytest.importorskip("scipy.stats")
    stack = np.random.default_rng(0).integers(-5, 5, (12, 70, 200))
    theirs = stats.mode(stack, axis)
    assert (fv.along(stack, axis).mode("smallest") == theirs.mode).all()
    assert (fv.along(stack, axis).mode_count() == theirs.count).all()


@pytest.mark.parametrize("dtype", ["i1", "u1", "u2"])
@pytest.mark.parametrize("cells", [127, 128, 256])
def test_a_count_may_pass_what_the_values_type_holds(dtype, cells):
    lines = np.random.default_rng(0).integers(-1, 1, (300, cells)).astype(dtype)
    lines[0] = lines[0, 0]
    ours, by_ranges = fv.along(lines, 1), fv.along(lines.astype(object), 1, weights=1)
    assert ours.mode_count().tolist() == by_ranges.mode_count().tolist()
    for ties in TIES:
        assert ours.mode(ties).tolist() == by_ranges.mode(ties).tolist()


def test_land_cover_stays_in_bytes():
    cover = np.array([[255, 255, 255, 3], [255, 255, 255, 255]], np.uint8)
    half = fv.blocks(cover, 2, nodata=255).mode()
    assert (type(half), half.dtype, half.tolist()) == (np.ndarray, np.uint8, [[255, 3]])
    assert fv.blocks(cover, 2, nodata=255, dropna=False).count(255).tolist() == [[4, 3]]


def test_a_weighted_vote_is_bincounts():
    rng = np.random.default_rng(0)
    labels, weights = rng.integers(0, 5, (100_000, 15)), 1 / rng.random((100_000, 15))
    votes = fv.along(labels, 1, weights=weights).mode()
    for row in range(0, 100_000, 97):
        assert votes[row] == np.bincount(labels[row], weights[row]).argmax()


def test_any_type_of_value_works():
    assert fv.along([["a", "b", "b"], [1, 1, "1"]], 1).mode().tolist() == ["b", 1]
    days = np.array([["2020-01-01", "NaT", "NaT"], ["NaT"] * 3], "M8[D]")
    assert fv.along(days, 1).mode().tolist() == [days[0, 0].item(), None]
    assert fv.along(np.array([[0.0, 5.0, 5.0, -0.0, 0.0]]), 1).mode_count().tolist() == [3]
    assert fv.around(np.array([True, False, True]), 3).mode().tolist() == [True, True, False]


def test_a_later_edit_does_not_reach_the_windows():
    values, weights = np.array([[1, 2, 2]]), np.array([[1, 1, 1]])
    plain, weighted = fv.along(values, 1), fv.along(values, 1, weights=weights)
    values[:], weights[0, 0] = 7, 9
    assert plain.mode().tolist() == weighted.mode().tolist() == [2]


def test_xarray_keeps_names_and_coordinates():
    xr = pytest.importorskip("xarray")
    cover = xr.DataArray(
        [[[1, np.nan, 4]], [[2, np.nan, 5]], [[2, np.nan, 5]]],
        {"time": [2020, 2021, 2022], "x": [0, 10, 20], "site": ("x", list("abc")), "crs": 0},
        ("time", "y", "x"),
        "cover",
    )
    usual = fv.along(cover, "time").mode()
    assert usual.identical(cover.isel(time=2, drop=True))
    tiles = fv.blocks(cover, {"x": 2}).mode()
    assert tiles.identical(cover.drop_vars("site").coarsen(x=2, boundary="pad").max())
    weights = xr.DataArray([1, 1, 9], {"time": [2022, 2021, 2020]})
    assert fv.along(cover, "time", weights=weights).mode().identical(cover.isel(time=0, drop=True))
    agreeing = fv.along(cover, "time").count_each(usual.transpose().isel(x=[2, 1, 0]))
    assert as_list(agreeing.data) == [2, None, 2]
    table = fv.along(cover, 0).agg(["nunique"], a=lambda w: w.top_k(2), b=lambda w: w.top_k(3))
    assert dict(table.sizes) == {"y": 1, "x": 3, "a_k": 2, "b_k": 3}
    with pytest.raises(ValueError, match="each label of 'time'"):
        fv.along(cover, "time", weights=weights[:2])
    with pytest.raises(ValueError, match="axis names 'year'"):
        fv.along(cover, "year")


def test_widening_for_a_null_changes_no_value():
    xr = pytest.importorskip("xarray")
    large = xr.DataArray([2**53 + 1, 2**53 + 1, 1])
    assert fv.blocks(large, 2, min_periods=2).mode().data[0] == 2**53 + 1
    with pytest.raises(ValueError, match="pass nodata"):
        fv.blocks(large.chunk(2), 2, min_periods=2).mode().compute()


GRID = np.zeros((2, 3), np.uint8)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fv.along(GRID, 2), "axis 2 is out of bounds"),
        (lambda: fv.along(GRID, (0, -2)), "names an axis twice"),
        (lambda: fv.along(GRID, "x"), "axis must give"),
        (lambda: fv.along([[1], [1, 2]], 0), "different lengths"),
        (lambda: fv.along(pa.array([2**53 + 1, None]), 0), "its to_numpy"),
        (lambda: fv.along(3, 0), "one dimension or more"),
        (lambda: fv.blocks(GRID, 0), "size must be 1 or more"),
        (lambda: fv.blocks(GRID, 1.5), "size must be made of integers"),
        (lambda: fv.blocks(GRID, (2,)), "each of the 2 axes"),
        (lambda: fv.around(GRID, (3, 4)), "must be odd"),
        (lambda: fv.around(GRID, np.ones((3, 2), bool)), "footprint's shape"),
        (lambda: fv.around(GRID, np.ones(3, bool)), "footprint has 1 dim"),
        (lambda: fv.around(GRID, np.full((3, 3), 2)), "footprint must hold"),
        (lambda: fv.around(GRID, np.zeros((3, 3), bool)), "footprint must have"),
        (lambda: fv.around(GRID, 3, nodata=-1), "nodata"),
        (lambda: fv.around(GRID, 3, nodata=0.5), "nodata"),
        (lambda: fv.around(GRID, 3, nodata=np.nan), "nodata"),
        (lambda: fv.around(GRID, 3, weights=[1, 2]), "weights has the shape"),
        (lambda: fv.around(GRID, 3).modes(), "use top_k"),
        (lambda: fv.around(GRID, 3).value_counts(2), "use top_k"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_a_window_may_be_far_larger_than_the_array():
    assert fv.around(GRID, 10**9 + 1).count().tolist() == [[6] * 3] * 2
    assert fv.blocks(GRID, 10**30).count().tolist() == [[6]]


def test_the_cells_that_are_laid_out_do_not_grow_with_the_window():
    image = np.random.default_rng(0).integers(0, 9, (400, 400))

    def peak(size):
        tracemalloc.start()
        fv.around(image, size).nunique()
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(151) < 1.5 * peak(15)
