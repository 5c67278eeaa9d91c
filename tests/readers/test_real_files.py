"""Every real file against the figures that come with it."""

import json

import pytest

from fieldkit.readers.formats import read_file
from fieldkit.readers.model import Answers

# Their vendors' peaks come from a report beside the file, not from the file itself.
NO_TABLE_INSIDE = ("agilent-ch/", "replicates/")


def mismatches(path, channel, expected):
    def differs(ours, theirs, absolute=0.0):
        return theirs is not None and ours != pytest.approx(theirs, rel=2e-6, abs=absolute)

    if expected["name"] and channel.name != expected["name"] and "replicates" not in path:
        yield "name", channel.name
    if channel.unit.replace("µ", "u") != (expected["unit"] or ""):
        yield "unit", channel.unit
    if channel.warnings:
        yield "warnings", channel.warnings
    if expected["points"]:
        time, signal = channel.trace.time, channel.trace.signal
        ours = {"start": time[0], "end": time[-1], "min": signal.min(), "max": signal.max()}
        for key, value in (ours | {"points": len(time)}).items():
            if differs(value, expected[key], 1e-3 if key in ("start", "end") else 0):
                yield key, value
    if path.startswith(NO_TABLE_INSIDE) or not expected["vendor_peaks"]:
        return
    if channel.vendor_scale == "unknown":
        yield "scale", channel.vendor_scale
    for peak, theirs in zip(channel.vendor_peaks, expected["vendor_peaks"], strict=True):
        for key in ("retention", "height", "area", "width"):
            if differs(getattr(peak, key), theirs[key]):
                yield key, getattr(peak, key), theirs[key]
                return


def test_every_file_reads_as_expected(shared):
    folder = shared / "chromatograms"
    entries = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    faults = []
    for entry in entries:
        path = entry["path"]
        answers = Answers(time_unit="min" if path.startswith("two-column") else None)
        channels = read_file(folder / path, answers).channels
        assert len(channels) == len(entry["channels"]) or "report" in path.lower()
        for channel, expected in zip(channels, entry["channels"], strict=False):
            faults += [(path, *fault) for fault in mismatches(path, channel, expected)]
    assert len(entries) > 40
    assert not faults, "\n".join(map(str, faults))


@pytest.mark.parametrize("injection", [1, 2, 3])
def test_a_report_has_the_peaks_of_the_signals_beside_it(shared, injection):
    folder = shared / "chromatograms"
    entries = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    run = f"agilent-ch/gc6890-inj{injection}"
    expected = [one["channels"][0] for one in entries if run in one["path"] and one["channels"]]
    report = read_file(folder / run / "Report.TXT")
    assert [channel.name for channel in report.channels] == ["FID1 A", "TCD2 B"]
    for channel, theirs in zip(report.channels, expected, strict=True):
        assert channel.unit == theirs["unit"]
        areas = [peak["area"] for peak in theirs["vendor_peaks"]]
        assert [peak.area for peak in channel.vendor_peaks] == pytest.approx(areas, rel=1e-5)
