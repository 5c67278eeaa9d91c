"""Which records are exported, into which files, and what is remembered of it."""

import json
from datetime import date, datetime

import pytest

from engine.message import Failure
from fieldkit import clock
from fieldkit.arshin import upload
from fieldkit.arshin.exports import deadline, exports
from fieldkit.certificates import set_certificate_number
from fieldkit.cli import run
from fieldkit.sealing import amend, seal
from fieldkit.store.settings import change_settings
from tests.arshin.uploads import STICKER, export, numbers, results, text
from tests.jobs import UNFIT, draft, sealed


def several(store, count):
    return [sealed(store, "gost", STICKER | {"instrument.serial": f"{n}"}) for n in range(count)]


def revised(store, one):
    return seal(store, amend(store, one.id, "опечатка").id)


@pytest.fixture
def barred(store):
    """Records that are not for the fund, by a word of the reason."""
    old = sealed(store)
    revised(store, old)
    return {
        "draft": draft(store),
        "inspection": sealed(store, "pgc5009", {"kind": "inspection"}),
        "routine control": sealed(store, "control"),
        "replaced by": old,
    }


def test_with_no_id_each_standing_verification_goes_once(store, barred, path, capsys):
    unfit = sealed(store, "pgc5009", UNFIT)
    assert export(path) == 0
    assert len(sent := numbers(path)) == 2
    assert unfit.number in sent
    assert not {one.id for one in barred.values()} & set(sent)
    assert export(second := path.with_name("second.xml")) == 0
    assert "No verification is waiting" in capsys.readouterr().err
    assert not second.exists()


def test_what_is_not_for_the_fund_is_refused_with_the_reason(store, barred, path, capsys):
    assert export(path, *(one.id for one in barred.values())) == 1
    lines = capsys.readouterr().err.splitlines()
    for line, (reason, one) in zip(lines, barred.items(), strict=False):
        assert line.startswith(one.id)
        assert reason in line
    assert len(lines) == 5
    assert not path.exists()


def test_gaps_are_listed_by_record_and_nothing_is_written(store, path, capsys):
    (good,) = several(store, 1)
    first = sealed(store, "gost", {"instrument.registry_number": None, "standards.0.year": None})
    second = sealed(store, "flexar", {"instrument.modification": None})
    assert export(path) == 1
    err = capsys.readouterr().err
    assert f"{first.id}: instrument.registry_number: " in err
    assert f"{first.id}: standards[1].year: " in err
    assert f"{second.id}: instrument.modification: " in err
    assert not path.exists()
    assert exports(store) == {}
    assert export(path, "--partial") == 1
    assert numbers(path) == [good.number]
    assert list(exports(store)) == [good.digest]


def test_the_cipher_comes_from_the_option_or_the_settings(store, path):
    (one,) = several(store, 1)
    command = ["arshin", one.id, one.id, "-o", str(path)]
    assert run(command) == 2
    change_settings(store.home, cipher="гд")
    assert run([*command, "--cipher", "ABC"]) == 2
    assert not path.exists()
    assert run(command) == 0
    assert [text(found, "signCipher") for found in results(path)] == ["ГД"]


def test_an_upload_is_split_under_the_limit(store, path, monkeypatch):
    records = several(store, 5)
    assert export(path, records[0].id, records[1].id) == 0
    two = path.stat().st_size
    path.unlink()
    monkeypatch.setattr(upload, "LARGEST_FILE", two)
    assert export(path, *(one.id for one in records)) == 0
    files = sorted(path.parent.glob("*.xml"))
    assert [file.name for file in files] == ["upload-1.xml", "upload-2.xml", "upload-3.xml"]
    assert [len(numbers(file)) for file in files] == [2, 2, 1]
    assert [number for file in files for number in numbers(file)] == [one.id for one in records]
    assert max(file.stat().st_size for file in files) == two
    assert exports(store)[records[4].digest].file == "upload-3.xml"


def test_a_protocol_too_large_is_dropped_only_where_it_is_optional(
    store, path, monkeypatch, capsys
):
    monkeypatch.setattr(upload, "_protocol", lambda store, one: bytes(3_750_000))
    assert export(path, sealed(store).id, "--attach") == 0
    assert text(results(path)[0], "protocol") is None
    assert "not attached" in capsys.readouterr().err
    assert export(path, sealed(store, "gost", {"scope": "Только ПИД"}).id) == 1
    assert "exceeds the portal's 5 MB" in capsys.readouterr().err


def test_nothing_is_marked_if_the_file_cannot_be_written(store, path):
    several(store, 1)
    path.write_text("")
    assert export(path / "under-a-file.xml") == 1
    assert export(path.parent) == 2
    assert exports(store) == {}


def test_an_earlier_upload_of_other_records_is_not_overwritten(store, path, capsys):
    first, second = several(store, 2)
    for one in (first, second, second):
        assert export(path, one.id) == 0
    assert {file.name: numbers(file) for file in path.parent.glob("*.xml")} == {
        "upload.xml": [second.number],
        "upload.earlier1.xml": [first.number],
    }
    assert "would be a duplicate" in capsys.readouterr().err


def test_a_rejected_upload_is_taken_back(store, path):
    first, second = several(store, 2)
    assert export(path.with_name("accepted.xml"), first.id) == export(path) == 0
    moved = path.rename(path.with_name("rejected.xml"))
    assert run(["arshin", "--rejected", str(moved)]) == 0
    assert run(["arshin", "--rejected", str(moved)]) == 1
    assert export(path) == 0
    assert numbers(path) == [second.number]


def test_a_revision_of_an_exported_record_warns_through_the_chain(store, path, capsys):
    (first,) = several(store, 1)
    assert export(path) == 0
    third = revised(store, second := revised(store, first))
    assert export(path) == 0
    assert numbers(path) == [third.number]
    assert text(results(path)[0], "additional_info").endswith(f"взамен протокола № {second.id}")
    err = capsys.readouterr().err
    assert f"replaces protocol {first.number}, which was exported" in err
    assert second.id not in err


def test_likely_duplicates_and_open_corrections_are_warned_of(store, path, capsys):
    first, twin = sealed(store), sealed(store)
    correction = amend(store, first.id, "опечатка")
    assert export(path, first.id) == 0
    err = capsys.readouterr().err
    assert f"{twin.id} is a verification of the same instrument" in err
    assert f"{correction.id}, is still a draft" in err


def test_a_record_replaced_after_preparing_is_not_written(store, path):
    (one,) = several(store, 1)
    prepared = upload.prepare(store, cipher="А")
    revised(store, one)
    with pytest.raises(Failure) as raised:
        upload.write_upload(store, prepared, path)
    assert raised.value.code == "arshin.superseded"
    assert not path.exists()


def test_a_damaged_record_is_named_and_holds_up_no_other(store, path, capsys):
    bad, good = several(store, 2)
    store.path(bad.id).write_text("{")
    assert export(path) == 0
    assert numbers(path) == [good.number]
    assert bad.id in capsys.readouterr().err
    assert export(path, bad.id) == 1


@pytest.mark.parametrize(
    ("verified", "days", "last"),
    [
        (date(2026, 5, 14), 40, date(2026, 7, 9)),  # Thursday, and eight weeks on.
        (date(2026, 5, 15), 1, date(2026, 5, 18)),  # Friday to Monday.
        (date(2026, 5, 16), 1, date(2026, 5, 18)),  # Saturday to Monday.
        (date(2026, 5, 17), 5, date(2026, 5, 22)),  # Sunday to Friday.
    ],
)
def test_the_deadline_counts_weekdays_from_the_next_day(verified, days, last):
    assert deadline(verified, days) == last


@pytest.mark.parametrize(
    ("today", "left", "overdue"),
    [
        ("2026-05-14", 10, False),
        ("2026-05-23", 4, False),
        ("2026-05-28", 0, False),
        ("2026-05-29", 0, True),
    ],
)
def test_pending_shows_how_near_the_deadline_is(
    store, path, capsys, monkeypatch, today, left, overdue
):
    waiting, exported, numbered = several(store, 3)
    assert export(path, exported.id) == 0
    set_certificate_number(store, numbered, "С-АБВ/14-05-2026/1")
    change_settings(store.home, deadline_days=10)
    monkeypatch.setattr(clock, "now", lambda: datetime.fromisoformat(f"{today}T12:00+03:00"))
    capsys.readouterr()
    assert run(["arshin", "--pending", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    keys = ("id", "deadline", "working_days_left", "overdue")
    assert [found[key] for key in keys] == [waiting.id, "2026-05-28", left, overdue]
    assert run(["arshin", "--pending"]) == 0
    out = capsys.readouterr().out
    assert "28.05.2026" in out
    assert ("OVERDUE" in out) == overdue


@pytest.mark.parametrize("arguments", [[], ["261221"], ["--pending", "-o", "upload.xml"]])
def test_the_command_does_one_job(arguments, capsys):
    assert run(["arshin", *arguments]) == 2
    assert "give one of" in capsys.readouterr().err
