"""Storing what was read from files, and going back to its step."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from engine.message import Message
from fieldkit.entry.files import DetectorFiles
from fieldkit.entry.form import Changes
from screens.text import capital

if TYPE_CHECKING:
    from screens.record.step import StepPage


def files_of(step: "StepPage") -> DetectorFiles:
    assert step.step.detector is not None
    return DetectorFiles(step.opened.verification, step.step.detector)


def store(
    step: "StepPage",
    changes: Changes,
    done: Message,
    remarks: Sequence[Message] = (),
    files: Iterable[bytes] = (),
) -> None:
    app, seen = step.app, step.opened.verification
    try:
        step.opened.enter(changes, files)
    finally:
        # If another copy changed the record, what was worked out from the old one must go too.
        if step.opened.verification is not seen:
            app.close(app.pages[app.pages.index(step) + 1])
    app.tell("\n".join(map(capital, [done, *remarks])), "warning" if remarks else "good")
