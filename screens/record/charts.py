"""The Shewhart charts of an instrument's controls, with their signals in words."""

from typing import TYPE_CHECKING

from engine.message import Message, Refusal
from engine.shewhart import Point
from fieldkit import figures
from fieldkit.control_charts import charts_for
from fieldkit.language import current_language, say
from fieldkit.plots.charts import chart_plot
from screens import keys
from screens.dialogs import Reader
from screens.keys import Key
from screens.plot import PlotPage
from screens.text import BLANK, Line, wrap
from screens.theme import Role

if TYPE_CHECKING:
    from screens.record.step import StepPage


def show_charts(step: "StepPage") -> None:
    step.app.slowly(Message("chart.gathering"), lambda: step.app.open(ChartsPage(step)))


class ChartsPage(PlotPage):
    help = Message("chart.help")

    def __init__(self, step: "StepPage") -> None:
        verification = step.opened.verification
        found = charts_for(step.app.store, verification)
        if not found:
            raise Refusal.of("chart.none")
        plots = [chart_plot(chart, one.name) for one in found for chart in one.charts]
        super().__init__(step.app, Message("chart.title"), plots)
        self.charts = [chart for one in found for chart in one.charts]
        self.number = verification.number
        own = (chart.points_of(self.number) for chart in self.charts)
        alarmed = [any(one.out_of_control for one in points) for points in own]
        self.show(alarmed.index(True) if any(alarmed) else 0)

    def keys(self) -> list[Key]:
        return [*super().keys(), Key(keys.WORKING, Message("chart.points"), self._list)]

    def notes(self, width: int) -> list[Line]:
        chart = self.charts[self.index]
        own = chart.points_of(self.number)
        limits, sign = chart.limits_of(self.number), "±" * chart.signed
        warning, action = (
            sign + figures.number(one, current_language(), 3)
            for one in (limits.warning, limits.action)
        )
        values = "; ".join(map(_value, own)) or "—"
        lines = wrap(Message.of("chart.now", values=values, warning=warning, action=action), width)
        role: Role = "bad" if any(one.out_of_control for one in own) else "warning"
        for signal in dict.fromkeys(say(signal) for one in own for signal in one.signals):
            lines += wrap(signal, width, role, " ! ")
        if own and not any(one.signals for one in own):
            lines += wrap(Message("chart.quiet"), width, "good", " ✓ ")
        if earlier := sum(one.out_of_control for one in chart.points if one not in own):
            lines += wrap(Message.of("chart.earlier", count=earlier), width, "warning", "   ")
        return lines

    def _list(self) -> None:
        chart = self.charts[self.index]

        def lay_out(width: int) -> list[Line]:
            lines = [*wrap(chart.basis, width), BLANK]
            for point in reversed(chart.points):
                lines += wrap(f"{say(point.day)}  {point.source}  {_value(point)} %", width)
                role: Role = "bad" if point.out_of_control else "warning"
                lines += [line for one in point.signals for line in wrap(one, width, role, "   ! ")]
            return lines

        self.app.open(Reader(self.app, self.plot.title, lay_out))


def _value(point: Point) -> str:
    return figures.against(point.value, point.limits.action, current_language())
