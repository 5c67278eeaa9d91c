"""A solution's concentration (mg/cm³), error (%) and use-by date, each with its working."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from engine.findings import Line, Status, judge
from engine.message import Message, Refusal
from engine.quantity import quantity
from engine.solutions.glassware import Pipette, Sourced, cm3
from engine.solutions.recipe import Dilution, Rules, Solution, Weighing

COVERAGE = 1.1
"""For a sum of errors, each spread evenly within its bounds, at P = 0.95."""


@dataclass(frozen=True)
class Term:
    """A source of error, and what it adds to the error of the concentration."""

    what: Message
    line: Line
    assumed: bool = False


@dataclass(frozen=True)
class Stage:
    """The stock or a dilution: what was done, the concentration, and the error up to here."""

    what: Message
    concentration: float
    error: float
    working: tuple[Line, ...]
    terms: tuple[Term, ...]


@dataclass(frozen=True)
class Assessment:
    """`error` is at P = 0.95, and is what is judged; `worst_error` has every tolerance add up.

    `faults` are why the solution must not be used; `notes` are advice.
    """

    concentration: float
    error: float
    worst_error: float
    bound: float
    status: Status
    stages: tuple[Stage, ...]
    error_working: Line
    use_by: date | None
    faults: tuple[Message, ...]
    notes: tuple[Message, ...]


def combined_error(errors: Sequence[float]) -> float:
    """Of a product or quotient whose factors have these bounds of relative error."""
    return min(COVERAGE * math.hypot(*errors), math.fsum(errors))


def assess(solution: Solution, rules: Rules) -> Assessment:
    stages = [
        _weighed(solution, solution.weighing, rules) if solution.weighing else _stock(solution)
    ]
    for step in solution.dilutions:
        stages.append(_diluted(solution, step, stages, rules))
    terms = [term for stage in stages for term in stage.terms]
    last, faults = stages[-1], []
    if (status := judge(last.error, rules.bound, "at_most")) == "fail":
        largest = max(terms, key=lambda term: term.line.value).what
        faults.append(Message.of("solution.beyond_bound", bound=rules.bound, largest=largest))
    stock_use_by, use_by = _use_by(solution, rules)
    if stock_use_by and stock_use_by < solution.date:
        faults.append(Message.of("solution.stock_expired", use_by=stock_use_by))
    notes = list(_departures(solution, rules, stages))
    if any(term.assumed for term in terms):
        notes.append(Message.of("solution.some_assumed"))
    return Assessment(
        last.concentration,
        last.error,
        math.fsum(term.line.value for term in terms),
        rules.bound,
        status,
        tuple(stages),
        _error_working(terms, rules.clauses.get("bound", "")),
        use_by,
        tuple(faults),
        tuple(notes),
    )


def _stage(
    what: Message, working: list[Line], terms: list[Term], earlier: Sequence[Stage] = ()
) -> Stage:
    so_far = [*(term for stage in earlier for term in stage.terms), *terms]
    error = combined_error([term.line.value for term in so_far])
    return Stage(what, working[-1].value, error, tuple(working), tuple(terms))


def _term(
    what: Message,
    symbol: str,
    formula: str,
    inputs: dict[str, tuple[float, str]],
    value: float,
    vessel: Sourced | None = None,
) -> Term:
    line = Line(symbol, formula, inputs, value, "%", "")
    return Term(what, line, assumed=vessel is not None and not vessel.source)


def _stock(solution: Solution) -> Stage:
    assert solution.stock
    given, error = solution.stock.concentration, solution.stock.error
    formula, inputs = "{C0}", {"C0": (solution.by_mass(given), "mg/cm3")}
    if solution.molar_mass and not given.unit.matches("mg/cm3"):
        formula = "{c}·{M}"
        inputs = {"c": (given.to("mmol/cm3"), "mmol/cm3"), "M": (solution.molar_mass, "g/mol")}
    line = Line("C0", formula, inputs, solution.by_mass(given), "mg/cm3", "")
    term = _term(Message.of("solution.of_stock"), "δC0", "{δC0}", {"δC0": (error, "%")}, error)
    return _stage(Message.of("solution.stock_stage", concentration=given), [line], [term])


def _weighed(solution: Solution, weighing: Weighing, rules: Rules) -> Stage:
    """GOST 8.485-2013, formula А.1; Flexar, appendix, 1.1. Neither corrects for purity."""
    balance, mass, working = solution.glassware.balance, weighing.milligrams, []
    if not balance:
        raise Refusal.of("solution.no_balance")
    if (empty := weighing.empty) and (loaded := weighing.loaded):
        inputs = {"m2": (loaded.to("mg"), "mg"), "m1": (empty.to("mg"), "mg")}
        working.append(Line("m", "{m2} − {m1}", inputs, mass, "mg", rules.clauses.get("mass", "")))
    # Taring is a reading too.
    tolerance = balance.tolerance.to("mg")
    inputs, error = {"Δm": (tolerance, "mg"), "m": (mass, "mg")}, tolerance / mass * 100
    terms = [
        _term(Message.of(code), symbol, "{Δm}/{m}·100", inputs, error, balance)
        for code, symbol in (("solution.of_tare", "δm1"), ("solution.of_load", "δm2"))
    ]
    terms.append(_flask_term(solution, weighing.flask, 0))
    formula, inputs = "{m}/{V}", {"m": (mass, "mg"), "V": (weighing.flask, "cm3")}
    concentration = mass / weighing.flask
    what = Message.of(
        "solution.weighed_stage", mass=quantity(mass, "mg"), flask=cm3(weighing.flask)
    )
    if purity := weighing.purity:
        formula, inputs = "{m}·{w}/(100·{V})", inputs | {"w": (purity, "%")}
        concentration *= purity / 100
        what = Message.of("solution.with_purity", what=what, purity=purity)
        # A label gives the least purity: the true one lies between that and 100 %.
        error, given = (100 - purity) / purity * 100, {"w": (purity, "%")}
        terms.append(
            _term(Message.of("solution.of_purity"), "δw", "(100 − {w})/{w}·100", given, error)
        )
    clause = rules.clauses.get("weighing", "")
    return _stage(
        what, [*working, Line("C0", formula, inputs, concentration, "mg/cm3", clause)], terms
    )


def _diluted(solution: Solution, step: Dilution, earlier: Sequence[Stage], rules: Rules) -> Stage:
    """GOST 8.485-2013, formulas А.3 to А.5; JETchrom, appendix, 2; Flexar, appendix, 1.9."""
    number, before, pipette = len(earlier), earlier[-1].concentration, solution.glassware.pipette
    inputs = {f"C{number - 1}": (before, "mg/cm3"), "Va": (step.aliquot, "cm3")}
    if step.added:
        divisor, inputs = "({Va} + {Vs})", inputs | {"Vs": (step.added, "cm3")}
        what = Message.of("solution.mixed_stage", aliquot=cm3(step.aliquot), added=cm3(step.added))
        # Either volume moves the concentration only by the solvent's share of the mixture.
        share = step.added / step.volume
        terms = [
            _pipette_term(pipette(step.pipette), step.aliquot, f"δVa{number}", share),
            _pipette_term(pipette(step.added_with), step.added, f"δVs{number}", share),
        ]
    else:
        divisor, inputs = "{V}", inputs | {"V": (step.volume, "cm3")}
        what = Message.of("solution.flask_stage", aliquot=cm3(step.aliquot), flask=cm3(step.volume))
        terms = [
            _pipette_term(pipette(step.pipette), step.aliquot, f"δVa{number}", 1),
            _flask_term(solution, step.volume, number),
        ]
    formula, after = f"{{C{number - 1}}}·{{Va}}/{divisor}", before * step.aliquot / step.volume
    line = Line(f"C{number}", formula, inputs, after, "mg/cm3", rules.clauses.get("dilution", ""))
    return _stage(what, [line], terms, earlier)


def _pipette_term(pipette: Pipette, volume: float, symbol: str, share: float) -> Term:
    if pipette.tolerance.unit.matches("%"):
        formula, inputs = "{δ}", {"δ": (pipette.error(volume), "%")}
    else:
        formula = "{ΔV}/{V}·100"
        inputs = {"ΔV": (pipette.tolerance.to("cm3"), "cm3"), "V": (volume, "cm3")}
    if share != 1:
        formula, inputs = f"{formula}·{{k}}", inputs | {"k": (share, "")}
    code = {
        "graduated": "solution.of_graduated",
        "one-mark": "solution.of_one_mark",
        "dispenser": "solution.of_dispenser",
    }[pipette.kind]
    what = Message.of(code, capacity=cm3(pipette.capacity))
    return _term(what, symbol, formula, inputs, pipette.error(volume) * share, pipette)


def _flask_term(solution: Solution, capacity: float, number: int) -> Term:
    flask = solution.glassware.flask(capacity)
    inputs = {"ΔV": (flask.tolerance, "cm3"), "V": (capacity, "cm3")}
    what = Message.of("solution.of_flask", capacity=cm3(capacity))
    return _term(what, f"δV{number}", "{ΔV}/{V}·100", inputs, flask.error, flask)


def _error_working(terms: Sequence[Term], clause: str) -> Line:
    inputs = {term.line.symbol: (term.line.value, "") for term in terms}
    errors = [term.line.value for term in terms]
    error = combined_error(errors)
    if error == math.fsum(errors):
        formula = " + ".join(f"{{{name}}}" for name in inputs)
    else:
        formula = f"{COVERAGE}·√({' + '.join(f'{{{name}}}²' for name in inputs)})"
    return Line("δ", formula, inputs, error, "%", clause)


def _use_by(solution: Solution, rules: Rules) -> tuple[date | None, date | None]:
    """Of the weighed stock, and of the solution. A ready stock has its certificate's date."""
    life, weighing = rules.shelf_life, solution.weighing
    if not life:
        return None, None
    stock = (weighing.date or solution.date) + timedelta(life.stock) if weighing else None
    return stock, solution.date + timedelta(life.diluted) if solution.dilutions else stock


def _departures(solution: Solution, rules: Rules, stages: Sequence[Stage]) -> Iterator[Message]:
    flasks = [step.flask for step in solution.dilutions if step.flask]
    held = [
        (
            "solution.concentration_outside",
            quantity(stages[-1].concentration, "mg/cm3"),
            rules.concentration,
        )
    ]
    if weighing := solution.weighing:
        flasks.insert(0, weighing.flask)
        weighed = quantity(stages[0].concentration, "mg/cm3")
        held.append(("solution.weighed_outside", weighed, rules.weighed_concentration))
        held.append(("solution.mass_outside", quantity(weighing.milligrams, "mg"), rules.mass))
    held += [("solution.flask_outside", cm3(one), rules.flask) for one in dict.fromkeys(flasks)]
    for code, found, span in held:
        if span and not span.holds(found):
            yield Message.of(code, found=found, allowed=span.described)
