"""Which documents a record has, how they show its standing, and how they are written."""

import re
import subprocess
import sys

import pytest

from engine.message import Failure, Refusal
from fieldkit import drafts, sealing
from fieldkit.certificates import set_certificate_number
from fieldkit.protocols import output
from fieldkit.protocols.output import document_bytes, file_name, kinds_for, write_document
from fieldkit.store.settings import change_settings
from tests.jobs import UNFIT, draft, sealed
from tests.protocols.records import pdf_pages, text_of


def refused(store, one, kind):
    with pytest.raises(Failure) as caught:
        text_of(store, one, kind)
    return caught.value.code


def test_only_a_sealed_verification_gets_a_certificate_or_a_notice(store):
    fit, unfit = sealed(store), sealed(store, "pgc5009", UNFIT)
    others = [draft(store), sealed(store, "control"), sealed(store, "gost", {"kind": "inspection"})]
    assert [kinds_for(one)[1:] for one in (fit, unfit)] == [["certificate"], ["notice"]]
    assert [kinds_for(one) for one in others] == [["protocol"]] * 3
    assert refused(store, fit, "notice") == "document.fit"
    assert refused(store, unfit, "certificate") == "document.unfit"
    assert [refused(store, one, "certificate") for one in others] == [
        "document.not_sealed",
        "document.not_a_verification",
        "document.not_a_verification",
    ]


def test_a_certificate_has_the_laboratory_the_number_and_results_on_its_back(store):
    change_settings(store.home, accreditation="RA.RU.000001", head="Начальник", cipher="АБВ")
    change_settings(store.home, order="приказ № 1")
    one = sealed(store, "flexar", {"marks": {"sticker": "00000000001", "on_instrument": True}})
    set_certificate_number(store, one, "С-АБВ/14-05-2026/1")
    front, back = pdf_pages(store, one, "certificate")
    for part in (
        "RA.RU.000001",
        "СВИДЕТЕЛЬСТВО О ПОВЕРКЕ № С-АБВ/14-05-2026/1 Действительно до 13.05.2027",
        "ГСО 0000-00",
        "приказ № 1",
        "периодической поверки средство измерений признано пригодным",
        "шифр АБВ; наклейка № 00000000001; нанесён на средство измерений",
        "Начальник",
        one.number,
    ):
        assert part in front
    for part in ("Внешний осмотр", "Опробование", "соответствия ПО", "0,400 %"):
        assert part in back
    assert "№ С-АБВ/14-05-2026/1 от 14.05.2026" in text_of(store, one)


def test_a_notice_gives_its_causes_and_no_validity(store):
    text = text_of(store, sealed(store, "pgc5009", UNFIT), "notice")
    assert "ОСКО площади пика выше нормы: 4,00 % при норме ≤ 1 %" in text
    assert "Действительно до" not in text
    assert "Знак поверки" not in text


def test_another_laboratorys_record_does_not_get_our_accreditation(store):
    one = sealed(store)
    change_settings(store.home, accreditation="RA.RU.000001", organisation='ооо "Пример"')
    assert "RA.RU.000001" in text_of(store, one, "certificate")
    change_settings(store.home, organisation="ООО «Другое»")
    assert "RA.RU.000001" not in text_of(store, one, "certificate")


def test_a_draft_is_marked_on_every_page_and_a_sealed_record_on_none(store):
    begun = draft(store)
    for one in (begun, drafts.discard(store, draft(store).id)):
        pages = pdf_pages(store, one)
        assert all("ЧЕРНОВИК" in page and one.digest not in page for page in pages)
    one = sealing.seal(store, begun.id)
    pages = pdf_pages(store, one)
    assert len(pages) > 1
    for number, page in enumerate(pages, 1):
        assert "ЧЕРНОВИК" not in page
        assert one.digest in page
        assert f"стр. {number} из {len(pages)}" in page


def test_a_revision_names_what_it_replaces_and_the_old_one_says_so(store):
    old = sealed(store)
    revision = sealing.amend(store, old.id, "опечатка в номере")
    assert "заменён" not in text_of(store, old, "certificate")
    new = sealing.seal(store, revision.id)
    told = f"Редакция 2, взамен протокола № {old.number}. Причина исправления: опечатка в номере"
    assert told in text_of(store, new)
    assert f"заменён редакцией № {new.number}" in text_of(store, old)
    assert all("ЗАМЕНЁН" in page for page in pdf_pages(store, old))
    assert refused(store, old, "certificate") == "document.superseded"


def test_a_sealed_record_prints_its_frozen_findings_and_version(store, monkeypatch):
    monkeypatch.setattr(sealing, "__version__", "0.9")
    monkeypatch.setattr("engine.formulas.detection_limit_by_mass_flow", lambda *_: 1.23e-12)
    one = sealed(store)
    monkeypatch.undo()
    text = text_of(store, sealing.load(store, one.id))
    assert "1,23·10⁻¹² г/с" in text
    assert "fieldkit 0.9." in text


@pytest.mark.parametrize(
    ("name", "start"), [("a.PDF", b"%PDF"), ("a.Docx", b"PK"), ("новая/a.b.TXT", b" ")]
)
def test_the_extension_sets_the_format_in_any_case(store, tmp_path, name, start):
    write_document(store, sealed(store), "protocol", tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_refused_document_leaves_the_old_file_alone(store, tmp_path):
    one, old = draft(store), tmp_path / "old.pdf"
    old.write_bytes(b"old")
    (tmp_path / "folder.pdf").mkdir()
    for name, template, code in (
        ("old.odt", None, "document.unknown_format"),
        ("old", None, "document.unknown_format"),
        ("folder.pdf", None, "document.is_folder"),
        ("old.pdf", tmp_path / "t.docx", "document.template_needs_docx"),
        ("t.docx", tmp_path / "t.docx", "document.is_template"),
    ):
        with pytest.raises(Refusal) as caught:
            write_document(store, one, "protocol", tmp_path / name, template)
        assert caught.value.code == code
    assert old.read_bytes() == b"old"


@pytest.mark.parametrize("serial", ["../..\\x", 'a:*?"<>|\n\x00', "CON. ", "Ж" * 2000, "😀"])
def test_a_file_name_is_safe_whatever_the_serial_number(store, serial):
    one = draft(store, "pgc5009", {"instrument.serial": serial})
    name = file_name(one, "protocol", "PDF")
    assert re.fullmatch(rf"protocol_{one.id}(_[-a-zA-ZЖ]+)?_draft\.pdf", name)
    assert len(name.encode()) < 255


def test_an_inspections_file_is_not_named_a_protocol(store):
    one = sealed(store, "gost", {"kind": "inspection"})
    assert file_name(one, "protocol", ".txt") == f"inspection_{one.number}_0071.txt"


def test_documents_are_russian_whatever_the_language(store, monkeypatch):
    one = sealed(store, "control")
    english = document_bytes(store, one, "protocol", ".pdf")
    monkeypatch.setenv("FIELDKIT_LANG", "ru")
    assert document_bytes(store, one, "protocol", ".pdf") == english


def test_importing_the_interface_loads_no_heavy_library():
    code = f"import sys, {output.__name__}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert output.__name__ in loaded
    assert not {"typst", "docx", "docxtpl", "numpy", "pydantic"} & set(loaded.split())
