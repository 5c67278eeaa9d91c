"""Storing what was read from files, and going back to its step."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from engine.message import Message, Problem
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
    """As an entry of the step itself, which may have a question of its own about the outcome."""
    app, seen = step.app, step.opened.verification
    for data in files:
        app.store.put_file(data)
    above = app.pages[app.pages.index(step) + 1 :]
    app.close(above[0])
    try:
        step.enter(changes)
    except Problem:
        # What was chosen can be tried again, unless another copy has changed the record under it.
        if step.opened.verification is seen:
            app.pages += above
        raise
    app.tell("\n".join(map(capital, [done, *remarks])), "warning" if remarks else "good")
