"""Noise and drift from a blank run, over the stretches that the procedure sets."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from engine.message import Message, Refusal
from engine.procedure import DetectorSpec, Procedure
from engine.quantity import Quantity, tidy
from engine.record import MOST_ITEMS, BlankSource, Doubt
from engine.signal.baseline import Drift, Noise, measure_drift, measure_noise, without_peaks
from engine.signal.peaks import find_peaks
from engine.trace import Trace
from fieldkit.filling.model import Destination, Filled
from fieldkit.filling.runs import Run, reopen_run, without_blanks
from fieldkit.filling.scale import factor
from fieldkit.plots import traces
from fieldkit.plots.model import Plot
from fieldkit.readers.formats import refusals_naming

T = TypeVar("T")

# The record then lacks the figure, and the verification is incomplete rather than unreadable.
_TOO_SHORT = ("signal.record_short_for_drift", "signal.stretch_short_for_drift")


@dataclass(frozen=True)
class Blank:
    """`start` and `end` (s) are the verifier's choice; `remarks` say why a figure is missing."""

    run: Run
    noise: Noise | None
    drift: Drift | None
    start: float | None = None
    end: float | None = None
    remarks: tuple[Message, ...] = ()

    def plot(self) -> Plot:
        run = self.run
        return traces.blank(run.trace, self.noise, self.drift, run.title, run.shown_unit)


def measure_blank(
    run: Run,
    procedure: Procedure,
    spec: DetectorSpec,
    start: float | None = None,
    end: float | None = None,
) -> Blank:
    rules, trace, remarks = procedure.operations, run.trace, list[Message]()
    shortest = _seconds(rules.noise.shortest_record if rules.noise else None)
    settle = _seconds(rules.noise.skip if rules.noise else None)
    chosen: dict[str, Any] = {"start": start, "end": end, "settle": settle}

    def attempt(measure: Callable[..., T], **lengths: float | None) -> T | None:
        try:
            return measure(trace, **chosen, **lengths)
        except Refusal as refusal:
            excused = shortest and refusal.code == "signal.record_short_for_noise"
            if refusal.code not in _TOO_SHORT and not excused:
                raise refusal.in_file(run.export.name) from None
            remarks.extend(refusal.messages)
            return None

    stretch = _seconds(rules.noise.stretch if rules.noise else None) or None
    noise, drift = attempt(measure_noise, stretch=stretch, shortest=shortest), None
    if noise and not noise.value > 0:
        raise Refusal.of("filling.flat").in_file(run.export.name)
    if rules.drift and "drift" in spec.operations:
        stretch = _seconds(rules.drift.shortest)
        drift = attempt(measure_drift, stretch=stretch, shortest=max(shortest, stretch))
    return Blank(run, noise, drift, start, end, tuple(remarks))


def fill_baseline(blank: Blank, to: Destination) -> Filled:
    """`noise`, `drift` and `source`; a figure that the run is too short for is None."""
    run, noise, drift = blank.run, blank.noise, blank.drift
    unit = to.unit or run.size.unit
    with refusals_naming(run.export.name):
        signal = factor(run.size, unit)
    doubts: list[Doubt] = ["peaks"] if _has_peaks(blank) else []
    source = run.source(*doubts) | without_blanks(
        start=float(run.trace.time[0]),
        end=float(run.trace.time[-1]),
        chosen=blank.start is not None or blank.end is not None,
        chosen_start=blank.start,
        chosen_end=blank.end,
        noise_start=noise and tidy(noise.start),
        noise_end=noise and tidy(noise.end),
        drift_start=drift and tidy(drift.start),
        drift_end=drift and tidy(drift.end),
        extrapolated=drift and drift.extrapolated,
        pulses=noise and [tidy(at) for at in noise.pulses[:MOST_ITEMS]],
    )
    values = {
        "noise": noise and tidy(noise.value * signal),
        "drift": drift and tidy(drift.value * signal),
        "source": source,
    }
    remarks = [*run.remarks, *blank.remarks, *([Message("filling.has_peaks")] if doubts else [])]
    return Filled(values, unit, tuple(remarks))


def reopen_blank(
    data: bytes, source: BlankSource, procedure: Procedure, spec: DetectorSpec
) -> Blank:
    """A stored blank, measured over the same choice, ready to be plotted or chosen anew."""
    run = reopen_run(data, source)
    return measure_blank(run, procedure, spec, source.chosen_start, source.chosen_end)


def _has_peaks(blank: Blank) -> bool:
    """Whether the stretch looks like an injection, whose peaks would be counted as noise."""
    if not blank.noise:
        return False
    trace = blank.run.trace
    points = slice(*trace.time.searchsorted(blank.noise.level.time[[0, -1]]))
    part = Trace(trace.time[points], trace.signal[points])
    return without_peaks(part, find_peaks(part)) is not part


def _seconds(duration: Quantity | None) -> float:
    return duration.to("s") if duration else 0.0
