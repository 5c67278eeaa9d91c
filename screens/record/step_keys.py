"""The keys that only some steps have. What they open is loaded only when they are pressed."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from engine.findings import StepName
from engine.message import Message
from engine.record import SERIES_NAMES
from fieldkit.entry.typed import held
from screens import keys
from screens.keys import Key

if TYPE_CHECKING:
    from screens.record.step import StepPage


def _open(module: str, name: str, page: "StepPage") -> None:
    getattr(import_module(module), name)(page)


def _is_draft(page: "StepPage") -> bool:
    return page.opened.verification.state == "draft"


def _entered(page: "StepPage") -> object:
    place = ("detectors", page.step.detector or 0, page.step.name)
    return held(page.opened.verification.record, place)


def _files(page: "StepPage") -> Key:
    run = partial(_open, "screens.files.importing", "SeriesImport", page)
    return Key(keys.FILES, Message("files.key"), run, _is_draft(page))


def _traces(page: "StepPage") -> Key:
    traced = any(one.figures != "table" for one in held(_entered(page), ("sources",)) or ())
    run = partial(_open, "screens.files.traces", "show_traces", page)
    return Key(keys.TRACES, Message("traces.key"), run, traced)


def _blank_file(page: "StepPage") -> Key:
    run = partial(_open, "screens.files.importing", "choose_blank", page)
    return Key(keys.FILES, Message("files.blank_key"), run, _is_draft(page))


def _blank(page: "StepPage") -> Key:
    run = partial(_open, "screens.files.blank", "show_blank", page)
    return Key(keys.TRACES, Message("traces.key"), run, bool(held(_entered(page), ("source",))))


def _solutions(page: "StepPage") -> Key:
    liquid = "solution" in page.opened.verification.procedure.sample.mass
    run = partial(_open, "screens.solutions.shelf", "choose_solution", page)
    return Key(keys.SOLUTIONS, Message("shelf.key"), run, liquid and _is_draft(page))


def _charts(page: "StepPage") -> Key:
    run = partial(_open, "screens.record.charts", "show_charts", page)
    charted = bool(page.opened.verification.findings.analytes)
    return Key(keys.CHARTS, Message("chart.key"), run, charted)


STEP_KEYS: dict[StepName, Sequence[Callable[["StepPage"], Key]]] = {
    "baseline": (_blank_file, _blank),
    "sample": (_solutions,),
    "method": (_charts,),
    **dict.fromkeys(SERIES_NAMES, (_files, _traces)),
}
