"""A trace with two bounds that the arrows can move. Nothing is stored before Enter."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from engine.message import Message
from engine.quantity import parse_in
from fieldkit.plots.frame import ranges, zoomed
from fieldkit.plots.model import Plot, Range, Segment
from screens import keys
from screens.dialogs import Option, Pick, Prompt
from screens.keys import Key
from screens.plot import PlotPage

if TYPE_CHECKING:
    from screens.record.step import StepPage

_SIDES = (("f3", "traces.start"), ("f4", "traces.end"))
_STEPS = 80
"""Presses of an arrow that take a bound across the view."""


class BoundedPage(PlotPage):
    """`held` is the bound that the arrows move: 0 for the start, 1 for the end."""

    def __init__(
        self, step: "StepPage", heading: object, plots: list[Plot], index: int = 0
    ) -> None:
        super().__init__(step.app, heading, plots, index)
        self.step = step
        self.held: int | None = None

    @property
    def bounds(self) -> Range:
        raise NotImplementedError

    def bound(self, start: float, end: float) -> None:
        raise NotImplementedError

    def store(self) -> None:
        raise NotImplementedError

    def changing_keys(self) -> list[Key]:
        """Those that only a draft has."""
        return [
            Key(key, Message(label), partial(self._hold, side))
            for side, (key, label) in enumerate(_SIDES)
        ]

    @property
    def plot(self) -> Plot:
        plot = super().plot
        if self.held is None:
            return plot
        at, (low, high) = self.bounds[self.held], ranges(plot, self.window)[1]
        line = Segment((at, low), (at, high), "bound")
        # The line must not widen the axis that it was cut to.
        axis = plot.y if self.window.y else replace(plot.y, range=(low, high))
        return replace(plot, y=axis, layers=(line, *plot.layers))

    def keys(self) -> list[Key]:
        usual = super().keys()
        named = [one for one in usual if one.key != keys.BACK]
        named.append(Key(keys.BACK, Message("key.back"), self._back))
        if self.unsaved:
            named.append(Key(keys.ACCEPT, Message("traces.store"), self.store))
        draft = self.step.opened.verification.state == "draft"
        return named + (self.changing_keys() if draft else [])

    def hint(self) -> Message:
        if self.held is None:
            return super().hint()
        side = Message(_SIDES[self.held][1])
        return Message.of("traces.holding", side=side, at=round(self.bounds[self.held], 2))

    def press(self, key: str, character: str) -> None:
        if self.held is None:
            return super().press(key, character)
        if character.isdecimal():
            return self._ask(character)
        if key in ("left", "right"):
            low, high = ranges(super().plot, self.window)[0]
            step = (high - low) / _STEPS
            self._put(self.bounds[self.held] + (step if key == "right" else -step))
        else:
            super().press(key, character)
        return self._follow()

    def _hold(self, side: int) -> None:
        self.held = None if self.held == side else side
        self._follow()

    def _put(self, time: float) -> None:
        first, last = ranges(super().plot)[0]
        start, end = self.bounds
        time = min(max(round(time, 4), first), last)
        self.bound(*((start, time) if self.held else (time, end)))

    def _follow(self) -> None:
        """Keep the held bound in sight."""
        if self.held is not None and (shown := self.window.x):
            at, (low, high) = self.bounds[self.held], shown
            if not low <= at <= high:
                shift = (at - (low + high) / 2) / (high - low)
                self.window = replace(
                    self.window, x=zoomed(shown, ranges(super().plot)[0], 1, shift)
                )

    def _ask(self, typed: str) -> None:
        def accept(text: str) -> None:
            self._put(parse_in(text, "s"))
            self._follow()

        side = Message(_SIDES[self.held or 0][1])
        self.app.open(Prompt(self.app, side, accept, [Message("traces.type_time")], typed))

    def _back(self) -> None:
        if self.held is not None:
            self.held = None
        elif self.unsaved:
            options: list[Option] = [
                (Message("traces.stay"), None),
                (Message("screen.leave"), self.close),
            ]
            self.app.open(Pick(self.app, Message("screen.unsaved"), options))
        else:
            self.close()
