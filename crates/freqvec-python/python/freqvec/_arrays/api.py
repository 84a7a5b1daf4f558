"""The three calls, and the checks of their arguments."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._scalars.arguments import is_integer, read_count, read_flag
from .._scalars.libraries import as_numpy
from .._scalars.values import is_missing
from .._windows.base import Windows
from .base import Array, Options, broadcast, is_labelled, is_lazy, read_array
from .eager import EagerArrayWindows
from .labelled import LabelledWindows, matched
from .lattice import Lattice, Shape
from .lazy import LazyArrayWindows

Size: TypeAlias = int | Sequence[int] | Mapping[Any, int]


def along(
    a: Array,
    axis: Hashable | Sequence[Hashable],
    *,
    weights: Array | None = None,
    nodata: object = None,
    min_periods: int = 1,
    dropna: bool = True,
) -> Windows:
    """A window for each line or plane of an array. Results lack its axes.

    Args:
        a: A NumPy, masked, xarray or Dask array. Each statistic is an array of the same kind.
        axis: An axis or a tuple of them, by number, or with xarray by name.
        weights: A weight for each cell, or an array that broadcasts to that.
        nodata: A value that counts as missing. It also stands for a null among resulting values.
        min_periods: A window with fewer values gives a null.
        dropna: Whether missing values are left out. If not, they count as one more value.

    >>> along([[1, 2, 2], [3, 3, 1]], 1).mode()
    array([2, 3])
    """
    values = _read_values(a)
    given = axis if isinstance(axis, tuple | list) else [axis]
    axes = tuple(_read_axis(each, a, values.ndim, "axis") for each in given)
    if len(set(axes)) < len(axes):
        raise ValueError(f"axis is {axis!r}, which names an axis twice")
    size = tuple(length if at in axes else 1 for at, length in enumerate(values.shape))
    lattice = Lattice("along", values.shape, size, axes)
    return _windows(a, values, weights, lattice, _options(values, nodata, min_periods, dropna))


def blocks(
    a: Array,
    size: Size,
    *,
    weights: Array | None = None,
    nodata: object = None,
    min_periods: int = 1,
    dropna: bool = True,
) -> Windows:
    """A window for each tile of an array. Tiles at the far edges may be smaller.

    Args:
        a: As in `along`, and so are the options.
        size: One size, or one for each axis. With xarray it may be a dict by name, in which an axis
            that is left out has the size 1.

    >>> blocks([[1, 2, 5], [2, 2, 5]], 2).mode()
    array([[2, 5]])
    """
    values = _read_values(a)
    lattice = Lattice("blocks", values.shape, _read_size(size, a, values.ndim))
    return _windows(a, values, weights, lattice, _options(values, nodata, min_periods, dropna))


def around(
    a: Array,
    size: Size | NDArray[np.bool_],
    *,
    weights: Array | None = None,
    nodata: object = None,
    min_periods: int = 1,
    dropna: bool = True,
) -> Windows:
    """A window about each cell of an array, clipped at the edges.

    Args:
        a: As in `along`, and so are the options.
        size: Odd sizes, in any form that `blocks` takes. Or a footprint: a boolean array of odd
            sizes, whose middle is the cell itself.

    >>> around([1, 1, 7, 1, 1], 3).mode()
    array([1, 1, 1, 1, 1])
    """
    values = _read_values(a)
    footprint = _read_footprint(size, a, values.ndim)
    sizes = _read_size(size, a, values.ndim) if footprint is None else footprint.shape
    if not all(each % 2 for each in sizes):
        given = f"size is {size!r}" if footprint is None else f"the footprint's shape is {sizes}"
        raise ValueError(f"{given}, but each size must be odd, so that a window has a middle")
    is_box = footprint is None or footprint.all()
    lattice = Lattice("around", values.shape, sizes, (), None if is_box else footprint)
    return _windows(a, values, weights, lattice, _options(values, nodata, min_periods, dropna))


def _windows(
    source: Array, values: Array, weights: Array | None, lattice: Lattice, options: Options
) -> Windows:
    if weights is not None:
        weights = matched(weights, source, "weights") if is_labelled(source) else weights
        weights = broadcast(weights, values.shape, "weights")
    make = LazyArrayWindows if is_lazy(values) or is_lazy(weights) else EagerArrayWindows
    bare = make(values, weights, lattice, options)
    return LabelledWindows(source, bare) if is_labelled(source) else bare


def _read_values(source: Array) -> Array:
    values = read_array(source, "a")
    if values.ndim == 0:
        raise TypeError(f"a must be an array of one dimension or more, not {source!r}")
    return values


def _read_axis(axis: Any, source: Array, ndim: int, argument: str) -> int:
    names = tuple(source.dims) if is_labelled(source) else ()
    if is_integer(axis):
        if not -ndim <= axis < ndim:
            raise np.exceptions.AxisError(axis, ndim, argument)
        return operator.index(axis) % ndim
    if axis in names:
        return names.index(axis)
    if names:
        raise ValueError(f"{argument} names {axis!r}, but the dimensions are {names}")
    raise TypeError(f"{argument} must give each axis by its number, not as {axis!r}")


def _read_size(size: Any, source: Array, ndim: int) -> Shape:
    if isinstance(size, Mapping):
        by_axis = {_read_axis(axis, source, ndim, "size"): it for axis, it in size.items()}
        if len(by_axis) < len(size):
            raise ValueError(f"size is {size!r}, which names an axis twice")
        sizes = [by_axis.get(axis, 1) for axis in range(ndim)]
    elif isinstance(size, tuple | list) or np.ndim(size) == 1:
        sizes = list(size)
    else:
        sizes = [size] * ndim
    if len(sizes) != ndim:
        raise ValueError(f"size is {size!r}; give one size, or one for each of the {ndim} axes")
    for each in sizes:
        if not is_integer(each):
            raise TypeError(f"size must be made of integers, not {each!r}")
        if each < 1:
            raise ValueError(f"size must be 1 or more, not {each}")
    return tuple(map(operator.index, sizes))


def _read_footprint(size: Any, source: Array, ndim: int) -> NDArray[np.bool_] | None:
    """scikit-image's footprints are of 0 and 1. With one axis, such an array could be sizes."""
    if isinstance(size, Mapping):
        return None
    if is_labelled(size) and is_labelled(source):
        for dim in size.dims:
            _read_axis(dim, source, ndim, "the footprint")
        size = size.expand_dims([dim for dim in source.dims if dim not in size.dims])
        size = size.transpose(*source.dims)
    cells = as_numpy(read_array(size, "size"))
    if cells.ndim == 0 or (cells.ndim == 1 and cells.dtype.kind != "b"):
        return None
    if cells.ndim != ndim:
        raise ValueError(f"the footprint has {cells.ndim} dimensions, but a has {ndim}")
    if cells.dtype.kind not in "biuf" or not np.isin(cells, (0, 1)).all():
        raise ValueError("the footprint must hold only True and False; pass footprint != 0")
    if not cells.any():
        raise ValueError("the footprint must have a cell that is True")
    return np.array(cells, np.bool_)


def _options(values: Array, nodata: object, min_periods: int, dropna: bool) -> Options:
    return Options(
        None if nodata is None else _read_nodata(nodata, values.dtype),
        read_count(min_periods, "min_periods"),
        read_flag(dropna, "dropna"),
    )


def _read_nodata(nodata: Any, kind: np.dtype[Any]) -> NDArray[Any]:
    """A plain float beside narrower ones is one of them, as in NumPy."""
    try:
        with np.errstate(all="raise"):
            own = np.array(nodata, kind)
        is_own_null = kind.kind in "fcmMO" and is_missing(nodata)
        if own.ndim == 0 and (is_own_null or own == nodata):
            return own
    except (ArithmeticError, TypeError, ValueError):
        pass
    raise ValueError(f"nodata must be one value that the type {kind} can hold, not {nodata!r}")
