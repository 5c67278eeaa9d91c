import struct
from datetime import datetime

import numpy as np
import pytest

from engine.quantity import quantity
from fieldkit.language import explain
from fieldkit.readers import limits
from fieldkit.readers.dates import parse_acquired
from fieldkit.readers.formats import read_data, read_file
from fieldkit.readers.model import Answers, VendorPeak
from tests.readers import samples
from tests.readers.samples import AREA, COUNTS, HEIGHT, TIME, WIDTH, refusal


def channel_of(data, signal=COUNTS, time=TIME):
    (channel,) = read_data(data, "run").channels
    np.testing.assert_allclose(channel.trace.time, time, atol=1e-4)
    np.testing.assert_allclose(channel.trace.signal, signal, rtol=1e-9)
    return channel


def test_the_format_is_told_by_content_not_by_name(tmp_path):
    (tmp_path / "run.csv").write_bytes(samples.netcdf())
    assert read_file(tmp_path / "run.csv").format == "aia-cdf"


@pytest.mark.parametrize("version", [30, 81, 130, 179, 181])
def test_agilent_versions(version):
    channel = channel_of(samples.agilent(version), COUNTS * 0.5 + 3)
    assert (channel.name, channel.unit, channel.warnings) == ("FID1A", "pA", ())
    assert str(read_data(samples.agilent(version), "run").acquired) == "2025-02-03 14:05:06"


@pytest.mark.parametrize("version", [30, 81, 130, 179, 181])
@pytest.mark.parametrize("lost", [1, 31, 104, 200, 333])
def test_a_cut_agilent_file_is_refused(version, lost):
    error = refusal(read_data, samples.agilent(version)[:-lost], "run.ch")
    assert "cut short" in explain(error)
    assert error.file == "run.ch"


def test_a_cut_agilent_file_with_no_stated_rate_has_a_warning():
    (channel,) = read_data(samples.agilent(179, rate=(0, 0))[:-200], "run").channels
    assert [warning.code for warning in channel.warnings] == ["reader.odd_rate"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"\x03131" + bytes(7000), "version 131"),
        (b"CDF\x05" + bytes(100), "version 5"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"%PDF-1.7\n", "PDF"),
        (bytes(range(256)), "no instrument file"),
        (b"Dear colleague,\nthe run is attached.\n", "no instrument file"),
        (b"", "empty"),
        (samples.netcdf()[:-40], "cut short"),
        (samples.netcdf({"ordinate_values": [1, np.nan, 3]}), "point 2"),
        (samples.netcdf({"ordinate_values": [1, 2, 9.96921e36]}), "point 3"),
        (samples.netcdf({"actual_sampling_interval": None}), "sampling interval"),
        (samples.shimadzu()[:2000], "cut short"),
        (samples.chromeleon(7).rsplit(b"\n", 5)[0], "promises 301"),
        (samples.TOTALCHROM.rsplit(b"\n", 2)[0], "cut short"),
        (samples.REPORT[:1000], "cut short"),
        (samples.xlsx(a=[[1, 2]])[:-50], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_gives_its_reason(data, words):
    assert words in explain(refusal(read_data, data, "run"))


def test_a_netcdf_header_that_claims_gigabytes_is_refused():
    data = samples.netcdf().replace(struct.pack(">i", 301), struct.pack(">i", 2**29), 1)
    assert refusal(read_data, data, "run").code == "reader.cut"


@pytest.mark.parametrize("name", ["cdf", "ch30", "ch81", "ch179", "shimadzu", "table"])
def test_too_many_points_are_refused(name, monkeypatch):
    monkeypatch.setattr(limits, "POINTS", 250)
    assert refusal(read_data, samples.every_format()[name], "run").code == "reader.too_many_points"


def test_netcdf_in_minutes_with_a_negative_delay_and_junk_in_a_string():
    variables = {"actual_sampling_interval": 0.01, "actual_delay_time": -0.5}
    data = samples.netcdf(variables, retention_unit="Time-Minutes", detector_name=b"FID\0\x01xy")
    assert channel_of(data, time=np.arange(301) * 0.6 - 30).name == "FID"


def test_netcdf_with_uneven_sampling():
    time = TIME + TIME**2 / 100
    channel_of(samples.netcdf({"raw_data_retention": time}), time=time)


def test_the_total_ion_current_of_andi_ms():
    variables = {"ordinate_values": None, "scan_acquisition_time": TIME, "total_intensity": COUNTS}
    channel = channel_of(samples.netcdf(variables))
    assert (channel.name, channel.unit) == ("TIC", "counts")


def vendor_channel(signal=COUNTS, **columns):
    table = {f"peak_{name}": [value] for name, value in ({"retention_time": 30} | columns).items()}
    return channel_of(samples.netcdf(table | {"ordinate_values": signal}), signal)


@pytest.mark.parametrize("factor", [1, 10, 1e3, 1e6, 1e-3, 2**17, 2**19, 1000 / 60])
@pytest.mark.parametrize("bounds", [{}, {"start_time": 20, "end_time": 40}])
def test_a_vendor_table_is_brought_to_the_unit_of_the_trace(factor, bounds):
    channel = vendor_channel(area=AREA * factor, height=HEIGHT * 1000, **bounds)
    assert channel.vendor_scale == "checked"
    (peak,) = channel.vendor_peaks
    assert (peak.area, peak.height) == pytest.approx((AREA, HEIGHT), rel=1e-6)


def test_a_negative_vendor_peak_is_checked_too():
    (peak,) = vendor_channel(-COUNTS, area=-AREA * 1000).vendor_peaks
    assert peak.area == pytest.approx(-AREA, rel=1e-6)


def test_a_table_that_fits_no_factor_is_of_unknown_unit():
    channel = vendor_channel(area=AREA * 7.1, height=HEIGHT)
    assert channel.vendor_scale == "unknown"
    assert channel.vendor_peaks[0].area == pytest.approx(AREA * 7.1, rel=1e-6)
    assert channel.warnings[0].code == "reader.no_scale"


@pytest.mark.parametrize("height", [-1, 0, HEIGHT * 7.1])
def test_heights_that_mean_nothing_are_left_out(height):
    assert vendor_channel(area=AREA, height=height).vendor_peaks[0].height is None


def test_a_width_is_kept_only_if_it_is_at_half_height():
    assert vendor_channel(area=AREA, width=WIDTH).vendor_peaks[0].width == pytest.approx(WIDTH)
    assert vendor_channel(area=AREA, width=AREA / HEIGHT).vendor_peaks[0].width is None


def test_bounds_given_as_point_numbers_become_times():
    (peak,) = vendor_channel(area=AREA, start_time=100, end_time=200).vendor_peaks
    assert (peak.start, peak.end) == pytest.approx((20, 40))


@pytest.mark.parametrize(("delimiter", "mark"), [("\t", "."), (",", "."), ("\t", ","), (";", ",")])
def test_shimadzu_lc_multiplies_trace_and_table(delimiter, mark):
    channel = channel_of(samples.shimadzu(delimiter=delimiter, mark=mark), COUNTS / 1000)
    assert (channel.name, channel.unit, channel.vendor_scale) == ("Detector B-Ch1", "mV", "stated")
    assert channel.vendor_peaks == (
        VendorPeak(30, 200, round(AREA) / 1000, None, 18, 42, "heptane"),
    )


def test_shimadzu_gc_states_no_unit():
    channel = channel_of(samples.shimadzu(gc=True))
    assert (channel.name, channel.unit, channel.vendor_peaks[0].height) == ("Ch1", "", HEIGHT)


def test_a_shimadzu_table_that_contradicts_its_trace_is_of_unknown_unit():
    data = samples.shimadzu().replace(b"%d" % round(AREA), b"%d000" % round(AREA))
    assert channel_of(data, COUNTS / 1000).vendor_scale == "unknown"


@pytest.mark.parametrize("version", [6, 7])
@pytest.mark.parametrize("mark", [".", ","])
def test_chromeleon(version, mark):
    channel = channel_of(samples.chromeleon(version, mark), COUNTS / 100)
    assert (channel.name, channel.unit) == ("ECD_1", "µS")


def test_empower_with_fields_across_or_down():
    down = samples.empower('"SampleName"\t"7"\r"Channel"\t"254"\r"Det. Units"\t"µV"\r')
    for channel in map(channel_of, (samples.empower(), down)):
        assert (channel.name, channel.unit) == ("254", "µV")


@pytest.mark.parametrize("header", [",254.00000\r\n", ""])
def test_chemstation_csv_is_in_minutes(header):
    assert channel_of(samples.chemstation_csv(header)).unit == ""


def test_a_time_unit_is_not_applied_to_a_format_that_has_its_own():
    for data in (samples.empower(), samples.chemstation_csv(), samples.table().encode()):
        for unit in ("s", "min"):
            (channel,) = read_data(data, "run", Answers(time_unit=unit)).channels
            assert channel.trace.time[-1] == pytest.approx(60)


def test_totalchrom_report():
    (channel,) = read_data(samples.TOTALCHROM, "run").channels
    assert (channel.trace, channel.unit, channel.vendor_scale) == (None, "µV", "stated")
    assert channel.vendor_peaks == (
        VendorPeak(30, 400.25, 1250.5, name="heptane"),
        VendorPeak(75, 9000, 1.25e7),
    )


@pytest.mark.parametrize(
    ("sound", "garbled", "words"),
    [
        ("   2   1.250", "   ?   1.250", "row 19: the peaks' numbers break off"),
        ("   1   0.500 BB S  0.0800 1.25000e4   400.25000 99.00000", "#@!", "row 19"),
        ("  0.750 BB", "  0.7#0 BB", "“0.7#0” is not a number"),
    ],
)
def test_a_garbled_row_of_a_chemstation_report_is_refused(sound, garbled, words):
    data = samples.REPORT.decode("utf-16").replace(sound, garbled).encode("utf-16")
    assert words in explain(refusal(read_data, data, "run"))


def test_figures_in_a_page_s_header_are_no_row():
    header = "Data File RUN1.D\nSample Name: mix 0.5 1.0 2.0\n\n"
    text = samples.REPORT.decode("utf-16").replace("Data File RUN1.D\n\n", header)
    assert len(read_data(text.encode("utf-16"), "run").channels[0].vendor_peaks) == 2


def test_chemstation_report_across_pages_and_with_other_columns():
    first, second = read_data(samples.REPORT, "run").channels
    assert (first.name, first.unit_value) == ("FID1 A", quantity(25, "µV"))
    assert first.vendor_peaks == (VendorPeak(30, 400.25, 12500), VendorPeak(75, 20, 126))
    assert (second.unit, second.vendor_peaks) == ("mV", (VendorPeak(45, area=120, name="methane"),))


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("20250203140506+0300", "2025-02-03 14:05:06"),
        ("3.2.2025. 14:05:06", "2025-02-03 14:05:06"),
        ("2/23/25 12:05:06 AM", "2025-02-23 00:05:06"),
        ("23/02/2025 2:05 PM", "2025-02-23 14:05:00"),
        ("02/03/2025 14:05:06", None),
        ("31.02.2025 14:05:06", None),
    ],
)
def test_a_date_is_given_only_if_it_has_one_reading(text, moment):
    assert parse_acquired(text) == (moment and datetime.fromisoformat(moment))


def test_netcdf_with_a_peak_table_alone_claims_no_unit():
    data = samples.netcdf({"ordinate_values": None, "peak_retention_time": [30], "peak_area": [5]})
    (channel,) = read_data(data, "run").channels
    assert (channel.trace, channel.unit, channel.vendor_scale) == (None, "", "unknown")
    assert [(peak.retention, peak.area) for peak in channel.vendor_peaks] == [(30, 5)]


def test_channels_of_one_name_are_told_apart():
    channels = read_data(samples.shimadzu() + b"\n" + samples.shimadzu(), "run").channels
    assert [one.name for one in channels] == ["Detector B-Ch1 (1)", "Detector B-Ch1 (2)"]
