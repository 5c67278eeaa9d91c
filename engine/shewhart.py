"""Shewhart charts of one instrument's controls for one analyte, after ISO 5725-6. All in %.

The method's norm is the first action limit. The laboratory's own σ replaces it from the point that
follows the first `BASE` consecutive points of which

- none gave a signal,
- none lies beyond the action limit that they themselves give, and
- at least half are not zero (results rounded too coarsely show no scatter),

provided that the new limits are narrower than the norm. σ is the mean range over d₂, or the root
mean square of the bias, whose centre stays at zero. From then on the limits stay. So no point is
judged by limits that it helped to set, and a process that worsens gives signals, never wider
limits. To start afresh, as after a repair, chart only the controls made since.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import Literal

from engine import formulas
from engine.findings import Bound, judge
from engine.message import Message
from engine.statistics import mean

BASE = 20
RUN = 9
TREND = 6

ChartName = Literal["parallel_difference", "signal_range", "bias"]
State = Literal["in_control", "warning", "signal", "action"]

# Centre, warning and action limit in units of σ: ranges of two, ranges of three, a signed value.
_FACTORS: dict[ChartName, tuple[float, float, float]] = {
    "parallel_difference": (1.128, 2.834, 3.686),
    "signal_range": (1.693, 3.469, 4.358),
    "bias": (0.0, 2.0, 3.0),
}


@dataclass(frozen=True)
class Control:
    """What one control measured; any part may be absent. `source` names it, as a record's id does.

    `parallel` is the two results for the model mixture of concentration `nominal`. `injections`
    has the three areas of each solution: each solution is a point of its own.
    """

    day: date
    source: str = ""
    parallel: tuple[float, float] | None = None
    nominal: float | None = None
    injections: Sequence[Sequence[float]] = ()


@dataclass(frozen=True)
class Reading:
    day: date
    value: float
    source: str = ""


@dataclass(frozen=True)
class Limits:
    """`own`: from the laboratory's data, not from the norm. A signed chart mirrors them below 0."""

    sigma: float
    centre: float
    warning: float
    action: float
    own: bool


@dataclass(frozen=True)
class Point:
    """A reading with the limits that were in force for it.

    `warning` is a lone point beyond a warning limit; `signal` is a pattern that ends here; `action`
    is a point beyond an action limit. The last two mean that the process is out of control.
    """

    day: date
    value: float
    source: str
    limits: Limits
    state: State
    signals: tuple[Message, ...]

    @property
    def out_of_control(self) -> bool:
        return self.state in ("signal", "action")


@dataclass(frozen=True)
class Chart:
    """`limits` are those for the next control, and `basis` says where they come from."""

    name: ChartName
    title: Message
    signed: bool
    norm: float
    points: tuple[Point, ...]
    limits: Limits
    basis: Message

    def points_of(self, source: str) -> list[Point]:
        return [point for point in self.points if point.source == source]

    def limits_of(self, source: str) -> Limits:
        """Those that judged a control's points; the latest point's, if it has none here."""
        return (self.points_of(source) or self.points)[-1].limits


def control_charts(
    controls: Sequence[Control], *, parallel_difference: float, signal_range: float, bias: float
) -> tuple[Chart, Chart, Chart]:
    """The three charts, given the method's norms. A chart with no data has no points."""
    pairs, triples, biases = [], [], []
    for one in controls:
        triples += [
            Reading(one.day, formulas.relative_range(areas), one.source)
            for areas in one.injections
            if len(areas) == 3
        ]
        if one.parallel:
            pairs.append(Reading(one.day, formulas.relative_range(one.parallel), one.source))
        if one.parallel and one.nominal:
            departure = formulas.relative_deviation(mean(one.parallel), one.nominal)
            biases.append(Reading(one.day, departure, one.source))
    return (
        chart("parallel_difference", pairs, parallel_difference),
        chart("signal_range", triples, signal_range),
        chart("bias", biases, bias),
    )


def chart(name: ChartName, readings: Iterable[Reading], norm: float) -> Chart:
    """One chart, in order of date; readings of one day keep their order."""
    limits = _limits(name, norm / _FACTORS[name][2], own=False)
    basis = Message.of("shewhart.by_norm", norm=float(norm), needed=BASE)
    points: list[Point] = []
    for reading in sorted(readings, key=lambda one: one.day):
        points.append(_point(name, reading, limits, norm, points))
        base = points[-BASE:]
        if not limits.own and (own := _own_limits(name, base)) and own.action < norm:
            limits = own
            basis = Message.of("shewhart.by_own", count=BASE, first=base[0].day, last=base[-1].day)
    title = Message.of(f"shewhart.{name}")
    return Chart(name, title, name == "bias", norm, tuple(points), limits, basis)


def _limits(name: ChartName, sigma: float, own: bool) -> Limits:
    centre, warning, action = (factor * sigma for factor in _FACTORS[name])
    return Limits(sigma, centre, warning, action, own)


def _own_limits(name: ChartName, base: Sequence[Point]) -> Limits | None:
    values = [point.value for point in base]
    if len(base) < BASE or any(point.out_of_control for point in base):
        return None
    if sum(not _same(value, 0) for value in values) < BASE / 2:
        return None
    if name == "bias":
        sigma = math.sqrt(mean([value**2 for value in values]))
    else:
        sigma = mean(values) / _FACTORS[name][0]
    limits = _limits(name, sigma, own=True)
    return limits if formulas.at_most(max(map(abs, values)), limits.action) else None


def _point(
    name: ChartName, reading: Reading, limits: Limits, norm: float, earlier: Sequence[Point]
) -> Point:
    point = Point(reading.day, reading.value, reading.source, limits, "in_control", ())
    patterns = tuple(_patterns([*earlier[-RUN:], point], signed=name == "bias"))
    # The method wants the parallel difference strictly below its norm.
    bound: Bound = "below" if name == "parallel_difference" else "magnitude"
    if judge(point.value, norm, bound) == "fail":
        beyond = Message.of("shewhart.beyond_norm", norm=float(norm))
        return replace(point, state="action", signals=(beyond, *patterns))
    if not formulas.at_most(abs(point.value), limits.action):
        beyond = Message.of("shewhart.beyond_action")
        return replace(point, state="action", signals=(beyond, *patterns))
    if patterns:
        return replace(point, state="signal", signals=patterns)
    if _warning_side(point):
        return replace(point, state="warning", signals=(Message.of("shewhart.beyond_warning"),))
    return point


def _patterns(points: Sequence[Point], signed: bool) -> Iterator[Message]:
    """The patterns that end at the last point. Small or falling ranges are no fault."""
    side = _warning_side(points[-1])
    if side and side in map(_warning_side, points[-3:-1]):
        yield Message.of("shewhart.two_of_three")
    sides = [_side(point.value, point.limits.centre) for point in points[-RUN:]]
    if sides == [1] * RUN:
        yield Message.of("shewhart.run_above", count=RUN)
    if signed and sides == [-1] * RUN:
        yield Message.of("shewhart.run_below", count=RUN)
    moves = [_side(later.value, former.value) for former, later in pairwise(points[-TREND:])]
    if moves == [1] * (TREND - 1):
        yield Message.of("shewhart.rising", count=TREND)
    if signed and moves == [-1] * (TREND - 1):
        yield Message.of("shewhart.falling", count=TREND)


def _warning_side(point: Point) -> int:
    return 0 if formulas.at_most(abs(point.value), point.limits.warning) else _side(point.value, 0)


def _same(value: float, other: float) -> bool:
    return math.isclose(value, other, rel_tol=formulas.ALLOWANCE, abs_tol=formulas.ALLOWANCE)


def _side(value: float, of: float) -> int:
    return 0 if _same(value, of) else 1 if value > of else -1
