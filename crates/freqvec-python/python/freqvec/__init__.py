"""Exact modes, top values and distinct counts, for any window, group or range."""

from . import distributed
from ._arrays.api import along, around, blocks
from ._collections.queue import FreqQueue
from ._collections.ranges import Ranges
from ._collections.series import FreqSeries
from ._collections.vec import FreqVec
from ._native import VERSION as _VERSION
from ._native import FreqSlice
from ._windows.api import expanding, grouped, rolling, windows
from ._windows.base import Windows

__version__ = _VERSION

__all__ = [
    "FreqQueue",
    "FreqSeries",
    "FreqSlice",
    "FreqVec",
    "Ranges",
    "Windows",
    "along",
    "around",
    "blocks",
    "distributed",
    "expanding",
    "grouped",
    "rolling",
    "windows",
]
