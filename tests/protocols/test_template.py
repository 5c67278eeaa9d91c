"""A laboratory's own Word template."""

import io
import re
from pathlib import Path

import docx
import pytest

from engine.message import Refusal
from fieldkit.language import explain
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.formats.template import starter
from fieldkit.protocols.output import document_bytes
from fieldkit.protocols.template_fields import template_fields
from fieldkit.store.settings import change_settings
from tests.jobs import UNFIT, draft, sealed
from tests.protocols.records import word_text


@pytest.fixture
def template(tmp_path):
    def template(*lines, change=lambda word: None):
        word = docx.Document()
        for line in lines:
            word.add_paragraph(line)
        change(word)
        word.save(path := tmp_path / "бланк.docx")
        return path

    return template


def filled(store, one, path, kind="protocol"):
    return document_bytes(store, one, kind, ".docx", path)


@pytest.mark.parametrize("kind", ["protocol", "certificate"])
def test_the_starter_says_what_the_built_in_document_does(store, tmp_path, kind):
    (path := tmp_path / "starter.docx").write_bytes(starter())
    change_settings(store.home, accreditation="RA.RU.000001")
    one = sealed(store)
    ours, theirs = filled(store, one, None, kind), filled(store, one, path, kind)
    assert word_text(theirs) == word_text(ours)
    assert one.digest in word_text(docx.Document(io.BytesIO(theirs)).sections[0].footer)


def test_the_body_takes_the_place_of_its_field(store, template):
    text = word_text(filled(store, sealed(store), template("Шапка", "{{ body }}", "Подвал")))
    assert text.startswith("Шапка ПРОТОКОЛ ПОВЕРКИ")
    assert text.endswith("Подвал")


def test_fields_and_loops_are_filled_and_a_users_text_stays_text(store, template):
    owner = "«А&Б» <2 {{ serial }} {_{ x }_} </w:t>"
    path = template(
        "{{ owner }}|{{ document }}|{{ valid_until }}|",
        "{% for one in results if one.status == 'не соответствует' %}{{ one.name }} {{ one.value }}"
        "{% endfor %}",
    )
    one = sealed(store, "pgc5009", UNFIT | {"instrument.owner": owner})
    assert word_text(filled(store, one, path, "notice")) == (
        f"{owner}|notice|| ОСКО площади пика 4,00 %"
    )


def test_the_setting_names_the_usual_template_and_other_formats_ignore_it(store, template):
    change_settings(store.home, template=str(template("№ {{ serial }}")))
    one = sealed(store)
    assert word_text(filled(store, one, None)) == "№ 0071"
    assert document_bytes(store, one, "protocol", ".pdf").startswith(b"%PDF")


def test_no_template_can_hide_that_a_record_is_a_draft(store, template):
    def with_other_headers(word):
        word.settings.odd_and_even_pages_header_footer = True
        word.sections[0].header.paragraphs[0].text = "Бланк"
        word.add_section().different_first_page_header_footer = True

    data = filled(store, draft(store), template("{{ serial }}", change=with_other_headers))
    first, second = docx.Document(io.BytesIO(data)).sections
    assert word_text(first.header) == word_text(second.header) == "Бланк ЧЕРНОВИК"
    assert word_text(second.first_page_header) == word_text(first.even_page_header) == "ЧЕРНОВИК"


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("{{ serail }}", "“serail”, which is not a field.*serial"),
        ("{{ results[0].valeu }}", "“valeu”, which is not a field.*value"),
        ("{{ serial }", "miswritten.*serial"),
        ("{% if serial %}", "miswritten"),
        ("{{ serial.__class__ }}", "cannot be filled.*unsafe"),
        ("{{ 1 / 0 }}", "cannot be filled"),
        ("{{ standards[5] }}", "cannot be filled"),
        ("Текст {{ body }}", "must stand alone"),
    ],
)
def test_a_bad_template_is_refused_by_name_and_reason(store, template, line, told):
    with pytest.raises(Refusal) as caught:
        filled(store, draft(store), template(line))
    assert re.search(f"бланк.docx: .*{told}", explain(caught.value))


def test_what_is_no_word_file_is_refused(store, tmp_path):
    (tmp_path / "text.docx").write_text("not Word")
    (tmp_path / "cut.docx").write_bytes(starter()[:5000])
    one, codes = draft(store), []
    for name in ("absent.docx", "text.docx", "cut.docx"):
        with pytest.raises(Refusal) as caught:
            filled(store, one, tmp_path / name)
        codes.append(caught.value.code.removeprefix("document.template_"))
    assert codes == ["missing", "not_docx", "not_docx"]


def test_every_field_is_documented(store):
    manual = (Path(__file__).parents[2] / "docs" / "documents.md").read_text(encoding="utf-8")
    fields = template_fields(Dossier.of(store, sealed(store), plotted=False), "protocol")
    names = {*fields, *fields["results"][0], *fields["conditions"][0]}
    assert [name for name in names if f"`{name}`" not in manual] == []
