"""The chromatograms of a series, and the choice of peak, bounds and figures in them."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from engine.message import Message, Problem, Refusal
from engine.record import SERIES_NAMES, SeriesName
from engine.signal.control_peak import choose_control_peak
from fieldkit.entry.files import about_peak
from fieldkit.filling.injection import Figures, Injection, reopen_injection
from fieldkit.plots.frame import Window, ranges
from fieldkit.plots.model import Axis, Plot, Range
from screens.dialogs import Option, Pick, confirm
from screens.files.bounded import BoundedPage
from screens.files.peak_lines import peak_label, peak_lines
from screens.files.storing import files_of, store
from screens.keys import Key
from screens.text import BLANK, Line, wrap

if TYPE_CHECKING:
    from screens.record.step import StepPage

_PEAK_KEY, _FIGURES_KEY = "f2", "f5"


def show_traces(step: "StepPage") -> None:
    """From the injection that the cursor is on. A lost file hides only its own trace."""
    name = next(one for one in SERIES_NAMES if one == step.step.name)
    held = files_of(step).edits(name).series.sources
    if not (sources := [one for one in held if one.figures != "table"]):
        raise Refusal.of("traces.no_traces")
    row = step.cursor.field.place[-1] if step.cursor.field else None

    def show() -> None:
        stored, lost = dict[int, Injection](), dict[int, Problem]()
        for one in sorted(sources, key=lambda one: one.injection):
            try:
                stored[one.injection] = reopen_injection(step.app.store.file(one.sha256), one)
            except Problem as problem:
                lost[one.injection] = problem
        if lost:
            why = next(iter(lost.values())).messages[0]
            step.app.tell(Message.of("traces.not_shown", numbers=list(lost), why=why), "bad")
        if stored:
            page = TracesPage(step, name, stored)
            page.show(next((at for at, number in enumerate(stored) if number - 1 == row), 0))
            step.app.open(page)

    step.app.slowly(Message.of("files.reading", count=len(sources)), show)


def _plot(injection: Injection) -> Plot:
    return injection.plot() if injection.run.channel.trace else Plot("", Axis(), Axis(), ())


class TracesPage(BoundedPage):
    """Injections go by their numbers in the series."""

    help = Message("traces.help")

    def __init__(self, step: "StepPage", name: SeriesName, stored: dict[int, Injection]) -> None:
        super().__init__(step, "", [_plot(one) for one in stored.values()])
        self.name, self.stored, self.injections = name, stored, dict(stored)
        self.series = files_of(step).edits(name).series

    @property
    def number(self) -> int:
        return list(self.injections)[self.index]

    @property
    def injection(self) -> Injection:
        return self.injections[self.number]

    @property
    def changed(self) -> dict[int, Injection]:
        stored = self.stored
        return {n: one for n, one in self.injections.items() if one.peak != stored[n].peak}

    @property
    def retyped(self) -> list[int]:
        return [one.injection for one in self.series.sources if one.edited]

    @property
    def unsaved(self) -> bool:
        return bool(self.changed)

    @property
    def bounds(self) -> Range:
        peak = self.injection.ours or self.injection.peak
        middle, half = peak.retention or 0, 2 * (peak.width or 1)
        if peak.start is None or peak.end is None:
            return middle - half, middle + half
        return peak.start, peak.end

    def bound(self, start: float, end: float) -> None:
        self._change({self.number: self.injection.with_bounds(start, end)})

    def show(self, index: int) -> None:
        super().show(index)
        self.held, self.window = None, self._around_peak()

    def title(self) -> object:
        return Message.of("traces.title", number=self.number, count=self.series.count)

    def subtitle(self) -> object:
        return Message.of("traces.changed", numbers=list(self.changed)) if self.changed else ""

    def changing_keys(self) -> list[Key]:
        named = [
            Key(_PEAK_KEY, Message("traces.peak"), self._pick_peak),
            Key(_FIGURES_KEY, Message("traces.figures"), self._pick_figures),
        ]
        return named + (super().changing_keys() if self.injection.run.channel.trace else [])

    def press(self, key: str, character: str) -> None:
        if character in ("+", "=") and self.window.x in (None, ranges(self.plot)[0]):
            around = self._around_peak()
            if around.x != ranges(self.plot)[0]:
                self.window = around
                return
        super().press(key, character)

    def notes(self, width: int) -> list[Line]:
        remarks = [Message("traces.retyped")] * (self.number in self.retyped)
        excluded = (one for one in self.series.exclude if one.injection == self.number)
        remarks += [Message.of("form.excluded", reason=one.reason) for one in excluded]
        return peak_lines(self.injection, remarks, width)

    def body(self, width: int, height: int) -> list[Line]:
        if self.injection.run.channel.trace:
            return super().body(width, height)
        words = Message.of("traces.only_table", file=self.injection.run.title)
        return [BLANK, *wrap(words, width), BLANK, *self.notes(width)]

    def store(self) -> None:
        def keep() -> None:
            changes = files_of(self.step).retaken(self.name, self.changed)
            store(self.step, changes, Message.of("traces.retaken", numbers=list(self.changed)))

        if not (typed := [number for number in self.changed if number in self.retyped]):
            return keep()
        replacing = Message("traces.replace")
        text = Message.of("traces.typed_injections", numbers=typed)
        return confirm(self.app, replacing, text, replacing, keep)

    def _around_peak(self) -> Window:
        """A larger peak, such as the solvent's, would flatten the control peak."""
        plot, (start, end) = self.plots[self.index], self.bounds
        (first, last), margin = ranges(plot)[0], (end - start) / 2
        x = max(start - margin, first), min(end + margin, last)
        (low, high), (foot, top) = (ranges(plot, Window(one))[1] for one in (x, (start, end)))
        room = (top - foot) / 4
        dwarfed = high - low > 2 * (top - foot)
        return Window(x, (max(low, foot - room), min(high, top + room)) if dwarfed else None)

    def _change(self, injections: dict[int, Injection]) -> None:
        self.injections |= injections
        self.plots = [_plot(one) for one in self.injections.values()]

    def _pick_peak(self) -> None:
        peaks, now = self.injection.choices, self.injection.peak.retention or 0
        options: list[Option] = [
            (peak_label(one), partial(self._pick_reach, one.retention or 0)) for one in peaks
        ]
        apart = [abs((one.retention or 0) - now) for one in peaks]
        chosen = apart.index(min(apart)) if apart else 0
        self.app.open(Pick(self.app, Message("traces.which_peak"), options, chosen=chosen))

    def _pick_reach(self, time: float) -> None:
        def here() -> None:
            self._change({self.number: self.injection.with_peak(time)})
            self.show(self.index)

        options: list[Option] = [
            (Message("traces.in_every"), partial(self._match, time)),
            (Message("traces.in_this"), here),
        ]
        if len(self.injections) == 1:
            return here()
        return self.app.open(Pick(self.app, Message("traces.which_peak"), options))

    def _require_every_file(self) -> None:
        """A change to the whole series must not leave out an injection unseen."""
        traced = {one.injection for one in self.series.sources if one.figures != "table"}
        if lost := sorted(traced - self.injections.keys()):
            raise Refusal.of("traces.not_every_file", numbers=lost)

    def _match(self, time: float) -> None:
        self._require_every_file()
        choices: list[Sequence[Any]] = [one.choices for one in self.injections.values()]
        try:
            peaks = choose_control_peak(choices, time)
        except Refusal as refusal:
            message = about_peak(refusal) or refusal.messages[0]
            values = dict(message.values)
            if isinstance(place := values.get("injection"), int):
                values["injection"] = list(self.injections)[place - 1]
            raise Refusal(Message(message.code, values), Message("traces.one_by_one")) from None
        pairs = zip(self.injections.items(), peaks, strict=True)
        self._change({n: one.of(one.run, one.peaks, peak) for (n, one), peak in pairs})
        self.show(self.index)

    def _pick_figures(self) -> None:
        def take(figures: Figures) -> None:
            self._require_every_file()
            self._change({n: one.with_figures(figures) for n, one in self.injections.items()})

        options: list[Option] = [
            (Message("traces.take_ours"), partial(take, "ours")),
            (Message("traces.take_vendors"), partial(take, "vendor")),
        ]
        chosen = int(self.injection.figures == "vendor")
        self.app.open(Pick(self.app, Message("traces.whose"), options, chosen=chosen))
