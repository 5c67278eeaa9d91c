"""A laboratory's own Word template: filling one, and the starter to make one from."""

import io
import re
import secrets
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import docx
from docx.document import Document as WordFile
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docxtpl import DocxTemplate
from jinja2 import StrictUndefined, TemplateSyntaxError, UndefinedError
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup, escape

from engine.message import Refusal
from engine.schema import unknown
from fieldkit.protocols.formats.word import Writer, blank_page, finished, saved
from fieldkit.protocols.formats.word_markup import styled, write
from fieldkit.protocols.model import Block, Document, Title
from fieldkit.protocols.wording import phrase

LARGEST_TEMPLATE = 50 * 2**20
"""Bytes, packed or unpacked."""
_LONGEST_REASON = 200


def starter() -> bytes:
    """A letterhead to be edited, over the document as the program sets it."""
    word, centre = blank_page("{{ name }}\n{{ footer }}"), WD_ALIGN_PARAGRAPH.CENTER
    write(styled(word.add_paragraph(), align=centre), "{{ organisation }}", 11, "strong")
    accreditation = phrase("page.accreditation", number="{{ accreditation }}")
    line = styled(word.add_paragraph(), 2, align=centre, sides=["bottom"])
    write(line, f"{{% if accreditation %}}{accreditation}{{% endif %}}", 9)
    write(styled(word.add_paragraph()), "{{ body }}", 10)
    word.core_properties.author = word.core_properties.comments = ""
    return saved(word)


def from_template(path: Path, document: Document, fields: Mapping[str, object]) -> bytes:
    """The template has the letterhead, so `body` is the document without ours."""
    body = secrets.token_hex(16)
    values = {**fields, "name": document.name, "footer": document.footer, "body": body}
    try:
        word = _filled(_read(path), values)
        _put_body(word, body, [_without_letterhead(block) for block in document.blocks])
    except Refusal as refusal:
        raise refusal.in_file(path) from None
    return finished(word, document)


def _without_letterhead(block: Block) -> Block:
    return replace(block, above=()) if isinstance(block, Title) else block


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_TEMPLATE + 1)
    except OSError as error:
        raise Refusal.of("document.template_missing", reason=error.strerror) from None
    try:
        unpacked = sum(one.file_size for one in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if max(len(data), unpacked) <= LARGEST_TEMPLATE:
            docx.Document(io.BytesIO(data))
            return data
    except Exception as error:  # Each layer under python-docx has errors of its own.
        raise Refusal.of("document.template_not_docx") from error
    raise Refusal.of("document.template_not_docx")


def _as_text(value: object) -> Markup:
    """docxtpl reads `{_{` in the filled text as its own escape for `{{`."""
    return Markup(str(escape(value)).replace("_", "&#95;"))


def _filled(data: bytes, values: dict[str, Any]) -> WordFile:
    template = DocxTemplate(io.BytesIO(data))
    sandbox = SandboxedEnvironment(autoescape=True, undefined=StrictUndefined, finalize=_as_text)
    try:
        template.render(values, sandbox, autoescape=True)
        template.save(buffer := io.BytesIO())
        return docx.Document(buffer)
    except TemplateSyntaxError as error:
        lines = [line for line in getattr(error, "docx_context", ()) if "{" in line]
        near, reason = " ".join(lines)[:_LONGEST_REASON], error.message
        raise Refusal.of("document.template_syntax", reason=reason, near=near) from None
    except Exception as error:  # A template is a program, and may fail in any way.
        reason = str(error)[:_LONGEST_REASON]
        if isinstance(error, UndefinedError) and (names := re.findall(r"'([^']+)'", reason)):
            known = _keys_of_rows(values) if "attribute" in reason else list(values)
            raise Refusal(unknown("document.template_field", names[-1], known)) from None
        raise Refusal.of("document.template_failed", reason=reason) from None


def _keys_of_rows(values: dict[str, Any]) -> list[str]:
    rows = (row for value in values.values() if isinstance(value, list) for row in value)
    return list(dict.fromkeys(key for row in rows if isinstance(row, dict) for key in row))


def _put_body(word: WordFile, token: str, blocks: list[Block]) -> None:
    places = [line for line in word.paragraphs if line.text.strip() == token]
    parts = word.part.package.iter_parts()
    if sum(part.blob.count(token.encode()) for part in parts) != len(places):
        raise Refusal.of("document.template_body")
    text = word.element.body
    for place in places:
        before = set(text)
        Writer(word).blocks(blocks)
        for added in [one for one in text if one not in before]:
            place._p.addprevious(added)
        # A paragraph may also end a section, and hold that section's page set-up.
        if place._p.xpath("w:pPr/w:sectPr"):
            place.text = ""
        else:
            text.remove(place._p)
