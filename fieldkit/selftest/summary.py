"""A self-test's findings in words, for the terminal and the report alike."""

from collections.abc import Iterator
from typing import Any

from engine.message import Message
from fieldkit import figures
from fieldkit.figures import Language
from fieldkit.language import catalogue, say, spell_place
from fieldkit.selftest.examples import Comparison
from fieldkit.selftest.reference import ABSENT
from fieldkit.selftest.validation import FileCheck, Validation

_DIGITS = 11  # Enough to show a difference of one in a billion.


def conclusion(validation: Validation) -> Message:
    return Message("selftest.passed" if validation.passed else "selftest.failed")


def examples_line(validation: Validation) -> Message:
    passed = sum(one.passed for one in validation.outcomes)
    return Message.of("selftest.examples", passed=passed, count=len(validation.outcomes))


def file_line(check: FileCheck) -> Message:
    if check.problem:
        return Message("selftest.file_broken")
    if check.differences:
        return Message.of("selftest.file_differs", count=len(check.differences))
    if not check.tables:
        return Message("selftest.file_own")
    return Message.of("selftest.file_same", count=check.compared)


def compared(comparison: Comparison, language: Language) -> list[str]:
    """What was compared, what was expected and what was found."""
    name = comparison.name
    label = f"selftest.of_{name}" if f"of_{name}" in catalogue("selftest") else f"term.{name}"
    values = (comparison.expected, comparison.found)
    return [say(Message(label), language), *(_in_words(one, language) for one in values)]


def _in_words(value: Any, language: Language) -> str:
    match value:
        case None | []:
            return ABSENT
        case bool():
            return say(Message("selftest.yes" if value else "selftest.no"), language)
        case int() | float():
            return figures.number(value, language, _DIGITS)
        case "fit" | "unfit" | "incomplete":
            return say(Message(f"term.verdict_{value}"), language)
        case list():
            terms = catalogue("term")
            return say([Message(f"term.{one}") if one in terms else one for one in value], language)
        case _:
            return say(value, language)


def discrepancies(validation: Validation, language: Language) -> Iterator[str]:
    """A line for everything that failed."""

    def mismatch(what: str, expected: str, found: str) -> str:
        words = Message.of("selftest.mismatch", what=what, expected=expected, found=found)
        return say(words, language)

    for check in validation.files:
        name = say(check.path.name, language)
        for message in check.problem.messages if check.problem else ():
            parts = (name, spell_place(message.place), say(message, language))
            yield ": ".join(filter(None, parts))
        for one in check.differences:
            yield f"{name}: {mismatch(one.key, one.expected, one.found)}"
    for outcome in validation.outcomes:
        name = outcome.example.title if language == "ru" else outcome.example.id
        if outcome.error:
            yield f"{name}: {say(outcome.error, language)}"
            continue
        for comparison in outcome.comparisons:
            if not comparison.agrees:
                yield f"{name}: {mismatch(*compared(comparison, language))}"
