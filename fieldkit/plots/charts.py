"""The plot of a Shewhart chart: its points in order, each between the limits that judged it."""

from collections.abc import Iterator, Sequence

from engine import shewhart
from engine.message import Message
from fieldkit.plots.model import Axis, Curve, Label, Layer, Plot, Point, Points, Role, Tick

MOST_POINTS = 40
_HEADROOM = 1.1


def chart_plot(chart: shewhart.Chart, analyte: Label = "", most: int = MOST_POINTS) -> Plot:
    """The chart's last `most` points. They stand evenly, as one day may give several."""
    points = chart.points[-most:]
    places = [float(place) for place in range(1, len(points) + 1)]
    ticks = tuple(
        Tick(place, Message.of("term.just", what=point.day))
        for index, (place, point) in enumerate(zip(places, points, strict=True))
        if not index or point.day != points[index - 1].day
    )
    layers = [
        *_limits(points, chart.signed),
        Curve.through(places, [point.value for point in points]),
        *_marks(places, points),
    ]
    title = Message.of("term.about", subject=analyte, text=chart.title) if analyte else chart.title
    x = Axis(Message("chart.date"), (0.5, len(points) + 0.5), ticks)
    top = _HEADROOM * max((max(abs(one.value), one.limits.action) for one in points), default=1)
    return Plot(title, x, Axis("%", (-top if chart.signed else 0, top)), tuple(layers))


def _limits(points: Sequence[shewhart.Point], signed: bool) -> Iterator[Layer]:
    """Steps, since the laboratory's own limits may replace the norm part of the way along."""
    x = [place + side for place in range(1, len(points) + 1) for side in (-0.5, 0.499)]
    lines: dict[Role, Message] = {
        "centre": Message("chart.centre"),
        "warning": Message("chart.warning"),
        "action": Message("chart.action"),
    }
    for role, label in lines.items():
        levels = [getattr(point.limits, role) for point in points for _ in range(2)]
        for sign in (1, -1) if signed and role != "centre" else (1,):
            yield Curve.through(x, [sign * level for level in levels], role, label)


def _marks(places: Sequence[float], points: Sequence[shewhart.Point]) -> Iterator[Layer]:
    """A point out of control has a label as well, so that colour is not all that tells."""
    pairs = list(zip(places, points, strict=True))
    yield Points(tuple(Point(x, one.value) for x, one in pairs if not one.out_of_control))
    if alarms := tuple(Point(x, one.value, "!") for x, one in pairs if one.out_of_control):
        yield Points(alarms, "action", Message("chart.alarm"))
