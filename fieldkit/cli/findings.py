"""Findings as `check` and `show` print them."""

import textwrap
from collections.abc import Iterable, Sequence
from itertools import groupby
from shutil import get_terminal_size
from typing import Any

from engine.findings import Findings, Result
from engine.message import Message
from fieldkit.cli.output import emit, emit_table
from fieldkit.language import current_language, say, spell_place, tr
from fieldkit.working import inputs_text, limit_text, line_text, subject_title, value_text


def findings_json(findings: Findings, warnings: Sequence[Message] = ()) -> dict[str, Any]:
    return {
        "verdict": findings.verdict,
        "results": [_result_json(result) for result in findings.results],
        "missing": [_placed(message) for message in findings.missing],
        "notes": [say(message) for message in (*warnings, *findings.notes)],
        "causes": [say(message) for message in findings.causes],
        "valid_until": findings.valid_until and findings.valid_until.isoformat(),
        "recheck_due": findings.recheck_due and findings.recheck_due.isoformat(),
    }


def _result_json(result: Result) -> dict[str, Any]:
    keys = ("subject", "name", "value", "unit", "limit", "status", "valid", "clause")
    working = [line_text(line, current_language()) for line in result.working]
    return {key: getattr(result, key) for key in keys} | {"working": working}


def _placed(message: Message) -> str:
    return f"{say(message)} ({spell_place(message.place)})" if message.place else say(message)


def print_findings(
    heading: str, findings: Findings, warnings: Sequence[Message] = (), *, working: bool = False
) -> None:
    emit(f"{heading}: {tr(f'term.verdict_{findings.verdict}').upper()}")
    for title, group in groupby(findings.results, lambda one: subject_title(findings, one)):
        results = list(group)
        emit(f"  {say(title)}")
        emit_table(map(_row, results), indent="    ")
        for result in results if working else ():
            _print_working(result)
    _print_list("cli.causes", map(say, findings.causes))
    _print_list("cli.missing", map(_placed, findings.missing))
    _print_list("cli.notes", map(say, (*warnings, *findings.notes)))
    if findings.valid_until:
        emit(f"  {tr('cli.valid_until', date=findings.valid_until)}")
    if findings.recheck_due:
        emit(f"  {tr('cli.recheck_due', date=findings.recheck_due)}")


def _row(result: Result) -> list[str]:
    language, status = current_language(), tr(f"term.status_{result.status}")
    counted = result.valid or result.status == "reported"
    figures = [value_text(result, language), limit_text(result, language)]
    return [say(result.title), *figures, status if counted else f"({status})"]


def _print_working(result: Result) -> None:
    language = current_language()
    emit(f"\n    {say(result.title)}")
    for line in result.working:
        emit(f"      {line_text(line, language)}   [{line.clause}]")
        emit(f"        {inputs_text(line, language)}")


def _print_list(code: str, lines: Iterable[str]) -> None:
    width = max(40, get_terminal_size().columns - 1)
    for number, line in enumerate(lines):
        if not number:
            emit(f"  {tr(code)}")
        emit(textwrap.fill(line, width, initial_indent="    - ", subsequent_indent="      "))
