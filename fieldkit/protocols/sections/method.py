"""Accuracy by a measurement method: table Б.5, and the figures behind a built-in method's."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal
from itertools import zip_longest

from engine.findings import AnalyteFigures, LevelFigures
from engine.operations.method import method_title
from engine.procedure import MethodSpec
from engine.record import Analyte, Level
from fieldkit import figures
from fieldkit.protocols import numbers
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import DASH, Block, Column, Fields, Row, Table
from fieldkit.protocols.sections import results
from fieldkit.protocols.wording import capital, listed, phrase, said, term


def method(dossier: Dossier, caption: str) -> Iterator[Block]:
    entered, spec = dossier.record.method, dossier.procedure.method
    if not entered:
        return
    name = method_title(dossier.procedure, entered.name)
    if dossier.findings.purpose == "verification":
        yield Fields([(phrase("method.name"), said(name or DASH))])
    found = [one for one in dossier.findings.results if one.step == "method"]
    rows: list[Row] = [
        [
            capital(results.titled(dossier, one)),
            # An indicator is a typed reading, and keeps its digits.
            results.value_cell(one) if one.working else numbers.reading(one.value),
            results.limit(one),
            results.status_cell(one),
        ]
        for one in found
    ]
    rows += [
        [said(one.name), *map(numbers.reading, (one.result, one.limit)), results.status_cell(None)]
        for one in entered.indicators
        if one.result is None or one.limit is None
    ]
    if rows:
        titles = ("method.result", "method.norm", "results.status")
        columns = [Column(phrase("method.indicator"), prose=True)]
        yield Table(caption, [*columns, *(Column(phrase(title)) for title in titles)], rows)
        yield from results.invalid_note(found)
    for analyte, derived in zip(entered.analytes, dossier.findings.analytes, strict=False):
        assert spec
        yield from _solutions(spec, analyte, derived)
        if facts := list(_facts(analyte, derived)):
            yield Fields(facts)


def _solutions(spec: MethodSpec, analyte: Analyte, derived: AnalyteFigures) -> Iterator[Block]:
    rows = [
        *_levels(spec, "calibration", analyte.calibration, derived.calibration),
        *_levels(spec, "recheck", analyte.recheck, derived.recheck),
    ]
    columns = [
        Column(phrase("method.purpose"), prose=True),
        Column(phrase("method.concentration")),
        *(Column(str(number + 1), phrase("method.areas")) for number in range(spec.injections)),
        *(Column(phrase(f"method.{key}")) for key in ("mean", "range", "coefficient", "shift")),
    ]
    if rows:
        yield Table(phrase("method.solutions", name=capital(said(derived.name))), columns, rows)


def _levels(
    spec: MethodSpec, name: str, entered: Sequence[Level], derived: Sequence[LevelFigures]
) -> Iterator[Row]:
    """Every solution entered; only a whole one has figures of its own."""
    by_readings = {(one.concentration, *one.areas): one for one in derived}
    for index, level in enumerate(entered):
        areas = [area for area, _ in zip_longest(level.area, range(spec.injections))]
        computed = [DASH] * 4
        if one := by_readings.get((level.concentration or 0, *filter(None, areas))):
            computed = [
                numbers.mean_of(one.mean, one.areas),
                _percent(one.range, spec.signal_range),
                numbers.number(one.coefficient, 6),
                DASH if one.shift is None else _percent(one.shift, spec.calibration_shift),
            ]
        concentration = numbers.reading(
            level.concentration and numbers.shortened(level.concentration)
        )
        title = None if index else capital(term(name))
        yield [title, concentration, *numbers.readings(areas), *computed]


def _percent(value: float, norm: float) -> str:
    return numbers.true_minus(figures.against(value, norm, "ru"))


def _facts(analyte: Analyte, derived: AnalyteFigures) -> Iterator[tuple[str, str]]:
    name, control, measured = capital(said(derived.name)), analyte.control, list(derived.measured)
    if derived.mean_coefficient:
        yield phrase("method.mean_coefficient"), numbers.number(derived.mean_coefficient, 6)
    if derived.reference and derived.reference != derived.mean_coefficient:
        yield phrase("method.reference"), numbers.amount(derived.reference)
    if control:
        pair = listed(numbers.readings(control.measured)) or DASH
        text = phrase("method.mixture", nominal=numbers.reading(control.nominal), measured=pair)
        yield phrase("method.control", name=name), text
    if derived.control_mean:
        text = with_uncertainty(*measured.pop(0))
        yield phrase("method.control_result"), phrase("method.expanded", results=text)
    if measured:
        typed = listed(numbers.reading(value) for value, _ in measured)
        text = listed(with_uncertainty(*one) for one in measured)
        yield phrase("method.samples", name=name), phrase("method.typed", values=typed)
        yield phrase("method.sample_results"), phrase("method.expanded", results=text)


def with_uncertainty(value: float, uncertainty: float) -> str:
    """`(32,3 ± 8,1)`: the uncertainty to two digits, and the value to the same place."""
    exact, spread = Decimal(f"{value:.15g}"), Decimal(f"{uncertainty:.15g}")
    two_digits = spread.quantize(Decimal(1).scaleb(spread.adjusted() - 1), ROUND_HALF_UP)
    place = Decimal(1).scaleb(two_digits.adjusted() - 1)
    figure, margin = (f"{one.quantize(place, ROUND_HALF_UP):f}" for one in (exact, spread))
    return f"({figure} ± {margin})".replace(".", ",")
