import numpy as np
import pytest
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from engine.message import Refusal
from engine.signal.baseline import measure_noise, without_peaks
from engine.signal.peaks import find_peaks
from tests.engine.signal.shapes import (
    filtered,
    gaussian,
    lagged,
    pulses,
    seconds,
    sine,
    trace,
    uneven,
    white,
)

TIME = seconds(600, 20)


def noise(signal, time=TIME, **options):
    return measure_noise(trace(time, signal), **options)


def worst_swing(signal, rate):
    """The widest range of the raw points in any 20 s."""
    points = 20 * rate + 1
    return np.max(maximum_filter1d(signal, points) - minimum_filter1d(signal, points))


@pytest.mark.parametrize("period", [2, 3.7, 10, 20])
@pytest.mark.parametrize("slope", [0.01, -1])
@pytest.mark.parametrize("time", [TIME, seconds(60, 50), uneven(600, 20)], ids=len)
def test_a_sine_on_a_ramp_gives_its_swing(period, slope, time):
    found = noise(sine(time, period, 3, phase=1) + slope * time, time)
    assert found.value == pytest.approx(3, rel=0.05)
    assert not found.pulses


@pytest.mark.parametrize("period", [2, 10, 20])
@pytest.mark.parametrize("phase", [0, 1, 2])
def test_an_equal_slow_wave_adds_under_15_percent(period, phase):
    assert 0.95 < noise(sine(TIME, period, 1) + sine(TIME, 300, 1, phase)).value < 1.15


@pytest.mark.parametrize("height", [3, -10, 1e4])
@pytest.mark.parametrize("length", [0.05, 0.4, 1])
@pytest.mark.parametrize("rest", [sine(TIME, 2, 1), sine(TIME, 20, 1), white(TIME) / 7])
def test_lone_pulses_are_left_out_and_marked(height, length, rest):
    starts = [0.5, 100, 123, 598]
    found = noise(rest + pulses(TIME, starts, height, length))
    assert found.value == pytest.approx(worst_swing(rest, 20), rel=0.04)
    assert found.pulses == pytest.approx(starts, abs=1)


def test_the_skirts_of_a_lone_pulse_go_with_it():
    found = noise(sine(TIME, 5, 1) + gaussian(TIME, 200, 50, 0.2))
    assert found.value == pytest.approx(1, rel=0.02)


@pytest.mark.parametrize(
    "extra",
    [
        pulses(TIME, range(5, 600, 10), 10, 0.5),
        pulses(TIME, [300, 319], -10, 0.1),
        pulses(TIME, [300], 30, 0.5) + pulses(TIME, [310], 5, 0.5),
        pulses(TIME, [300], 10, 2),
    ],
    ids=["all along", "twice", "unequal", "too long"],
)
def test_recurring_and_long_pulses_count(extra):
    signal = sine(TIME, 5, 1) + extra
    found = noise(signal)
    assert found.value == pytest.approx(worst_swing(signal, 20), rel=0.05)
    assert not found.pulses


RANDOM = {
    "white": lambda time, rate, seed: white(time, seed),
    "filtered": lambda time, rate, seed: filtered(time, rate, seed),
    "lagged": lambda time, rate, seed: lagged(time, rate / 2, seed),
    "counts": lambda time, rate, seed: np.round(white(time, seed, 0.6)),
    "swelling": lambda time, rate, seed: white(time, seed) * (1 + 2 * (abs(time - 60) < 15)),
}


@pytest.mark.parametrize("kind", RANDOM)
@pytest.mark.parametrize(("length", "rate"), [(120, 50), (600, 10), (1800, 2)])
def test_random_noise_is_its_worst_swing_in_20_s(kind, length, rate):
    time = seconds(length, rate)
    for seed in range(10):
        signal = RANDOM[kind](time, rate, seed)
        found = noise(signal + 0.2 * time, time)
        assert found.value == pytest.approx(worst_swing(signal, rate), rel=0.12)


def test_the_worst_stretch_is_taken_unless_one_is_chosen():
    signal = sine(TIME, 5, 1) * np.where((TIME > 400) & (TIME < 460), 4, 1)
    worst = noise(signal, stretch=60)
    assert worst.value == pytest.approx(4, rel=0.05)
    assert worst.end - worst.start == pytest.approx(60)
    assert 400 < (worst.start + worst.end) / 2 < 460
    assert noise(signal, start=100, end=300).value == pytest.approx(1, rel=0.05)
    assert noise(signal, settle=480).value == pytest.approx(1, rel=0.05)


def test_the_band_holds_the_signal_in_the_worst_stretch():
    signal = white(TIME) + 0.1 * TIME
    found = noise(signal)
    rest = signal - np.interp(TIME, found.level.time, found.level.signal)
    inside = rest[(found.start - 0.5 <= TIME) & (found.end + 0.5 >= TIME)]
    assert (inside.min(), inside.max()) == pytest.approx((found.low, found.high))


@pytest.mark.parametrize(
    ("time", "options", "code"),
    [
        (TIME[:4], {}, "too_few_points"),
        (TIME[:300], {}, "record_short_for_noise"),
        (TIME, {"shortest": 1200}, "record_short_for_noise"),
        (TIME, {"start": 0, "end": 50, "stretch": 60}, "stretch_short_for_noise"),
        (TIME, {"start": 700, "end": 800}, "empty_stretch"),
        (TIME, {"start": 200, "end": 100}, "empty_stretch"),
        (TIME[(TIME < 100) | (TIME > 120)], {}, "gap"),
    ],
)
def test_what_cannot_show_the_noise_is_refused(time, options, code):
    with pytest.raises(Refusal) as refusal:
        noise(white(time), time, **options)
    assert refusal.value.code == f"signal.{code}"


def test_the_noise_of_an_injection_is_taken_between_its_peaks():
    run = trace(TIME, white(TIME) + gaussian(TIME, 200, 5000, 2) + gaussian(TIME, 400, 900, 3))
    found = measure_noise(without_peaks(run, find_peaks(run)))
    assert found.value == pytest.approx(worst_swing(white(TIME), 20), rel=0.12)


@pytest.mark.parametrize(
    "extra",
    [sine(TIME, 20, 100), pulses(TIME, range(5, 600, 15), 100, 1), gaussian(TIME, 300, 500, 80)],
    ids=["sine", "pulses", "hump"],
)
def test_a_blank_keeps_what_looks_like_peaks(extra):
    blank = trace(TIME, white(TIME) + extra)
    assert without_peaks(blank, find_peaks(blank)) is blank
