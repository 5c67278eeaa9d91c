"""The control substance's peak in each injection of a series.

The peaks may be ours or a vendor's: only retention (s) and area are required of them. Height,
width at half height and flags are used where they are given.
"""

from collections.abc import Sequence
from statistics import median
from typing import Protocol, TypeVar

from engine.message import Message, Refusal


class Measured(Protocol):
    @property
    def retention(self) -> float: ...
    @property
    def area(self) -> float | None: ...


P = TypeVar("P", bound=Measured)

_WINDOW = 0.05
"""A peak is sought within this share of its retention time, or within its own width."""
_WIDE_WINDOW = 0.2
"""And this far if nothing else is like it: an unsteady instrument must fail, not be refused."""
_CLEARLY = 5.0
"""A peak this many times larger than another is not to be confused with it."""
_LISTED = 6


def choose_control_peak(injections: Sequence[Sequence[P]], peak_at: float | None = None) -> list[P]:
    """The same peak from every injection, in their order; `peak_at` names it by its time.

    Refuses rather than guess. A refusal about one injection has its number, from 1, among the
    message's values as `injection`.
    """
    for number, peaks in enumerate(injections, 1):
        if not peaks:
            raise Refusal.of("signal.no_peaks", injection=number)
    if not injections:
        return []
    if peak_at is None and all(len(peaks) == 1 for peaks in injections):
        return _only_peaks([peaks[0] for peaks in injections])
    model, home = _evident(injections) if peak_at is None else _named(injections, peak_at)
    return [_match(model, home, peaks, number) for number, peaks in enumerate(injections, 1)]


def _only_peaks(peaks: list[P]) -> list[P]:
    model = _typical(peaks)
    if _flagged(model, "clipped"):
        raise Refusal.of("signal.only_solvent", candidates=_listed([model]))
    return [_match(model, [model], [peak], number) for number, peak in enumerate(peaks, 1)]


def _evident(injections: Sequence[Sequence[P]]) -> tuple[P, Sequence[P]]:
    """The peak that needs no telling, and the injection in which it is most typical."""
    choices = [(_contenders(peaks), peaks) for peaks in injections]
    clear = [(found[0], peaks) for found, peaks in choices if len(found) == 1]
    # An injection with nothing but solvent says that the peak is missing, not which one it is.
    beside_solvent = [(peak, peaks) for peak, peaks in clear if _solvents(peaks)]
    if beside_solvent:
        clear = beside_solvent
    if clear:
        model = _typical([peak for peak, _ in clear])
        agreed = sum(_within(peak, model, _WIDE_WINDOW) for peak, _ in clear)
        if 2 * agreed > len(clear) and 2 * agreed >= sum(bool(found) for found, _ in choices):
            return next(choice for choice in clear if choice[0] is model)
    found, peaks = max(choices, key=lambda choice: len(choice[0]))
    code = "signal.peak_unclear" if found else "signal.only_solvent"
    raise Refusal.of(code, candidates=_listed(peaks))


def _contenders(peaks: Sequence[P]) -> list[P]:
    """The peaks of one injection that may be the control peak."""
    solvents = _solvents(peaks)
    after = max((peak.retention for peak in solvents), default=float("-inf"))
    rest = [peak for peak in peaks if peak.retention > after]
    if not rest:
        return []
    largest = max(rest, key=_size)
    rivals = [peak for peak in rest if _CLEARLY * _size(peak) > _size(largest) or peak is largest]
    if solvents:
        return rivals
    # The largest may yet be a solvent, if it comes first and something real follows it.
    leads = all(
        peak.retention >= largest.retention or 100 * _size(peak) < _size(largest) for peak in peaks
    )
    later = [peak for peak in rest if peak.retention > largest.retention and _is_real(peak)]
    doubts = [peak for peak in later if leads and _could_follow_solvent(peak, largest)]
    return rivals + [peak for peak in doubts if not any(peak is rival for rival in rivals)]


def _could_follow_solvent(peak: Measured, largest: Measured) -> bool:
    """Anything of substance, or anything at all that comes as late as a retained peak would."""
    return 20 * _size(peak) > _size(largest) or peak.retention > 1.8 * largest.retention


def _solvents(peaks: Sequence[P]) -> list[P]:
    """The largest peak if it is plainly a solvent, with any that are clipped before it ends."""
    largest = max(peaks, key=_size)
    later = [peak for peak in peaks if peak.retention > largest.retention and _is_real(peak)]
    earlier = [peak for peak in peaks if peak.retention < largest.retention]
    if not later or any(_CLEARLY * _size(peak) > _size(largest) for peak in earlier):
        return [largest] if _flagged(largest, "clipped") else []
    runner_up = max(later, key=_size)
    width, later_width = _width(largest), _width(runner_up)
    # Peaks widen with time, so one that is broader than a later one has overloaded the column.
    broad = bool(width and later_width and width > 1.3 * later_width)
    huge = _size(largest) > _CLEARLY * _size(runner_up)
    early = 2 * largest.retention < runner_up.retention
    overwhelming = _size(largest) > 20 * _size(runner_up)
    plain = _flagged(largest, "clipped") or (huge and broad) or (overwhelming and early)
    return [largest] if plain else []


def _named(injections: Sequence[Sequence[P]], peak_at: float) -> tuple[P, Sequence[P]]:
    """The peak that the verifier means, and the injection in which it is most typical."""
    named = []
    for peaks in injections:
        near = [peak for peak in peaks if abs(peak.retention - peak_at) <= _reach(peak, _WINDOW)]
        if near:
            named.append((_meant(near, peak_at), peaks))
    if not named:
        candidates = _listed(injections[0])
        raise Refusal.of("signal.no_peak_at", retention=float(peak_at), candidates=candidates)
    # Where the peak is missing a neighbour stands in, so the closer half of the series decides.
    named.sort(key=lambda choice: abs(choice[0].retention - peak_at))
    model = _typical([peak for peak, _ in named[: (len(named) + 1) // 2]])
    return next(choice for choice in named if choice[0] is model)


def _meant(near: list[P], peak_at: float) -> P:
    """The nearest peak, unless it is a speck and the time does not single it out."""
    nearest = min(near, key=lambda peak: abs(peak.retention - peak_at))
    largest = max(near, key=_size)
    singled_out = 4 * abs(nearest.retention - peak_at) < abs(largest.retention - peak_at)
    if singled_out and _is_real(nearest):
        return nearest
    notable = [peak for peak in near if 20 * _size(peak) >= _size(largest)]
    return min(notable, key=lambda peak: abs(peak.retention - peak_at))


def _match(model: P, home: Sequence[P], peaks: Sequence[P], number: int) -> P:
    """The peak of one injection that is `model`, whose own injection is `home`."""
    if any(peak is model for peak in peaks):
        return model
    shift = _shift(home, peaks, model)

    def unlikeness(peak: P, known: P) -> float:
        apart = abs(peak.retention - shift * known.retention) / _reach(model, _WINDOW)
        return apart + (1 - _likeness(peak, known)) ** 2

    neighbours = [known for known in home if known is not model and _within(known, model, 0.5)]
    own = [
        peak
        for peak in peaks
        if _within(peak, model, _WIDE_WINDOW)
        and all(
            unlikeness(peak, model) < unlikeness(peak, known)
            for known in neighbours
            if _CLEARLY * _likeness(peak, known) > _likeness(peak, model)
        )
    ]
    alike = [peak for peak in own if _CLEARLY * _likeness(peak, model) > 1]
    # A poor injection gives a small peak at the right time, and that is a result.
    punctual = [
        peak
        for peak in own
        if _within(peak, model, _WINDOW / 5) and _likeness(peak, model) > 0.02 and _is_real(peak)
    ]
    near = [peak for peak in alike if _within(peak, model, _WINDOW)]
    far = [peak for peak in alike if _likeness(peak, model) > 0.5]
    found = sorted(near or punctual or far, key=lambda peak: unlikeness(peak, model))
    if not found:
        nearest = sorted(peaks, key=lambda peak: abs(peak.retention - model.retention))[:3]
        raise Refusal.of(
            "signal.peak_absent",
            injection=number,
            retention=round(float(model.retention), 1),
            candidates=_listed(nearest),
        )
    if len(found) > 1 and unlikeness(found[1], model) < 2 * unlikeness(found[0], model):
        raise Refusal.of("signal.match_unclear", injection=number, candidates=_listed(found))
    return found[0]


def _shift(home: Sequence[P], peaks: Sequence[P], model: P) -> float:
    """The factor by which the whole pattern of retention times has moved, if it has as a whole."""
    marks = sorted((p for p in home if p.retention > 0), key=_size, reverse=True)[:_LISTED]
    factors = [1.0] + [
        peak.retention / model.retention
        for peak in peaks
        if model.retention > 0 and _within(peak, model, _WINDOW) and _likeness(peak, model) > 0.5
    ]

    def agreement(factor: float) -> int:
        return sum(
            any(
                abs(peak.retention / mark.retention - factor) < 0.005
                and _likeness(peak, mark) > 0.5
                for peak in peaks
            )
            for mark in marks
        )

    # One peak always agrees with a shift made to fit it.
    best = max(factors, key=agreement)
    return best if agreement(best) > 1 else 1.0


def _typical(peaks: list[P]) -> P:
    middle = median(peak.retention for peak in peaks)
    return min(peaks, key=lambda peak: (abs(peak.retention - middle), -_size(peak)))


def _within(peak: Measured, model: Measured, share: float) -> bool:
    return abs(peak.retention - model.retention) <= _reach(model, share)


def _reach(peak: Measured, share: float) -> float:
    return max(share * abs(peak.retention), (_width(peak) or 1.0) * min(1.0, share / _WINDOW))


def _likeness(one: Measured, other: Measured) -> float:
    """The smaller size over the larger; 0 if only one of the two is a negative peak."""
    if (_signed_size(one) < 0) != (_signed_size(other) < 0):
        return 0.0
    smaller, larger = sorted((_size(one), _size(other)))
    return smaller / larger if larger else 1.0


def _signed_size(peak: Measured) -> float:
    return float(peak.area or getattr(peak, "height", None) or 0.0)


def _size(peak: Measured) -> float:
    return abs(_signed_size(peak))


def _width(peak: Measured) -> float | None:
    """Area over height is close to the width at half height, if the two share a unit."""
    width: float | None = getattr(peak, "width", None)
    height: float | None = getattr(peak, "height", None)
    if not width and peak.area and height:
        width = 0.94 * peak.area / height
    return width if width and 0 < width < peak.retention else None


def _flagged(peak: Measured, flag: str) -> bool:
    return flag in getattr(peak, "flags", ())


def _is_real(peak: Measured) -> bool:
    """Strong enough to be quantified; whatever a vendor's table lists is taken to be."""
    ratio: float | None = getattr(peak, "signal_to_noise", None)
    return ratio is None or ratio >= 10


def _listed(peaks: Sequence[Measured]) -> list[Message]:
    largest = sorted(peaks, key=_size, reverse=True)[:_LISTED]
    return [
        Message.of(
            "signal.candidate",
            retention=round(float(peak.retention), 1),
            area=float(f"{_signed_size(peak):.4g}"),
        )
        for peak in sorted(largest, key=lambda peak: peak.retention)
    ]
