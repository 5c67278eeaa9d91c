"""What stays in sight under a step's form: its results, faults and queries."""

from collections.abc import Collection, Sequence

from engine.findings import Step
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
    here: Collection[Place],
    width: int,
    height: int,
) -> list[Line]:
    """What does not fit is in the working. A message about a field at `here` comes first."""
    findings, most = verification.findings, height // 6
    results = progress.results_of(findings, step)
    shown = progress.worst_first(results)[:most]
    lines = words.result_lines(findings, [one for one in results if one in shown], width)
    said: list[tuple[Message, Role, str]] = [(one, "bad", " ! ") for one in advice.faults(step)]
    if verification.state == "draft" and (wait := advice.wait_state(findings, step)):
        said.append((wait, "text" if progress.is_due(findings, step) else "warning", " ~ "))
    for one in queries:
        if one.code != "note.assumed":
            remark = one.code.startswith(("note.", "wait.interval"))
            said.append((one, "muted", " ") if remark else (one, "warning", " ? "))
    said.sort(key=lambda one: one[0].place not in here)
    room, messages, cut = 2 * most - 1 - len(lines), list[Line](), len(shown) < len(results)
    for message, role, lead in said:
        more = wrap(capital(message), width, role, lead)
        if messages and len(messages) + len(more) > room:
            cut = True
            break
        messages += more
    title = Message("screen.results_and_more" if cut else "screen.results")
    return [rule(width, title if lines or cut else ""), *lines, *messages[: room + 1]]


def summary(verification: Verification, step: Step) -> tuple[str, Role]:
    """A line to carry into the next step."""
    findings, (state, role) = verification.findings, words.state(verification, step)
    text = f"{words.step_title(findings, step)} — {state[2:]}"
    results = progress.results_of(findings, step)
    if result := progress.worst(results) or next(iter(results), None):
        text += f"; {say(result.title)} {value_text(result, current_language())}"
        if share := words.share_text(result):
            text += f", {say(Message.of('screen.of_limit', share=share))}"
    return text, role if role in ("good", "bad", "warning") else "text"
