"""Takes columns of any type through Dask's shuffle unchanged.

On a cluster the shuffle converts each frame to Arrow and back, which changes objects, lists and
categories. On disk it turns tuples into lists. Every shuffle unites unknown categories in the order
that they happen to arrive, and casts a partition whose type differs from the others'. So the rows
for each destination are pickled together as a *parcel*, and Dask shuffles one row for each parcel.
"""

from __future__ import annotations

import importlib
import pickle
import sys
from itertools import pairwise

import numpy as np

from ..._columns import ColumnLike, Rows
from .types import Frame, concat_arrays, has_unknown_categories, new_frame, series_of


def wrap(frame: Frame, meta: Frame) -> Frame:
    """`frame` has the columns "place" and "_partitions", and `meta` the declared types."""
    destinations = frame["_partitions"].to_numpy()
    columns = {name: series.array for name, series in frame.items() if name != "_partitions"}
    order = _sorting(destinations)
    if order is not None:
        destinations = destinations[order]
        columns = {name: array.take(order) for name, array in columns.items()}
    starts = np.flatnonzero(np.diff(destinations, prepend=-1))
    # As Dask does, it sends a class that the workers cannot import along with its instances.
    dumps = importlib.import_module("cloudpickle").dumps
    trimmed = [name for name, array in columns.items() if _may_be_trimmed(array, meta[name].dtype)]
    parcels = []
    for start, end in pairwise([*starts.tolist(), len(frame)]):
        block = {name: array[start:end] for name, array in columns.items()}
        parcels.append(
            dumps(block | {name: block[name].remove_unused_categories() for name in trimmed})
        )
    parcel = sys.modules["pandas"].Series(parcels, dtype=object)
    return new_frame({"_partitions": destinations[starts], "parcel": parcel})


def unwrap(part: Frame, meta: Frame) -> Frame:
    """The rows in the order of their places. `meta` stands for none."""
    if len(part) == 0:
        return meta.drop(columns="_partitions")
    blocks = sorted(map(pickle.loads, part["parcel"]), key=lambda block: block["place"][0])
    columns = {name: concat_arrays([block[name] for block in blocks]) for name in blocks[0]}
    order = _sorting(np.asarray(columns["place"]))
    if order is not None:
        columns = {name: array.take(order) for name, array in columns.items()}
    if (np.diff(np.asarray(columns["place"])) == 0).any():
        raise RuntimeError("Dask's shuffle delivered a row twice, as it can after losing a worker")
    return new_frame({name: series_of(array) for name, array in columns.items()})


def _sorting(numbers: Rows) -> Rows | None:
    """The stable order of the rows, unless they are in it."""
    if (numbers[:-1] <= numbers[1:]).all():
        return None
    # NumPy sorts the narrowest integers in linear time.
    return np.argsort(numbers.astype(np.min_scalar_type(numbers.max())), kind="stable")


def _may_be_trimmed(array: ColumnLike, declared: object) -> bool:
    """Whether a parcel may leave out the categories that it does not use. Unknown ones are sorted
    when they meet, so those that are sorted already lose nothing."""
    if not has_unknown_categories(declared) or array.dtype != "category":
        return False
    return not array.ordered and bool(array.categories.is_monotonic_increasing)
