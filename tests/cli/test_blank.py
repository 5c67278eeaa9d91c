import re

import pytest

from fieldkit.procedures import BUILT_IN, load_procedure

BLANKS = [(one, spec.subject) for one in BUILT_IN for spec in load_procedure(one).detectors]


@pytest.mark.parametrize("language", ["ru", "en"])
def test_every_blank_is_valid_as_printed_and_never_fit(tmp_path, fieldkit, monkeypatch, language):
    monkeypatch.setenv("FIELDKIT_LANG", language)
    path = tmp_path / "blank.toml"
    for arguments in [*BLANKS, ("pgc5009",), ("pnd-f-13.1.7",), ("flexar", "method")]:
        path.write_text(fieldkit("blank", *arguments).out, encoding="utf-8")
        assert fieldkit("check", path).status == 3, arguments


@pytest.mark.parametrize("arguments", BLANKS)
def test_a_blank_has_a_line_for_all_that_is_missing(tmp_path, fieldkit, arguments):
    (path := tmp_path / "blank.toml").write_text(fieldkit("blank", *arguments).out, "utf-8")
    text, missing = path.read_text("utf-8"), fieldkit("check", path, "--json").lines[0]["missing"]
    keys = {re.search(r"(\w+)\)$", line)[1] for line in missing}
    assert len(keys) > 10
    assert [key for key in keys if not re.search(rf"(?m)^(# )?{key} =|\b{key}\]", text)] == []


def test_a_model_stands_for_all_its_channels(fieldkit):
    out = fieldkit("blank", "jetchrom", "fuv-127").out
    assert re.findall(r'channel = "(\w+)"', out) == ["fluorescence", "absorbance"]


def test_the_detector_must_be_named_where_there_are_several(fieldkit):
    assert "FID, TCD" in fieldkit("blank", "gost-8.485").err
    assert "did you mean “PDA”" in fieldkit("blank", "flexar", "PDAA").err
