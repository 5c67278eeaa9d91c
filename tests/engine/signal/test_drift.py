import numpy as np
import pytest

from engine.message import Refusal
from engine.signal.baseline import measure_drift
from tests.engine.signal.shapes import gaussian, pulses, seconds, sine, trace, uneven, white

HOUR = seconds(3600, 5)
HALF_HOUR = seconds(1800, 5)

# Each shifts by exactly 1 within the hour.
COURSES = {
    "ramp": lambda time: time / 3600,
    "fall": lambda time: -time / 3600,
    "arch": lambda time: np.sin(np.pi * time / 3600),
    "hump": lambda time: gaussian(time, 1500, 1, 150),
    "roof": lambda time: -abs(time - 1800) / 1800,
    "settling": lambda time: np.exp(-time / 400),
    "step": lambda time: 1.0 * (time > 1000),
}


def drift(time, signal, **options):
    return measure_drift(trace(time, signal), **options)


@pytest.mark.parametrize("course", COURSES)
@pytest.mark.parametrize("time", [HOUR, seconds(3600, 1), uneven(3600, 5)], ids=len)
def test_drift_is_the_largest_shift_within_the_hour(course, time):
    for seed in range(3):
        noise = white(time, seed, 0.03) + sine(time, 20, 0.1, seed)
        found = drift(time, 50 + COURSES[course](time) + noise)
        assert found.value == pytest.approx(1, rel=0.04)
        assert not found.extrapolated


def test_lone_pulses_are_no_drift():
    signal = HOUR / 3600 + white(HOUR, 0, 0.01) + pulses(HOUR, [1, 2000, 3598], 500, 1)
    assert drift(HOUR, signal).value == pytest.approx(1, rel=0.01)


def test_a_longer_record_gives_its_worst_hour():
    time = seconds(7200, 1)
    # A parabola rises by 2² - 1² in its second hour, and by 1 in its first.
    signal = (time / 3600) ** 2
    worst = drift(time, signal)
    assert (worst.value, worst.start, worst.end) == pytest.approx((3, 3600, 7200), rel=1e-3)
    assert drift(time, signal, start=0, end=3600).value == pytest.approx(1, rel=1e-3)


def test_half_an_hour_is_scaled_to_the_hour():
    found = drift(HALF_HOUR, HALF_HOUR / 1800, shortest=1800)
    assert found.value == pytest.approx(2, rel=1e-3)
    assert found.extrapolated


def test_twenty_minutes_after_the_tenth_count_three_times():
    signal = np.where(HALF_HOUR < 600, (600 - HALF_HOUR) / 10, (HALF_HOUR - 600) / 1200)
    found = drift(HALF_HOUR, signal, shortest=1800, settle=600, stretch=1200)
    assert (found.value, found.start, found.end) == pytest.approx((3, 600, 1800), rel=1e-3)


def test_a_true_hour_is_used_when_there_is_one():
    found = drift(HOUR, COURSES["arch"](HOUR), shortest=1800, settle=600, stretch=1200)
    assert found.value == pytest.approx(1, rel=0.01)
    assert not found.extrapolated


def test_3600_points_a_second_apart_are_an_hour():
    time = np.arange(3600.0)
    assert not drift(time, time).extrapolated


@pytest.mark.parametrize(
    ("time", "options", "code"),
    [
        (seconds(3590, 1), {}, "record_short_for_drift"),
        (HOUR, {"start": 0, "end": 3000}, "stretch_short_for_drift"),
        (HOUR[(HOUR < 1000) | (HOUR > 1200)], {}, "gap"),
    ],
)
def test_what_cannot_show_the_drift_is_refused(time, options, code):
    with pytest.raises(Refusal) as refusal:
        drift(time, time, **options)
    assert refusal.value.code == f"signal.{code}"
