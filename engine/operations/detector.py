"""One detector's steps, from its set-up to the later series."""

from dataclasses import replace
from typing import NamedTuple

from engine.findings import DetectorFigures, Mark, Result, Wait
from engine.operations import baseline, limits, outliers, queries, regime
from engine.operations.bench import Bench, limit_unit, recorded_unit, signal_values
from engine.operations.characteristics import Run, characteristics, detection_columns
from engine.operations.injections import read_series, require_injections
from engine.operations.referral import referral
from engine.operations.sample import sample
from engine.operations.sheet import Sheet, term
from engine.operations.sources import hold_sources, note_dwarfed, note_shared
from engine.operations.wait import hold_wait, overran
from engine.procedure import DetectorSpec, Procedure, SeriesOperation
from engine.record import COLUMNS, SERIES_NAMES, Record, SeriesName


class _Need(NamedTuple):
    """What is asked of a series: these columns, in at least so many injections."""

    columns: list[str]
    injections: int
    clause: str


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
    baseline_sheet = baseline.baseline(bench, referral(bench, setup))

    series = {name: read_series(bench, name) for name in SERIES_NAMES}
    run = Run(bench, dose, series, "first" if from_first else "detection")
    sheets, figures = _series_steps(run)

    noise_sound = all(one.valid for one in baseline_sheet.results if one.name == "noise")
    every = [setup, baseline_sheet, sample_sheet, *sheets]
    usable = unit_known and not setup.spoilt
    for sheet in every:
        for position, result in enumerate(sheet.results):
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


def _judged(bench: Bench, name: str, operation: SeriesOperation) -> list[str]:
    """The parameters that have a limit; before the passport has chosen any, all that may."""
    limited = [one for one in operation.parameters if f"{name}_{one}" in bench.limits]
    open_choice = [] if set(operation.any_of) & set(limited) else operation.any_of
    return [
        one
        for one in operation.parameters
        if f"{name}_{one}" not in bench.spec.unjudged
        and (one in limited or one in open_choice or one not in operation.any_of)
    ]


def _needs(run: Run) -> dict[SeriesName, _Need]:
    """The series that are needed, each with all that the operations ask of it."""
    bench, operations = run.bench, run.bench.procedure.operations
    asked: dict[SeriesName, list[_Need]] = {name: [] for name in SERIES_NAMES}
    if (ratio := operations.signal_to_noise) and bench.performs("signal_to_noise"):
        asked["detection"].append(_Need(["signal_to_noise"], ratio.injections, ratio.clause))
    if (limit := operations.detection_limit) and bench.performs("detection_limit"):
        need = _Need(detection_columns(run), limit.injections, limit.clause)
        asked[run.detection_from].append(need)
    if (rsd := operations.rsd) and bench.performs("rsd"):
        asked["first"].append(_Need(_judged(bench, "rsd", rsd), rsd.injections, rsd.clause))
    if (change := operations.change) and bench.performs("change"):
        changing = _judged(bench, "change", change)
        asked["first"].append(_Need(changing, (rsd or change).injections, ""))
        asked["later"].append(_Need(changing, change.injections, change.clause))
    return {name: _together(needs) for name, needs in asked.items() if needs}


def _together(needs: list[_Need]) -> _Need:
    return _Need(
        [column for column in COLUMNS if any(column in need.columns for need in needs)],
        max(need.injections for need in needs),
        ", ".join(dict.fromkeys(need.clause for need in needs if need.clause)),
    )


def _look_over(run: Run, name: SeriesName, need: _Need, sheet: Sheet) -> list[Mark]:
    """Say what a series lacks and what looks amiss in it. Gives its Grubbs marks."""
    bench, injections = run.bench, run.series[name]
    if name == "later" and not injections.series.count:
        return []  # `hold_wait` says when it is due.
    rsd, change = bench.procedure.operations.rsd, bench.procedure.operations.change
    operation = {"first": rsd, "later": change}.get(name)
    most = operation.most_injections if operation else None
    require_injections(sheet, injections, need.columns, need.injections, most)
    note_shared(sheet, injections, bench.record.detectors[: bench.index])
    if run.dose.sample.density:
        note_dwarfed(sheet, injections)
    queries.query_series(sheet, injections, run.series["first"] if name == "later" else None)
    if not (operation and rsd and rsd.outliers):
        return []
    return outliers.grubbs_marks(injections, list(operation.parameters), need.injections)


def _series_steps(run: Run) -> tuple[list[Sheet], DetectorFigures]:
    bench, operations, needs = run.bench, run.bench.procedure.operations, _needs(run)
    sheets = {
        name: bench.sheet(name, needs[name].clause if name in needs else "")
        for name in SERIES_NAMES
    }
    for name, sheet in sheets.items():
        sheet.needed = name in needs
    marks = {name: _look_over(run, name, need, sheets[name]) for name, need in needs.items()}
    hold_sources({name: sheets[name] for name in needs}, run.series)

    # An unsound series makes all that rests on it invalid; a doubt, only the results that it names.
    unsound = {name for name, sheet in sheets.items() if sheet.spoilt}
    in_doubt: set[str] = set()
    results, wait = characteristics(run), None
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
        sound = result.name not in in_doubt and _rests_on_sound(run, result, unsound)
        by_step[result.step].results.append(replace(result, valid=result.valid and sound))
    return list(sheets.values()), _figures(run, needs, marks, wait)


def _rests_on_sound(run: Run, result: Result, unsound: set[SeriesName]) -> bool:
    if result.name in ("detection_limit", "signal_to_noise"):
        return run.dose.right_for_detection and result.step not in unsound
    return run.dose.right_for_series and not unsound & {"first", result.step}


def _figures(
    run: Run,
    needs: dict[SeriesName, _Need],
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
        columns={name: need.columns for name, need in needs.items()},
        injections={name: need.injections for name, need in needs.items()},
        series={name: one.figures(marks.get(name, [])) for name, one in run.series.items()},
        sample=run.dose.sample.dump(),
        mass=run.dose.mass,
        wait=wait,
    )
