"""Text, PDF/A and DOCX."""

import io
import re
import sys
from datetime import UTC, datetime

import docx
import pypdf
import pytest
from rich.cells import cell_len

from fieldkit import clock
from fieldkit.protocols import model
from fieldkit.protocols.formats.glyphs import with_glyphs
from fieldkit.protocols.formats.pdf import as_pdf
from fieldkit.protocols.formats.text import as_text
from fieldkit.protocols.output import document_bytes, document_text
from fieldkit.protocols.sections.method import with_uncertainty
from tests.jobs import NAMES, draft, sealed
from tests.protocols.records import from_files, pdf_pages, text_of, word_text

MARKUP = '#let *a* $b$ @c <d> & {{ e }} {f} [/] "g" \\ t_(h) --'
UNPRINTABLE = "x\x1b[31m\x00\x0e1\x0f\u202e😀中y"
TEXT_FIELDS = (
    *("verifier", "organisation", "scope", "remarks", "marks.sticker", "software.name"),
    *(f"instrument.{key}" for key in ("type", "serial", "owner", "manufacturer", "units")),
    *("standards.0.name", "standards.0.number", "standards.0.serial", "conditions.1.withdrawn"),
    *("detectors.0.regime.column", "detectors.0.sample.preparation"),
)


def document(*blocks):
    return model.Document("Имя", "", datetime(2026, 1, 1, tzinfo=UTC), "", "", blocks)


def all_formats(store, one, kind="protocol"):
    word = word_text(document_bytes(store, one, kind, ".docx"))
    return text_of(store, one, kind), " ".join(pdf_pages(store, one, kind)), word


@pytest.mark.parametrize("name", NAMES)
def test_every_format_has_the_same_figures(store, name):
    text, *others = all_formats(store, sealed(store, name))
    figures = set(re.findall(r"−?\d+,\d+(?:·10[⁻⁰¹²³⁴-⁹]+)?|[≤≥<] \d+|±\d+", text))
    assert figures
    for other in others:
        assert [one for one in figures if one not in other] == []


@pytest.mark.parametrize("name", NAMES)
def test_text_fits_its_width_and_breaks_no_figure(store, name):
    one = sealed(store, name)
    figures = set(re.findall(r"\d+,\d+", text_of(store, one)))
    for width in (40, 60, 76, 80, 120):
        text = document_text(store, one, "protocol", width)
        assert max(map(cell_len, text.splitlines())) <= width
        assert width < 76 or figures <= set(re.findall(r"\d+,\d+", text))


def test_a_table_too_wide_is_split_and_its_rows_stay_named():
    columns = [model.Column("№"), model.Column("a" * 20), model.Column("b" * 20)]
    table = model.Table("", columns, [["1", "x", "общее"], ["2", "y", None]])
    lines = [line.replace(" ", "") for line in as_text(document(table), 40).splitlines()]
    assert [line for line in lines if line[:1].isdigit()] == ["1|x", "2|y", "1–2|общее"]


@pytest.mark.parametrize("kind", ["protocol", "certificate"])
def test_markup_in_a_users_text_stays_text(store, kind):
    one = sealed(store, "gost", dict.fromkeys(TEXT_FIELDS, MARKUP))
    counts = [text.count(MARKUP) for text in all_formats(store, one, kind)]
    assert min(counts) >= (len(TEXT_FIELDS) if kind == "protocol" else 10)


def test_what_cannot_be_printed_leaves_a_visible_mark(store):
    one = sealed(store, "gost", dict.fromkeys(TEXT_FIELDS, UNPRINTABLE))
    text, pdf, word = all_formats(store, one)
    assert text.count("x�[31m��1��😀中y") == word.count("x�[31m��1��😀中y") >= len(TEXT_FIELDS)
    assert "x�[31m��1����y" in pdf
    assert max(map(cell_len, document_text(store, one, "protocol", 80).splitlines())) <= 80


def test_two_thousand_letters_with_no_space_are_wrapped_not_lost(store):
    long = {"instrument.owner": "Љ" * 2000, "standards.0.name": "Њ" * 2000, "remarks": "Ґ" * 2000}
    one = sealed(store, "pgc5009", long)
    pdf = pypdf.PdfReader(io.BytesIO(document_bytes(store, one, "protocol", ".pdf")))
    pages = "\n".join(page.extract_text() for page in pdf.pages)
    for text in (pages, document_text(store, one, "protocol", 80)):
        assert [text.count(letter) for letter in "ЉЊҐ"] == [2000] * 3
        assert max(map(len, re.findall("[ЉЊҐ]+", text))) <= 100


def test_a_long_serial_number_can_be_found_in_the_pdf(store):
    serial = "SN0123456789/" + "0123456789" * 4
    pages = " ".join(pdf_pages(store, sealed(store, "pgc5009", {"instrument.serial": serial})))
    assert serial in pages
    assert "\u200b" not in pages


def test_every_character_that_is_let_through_is_in_the_fonts():
    kept = "".join(sorted(set(with_glyphs(" ".join(map(chr, range(sys.maxunicode // 16)))))))
    assert {"Ё", "Қ", "µ", "≤", "⁻", "№", "ü"} <= set(kept)
    styles = ("plain", "strong")
    assert as_pdf(document(*(model.Paragraph(kept, style) for style in styles))).startswith(b"%PDF")


def test_the_pdf_declares_pdf_a_and_is_the_same_on_another_day(store, monkeypatch):
    one = sealed(store)
    first = document_bytes(store, one, "protocol", ".pdf")
    assert b"<pdfaid:part>2</pdfaid:part>" in first
    made = pypdf.PdfReader(io.BytesIO(first)).metadata.creation_date
    assert abs((made - one.seal.at).total_seconds()) < 1
    monkeypatch.setattr(clock, "now", lambda: datetime(2040, 1, 1, tzinfo=UTC))
    assert document_bytes(store, one, "protocol", ".pdf") == first


def test_chromatograms_are_vectors_in_pdf_and_pictures_in_word(store, tmp_path):
    one = from_files(store, tmp_path)
    pdf = pypdf.PdfReader(io.BytesIO(document_bytes(store, one, "protocol", ".pdf")))
    assert not any(page.images for page in pdf.pages)
    assert sum(page.get_contents().get_data().count(b" l") for page in pdf.pages) > 3000
    text = " ".join(pdf_pages(store, one))
    assert (text.count("базовая линия"), text.count("полоса шума")) == (5, 1)
    word = docx.Document(io.BytesIO(document_bytes(store, one, "protocol", ".docx")))
    assert len(word.inline_shapes) == 6


def test_a_file_that_is_absent_or_damaged_is_said_to_be(store, tmp_path):
    one = from_files(store, tmp_path)
    first, second, *_ = one.record.detectors[0].first.sources
    (store.files / first.sha256).unlink()
    (store.files / second.sha256).write_bytes(b"damaged")
    text = " ".join(pdf_pages(store, one))
    assert text.count("отсутствует") == 1
    assert "Файл run2.csv повреждён" in text
    assert text.count("базовая линия") == 3


def test_word_strikes_out_and_marks_a_draft_and_numbers_pages(store):
    excluded = {"detectors.0.first.exclude": [{"injection": 3, "reason": "пузырь"}]}
    data = document_bytes(store, draft(store, "pgc5009", excluded), "protocol", ".docx")
    word = docx.Document(io.BytesIO(data))
    struck = [run.text for run in word.element.xpath(".//w:r[w:rPr/w:strike]")]
    assert [float(text.replace(",", ".")) for text in struck] == [120, 2000, 10000]
    assert word_text(word.sections[0].header) == "ЧЕРНОВИК"
    fields = word.sections[0].footer._element.xpath(".//w:instrText/text()")
    assert fields == ["PAGE", "NUMPAGES"]


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (32.325, "(32,3 ± 8,1)"),
        (39.9, "(40 ± 10)"),
        (1234, "(1230 ± 310)"),
        (0.1, "(0,100 ± 0,025)"),
    ],
)
def test_a_result_is_rounded_to_its_uncertaintys_two_digits(value, written):
    assert with_uncertainty(value, value / 4) == written
