import pytest

from engine.record import Series
from engine.schema import validate
from engine.units import unit
from fieldkit.filling.injection import injection_plot, reopen_injection
from fieldkit.filling.model import Destination, Export
from fieldkit.filling.series import fill_series, find_injections
from fieldkit.plots.model import Segment
from fieldkit.readers.model import NO_ANSWERS, Answers
from tests.filling.runs import TIME, WIDTH, area, injection, signal, text
from tests.readers import samples
from tests.readers.samples import refusal

IN_MV = Destination(unit("mV"))


def series(exports, answers=NO_ANSWERS, to=IN_MV, figures=None):
    filled = fill_series(find_injections(exports, answers, to, figures), to)
    return validate(Series, filled.values)


def aia(factor, **more):
    table = {"peak_retention_time": [30], "peak_area": [samples.AREA * factor]}
    return Export("run.cdf", samples.netcdf(table | more))


def test_a_series_lands_in_the_record_s_units():
    exports = [injection((60, 100 + n), header="Time (s),Signal (µV)") for n in range(3)]
    found = series(exports, to=Destination(unit("mV"), "min"))
    assert found.retention == pytest.approx([1, 1, 1], rel=1e-4)
    assert found.height == pytest.approx([0.100, 0.101, 0.102], rel=2e-3)
    assert found.area == pytest.approx([area(h) / 60 for h in (0.100, 0.101, 0.102)], rel=2e-3)
    assert found.width == pytest.approx([WIDTH / 60] * 3, rel=3e-3)
    assert not found.signal_to_noise
    assert [(one.injection, one.sha256) for one in found.sources] == [
        (number, export.sha256) for number, export in enumerate(exports, 1)
    ]


def test_the_files_of_one_series_may_differ_in_their_unit():
    saved = [("mV", 1), ("µV", 1000), ("V", 0.001), ("мкВ", 1000)]
    exports = [
        Export("run.csv", text(TIME, by * signal((30, 40), (60, 100 + n)), header=f"t (s),U ({u})"))
        for n, (u, by) in enumerate(saved)
    ]
    found = series(exports, Answers(peak_at=60))
    assert found.area == pytest.approx([area(100 + n) for n in range(4)], rel=2e-3)


def test_a_negative_peak_counts_by_magnitude_and_is_flagged():
    found = series([injection((60, -100))])
    assert found.area == pytest.approx([area(100)], rel=2e-3)
    assert found.sources[0].flags == ["negative"]


def test_two_likely_peaks_are_a_question():
    exports = [injection((40, 100 + n), (80, 90)) for n in range(2)]
    question = refusal(series, exports)
    assert [option.value for option in question.options] == pytest.approx([40, 80], abs=0.01)
    found = series(exports, NO_ANSWERS.settle(question, question.options[1]))
    assert found.height == pytest.approx([90, 90], rel=2e-3)


def test_an_injection_without_the_peak_is_named():
    exports = [injection((60, 100)), injection((60, 101)), injection((20, 100), name="odd.csv")]
    problem = refusal(series, exports)
    assert (problem.file, problem.messages[0].place) == ("odd.csv", (2,))


@pytest.mark.parametrize("asked", ["TCD back", "tcd", "2"])
def test_a_channel_is_asked_for_and_found_by_name_or_number(asked):
    header = "Time (s),FID front (pA),TCD back (mV)"
    exports = [Export("both.csv", text(TIME, signal((60, 7)), signal((60, 50)), header=header))]
    assert [one.value for one in refusal(series, exports).options] == ["FID front", "TCD back"]
    assert refusal(series, exports, Answers(channel="ECD")).code == "filling.no_such_channel"
    found = series(exports, Answers(channel=asked))
    assert found.height == pytest.approx([50], rel=2e-3)
    assert found.sources[0].channel == "TCD back"


def test_runs_of_two_detectors_are_not_one_series():
    exports = [Export(name, samples.netcdf(detector_name=name)) for name in ("DAD A", "DAD B")]
    assert refusal(series, exports).code == "filling.other_channel"
    exports = [injection((60, 1)), injection((60, 1), header="Time (s),Signal (pA)")]
    assert refusal(series, exports, NO_ANSWERS, Destination()).code == "filling.other_unit"


@pytest.mark.parametrize("heading", ["Signal", "Signal (EU)", "Signal (a.u.)"])
def test_a_missing_or_unknown_unit_is_a_question(heading):
    exports = [injection((60, 100), header=f"Time (s),{heading}")]
    assert refusal(series, exports).field == "signal_unit"
    found = series(exports, Answers(signal_unit="25 µV"))
    assert found.height == pytest.approx([2.5], rel=2e-3)
    assert found.sources[0].signal_unit.to("µV") == 25


def test_an_answer_never_overrules_the_file_s_unit():
    found = series([injection((60, 100))], Answers(signal_unit="V"))
    assert found.height == pytest.approx([100], rel=2e-3)


def test_a_conductivity_detector_s_microsiemens_are_per_centimetre():
    exports = [injection((60, 100), header="Time (s),Signal (uS)")]
    found = series(exports, to=Destination(unit("mS/cm")))
    assert found.height == pytest.approx([0.1], rel=2e-3)


def test_the_vendor_s_figures_come_in_the_trace_s_unit_with_the_difference():
    found = series([aia(1010)], figures="vendor")
    assert found.area == pytest.approx([1.01 * samples.AREA / 1000], rel=1e-6)
    assert not found.height
    assert found.sources[0].figures == "vendor"
    assert found.sources[0].difference == pytest.approx(-0.99, abs=0.05)


def test_a_vendor_s_table_of_unknown_scale_is_never_used():
    assert refusal(series, [aia(7.1)], NO_ANSWERS, IN_MV, "vendor").code == "filling.vendor_scale"
    assert series([aia(7.1)]).sources[0].difference is None


def test_a_report_gives_the_vendor_s_figures():
    found = series([Export("Report.TXT", samples.REPORT)], Answers(channel="FID1A", peak_at=30))
    assert (found.retention, found.height, found.area) == ([30], [10.00625], [312.5])
    assert injection_plot(samples.REPORT, found.sources[0]) is None


def test_another_peak_is_chosen_for_one_stored_injection():
    exports = [injection((40, 100 + n), (80, 30)) for n in range(2)]
    before = series(exports, Answers(peak_at=40))
    changed = reopen_injection(exports[1].data, before.sources[1]).with_peak(78)
    after = validate(Series, fill_series([changed], IN_MV).values)
    assert after.height == pytest.approx([30], rel=2e-3)
    assert after.sources[0].retention == pytest.approx(80, abs=0.01)


def test_moved_bounds_are_stored_and_drawn_again():
    export = injection((60, 100), header="Time,Signal")
    before = series([export], Answers(time_unit="s", signal_unit="mV"))
    changed = reopen_injection(export.data, before.sources[0]).with_bounds(56, 64)
    after = validate(Series, fill_series([changed], IN_MV).values)
    # Two deviations to each side hold 95.45 %, less the strip under a baseline at 13.53 %.
    assert after.area == pytest.approx([0.9545 * area(100) - 8 * 13.53], rel=5e-3)
    assert after.sources[0].moved
    assert reopen_injection(export.data, after.sources[0]).peak == changed.peak
    layers = injection_plot(export.data, after.sources[0]).layers
    (baseline,) = (one for one in layers if isinstance(one, Segment) and one.role == "baseline")
    assert (*baseline.start, *baseline.end) == pytest.approx((56, 23.53, 64, 23.53), abs=0.1)


def test_figures_are_switched_between_ours_and_the_vendor_s():
    export = aia(1.01, peak_start_time=[20], peak_end_time=[40])
    theirs = reopen_injection(export.data, series([export]).sources[0]).with_figures("vendor")
    assert theirs.peak.area == pytest.approx(1.01 * samples.AREA, rel=1e-6)
    assert {one.start[0] for one in theirs.plot().layers if one.role == "bound"} == {20, 40}
    assert theirs.with_figures("ours").peak.area == pytest.approx(samples.AREA, rel=1e-3)


def test_shimadzu_s_bare_numbers_are_never_taken_for_millivolts():
    exports = [Export("gc.txt", samples.shimadzu(gc=True))]
    question = refusal(series, exports, NO_ANSWERS, Destination(unit("mV"), vouched=True))
    assert question.field == "signal_unit"
    found = series(exports, to=Destination(unit("µV"), vouched=True))
    assert found.height == pytest.approx([samples.HEIGHT], rel=1e-3)


def test_a_vendor_s_peak_cut_off_on_its_slope_is_drawn_over_its_own_baseline():
    table = {"peak_retention_time": [30], "peak_area": [samples.AREA * 0.9772]}
    table |= {"peak_height": [samples.HEIGHT], "peak_start_time": [20], "peak_end_time": [34]}
    for side, time in (("start", 20), ("stop", 34)):
        table |= {f"baseline_{side}_time": [time], f"baseline_{side}_value": [100]}
    data = samples.netcdf(table)
    source = series([Export("a.cdf", data)], figures="vendor").sources[0]
    layers = injection_plot(data, source).layers
    (baseline,) = (one for one in layers if isinstance(one, Segment) and one.role == "baseline")
    assert (*baseline.start, *baseline.end) == pytest.approx((20, 100, 34, 100), abs=2)
