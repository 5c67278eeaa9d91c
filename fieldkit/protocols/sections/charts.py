"""The Shewhart charts of a routine control's report."""

from collections.abc import Iterator

from engine.shewhart import Chart
from fieldkit import figures
from fieldkit.control_charts import charts_for
from fieldkit.plots.charts import chart_plot
from fieldkit.protocols import numbers
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import (
    DASH,
    Block,
    Cell,
    Column,
    Figure,
    Figures,
    Heading,
    Paragraph,
    Row,
    Table,
)
from fieldkit.protocols.wording import listed, phrase, said


def charts(dossier: Dossier) -> Iterator[Block]:
    number = dossier.verification.number
    for analyte in charts_for(dossier.store, dossier.verification):
        yield Heading(phrase("charts.heading", name=said(analyte.name)), 2)
        columns = [Column(phrase("charts.chart"), prose=True), Column(phrase("charts.points"))]
        limits = phrase("charts.limits")
        columns += [Column(phrase(f"charts.{k}"), limits) for k in ("centre", "warning", "action")]
        columns += [Column(phrase("charts.now")), Column(phrase("charts.state"))]
        judged = all(
            one.valid for one in dossier.findings.results if one.subject == analyte.subject
        )
        yield Table("", columns, [_row(number, chart, judged) for chart in analyte.charts])
        for chart in analyte.charts:
            signals = [
                said(signal) for point in chart.points_of(number) for signal in point.signals
            ]
            text = listed([said(chart.basis), *dict.fromkeys(signals * judged)], ". ")
            yield Paragraph(f"{said(chart.title)}. {text}.", "note")
        if dossier.plotted:
            name = said(analyte.name)
            yield Figures(
                [Figure(f"{said(one.title)}: {name}", chart_plot(one)) for one in analyte.charts]
            )


def _row(number: str, chart: Chart, judged: bool) -> Row:
    """With the limits that judged this record's points."""
    own = chart.points_of(number)
    limits, sign = chart.limits_of(number), "±" if chart.signed else ""
    values = (figures.against(point.value, point.limits.action, "ru") for point in own)
    states = [point.state for point in own]
    worst = next((s for s in ("action", "signal", "warning", "in_control") if s in states), None)
    alarm = any(point.out_of_control for point in own)
    state = Cell(phrase(f"chart_state.{worst}") if worst else DASH, "strong" if alarm else "plain")
    return [
        said(chart.title),
        str(len(chart.points)),
        numbers.number(limits.centre, 3, zeros=True),
        sign + numbers.number(limits.warning, 3, zeros=True),
        sign + numbers.number(limits.action, 3, zeros=True),
        numbers.true_minus(listed(values)) or DASH,
        state if judged else phrase("status.invalid"),
    ]
