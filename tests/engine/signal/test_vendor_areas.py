"""Our areas beside those of the instruments' own programs, on real files."""

import json

import numpy as np
import pytest

from engine.signal.control_peak import choose_control_peak
from engine.signal.peaks import find_peaks
from fieldkit.readers.formats import read_file


@pytest.fixture(scope="module")
def runs(shared):
    """For each channel with reference peaks: its file, our peaks and the vendor's."""
    folder, found = shared / "chromatograms", []
    for entry in json.loads((folder / "expected.json").read_text(encoding="utf-8")):
        for expected in entry["channels"]:
            if theirs := [peak for peak in expected["vendor_peaks"] if peak["reference"]]:
                traces = [channel.trace for channel in read_file(folder / entry["path"]).channels]
                top = pytest.approx(expected["max"], rel=1e-4)
                (trace,) = [trace for trace in traces if trace and trace.signal.max() == top]
                found.append((entry["path"], find_peaks(trace), theirs))
    return found


@pytest.mark.parametrize("with_replicates", [True, False])
def test_reference_areas_agree_with_the_vendors(runs, with_replicates):
    differences = np.array(
        [
            min(ours, key=lambda own: abs(own.retention - peak["retention"])).area / peak["area"]
            for path, ours, theirs in runs
            if with_replicates or not path.startswith("replicates/")
            for peak in theirs
        ]
    )
    differences = 100 * np.abs(differences - 1)
    assert len(differences) > 50
    assert np.mean(differences <= 2) >= 0.85
    assert np.median(differences) <= 0.5


@pytest.mark.parametrize("number", range(4))
def test_replicates_scatter_as_the_vendors_do(runs, number):
    series = [(ours, theirs[number]) for path, ours, theirs in runs if "replicates/" in path]
    assert len(series) == 7
    matched = choose_control_peak([ours for ours, _ in series], series[0][1]["retention"])
    areas = np.array([[peak.area for peak in matched], [peak["area"] for _, peak in series]])
    ours, theirs = 100 * areas.std(axis=1, ddof=1) / areas.mean(axis=1)
    assert ours == pytest.approx(theirs, abs=0.2)
