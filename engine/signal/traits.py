"""What tells one peak from another, be it ours or a row of a vendor's table.

Only retention (s) and area are required. Height, width at half height, signal-to-noise and flags
are used where they are given.
"""

from typing import Protocol, TypeVar

WINDOW = 0.05
"""A peak is sought within this share of its retention time, or within its own width."""
WIDE_WINDOW = 0.2
"""And this far if nothing else is like it: an unsteady instrument must fail, not be refused."""
CLEARLY = 5.0
"""A peak this many times larger than another is not to be confused with it."""
_QUANTIFIED = 10.0
"""A ratio of signal to noise."""


class Measured(Protocol):
    @property
    def retention(self) -> float: ...
    @property
    def area(self) -> float | None: ...


P = TypeVar("P", bound=Measured)


def is_within(peak: Measured, model: Measured, share: float) -> bool:
    return abs(peak.retention - model.retention) <= reach(model, share)


def reach(peak: Measured, share: float) -> float:
    return max(share * abs(peak.retention), (width_of(peak) or 1.0) * min(1.0, share / WINDOW))


def likeness(one: Measured, other: Measured) -> float:
    """The smaller size over the larger; 0 if only one of the two is a negative peak."""
    if (signed_size(one) < 0) != (signed_size(other) < 0):
        return 0.0
    smaller, larger = sorted((size(one), size(other)))
    return smaller / larger if larger else 1.0


def signed_size(peak: Measured) -> float:
    return float(peak.area or getattr(peak, "height", None) or 0.0)


def size(peak: Measured) -> float:
    return abs(signed_size(peak))


def width_of(peak: Measured) -> float | None:
    """Area over height is close to the width at half height, if the two share a unit."""
    width: float | None = getattr(peak, "width", None)
    height: float | None = getattr(peak, "height", None)
    if not width and peak.area and height:
        width = 0.94 * peak.area / height
    return width if width and 0 < width < peak.retention else None


def is_flagged(peak: Measured, flag: str) -> bool:
    return flag in getattr(peak, "flags", ())


def is_real(peak: Measured) -> bool:
    return is_above(peak, _QUANTIFIED)


def is_above(peak: Measured, signal_to_noise: float) -> bool:
    """Whatever a vendor's table lists is taken to be strong."""
    ratio: float | None = getattr(peak, "signal_to_noise", None)
    return ratio is None or ratio >= signal_to_noise
