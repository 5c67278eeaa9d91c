"""A blank run with its noise band, its drift and the stretch that they are taken over."""

from dataclasses import replace
from typing import TYPE_CHECKING

from engine import units
from engine.message import Message, Refusal
from engine.quantity import Quantity
from fieldkit import figures
from fieldkit.filling.blank import Blank, fill_baseline, measure_blank
from fieldkit.filling.runs import Run, reopen_run
from fieldkit.filling.scale import factor
from fieldkit.language import current_language
from fieldkit.plots.model import Point, Points, Range
from screens.dialogs import confirm
from screens.files.bounded import BoundedPage
from screens.files.storing import files_of, store
from screens.keys import Key
from screens.text import Line, capital, wrap

if TYPE_CHECKING:
    from screens.record.step import StepPage

Stretch = tuple[float | None, float | None]
_WHOLE: Stretch = (None, None)
_WHOLE_KEY = "f2"


def show_blank(step: "StepPage") -> None:
    if not (source := files_of(step).detector.baseline.source):
        raise Refusal.of("traces.no_blank")

    def show() -> None:
        run = reopen_run(step.app.store.file(source.sha256), source)
        step.app.open(BlankPage(step, run, (source.chosen_start, source.chosen_end)))

    step.app.slowly(Message.of("files.reading", count=1), show)


class BlankPage(BoundedPage):
    """`stored` is the stretch that the record has; a file just chosen has none."""

    help = Message("traces.help_blank")

    def __init__(self, step: "StepPage", run: Run, stored: Stretch | None = None) -> None:
        super().__init__(step, Message("traces.blank_title"), [])
        self.run, self.stored = run, stored
        factor(run.size, files_of(step).destination().unit or run.size.unit)
        self._measure(*stored or _WHOLE)

    @property
    def unsaved(self) -> bool:
        return self.stored != (self.blank.start, self.blank.end)

    @property
    def bounds(self) -> Range:
        time, start, end = self.run.trace.time, self.blank.start, self.blank.end
        return float(time[0] if start is None else start), float(time[-1] if end is None else end)

    def bound(self, start: float, end: float) -> None:
        time = self.run.trace.time
        self._measure(start if start > time[0] else None, end if end < time[-1] else None)

    def subtitle(self) -> object:
        return Message("screen.unsaved") if self.unsaved else ""

    def changing_keys(self) -> list[Key]:
        whole = Key(_WHOLE_KEY, Message("traces.whole_run"), lambda: self._measure(*_WHOLE))
        return [whole, *super().changing_keys()]

    def notes(self, width: int) -> list[Line]:
        lines = [line for one in self.figures for line in wrap(one, width)]
        for remark in self.remarks:
            lines += wrap(capital(remark), width, "warning", " ! ")
        return lines

    def store(self) -> None:
        files = files_of(self.step)
        changes, remarks = files.baseline(self.blank)

        def keep() -> None:
            store(
                self.step, changes, Message("traces.blank_taken"), remarks, [self.run.export.data]
            )

        held = files.detector.baseline
        typed = not held.source or held.source.edited
        if not typed or (held.noise is None and held.drift is None):
            return keep()
        replacing = Message("traces.replace")
        return confirm(self.app, replacing, Message("traces.typed_baseline"), replacing, keep)

    def _measure(self, start: float | None, end: float | None) -> None:
        """A stretch that cannot be measured is still shown, so that it can be mended."""
        files = files_of(self.step)
        try:
            blank = measure_blank(self.run, files.verification.procedure, files.spec, start, end)
        except Refusal as refusal:
            blank = Blank(self.run, None, None, start, end, refusal.messages)
        self.blank, plot = blank, blank.plot()
        trace = self.run.trace
        chosen = [at for at in (start, end) if at is not None]
        places = trace.time.searchsorted(chosen).clip(0, len(trace.time) - 1)
        ends = tuple(Point(at, trace.signal[i]) for at, i in zip(chosen, places, strict=True))
        marks = [Points(ends, "limit", Message("traces.chosen_ends"))] if ends else []
        self.plots = [replace(plot, layers=(*plot.layers, *marks))]
        filled = fill_baseline(blank, files.destination())
        self.figures = _figures(blank, filled.values, filled.unit or self.run.size.unit)
        self.remarks = filled.remarks


def _figures(blank: Blank, values: dict[str, float], unit: units.Unit) -> list[Message]:
    def found(code: str, value: Quantity, start: float, end: float) -> Message:
        figure = figures.quantity(value, current_language(), 4)
        return Message.of(code, value=figure, start=round(start), end=round(end))

    said = []
    if noise := blank.noise:
        said.append(found("traces.noise", Quantity(values["noise"], unit), noise.start, noise.end))
    if drift := blank.drift:
        code = "traces.drift_scaled" if drift.extrapolated else "traces.drift"
        value = Quantity(values["drift"], units.per_hour(unit))
        said.append(found(code, value, drift.start, drift.end))
    if noise and noise.pulses:
        said.append(Message.of("trace.pulses", count=len(noise.pulses)))
    return said
