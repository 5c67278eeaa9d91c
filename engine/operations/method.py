"""Accuracy by a measurement method: typed indicators, or a built-in method's own control."""

from dataclasses import dataclass, field, replace

from engine import formulas, statistics
from engine.findings import AnalyteFigures, Bound, LevelFigures, Line, Result, judge
from engine.message import Message, Refusal, Words
from engine.names import fold
from engine.operations.sheet import Sheet, term
from engine.procedure import FormulaName, MethodSpec, Procedure
from engine.record import Analyte, Level, Method
from engine.schema import unknown

_CALIBRATION_CHECKS = ("signal_range", "calibration_range", "calibration_shift")


def is_built_in(procedure: Procedure, name: str) -> bool:
    """Whether `name` is the method whose norms the procedure carries."""
    if not (spec := procedure.method):
        return False
    return fold(name) in (fold(spec.id), fold(spec.designation)) or (
        not name and procedure.purpose == "control"
    )


def method_title(procedure: Procedure, name: str) -> str:
    """The built-in method's designation, or any other's name as it was typed."""
    spec = procedure.method
    return spec.designation if spec and is_built_in(procedure, name) else name


def method(procedure: Procedure, entered: Method) -> tuple[Sheet, list[AnalyteFigures]]:
    accuracy = procedure.operations.accuracy
    sheet = Sheet("method", accuracy.clause if accuracy else "", place=("method",))
    built_in = is_built_in(procedure, entered.name)
    if not entered.name and not built_in:
        sheet.lack("gap.enter", "name", what=term("method_name"))
    elif entered.analytes and not built_in:
        known = procedure.method.id if procedure.method else "—"
        raise Refusal.of("record.analytes_of", known=known).at("method", "analytes")
    # Typed indicators may add to a built-in method's own checks, and never stand in for them.
    own_checks = built_in or bool(procedure.purpose == "control" and procedure.method)
    if not entered.analytes and (own_checks or not entered.indicators):
        sheet.lack("gap.no_analyte" if own_checks else "gap.no_indicator")
    _judge_indicators(sheet, entered)
    return sheet, _judge_analytes(procedure, sheet, entered.analytes) if built_in else []


def _judge_indicators(sheet: Sheet, entered: Method) -> None:
    for index, indicator in enumerate(entered.indicators):
        if (value := indicator.result) is None or not (limit := indicator.limit):
            sheet.lack("gap.indicator", "indicators", index, name=indicator.name)
            continue
        result = Result(
            subject=entered.name,
            name=indicator.name,
            value=value,
            unit="",
            limit=limit,
            bound="magnitude",
            status=judge(value, limit, "magnitude"),
            title=Message.of("term.just", what=indicator.name),
            clause=sheet.clause,
            step="method",
        )
        sheet.results.append(result)


def _judge_analytes(
    procedure: Procedure, sheet: Sheet, analytes: list[Analyte]
) -> list[AnalyteFigures]:
    assert procedure.method
    figures: list[AnalyteFigures] = []
    for index, analyte in enumerate(analytes):
        key = procedure.substance_id(analyte.substance) or analyte.substance
        place = ("method", "analytes", index, "substance")
        if key not in procedure.method.analytes:
            message = unknown("record.unknown_analyte", key, procedure.method.analytes)
            raise Refusal(message).at(*place)
        if any(one.subject == key for one in figures):
            raise Refusal.of("record.analyte_twice", name=analyte.substance).at(*place)
        checks = _AnalyteChecks(procedure.method, sheet, index, key, procedure.substance_name(key))
        figures.append(checks.judge(analyte, on_accuracy_route=procedure.purpose != "control"))
    return figures


@dataclass
class _AnalyteChecks:
    """One analyte's calibration, recheck and control mixture."""

    spec: MethodSpec
    sheet: Sheet
    index: int
    subject: str
    name: Words
    results: list[Result] = field(default_factory=list)

    def judge(self, analyte: Analyte, on_accuracy_route: bool) -> AnalyteFigures:
        lacking = len(self.sheet.lacking)
        calibration = self._levels("calibration", analyte.calibration)
        recheck = self._levels("recheck", analyte.recheck)
        coefficients = [level.coefficient for level in calibration]
        mean = statistics.mean(coefficients) if coefficients else None
        reference = analyte.coefficient or mean
        if ranges := [_range_line("d", "H", level.areas) for level in calibration + recheck]:
            self._add("signal_range", max(ranges, key=lambda line: line.value))
        if len(coefficients) > 1:
            self._add("calibration_range", _range_line("dк", "K", coefficients))
        recheck = self._recheck(recheck, reference)
        if recheck and analyte.coefficient and analyte.coefficient_from:
            self.sheet.note(
                "note.coefficient_from", name=self.name, number=analyte.coefficient_from
            )
        if len(self.sheet.lacking) > lacking:
            # The mean coefficient will move when the last solution is entered.
            self.results = [replace(one, valid=one.name == "signal_range") for one in self.results]
        control_mean = self._control(analyte, required=on_accuracy_route)
        if not self.results and len(self.sheet.lacking) == lacking:
            self._lack("gap.no_check")
        if on_accuracy_route:
            self._calibrate_again(unfinished=len(self.sheet.lacking) > lacking)
        self.sheet.results += self.results
        measured = [one for one in (control_mean, *analyte.results) if one]
        share = self.spec.uncertainty / 100
        with_uncertainty = [(one, one * share) for one in measured]
        return AnalyteFigures(
            self.subject,
            self.name,
            calibration,
            recheck,
            mean,
            reference,
            control_mean,
            with_uncertainty,
        )

    def _lack(self, code: str, *place: str | int, **values: object) -> None:
        self.sheet.lack(code, "analytes", self.index, *place, name=self.name, **values)

    def _add(self, name: FormulaName, line: Line, bound: Bound = "at_most") -> None:
        limit, clause = getattr(self.spec, name), self.spec.clauses.get(name, "")
        result = Result(
            subject=self.subject,
            name=name,
            value=line.value,
            unit="%",
            limit=limit,
            bound=bound,
            status=judge(line.value, limit, bound),
            title=term(name),
            clause=clause,
            step="method",
            working=(replace(line, clause=clause),),
        )
        self.results.append(result)

    def _levels(self, key: str, levels: list[Level]) -> list[LevelFigures]:
        figures, needed = [], self.spec.injections
        for index, level in enumerate(levels):
            if len(level.area) > needed:
                refusal = Refusal.of("record.level_areas", needed=needed)
                raise refusal.at("method", "analytes", self.index, key, index, "area")
            areas = [area for area in level.area if area]
            if not level.concentration or len(areas) < needed:
                self._lack("gap.level", key, index, what=term(key), number=index + 1, needed=needed)
                continue
            mean, spread = statistics.mean(areas), formulas.relative_range(areas)
            coefficient = formulas.calibration_coefficient(areas, level.concentration)
            figures.append(LevelFigures(level.concentration, areas, mean, spread, coefficient))
        return figures

    def _recheck(self, levels: list[LevelFigures], reference: float | None) -> list[LevelFigures]:
        if not levels:
            return levels
        if not reference:
            self._lack("gap.coefficient", "coefficient")
            return levels
        if len(levels) != self.spec.recheck_solutions:
            counts = {"has": len(levels), "usual": self.spec.recheck_solutions}
            self.sheet.note("note.recheck_solutions", name=self.name, **counts)
        shifts = [formulas.relative_deviation(level.coefficient, reference) for level in levels]
        worst = max(shifts, key=abs)
        inputs = {"Kg": (levels[shifts.index(worst)].coefficient, ""), "K": (reference, "")}
        line = Line("dg", "({Kg} − {K})/{K}·100", inputs, worst, "%", "")
        self._add("calibration_shift", line, "magnitude")
        return [replace(level, shift=shift) for level, shift in zip(levels, shifts, strict=True)]

    def _control(self, analyte: Analyte, required: bool) -> float | None:
        control = analyte.control
        pair = [one for one in control.measured if one] if control else []
        if not (control and control.nominal and len(pair) == 2):
            if required or pair or (control and control.nominal):
                self._lack("gap.control", "control")
            return None
        mean, difference = statistics.mean(pair), formulas.relative_range(pair)
        inputs = {"X1": (pair[0], "mg/m3"), "X2": (pair[1], "mg/m3")}
        formula = "|{X1} − {X2}|/(0.5·({X1} + {X2}))·100"
        self._add("parallel_difference", Line("Kк", formula, inputs, difference, "%", ""), "below")
        inputs = {"Xном": (control.nominal, "mg/m3"), "Xср": (mean, "mg/m3")}
        bias = abs(formulas.relative_deviation(mean, control.nominal))
        self._add("bias", Line("Kо", "|{Xном} − {Xср}|/{Xном}·100", inputs, bias, "%", ""))
        return mean

    def _calibrate_again(self, unfinished: bool) -> None:
        """On the accuracy route a bad calibration says nothing about the instrument."""
        failed = [r for r in self.results if r.status == "fail" and r.name in _CALIBRATION_CHECKS]
        for result in failed:
            place = ("analytes", self.index)
            self.sheet.spoil("gap.calibrate_again", *place, name=self.name, what=result.title)
        if failed or unfinished:
            self.results = [replace(result, valid=False) for result in self.results]


def _range_line(symbol: str, of: str, values: list[float]) -> Line:
    inputs = {
        f"{of}max": (max(values), ""),
        f"{of}min": (min(values), ""),
        f"{of}ср": (statistics.mean(values), ""),
    }
    formula = "({{{}}} − {{{}}})/{{{}}}·100".format(*inputs)
    return Line(symbol, formula, inputs, formulas.relative_range(values), "%", "")
