"""Preparation, inspection, trial and the software's version."""

import re
from collections.abc import Collection

from engine.message import Message, Refusal
from engine.names import fold
from engine.operations.sheet import Sheet, term
from engine.procedure import CheckItem, Procedure
from engine.record import CheckGroup, Record
from engine.schema import unknown


def check_items(
    procedure: Procedure, group: CheckGroup, models: Collection[str]
) -> dict[str, CheckItem]:
    """The group's items that concern an instrument with these detectors."""
    items = procedure.checks[group].items if group in procedure.checks else {}
    return {
        name: item
        for name, item in items.items()
        if not item.detectors or set(item.detectors) & set(models)
    }


def checks(procedure: Procedure, record: Record, group: CheckGroup, models: list[str]) -> Sheet:
    checklist = procedure.checks.get(group)
    sheet = Sheet(group, checklist.clause if checklist else "", place=("checks", group))
    items = check_items(procedure, group, models)
    known = checklist.items if checklist else {}
    answers = getattr(record.checks, group)
    sheet.needed = bool(items) or answers is False
    refused: list[object] = []
    if isinstance(answers, dict):
        for name in answers.keys() - known.keys():
            raise Refusal(unknown("record.unknown_item", name, list(known))).at(*sheet.place, name)
        refused = [known[name].text for name, answer in answers.items() if not answer]
        for name, item in items.items():
            if name not in answers:
                sheet.lack("gap.check_item", name, group=term(group), item=item.text)
    elif answers is None and items:
        sheet.lack("gap.check_group", group=term(group))
    elif answers is False:
        refused = [term("as_a_whole")]
    for item_text in refused:
        if group == "preparation":
            sheet.spoil("gap.not_prepared", item=item_text)
        else:
            sheet.failures.append(Message.of("cause.check", group=term(group), item=item_text))
    return sheet


def version_parts(version: str) -> tuple[int, ...] | None:
    """`6.3.2.0` as (6, 3, 2), for comparing; None if it is no version number."""
    pattern = r"(?:v|ver|version|версия)?\.?\s*([0-9]{1,9}(?:[.,][0-9]{1,9})*)(?:\s+[^\d\s.,].*)?"
    if not (match := re.fullmatch(pattern, version, re.IGNORECASE)):
        return None
    parts = [int(part) for part in re.split("[.,]", match[1])]
    while parts and not parts[-1]:
        parts.pop()
    return tuple(parts)


def software(procedure: Procedure, record: Record) -> Sheet | None:
    if not (check := procedure.software):
        return None
    sheet = Sheet("software", check.clause, place=("software",))
    name, version = record.software.name, record.software.version
    programs = [known for known in check.minimum if fold(known) in fold(name)]
    found = version_parts(version)
    if not name:
        sheet.lack("gap.enter", "name", what=term("software_name"))
    elif len(programs) != 1:
        sheet.spoil("gap.unknown_software", "name", name=name, known=list(check.minimum))
    if not version:
        sheet.lack("gap.enter", "version", what=term("software_version"))
    elif found is None:
        sheet.spoil("gap.unknown_version", "version", version=version)
    elif len(programs) == 1 and found < (version_parts(least := check.minimum[programs[0]]) or ()):
        sheet.failures.append(Message.of("cause.software", name=name, version=version, least=least))
    return sheet
