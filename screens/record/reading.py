"""The pages of a record that are only read: the working of its results, and its journal."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from engine.findings import Step
from engine.message import Message
from fieldkit.entry.advice import queries
from fieldkit.entry.places import journalled
from fieldkit.entry.progress import results_of
from fieldkit.journal import describe
from fieldkit.language import current_language, say
from fieldkit.verification import Verification
from fieldkit.working import inputs_text, limit_text, line_text, value_text
from screens.dialogs import Reader
from screens.record import words
from screens.text import BLANK, Line, capital, rule, wrap

if TYPE_CHECKING:
    from screens.app import FieldkitApp


def working_page(app: "FieldkitApp", verification: Verification, steps: Sequence[Step]) -> Reader:
    def lay_out(width: int) -> list[Line]:
        lines = [line for step in steps for line in _step_lines(verification, step, width)]
        return lines or [BLANK, *wrap(Message("screen.no_working"), width)]

    return Reader(app, Message("screen.working"), lay_out)


def _step_lines(verification: Verification, step: Step, width: int) -> list[Line]:
    findings, language, lines = verification.findings, current_language(), list[Line]()
    for message in step.missing:
        lines += wrap(capital(message), width, "warning", " ! ")
    for message in queries(verification, step):
        lines += wrap(capital(message), width, "warning", " ? ")
    for result in results_of(findings, step):
        status, role = words.status(result)
        summary = Message.of(
            "screen.result" if result.limit is not None else "screen.reported",
            what=words.result_title(findings, result),
            value=value_text(result, language),
            limit=limit_text(result, language),
            share=words.share_text(result),
            status=status,
        )
        lines += [
            *[BLANK] * bool(lines),
            *wrap(summary, width, "heading" if role == "muted" else role),
        ]
        for line in result.working:
            lines += wrap(line_text(line, language), width, lead="   ")
            clause = say(Message.of("screen.clause", clause=line.clause)) if line.clause else ""
            lines += wrap(f"{inputs_text(line, language)}  {clause}", width, "muted", "     ")
        if result.with_excluded is not None:
            figure = Message.of("screen.with_excluded", value=result.with_excluded)
            lines += wrap(figure, width, "warning", "   ")
    return [rule(width, words.step_title(findings, step)), *lines] if lines else []


def journal_page(app: "FieldkitApp", verification: Verification) -> Reader:
    def lay_out(width: int) -> list[Line]:
        lines: list[Line] = []
        for entry in reversed(verification.journal):
            heading, changes = describe(entry)[0], journalled(verification.procedure, entry)
            lines += wrap(heading, width, "heading")
            lines += [line for change in changes for line in wrap(change, width, lead="   ")]
        return lines

    return Reader(app, Message("screen.journal"), lay_out)
