"""Takes columns of any type through Dask's shuffle unchanged.

On a cluster the shuffle converts each frame to Arrow and back, which changes objects, lists and
categories. On disk it turns tuples into lists. Every shuffle unites unknown categories in the order
that they happen to arrive. Such columns travel in a *parcel*: for each destination they are pickled
together, and ride on its first row.
"""

from __future__ import annotations

import importlib
import pickle
import sys
from typing import Any

import numpy as np

from ..._columns import ColumnLike
from .parts import Frame, concat, has_unknown_categories, new_frame


def wrap(frame: Frame, meta: Frame, method: str) -> Frame:
    """`meta` has the declared types, and `method` is that of the shuffle."""
    declared = meta.dtypes
    if method != "p2p" and all(_survives(dtype, method) for dtype in declared):
        return frame
    columns = {}
    parcelled = {}
    for name, dtype in declared.items():
        series = frame[name]
        if not _survives(dtype, method):
            parcelled[name] = series.array
        elif not _has_type(series, dtype):
            # Dask was told a wrong type, and would cast the column to it.
            parcelled[name] = series.array
            columns[name] = _blank(len(frame), dtype)
        else:
            plain = series.array.codes if dtype == "category" else series.array
            columns[name] = _series(plain, None)
    parcels = np.full(len(frame), None, object)
    if parcelled:
        destinations = frame["_partitions"].to_numpy()
        places = frame["place"].to_numpy()
        order = np.argsort(destinations, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(destinations[order])) + 1):
            if len(rows):
                block = {name: array.take(rows) for name, array in parcelled.items()}
                parcels[rows[0]] = _dumps((places[rows], block))
    columns["parcel"] = sys.modules["pandas"].Series(parcels, dtype=object)
    return new_frame(columns)


def unwrap(part: Frame, meta: Frame) -> Frame:
    """The rows in the order of their places."""
    if len(part) == 0:
        return meta.drop(columns="_partitions")
    order = np.argsort(part["place"].to_numpy(), kind="stable")
    rows = part.take(order)
    rows.index = sys.modules["pandas"].RangeIndex(len(rows))
    if "_partitions" in rows:
        del rows["_partitions"]
    places = rows["place"].to_numpy()
    if (places[1:] == places[:-1]).any():
        raise RuntimeError("Dask's shuffle delivered a row twice, as it can after losing a worker")
    if "parcel" not in rows:
        return rows
    blocks = [pickle.loads(parcel) for parcel in rows["parcel"].dropna()]
    columns = {}
    for name, dtype in meta.drop(columns="_partitions").dtypes.items():
        pieces = [_series(block[name], at) for at, block in blocks if name in block]
        if name in rows:
            plain = rows[name].array
            if dtype == "category":
                plain = sys.modules["pandas"].Categorical.from_codes(plain, dtype=dtype)
            if not pieces:
                columns[name] = _series(plain, rows.index)
                continue
            is_blank = np.isin(places, np.concatenate([piece.index for piece in pieces]))
            pieces.append(_series(plain, places)[~is_blank])
        column = concat(pieces).sort_index()
        if not np.array_equal(column.index, places):
            raise RuntimeError("Dask's shuffle lost some rows, as it can after losing a worker")
        columns[name] = column.set_axis(rows.index)
    return new_frame(columns)


def _survives(dtype: Any, method: str) -> bool:
    """Known categories do, as their codes."""
    pandas = sys.modules["pandas"]
    if dtype == "category":
        return not has_unknown_categories(dtype)
    if isinstance(dtype, np.dtype):
        return dtype.kind in "biumM" or dtype in (np.float32, np.float64) or method == "tasks"
    if isinstance(dtype, pandas.StringDtype):
        return dtype.storage != "python" or method != "p2p"
    if isinstance(dtype, pandas.ArrowDtype):
        return method != "p2p"
    arrays = pandas.arrays
    plain = (arrays.IntegerArray, arrays.FloatingArray, arrays.BooleanArray, arrays.DatetimeArray)
    return dtype.construct_array_type() in plain


def _has_type(series: ColumnLike, dtype: Any) -> bool:
    """pandas takes the same categories in another order for the same type."""
    if series.dtype != dtype:
        return False
    return dtype != "category" or bool(series.dtype.categories.equals(dtype.categories))


def _blank(rows: int, dtype: Any) -> ColumnLike:
    if dtype == "category":
        return np.zeros(rows, sys.modules["pandas"].Categorical([], dtype=dtype).codes.dtype)
    if isinstance(dtype, np.dtype):
        return np.zeros(rows, dtype)
    return sys.modules["pandas"].array([], dtype).take(np.full(rows, -1), allow_fill=True)


def _series(array: ColumnLike, index: ColumnLike) -> ColumnLike:
    """Lest pandas infer another type for objects."""
    dtype = object if array.dtype.name == "object" else None
    return sys.modules["pandas"].Series(array, index, dtype, copy=False)


def _dumps(block: object) -> bytes:
    """As Dask does, it sends a class that the workers cannot import along with its instances."""
    dumped: bytes = importlib.import_module("cloudpickle").dumps(block)
    return dumped
