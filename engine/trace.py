"""A chromatogram and its peaks. Times are seconds; the signal is in the trace's own unit."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
PeakFlag = Literal["clipped", "unresolved", "negative"]


@dataclass(frozen=True)
class Trace:
    """Finite values at strictly rising times, not always evenly spaced."""

    time: Array
    signal: Array


@dataclass(frozen=True)
class Peak:
    """A peak above the straight baseline from (start, start_level) to (end, end_level).

    Height and area are negative for a negative peak. `width` is at half height.
    """

    retention: float
    height: float
    area: float
    width: float
    start: float
    end: float
    start_level: float
    end_level: float
    signal_to_noise: float | None = None
    flags: tuple[PeakFlag, ...] = ()
