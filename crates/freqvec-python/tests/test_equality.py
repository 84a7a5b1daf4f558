"""A dict may stand in for identities only where it gives the same numbering."""

import datetime as dt
from collections import namedtuple
from decimal import Decimal
from uuid import UUID
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from freqvec._columns.equality import is_exact
from freqvec._columns.lists import ListColumn
from hypothesis import given
from hypothesis import strategies as st

Pair = namedtuple("Pair", "left right")
NIGHT = dt.datetime(2021, 11, 7, 1, 30, tzinfo=ZoneInfo("America/New_York"))
FAMILIES = [
    [None, float("nan"), float("nan"), pd.NA, pd.NaT, Decimal("NaN"), np.float32("nan")],
    [0, 0.0, -0.0, 1, True, np.int64(1), Decimal(1), "a", UUID(int=1), pa.scalar(1)],
    [NIGHT, NIGHT.replace(fold=1), NIGHT.astimezone(dt.UTC), NIGHT.replace(tzinfo=None)],
    [pd.Timestamp(NIGHT), pd.Timestamp(NIGHT.replace(fold=1)), pd.Timestamp(NIGHT).as_unit("s")],
    [pd.Timestamp(1), pd.Timestamp(0), pd.Timestamp(0).as_unit("s"), dt.datetime(1970, 1, 1)],
    [np.datetime64(1, "ns"), np.datetime64(1, "s"), np.datetime64(10**9, "ns")],
    [np.datetime64("NaT", "ns"), np.datetime64(0, "D"), dt.date(1970, 1, 1)],
    [
        pd.Timedelta(1000),
        np.timedelta64(1, "us"),
        np.timedelta64(1000, "ns"),
        dt.timedelta(0, 0, 1),
    ],
]


@st.composite
def columns(draw):
    families = draw(st.lists(st.sampled_from(FAMILIES), min_size=1, max_size=2))
    values = st.sampled_from([value for family in families for value in family])
    if draw(st.booleans()):
        values = st.tuples(values, st.just("a")) | st.builds(Pair, values, st.just("a"))
    return draw(st.lists(values, min_size=2, max_size=4))


def equal_rows(codes):
    return [(code < 0, codes.index(code)) for code in codes]


@given(st.lists(columns(), min_size=10, max_size=10))
def test_the_numbering_is_that_of_the_identities(lists):
    for values in lists:
        column = ListColumn(values, "values")
        quick = column._codes_by_equality()
        if quick is not None:
            assert equal_rows(quick.tolist()) == equal_rows(column._codes_row_by_row().tolist())


@pytest.mark.parametrize(
    "values",
    [
        [(1, "a"), Pair(2.5, None), None],
        [UUID(int=1), Decimal(2), np.int64(3), pd.NA],
        [pd.Timestamp(1, tz="UTC"), pd.Timestamp(2, tz="UTC"), pd.NaT],
        [np.datetime64(1, "s"), np.datetime64("NaT", "s")],
    ],
)
def test_ordinary_objects_need_no_identities(values):
    assert is_exact(values, values)
