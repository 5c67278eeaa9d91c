"""The characteristics that come from injections: detection limit, scatter and change."""

from dataclasses import dataclass

from engine import formulas, statistics
from engine.findings import Line, Result
from engine.operations.baseline import in_recorded_unit
from engine.operations.bench import Bench
from engine.operations.injections import Injections, column_units
from engine.operations.sample import Dose
from engine.procedure import FormulaName
from engine.record import SeriesName

SYMBOLS = {"retention": "t", "height": "h", "area": "S", "width": "μ", "signal_to_noise": "S/N"}
_RSD_FORMULAS: dict[str, FormulaName] = {
    "retention": "rsd_retention",
    "height": "rsd_height",
    "area": "rsd_area",
}


@dataclass(frozen=True)
class Run:
    """A detector's series; `detection_from` is the one that the detection limit is found from."""

    bench: Bench
    dose: Dose
    series: dict[SeriesName, Injections]
    detection_from: SeriesName


def _mean_line(run: Run, of: Injections, column: str, clause: str, mark: str = "") -> Line:
    """A column's mean, with times in seconds."""
    symbol, count = SYMBOLS[column], len(of.values(column))
    unit, mean = column_units(run.bench.unit, "s")[column], of.mean(column, "s")
    inputs = {f"Σ{symbol}": (mean * count, unit), "n": (float(count), "")}
    return Line(f"{symbol}ср{mark}", f"{{Σ{symbol}}}/{{n}}", inputs, mean, unit, clause)


def _inputs(*lines: Line) -> dict[str, tuple[float, str]]:
    return {line.symbol: (line.value, line.unit) for line in lines}


def detection_columns(run: Run) -> list[str]:
    """What the peak's size is taken from: height × width is preferred, where it is allowed."""
    operation = run.bench.procedure.operations.detection_limit
    if not (operation and run.bench.performs("detection_limit")):
        return []
    if operation.by_width and run.detection_from == "detection":
        given = run.series["detection"].columns.keys()
        if given >= {"height", "width"} or "area" not in given:
            return ["height", "width"]
    return ["area"]


def detection_limit(run: Run) -> list[Result]:
    bench, dose, source = run.bench, run.dose, run.series[run.detection_from]
    operation, columns = bench.procedure.operations.detection_limit, detection_columns(run)
    noise = in_recorded_unit(bench, "noise")
    if not (operation and columns and noise and dose.mass and all(map(source.values, columns))):
        return []
    means = [_mean_line(run, source, column, operation.clause) for column in columns]
    area = means[0].value * (means[1].value if len(means) > 1 else 1)
    inputs = {"Δx": (noise, bench.unit.symbol), "G": (dose.mass, "g")} | _inputs(*means)
    if bench.spec.detection == "mass_flow":
        value, unit = formulas.detection_limit_by_mass_flow(noise, dose.mass, area), "g/s"
    elif dose.sample.flow:
        flow, unit = dose.sample.flow.to("cm3/s"), "g/cm3"
        inputs["Q"] = (flow, "cm3/s")
        value = formulas.detection_limit_by_concentration(noise, dose.mass, area, flow)
    else:
        return []
    below = "·".join(f"{{{symbol}}}" for symbol in list(inputs)[2:])
    formula = "2·{Δx}·{G}/" + (f"({below})" if "·" in below else below)
    line = Line(
        "Cmin", formula, inputs, value, unit, bench.cite(bench.spec.detection, operation.clause)
    )
    # The first series' mean will still move until the series is long enough for its scatter.
    rsd = bench.procedure.operations.rsd
    least = operation.injections
    if rsd and bench.performs("rsd") and source.name == "first":
        least = max(least, rsd.injections)
    valid = all(source.whole(column, least) for column in columns)
    working = (*dose.working, *means, line)
    return [
        bench.result("detection_limit", value, working, source.name, operation.clause, valid=valid)
    ]


def signal_to_noise(run: Run) -> list[Result]:
    bench, source, name = run.bench, run.series["detection"], "signal_to_noise"
    operation = bench.procedure.operations.signal_to_noise
    if not (operation and bench.performs("signal_to_noise") and source.values(name)):
        return []
    line, clause = _mean_line(run, source, name, operation.clause), operation.clause
    valid = source.whole(name, operation.injections)
    return [
        bench.result(name, line.value, (line,), "detection", clause, bound="at_least", valid=valid)
    ]


def scatter(run: Run) -> list[Result]:
    bench, first, operation = run.bench, run.series["first"], run.bench.procedure.operations.rsd
    if not (operation and bench.performs("rsd")):
        return []
    results = []
    for parameter in operation.parameters:
        if len(values := first.values(parameter)) < 2:
            continue
        mean, symbol = _mean_line(run, first, parameter, operation.clause), SYMBOLS[parameter]
        value = statistics.relative_standard_deviation(values)
        squares = (value / 100 * mean.value) ** 2 * (len(values) - 1)
        sum_symbol = f"Σ({symbol} − {mean.symbol})²"
        inputs = _inputs(mean) | {sum_symbol: (squares, ""), "n": (float(len(values)), "")}
        formula = f"100/{{{mean.symbol}}}·√({{{sum_symbol}}}/({{n}} − 1))"
        source = bench.cite(_RSD_FORMULAS[parameter], operation.clause)
        working = (mean, Line(f"σ{symbol}", formula, inputs, value, "%", source))
        valid = first.whole(parameter, operation.injections)
        name = f"rsd_{parameter}"
        results.append(bench.result(name, value, working, "first", operation.clause, valid=valid))
    return results


def change(run: Run) -> list[Result]:
    bench, operations = run.bench, run.bench.procedure.operations
    first, later, operation = run.series["first"], run.series["later"], operations.change
    if not (operation and bench.performs("change")):
        return []
    results = []
    for parameter in operation.parameters:
        if not (first.values(parameter) and later.values(parameter)):
            continue
        before = _mean_line(run, first, parameter, operation.clause, "1")
        after = _mean_line(run, later, parameter, operation.clause, "2")
        signed = formulas.relative_change(before.value, after.value)
        one, two = f"{{{before.symbol}}}", f"{{{after.symbol}}}"
        value, difference = {
            "later_minus_first": (signed, f"({two} − {one})"),
            "first_minus_later": (0 - signed, f"({one} − {two})"),
            "magnitude": (abs(signed), f"|{two} − {one}|"),
        }[operation.formula]
        formula, source = f"{difference}/{one}·100", bench.cite("change", operation.clause)
        line = Line(f"δ{SYMBOLS[parameter]}", formula, _inputs(before, after), value, "%", source)
        least = (operations.rsd or operation).injections
        valid = first.whole(parameter, least) and later.whole(parameter, operation.injections)
        name, working, clause = f"change_{parameter}", (before, after, line), operation.clause
        results.append(
            bench.result(name, value, working, "later", clause, bound="magnitude", valid=valid)
        )
    return results


def characteristics(run: Run) -> list[Result]:
    """Each is `valid` here if its own columns are whole; the caller knows what else spoils it."""
    return [*detection_limit(run), *signal_to_noise(run), *scatter(run), *change(run)]
