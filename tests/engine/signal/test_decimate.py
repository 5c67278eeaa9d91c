import numpy as np
import pytest

from engine.signal.decimate import decimate
from tests.engine.signal.shapes import seconds, trace

TIME = seconds(100, 100)


def test_a_pulse_of_one_point_is_kept():
    signal = np.zeros(len(TIME))
    signal[[1234, 8765]] = 5, -3
    columns = decimate(trace(TIME, signal), 10)
    assert columns.high.tolist() == [0, 5, 0, 0, 0, 0, 0, 0, 0, 0]
    assert columns.low.tolist() == [0, 0, 0, 0, 0, 0, 0, 0, -3, 0]


def test_columns_between_two_points_follow_the_line():
    columns = decimate(trace([0, 4], [0, 8]), 4)
    assert columns.low.tolist() == [0, 2, 4, 6]
    assert columns.high.tolist() == [2, 4, 6, 8]


def test_columns_outside_the_record_are_left_out():
    assert decimate(trace(TIME, TIME), 4, 50, 250).time.tolist() == [75]


@pytest.mark.parametrize(("time", "options"), [([], (5,)), (TIME, (0,)), (TIME, (5, 60, 40))])
def test_nothing_to_show(time, options):
    assert not len(decimate(trace(time, time), *options).time)
