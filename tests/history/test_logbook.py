import csv

import pytest

from fieldkit.certificates import set_certificate_number
from fieldkit.cli import run
from fieldkit.history.logbook import as_text
from fieldkit.sealing import amend, seal
from fieldkit.store.folder import Store
from tests.history.years import sealed_in
from tests.jobs import UNFIT, draft


@pytest.fixture
def path(tmp_path):
    return tmp_path / "журнал.csv"


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=";"))


@pytest.mark.parametrize("typed", ["=1+1", "+7 900", "-5", "@SUM(A1)", '=A1&"x"'])
def test_what_would_be_a_formula_stays_text(typed):
    assert as_text(typed) == as_text(f"\t\r\n{typed}") == f"'{typed}"


@pytest.mark.parametrize(
    "typed", ["0071", "12-05", "1/2", "1E5", "1,5", "12:30", "(5)", "май-19", "3 Mar", "ИСТИНА"]
)
def test_what_would_be_a_number_or_a_date_stays_text(typed):
    assert as_text(typed) == f'="{typed}"'


@pytest.mark.parametrize("typed", ["", "ГХ-1", "МП 140-223-2016", 'ООО "А;Б"', "Март", "CN1234"])
def test_plain_text_is_left_alone(typed):
    assert as_text(typed) == typed


def test_the_logbook_has_the_standing_verifications_oldest_first(path):
    store = Store()
    old = sealed_in(store, 2026, "gost", {"instrument.owner": '=ООО "А;Б"\nфилиал'})
    new = seal(store, amend(store, old.id, "опечатка").id)
    set_certificate_number(store, new, "С-АБВ/14-05-2026/1")
    sealed_in(store, 2025, "pgc5009", UNFIT)
    sealed_in(store, 2026, "control")
    draft(store)
    assert run(["logbook", "-o", str(path)]) == 0
    data = path.read_bytes()
    assert data.startswith("\ufeff№ п/п;Дата поверки;".encode())
    assert data.count(b"\r\n") == data.count(b"\n") == 3
    unfit, fit = rows(path)
    assert [unfit[key] for key in ("Дата поверки", "Заключение", "Действительна до")] == [
        "14.05.2025",
        "не годен",
        "",
    ]
    expected = {
        "№ п/п": "2",
        "№ протокола": as_text(new.number),
        "Заводской №": '="0071"',
        "Владелец": '\'=ООО "А;Б" филиал',
        "Вид поверки": "периодическая",
        "Методика поверки": "ГОСТ 8.485-2013",
        "Действительна до": "13.05.2027",
        "Поверитель": "Поверитель",
        "Взамен протокола": as_text(old.number),
        "№ свидетельства (извещения)": "С-АБВ/14-05-2026/1",
        "Выгружено для ФГИС «Аршин»": "",
    }
    assert {key: fit[key] for key in expected} == expected
    assert run(["logbook", "-o", str(path), "--to", "2025"]) == 0
    assert rows(path) == [unfit]


def test_a_logbook_short_of_a_damaged_record_says_so(path, capsys):
    sealed_in(store := Store(), 2025)
    store.path(bad := sealed_in(store, 2026).id).write_text("{")
    assert run(["logbook", "-o", str(path)]) == 1
    assert bad in capsys.readouterr().err
    assert len(rows(path)) == 1


def test_another_extension_is_refused(path):
    assert run(["logbook", "-o", str(path.with_suffix(".xlsx"))]) == 2
    assert list(path.parent.glob("*.xlsx")) == []
