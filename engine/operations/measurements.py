"""A procedure's general operations: readings against a set point and tolerance, or a limit."""

from contextlib import suppress

from engine import formulas, units
from engine.findings import Bound, Line, Result, judge
from engine.message import Message, Refusal
from engine.operations.sheet import Sheet
from engine.procedure import MeasurementSpec, Procedure, applies
from engine.quantity import Quantity
from engine.record import Measurement, Record
from engine.schema import unknown

SUBJECT = "instrument"


def unit_of(spec: MeasurementSpec) -> units.Unit | None:
    """None for a unit outside our table: it is printed as written, and takes bare numbers only."""
    with suppress(units.UnknownUnitError):
        return units.unit(spec.unit)
    return None


def size(spec: MeasurementSpec, figure: float | Quantity, *place: str | int) -> float:
    """A figure in the operation's unit."""
    if not isinstance(figure, Quantity):
        return figure
    if not (unit := unit_of(spec)):
        raise Refusal.of("value.no_unit_here", typed=figure).at(*place)
    if not figure.unit.matches(unit):
        raise Refusal.of("value.wrong_dimension", typed=figure.unit, expected=unit).at(*place)
    return figure.to(unit)


def tolerance(spec: MeasurementSpec) -> tuple[float, bool]:
    """The tolerance, and whether it is in per cent of the set point."""
    figure, unit = spec.tolerance or 0.0, unit_of(spec)
    if not isinstance(figure, Quantity):
        return figure, False
    if figure.unit.matches("%") and not (unit and unit.matches("%")):
        return figure.to("%"), True
    # A difference of temperatures has no offset between kelvins and degrees.
    return size(spec, figure, "tolerance") - size(spec, Quantity(0, figure.unit)), False


def required_measurements(procedure: Procedure, record: Record) -> dict[str, MeasurementSpec]:
    specs = procedure.measurements.items()
    return {name: spec for name, spec in specs if applies(spec.kinds, record.kind)}


def measurements(procedure: Procedure, record: Record) -> Sheet | None:
    for name in sorted(record.measurements.keys() - procedure.measurements.keys()):
        message = unknown("record.unknown_item", name, list(procedure.measurements))
        raise Refusal(message).at("measurements", name)
    if not (required := required_measurements(procedure, record)):
        return None
    clause = ", ".join(dict.fromkeys(spec.clause for spec in required.values()))
    sheet = Sheet("measurements", clause, place=("measurements",))
    for name, spec in required.items():
        try:
            _measure(sheet, name, spec, record.measurements.get(name, Measurement()))
        except Refusal as refusal:
            raise refusal.at("measurements", name) from None
    return sheet


def _measure(sheet: Sheet, name: str, spec: MeasurementSpec, entered: Measurement) -> None:
    values = [size(spec, one, "values", index) for index, one in enumerate(entered.values)]
    if not (enough := len(values) >= spec.readings):
        sheet.lack("gap.readings", name, "values", what=spec.name, least=spec.readings)
    if entered.set_point is not None and (
        spec.set_point is not None or spec.formula != "set_point"
    ):
        raise Refusal.of("record.set_point_fixed").at("set_point")
    nominal = entered.set_point if spec.set_point is None else spec.set_point
    if spec.formula == "set_point" and nominal is None:
        sheet.lack("gap.set_point", name, "set_point", what=spec.name)
        return
    if not values:
        return
    unit = known.symbol if (known := unit_of(spec)) else spec.unit
    bound: Bound
    if nominal is None:
        limit, upper = size(spec, spec.limit or 0.0), spec.formula == "upper_limit"
        value, bound = (max(values), "at_most") if upper else (min(values), "at_least")
        line = Line("X", "{X}", {"X": (value, unit)}, value, unit, spec.clause)
    else:
        (limit, relative), bound = tolerance(spec), "magnitude"
        line = _departure(spec, values, size(spec, nominal, "set_point"), relative, unit)
    result = Result(
        subject=SUBJECT,
        name=name,
        value=line.value,
        unit=line.unit,
        limit=limit,
        bound=bound,
        status=judge(line.value, limit, bound),
        title=Message.of("term.just", what=spec.name),
        clause=spec.clause,
        step="measurements",
        working=(line,),
        valid=enough,
    )
    sheet.results.append(result)


def _departure(
    spec: MeasurementSpec, values: list[float], nominal: float, relative: bool, unit: str
) -> Line:
    """The worst reading against the set point."""
    worst = max(values, key=lambda value: abs(value - nominal))
    inputs = {"X": (worst, unit), "Xзад": (nominal, unit)}
    if not relative:
        return Line("Δ", "{X} − {Xзад}", inputs, worst - nominal, unit, spec.clause)
    if not nominal:
        raise Refusal.of("value.not_positive", typed=nominal).at("set_point")
    value = formulas.relative_deviation(worst, nominal)
    return Line("δ", "({X} − {Xзад})/{Xзад}·100", inputs, value, "%", spec.clause)
