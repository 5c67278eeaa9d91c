"""The plots of a trace: a chromatogram with its peaks, and a blank with its noise and drift."""

from collections.abc import Iterable, Sequence

import numpy as np

from engine.message import Message
from engine.quantity import Quantity
from engine.signal.baseline import Drift, Noise
from engine.trace import Peak, Trace
from engine.units import Unit
from fieldkit.plots.model import Axis, Band, Curve, Label, Layer, Plot, Point, Points, Segment

SignalUnit = Unit | Quantity | str
_BOUND = 0.06
"""The length of a bound's mark, as a share of its peak's height."""


def chromatogram(
    trace: Trace,
    peaks: Sequence[Peak],
    title: Label,
    unit: SignalUnit,
    labels: Iterable[Label] = (),
) -> Plot:
    """The trace with each peak's baseline and bounds; `labels` stand at the peaks' tops."""
    signal = Curve(trace.time, trace.signal)
    baselines = [
        Segment(
            (peak.start, peak.start_level),
            (peak.end, peak.end_level),
            "baseline",
            Message("plot.baseline"),
        )
        for peak in peaks
    ]
    bounds = [
        _bound(trace, at, level, peak.height)
        for peak in peaks
        for at, level in ((peak.start, peak.start_level), (peak.end, peak.end_level))
    ]
    tops = tuple(
        Point(peak.retention, _signal_at(trace, peak.retention), label)
        for peak, label in zip(peaks, labels, strict=False)
    )
    return _plot(title, unit, [signal, *baselines, *bounds, Points(tops)])


def blank(
    trace: Trace, noise: Noise | None, drift: Drift | None, title: Label, unit: SignalUnit
) -> Plot:
    """The trace with the band of its noise, the level that drifts, and the pulses left out."""
    layers: list[Layer] = [Curve(trace.time, trace.signal)]
    if noise:
        time, level = noise.level.time, noise.level.signal
        low, high = level + noise.low, level + noise.high
        layers.insert(0, Band(time, low, high, "noise", Message("plot.noise")))
    if drift:
        taken = (drift.level.time >= drift.start) & (drift.level.time <= drift.end)
        time, level = drift.level.time[taken], drift.level.signal[taken]
        layers.append(Curve(time, level, "drift", Message("plot.drift")))
    if noise:
        for at in (noise.start, noise.end):
            middle = _signal_at(noise.level, at)
            ends = (at, middle + 1.5 * noise.low), (at, middle + 1.5 * noise.high)
            layers.append(Segment(*ends, "bound", Message("plot.noise_stretch")))
    if noise and noise.pulses:
        pulses = tuple(_pulse(trace, noise.level, at) for at in noise.pulses)
        layers.append(Points(pulses, "pulse", Message("plot.pulse")))
    return _plot(title, unit, layers)


def _plot(title: Label, unit: SignalUnit, layers: list[Layer]) -> Plot:
    signal = Message.of("plot.signal_in", unit=unit) if unit else Message("plot.signal")
    return Plot(title, Axis(Message("plot.time")), Axis(signal), tuple(layers))


def _signal_at(trace: Trace, time: float) -> float:
    return float(np.interp(time, trace.time, trace.signal))


def _bound(trace: Trace, at: float, level: float, height: float) -> Segment:
    """A short mark; where peaks are fused, the line dropped from their valley."""
    tip = level + max(_signal_at(trace, at) - level, _BOUND * height, key=abs)
    return Segment((at, level), (at, tip), "bound", Message("plot.bound"))


def _pulse(trace: Trace, level: Trace, at: float) -> Point:
    """The pulse's tip. It lasts a second at most."""
    first, last = np.searchsorted(trace.time, (at - 1, at + 1))
    near = trace.signal[min(first, len(trace.time) - 1) : last + 1]
    return Point(at, float(near[np.abs(near - _signal_at(level, at)).argmax()]))
