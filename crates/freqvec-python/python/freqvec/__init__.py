"""Exact modes, top values and distinct counts, for moving windows and for any range."""

from ._native import FreqSlice
from ._ranges import Ranges
from ._rolling import Rolling, rolling
from ._series import FreqSeries
from ._vec import FreqVec

__all__ = ["FreqSeries", "FreqSlice", "FreqVec", "Ranges", "Rolling", "rolling"]
