"""What goes into each element, and that the schema accepts it."""

from base64 import b64decode
from io import BytesIO

import pytest
from lxml import etree
from pypdf import PdfReader

from fieldkit.cli import run
from tests.arshin.uploads import NAMESPACE, STICKER, export, results, text
from tests.jobs import UNFIT, sealed

REDUCED = {"scope": "Только УФ-детектор, заявление № 12", "detectors.1": None}
THERMOMETER = {
    "kind": "instrument",
    "name": "Термогигрометр",
    "number": "№ 00001–00",
    "serial": "0002",
    "valid_until": "2027-01-31",
}
AWKWARD = {
    "instrument.owner": "«А&Б» <2> ]]> \x07\ufffe" + "я" * 600,
    "instrument.units": "ю" * 2000,
    "standards.0.name": "э" * 2000,
    "standards.1": THERMOMETER,
    "verifier": "щ" * 200,
}


@pytest.fixture
def result(store, path):
    def written(name="pgc5009", changes=None, *options):
        assert export(path, sealed(store, name, STICKER | (changes or {})).id, *options) == 0
        (found,) = results(path)
        return found

    return written


@pytest.fixture(scope="module")
def schema(shared):
    return etree.XMLSchema(file=str(shared / "arshin" / "import.2022-12-21.xsd"))


@pytest.mark.parametrize(
    ("name", "changes", "options"),
    [
        ("pgc5009", {"instrument.year": 2019}, []),
        ("pgc5009", UNFIT, []),
        ("pgc5009", {"checks.trial": False, "detectors": []}, []),
        ("jetchrom", REDUCED, []),
        ("gost", {"kind": "after-repair"}, ["--attach"]),
        ("accuracy", {}, []),
        ("indicators", {}, []),
        ("flexar", AWKWARD, []),
        ("flexar", {"standards.0": THERMOMETER}, []),
    ],
)
def test_the_schema_accepts(schema, result, path, name, changes, options):
    result(name, changes, *options)
    schema.assertValid(etree.parse(str(path)))


def test_only_the_sticker_keeps_the_shared_cases_from_the_schema(schema, shared, path, capsys):
    for job in sorted((shared / "cases").glob("*.toml")):
        run(["import", str(job)])
        run(["seal", capsys.readouterr().out.strip()])
        capsys.readouterr()
    assert export(path) == 0
    assert len(results(path)) >= 20
    schema.validate(etree.parse(str(path)))
    assert [error.message for error in schema.error_log if "stickerNum" not in error.message] == []


def test_a_pass(store, path, capsys):
    changes = {"instrument.year": 2019, "conditions.1.temperature": 22.5}
    changes |= {"standards.0.serial": "партия 3", "standards.1": THERMOMETER}
    one = sealed(store, "pgc5009", STICKER | changes)
    assert export(path, one.id) == 0
    leaves = [(e.tag.split("}")[1], e.text) for e in results(path)[0].iter() if not len(e)]
    assert leaves == [
        ("mitypeNumber", "00000-00"),
        ("manufactureNum", "0071"),
        ("manufactureYear", "2019"),
        ("modification", "исп. 1"),
        ("signCipher", "АБВ"),
        ("miOwner", "АО «Заказчик»"),
        ("vrfDate", "2026-05-14"),
        ("validDate", "2027-05-13"),
        ("type", "2"),
        ("calibration", "false"),
        ("stickerNum", "00000000017"),
        ("signPass", "false"),
        ("signMi", "true"),
        ("docTitle", "МП 140-223-2016"),
        ("metrologist", "Поверитель"),
        ("typeNum", "ГСО 0000-00"),
        ("manufactureYear", "2025"),
        ("manufactureNum", "партия 3"),
        ("metroChars", "Образец"),
        ("typeNum", "00001-00"),
        ("manufactureNum", "0002"),
        ("temperature", "от 21 до 22,5 °C"),
        ("pressure", "100 кПа"),
        ("hymidity", "45 %"),
        ("other", "напряжение сети 220 В; частота сети 50 Гц"),
        ("structure", "детекторы: ПИД"),
        ("additional_info", f"протокол № {one.number}"),
    ]
    assert capsys.readouterr().err == ""


def test_a_failure_has_its_causes_and_no_validity(result):
    found = result("pgc5009", UNFIT)
    assert text(found, "inapplicable/reasons") == "ПИД: ОСКО площади пика выше нормы"
    assert [text(found, name) for name in ("applicable", "validDate")] == [None, None]


@pytest.mark.parametrize("kind", ["initial", "after-repair"])
def test_initial_and_after_repair_are_type_1(result, kind):
    assert text(result("gost", {"kind": kind}), "type") == "1"


def test_a_withdrawn_reading_is_not_sent(result):
    hot = {"at": "2026-05-12T08:00:00+03:00", "temperature": 35, "withdrawn": "проветрено"}
    assert text(result("pgc5009", {"conditions.2": hot}), "temperature") == "21 °C"


def test_a_missing_sticker_is_left_out_with_a_warning(result, capsys):
    found = result("pgc5009", {"marks": {"in_passport": True}})
    assert [text(found, name) for name in ("stickerNum", "signPass")] == [None, "true"]
    assert "no sticker number" in capsys.readouterr().err


def test_a_reduced_scope_is_stated_and_carries_its_protocol(result):
    found = result("jetchrom", REDUCED)
    scope = text(found, "brief_procedure/characteristics")
    assert scope.startswith("Только УФ-детектор, заявление № 12")
    assert "UVV-105M" in scope
    number = text(found, "additional_info").split()[-1]
    assert list(found.find("protocol", NAMESPACE).attrib.values()) == [
        "application/pdf",
        f"{number}.pdf",
    ]
    first_page = PdfReader(BytesIO(b64decode(text(found, "content")))).pages[0]
    assert number in first_page.extract_text()


@pytest.mark.parametrize(
    ("name", "method"), [("accuracy", "ПНД Ф 13.1.7-97"), ("indicators", "МИ 1")]
)
def test_the_accuracy_route_names_its_method_and_is_a_full_scope(result, name, method):
    found = result(name)
    assert text(found, "additional_info").endswith(f"по методике измерений {method}")
    assert [text(found, name) for name in ("brief_procedure", "oMethod")] == [None, None]


def test_a_users_text_stays_text(result):
    owner = "«А&Б» <gost:type>1</gost:type> ]]> &amp; {0} 🙂"
    assert text(result("pgc5009", {"instrument.owner": owner}), "miOwner") == owner


def test_what_is_cut_or_replaced_is_said(result, capsys):
    owner = text(result("pgc5009", AWKWARD), "miOwner")
    assert owner == "«А&Б» <2> ]]> \ufffd\ufffd" + "я" * 495 + "…"
    err = capsys.readouterr().err
    assert "control characters in `miOwner`" in err
    for element in ("miOwner", "structure", "metroChars", "metrologist"):
        assert f"`{element}` is cut" in err


def test_an_unusual_registry_number_is_sent_as_typed_with_a_warning(result, capsys):
    assert text(result("gost", {"instrument.registry_number": "12345"}), "mitypeNumber") == "12345"
    assert "12345-06" in capsys.readouterr().err
