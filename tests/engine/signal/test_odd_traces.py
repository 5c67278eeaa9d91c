"""Whatever a file holds, the answer is sane figures or a refusal."""

from contextlib import suppress

import numpy as np
import pytest

from engine.message import Refusal
from engine.signal.baseline import measure_drift, measure_noise, without_peaks
from engine.signal.control_peak import choose_control_peak
from engine.signal.peaks import find_peaks, integrate
from tests.engine.signal.shapes import gaussian, trace

pytestmark = pytest.mark.filterwarnings("error")


def odd_trace(random):
    count = random.choice([2, 4, 5, 7, 12, 40, 65, 300, 1500])
    steps = np.exp(random.normal(0, random.choice([0, 0.3, 2]), count))
    time = np.cumsum(steps) * random.choice([1e-6, 0.05, 0.5, 1, 10, 1e5])
    index = np.arange(count)
    parts = [
        random.normal(size=count),
        np.cumsum(random.normal(size=count)),
        index / count,
        index > random.uniform(0, count),
        random.random(count) < 0.02,
        np.sin(index / random.uniform(0.3, 50)),
        index % random.integers(2, 40),
        *(gaussian(index, at, 1, 10 ** random.uniform(-0.3, 2)) for at in random.choice(index, 9)),
    ]
    signs = random.choice([0, 0, 0, 0, 1, 1, -1], len(parts))
    signal = signs * 10 ** random.uniform(-2, 4, len(parts)) @ np.array(parts)
    if random.random() < 0.3:
        signal = np.round(np.clip(signal, *np.quantile(signal, (0.1, 0.9))))
    return trace(time, (signal + random.choice([0, 1e9])) * random.choice([1, 1e-15, 1e12]))


@pytest.mark.parametrize("seed", range(10))
def test_only_refusals_are_raised(seed):
    random = np.random.default_rng(seed)
    for _ in range(40):
        odd = odd_trace(random)
        peaks = find_peaks(odd)
        for peak in peaks:
            assert odd.time[0] <= peak.start <= peak.retention <= peak.end <= odd.time[-1]
            assert (peak.area < 0) == (peak.height < 0) == ("negative" in peak.flags)
            assert np.isfinite([peak.area, peak.height, peak.width, peak.signal_to_noise]).all()
        with suppress(Refusal):
            assert np.isfinite(integrate(odd, *sorted(random.choice(odd.time, 2))).area)
        with suppress(Refusal):
            assert 0 <= measure_noise(without_peaks(odd, peaks)).value < np.inf
        with suppress(Refusal):
            assert 0 <= measure_drift(odd, shortest=0).value < np.inf
        with suppress(Refusal):
            assert len(choose_control_peak([peaks, peaks[1:], peaks[::2]])) == 3
