"""The three layouts of a verification's results. A procedure names its own in `form`."""

from collections.abc import Callable, Iterable, Iterator

from engine.record import SERIES_NAMES
from fieldkit.protocols import numbers
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import DASH, Block, Column, Heading, Row, Table
from fieldkit.protocols.sections import checks, form_tables, results
from fieldkit.protocols.sections.method import method
from fieldkit.protocols.sections.series import Printed, between, side_by_side
from fieldkit.protocols.wording import capital, listed, phrase, said


def _titles(dossier: Dossier) -> list[tuple[int, str]]:
    return [(index, said(one.title)) for index, one in enumerate(dossier.findings.detectors)]


def _under(heading: str, blocks: Iterable[Block]) -> Iterator[Block]:
    """No heading stands over nothing."""
    if filled := list(blocks):
        yield from (Heading(heading, 2), *filled)


def by_operation(dossier: Dossier) -> Iterator[Block]:
    """PGC5009's appendix А: a numbered section for each operation."""

    def section(name: str, blocks: Iterable[Block], **values: str) -> Iterator[Block]:
        return _under(phrase(f"by-operation.{name}", **values), blocks)

    several = len(dossier.findings.detectors) > 1
    captions = [(n, phrase("results.detector", name=t) * several) for n, t in _titles(dossier)]
    changing = [one for one in captions if form_tables.changes(dossier, one[0])]
    hours = listed(dict.fromkeys(results.hours(dossier, index) for index, _ in changing), "/")
    scatter = (b for one in captions for b in form_tables.scatter(dossier, *one))
    change = (b for one in changing for b in form_tables.change_of_means(dossier, *one))
    characteristics = [
        *section("detection", form_tables.detection(dossier, "")),
        *section("rsd", scatter),
        *section("change", change, hours=hours),
        *general_operations(dossier),
        *method(dossier, phrase("method.accuracy_caption")),
    ]
    trial = [
        *checks.under_heading(dossier, "trial"),
        *section("noise", form_tables.zero_signal(dossier, "")),
    ]
    yield Heading(phrase("verification.results"))
    yield from section("preparation", checks.under_heading(dossier, "preparation"))
    yield from section("inspection", checks.under_heading(dossier, "inspection"))
    yield from section("trial", trial)
    yield from section("characteristics", characteristics)


def by_table(dossier: Dossier) -> Iterator[Block]:
    """The GOST's appendix Б: tables Б.1 to Б.5."""
    yield Heading(phrase("verification.results"))
    yield from checks.checklist(dossier)
    yield from form_tables.zero_signal(dossier, phrase("by-table.noise"))
    yield from form_tables.detection(dossier, phrase("by-table.detection"))
    for index, title in _titles(dossier):
        yield from form_tables.scatter(dossier, index, phrase("by-table.rsd", name=title))
    for index, title in _titles(dossier):
        if form_tables.changes(dossier, index):
            caption = phrase("by-table.change", name=title, hours=results.hours(dossier, index))
            yield from form_tables.change_with_injections(dossier, index, caption)
    yield from general_operations(dossier)
    yield from method(dossier, phrase("by-table.accuracy"))


def summary(dossier: Dossier) -> Iterator[Block]:
    """JETchrom's form: one table of characteristics for each detector."""
    yield Heading(phrase("verification.results"))
    yield from checks.checklist(dossier)
    measured = [
        *by_detector(dossier),
        *general_operations(dossier),
        *method(dossier, phrase("method.accuracy_caption")),
    ]
    yield from _under(phrase("summary.characteristics"), measured)


def by_detector(dossier: Dossier) -> Iterator[Block]:
    for index, title in _titles(dossier):
        caption = phrase("summary.caption", number=index + 1, name=title)
        yield from results.detector_table(dossier, index, caption)
        every = [Printed(dossier, index, name) for name in SERIES_NAMES]
        yield from side_by_side(phrase("series.caption", name=title), every)
        yield from between(dossier, index)


def general_operations(dossier: Dossier) -> Iterator[Block]:
    """A procedure's own readings against a set point or a limit."""
    found = {one.name: one for one in dossier.findings.results if one.step == "measurements"}
    rows: list[Row] = []
    for name, spec in dossier.procedure.measurements.items():
        entered, unit = dossier.record.measurements.get(name), said(spec.unit)
        if not (entered or dossier.record.kind in (None, *spec.kinds)):
            continue
        title = capital(said(spec.name))
        nominal = spec.set_point if not entered or entered.set_point is None else entered.set_point
        taken = (
            listed(numbers.amount(one, unit, exact=True) for one in entered.values)
            if entered
            else ""
        )
        if nominal is not None:
            title = phrase("general.set_point", name=title, value=numbers.amount(nominal, unit))
        absent: Row = [title, said(spec.clause), DASH, DASH, results.status_cell(None)]
        row = results.row(title, found[name]) if name in found else absent
        rows.append([*row[:2], taken or DASH, *row[2:]])
    if rows:
        columns = results.columns()
        columns.insert(2, Column(phrase("general.readings"), prose=True))
        yield Table(phrase("general.caption"), columns, rows)
        yield from results.invalid_note(found.values())


FORMS: dict[str, Callable[[Dossier], Iterator[Block]]] = {
    "by-operation": by_operation,
    "by-table": by_table,
    "summary": summary,
}
