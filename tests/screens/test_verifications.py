"""Whole verifications, typed at 80x24."""

import re

import pytest
from pypdf import PdfReader

from fieldkit.procedures import copy_procedure
from fieldkit.standards import registered
from fieldkit.store.folder import Store
from tests.jobs import around, draft, sealed
from tests.screens.kit import running, set_clock
from tests.screens.walks import (
    FIRST,
    LATER,
    ROOM,
    TWO_DAYS_ON,
    cells,
    name_everything,
    up_to_first_series,
    whole_pgc5009,
)


def printed(home, kind="protocol"):
    (path,) = (home / "documents").glob(f"{kind}_*.pdf")
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def rows(count, *means):
    return list(zip(*(around(mean, 0.3, count) for mean in means), strict=True))


async def test_pgc5009_from_the_first_key_to_the_pdf(home, monkeypatch):
    verification, screen = await whole_pgc5009(monkeypatch)
    assert (verification.state, verification.findings.verdict) == ("sealed", "fit")
    assert "Written:" in screen
    text = printed(home)
    # 2 · 0.01 · (0.125e-3 · 0.86709 / 11) / 10000 = 1.97e-11 g/s
    for figure in ("1,97·10", "0,132", "0,316", "0,500", "−1,00", "1,50", "13.05.2027", "99,3"):
        assert figure in text
    assert "ЧЕРНОВИК" not in text
    assert [one.number for one in registered(Store())] == ["ГСО 7333-96"]


async def test_a_repeat_takes_at_most_30_keystrokes_beyond_the_readings(home, monkeypatch):
    old = sealed(Store(), "pgc5009")
    readings = [*ROOM, "0,01", *cells(FIRST), *ROOM, *cells(LATER)]
    set_clock(monkeypatch, "2027-05-10T09:00:00+03:00")
    async with running() as first:
        await first.press("f3")
        await first.enter(*ROOM, "++", "+++", "+", "0,01", *cells(FIRST), "")
        await first.press("f10")
    set_clock(monkeypatch, "2027-05-12T09:00:00+03:00")
    async with running() as second:
        await second.enter("", "", *ROOM)
        await second.press("+")
        await second.enter(*cells(LATER), "")
        await second.seal()
        await second.enter("")
        new = second.stored
        await second.press("f10")
    assert (new.state, new.findings.verdict) == ("sealed", "fit")
    assert (new.id != old.id, new.record.instrument) == (True, old.record.instrument)
    assert "12.05.2027" in printed(home)
    measured = sum(len(f"{one}\n") for one in readings)
    assert first.keystrokes + second.keystrokes - measured <= 30


async def test_jetchrom_with_two_detectors(home, monkeypatch):
    set_clock(monkeypatch)
    room = (*ROOM, 220, 50)
    async with running() as user:
        await user.press("f2")
        await user.choose("jetchrom")
        await name_everything(user)
        await user.enter(*room)
        await user.confirm(6, 4, 1)
        await user.choose("UVV-105M")
        await user.choose("CD-512, anion")
        await user.enter("")
        assert "UVV-105M: set-up" in user.title
        await user.enter("mAU", "", "", "", "", "0,002", "0,05", "", "", "", "", "")
        await user.enter(2, 6, "", *cells(rows(6, 120, 2000, 10_000)), "")
        assert "CD-512, anion channel: set-up" in user.title
        await user.enter("", "", "", "", "0,44", "1,1", "", "", "", "", "")
        await user.enter("", "", 100, "", *cells(rows(6, 300, 50, 900)), "")
        assert "waiting" in user.cursor_line
        set_clock(monkeypatch, "2026-05-12T18:00:00+03:00")
        await user.press("f7")
        await user.enter(*room)
        await user.press("+")
        await user.enter(*around(9900, 0.3, 6), "")
        await user.press("+")
        await user.enter(*around(918, 0.3, 6), "")
        await user.seal()
        await user.enter("")
        findings = user.stored.findings
    assert findings.verdict == "fit"
    changes = [findings.result("change_area", index).value for index in (0, 1)]
    assert changes == pytest.approx([1, -2])
    # 2 · 0.002 · 2e-8 g / (2 · 6 · 1/60 cm³/s), and 2 · 0.44 · 1e-8 g / (100 · 1.5/60 cm³/s)
    limits = [findings.result("detection_limit", index).value for index in (0, 1)]
    assert limits == pytest.approx([4e-10, 3.52e-9])
    assert "CD-512" in printed(home)


async def test_a_control_of_the_method(home, monkeypatch):
    set_clock(monkeypatch)
    async with running() as user:
        await user.press("f2")
        await user.choose("13.1.7")
        await user.enter("ГХ-1", "17", "АО «Заказчик»", "Поверитель", "ООО «Пример»")
        await user.enter("", "", "Бензол", "ГСО 0000-00", 2025, "31.12.2027", "")
        await user.choose("toluene")
        await user.enter("0,01", 98, 100, 102)
        await user.paste("0,1\t1030\t1040\t1050\r\n1\t9500\t9600\t9700\r\n")
        assert "K 10400" in user.text
        await user.enter("", "0,01", 104, 105, 106, 1, 9100, 9200, 9300, "", 50, 44, 46)
        assert "X = (45 ± 11)" in user.text
        await user.enter("")
        assert "Conclusion: within the norms" in user.text
        await user.seal()
        await user.enter("")
        verification = user.stored
    values = {one.name: one.value for one in verification.findings.results}
    assert values == pytest.approx(
        {
            "signal_range": 4,
            "calibration_range": 8,
            "calibration_shift": -8,
            "parallel_difference": 200 / 45,
            "bias": 10,
        }
    )
    assert verification.state == "sealed"
    assert "олуол" in printed(home, "control")


async def test_gost_with_an_outlier_that_the_verifier_excludes(home, monkeypatch):
    set_clock(monkeypatch)
    async with running() as user:
        await user.press("f2")
        await user.choose("8.485")
        await user.type(" ")
        await user.choose("initial")
        await user.enter(
            "ГХ-1", "17", "АО «Заказчик»", "", "", "", "", "Поверитель", "ООО «Пример»"
        )
        await user.enter("", "", 2025, "31.12.2027", "", *ROOM, 220, 50)
        await user.confirm(7, 3, 1)
        await user.choose("FID")
        await user.enter("")
        await user.enter("", "2e-14", "4e-13", "5e-12", 1, "", 2, "1e9", "", "", "", "")
        await user.press("+")
        await user.enter("0,01", "0,2", "", 1, "")
        areas = [9990, 10010, 10000, 11000, 9980, 10020]
        await user.enter(*cells(zip(around(120, 0.3, 6), areas, strict=True)))
        assert "Grubbs outlier" in user.text
        await user.enter("")
        assert "Keep it in the series" in user.text
        await user.enter("", "")
        assert "Give the reason" in user.text
        await user.enter("пузырь в шприце")
        assert "excluded: пузырь в шприце" in user.text
        await user.press("f7")
        await user.seal()
        await user.enter("")
        findings = user.stored.findings
    assert findings.verdict == "fit"
    assert findings.result("rsd_area", 0).value == pytest.approx(250**0.5 / 100)
    assert "пузырь в шприце" in printed(home)


async def test_the_accuracy_route_with_typed_indicators(home, monkeypatch):
    set_clock(monkeypatch, TWO_DAYS_ON)
    draft(Store(), "indicators", {"method": None})
    async with running() as user:
        await user.enter("", "")
        await user.choose("another measurement")
        await user.enter("МИ 1", "")
        await user.enter("Смещение, %", -6, 5)
        assert "FAIL" in user.text
        assert user.stored.findings.verdict == "unfit"


_OWN = """
[measurements.oven]
name = { ru = "Температура термостата", en = "Oven temperature" }
clause = "8.1"
formula = "set_point"
unit = "°C"
tolerance = 0.5
readings = 2

[measurements.leak]
name = { ru = "Спад давления", en = "Pressure drop" }
clause = "8.2"
formula = "upper_limit"
unit = "kPa"
limit = 2
"""


async def test_a_laboratorys_own_procedure(home, monkeypatch):
    path = copy_procedure("pgc5009", "own")
    text = path.read_text(encoding="utf-8").replace("МП 140-223-2016", "МП 77-СВОЯ")
    head, _, tail = text.partition("[operations.change]")
    tail = re.sub(r"(?m)^change.*\n", "", tail[tail.index("[formulas]") :])
    path.write_text(head + tail + _OWN, encoding="utf-8")
    (path.parent / "broken.toml").write_text("id = 'broken'", encoding="utf-8")
    set_clock(monkeypatch)
    async with running() as user:
        await user.press("f2")
        await user.choose("broken")
        assert "designation: this key is required" in user.words
        await up_to_first_series(user, "СВОЯ")
        await user.enter(*cells(FIRST), "")
        assert "Oven temperature" in user.text
        await user.enter(100, "100,2", "99,7", "1500 Па")
        await user.seal()
        await user.enter("")
        findings = user.stored.findings
    assert findings.verdict == "fit"
    assert [findings.result(name).value for name in ("oven", "leak")] == pytest.approx([-0.3, 1.5])
    assert "Температура термостата" in printed(home)


async def test_a_failure_offers_the_notice_of_unfitness_at_once(home, monkeypatch):
    set_clock(monkeypatch)
    async with running() as user:
        await user.press("f2", "enter")
        await name_everything(user)
        await user.enter(*ROOM, "++")
        await user.type("+-")
        assert "There is no damage or defect" in user.words
        assert "notice of unfitness" in user.cursor_line
        await user.enter("")
        await user.seal()
        await user.enter("")
        assert user.stored.state == "sealed"
    assert "Повреждений и дефектов нет" in printed(home, "notice")


async def test_a_quick_inspection_never_reads_as_a_verification(home, monkeypatch):
    sealed(Store(), "pgc5009")
    set_clock(monkeypatch, "2026-09-01T10:00:00+03:00")
    async with running() as user:
        await user.press("f4", "enter")
        await user.enter(*ROOM)
        await user.confirm(2, 3, 1)
        assert "Conclusion: quick inspection" in user.text
        await user.seal()
        assert "Certificate" not in user.text
        await user.enter("")
        verification = user.stored
    assert (verification.state, verification.findings.verdict) == ("sealed", "incomplete")
    assert "ПРОТОКОЛ ПОВЕРКИ" not in printed(home, "inspection")
