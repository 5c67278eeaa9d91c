"""The certificate of a fit instrument and the notice of an unfit one, with results on the back."""

from collections.abc import Iterator

from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import (
    Block,
    Document,
    Fields,
    Heading,
    Paragraph,
    Title,
    Together,
)
from fieldkit.protocols.sections import checks, circumstances, conclusion, identity, results
from fieldkit.protocols.wording import listed, phrase, said


def certificate(dossier: Dossier) -> Document:
    """For a sealed verification: whichever of the two its verdict calls for."""
    kind = "certificate" if dossier.findings.verdict == "fit" else "notice"
    number, until = dossier.certificate or phrase("page.blank"), dossier.findings.valid_until
    below = [phrase("certificate.number", number=number)]
    below += [phrase("certificate.valid_until", date=said(until))] if until else []
    closing = [
        Paragraph(phrase(f"{kind}.verdict", kind=_kind(dossier)), "strong"),
        *conclusion.causes(dossier),
        Fields(_issue(dossier)),
        conclusion.signatures(dossier, with_head=True),
    ]
    blocks = [
        Title(phrase(f"{kind}.title"), identity.letterhead(dossier), below),
        *identity.standing(dossier),
        Fields(_particulars(dossier)),
        Together(closing),
        *_back(dossier),
    ]
    name = phrase(f"{kind}.name", number=said(dossier.verification.number))
    return identity.document(dossier, name, blocks)


def _kind(dossier: Dossier) -> str:
    return phrase(f"kind_of.{dossier.record.kind}")


def _particulars(dossier: Dossier) -> list[tuple[str, str]]:
    used = (circumstances.standard_in_words(one) for one in dossier.record.standards)
    rows = [
        (phrase("certificate.standards"), listed(used, ";\n")),
        (phrase("certificate.conditions"), circumstances.conditions_in_words(dossier)),
        (phrase("certificate.order"), said(dossier.settings.order)),
    ]
    return [row for row in (*identity.particulars(dossier, on_form=False), *rows) if row[1]]


def _issue(dossier: Dossier) -> list[tuple[str, str]]:
    rows = [
        (phrase("certificate.date"), dossier.date),
        (phrase("certificate.protocol"), said(dossier.verification.number)),
        (phrase("certificate.fund"), dossier.certificate or phrase("page.blank")),
    ]
    if dossier.findings.verdict == "fit":
        cipher = said(dossier.settings.cipher)
        mark = [cipher and phrase("marks.cipher", cipher=cipher), conclusion.marks(dossier)]
        rows.append((phrase("marks.label"), listed(mark) or phrase("page.blank")))
    return rows


def _back(dossier: Dossier) -> Iterator[Block]:
    """Flexar's 7.2 asks for these on the back; no procedure forbids them."""
    yield Heading(phrase("verification.results"), new_page=True)
    yield from checks.outcomes(dossier)
    yield from results.all_results(dossier)
    yield conclusion.signatures(dossier, with_head=False)
