"""All that can be measured in a channel, with no procedure to say how."""

from contextlib import suppress
from dataclasses import dataclass

from engine.message import Refusal
from engine.signal.baseline import Drift, Noise, measure_drift, measure_noise, without_peaks
from engine.signal.peaks import find_peaks
from engine.trace import Peak
from fieldkit.plots import traces
from fieldkit.plots.model import Plot
from fieldkit.readers.model import Channel

_SHORTEST_FOR_DRIFT = 60.0


@dataclass(frozen=True)
class Survey:
    """`bridged` says that noise and drift were taken between the peaks of an injection."""

    channel: Channel
    peaks: tuple[Peak, ...] = ()
    noise: Noise | None = None
    drift: Drift | None = None
    bridged: bool = False

    def plot(self) -> Plot | None:
        if not (trace := self.channel.trace):
            return None
        if not self.bridged and self.noise and self._peaks_are_noise(self.noise):
            return traces.blank(trace, self.noise, self.drift, "", self.channel.unit)
        numbers = map(str, range(1, len(self.peaks) + 1))
        return traces.chromatogram(trace, self.peaks, "", self.channel.unit, numbers)

    def _peaks_are_noise(self, noise: Noise) -> bool:
        return all(abs(peak.height) < 10 * noise.value for peak in self.peaks)


def survey(channel: Channel) -> Survey:
    """A figure that the trace is too short or too sparse for is None."""
    if not (trace := channel.trace):
        return Survey(channel)
    peaks = find_peaks(trace)
    baseline, noise, drift = without_peaks(trace, peaks), None, None
    with suppress(Refusal):
        noise = measure_noise(baseline)
    with suppress(Refusal):
        drift = measure_drift(baseline, shortest=_SHORTEST_FOR_DRIFT)
    return Survey(channel, tuple(peaks), noise, drift, baseline is not trace)
