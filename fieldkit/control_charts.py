"""Shewhart charts of an instrument's stored controls, as they stand at one record."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from engine.message import Words
from engine.procedure import MethodSpec
from engine.shewhart import Chart, Control, control_charts
from fieldkit import clock
from fieldkit.history.earlier import earlier_records
from fieldkit.store.folder import Store
from fieldkit.store.index import summaries, superseded
from fieldkit.verification import Verification


@dataclass(frozen=True)
class AnalyteCharts:
    """Only charts that have points. A point's `source` is its record's number."""

    subject: str
    name: Words
    charts: tuple[Chart, ...]


def charts_for(store: Store, verification: Verification) -> list[AnalyteCharts]:
    """The charts of each of the record's analytes, ending with the record itself, even a draft."""
    method, analytes = verification.procedure.method, verification.findings.analytes
    if not (method and analytes):
        return []
    earlier = sorted(_earlier(store, verification, method), key=_order)
    found = []
    for analyte in analytes:
        sound = [one for one in earlier if _validly_measured(one, analyte.subject)]
        charts = control_charts(
            [_control(one, analyte.subject) for one in (*sound, verification)],
            parallel_difference=method.parallel_difference,
            signal_range=method.signal_range,
            bias=method.bias,
        )
        if filled := tuple(chart for chart in charts if chart.points):
            found.append(AnalyteCharts(analyte.subject, analyte.name, filled))
    return found


def _day(one: Verification) -> date:
    return one.record.date or clock.today()


def _order(one: Verification) -> tuple[date, float]:
    return _day(one), one.seal.at.timestamp() if one.seal else float("inf")


def _earlier(
    store: Store, verification: Verification, method: MethodSpec
) -> Iterator[Verification]:
    """Other controls by the same method. Another revision of this record is the same control."""
    same = {verification.digest, verification.amends and verification.amends.digest}
    replaced, digest = superseded(summaries(store)), verification.digest
    while digest in replaced:
        same.add(digest := replaced.pop(digest).digest)
    for one in earlier_records(store, verification.record, method):
        if one.digest not in same and _order(one) <= _order(verification):
            yield one


def _validly_measured(one: Verification, subject: str) -> bool:
    return any(result.valid for result in one.findings.results if result.subject == subject)


def _control(one: Verification, subject: str) -> Control:
    entered = one.record.method.analytes if one.record.method else []
    for analyte, figures in zip(entered, one.findings.analytes, strict=False):
        if figures.subject != subject:
            continue
        injections = [level.areas for level in (*figures.calibration, *figures.recheck)]
        if analyte.control and figures.control_mean:
            first, second = filter(None, analyte.control.measured)
            nominal = analyte.control.nominal
            return Control(_day(one), one.number, (first, second), nominal, injections)
        return Control(_day(one), one.number, injections=injections)
    return Control(_day(one), one.number)
