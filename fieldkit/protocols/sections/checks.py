"""Preparation, inspection, trial and software: item by item, or in a line each."""

from collections.abc import Iterator

from engine.findings import StepName
from engine.operations.bench import find_spec
from engine.operations.checks import check_items
from engine.record import CHECK_GROUPS, CheckGroup
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import DASH, Block, Cell, Column, Fields, Paragraph, Row, Table
from fieldkit.protocols.wording import listed, phrase, said

Item = tuple[str, Cell]


def checklist(dossier: Dossier) -> Iterator[Block]:
    parts: dict[StepName, list[Item]] = {group: _items(dossier, group) for group in CHECK_GROUPS}
    parts["software"] = _software(dossier)
    rows: list[Row] = [
        [None if index else _operation(dossier, name), *item]
        for name, items in parts.items()
        for index, item in enumerate(items)
    ]
    columns = [Column(phrase(f"checks.{key}"), prose=True) for key in ("operation", "item")]
    if rows:
        yield Table("", [*columns, Column(phrase("checks.answer"))], rows)


def under_heading(dossier: Dossier, group: CheckGroup) -> Iterator[Block]:
    """One operation, for a form that gives it a section. Software goes with the trial."""
    for text, answer in (*_items(dossier, group), *(_software(dossier) * (group == "trial"))):
        line = text if answer.text == DASH else f"{text}: {answer.text}."
        yield Paragraph(line, "strong" if answer.style == "strong" else "item")


def _operation(dossier: Dossier, name: StepName) -> str:
    step, title = dossier.findings.step(name), phrase(f"checks.{name}")
    clause = said(step.clause) if step else ""
    return phrase("checks.with_clause", name=title, clause=clause) if clause else title


def _answer(answer: bool | None) -> Cell:
    if answer is None:
        return Cell(phrase("checks.unanswered"))
    return Cell(phrase("status.pass")) if answer else Cell(phrase("status.fail"), "strong")


def _items(dossier: Dossier, group: CheckGroup) -> list[Item]:
    procedure, record = dossier.procedure, dossier.record
    models = [find_spec(procedure, one.model, one.channel).model for one in record.detectors]
    items, answers = check_items(procedure, group, models), getattr(record.checks, group)
    if answers is False:
        # The verifier did not say which item failed.
        rows = [(said(item.text), Cell(DASH)) for item in items.values()]
        return [*rows, (phrase("checks.as_a_whole"), _answer(False))]
    if not isinstance(answers, dict):
        answers = dict.fromkeys(items, answers)
    known = procedure.checks[group].items if group in procedure.checks else {}
    return [
        (said(item.text), _answer(answers.get(name)))
        for name, item in known.items()
        if name in items or name in answers
    ]


def _passed(dossier: Dossier, name: StepName) -> bool | None:
    step = dossier.findings.step(name)
    return {"done": True, "failed": False}.get(step.state) if step else None


def _software(dossier: Dossier) -> list[Item]:
    check, found = dossier.procedure.software, dossier.record.software
    if not (check and dossier.findings.step("software")):
        return []
    least = listed(said(f"{name} {version}") for name, version in check.minimum.items())
    name, version = said(found.name or DASH), said(found.version or DASH)
    text = phrase("checks.version", name=name, version=version, least=least)
    return [(text, _answer(_passed(dossier, "software")))]


def outcomes(dossier: Dossier) -> Iterator[Block]:
    """A line for each operation that the procedure has."""
    names: tuple[StepName, ...] = ("inspection", "trial", "software")
    rows = [
        (_operation(dossier, name), _answer(_passed(dossier, name)).text)
        for name in names
        if (step := dossier.findings.step(name)) and step.state != "not_needed"
    ]
    if rows:
        yield Fields(rows)
