"""The control substance's peak in each injection of a series: ours, or a vendor's."""

from collections.abc import Sequence
from statistics import median

from engine.message import Message, Refusal
from engine.signal.solvent import find_contenders, find_solvents
from engine.signal.traits import (
    CLEARLY,
    WIDE_WINDOW,
    WINDOW,
    Measured,
    P,
    is_flagged,
    is_real,
    is_within,
    likeness,
    reach,
    signed_size,
    size,
)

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
    if is_flagged(model, "clipped"):
        raise Refusal.of("signal.only_solvent", candidates=_listed([model]))
    return [_match(model, [model], [peak], number) for number, peak in enumerate(peaks, 1)]


def _evident(injections: Sequence[Sequence[P]]) -> tuple[P, Sequence[P]]:
    """The peak that needs no telling, and the injection in which it is most typical."""
    choices = [(find_contenders(peaks), peaks) for peaks in injections]
    clear = [(found[0], peaks) for found, peaks in choices if len(found) == 1]
    # An injection with nothing but solvent says that the peak is missing, not which one it is.
    beside_solvent = [(peak, peaks) for peak, peaks in clear if find_solvents(peaks)]
    if beside_solvent:
        clear = beside_solvent
    if clear:
        model = _typical([peak for peak, _ in clear])
        agreed = sum(is_within(peak, model, WIDE_WINDOW) for peak, _ in clear)
        if 2 * agreed > len(clear) and 2 * agreed >= sum(bool(found) for found, _ in choices):
            return next(choice for choice in clear if choice[0] is model)
    found, peaks = max(choices, key=lambda choice: len(choice[0]))
    code = "signal.peak_unclear" if found else "signal.only_solvent"
    raise Refusal.of(code, candidates=_listed(peaks))


def _named(injections: Sequence[Sequence[P]], peak_at: float) -> tuple[P, Sequence[P]]:
    """The peak that the verifier means, and the injection in which it is most typical."""
    named = []
    for peaks in injections:
        near = [peak for peak in peaks if abs(peak.retention - peak_at) <= reach(peak, WINDOW)]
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
    largest = max(near, key=size)
    singled_out = 4 * abs(nearest.retention - peak_at) < abs(largest.retention - peak_at)
    if singled_out and is_real(nearest):
        return nearest
    notable = [peak for peak in near if 20 * size(peak) >= size(largest)]
    return min(notable, key=lambda peak: abs(peak.retention - peak_at))


def _match(model: P, home: Sequence[P], peaks: Sequence[P], number: int) -> P:
    """The peak of one injection that is `model`, whose own injection is `home`."""
    if any(peak is model for peak in peaks):
        return model
    shift = _shift(home, peaks, model)

    def unlikeness(peak: P, known: P) -> float:
        apart = abs(peak.retention - shift * known.retention) / reach(model, WINDOW)
        return apart + (1 - likeness(peak, known)) ** 2

    neighbours = [known for known in home if known is not model and is_within(known, model, 0.5)]
    own = [
        peak
        for peak in peaks
        if is_within(peak, model, WIDE_WINDOW)
        and all(
            unlikeness(peak, model) < unlikeness(peak, known)
            for known in neighbours
            if CLEARLY * likeness(peak, known) > likeness(peak, model)
        )
    ]
    alike = [peak for peak in own if CLEARLY * likeness(peak, model) > 1]
    # A poor injection gives a small peak at the right time, and that is a result.
    punctual = [
        peak
        for peak in own
        if is_within(peak, model, WINDOW / 5) and likeness(peak, model) > 0.02 and is_real(peak)
    ]
    near = [peak for peak in alike if is_within(peak, model, WINDOW)]
    far = [peak for peak in alike if likeness(peak, model) > 0.5]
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
    marks = sorted((p for p in home if p.retention > 0), key=size, reverse=True)[:_LISTED]
    factors = [1.0] + [
        peak.retention / model.retention
        for peak in peaks
        if model.retention > 0 and is_within(peak, model, WINDOW) and likeness(peak, model) > 0.5
    ]

    def agreement(factor: float) -> int:
        return sum(
            any(
                abs(peak.retention / mark.retention - factor) < 0.005 and likeness(peak, mark) > 0.5
                for peak in peaks
            )
            for mark in marks
        )

    # One peak always agrees with a shift made to fit it.
    best = max(factors, key=agreement)
    return best if agreement(best) > 1 else 1.0


def _typical(peaks: list[P]) -> P:
    """The one nearest the middle time; a poor injection is no model for the others."""
    middle, usual = median(peak.retention for peak in peaks), median(map(size, peaks))
    sound = [peak for peak in peaks if 2 * size(peak) >= usual]
    return min(sound, key=lambda peak: (abs(peak.retention - middle), -size(peak)))


def _listed(peaks: Sequence[Measured]) -> list[Message]:
    largest = sorted(peaks, key=size, reverse=True)[:_LISTED]
    return [
        Message.of(
            "signal.candidate",
            retention=round(float(peak.retention), 1),
            area=float(f"{signed_size(peak):.4g}"),
        )
        for peak in sorted(largest, key=lambda peak: peak.retention)
    ]
