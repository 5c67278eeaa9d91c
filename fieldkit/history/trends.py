"""An instrument's characteristics, year by year, against the limits that held each time."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from engine import units
from engine.findings import Result
from engine.message import Message, Problem, Refusal, Words
from engine.names import fold
from engine.quantity import quantity
from fieldkit import figures
from fieldkit.history.search import Archive, by_instrument
from fieldkit.history.table import Row, Table, table
from fieldkit.language import current_language, tr
from fieldkit.plots.model import Axis, Curve, Layer, Plot, Point, Points, Segment, Tick
from fieldkit.store.folder import Store
from fieldkit.store.index import Summary, instrument_key
from fieldkit.verification import load
from fieldkit.working import limit_text, subject_title, unit_text, value_text


class Observation(NamedTuple):
    day: date
    id: str
    number: str
    result: Result


@dataclass(frozen=True)
class Trend:
    """One characteristic of one detector or analyte, oldest first, all in one unit."""

    title: Message
    observations: list[Observation]

    @property
    def latest(self) -> Result:
        return self.observations[-1].result


def find_instrument(archive: Archive, serial: str, type_name: str = "") -> Summary:
    """The latest standing record of the one instrument with this serial number."""
    wanted = instrument_key("", serial)[1]
    found = [
        records[0]
        for (kind, number), records in by_instrument(archive.standing).items()
        if number == wanted and fold(type_name) in kind
    ]
    found = [one for one in found if fold(one.type) == fold(type_name)] or found
    if not found:
        raise Refusal.of("history.no_instrument", typed=f"{type_name} {serial}".strip()[:80])
    if len(found) > 1:
        types = [one.type for one in found]
        raise Refusal.of("history.which_instrument", typed=serial[:60], types=types)
    return found[0]


def trends(
    store: Store, archive: Archive, instrument: Summary
) -> tuple[list[Trend], list[Problem]]:
    """For the instrument that any record, even a draft, names; and the records that failed to open.

    Only standing records count, and only what was validly measured in them.
    """
    key = instrument_key(instrument.type, instrument.serial)
    found: dict[tuple[str, str, int], list[Trend]] = {}
    unreadable = []
    for summary in by_instrument(archive.standing).get(key, []):
        try:
            for name, title, seen in _observations(store, summary):
                _join(found.setdefault(name, []), title, seen)
        except Problem as problem:
            unreadable.append(problem)
    return [trend for group in found.values() for trend in group], unreadable


def _observations(
    store: Store, summary: Summary
) -> Iterator[tuple[tuple[str, str, int], Message, Observation]]:
    one = load(store, summary.id)
    twins: Counter[tuple[str, str]] = Counter()  # Two detectors of one model stay apart.
    for result in one.findings.results:
        twins[name := (result.subject, result.name)] += 1
        if result.valid and one.record.date:
            subject = subject_title(one.findings, result)
            title = Message.of("term.about", subject=subject, text=result.title)
            seen = Observation(one.record.date, one.id, one.number, result)
            yield (*name, twins[name]), title, seen


def _join(group: list[Trend], title: Message, earlier: Observation) -> None:
    """A figure that cannot be put in the later ones' unit starts a trend of its own."""
    for trend in group:
        if result := _in_unit(earlier.result, trend.latest.unit):
            trend.observations.insert(0, earlier._replace(result=result))
            return
    group.append(Trend(title, [earlier]))


def _in_unit(result: Result, unit: str) -> Result | None:
    if result.unit == unit:
        return result
    try:
        factor = quantity(1, result.unit).to(units.unit(unit))
    except (Problem, ValueError):
        return None
    limit = None if result.limit is None else result.limit * factor
    return replace(result, value=result.value * factor, limit=limit, unit=unit)


def trend_table(trend: Trend) -> Table:
    language = current_language()

    def row(seen: Observation) -> Row:
        result = seen.result
        share = "" if result.share is None else figures.against(100 * result.share, 100, language)
        measured = (value_text(result, language), limit_text(result, language), share)
        cells = (figures.day(seen.day), seen.number, *measured, tr(f"term.status_{result.status}"))
        return Row(seen.id, cells, alert=result.status == "fail")

    headings = ("history.date", "history.protocol", "history.value", "history.limit")
    return table((*headings, "history.share", "history.status"), map(row, trend.observations))


def trend_plot(trend: Trend) -> Plot:
    seen = trend.observations
    years = range(seen[0].day.year, seen[-1].day.year + 2)
    x = Axis("", (years[0], years[-1]), tuple(Tick(year, str(year)) for year in years))
    points = [Point(_year(one.day), one.result.value) for one in seen]
    failed = [at for at, one in zip(points, seen, strict=True) if one.result.status == "fail"]
    layers: list[Layer] = [
        *_limits(seen),
        Curve.through([one.x for one in points], [one.y for one in points]),
        Points(tuple(points), "signal", Message("history.measured")),
    ]
    if failed:
        layers.append(Points(tuple(failed), "action", Message("history.beyond")))
    unit = Words(*(unit_text(trend.latest.unit, language) for language in ("ru", "en")))
    return Plot(trend.title, x, Axis(unit if trend.latest.unit else ""), tuple(layers))


def _limits(seen: list[Observation]) -> Iterator[Layer]:
    """A passport's limit may change, so each is drawn from its own record to the next."""
    label, end = Message("history.limit_line"), seen[-1].day.year + 1.0
    starts = [float(seen[0].day.year), *(_year(one.day) for one in seen[1:])]
    for one, start, stop in zip(seen, starts, [*starts[1:], end], strict=True):
        if (limit := one.result.limit) is not None:
            for y in (limit, -limit) if one.result.bound == "magnitude" else (limit,):
                yield Segment((start, y), (stop, y), "limit", label)


def _year(day: date) -> float:
    first = date(day.year, 1, 1)
    return day.year + (day - first) / (date(day.year + 1, 1, 1) - first)
