from types import SimpleNamespace

import numpy as np
import pytest

from engine.message import Refusal
from engine.signal.control_peak import choose_control_peak
from engine.signal.peaks import find_peaks
from engine.trace import Peak
from tests.engine.signal.shapes import gaussian, seconds, tailing, trace, white


def peak(retention, area, width=4.0, flags=()):
    """With a noise of 1, so that its height is its ratio of signal to noise."""
    height = area / width
    bounds = retention - 2 * width, retention + 2 * width
    return Peak(retention, height, area, width, *bounds, 0, 0, abs(height), flags)


def chosen(injections, peak_at=None):
    return [found.retention for found in choose_control_peak(injections, peak_at)]


def refusal(injections, peak_at=None):
    with pytest.raises(Refusal) as caught:
        choose_control_peak(injections, peak_at)
    return caught.value.messages[0]


SOLVENT = peak(40, 1e7, width=9)
CLIPPED = peak(150, 1e5, flags=("clipped",))
TIMES = [200, 201.5, 199]


@pytest.mark.parametrize(
    "others",
    [
        [],
        [SOLVENT],
        [SOLVENT, peak(120, 100), peak(260, 200)],
        [peak(40, 1e7, width=2)],
        [CLIPPED],
        [CLIPPED, peak(158, 6e4, flags=("clipped",))],
        [peak(60, 300)],
        [peak(60, 8), peak(260, 8)],
    ],
    ids=["alone", "solvent", "impurities", "narrow", "clipped", "isomers", "air", "specks"],
)
def test_an_evident_peak_needs_no_telling(others):
    assert chosen([[*others, peak(at, 1e4)] for at in TIMES]) == TIMES


@pytest.mark.parametrize(
    "other",
    [peak(260, 8e3), peak(60, 1e5), peak(140, 5e5), peak(300, 5e6, width=8)],
    ids=["rival", "small solvent", "close solvent", "late solvent"],
)
def test_a_doubt_is_refused_and_the_time_settles_it(other):
    injections = [[other, peak(at, 1e4)] for at in TIMES]
    message = refusal(injections)
    assert message.code == "signal.peak_unclear"
    assert len(message.values["candidates"]) == 2
    assert chosen(injections, peak_at=202) == TIMES


def test_a_solvent_is_not_taken_for_a_peak_too_weak_to_quantify():
    assert refusal([[SOLVENT, peak(200, 20)]] * 3).code == "signal.peak_unclear"


@pytest.mark.parametrize("peaks", [[CLIPPED], [peak(20, 50), CLIPPED]])
def test_a_clipped_solvent_alone_is_refused(peaks):
    assert refusal([peaks] * 3).code == "signal.only_solvent"


@pytest.mark.parametrize("peak_at", [None, 200])
def test_an_injection_without_the_peak_is_named(peak_at):
    full = [SOLVENT, peak(200, 1e4), peak(206, 100)]
    message = refusal([full, [SOLVENT, peak(206, 100)], full], peak_at)
    assert (message.code, message.values["injection"]) == ("signal.peak_absent", 2)


def test_an_injection_with_no_peaks_is_named():
    message = refusal([[SOLVENT], []])
    assert (message.code, message.values["injection"]) == ("signal.no_peaks", 2)


def test_a_time_with_no_peak_is_refused():
    assert refusal([[peak(200, 1e4)]], peak_at=100).code == "signal.no_peak_at"


def test_two_equal_matches_are_refused():
    single = [peak(200, 1e4)]
    message = refusal([single, single, [peak(197, 1e4), peak(203, 1e4)]], peak_at=200)
    assert (message.code, message.values["injection"]) == ("signal.match_unclear", 3)


def test_a_poor_injection_and_an_unsteady_time_are_results():
    injections = [[SOLVENT, peak(*each)] for each in [(200, 1e4), (200.5, 900), (225, 1e4)]]
    assert chosen(injections) == [200, 200.5, 225]


def test_a_pattern_that_moves_as_a_whole_is_followed():
    def injection(shift):
        return [peak(at * shift, 1e4) for at in (100, 200, 208, 300)]

    assert chosen([injection(1), injection(1), injection(1.03)], 208) == [208, 208, 208 * 1.03]


def test_a_negative_peak_is_not_matched_with_a_positive_one():
    injections = [[peak(200, -1e4)], [peak(200, -1e4)], [peak(200, 1e4), peak(204, -1e4)]]
    assert chosen(injections, 200) == [200, 200, 204]


def test_a_vendors_rows_need_only_time_and_area():
    rows = [[(30, 1e7), (at, 1e4)] for at in TIMES]
    tables = [[SimpleNamespace(retention=at, area=area) for at, area in table] for table in rows]
    assert chosen(tables) == TIMES


@pytest.mark.parametrize("limit", [np.inf, 2e4])
def test_from_traces_with_a_solvent(limit):
    time = seconds(300, 10)
    solvent, _ = tailing(time, 40, 1e6, 1.5, 5)
    signals = [solvent + gaussian(time, at, 2000, 2) + white(time, i) for i, at in enumerate(TIMES)]
    injections = [find_peaks(trace(time, np.minimum(signal, limit))) for signal in signals]
    assert chosen(injections) == pytest.approx(TIMES, abs=0.02)
