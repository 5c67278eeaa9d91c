"""What follows the signature: the working, and the chromatograms with their files."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from engine.findings import Line
from fieldkit import working
from fieldkit.protocols import numbers
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import (
    DASH,
    LOWER,
    RAISE,
    Block,
    Column,
    Heading,
    Paragraph,
    Row,
    Table,
)
from fieldkit.protocols.sections import results, sources
from fieldkit.protocols.wording import capital, listed, phrase, said

# The engine spells Sср and Kпр on one line, for the terminal.
_INDEXED = re.compile(
    r"(?<![^\WΣ])(Δ[xy]|[CHKSUXdhtδμρσ])"
    r"(ср[12]?|пр|изм|вых|зад|ном|max|min|[12cgкоthS])(?![^\W²])"
)


@dataclass(frozen=True)
class Appendix:
    title: str
    blocks: list[Block]


def appendices(dossier: Dossier) -> Iterator[Appendix]:
    parts = {"working": list(_working(dossier)), "sources": list(sources.sources(dossier))}
    filled = {name: blocks for name, blocks in parts.items() if blocks}
    for number, (name, blocks) in enumerate(filled.items(), 1):
        title = phrase(f"appendix.{name}")
        heading = Heading(phrase("appendix.heading", number=number, title=capital(title)))
        yield Appendix(f"{number} — {title}", [heading, *blocks])


def _working(dossier: Dossier) -> Iterator[Block]:
    rows: list[Row] = []
    shown: set[tuple[object, ...]] = set()
    for result in dossier.findings.results:
        title: str | None = capital(results.titled(dossier, result))
        for line in result.working:
            key = (result.subject, result.detector, _text(line))
            # A figure that is only copied, or a mean worked out above, needs no line.
            if line.formula == f"{{{line.symbol}}}" or (
                key in shown and line != result.working[-1]
            ):
                continue
            shown.add(key)
            rows.append([title, _text(line), said(line.clause) or DASH])
            title = None
    if rows:
        columns = [Column(phrase("results.name"), prose=True)]
        columns += [Column(phrase("appendix.line"), prose=True), Column(phrase("appendix.clause"))]
        yield Table("", columns, rows)
        yield Paragraph(phrase("appendix.rounding"), "note")


def _text(line: Line) -> str:
    """With the units of the figures put in, where they are not the result's own."""
    units = listed(
        (
            f"{symbol}\xa0—\xa0{numbers.unit(unit)}"
            for symbol, (_, unit) in line.inputs.items()
            if unit not in ("", line.unit) and "ср" not in symbol
        ),
        ", ",
    )
    steps, equals, answer = working.line_text(line, "ru").rpartition(" = ")
    text = said(steps + equals + answer.replace(" ", "\xa0") + (f" ({units})" if units else ""))
    return _INDEXED.sub(rf"\1{LOWER}\2{RAISE}", numbers.true_minus(text))
