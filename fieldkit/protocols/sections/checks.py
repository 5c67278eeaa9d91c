"""Preparation, inspection, trial and software: item by item, or in a line each."""

from collections.abc import Iterator, Sequence

from engine.findings import StepName
from engine.operations.bench import find_spec
from engine.operations.checks import check_items
from engine.record import CHECK_GROUPS, CheckGroup
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import DASH, Block, Cell, Column, Fields, Row, Table
from fieldkit.protocols.wording import listed, phrase, said


def checklist(
    dossier: Dossier, groups: Sequence[CheckGroup] = CHECK_GROUPS, *, named: bool = True
) -> Iterator[Block]:
    """Unless `named`, the heading above says which operation this is. Software goes with trial."""
    parts: dict[StepName, list[Row]] = {group: _items(dossier, group) for group in groups}
    if "trial" in groups:
        parts["software"] = _software(dossier)
    rows: list[Row] = [
        [None if index else _operation(dossier, name), *row] if named else row
        for name, items in parts.items()
        for index, row in enumerate(items)
    ]
    columns = [Column(phrase("checks.operation"), prose=True)] if named else []
    columns += [Column(phrase("checks.item"), prose=True), Column(phrase("checks.answer"))]
    if rows:
        yield Table("", columns, rows)


def _operation(dossier: Dossier, name: StepName) -> str:
    step, title = dossier.findings.step(name), phrase(f"checks.{name}")
    clause = said(step.clause) if step else ""
    return phrase("checks.with_clause", name=title, clause=clause) if clause else title


def _answer(answer: bool | None) -> Cell:
    if answer is None:
        return Cell(phrase("checks.unanswered"))
    return Cell(phrase("status.pass")) if answer else Cell(phrase("status.fail"), "strong")


def _items(dossier: Dossier, group: CheckGroup) -> list[Row]:
    procedure, record = dossier.procedure, dossier.record
    models = [find_spec(procedure, one.model, one.channel).model for one in record.detectors]
    items, answers = check_items(procedure, group, models), getattr(record.checks, group)
    if answers is False:
        # The verifier did not say which item failed.
        rows: list[Row] = [[said(item.text), DASH] for item in items.values()]
        return [*rows, [phrase("checks.as_a_whole"), _answer(False)]]
    if not isinstance(answers, dict):
        answers = dict.fromkeys(items, answers)
    known = procedure.checks[group].items if group in procedure.checks else {}
    return [
        [said(item.text), _answer(answers.get(name))]
        for name, item in known.items()
        if name in items or name in answers
    ]


def _passed(dossier: Dossier, name: StepName) -> bool | None:
    step = dossier.findings.step(name)
    return {"done": True, "failed": False}.get(step.state) if step else None


def _software(dossier: Dossier) -> list[Row]:
    check, found = dossier.procedure.software, dossier.record.software
    if not (check and dossier.findings.step("software")):
        return []
    least = listed(said(f"{name} {version}") for name, version in check.minimum.items())
    name, version = said(found.name or DASH), said(found.version or DASH)
    text = phrase("checks.version", name=name, version=version, least=least)
    return [[text, _answer(_passed(dossier, "software"))]]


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
