"""The windows of an xarray `DataArray`: its names, its coordinates, and its way with nulls."""

from __future__ import annotations

import sys
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._windows.question import Question
from .base import Array, ArrayWindows, is_labelled
from .lattice import Lattice
from .lazy import LazyArrayWindows


class LabelledWindows(ArrayWindows):
    def __init__(self, source: Array, bare: ArrayWindows) -> None:
        self.lattice = bare.lattice
        self._bare = bare
        self._is_weighted = bare._is_weighted
        nothing = np.broadcast_to(np.False_, self.lattice.result_shape)
        dims = [dim for axis, dim in enumerate(source.dims) if axis not in self.lattice.dropped]
        coordinates = _coordinates(source, self.lattice)
        self._like = type(source)(nothing, coordinates, dims, source.name)

    def result(self, question: Question, each: Array | None) -> Array:
        like = self._like
        data = self._bare.result(question, matched(each, like, "values to count"))
        if not isinstance(self._bare, LazyArrayWindows):
            data = _without_mask(data)
        elif self._bare.may_be_null(question):
            kind = _with_nulls(data.dtype)
            data = data.map_blocks(_as_type, kind, meta=np.empty((0,) * data.ndim, kind))
        entries = [_unused("k", like)] if question.gives_lists else []
        result = type(like)(data, like.coords, [*like.dims, *entries])
        result.name = like.name
        return result

    def table(self, results: dict[str, Array]) -> Array:
        lists = {name: it for name, it in results.items() if it.ndim > self._like.ndim}
        if len({it.shape for it in lists.values()}) > 1:
            for name, it in lists.items():
                results[name] = it.rename({it.dims[-1]: _unused(f"{name}_k", self._like)})
        for name in results:
            if _unused(name, self._like) != name:
                raise ValueError(
                    f"a has a coordinate called {name!r}; give that statistic another name, as in "
                    "agg(usual='mode')"
                )
        return sys.modules["xarray"].Dataset(results)


def matched(other: Array | None, like: Array, argument: str) -> Array | None:
    """A `DataArray` is paired by the names of its dimensions and by its labels."""
    if other is None or not is_labelled(other):
        return other
    for dim in other.dims:
        if dim not in like.dims:
            raise ValueError(f"{argument} has the dimension {dim!r}, which is not in {like.dims}")
        own, wanted = other.indexes.get(dim), like.indexes.get(dim)
        if own is not None and wanted is not None and not own.equals(wanted):
            if not own.is_unique or not wanted.isin(own).all():
                raise ValueError(
                    f"{argument} does not have each label of {dim!r} once; to pair cells by "
                    f"position, pass {argument}.drop_vars({dim!r})"
                )
            other = other.isel({dim: own.get_indexer(wanted)})
    absent = [dim for dim in like.dims if dim not in other.dims]
    return other.expand_dims(absent).transpose(*like.dims).data


def _coordinates(source: Array, lattice: Lattice) -> Array:
    """Those that still apply. For tiles they are means, so any that have none are dropped."""
    coordinates = source.coords.to_dataset()
    if lattice.kind == "around":
        return coordinates.coords
    if lattice.kind == "along":
        dropped = [source.dims[axis] for axis in lattice.dropped]
        return coordinates.drop_dims(dropped, errors="ignore").coords
    sizes = {dim: size for dim, size in zip(source.dims, lattice.size, strict=True) if size > 1}
    for name, coordinate in source.coords.items():
        has_mean = coordinate.dtype.kind in "iufmM" or _is_of_calendar_dates(coordinate)
        if not has_mean and not sizes.keys().isdisjoint(coordinate.dims):
            coordinates = coordinates.drop_vars(name, errors="ignore")
    sizes = {dim: size for dim, size in sizes.items() if dim in coordinates.dims}
    return (coordinates.coarsen(sizes, boundary="pad").mean() if sizes else coordinates).coords


def _is_of_calendar_dates(coordinate: Array) -> bool:
    return coordinate.dtype.kind == "O" and hasattr(coordinate, "dt")


def _unused(name: str, like: Array) -> Hashable:
    while name in like.dims or name in like.coords:
        name += "_"
    return name


def _with_nulls(kind: np.dtype[Any]) -> np.dtype[Any]:
    """xarray has no masks. This is the type that it gives values so that they can be NaN or NaT."""
    if kind.kind in "iu":
        return np.dtype(np.float32 if kind.itemsize <= 2 else np.float64)
    return kind if kind.kind in "fcmM" else np.dtype(object)


def _without_mask(data: NDArray[Any]) -> NDArray[Any]:
    if not np.ma.is_masked(data):
        return np.asarray(data)
    return _as_type(data, _with_nulls(data.dtype) if _fits_floats(data) else np.dtype(object))


def _as_type(data: NDArray[Any], kind: np.dtype[Any]) -> NDArray[Any]:
    if kind.kind == "f" and not _fits_floats(data):
        raise ValueError(
            "a result may be null, so it must be a float, which cannot hold an integer past 2**53; "
            "pass nodata to keep the integers"
        )
    filled = np.asarray(data).astype(kind)
    filled[np.ma.getmaskarray(data)] = "NaT" if kind.kind in "mM" else np.nan
    return filled


def _fits_floats(data: NDArray[Any]) -> bool:
    if data.dtype.kind not in "iu" or data.itemsize < 8:
        return True
    values = np.ma.filled(data, 0)
    return bool(int(values.min(initial=0)) >= -(2**53) and int(values.max(initial=0)) <= 2**53)
