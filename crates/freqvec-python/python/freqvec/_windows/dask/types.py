"""Partitions may differ in type, from each other and from what Dask was told. Nothing here casts
with loss."""

from __future__ import annotations

import importlib
import sys
from typing import Any, TypeAlias

import numpy as np

from ..._columns import ColumnLike, Index, PandasColumn
from ..._columns.base import are_held
from ..._columns.groups import ascending_as_groups

Frame: TypeAlias = Any


def new_frame(columns: dict[str, ColumnLike]) -> Frame:
    return sys.modules["pandas"].DataFrame(columns, copy=False)


def has_unknown_categories(dtype: Any) -> bool:
    unknown = importlib.import_module("dask.dataframe.utils").UNKNOWN_CATEGORIES
    return bool(dtype == "category" and unknown in dtype.categories)


def concat(parts: list[Any]) -> Any:
    """Of frames or of series, leaving out any None. Categories that differ between them are united
    and sorted, so that the order of groups does not depend on which parts met."""
    parts = [part for part in parts if part is not None]
    filled = [part for part in parts if len(part)] or parts[:1]
    if len(filled) == 1:
        return filled[0]
    index = filled[0].index.append([part.index for part in filled[1:]])
    if filled[0].ndim == 1:
        return series_of(concat_arrays([part.array for part in filled]), index)
    arrays = {name: concat_arrays([part[name].array for part in filled]) for name in filled[0]}
    return new_frame({name: series_of(array, index) for name, array in arrays.items()})


def concat_arrays(arrays: list[ColumnLike]) -> ColumnLike:
    """The same for what series hold."""
    if all(array.dtype.name == "category" for array in arrays):
        return _concat_categories(arrays)
    if all(array.dtype == arrays[0].dtype for array in arrays):
        return type(arrays[0])._concat_same_type(arrays)
    joined = sys.modules["pandas"].concat(map(series_of, arrays), ignore_index=True)
    _check_held(arrays, joined.dtype)
    return joined.array


def series_of(array: ColumnLike, index: Index = None) -> ColumnLike:
    """Lest pandas infer another type for objects."""
    dtype = object if array.dtype.name == "object" else None
    return sys.modules["pandas"].Series(array, index, dtype, copy=False)


def as_declared(result: ColumnLike, dtype: Any) -> ColumnLike:
    """In the type that Dask was told, or its twin that has a null, unless that changes a value."""
    pandas = sys.modules["pandas"]
    if result.dtype == dtype or dtype == "category":
        return result
    if dtype == "object" or len(result) == 0:
        return result.astype(dtype)
    if isinstance(dtype, pandas.StringDtype):
        are_strings = pandas.api.types.infer_dtype(result) in ("string", "empty")
        return result.astype(dtype) if are_strings else result
    kinds = {result.dtype.kind, dtype.kind}
    if (
        not (kinds <= set("iuf") or kinds in ({"b"}, {"m"}))
        or _first_lost(result, dtype) is not None
    ):
        return result
    if isinstance(dtype, np.dtype) and dtype.kind in "biu" and result.hasnans:
        dtype = pandas.array(np.zeros(0, dtype)).dtype
    return result.astype(dtype)


def _check_held(parts: list[ColumnLike], dtype: Any) -> None:
    """pandas unites integers with floats, or signed with unsigned ones, by rounding them."""
    if dtype.kind != "f":
        return
    for part in parts:
        part = part.categories if part.dtype.name == "category" else series_of(part)
        if part.dtype.kind in "iu" and (lost := _first_lost(part, dtype)) is not None:
            raise ValueError(
                f"a partition has the integer {lost}, which no float holds, and another has floats "
                "or another kind of integer in the same column; read it with a type that has a "
                "null, as with dtype_backend='numpy_nullable'"
            )


def _first_lost(column: ColumnLike, dtype: Any) -> object:
    present = column.dropna().to_numpy(_in_numpy(column.dtype))
    lost = present[~are_held(present, _in_numpy(dtype))]
    return lost[0] if len(lost) else None


def _in_numpy(dtype: Any) -> np.dtype[Any]:
    plain: np.dtype[Any] = getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", dtype))
    return plain


def _concat_categories(parts: list[ColumnLike]) -> ColumnLike:
    pandas = sys.modules["pandas"]
    # A part whose values are all missing may have no categories, of any type.
    listed = [part.categories for part in parts if len(part.categories)]
    dtype = next((part.dtype for part in parts if len(part.categories)), parts[0].dtype)
    codes = [part.codes for part in parts]
    if not all(other.equals(dtype.categories) for other in listed):
        if dtype.ordered:
            raise TypeError(
                "the partitions of a column have different ordered categories; "
                "give them the same with .cat.set_categories()"
            )
        every = listed[0].append(listed[1:])
        _check_held(listed, every.dtype)
        numbers, firsts = PandasColumn.read(every, "categories").number()
        order = ascending_as_groups(PandasColumn.read(every.take(firsts), "categories"))
        dtype = pandas.CategoricalDtype(every.take(firsts[order]))
        ends = np.cumsum([len(part.categories) for part in parts])
        ranks = np.split(np.argsort(order)[numbers], ends[:-1])
        codes = [np.append(own, -1)[old] for own, old in zip(ranks, codes, strict=True)]
    return pandas.Categorical.from_codes(np.concatenate(codes), dtype=dtype, validate=False)
