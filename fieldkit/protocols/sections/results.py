"""Results beside their limits, and what may be said of each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from engine.findings import Bound, Result, judge
from fieldkit import working
from fieldkit.protocols import numbers
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import DASH, Block, Cell, Column, Paragraph, Row, Table
from fieldkit.protocols.wording import capital, listed, phrase, said

_ORDER = ("noise", "drift", "detection_limit", "signal_to_noise", "rsd", "change")


def status(result: Result) -> str:
    """A result that was not validly measured neither passes nor fails."""
    return result.status if result.valid or result.status == "reported" else "invalid"


def status_cell(result: Result | None) -> Cell:
    name = status(result) if result else "absent"
    return Cell(phrase(f"status.{name}"), "strong" if name == "fail" else "plain")


def value(result: Result, *, unit: bool = True) -> str:
    figure = numbers.true_minus(working.value_text(result, "ru", unit=False))
    return numbers.with_unit(figure, said(result.unit) if unit else "")


def limit(result: Result, *, unit: bool = True) -> str:
    figure = numbers.true_minus(working.limit_text(result, "ru", unit=False))
    return numbers.with_unit(figure, said(result.unit) if unit and figure != DASH else "")


def value_cell(result: Result | None, *, unit: bool = True) -> Cell:
    if not result:
        return Cell(DASH)
    return Cell(value(result, unit=unit), "strong" if status(result) == "fail" else "plain")


def limit_of(dossier: Dossier, name: str, detector: int, *, unit: bool = True) -> str:
    """A detector's limit, whether or not its characteristic has been measured."""
    if result := dossier.findings.result(name, detector):
        return limit(result, unit=unit)
    if not (found := dossier.findings.detectors[detector].limits.get(name)):
        return DASH
    bounds: dict[str, Bound] = {"signal": "at_least", "change": "magnitude"}
    figure = working.bounded(found[0], bounds.get(name.split("_")[0], "at_most"), "ru")
    return numbers.with_unit(figure, found[1] if unit else "")


def names_for(dossier: Dossier, detector: int, *kinds: str) -> list[str]:
    """The detector's characteristics that have a result or a limit, of the kinds asked for."""
    names = [one.name for one in dossier.findings.results if one.detector == detector]
    names += dossier.findings.detectors[detector].limits
    ordered = (name for kind in kinds or _ORDER for name in names if name.startswith(kind))
    return list(dict.fromkeys(ordered))


def results_of(dossier: Dossier, detector: int, *kinds: str) -> list[Result]:
    found = (
        dossier.findings.result(name, detector) for name in names_for(dossier, detector, *kinds)
    )
    return [result for result in found if result]


def columns() -> list[Column]:
    group = phrase("results.value")
    return [
        Column(phrase("results.name"), prose=True),
        Column(phrase("results.clause")),
        Column(phrase("results.actual"), group),
        Column(phrase("results.allowed"), group),
        Column(phrase("results.status")),
    ]


def row(title: str, result: Result) -> Row:
    clause = said(result.clause) or DASH
    return [title, clause, value_cell(result), limit(result), status_cell(result)]


def hours(dossier: Dossier, detector: int) -> str:
    """The wait that the procedure sets."""
    wait = dossier.findings.detectors[detector].wait
    return numbers.number(wait.hours) if wait else DASH


def detector_table(dossier: Dossier, detector: int, caption: str, *kinds: str) -> Iterator[Block]:
    rows: list[Row] = []
    for name in names_for(dossier, detector, *kinds):
        title = phrase(f"characteristic.{name}", hours=hours(dossier, detector))
        if result := dossier.findings.result(name, detector):
            rows.append(row(title, result))
        else:
            rows.append([title, DASH, DASH, limit_of(dossier, name, detector), status_cell(None)])
    if rows:
        found = results_of(dossier, detector, *kinds)
        yield Table(caption, columns(), rows)
        yield from both_figures(dossier, found)
        yield from invalid_note(found)


def titled(dossier: Dossier, result: Result) -> str:
    """With its detector or analyte, where that tells it from another."""
    alone = result.detector is not None and len(dossier.findings.detectors) == 1
    if alone or result.step == "measurements" or not result.working:
        return said(result.title)
    return f"{said(working.subject_title(dossier.findings, result))}: {said(result.title)}"


def all_results(dossier: Dossier) -> Iterator[Block]:
    for index, figures in enumerate(dossier.findings.detectors):
        caption = phrase("results.detector", name=said(figures.title))
        yield from detector_table(dossier, index, caption)
    if others := [one for one in dossier.findings.results if one.detector is None]:
        yield Table("", columns(), [row(capital(titled(dossier, one)), one) for one in others])
        yield from invalid_note(others)


def both_figures(dossier: Dossier, found: Iterable[Result]) -> Iterator[Block]:
    """What all the injections give, wherever leaving some out changed a status."""
    for result in found:
        if (whole := result.with_excluded) is not None:
            other = replace(result, value=whole, status=judge(whole, result.limit, result.bound))
            text = phrase(
                "results.both",
                name=capital(titled(dossier, result)),
                without=value(result),
                without_status=status_cell(result).text,
                whole=value(other),
                whole_status=status_cell(other).text,
            )
            yield Paragraph(text, "note")


def invalid_note(found: Iterable[Result]) -> Iterator[Block]:
    if any(status(result) == "invalid" for result in found):
        yield Paragraph(phrase("results.invalid"), "note")


def judgement(dossier: Dossier, found: Sequence[Result]) -> Iterator[Block]:
    """In words, for a form whose tables have no column for it."""
    for name in ("pass", "fail", "invalid", "reported"):
        if titles := listed(titled(dossier, one) for one in found if status(one) == name):
            text = phrase(f"judgement.{name}", names=titles)
            yield Paragraph(text, "strong" if name == "fail" else "plain")
    yield from both_figures(dossier, found)
