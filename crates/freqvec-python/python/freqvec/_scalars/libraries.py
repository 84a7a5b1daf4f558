"""The optional libraries, which are never imported from here: one that has not been imported cannot
have made an argument."""

from __future__ import annotations

import re
import sys
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

OLDEST = {"pandas": "2.2.2", "polars": "2.0.0", "dask": "2026.7.0"}


def is_instance(source: object, library: str, name: str) -> bool:
    kind = getattr(sys.modules.get(library), name, None)
    return kind is not None and isinstance(source, kind)


def supported(library: str) -> Any:
    """A library that has been imported, unless it is too old."""
    module = sys.modules[library]
    if _is_too_old(library, module.__version__):
        raise ImportError(
            f"freqvec needs {library} {OLDEST[library]} or later, and found {module.__version__}; "
            f"upgrade it with: pip install --upgrade {library}"
        )
    return module


@cache
def _is_too_old(library: str, version: str) -> bool:
    found = _numbers(version)
    # A build from a checkout with no tags calls itself 0.
    return any(found[:2]) and found < _numbers(OLDEST[library])


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version.partition("+")[0])[:3]]


def as_numpy(source: Any) -> NDArray[Any]:
    """The values of any array, with their mask. `np.asarray` would drop it."""
    if is_instance(source, "xarray", "DataArray") or is_instance(source, "xarray", "Variable"):
        source = source.data
    if is_instance(source, "dask.array", "Array"):
        source = source.compute()
    array: NDArray[Any] = np.asanyarray(source)
    return array
