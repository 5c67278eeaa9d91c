"""A plot as plain data. Layers are drawn in order, so that the last lies on top."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.message import Message, Words
from engine.signal.decimate import decimate
from engine.trace import Array, Trace

Role = Literal[
    "signal", "baseline", "bound", "noise", "drift", "pulse", "centre", "warning", "action", "limit"
]
Label = Message | Words | str
"""Put into words by `fieldkit.language.say`, in the language of the screen or the document."""
Range = tuple[float, float]


@dataclass(frozen=True)
class Tick:
    value: float
    label: Label


@dataclass(frozen=True)
class Axis:
    """Without a `range` the axis fits what is shown; without `ticks` it gets round ones."""

    label: Label = ""
    range: Range | None = None
    ticks: tuple[Tick, ...] = ()


@dataclass(frozen=True, eq=False)
class Curve:
    """A line through points of rising `x`. The `label` of any layer goes in the legend."""

    x: Array
    y: Array
    role: Role = "signal"
    label: Label = ""

    @classmethod
    def through(
        cls, x: Sequence[float], y: Sequence[float], role: Role = "signal", label: Label = ""
    ) -> "Curve":
        return cls(np.array(x, dtype=np.float64), np.array(y, dtype=np.float64), role, label)

    def reduced(self, span: Range, columns: int) -> "Curve":
        """The part within `span`, in at most two points a column, with no peak or pulse lost."""
        if not len(self.x):
            return self
        start, end = max(span[0], self.x[0]), min(span[1], self.x[-1])
        if start > end:
            return Curve.through((), (), self.role, self.label)
        first, last = np.searchsorted(self.x, start, "right"), np.searchsorted(self.x, end)
        if last - first + 2 <= 2 * columns:
            x = np.concatenate(([start], self.x[first:last], [end]))
            return Curve(x, np.interp(x, self.x, self.y), self.role, self.label)
        found = decimate(Trace(self.x, self.y), columns, start, end)
        rising = np.diff(found.low + found.high, prepend=-np.inf) >= 0
        pairs = np.where(rising, (found.low, found.high), (found.high, found.low))
        return Curve(np.repeat(found.time, 2), pairs.T.ravel(), self.role, self.label)


@dataclass(frozen=True)
class Segment:
    """A straight line between two (x, y) points; it may be vertical."""

    start: tuple[float, float]
    end: tuple[float, float]
    role: Role
    label: Label = ""


@dataclass(frozen=True, eq=False)
class Band:
    """The strip between `low` and `high`, along rising `x`."""

    x: Array
    low: Array
    high: Array
    role: Role
    label: Label = ""

    @property
    def edges(self) -> tuple[Curve, Curve]:
        return Curve(self.x, self.low, self.role), Curve(self.x, self.high, self.role)


@dataclass(frozen=True)
class Point:
    x: float
    y: float
    label: Label = ""


@dataclass(frozen=True)
class Points:
    """Marks, each with its own label beside it."""

    points: tuple[Point, ...]
    role: Role = "signal"
    label: Label = ""


Layer = Curve | Segment | Band | Points


@dataclass(frozen=True)
class Plot:
    title: Label
    x: Axis
    y: Axis
    layers: tuple[Layer, ...]

    @property
    def legend(self) -> list[Layer]:
        """The first layer that bears each label."""
        firsts: list[Layer] = []
        for layer in self.layers:
            if layer.label and all(layer.label != one.label for one in firsts):
                firsts.append(layer)
        return firsts
