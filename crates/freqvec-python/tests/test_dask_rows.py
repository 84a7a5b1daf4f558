"""A Dask result lands on its own rows, whatever comes before and after it."""

import dask
import dask.dataframe as dd
import freqvec as fv
import numpy as np
import pandas as pd
import pytest

ROWS = 60
RANDOM = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {
        "row": np.arange(ROWS),
        "t": RANDOM.permutation(ROWS),
        "x": RANDOM.integers(0, 3, ROWS),
        "g": RANDOM.integers(0, 4, ROWS),
        "y": RANDOM.integers(0, 4, ROWS),
    }
).assign(**{f"unused {at}": 0.5 for at in range(6)})
FILES = [FRAME[:15], FRAME[15:30], FRAME[:0], FRAME[30:50], FRAME[50:]]

STEPS = {
    "none": lambda d: d,
    # It empties the second partition.
    "filter": lambda d: d[(d.y > 0) & ((d.row < 15) | (d.row >= 30))],
    "reset_index": lambda d: d.reset_index(drop=True),
    "set_index": lambda d: d.set_index("t").sort_index() if is_pandas(d) else d.set_index("t"),
    "sort_values": lambda d: d.sort_values("t"),
    "repartition": lambda d: d if is_pandas(d) else d.repartition(npartitions=3),
}
CALLS = {
    "rolling": lambda d: fv.rolling(d.x, 3, min_periods=1).mode(),
    "by": lambda d: fv.rolling(d.x, 3, by=d.g, min_periods=1).mode(),
    "expanding": lambda d: fv.expanding(d.x).least_frequent(),
    "broadcast": lambda d: fv.grouped(d.x, d.g, broadcast=True).mode(),
}


def is_pandas(frame):
    return isinstance(frame, pd.DataFrame)


def set_item(d, result):
    d = d.copy()
    d["m"] = result
    return d


USES = {
    "assign": lambda d, result: d.assign(m=result)[["row", "m"]],
    "set item": set_item,
    "compare": lambda d, result: (result == d.y).to_frame("same"),
    "filter": lambda d, result: d[result > 0][["row"]],
    "filter by both": lambda d, result: d[(result != d.x) & (d.g > 0)],
    "assign and filter": lambda d, result: d.assign(m=result).query("m > 0")[["row", "m"]],
}


@pytest.fixture(scope="module", params=["from_pandas", "parquet", "csv"])
def source(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "from_pandas":
        return dd.from_pandas(FRAME, 4)
    for at, part in enumerate(FILES):
        getattr(part, f"to_{request.param}")(folder / f"{at}.{request.param}", index=False)
    if request.param == "parquet":
        return dd.read_parquet(folder)
    return dd.read_csv(folder / "*.csv", dtype=FRAME.dtypes.to_dict())


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("step", STEPS)
def test_every_use_equals_pandas(source, step, call):
    """Under Dask's default shuffle, which loses the order of rows."""
    frame = STEPS[step](FRAME)
    spread = STEPS[step](source)
    for name, use in USES.items():
        ours = use(spread, CALLS[call](spread)).compute(scheduler="sync")
        expected = use(frame, CALLS[call](frame))
        assert ours.to_dict("list") == expected.to_dict("list"), name


def test_a_window_of_time_keeps_every_row_after_set_index(tmp_path):
    frame = FRAME.assign(t=pd.to_datetime(FRAME.t // 2 * 2, unit="h"))
    dd.from_pandas(frame, 4).to_parquet(tmp_path, write_index=False)
    spread = dd.read_parquet(tmp_path).set_index("t")
    windows = fv.rolling(spread.x, "3h", peers=True)
    counted = spread.assign(n=windows.nunique()).compute(scheduler="sync")
    assert len(counted) == ROWS
    assert counted.n.tolist() == fv.rolling(counted.x, "3h", peers=True).nunique().tolist()


@pytest.fixture
def files(tmp_path):
    """Their labels repeat."""
    for at in range(4):
        FRAME[15 * at : 15 * at + 15].to_parquet(tmp_path / f"{at}.parquet", index=False)
    return dd.read_parquet(tmp_path)


def both_persisted(frame, result):
    frame, result = dask.persist(frame, result)
    return frame.assign(n=result)


JOINS = {
    "result persisted": lambda p, r: p.assign(n=r.persist()),
    "frame persisted": lambda p, r: p.persist().assign(n=r),
    "repartitioned": lambda p, r: p.repartition(npartitions=1).assign(n=r),
    "filter": lambda p, r: p[r.persist() > 4],
    "both persisted": both_persisted,
    "derived": lambda p, r: p.persist().assign(n=(r + 1).fillna(0)),
    "optimized": lambda p, r: p.assign(n=r.optimize().persist().persist()),
    "where": lambda p, r: p.x.where(r.persist() > 4),
}


@pytest.mark.parametrize("join", JOINS)
@pytest.mark.parametrize("call", ["expanding", "by"])
def test_a_join_by_repeated_labels_is_refused(files, join, call):
    with pytest.raises(ValueError, match="assign the result to the frame that it came from"):
        JOINS[join](files, CALLS[call](files)).compute()


def test_so_is_that_of_a_column_of_a_table(files):
    table = fv.expanding(files.x).agg(["count"], n="nunique")
    for column in (table.persist()["count"], table["count"].persist(), table.n.persist()):
        with pytest.raises(ValueError, match="join them by labels"):
            files.assign(n=column).compute()


@pytest.mark.parametrize("join", JOINS)
def test_with_known_divisions_any_join_is_right(join):
    spread = dd.from_pandas(FRAME, 4)
    joined = JOINS[join](spread, fv.expanding(spread.x).count()).compute()
    if join == "filter":
        assert joined.row.tolist() == list(range(4, ROWS))
    elif join == "where":
        assert joined.isna().tolist() == [True] * 4 + [False] * (ROWS - 4)
    else:
        assert (joined.n - joined.row == 1 + (join == "derived")).all()


def test_a_frame_that_holds_a_result_is_dasks_own(files):
    counted = files.assign(n=fv.expanding(files.x).count())
    again = counted.persist().repartition(npartitions=2)
    assert again.n.compute().tolist() == list(range(1, ROWS + 1))


def test_columns_that_dask_cannot_pair_are_refused(files):
    sums = files.groupby("g").y.transform("sum", meta=("y", "int64"))
    for name, column in (("weights", sums), ("by", files.g.persist()), ("on", files.t.persist())):
        with pytest.raises(ValueError, match=f"{name} (lies on the same|and values are part)"):
            fv.expanding(files.x, **{name: column})


def test_a_filter_by_a_result_can_be_given_an_index(tmp_path):
    frame = FRAME[:12].iloc[:, :7]
    for at in range(4):
        frame[3 * at : 3 * at + 3].to_parquet(tmp_path / f"{at}.parquet", index=False)
    spread = dd.read_parquet(tmp_path)
    ours = spread[fv.expanding(spread.x).mode_count() > 1].set_index("t").compute()
    expected = frame[fv.expanding(frame.x).mode_count() > 1].set_index("t").sort_index()
    pd.testing.assert_frame_equal(ours, expected)
