"""Drawing the checklist: a line for each step, and what to do in the chosen one."""

from collections.abc import Iterator, Sequence

from engine.findings import Step
from engine.message import Message
from fieldkit.entry import advice, progress
from fieldkit.language import say
from fieldkit.verification import Verification
from screens.record import words
from screens.text import BLANK, Line, Span, capital, cell, length, rule, span, wrap
from screens.theme import Role
from screens.widgets.scrolling import pointed

_COLUMNS = {"screen.step": 36, "home.state": 16, "screen.clause_heading": 15, "screen.share": 9}
_NAME, _STATE, _CLAUSE, _SHARE = _COLUMNS.values()


def headings() -> Line:
    return Span("  "), *(cell(Message(code), size, "heading") for code, size in _COLUMNS.items())


def rows(verification: Verification, chosen: int, width: int) -> tuple[list[Line], int]:
    """The steps, each detector's under its name, then the protocol; and the chosen one's line."""
    findings, lines, at, detector = verification.findings, list[Line](), 0, None
    for index, step in enumerate([*findings.steps, None]):
        if step and step.detector not in (None, detector):
            detector, named = step.detector, findings.detectors[step.detector or 0]
            heading = Message.of("form.detector", title=named.title, name=named.name)
            lines.append((Span("  "), span(heading, "heading")))
        line = _step(verification, step, width) if step else _protocol(verification)
        at = len(lines) if index == chosen else at
        lines.append(pointed(line, width) if index == chosen else (Span("  "), *line))
    return lines, at


def _protocol(verification: Verification) -> Line:
    code = "ready" if verification.findings.conclusive else "not_ready"
    code = "sealed" if verification.state == "sealed" else code
    role: Role = "muted" if code == "not_ready" else "good"
    return cell(Message("key.protocol"), _NAME), span(Message(f"screen.protocol_{code}"), role)


def _step(verification: Verification, step: Step, width: int) -> Line:
    findings, (word, role) = verification.findings, words.state(verification, step)
    name = "  " * (step.detector is not None) + capital(Message(f"term.{step.name}"))
    worst = progress.worst(progress.results_of(findings, step))
    queried = any(map(advice.is_slip, step.notes))
    line: Line = (
        cell(name, _NAME, "muted" if step.state == "not_needed" else "text"),
        cell(word + " ?" * queried, _STATE, "warning" if queried and role == "good" else role),
        cell(step.clause, _CLAUSE, "muted"),
        cell(words.share_text(worst) if worst else "", _SHARE - 1, role, right=True),
    )
    if worst and (room := width - 2 - length(line)) > 20:
        line += (cell(f"  {words.result_title(findings, worst)}", room, "muted"),)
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
        # Where only some fit, a passing result must not stand in place of a failing one.
        results = progress.worst_first(progress.results_of(findings, step))
        lines += words.result_lines(findings, results, width)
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
