"""What lies under the mask of a NumPy result. `np.asarray` drops a mask, so that must not look
like an answer."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray


def masked(data: NDArray[Any], mask: NDArray[Any], values: NDArray[Any] | None) -> NDArray[Any]:
    """`data` must be our own copy. It holds some of `values`, or without those, counts."""
    fill = np.array(-1) if values is None and data.dtype.kind == "i" else _stand_in(data, values)
    if data.dtype.kind in "iu" and values is not None:
        data = data.astype(fill.dtype, copy=False)
    _put(data, mask, fill)
    fill_value: Any = fill.astype(data.dtype)
    result: NDArray[Any] = np.ma.MaskedArray(data, mask, fill_value=fill_value)
    return result


def _put(data: NDArray[Any], mask: NDArray[Any], fill: NDArray[Any]) -> None:
    if data.dtype.names is None:
        data[np.nonzero(mask)] = fill
        return
    for name in data.dtype.names:
        _put(data[name], mask if mask.dtype.names is None else mask[name], fill[name])


def _stand_in(data: NDArray[Any], values: NDArray[Any] | None) -> NDArray[Any]:
    """The type's own missing value, or else one that is not among `values`."""
    dtype = data.dtype
    if dtype.kind in "fcmMO":
        return np.array({"m": "NaT", "M": "NaT", "O": None}.get(dtype.kind, np.nan), dtype)
    assert values is not None
    fill = np.zeros((), dtype)
    if dtype.names is not None:
        for name in dtype.names:
            fill[name] = _stand_in(data[name], values[name])
    elif dtype.kind in "iu":
        return _unused_integer(values)
    elif dtype.kind == "b":
        fill[()] = not values.all()
    elif dtype.kind in "SUT":
        fill[()] = next((text for text in _rare_texts(dtype) if text not in values), "")
    return fill


def _unused_integer(values: NDArray[Any]) -> NDArray[Any]:
    """The farthest from zero. If every value of the type is in use, it is of a wider type."""
    limits = np.iinfo(values.dtype)
    farthest = limits.min or limits.max
    if farthest not in values:
        return np.array(farthest, values.dtype)
    used = set(values.ravel().tolist())
    for distance in range(limits.max, -1, -1):
        for candidate in (distance, -distance):
            if candidate >= limits.min and candidate not in used:
                return np.array(candidate, values.dtype)
    return _unused_integer(values.astype(f"{values.dtype.kind}{2 * values.itemsize}"))


def _rare_texts(dtype: np.dtype[Any]) -> Iterator[str | bytes]:
    """The empty one, and then single characters from the last."""
    if dtype.kind == "S":
        return iter([b"", *(bytes([byte]) for byte in range(255, 0, -1))])
    return (chr(0x110000 - at) if at else "" for at in count())
