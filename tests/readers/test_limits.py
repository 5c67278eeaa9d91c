"""Each limit is refused in words, tried with the limit made small."""

import pytest

from fieldkit.readers import limits
from fieldkit.readers.formats import read_data
from tests.readers.samples import agilent, every_format, refusal

FILES = every_format()
TRACES = [name for name in FILES if name not in ("totalchrom", "report")]


@pytest.mark.parametrize("name", TRACES)
def test_too_many_points(monkeypatch, name):
    monkeypatch.setattr(limits, "POINTS", 20)
    assert refusal(read_data, FILES[name], "run").code == "reader.too_many_points"


@pytest.mark.parametrize(
    ("limit", "name", "code"),
    [
        ("FILE_BYTES", "cdf", "reader.too_large"),
        ("VALUES", "shimadzu", "reader.too_many_values"),
        ("PEAKS", "report", "reader.too_many_peaks"),
        ("CHANNELS", "shimadzu", "reader.too_many_channels"),
        ("WORKBOOK_CELLS", "xlsx", "reader.workbook_too_large"),
    ],
)
def test_other_limits(monkeypatch, limit, name, code):
    monkeypatch.setattr(limits, limit, 2)
    assert refusal(read_data, FILES[name], "run").code == code


def test_endless_empty_blocks_are_damage():
    data = agilent(30)[:0x400] + b"\x10\0" * 5000
    assert refusal(read_data, data, "run").code == "reader.damaged"
