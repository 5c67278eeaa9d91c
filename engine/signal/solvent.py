"""Which peaks of an injection are its solvent, and which may be the control substance."""

from collections.abc import Sequence

from engine.signal.traits import (
    CLEARLY,
    WIDE_WINDOW,
    Measured,
    P,
    is_above,
    is_flagged,
    is_real,
    is_within,
    size,
    width_of,
)

_DILUTE = 100.0
"""A solvent's peak is mostly over this many times larger than that of what is dissolved in it."""

# Ratios of signal to noise.
_DETECTED = 3.0
_STRONG = 50.0


def find_contenders(peaks: Sequence[P]) -> list[P]:
    """The peaks of one injection that may be the control peak."""
    solvents = find_solvents(peaks)
    after = max((peak.retention for peak in solvents), default=float("-inf"))
    rest = [peak for peak in peaks if peak.retention > after]
    if not rest:
        return []
    largest = max(rest, key=size)
    rivals = [peak for peak in rest if CLEARLY * size(peak) > size(largest) or peak is largest]
    if solvents:
        return rivals
    leads = all(
        peak.retention >= largest.retention or _DILUTE * size(peak) < size(largest)
        for peak in peaks
    )
    return [
        peak
        for peak in rest
        if any(peak is rival for rival in rivals) or _may_be_dissolved(peak, largest, leads)
    ]


def _may_be_dissolved(peak: Measured, largest: Measured, leads: bool) -> bool:
    """Whether `largest` may be the solvent of `peak`; `leads` if it is the first of any size."""
    # A solvent may come last, as nonane does after heptane.
    if is_above(peak, _STRONG) and _DILUTE * size(peak) < size(largest):
        return True
    if not leads or peak.retention < largest.retention or not is_above(peak, _DETECTED):
        return False
    retained = peak.retention > 1.8 * largest.retention
    return is_real(peak) or retained or 20 * size(peak) > size(largest)


def find_solvents(peaks: Sequence[P]) -> list[P]:
    """The largest peak if it is plainly a solvent; if it is clipped, with its clipped isomers."""
    largest = max(peaks, key=size)
    if is_flagged(largest, "clipped"):
        near = [peak for peak in peaks if is_within(peak, largest, WIDE_WINDOW)]
        return [peak for peak in near if is_flagged(peak, "clipped")]
    later = [peak for peak in peaks if peak.retention > largest.retention and is_real(peak)]
    earlier = [peak for peak in peaks if peak.retention < largest.retention]
    if not later or any(CLEARLY * size(peak) > size(largest) for peak in earlier):
        return []
    runner_up = max(later, key=size)
    width, later_width = width_of(largest), width_of(runner_up)
    # Peaks widen with time, so one that is broader than a later one has overloaded the column.
    broad = bool(width and later_width and width > 1.3 * later_width)
    huge = size(largest) > CLEARLY * size(runner_up)
    early = 2 * largest.retention < runner_up.retention
    overwhelming = size(largest) > 20 * size(runner_up)
    return [largest] if (huge and broad) or (overwhelming and early) else []
