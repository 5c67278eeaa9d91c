import tomllib
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.message import Refusal
from fieldkit.jobs.reading import read_job
from fieldkit.language import explain
from fieldkit.toml_files import parse_toml
from tests.jobs import job_file


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("0,125  # мкл", "0,125"),
        ("0,125 мкл", "0,125 мкл"),
        ("00583", "00583"),
        ("21.12.2026 14:30", "21.12.2026 14:30"),
        ("TRUE", "TRUE"),
        ("“ГСО #1 [а]”", "ГСО #1 [а]"),
        ("«АО «Пример»»", "АО «Пример»"),
        ('"ООО "Пример""', 'ООО "Пример"'),
        (r'"C:\data\1.cdf"', r"C:\data\1.cdf"),
        ("\u00a05", 5),
        ("[65,69; 9 272,5; 3]", ["65,69", "9 272,5", 3]),
        ("[\n  1,5;  # first\n  2,5;\n]", ["1,5", "2,5"]),
        ("[1.5 s, 2.5 s]", ["1.5 s", "2.5 s"]),
        ("[{ c = 0,5, area = [1,5; 2] }]", [{"c": "0,5", "area": ["1,5", 2]}]),
        ("[9272,9253,9355]", [9272, 9253, 9355]),
        ("[1,2,3,\n 4,5,6]", [1, 2, 3, 4, 5, 6]),
        ('"[65,69, 65,53]"', "[65,69, 65,53]"),
    ],
)
def test_a_value_with_one_meaning_is_read(typed, value):
    assert parse_toml(f"a = 1\nx = {typed}\nb = 2") == {"a": 1, "x": value, "b": 2}


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("x = [65,69, 65,53]", "decimal marks or separators"),
        ("x = [65,09, 65]", "decimal marks or separators"),
        ("x = [65,09]", "not TOML"),
        ("x = [65,69 65,53]", "not TOML"),
        ('x = "open', "not TOML"),
        ("x = 1 y = 2", "not TOML"),
        ("x =", "not TOML"),
        ("x = [1, 2", "not TOML"),
        ("just words", "not TOML"),
        ("a = 2", "given twice"),
        ("x = " + "[" * 5000, "deep"),
        ("x" + ".x" * 5000 + " = 1", "deep"),
        ("x = [" + "1," * 300_000 + "]", "far more values"),
    ],
    ids=lambda one: one[:20],
)
def test_the_rest_is_refused_by_its_line(typed, said):
    with pytest.raises(Refusal) as refusal:
        parse_toml(f"a = [\n0,5; 1\n]\n{typed}\n")
    assert explain(refusal.value).startswith("line 4")
    assert said in explain(refusal.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1251", "cp866"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_job_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    plain = {"organisation": "ООО Пример", "instrument.owner": "АО Заказчик"}
    clean = job_file(tmp_path, "pgc5009", plain)
    text = clean.read_text("utf-8").replace("0.125 µl", "0,125 мкл").replace("noise", "Noise")
    (saved := tmp_path / "saved.TOML").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert read_job(saved).record == read_job(clean).record


def test_a_key_in_two_letter_cases_is_refused(tmp_path):
    (path := tmp_path / "job.toml").write_text('procedure = "pgc5009"\nscope = "a"\nScope = "b"')
    with pytest.raises(Refusal, match="same_key"):
        read_job(path)


def test_a_job_over_ten_megabytes_is_refused_and_one_below_is_read(tmp_path):
    path = job_file(tmp_path, "pgc5009")
    text = path.read_bytes()
    path.write_bytes(text + b"# padding\n" * 1_000_000)
    assert read_job(path).record.instrument.serial == "0071"
    path.write_bytes(text + b"# padding\n" * 1_100_000)
    with pytest.raises(Refusal, match="too_large"):
        read_job(path)


@settings(max_examples=400)
@given(st.lists(st.sampled_from([*"[]{},;=\n\"'#.\\ «»“”1a", "x = ", '"""', "0,5"]), max_size=25))
def test_any_text_is_refused_or_read_and_valid_toml_keeps_its_meaning(pieces):
    text = "".join(pieces)
    with suppress(Refusal):
        found = parse_toml(text)
        with suppress(tomllib.TOMLDecodeError):
            assert found == tomllib.loads(text)
