"""The list of prepared solutions. Opened from a sample's step, it offers them as the sample."""

from functools import partial
from typing import TYPE_CHECKING

from engine.message import Message, Refusal
from engine.quantity import quantity
from engine.solutions.recipe import Solution
from fieldkit import clock, figures
from fieldkit.drafts import author
from fieldkit.entry.solutions import SampleKey, Way, Worksheet, sample_changes, start_for
from fieldkit.entry.typed import shown
from fieldkit.language import current_language
from fieldkit.solutions import shelf
from fieldkit.solutions.account import DIGITS, headline
from fieldkit.solutions.preparing import Prepared
from screens import keys
from screens.dialogs import Option, Pick, confirm
from screens.files.storing import store
from screens.keys import Key
from screens.page import Page
from screens.solutions.account import AccountPage
from screens.solutions.worksheet import WAYS, WorksheetPage
from screens.text import BLANK, Line, Span, cell, spaced, wrap
from screens.theme import Role
from screens.widgets.scrolling import Cursor

if TYPE_CHECKING:
    from screens.app import FieldkitApp
    from screens.record.step import StepPage

_WIDTHS = {"shelf.by_mass": 20, "shelf.error": 9, "shelf.made": 12, "shelf.use_by": 19}


def choose_solution(step: "StepPage") -> None:
    step.require_editable()
    if "solution" not in step.opened.verification.procedure.sample.mass:
        raise Refusal.of("shelf.not_a_solution")
    step.app.open(ShelfPage(step.app, step))


class ShelfPage(Page):
    help = Message("shelf.help")

    def __init__(self, app: "FieldkitApp", step: "StepPage | None" = None) -> None:
        super().__init__(app)
        self.step = step
        self.cursor = Cursor()
        self.resumed()

    def resumed(self) -> None:
        self.solutions = shelf.kept(self.app.store)
        self.cursor.press("", len(self.solutions))

    def title(self) -> object:
        return Message("shelf.title")

    def keys(self) -> list[Key]:
        named = [*super().keys(), Key(keys.ADD, Message("shelf.prepare"), self._pick_way)]
        if not self.solutions:
            return named
        chosen = self.solutions[self.cursor.index]
        named.append(Key(keys.REMOVE, Message("key.remove"), partial(self._remove, chosen)))
        if not self.step:
            return [*named, Key(keys.ACCEPT, Message("key.open"), partial(self._read, chosen))]
        return [
            *named,
            Key(keys.ACCEPT, Message("shelf.use"), partial(self._pick_use, self.step, chosen)),
            Key(keys.WORKING, Message("key.working"), partial(self._read, chosen)),
        ]

    def press(self, key: str, character: str) -> None:
        self.cursor.press(key, len(self.solutions))

    def body(self, width: int, height: int) -> list[Line]:
        if not self.solutions:
            return [BLANK, *wrap(Message("shelf.empty_list"), width, lead="   ")]
        widths = {"shelf.substance": min(width - 2 - sum(_WIDTHS.values()), 40), **_WIDTHS}

        def line(index: int) -> Line:
            cells = zip(_cells(self.solutions[index]), widths.values(), strict=True)
            return spaced(cell(text, size - 1, role) for (text, role), size in cells)

        headings = (cell(Message(code), size, "heading") for code, size in widths.items())
        rows = self.cursor.rows(line, len(self.solutions), width, height - 1)
        return [(Span("  "), *headings), *rows]

    def _read(self, prepared: Prepared) -> None:
        self.app.open(AccountPage(self.app, prepared))

    def _pick_way(self) -> None:
        options: list[Option] = [
            (Message(code), partial(self._begin, way)) for way, code in WAYS.items()
        ]
        self.app.open(Pick(self.app, Message("shelf.prepare"), options))

    def _begin(self, way: Way) -> None:
        step = self.step
        start = start_for(step.opened.verification, step.step.detector or 0) if step else {}
        self.app.open(
            WorksheetPage(self.app, Worksheet(self.app.store.home, way, start), self._keep)
        )

    def _keep(self, solution: Solution) -> None:
        shelf.keep(self.app.store, solution, author(self.app.store))
        self.resumed()
        kept = [one.solution.dump() for one in self.solutions]
        self.cursor.index = kept.index(solution.dump())
        self.app.tell(Message("shelf.kept_to_use" if self.step else "shelf.kept"), "good")

    def _remove(self, prepared: Prepared) -> None:
        def remove() -> None:
            shelf.throw_out(self.app.store, prepared.solution, author(self.app.store))
            self.resumed()

        confirm(
            self.app, Message("shelf.remove"), headline(prepared), Message("key.remove"), remove
        )

    def _pick_use(self, step: "StepPage", prepared: Prepared) -> None:
        def use(key: SampleKey) -> None:
            changes = sample_changes(step.opened.verification, index, key, prepared.solution)
            store(step, changes, Message.of("shelf.used", solution=headline(prepared)))
            step.cursor.seek_unanswered()

        def option(key: SampleKey, code: str) -> Option:
            held = getattr(step.opened.verification.record.detectors[index], key)
            label = Message(code)
            if held and held.concentration:
                label = Message.of("shelf.instead", what=label, held=held.concentration)
            return label, partial(use, key)

        index, field = step.step.detector or 0, step.cursor.field
        options = [option("sample", "shelf.as_sample"), option("series_sample", "shelf.as_series")]
        chosen = int(bool(field and "series_sample" in field.place and field.kind != "add"))
        self.app.open(Pick(self.app, Message("shelf.use"), options, [headline(prepared)], chosen))


def _cells(prepared: Prepared) -> list[tuple[object, Role]]:
    solution, found = prepared.solution, prepared.assessment
    state: tuple[object, Role] = (found.use_by or Message("shelf.unlimited"), "good")
    if found.faults:
        state = Message("shelf.unfit"), "bad"
    elif found.use_by and found.use_by < clock.today():
        state = Message.of("shelf.expired", use_by=found.use_by), "bad"
    return [
        (solution.substance or Message("solution.unnamed"), "text"),
        (shown(quantity(found.concentration, "mg/cm3"), DIGITS), "text"),
        (figures.against(found.error, found.bound, current_language()), "text"),
        (solution.date, "text"),
        state,
    ]
