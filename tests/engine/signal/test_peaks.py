import numpy as np
import pytest

from engine.message import Refusal
from engine.signal.peaks import find_peaks, integrate
from tests.engine.signal.shapes import (
    HALF_HEIGHT_WIDTH,
    filtered,
    gaussian,
    gaussian_area,
    lagged,
    seconds,
    sine,
    tailing,
    trace,
    uneven,
    white,
)

TIME = seconds(300, 20)
NOISE = white(TIME)


def peaks_of(signal, time=TIME):
    return find_peaks(trace(time, signal))


def areas(peaks):
    return [peak.area for peak in peaks]


@pytest.mark.parametrize(("height", "limit"), [(1000, 0.15), (100, 0.4)])
@pytest.mark.parametrize(
    ("rate", "sigma", "tau", "baseline"),
    [
        (20, 2, 3, lambda time: 0.05 * time),
        (10, 2, 4, lambda time: -time),
        (20, 1.5, 4.5, lambda time: 60 * (time / 600) ** 2),
        (20, 3, 3, lambda time: 0.03 * time + 10 * np.sin(time / 100)),
        (50, 1, 2, lambda time: 50 * np.exp(-time / 200)),
    ],
    ids=["ramp", "steep ramp", "parabola", "wave", "settling"],
)
def test_bias_and_scatter_of_a_tailing_peak(height, limit, rate, sigma, tau, baseline):
    time = seconds(600, rate)
    peak, area = tailing(time, 270, height, sigma, tau)
    runs = (peaks_of(peak + baseline(time) + white(time, seed), time) for seed in range(100, 150))
    errors = [100 * (max(run, key=lambda peak: peak.height).area / area - 1) for run in runs]
    assert abs(np.mean(errors)) <= limit
    assert np.std(errors, ddof=1) <= limit


@pytest.mark.parametrize("height", [1000, -1000])
@pytest.mark.parametrize(
    "time", [TIME, uneven(300, 20), TIME**2 / 300], ids=["even", "jitter", "slowing"]
)
@pytest.mark.parametrize("deviation", [0, 1])
def test_the_figures_of_a_gaussian(height, time, deviation):
    signal = gaussian(time, 140.02, height, 2) + 500 - 3 * time + white(time, 0, deviation)
    (peak,) = peaks_of(signal, time)
    assert peak.retention == pytest.approx(140.02, abs=0.01)
    assert peak.height == pytest.approx(height, rel=0.002)
    assert peak.area == pytest.approx(gaussian_area(height, 2), rel=0.002)
    assert peak.width == pytest.approx(2 * HALF_HEIGHT_WIDTH, rel=0.005)
    assert peak.start_level == pytest.approx(500 - 3 * peak.start, abs=0.5)
    assert peak.end_level == pytest.approx(500 - 3 * peak.end, abs=0.5)
    assert peak.flags == (("negative",) if height < 0 else ())


NOISES = {
    "white": white,
    "filtered": lambda time, seed: filtered(time, 20, seed),
    "lagged": lambda time, seed: lagged(time, 10, seed),
    "counts": lambda time, seed: np.round(white(time, seed)),
    "slow counts": lambda time, seed: np.round(filtered(time, 20, seed)),
}


@pytest.mark.parametrize("kind", NOISES)
def test_noise_of_any_kind_makes_no_peaks_and_sets_the_ratio(kind):
    for seed in range(5):
        noise = NOISES[kind](TIME, seed)
        assert peaks_of(noise) == []
        (peak,) = peaks_of(noise + np.round(gaussian(TIME, 150, 600, 2)))
        assert peak.area == pytest.approx(gaussian_area(600, 2), rel=0.01)
        assert peak.signal_to_noise == pytest.approx(600 / 6, rel=0.3)


@pytest.mark.parametrize("scale", [1e-15, 1e9])
def test_the_unit_and_the_offset_change_nothing(scale):
    (peak,) = peaks_of((gaussian(TIME, 150, 1000, 2) + NOISE + 1e6) * scale)
    assert peak.area / scale == pytest.approx(gaussian_area(1000, 2), rel=0.002)


def test_a_weak_peak_is_integrated_on_both_sides():
    (peak,) = peaks_of(gaussian(TIME, 150, 15, 2) + NOISE)
    assert peak.area == pytest.approx(gaussian_area(15, 2), rel=0.08)


@pytest.mark.parametrize("at", [100, 100.3, 100.5])
def test_a_peak_of_a_few_points(at):
    time = seconds(300, 1)
    (peak,) = peaks_of(gaussian(time, at, 1000, 0.8) + white(time), time)
    assert peak.area == pytest.approx(gaussian_area(1000, 0.8), rel=0.01)
    assert peak.retention == pytest.approx(at, abs=0.1)


@pytest.mark.parametrize("deviation", [0, 1])
def test_no_peak_is_lost_in_a_crowded_run(deviation):
    heights = [1000, 4000, 300] * 7
    signal = sum(gaussian(TIME, 10 + 14 * i, height, 1.2) for i, height in enumerate(heights))
    expected = [gaussian_area(height, 1.2) for height in heights]
    assert areas(peaks_of(signal + deviation * NOISE)) == pytest.approx(expected, rel=0.01)


def test_peaks_of_both_signs():
    heights = {100: 500, 150: -2000, 175: 600}
    signal = sum(gaussian(TIME, at, height, 2) for at, height in heights.items())
    expected = [gaussian_area(height, 2) for height in heights.values()]
    assert areas(peaks_of(signal + NOISE)) == pytest.approx(expected, rel=0.01)


def test_a_negative_tail_does_not_climb_the_next_peak():
    dip, area = tailing(TIME, 150, -4000, 1.5, 2.5)
    found = peaks_of(dip + gaussian(TIME, 185, 1000, 2) + NOISE)
    assert areas(found) == pytest.approx([area, gaussian_area(1000, 2)], rel=0.02)


def test_spikes_neither_split_a_peak_nor_pass_for_one():
    signal = gaussian(TIME, 150, 1000, 2) + NOISE
    signal[[500, 2950, 3090]] += 300, -200, 150
    assert areas(peaks_of(signal)) == pytest.approx([gaussian_area(1000, 2)], rel=0.002)


@pytest.mark.parametrize(
    "baseline",
    [sine(TIME, 330, 40), 300.0 * (TIME > 40), 2000 * np.exp(-TIME / 20)],
    ids=["wave", "step", "settling"],
)
def test_the_baseline_is_no_peak(baseline):
    found = peaks_of(gaussian(TIME, 170, 2000, 2) + baseline + NOISE)
    assert areas(found) == pytest.approx([gaussian_area(2000, 2)], rel=0.005)


def test_fused_peaks_are_parted_by_a_drop_line_and_flagged():
    one, other = peaks_of(gaussian(TIME, 150, 1000, 2) + gaussian(TIME, 157, 1000, 2) + NOISE)
    assert one.end == other.start == pytest.approx(153.5, abs=0.15)
    assert areas([one, other]) == pytest.approx([gaussian_area(1000, 2)] * 2, rel=0.015)
    assert one.flags == other.flags == ("unresolved",)


def test_peaks_that_part_at_the_baseline_are_not_flagged():
    found = peaks_of(gaussian(TIME, 150, 1000, 2) + gaussian(TIME, 165, 1000, 2) + NOISE)
    assert [peak.flags for peak in found] == [(), ()]


def test_a_shoulder_flags_its_peak():
    (peak,) = peaks_of(gaussian(TIME, 150, 1000, 2) + gaussian(TIME, 155, 350, 2) + NOISE)
    assert peak.flags == ("unresolved",)


@pytest.mark.parametrize("height", [3, 8, 20])
def test_an_impurity_at_the_foot_does_not_lift_the_baseline(height):
    signal = gaussian(TIME, 150, 1000, 1) + gaussian(TIME, 146, height, 0.5) + NOISE
    peak = max(peaks_of(signal), key=lambda peak: peak.height)
    assert peak.area == pytest.approx(gaussian_area(1000, 1), rel=0.012)


@pytest.mark.parametrize(("at", "flags", "error"), [(150, (), 0.01), (95, ("unresolved",), 0.2)])
def test_a_peak_on_a_solvent_tail_is_skimmed_and_flagged_where_it_is_steep(at, flags, error):
    solvent, _ = tailing(TIME, 30, 1e6, 1, 10)
    _, peak = peaks_of(solvent + gaussian(TIME, at, 3000, 1.5) + NOISE)
    assert peak.area == pytest.approx(gaussian_area(3000, 1.5), rel=error)
    assert peak.flags == flags


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("limit", [100, 900])
@pytest.mark.parametrize("later_noise", [0, 1])
def test_a_clipped_peak_is_flagged_and_centred(sign, limit, later_noise):
    signal = np.minimum(gaussian(TIME, 150, 1000, 2) + NOISE, limit)
    (peak,) = peaks_of(sign * (signal + white(TIME, 1, later_noise)))
    assert "clipped" in peak.flags
    assert peak.retention == pytest.approx(150, abs=0.1)
    assert peak.height == pytest.approx(sign * limit, rel=0.01)


@pytest.mark.parametrize("slope", [-0.3, 0.3])
def test_a_clipped_solvent_keeps_its_tail(slope):
    above = np.minimum(tailing(TIME, 40, 1e6, 1, 8)[0], 1e5 - slope * TIME)
    (peak,) = peaks_of(np.minimum(above + slope * TIME + NOISE, 1e5 - 10))
    assert peak.area == pytest.approx(np.trapezoid(above, TIME), rel=0.01)


@pytest.mark.parametrize("height", [40, 70, 150])
def test_a_noisy_round_top_is_not_clipped(height):
    for seed in range(20):
        (peak,) = peaks_of(gaussian(TIME, 150, height, 1) + white(TIME, seed))
        assert peak.flags == ()


def test_a_broad_top_in_whole_counts_is_not_clipped():
    (peak,) = peaks_of(np.round(gaussian(TIME, 150, 300, 8)))
    assert peak.flags == ()


@pytest.mark.parametrize("signal", [[], [1], [0, 5, 0], [7] * 100, range(100)], ids=len)
def test_flat_and_tiny_traces_have_no_peaks(signal):
    assert peaks_of(signal, range(len(signal))) == []


@pytest.mark.parametrize("height", [1000, -1000])
def test_between_the_verifiers_bounds(height):
    run = trace(TIME, gaussian(TIME, 150, height, 2) + 2 * TIME + NOISE)
    peak = integrate(run, 138.01, 161.99)
    assert (peak.start, peak.end) == (138.01, 161.99)
    assert peak.area == pytest.approx(gaussian_area(height, 2), rel=0.002)
    assert peak.signal_to_noise == pytest.approx(1000 / 6, rel=0.1)
    assert ("negative" in peak.flags) == (height < 0)


def test_a_drop_line_keeps_the_baseline_that_it_is_given():
    peak = integrate(trace(TIME, gaussian(TIME, 150, 1000, 2)), 130, 152, levels=(0, 0))
    # 84.13 % of a Gaussian lies before one deviation past its top.
    assert peak.area == pytest.approx(0.8413 * gaussian_area(1000, 2), rel=1e-3)
    assert peak.flags == ("unresolved",)


@pytest.mark.parametrize("bounds", [(160, 140), (-5, 20), (290, 301), (10.01, 10.02), (np.nan, 5)])
def test_bounds_that_enclose_nothing_are_refused(bounds):
    with pytest.raises(Refusal) as refusal:
        integrate(trace(TIME, NOISE), *bounds)
    assert refusal.value.code == "signal.bad_bounds"
