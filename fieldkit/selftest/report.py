"""The validation report, for the laboratory's records."""

from collections.abc import Iterator
from pathlib import Path

from fieldkit.language import ru
from fieldkit.protocols.model import (
    DASH,
    Block,
    Cell,
    Column,
    Document,
    Fields,
    Heading,
    Paragraph,
    Row,
    Signatures,
    Table,
    Title,
    Together,
)
from fieldkit.protocols.output import rendered
from fieldkit.protocols.wording import phrase, said
from fieldkit.selftest import summary
from fieldkit.selftest.examples import EXACT, Outcome
from fieldkit.selftest.validation import FileCheck, Validation
from fieldkit.store.atomic import write_atomically
from fieldkit.store.settings import Settings
from fieldkit.version import __version__

PROGRAM = f"fieldkit {__version__}"


def default_path(home: Path, validation: Validation) -> Path:
    return home / "selftest" / f"selftest_{validation.made:%Y-%m-%d_%H%M%S}.pdf"


def write_report(validation: Validation, settings: Settings, path: Path) -> None:
    """The format follows the extension."""
    write_atomically(path, rendered(_report(validation, settings), path.suffix))


def _report(validation: Validation, settings: Settings) -> Document:
    title, organisation = ru("selftest.title"), said(settings.organisation)
    particulars = [
        (ru("selftest.program"), PROGRAM),
        (ru("selftest.platform"), said(validation.platform)),
        (ru("selftest.made"), said(validation.made)),
        (ru("selftest.outcome"), said(summary.examples_line(validation))),
    ]
    signers = [
        (ru("selftest.performer"), said(settings.verifier)),
        (phrase("signature.head"), said(settings.head)),
    ]
    closing: list[Block] = [
        Paragraph(said(summary.conclusion(validation)), "strong" if validation.passed else "boxed"),
        Signatures(signers, (phrase("signature.sign"), phrase("signature.name"))),
    ]
    blocks = [
        Title(title, [organisation] if organisation else []),
        Fields(particulars),
        Paragraph(ru("selftest.scope")),
        _files(validation.files),
        *_discrepancies(validation),
        Together(closing),
        *_examples(validation),
        *_references(validation.built_in),
    ]
    return Document(title, organisation, validation.made, "", PROGRAM, blocks)


def _files(checks: list[FileCheck]) -> Table:
    titles = (ru("selftest.file"), "SHA-256", ru("selftest.outcome"))
    rows: list[Row] = [
        [
            "\n".join(filter(None, (said(one.path.name), said(one.designation)))),
            f"{one.sha256[:32]}\n{one.sha256[32:]}" if one.sha256 else DASH,
            Cell(said(summary.file_line(one)), "plain" if one.passed else "strong"),
        ]
        for one in checks
    ]
    return Table(ru("selftest.files"), [Column(one, prose=True) for one in titles], rows)


def _discrepancies(validation: Validation) -> Iterator[Block]:
    if lines := list(summary.discrepancies(validation, "ru")):
        yield Heading(ru("selftest.discrepancies"), 2)
        yield from (Paragraph(line, "item") for line in lines)


def _examples(validation: Validation) -> Iterator[Block]:
    yield Heading(ru("selftest.examples_appendix"), new_page=True)
    yield Paragraph(ru("selftest.exactness"), "note")
    for section, (title, outcomes) in enumerate(validation.sections.items(), start=1):
        yield Heading(f"А.{section} {title}")
        for number, outcome in enumerate(outcomes, start=1):
            yield Together(list(_example(f"А.{section}.{number}", outcome)))


def _example(number: str, outcome: Outcome) -> Iterator[Block]:
    example = outcome.example
    yield Heading(f"{number} {example.title}", 2)
    yield from map(Paragraph, example.derivation.splitlines())
    if example.tolerance != EXACT:
        yield Paragraph(ru("selftest.tolerance", tolerance=example.tolerance), "note")
    columns = [
        Column(ru("selftest.quantity"), prose=True),
        *(Column(ru(one)) for one in ("selftest.expected", "selftest.found", "selftest.outcome")),
    ]
    agrees, disagrees = Cell(ru("selftest.agrees")), Cell(ru("selftest.disagrees"), "strong")
    rows: list[Row] = [
        [*summary.compared(one, "ru"), agrees if one.agrees else disagrees]
        for one in outcome.comparisons
    ]
    yield Table("", columns, rows)


def _references(checks: list[FileCheck]) -> Iterator[Block]:
    yield Heading(ru("selftest.tables_appendix"), new_page=True)
    yield Paragraph(ru("selftest.notation"), "note")
    for number, check in enumerate(checks, start=1):
        yield Heading(f"Б.{number} {said(check.designation) or check.path.name}")
        for table in check.tables:
            titles = [one.rpartition(".")[2] for one in table.columns] or [ru("selftest.expected")]
            columns = [Column(ru("selftest.key"), prose=True), *map(Column, titles)]
            yield Table(table.title, columns, [[name, *row] for name, row in table.rows.items()])
