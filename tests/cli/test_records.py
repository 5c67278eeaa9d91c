import json
import re

import pytest

from fieldkit import cli
from fieldkit.cli.commands import COMMANDS
from tests.jobs import NAMES, UNFIT, job_file


@pytest.fixture
def stored(tmp_path, fieldkit):
    def store(name="pgc5009", changes=None):
        ran = fieldkit("import", job_file(tmp_path, name, changes))
        assert re.fullmatch(r"\d{6}-\w{7}\n", ran.out), ran
        return ran.out.strip()

    return store


@pytest.mark.parametrize("name", NAMES)
def test_a_job_its_record_and_its_export_give_the_same_results(tmp_path, fieldkit, stored, name):
    record_id, exported = stored(name), tmp_path / "exported.toml"
    (checked,) = fieldkit("check", tmp_path / f"{name}.toml", "--json").lines
    assert fieldkit("seal", record_id).status == 0
    exported.write_text(fieldkit("export", record_id).out, encoding="utf-8")
    for ran in (fieldkit("show", record_id, "--json"), fieldkit("check", exported, "--json")):
        assert ran.status == 0
        assert (ran.lines[0]["verdict"], ran.lines[0]["results"]) == ("fit", checked["results"])


def test_an_incomplete_record_is_not_sealed_and_says_why(fieldkit, stored):
    record_id = stored(changes={"detectors.0.baseline": None})
    ran = fieldkit("seal", record_id)
    assert ran.status == 1
    assert "detectors[1].baseline.noise" in ran.err
    shown = fieldkit("show", record_id, "--json")
    assert (shown.status, shown.lines[0]["state"]) == (0, "draft")


def test_amending_keeps_the_old_revision_and_says_what_replaced_it(fieldkit, stored):
    old = stored(changes=UNFIT)
    fieldkit("seal", old)
    new = fieldkit("amend", old, "--reason", "опечатка").out.strip()
    fieldkit("seal", new)
    (before,), (after,) = (fieldkit("show", one, "--json").lines for one in (old, new))
    assert (before["state"], after["amends"]) == ("sealed", old)
    assert new in before["notes"][0]
    assert "began a revision: опечатка" in fieldkit("journal", new).out


def test_discard_and_restore(fieldkit, stored):
    record_id = stored()
    assert fieldkit("discard", record_id).status == 0
    assert fieldkit("seal", record_id).status == 1
    assert fieldkit("restore", record_id[-7:].lower()).out.strip() == record_id
    actions = [entry["action"] for entry in fieldkit("journal", record_id, "--json").lines]
    assert actions == ["begin", "discard", "restore"]


def test_a_bad_job_stores_nothing(tmp_path, fieldkit, home):
    ran = fieldkit("import", job_file(tmp_path, "pgc5009", {"detectors.0.model": "TCD"}))
    assert (ran.status, ran.out) == (2, "")
    assert "pgc5009.toml: detectors[1].model" in ran.err
    assert not home.exists()


@pytest.mark.parametrize("typed", ["nothing", "../settings", "", "260101-AAAAAAA"])
def test_an_unknown_id_is_bad_input(fieldkit, stored, typed):
    stored()
    ran = fieldkit("show", typed)
    assert (ran.status, "fieldkit list" in ran.err) == (2, True)


def test_readings_can_be_salvaged_from_an_altered_record(fieldkit, stored, home):
    path = home / "records" / f"{(record_id := stored())}.json"
    path.write_bytes(path.read_bytes().replace(b"0071", b"0072"))
    assert fieldkit("export", record_id).status == 1
    ran = fieldkit("export", record_id, "--salvage")
    assert 'serial = "0072"' in ran.out
    assert "not checked" in ran.err


def test_escape_sequences_never_reach_the_terminal(fieldkit, stored):
    text = "\x1b[2J\x9b31m\u202e[/]"
    record_id = stored(changes={"instrument.serial": text, "verifier": text})
    for command in ("show", "export", "journal"):
        out = fieldkit(command, record_id).out
        assert "[/]" in out
        assert not set(out) & set("\x1b\x9b\u202e")


def test_settings(fieldkit, home, monkeypatch):
    assert fieldkit("settings", "cipher", "абв").status == 0
    assert fieldkit("settings", "cipher", "ABC").status == 2
    assert fieldkit("settings", "cipher").out == "АБВ\n"
    assert "did you mean “language”" in fieldkit("settings", "langauge", "ru").err
    fieldkit("settings", "language", "ru")
    assert "there is no record" in fieldkit("show", "none").err
    monkeypatch.delenv("FIELDKIT_LANG")
    assert "записи «none» нет" in fieldkit("show", "none").err
    assert json.loads((home / "settings.json").read_bytes())["format"] == 1


def test_a_tilde_that_names_no_user_is_part_of_the_path(fieldkit, stored, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    word_lock = "~$blank.docx"
    ran = fieldkit("protocol", stored(), "-o", "out.docx", "--template", word_lock)
    assert (ran.status, word_lock in ran.err) == (2, True)
    assert fieldkit("settings", "template", word_lock).status == 0
    assert fieldkit("settings", "template").out == f"{tmp_path / word_lock}\n"
    monkeypatch.setenv("FIELDKIT_HOME", "~$data")
    assert fieldkit("settings", "cipher", "АБВ").status == 0
    assert (tmp_path / "~$data" / "settings.json").is_file()


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(fieldkit, name):
    ran = fieldkit(name, "--help")
    assert (ran.status, f"fieldkit {name}" in ran.out) == (0, True)


def test_with_no_terminal_the_app_says_what_to_do(fieldkit):
    ran = fieldkit()
    assert (ran.status, "ssh -t" in ran.err) == (1, True)


def test_an_unexpected_error_leaves_a_log_and_one_line(fieldkit, home, monkeypatch):
    monkeypatch.setattr(cli, "_dispatch", lambda arguments: 1 / 0)
    ran = fieldkit("list")
    (log,) = (home / "logs").iterdir()
    assert (ran.status, ran.err.count("\n"), str(log) in ran.err) == (1, 1, True)
    assert "ZeroDivisionError" in log.read_text()
