import json
import subprocess
import sys

import pytest

from fieldkit.cli import run
from fieldkit.drafts import discard
from fieldkit.sealing import amend, seal
from fieldkit.store.folder import Store
from tests.jobs import UNFIT, draft, sealed


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    store = Store(tmp_path_factory.mktemp("home"))

    def about(serial, owner, day):
        return {"instrument.serial": serial, "instrument.owner": owner, "date": day}

    sealed(store, "pgc5009", about("АК-0071", "ООО «Берёзка»", "2026-05-14"))
    sealed(store, "pgc5009", about("15", "АО «Северный завод»", "2026-12-31") | UNFIT)
    draft(store, "gost", about("16", "Завод «Березка»", "2027-01-01") | {"checks.trial": None})
    draft(store, "gost", about("17", "\x1b[2JНИИ\nхимии", None))
    discard(store, draft(store, "gost", about("18", "ООО «Берёзка»", "2026-05-14")).id)
    return store.home


@pytest.fixture
def in_filled(filled, monkeypatch):
    monkeypatch.setenv("FIELDKIT_HOME", str(filled))


def listed(capsys, *arguments):
    assert run(["list", "--json", *arguments]) == 0
    return [json.loads(line) for line in capsys.readouterr().out.splitlines()]


@pytest.mark.usefixtures("in_filled")
def test_each_line_has_the_promised_keys_newest_first(capsys):
    assert [(one["state"], one["verdict"], one["serial"]) for one in listed(capsys)] == [
        ("draft", "incomplete", "17"),
        ("draft", "incomplete", "16"),
        ("sealed", "unfit", "15"),
        ("sealed", "fit", "АК-0071"),
    ]


@pytest.mark.usefixtures("in_filled")
@pytest.mark.parametrize(
    ("arguments", "serials"),
    [
        (["--serial", "ak 007"], ["АК-0071"]),
        (["--serial", "-"], ["АК-0071"]),
        (["--owner", "БЕРЕЗКА"], ["16", "АК-0071"]),
        (["--owner", "берёзка завод"], ["16"]),
        (["pgc5009", "завод"], ["15"]),
        (["--from", "31.12.2026"], ["16", "15"]),
        (["--to", "2026-12-30"], ["АК-0071"]),
        (["--from", "2026", "--to", "2026"], ["15", "АК-0071"]),
        (["--verdict", "FIT"], ["АК-0071"]),
        (["--verdict", "негоден"], ["15"]),
        (["--state", "Draft", "--owner", "завод"], ["16"]),
        (["--state", "discarded"], ["18"]),
        (["--owner", "нет такого"], []),
    ],
)
def test_search(capsys, arguments, serials):
    assert [one["serial"] for one in listed(capsys, *arguments)] == serials


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--verdict", "good"], "fit, unfit, incomplete"),
        (["--from", "31.02.2026"], "31.02.2026"),
        (["--from", "2027", "--to", "2026"], "swap"),
    ],
)
def test_a_bad_filter_is_refused(capsys, arguments, said):
    assert run(["list", *arguments]) == 2
    assert said in capsys.readouterr().err


@pytest.mark.usefixtures("in_filled")
def test_the_table_is_a_line_a_record_and_obeys_no_escape(capsys, monkeypatch):
    monkeypatch.setenv("FIELDKIT_LANG", "ru")
    assert run(["list"]) == 0
    out = capsys.readouterr().out
    assert len(lines := out.splitlines()) == 5
    assert "\x1b" not in out
    assert all(word in lines[3] for word in ("31.12.2026", "не годен", "Северный завод"))


def test_a_record_is_found_by_its_id(capsys):
    wanted, _ = draft(Store()).id, draft(Store())
    for typed in (wanted, wanted[7:].lower()):
        assert [one["id"] for one in listed(capsys, typed)] == [wanted]


def test_a_record_is_marked_once_its_revision_is_sealed(capsys):
    old = sealed(store := Store())
    new = amend(store, old.id, "опечатка")
    assert [one["superseded_by"] for one in listed(capsys)] == [None, None]
    seal(store, new.id)
    marks = {one["id"]: (one["state"], one["superseded_by"]) for one in listed(capsys)}
    assert marks == {old.id: ("sealed", new.id), new.id: ("sealed", None)}
    assert run(["list"]) == 0
    assert f"replaced by {new.id}" in capsys.readouterr().out


def test_unreadable_records_are_named_and_hide_no_other(capsys):
    store = Store()
    good, torn, newer = (sealed(store).id for _ in range(3))
    listed(capsys)
    store.path(torn).write_bytes(store.path(torn).read_bytes()[:500])
    store.path(newer).write_text('{"verification": {"1": {"format": 99}}}')
    assert run(["list", "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["id"] == good
    assert f"{torn}.json: the file is damaged" in err
    assert f"{newer}.json: it was written by a newer" in err


def test_an_empty_store_lists_nothing_and_is_not_created(capsys, home):
    assert listed(capsys) == []
    assert not home.exists()


@pytest.mark.usefixtures("in_filled")
def test_listing_loads_no_record_model():
    script = (
        "import sys; from fieldkit.cli import run; run(['list']);"
        "sys.exit(bool({'numpy', 'engine.record'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert (done.returncode, len(done.stdout.splitlines())) == (0, 5)
