"""A data folder written by version 1.0.0. Every later version must pass these tests as they are."""

import json
import shutil
from pathlib import Path

import pytest

from fieldkit.cli import run

FIXTURE = Path(__file__).with_name("format-1")
EXPECTED = json.loads(FIXTURE.with_suffix(".json").read_text(encoding="utf-8"))


def stored(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    kept = (path for path in files if path.parent.name != "cache" and path.name != ".lock")
    return {path.relative_to(folder): path.read_bytes() for path in kept}


@pytest.fixture(autouse=True)
def old_folder(home):
    shutil.copytree(FIXTURE, home)
    return home


@pytest.fixture
def output(capsys):
    def call(*arguments):
        status, said = run([str(one) for one in arguments]), capsys.readouterr()
        assert status == 0, said.err
        return said.out

    return call


@pytest.mark.parametrize("record_id", EXPECTED)
def test_each_record_opens_and_prints_unchanged(record_id, output, old_folder, tmp_path):
    expected, shown = EXPECTED[record_id], json.loads(output("show", record_id, "--json"))
    assert {key: shown[key] for key in expected["shown"]} == expected["shown"]
    values = [result["value"] for result in shown["results"]]
    assert values == pytest.approx(expected["values"], rel=1e-9, abs=0)
    for suffix in ("txt", "pdf"):
        output("protocol", record_id, "-o", tmp_path / f"protocol.{suffix}")
    text = " ".join((tmp_path / "protocol.txt").read_text(encoding="utf-8").split())
    assert [words for words in expected["printed"] if words not in text] == []
    assert output("journal", record_id, "--json").count("\n") == expected["entries"]
    assert stored(old_folder) == stored(FIXTURE)


def test_the_folder_passes_the_audit_and_keeps_its_registers(output, old_folder):
    output("audit")
    assert "ГСО 0000-00" in output("due", "--days", "3650")
    assert output("settings", "cipher") == "АБВ\n"
    assert "oven-1" in output("procedure", "list")
    assert stored(old_folder) == stored(FIXTURE)


def test_an_old_draft_can_be_sealed_and_an_old_record_amended_and_synced(output, tmp_path):
    by_state = {
        (one["shown"]["state"], one["shown"]["verdict"]): key for key, one in EXPECTED.items()
    }
    output("seal", by_state["draft", "fit"])
    output("seal", output("amend", by_state["sealed", "unfit"], "--reason", "проба").strip())
    output("sync", tmp_path / "stick")
    output("audit")
