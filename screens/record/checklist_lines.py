"""Drawing the checklist: a line for each step, and what to do in the chosen one."""

from collections.abc import Iterator, Sequence

from engine.findings import Step
from engine.message import Message
from fieldkit.entry import advice, progress
from fieldkit.language import say
from fieldkit.verification import Verification
from screens.record import words
from screens.text import BLANK, Line, Span, capital, cell, plain, rule, span, wrap
from screens.theme import Role

_STATE, _SHARE = 15, 11
_HEADINGS = ("screen.step", "home.state", "screen.clause_heading", "screen.share")


def _widths(verification: Verification, width: int) -> tuple[int, int, int, int]:
    findings = verification.findings
    clause = min(max(7, *(len(plain(step.clause)) for step in findings.steps)), 14) + 1
    title = max(len(plain(words.step_title(findings, step))) for step in findings.steps) + 2
    return min(max(title, 34), width - _STATE - clause - _SHARE), _STATE, clause, _SHARE


def headings(verification: Verification, width: int) -> Line:
    sized = zip(_HEADINGS, _widths(verification, width), strict=True)
    return Span("  "), *(cell(Message(code), size, "heading") for code, size in sized)


def row(verification: Verification, width: int, index: int) -> Line:
    findings, (title, state, clause, share) = verification.findings, _widths(verification, width)
    if index == len(findings.steps):
        code = "ready" if findings.conclusive else "not_ready"
        code = "sealed" if verification.state == "sealed" else code
        role: Role = "muted" if code == "not_ready" else "good"
        return cell(Message("key.protocol"), title), span(Message(f"screen.protocol_{code}"), role)
    step = findings.steps[index]
    word, role = words.state(findings, step)
    name = words.step_title(findings, step)
    # A long detector's name gives way, so that the step's own is always read.
    if step.detector is not None and len(plain(name)) >= title:
        detector, _, own = name.rpartition(": ")
        name = f"{cell(detector, title - len(own) - 3).text}: {own}"
    worst = progress.worst(progress.results_of(findings, step))
    queried = any(note.code.startswith("query.") for note in step.notes)
    line: Line = (
        cell(name, title, "muted" if step.state == "not_needed" else "text"),
        cell(word + " ?" * queried, state, "warning" if queried and role == "good" else role),
        cell(step.clause, clause - 1, "muted"),
        cell(words.share_text(worst) if worst else "", 6, role, right=True),
    )
    room = width - title - state - clause - share
    if worst and room > 20:
        line += (cell(f"  {words.result_title(findings, worst)}", room + share - 6, "muted"),)
    return line


def about(
    verification: Verification,
    step: Step | None,
    warnings: Sequence[Message],
    width: int,
    height: int,
) -> list[Line]:
    """Exactly `height` lines, so that the list above stays still."""
    findings, lines = verification.findings, list[Line]()
    said = _about_step(verification, step) if step else _about_protocol(verification)
    for message, role in [*((one, "warning") for one in warnings), *said]:
        lines += wrap(capital(message), width, role, " " if role == "text" else " ! ")
    if step:
        lines += words.result_lines(findings, progress.results_of(findings, step), width)
    if len(lines) >= height:
        lines[height - 2 :] = [(span(Message("screen.more"), "key"),)]
    return [rule(width), *lines, *[BLANK] * (height - 1 - len(lines))]


def _about_step(verification: Verification, step: Step) -> Iterator[tuple[object, Role]]:
    findings, draft = verification.findings, verification.state == "draft"
    faults = advice.faults(step)
    if draft and (wait := advice.wait_state(findings, step)):
        yield wait, "text"
        yield from ((one, "warning") for one in advice.obstacles(verification, step.detector))
        return
    if step.state == "not_needed":
        yield Message("form.not_needed"), "text"
    elif draft and step.state == "open":
        lacking = [say(one) for one in step.missing if one not in faults][:1]
        yield (
            f"{say(Message(f'todo.{step.name}'))} {capital(lacking[0]) + '.' if lacking else ''}",
            "text",
        )
    elif step.state == "invalid" and not faults:
        yield Message("screen.does_not_count"), "warning"
    elif step.state == "failed" and not progress.results_of(findings, step):
        yield from ((one, "bad") for one in findings.causes)
    yield from ((one, "warning") for one in faults)
    for note in advice.queries(verification, step):
        yield note, "text" if note.code.startswith("note.") else "warning"


def _about_protocol(verification: Verification) -> Iterator[tuple[object, Role]]:
    findings = verification.findings
    if seal := verification.seal:
        yield Message.of("screen.sealed_by", number=seal.number, at=seal.at, by=seal.by), "text"
    elif findings.conclusive:
        yield Message("todo.protocol"), "text"
    if amends := verification.amends:
        yield Message.of("screen.amends", number=amends.number, reason=amends.reason), "text"
    if findings.valid_until:
        yield Message.of("home.valid_until", day=findings.valid_until), "text"
    if findings.recheck_due:
        yield Message.of("home.recheck", day=findings.recheck_due), "text"
    yield from ((one, "bad") for one in findings.causes)
    if not findings.conclusive:
        yield from ((one, "warning") for one in findings.missing)
