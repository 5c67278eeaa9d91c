import json
from datetime import datetime

import pytest

from engine.record import Standard
from fieldkit import clock
from fieldkit.cli import run
from fieldkit.drafts import enter
from fieldkit.sealing import amend, seal
from fieldkit.standards import register
from fieldkit.store.folder import Store
from tests.history.years import sealed_in
from tests.jobs import UNFIT, draft


@pytest.fixture
def due(capsys, monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: datetime.fromisoformat("2026-05-03T12:00+03:00"))

    def found(*arguments):
        assert run(["due", "--json", *arguments]) == 0
        rows = map(json.loads, capsys.readouterr().out.splitlines())
        return [(one["what"], one["serial"], one["last_day"], one["days_left"]) for one in rows]

    return found


def test_only_an_instruments_latest_verification_counts(due, capsys):
    store = Store()
    for year, serial in ((2024, "А-1"), (2025, "a 1"), (2024, "2"), (2025, "3"), (2026, "3")):
        sealed_in(store, year, "gost", {"instrument.serial": serial})
    late = ("verification", "2", "2025-05-13", -355)
    assert due("--days", "10") == [late, ("verification", "a 1", "2026-05-13", 10)]
    assert due("--days", "9") == [late]
    assert run(["due"]) == 0
    assert "13.05.2025  355 overdue" in capsys.readouterr().out


def test_drafts_inspections_and_other_types_renew_nothing(due):
    sealed_in(store := Store(), 2025)
    draft(store, "gost")
    sealed_in(store, 2026, "gost", {"kind": "inspection"})
    sealed_in(store, 2026, "flexar")
    assert due() == [("verification", "0071", "2026-05-13", 10)]


def test_an_instrument_found_unfit_has_no_date(due):
    sealed_in(store := Store(), 2024, "pgc5009")
    sealed_in(store, 2025, "pgc5009", UNFIT)
    assert due() == []


def test_a_revision_takes_the_place_of_what_it_corrects(due):
    old = sealed_in(store := Store(), 2025)
    new = enter(store, amend(store, old.id, "номер"), {("instrument", "serial"): "0017"})
    seal(store, new.id)
    assert due() == [("verification", "0017", "2026-05-13", 10)]


def test_a_recheck_stays_due_until_a_good_one(due):
    sealed_in(store := Store(), 2024, "control")
    shifted = {"method.analytes.0.recheck.0.area": [149, 150, 151]}
    assert sealed_in(store, 2025, "control", shifted).findings.verdict == "unfit"
    assert [one[:3] for one in due()] == [("recheck", "0071", "2024-08-14")]
    sealed_in(store, 2026, "control")
    assert due() == []


def test_standards_of_the_register_expire(due):
    days = {"a": "2026-05-02", "b": "2026-05-03", "c": "2026-07-03"}
    standards = [
        Standard(name="Образец", number="ГСО 0000-00", serial=lot, valid_until=day)
        for lot, day in days.items()
    ]
    register(Store(), standards, "Поверитель")
    assert due() == [("standard", "a", "2026-05-02", -1), ("standard", "b", "2026-05-03", 0)]
