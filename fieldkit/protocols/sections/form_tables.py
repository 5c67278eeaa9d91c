"""The tables that the GOST's appendix Б and PGC5009's appendix А draw, in their shapes."""

from collections.abc import Iterator, Sequence

from engine.record import PARAMETERS
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import DASH, Block, Cell, Column, Paragraph, Row, Table
from fieldkit.protocols.sections import results
from fieldkit.protocols.sections.series import Printed, between, side_by_side
from fieldkit.protocols.wording import listed, phrase, said


def having(dossier: Dossier, *kinds: str) -> list[int]:
    """The detectors that have a result or a limit of these kinds."""
    indexes = range(len(dossier.findings.detectors))
    return [index for index in indexes if results.names_for(dossier, index, *kinds)]


def _norm(dossier: Dossier) -> str:
    """`по ТУ` or `по РЭ`, as the form has it."""
    return phrase(f"{dossier.procedure.form}.norm")


def _pair(dossier: Dossier, name: str) -> list[Column]:
    group = phrase(f"form.{name}")
    return [Column(_norm(dossier), group), Column(phrase("results.actual"), group)]


def _against(dossier: Dossier, name: str, detector: int) -> list[Cell | str]:
    found = dossier.findings.result(name, detector)
    return [results.limit_of(dossier, name, detector), results.value_cell(found)]


def _judged(dossier: Dossier, detectors: Sequence[int], *kinds: str) -> Iterator[Block]:
    found = [one for index in detectors for one in results.results_of(dossier, index, *kinds)]
    return results.judgement(dossier, found)


def _title(dossier: Dossier, detector: int) -> str:
    return said(dossier.findings.detectors[detector].title)


def zero_signal(dossier: Dossier, caption: str) -> Iterator[Block]:
    names = [name for name in ("noise", "drift") if having(dossier, name)]
    if not (detectors := having(dossier, "noise", "drift")):
        return
    columns = [Column(phrase("form.detector")), *(c for n in names for c in _pair(dossier, n))]
    rows = [
        [_title(dossier, index), *(c for name in names for c in _against(dossier, name, index))]
        for index in detectors
    ]
    yield Table(caption, columns, rows)
    yield from _judged(dossier, detectors, *names)


def _mean_signal(dossier: Dossier, detector: int) -> str:
    """What the detection limit was found from: the mean area, or height and width."""
    if not (result := dossier.findings.result("detection_limit", detector)):
        return DASH
    series = Printed(dossier, detector, "first" if result.step == "first" else "detection")
    used = (
        dossier.findings.detectors[detector].columns["detection"] if series.name != "first" else []
    )
    return listed(
        f"{phrase(f'mean.{column}')} = {series.mean(column)} {series.unit(column)}"
        for column in used or ["area"]
    )


def detection(dossier: Dossier, caption: str) -> Iterator[Block]:
    name = "detection_limit"
    if detectors := having(dossier, name):
        columns = [Column(phrase("form.detector")), Column(phrase("form.mean_signal"))]
        rows = [
            [_title(dossier, index), _mean_signal(dossier, index), *_against(dossier, name, index)]
            for index in detectors
        ]
        yield Table(caption, [*columns, *_pair(dossier, name)], rows)
        yield from _judged(dossier, detectors, name)
    for index in range(len(dossier.findings.detectors)):
        title = _title(dossier, index)
        ratio = phrase("form.signal_to_noise", name=title)
        yield from results.detector_table(dossier, index, ratio, "signal_to_noise")
        own = [Printed(dossier, index, "detection")]
        yield from side_by_side(phrase("series.caption", name=title), own)


def _injections(series: Printed, beside: Row) -> list[Row]:
    """A row for each injection; the cells of `beside` run down the whole table."""
    cells = zip(*(series.cells(name) for name in PARAMETERS), strict=True)
    rows = [[str(number), *row] for number, row in enumerate(cells, 1)] or [[DASH] * 4]
    return [[*row, *([None] * len(beside) if n else beside)] for n, row in enumerate(rows)]


def _signal_columns(series: Printed, mean: str) -> list[Column]:
    return [
        Column(phrase("series.number")),
        *(Column(series.heading(name), phrase("form.signal")) for name in PARAMETERS),
        *(Column(series.heading(name, mean), phrase("form.mean")) for name in PARAMETERS),
    ]


def _percent_columns(kind: str, group: str) -> list[Column]:
    return [Column(phrase(f"{kind}.{name}"), group) for name in PARAMETERS]


def _values(dossier: Dossier, kind: str, detector: int) -> list[Cell]:
    found = (dossier.findings.result(f"{kind}_{name}", detector) for name in PARAMETERS)
    return [results.value_cell(one, unit=False) for one in found]


def _limits(dossier: Dossier, kind: str, detector: int) -> list[str]:
    return [results.limit_of(dossier, f"{kind}_{n}", detector, unit=False) for n in PARAMETERS]


def _unshown(series: Printed) -> Iterator[Block]:
    """Readings that the form has no column for, such as widths."""
    for name in series.measured:
        if name not in PARAMETERS:
            cells = (one.text for one in series.cells(name))
            yield Paragraph(f"{series.heading(name)}: {listed(cells)}.", "note")


def scatter(dossier: Dossier, detector: int, caption: str) -> Iterator[Block]:
    first = Printed(dossier, detector, "first")
    if not (first.measured or results.names_for(dossier, detector, "rsd")):
        return
    columns = [*_signal_columns(first, "mean"), *_percent_columns("rsd", phrase("form.rsd"))]
    rows = _injections(first, [*map(first.mean, PARAMETERS), *_values(dossier, "rsd", detector)])
    rows.append([_norm(dossier), *[""] * 6, *_limits(dossier, "rsd", detector)])
    yield Table(caption, columns, rows)
    if first.entered.at:
        yield Paragraph(f"{first.title}.", "note")
    yield from (*_unshown(first), *first.notes())
    yield from _judged(dossier, [detector], "rsd")


def changes(dossier: Dossier, detector: int) -> bool:
    return bool(
        dossier.findings.detectors[detector].wait or dossier.record.detectors[detector].later.count
    )


def change_with_injections(dossier: Dossier, detector: int, caption: str) -> Iterator[Block]:
    """Table Б.4."""
    later = Printed(dossier, detector, "later")
    columns = [
        *_signal_columns(later, "later_mean"),
        *_percent_columns("change", phrase("form.change_norm", norm=_norm(dossier))),
        *_percent_columns("change", phrase("form.change_actual")),
    ]
    judged: Row = [*_limits(dossier, "change", detector), *_values(dossier, "change", detector)]
    yield Table(caption, columns, _injections(later, [*map(later.mean, PARAMETERS), *judged]))
    yield from (*between(dossier, detector), *_unshown(later), *later.notes())
    yield from _judged(dossier, [detector], "change")


def change_of_means(dossier: Dossier, detector: int, caption: str) -> Iterator[Block]:
    """The table of А.3.3, after the injections that it has no room for."""
    first, later = Printed(dossier, detector, "first"), Printed(dossier, detector, "later")
    after = phrase("form.mean_after", hours=results.hours(dossier, detector))
    columns = [
        Column(phrase("form.detector")),
        *(Column(first.heading(name, "mean"), phrase("form.mean_before")) for name in PARAMETERS),
        *(Column(later.heading(name, "later_mean"), after) for name in PARAMETERS),
        *_percent_columns("change", phrase("form.change")),
        *_percent_columns("change", phrase("form.change_norm", norm=_norm(dossier))),
    ]
    means = [*map(first.mean, PARAMETERS), *map(later.mean, PARAMETERS)]
    judged: Row = [*_values(dossier, "change", detector), *_limits(dossier, "change", detector)]
    yield from side_by_side(caption, [later])
    yield Table("", columns, [[_title(dossier, detector), *means, *judged]])
    yield from between(dossier, detector)
    yield from _judged(dossier, [detector], "change")
