"""The standards used, and every reading of the room."""

from collections.abc import Iterator

from engine.operations.circumstances import limited_conditions
from engine.quantity import quantity
from engine.record import CONDITION_UNITS, Conditions, Standard
from fieldkit.protocols import numbers
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import DASH, Block, Cell, Column, Heading, Paragraph, Row, Table
from fieldkit.protocols.wording import capital, listed, phrase, said, term

_CONVERTED_DIGITS = 5  # 745 mmHg is 99,325 kPa.


def standards(dossier: Dossier) -> Iterator[Block]:
    used = dossier.record.standards
    if not used and dossier.findings.purpose == "inspection":
        return
    yield Heading(dossier.word("standards"))
    if not used:
        yield Paragraph(phrase("standards.none"))
        return
    keys = ["name", "number"]
    keys += [key for key in ("serial", "year") if any(getattr(one, key) for one in used)]
    keys.append("valid_until")
    columns = [Column(phrase(f"standards.{key}"), prose=key == "name") for key in keys]
    yield Table("", columns, [[said(getattr(one, key) or DASH) for key in keys] for one in used])


def standard_in_words(standard: Standard) -> str:
    serial, until = said(standard.serial), standard.valid_until
    parts = [said(standard.name), said(standard.number)]
    parts.append(serial and phrase("standards.with_serial", serial=serial))
    parts.append(phrase("standards.until", date=said(until)) if until else "")
    return listed(parts, ", ")


def conditions(dossier: Dossier) -> Iterator[Block]:
    taken, spans = dossier.record.conditions, limited_conditions(dossier.procedure)
    if not (taken or spans):
        return
    names = [name for name in CONDITION_UNITS if name in spans or _is_read(taken, name)]
    columns = [Column(phrase("conditions.at"))]
    columns += [Column(phrase(f"conditions.{name}")) for name in names]
    texts = {name: numbers.readings([shown(getattr(one, name)) for one in taken]) for name in names}
    rows: list[Row] = []
    notes = []
    for index, one in enumerate(taken):
        when = dossier.moment(one.at)
        if one.withdrawn:
            rows.append(
                [Cell(text, "struck") for text in (when, *(texts[n][index] for n in names))]
            )
            notes.append(phrase("conditions.withdrawn", at=when, reason=said(one.withdrawn)))
        else:
            rows.append([when, *(_cell(dossier, one, n, texts[n][index]) for n in names)])
    if spans:
        allowed = (said(spans[name].described) if name in spans else DASH for name in names)
        rows.append([phrase("conditions.allowed"), *allowed])
    yield Heading(dossier.word("conditions"))
    yield Table("", columns, rows)
    yield from (Paragraph(note, "note") for note in notes)


def shown(value: float | None) -> float | None:
    return None if value is None else numbers.shortened(value, _CONVERTED_DIGITS)


def _is_read(taken: list[Conditions], name: str) -> bool:
    return any(getattr(one, name) is not None for one in taken)


def _cell(dossier: Dossier, one: Conditions, name: str, text: str) -> Cell | str:
    span, value = limited_conditions(dossier.procedure).get(name), getattr(one, name)
    if span and value is not None and not span.holds(quantity(value, CONDITION_UNITS[name])):
        return Cell(phrase("conditions.outside", value=numbers.number(value, 10)), "strong")
    return text


def conditions_in_words(dossier: Dossier) -> str:
    """The range of each condition over the readings that stand."""
    parts = []
    for name, unit in CONDITION_UNITS.items():
        if values := dossier.record.readings_of(name):
            low, high = numbers.readings([shown(min(values)), shown(max(values))])
            span = low if low == high else phrase("conditions.range", low=low, high=high)
            parts.append(f"{term(name)} {numbers.with_unit(span, unit)}")
    return capital(listed(parts))
