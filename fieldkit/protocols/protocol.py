"""The protocol of a verification, the report of a routine control, and an inspection's record."""

from collections.abc import Iterator

from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import Block, Document, Fields, Heading, Paragraph, Title
from fieldkit.protocols.sections import (
    appendices,
    charts,
    checks,
    circumstances,
    conclusion,
    forms,
    identity,
    method,
    setup,
)
from fieldkit.protocols.wording import phrase, said


def protocol(dossier: Dossier) -> Document:
    number = said(dossier.verification.number)
    name = dossier.word("name", number=number)
    title = Title(
        dossier.word("title", number=number),
        identity.letterhead(dossier),
        [dossier.word("subtitle", date=dossier.date)],
    )
    attached = list(appendices.appendices(dossier))
    blocks = [
        title,
        *identity.standing(dossier),
        Fields(identity.particulars(dossier, on_form=True)),
        *circumstances.standards(dossier),
        *circumstances.conditions(dossier),
        *_results(dossier),
        *_special_notes(dossier),
        conclusion.conclusion(dossier, [one.title for one in attached]),
        *(block for one in attached for block in one.blocks),
    ]
    return identity.document(dossier, name, blocks)


def _results(dossier: Dossier) -> Iterator[Block]:
    if dossier.findings.purpose == "verification":
        yield from forms.FORMS[dossier.procedure.form](dossier)
        return
    yield Heading(dossier.word("results"))
    yield from checks.checklist(dossier)
    if dossier.findings.purpose == "control":
        yield from forms.by_detector(dossier)
        yield from forms.general_operations(dossier)
        yield from method.method(dossier, phrase("method.control_caption"))
        yield from charts.charts(dossier)


def _special_notes(dossier: Dossier) -> Iterator[Block]:
    rows = list(setup.setups(dossier))
    remarks = conclusion.remarks(dossier)
    if rows or remarks:
        yield Heading(phrase("setup.heading" if rows else "setup.remarks"))
        yield from rows
        yield from (Paragraph(remark, "item") for remark in remarks)
