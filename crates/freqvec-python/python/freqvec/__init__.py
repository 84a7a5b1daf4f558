"""Exact modes, top values and distinct counts, for any window, group or range."""

from . import distributed
from ._api import expanding, grouped, rolling, windows
from ._native import FreqSlice
from ._queue import FreqQueue
from ._ranges import Ranges
from ._series import FreqSeries
from ._vec import FreqVec
from ._windows import Windows

Rolling = Windows

__all__ = [
    "FreqQueue",
    "FreqSeries",
    "FreqSlice",
    "FreqVec",
    "Ranges",
    "Rolling",
    "Windows",
    "distributed",
    "expanding",
    "grouped",
    "rolling",
    "windows",
]
