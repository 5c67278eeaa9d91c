"""Who issued a document, what it is about, and whether it stands."""

from collections.abc import Iterator, Sequence
from datetime import date

from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import DASH, Block, Document, Paragraph
from fieldkit.protocols.wording import listed, phrase, said
from fieldkit.version import __version__

_FORM_FIELDS = {
    "by-table": ("manufacturer", "year", "makers_number", "units"),
    "by-operation": ("manufacturer", "year"),
    "summary": ("registry_number",),
}


def document(dossier: Dossier, name: str, blocks: Sequence[Block]) -> Document:
    verification, seal = dossier.verification, dossier.verification.seal
    made = seal.at if seal else verification.journal[-1].at
    return Document(name, dossier.organisation, made, mark(dossier), footer(dossier), blocks)


def mark(dossier: Dossier) -> str:
    if not dossier.verification.seal:
        return phrase("page.draft")
    return phrase("page.superseded") if dossier.successor else ""


def footer(dossier: Dossier) -> str:
    if seal := dossier.verification.seal:
        return phrase("page.sealed", version=said(seal.version), digest=dossier.verification.digest)
    return phrase("page.unsealed", version=__version__)


def letterhead(dossier: Dossier) -> list[str]:
    accreditation = said(dossier.settings.accreditation)
    lines = [dossier.organisation]
    if accreditation and dossier.findings.purpose == "verification":
        lines.append(phrase("page.accreditation", number=accreditation))
    return [line for line in lines if line]


def standing(dossier: Dossier) -> Iterator[Block]:
    """What a reader must know before anything else."""
    verification = dossier.verification
    if dossier.findings.purpose == "inspection":
        yield Paragraph(phrase("standing.inspection"), "boxed")
    if not verification.seal:
        yield Paragraph(phrase(f"standing.{verification.state}"), "boxed")
    if later := dossier.successor:
        day = said(date.fromisoformat(later.date))
        yield Paragraph(phrase("standing.superseded", number=said(later.number), date=day), "boxed")
    if old := verification.amends:
        words = {"number": said(old.number), "reason": said(old.reason)}
        yield Paragraph(phrase("standing.revision", revision=old.revision, **words), "boxed")


def detectors(dossier: Dossier) -> str:
    return listed(f"{said(one.title)} ({said(one.name)})" for one in dossier.findings.detectors)


def procedure(dossier: Dossier) -> str:
    designation = said(dossier.procedure.designation)
    if dossier.findings.purpose == "inspection":
        return designation
    return f"{designation} «{said(dossier.procedure.title)}»"


def scope(dossier: Dossier) -> str:
    """Only a record that has come to a verdict of fit was verified in full."""
    if dossier.record.scope:
        return phrase("particulars.reduced", request=said(dossier.record.scope))
    if dossier.findings.verdict != "fit":
        return ""
    by_method = dossier.record.method and not dossier.findings.detectors
    return phrase("particulars.by_method" if by_method else "particulars.in_full")


def particulars(dossier: Dossier, *, on_form: bool) -> list[tuple[str, str]]:
    """Empty fields are dropped, but for those that the procedure's form has."""
    record, instrument = dossier.record, dossier.record.instrument
    is_verification = dossier.findings.purpose == "verification"
    kept = _FORM_FIELDS[dossier.procedure.form] if on_form and is_verification else ()
    values = {
        "instrument": dossier.instrument,
        "modification": said(instrument.modification),
        "serial": said(instrument.serial),
        "registry_number": said(instrument.registry_number),
        "manufacturer": said(instrument.manufacturer),
        "year": said(instrument.year or ""),
        "makers_number": said(instrument.serial) if "makers_number" in kept else "",
        "units": said(instrument.units),
        "detectors": detectors(dossier),
        "software": said(f"{record.software.name} {record.software.version}".strip()),
        "owner": said(instrument.owner),
    }
    if is_verification:
        values["kind"] = phrase(f"kind.{record.kind}") if record.kind else DASH
        values["scope"] = scope(dossier)
    rows = [
        (phrase(f"particulars.{key}"), value or DASH)
        for key, value in values.items()
        if value or key in ("serial", "owner", *kept)
    ]
    return [*rows, (dossier.word("procedure"), procedure(dossier))]
