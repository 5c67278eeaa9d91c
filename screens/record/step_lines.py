"""What stays in sight under a step's form: its results, faults and queries."""

from collections.abc import Sequence

from engine.findings import Findings, Step
from engine.message import Message, Place
from fieldkit.entry import advice, progress
from fieldkit.language import current_language, say
from fieldkit.verification import Verification
from fieldkit.working import value_text
from screens.record import words
from screens.text import Line, capital, rule, wrap
from screens.theme import Role


def panel(
    verification: Verification,
    step: Step,
    queries: Sequence[Message],
    here: Place,
    width: int,
    height: int,
) -> list[Line]:
    """What does not fit is in the working. A message about the field at `here` comes first."""
    findings, most = verification.findings, height // 6
    results = progress.results_of(findings, step)
    shown = sorted(results, key=lambda one: (one.status != "fail", -(one.share or 0)))[:most]
    lines = words.result_lines(findings, [one for one in results if one in shown], width)
    said: list[tuple[Message, Role, str]] = [(one, "bad", " ! ") for one in advice.faults(step)]
    if verification.state == "draft" and (wait := advice.wait_state(findings, step)):
        said.append((wait, "text" if progress.is_due(findings, step) else "warning", " ~ "))
    for one in queries:
        if one.code != "note.assumed":
            remark = one.code.startswith(("note.", "wait.interval"))
            said.append((one, "muted", " ") if remark else (one, "warning", " ? "))
    said.sort(key=lambda one: one[0].place != here)
    messages = [line for one, role, lead in said for line in wrap(capital(one), width, role, lead)]
    room = 2 * most - 1 - len(lines)
    cut = len(messages) > room or len(shown) < len(results)
    title = Message("screen.results_and_more" if cut else "screen.results")
    return [rule(width, title if lines or cut else ""), *lines, *messages[:room]]


def summary(findings: Findings, step: Step) -> tuple[str, Role]:
    """A line to carry into the next step."""
    state, role = words.state(findings, step)
    text = f"{words.step_title(findings, step)} — {state[2:]}"
    results = progress.results_of(findings, step)
    if result := progress.worst(results) or next(iter(results), None):
        text += f"; {say(result.title)} {value_text(result, current_language())}"
        if share := words.share_text(result):
            text += f", {say(Message.of('screen.of_limit', share=share))}"
    return text, role if role in ("good", "bad", "warning") else "text"
