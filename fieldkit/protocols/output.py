"""A record's documents as text, as bytes or as a file. The heavy libraries load when used."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from engine.message import Failure, Refusal
from fieldkit.paths import expanded
from fieldkit.store.atomic import write_atomically

if TYPE_CHECKING:
    from fieldkit.protocols.dossier import Dossier
    from fieldkit.protocols.model import Document
    from fieldkit.store.folder import Store
    from fieldkit.verification import Verification

Kind = Literal["protocol", "certificate", "notice"]
SUFFIXES = (".pdf", ".docx", ".txt")
TEXT_WIDTH = 100
_LONGEST_SERIAL = 40


def kinds_for(verification: "Verification") -> list[Kind]:
    """A certificate or a notice is refused all the same once the record is superseded."""
    findings = verification.findings
    if verification.state != "sealed" or findings.purpose != "verification":
        return ["protocol"]
    return ["protocol", "certificate" if findings.verdict == "fit" else "notice"]


def file_name(verification: "Verification", kind: Kind, suffix: str) -> str:
    """`protocol_261221-7K3M9QA_00412.pdf`: a name that every file system takes."""
    purpose = verification.findings.purpose
    parts = (
        kind if purpose == "verification" else purpose,
        verification.number,
        verification.record.instrument.serial[:_LONGEST_SERIAL],
        "" if verification.state == "sealed" else "draft",
    )
    safe = (re.sub(r"\W+", "-", part).strip("-") for part in parts)
    return "_".join(filter(None, safe)) + _known(suffix)


def document_text(
    store: "Store", verification: "Verification", kind: Kind, width: int = TEXT_WIDTH
) -> str:
    from fieldkit.protocols.formats.text import as_text

    return as_text(_composed(store, verification, kind, plotted=False)[1], width)


def document_bytes(
    store: "Store",
    verification: "Verification",
    kind: Kind,
    suffix: str,
    template: Path | None = None,
) -> bytes:
    """`template` is a laboratory's own, for DOCX; without it the `template` setting applies."""
    suffix = _known(suffix)
    if template and suffix != ".docx":
        raise Refusal.of("document.template_needs_docx")
    dossier, document = _composed(store, verification, kind, plotted=suffix != ".txt")
    template = template or (Path(one) if (one := dossier.settings.template) else None)
    if template and suffix == ".docx":
        from fieldkit.protocols.formats.template import from_template
        from fieldkit.protocols.template_fields import template_fields

        return from_template(expanded(template), document, template_fields(dossier, kind))
    return rendered(document, suffix)


def rendered(document: "Document", suffix: str) -> bytes:
    if (suffix := _known(suffix)) == ".pdf":
        from fieldkit.protocols.formats.pdf import as_pdf

        return as_pdf(document)
    if suffix == ".docx":
        from fieldkit.protocols.formats.word import as_docx

        return as_docx(document)
    from fieldkit.protocols.formats.text import as_text

    return as_text(document, TEXT_WIDTH).encode()


def check_path(path: Path) -> None:
    """Refuse a path that no document can be written to, before any work is done."""
    if path.is_dir():
        raise Refusal.of("document.is_folder").in_file(path)
    if path.suffix.lower() not in SUFFIXES:
        raise Refusal.of("document.unknown_format", known=SUFFIXES).in_file(path)


def write_document(
    store: "Store",
    verification: "Verification",
    kind: Kind,
    path: Path,
    template: Path | None = None,
) -> None:
    """The format follows the extension. An older file stands whole until the new one is."""
    from fieldkit.store.settings import read_settings

    check_path(path)
    for kept in (template, read_settings(store.home).template):
        if kept and path.resolve() == expanded(kept).resolve():
            raise Refusal.of("document.is_template").in_file(path)
    write_atomically(path, document_bytes(store, verification, kind, path.suffix, template))


def _known(suffix: str) -> str:
    if (dotted := f".{suffix.lower().removeprefix('.')}") not in SUFFIXES:
        raise Refusal.of("document.unknown_format", known=SUFFIXES)
    return dotted


def _composed(
    store: "Store", verification: "Verification", kind: Kind, *, plotted: bool
) -> tuple["Dossier", "Document"]:
    from fieldkit.protocols.certificate import certificate
    from fieldkit.protocols.dossier import Dossier
    from fieldkit.protocols.protocol import protocol

    dossier = Dossier.of(store, verification, plotted=plotted)
    if kind == "protocol":
        return dossier, protocol(dossier)
    if verification.findings.purpose != "verification":
        raise Failure.of("document.not_a_verification", id=verification.id)
    if verification.state != "sealed":
        raise Failure.of("document.not_sealed", id=verification.id)
    if dossier.successor:
        raise Failure.of("document.superseded", id=verification.id, other=dossier.successor.id)
    if kind not in kinds_for(verification):
        code = "document.unfit" if kind == "certificate" else "document.fit"
        raise Failure.of(code, id=verification.id)
    return dossier, certificate(dossier)
