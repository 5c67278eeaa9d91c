import json
import subprocess
import sys

import pytest

from fieldkit.cli import run
from tests.jobs import draft, sealed
from tests.sync.machines import copies, edit, spoil, synced, with_file


def test_it_says_what_moved_and_remembers_the_target(laptop, office, stick, capsys):
    own = with_file(laptop)
    assert run(["sync", str(stick), "--dry-run"]) == 0
    assert f"-> {own.id}\nTo send: records 1, instrument files 1.\n" in capsys.readouterr().out
    assert run(["sync", str(stick)]) == 0
    assert capsys.readouterr().out == "Sent and checked: records 1, instrument files 1.\n"
    assert run(["sync"]) == 0
    assert capsys.readouterr().out == "Nothing new.\n"


@pytest.mark.parametrize(("language", "words"), [("en", "two machines"), ("ru", "двух")])
def test_a_fork_is_told_and_is_no_failure(
    laptop, office, stick, capsys, monkeypatch, language, words
):
    monkeypatch.setenv("FIELDKIT_LANG", language)
    record_id = draft(office).id
    synced(laptop, office.home)
    edit(laptop, record_id, "А")
    edit(office, record_id, "Б")
    assert run(["sync", str(office.home)]) == 0
    assert words in capsys.readouterr().out


def test_a_bad_item_is_named_and_the_status_is_1(office, stick, capsys):
    bad, good = sealed(office), sealed(office)
    synced(office, stick)
    (path,) = copies(stick, bad.id)
    spoil(path)
    assert run(["sync", str(stick), "--json"]) == 1
    out, err = capsys.readouterr()
    nothing = {"records": [], "files": [], "entries": [], "procedures": []}
    assert err.startswith(f"{path}: it is damaged")
    assert json.loads(out) == {
        "target": str(stick),
        "dry_run": False,
        "sent": nothing,
        "received": nothing | {"records": [good.id]},
        "notes": [],
        "errors": [err.strip()],
    }


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ([], 2, "no earlier target"),
        ([""], 2, "no earlier target"),
        (["unmounted/stick"], 1, "the stick or the share is connected"),
        (["unmounted/stick", "--dry-run"], 1, "the stick or the share is connected"),
        (["plain"], 2, "not a folder"),
        (["home"], 2, "the data folder itself"),
        (["home/records/x"], 2, "the data folder itself"),
        (["lab@127.0.0.1:records"], 2, "is not a target"),
        (["sftp://127.0.0.1/records"], 2, "is not a target"),
    ],
)
def test_a_wrong_target_makes_nothing(tmp_path, monkeypatch, capsys, arguments, status, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plain").touch()
    assert run(["sync", *arguments]) == status
    assert words in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["plain"]


def test_with_nothing_new_the_engine_is_not_loaded(laptop, stick):
    sealed(laptop)
    synced(laptop, stick)
    code = (
        "import sys; from fieldkit.store.folder import Store\n"
        "from fieldkit.sync.syncing import sync; assert not sync(Store()).problems\n"
        "assert not {'pydantic', 'numpy'} & sys.modules.keys()"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
