"""How a record's pages name the record, its steps and its results."""

import math

from engine.findings import Findings, Result, Step
from engine.message import Message
from fieldkit.entry.progress import needs_attention
from fieldkit.language import current_language, say
from fieldkit.verification import Verification
from fieldkit.working import limit_text, subject_title, value_text
from screens.text import Line, Span, capital, cell, plain
from screens.theme import Role

_STATES: dict[str, tuple[str, Role]] = {
    "open": ("○", "text"),
    "invalid": ("!", "warning"),
    "waiting": ("~", "heading"),
    "due": ("!", "warning"),
    "confirm": ("○", "text"),
    "done": ("✓", "good"),
    "failed": ("✗", "bad"),
    "not_needed": ("–", "muted"),
}
_BAR = 10


def instrument(verification: Verification) -> str:
    named = verification.record.instrument
    return f"{named.type} № {named.serial}" if named.serial else named.type


def outcome(findings: Findings) -> Message:
    if findings.purpose == "inspection":
        return Message("term.kind_inspection")
    area = "screen.control" if findings.purpose == "control" else "term.verdict"
    return Message(f"{area}_{findings.verdict}")


def step_title(findings: Findings, step: Step) -> str:
    name = Message(f"term.{step.name}")
    if step.detector is None:
        return capital(name)
    return f"{say(findings.detectors[step.detector].title)}: {say(name)}"


def state(verification: Verification, step: Step) -> tuple[str, Role]:
    """A sign and a word, so that colour is never needed."""
    name: str = step.state
    if step.state in ("waiting", "done") and needs_attention(verification, step):
        name = "due" if step.state == "waiting" else "confirm"
    sign, role = _STATES[name]
    return f"{sign} {say(Message(f'screen.state_{name}'))}", role


def share_text(result: Result) -> str:
    """A figure beyond its limit never shows as 100 %."""
    if result.share is None:
        return ""
    per_cent = result.share * 100
    rounded = math.ceil(round(per_cent, 9)) if result.status == "fail" else round(per_cent)
    return f"{rounded} %" if rounded < 1000 else ">999%"


def result_title(findings: Findings, result: Result) -> str:
    if result.step == "method" and result.working and len(findings.analytes) > 1:
        return capital(f"{say(subject_title(findings, result))}: {say(result.title)}")
    return capital(result.title)


def status(result: Result) -> tuple[Message, Role]:
    """A result that does not count yet says so."""
    if result.status == "reported":
        return Message("term.status_reported"), "muted"
    if not result.valid:
        role: Role = "muted" if result.status == "pass" else "warning"
        return Message(f"screen.so_far_{result.status}"), role
    return Message(f"term.status_{result.status}"), "good" if result.status == "pass" else "bad"


def result_lines(findings: Findings, results: list[Result], width: int) -> list[Line]:
    """Figure, limit, share of the limit and status, in columns as narrow as they can be."""
    language = current_language()
    rows = [
        (
            value_text(one, language, unit=one.limit is None),
            limit_text(one, language) if one.limit is not None else "",
            share_text(one),
            say(status(one)[0]),
        )
        for one in results
    ]
    sizes = [max(len(plain(text)) for text in column) + 2 for column in zip(*rows, strict=True)]
    titles = [result_title(findings, one) for one in results]
    room = width - 1 - sum(sizes)
    title_width = min(max((len(plain(one)) for one in titles), default=0) + 1, room)
    lines: list[Line] = []
    for result, title, (value, limit, share, word) in zip(results, titles, rows, strict=True):
        role = status(result)[1]
        line = [Span(" "), cell(title, title_width), cell(value, sizes[0], right=True)]
        line += [cell(f"  {limit}", sizes[1], "muted"), cell(share, sizes[2], role, right=True)]
        if room - title_width > _BAR:
            # Only a result beyond its limit fills the bar.
            used = (
                _BAR
                if result.status == "fail"
                else min(round((result.share or 0) * _BAR), _BAR - 1)
            )
            bar = "■" * used + "─" * (_BAR - used) if share else ""
            line.append(cell(f" {bar}", _BAR + 1, role if role != "good" else "muted"))
        lines.append((*line, cell(f"  {word}", sizes[3], role)))
    return lines
