"""One detector's steps, from its set-up to the later series."""

from dataclasses import replace

from engine.findings import DetectorFigures, Mark, Result, Wait
from engine.operations import baseline, limits, outliers, queries, regime
from engine.operations.bench import Bench, limit_unit, recorded_unit, signal_values
from engine.operations.characteristics import Run, characteristics, detection_columns
from engine.operations.injections import read_series, require_injections
from engine.operations.sample import sample
from engine.operations.sheet import Sheet, term
from engine.operations.sources import hold_sources, note_dwarfed, note_shared
from engine.operations.wait import hold_wait, overran
from engine.procedure import DetectorSpec, Procedure, SeriesOperation
from engine.record import COLUMNS, SERIES_NAMES, Record, SeriesName


def detector(
    procedure: Procedure, record: Record, index: int, spec: DetectorSpec
) -> tuple[list[Sheet], DetectorFigures]:
    entered = record.detectors[index]
    bench = Bench(procedure, record, index, spec, recorded_unit(entered, spec))
    operation = procedure.operations.detection_limit
    own_series = bool(entered.detection.count or (operation and operation.own_series))
    from_first = bench.performs("detection_limit") and not own_series
    sample_sheet, dose = sample(bench, from_first)

    setup = bench.sheet("setup", procedure.regime.clause)
    unit_known = _hold_unit(bench, setup)
    fixed = limits.fixed_limits(spec, dose.spec, dose.sample.preconcentration)
    limits.settle_limits(bench, setup, fixed)
    limits.require_limits(bench, setup)
    regime.hold_regime(bench, setup, regime.regime_for(spec, dose.spec))
    baseline_sheet = baseline.baseline(bench, baseline.referral(bench, setup))

    series = {name: read_series(bench, name) for name in SERIES_NAMES}
    run = Run(bench, dose, series, "first" if from_first else "detection")
    sheets, figures = _series_steps(run)

    noise_sound = all(one.valid for one in baseline_sheet.results if one.name == "noise")
    every = [setup, baseline_sheet, sample_sheet, *sheets]
    for sheet in every:
        for position, result in enumerate(sheet.results):
            usable = unit_known and not setup.spoilt
            if not usable or (result.name == "detection_limit" and not noise_sound):
                sheet.results[position] = replace(result, valid=False)
    return every, figures


def _hold_unit(bench: Bench, setup: Sheet) -> bool:
    """Bare numbers need the detector's unit, unless only their ratios are ever taken."""
    bare = [isinstance(value, float) for value in signal_values(bench.detector)]
    matters = bench.performs("noise") or bench.performs("drift") or not all(bare)
    if bench.detector.unit or not matters or (bare and not any(bare)):
        return True
    setup.lack("gap.enter", "unit", what=term("unit"))
    return False


def _judged(bench: Bench, name: str, operation: SeriesOperation | None) -> list[str]:
    """The parameters that have a limit; before the passport has chosen any, all that may."""
    if not operation or not bench.performs("rsd" if name == "rsd" else "change"):
        return []
    limited = [one for one in operation.parameters if f"{name}_{one}" in bench.limits]
    open_choice = [] if set(operation.any_of) & set(limited) else operation.any_of
    return [
        one
        for one in operation.parameters
        if f"{name}_{one}" not in bench.spec.unjudged
        and (one in limited or one in open_choice or one not in operation.any_of)
    ]


def _needs(run: Run) -> dict[SeriesName, tuple[list[str], int, str]]:
    """For each series that is needed: its columns, its least number of injections, its clause."""
    bench, operations = run.bench, run.bench.procedure.operations
    changing = _judged(bench, "change", operations.change)
    asked: list[tuple[SeriesName, list[str], int, str]] = []
    if operations.signal_to_noise and bench.performs("signal_to_noise"):
        ratio = operations.signal_to_noise
        asked.append(("detection", ["signal_to_noise"], ratio.injections, ratio.clause))
    if (limit := operations.detection_limit) and bench.performs("detection_limit"):
        asked.append((run.detection_from, detection_columns(run), limit.injections, limit.clause))
    if (rsd := operations.rsd) and bench.performs("rsd"):
        asked.append(("first", _judged(bench, "rsd", rsd), rsd.injections, rsd.clause))
    if (change := operations.change) and bench.performs("change"):
        asked.append(("first", changing, (rsd or change).injections, ""))
        asked.append(("later", changing, change.injections, change.clause))
    needs: dict[SeriesName, tuple[list[str], int, str]] = {}
    for name in SERIES_NAMES:
        if mine := [one for one in asked if one[0] == name]:
            columns = [column for column in COLUMNS if any(column in one[1] for one in mine)]
            clause = ", ".join(dict.fromkeys(one[3] for one in mine if one[3]))
            needs[name] = (columns, max(one[2] for one in mine), clause)
    return needs


def _series_steps(run: Run) -> tuple[list[Sheet], DetectorFigures]:
    bench, operations, needs = run.bench, run.bench.procedure.operations, _needs(run)
    sheets = {
        name: bench.sheet(name, needs[name][2] if name in needs else "") for name in SERIES_NAMES
    }
    most = {"first": operations.rsd, "later": operations.change}
    marks: dict[SeriesName, list[Mark]] = {}
    for name, sheet in sheets.items():
        sheet.needed = name in needs
        injections, operation = run.series[name], most.get(name)
        if name not in needs or (name == "later" and not injections.series.count):
            continue
        columns, least, _ = needs[name]
        most_injections = operation.most_injections if operation else None
        require_injections(sheet, injections, columns, least, most_injections)
        note_shared(sheet, injections, bench.record.detectors[: bench.index])
        if run.dose.sample.density:
            note_dwarfed(sheet, injections)
        queries.query_series(sheet, injections, run.series["first"] if name == "later" else None)
        if operation and operations.rsd and operations.rsd.outliers:
            marks[name] = outliers.grubbs_marks(injections, list(operation.parameters), least)
    hold_sources({name: sheets[name] for name in needs}, run.series)
    unsound = {name for name, sheet in sheets.items() if sheet.spoilt}

    results, wait = characteristics(run), None
    in_doubt: set[str] = set()
    if operations.change and "later" in needs:
        wait = hold_wait(bench, operations.change, sheets["first"], sheets["later"])
        if sheets["later"].spoilt or wait.elapsed is None or not bench.detector.later.continuous:
            unsound.add("later")
        in_doubt |= overran(wait, results, sheets["later"])
        queries.advise_on_later_scatter(sheets["later"], run.series["later"], bench.limits)
    in_doubt |= outliers.put_outliers(run, results, marks, sheets)
    if operations.rsd and "first" in needs:
        settled = [result for result in results if result.name not in in_doubt]
        queries.warn_if_hopeless(sheets["first"], run.series["first"], operations.rsd, settled)

    by_step = {sheet.name: sheet for sheet in sheets.values()}
    for result in outliers.with_excluded(run, results):
        valid = (
            result.valid and result.name not in in_doubt and _rests_on_sound(run, result, unsound)
        )
        by_step[result.step].results.append(replace(result, valid=valid))
    return list(sheets.values()), _figures(run, needs, marks, wait)


def _rests_on_sound(run: Run, result: Result, unsound: set[SeriesName]) -> bool:
    if result.name in ("detection_limit", "signal_to_noise"):
        return run.dose.right_for_detection and result.step not in unsound
    return run.dose.right_for_series and not unsound & {"first", result.step}


def _figures(
    run: Run,
    needs: dict[SeriesName, tuple[list[str], int, str]],
    marks: dict[SeriesName, list[Mark]],
    wait: Wait | None,
) -> DetectorFigures:
    bench, spec = run.bench, run.bench.spec
    return DetectorFigures(
        subject=spec.subject,
        title=spec.title,
        name=spec.name,
        unit=bench.unit.symbol,
        limits={name: (limit, limit_unit(spec, name)) for name, limit in bench.limits.items()},
        columns={name: need[0] for name, need in needs.items()},
        injections={name: need[1] for name, need in needs.items()},
        series={name: one.figures(marks.get(name, [])) for name, one in run.series.items()},
        sample=run.dose.sample.dump(),
        mass=run.dose.mass,
        wait=wait,
    )
