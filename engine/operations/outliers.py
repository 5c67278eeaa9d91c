"""Injections that stand apart, and what leaving them out does to the results."""

from dataclasses import replace

from engine import statistics
from engine.findings import Mark, Result
from engine.operations.characteristics import Run, characteristics
from engine.operations.injections import Injections
from engine.operations.sheet import Sheet, term
from engine.record import SeriesName

Numbered = tuple[SeriesName, int]


def grubbs_marks(injections: Injections, parameters: list[str], least: int) -> list[Mark]:
    """Stragglers and outliers, once the series is long enough to be judged."""
    marks = []
    for parameter in parameters:
        if len(numbered := injections.numbered(parameter)) >= least:
            for extreme in statistics.grubbs_extremes(list(numbered.values())):
                number = list(numbered)[extreme.index]
                marks.append(
                    Mark(number, parameter, extreme.statistic, extreme.critical, extreme.is_outlier)
                )
    return marks


def _changed(results: list[Result], other: Run) -> dict[str, float]:
    """The results whose status is different in `other`, with their figures there."""
    statuses = {result.name: result.status for result in results}
    return {
        result.name: result.value
        for result in characteristics(other)
        if result.status != statuses.get(result.name, result.status)
    }


def _without(run: Run, dropped: list[Numbered]) -> Run:
    series = {
        name: one.leaving_out([*one.left_out, *(n for where, n in dropped if where == name)])
        for name, one in run.series.items()
    }
    return replace(run, series=series)


def put_outliers(
    run: Run,
    results: list[Result],
    marks: dict[SeriesName, list[Mark]],
    sheets: dict[SeriesName, Sheet],
) -> set[str]:
    """Put each outlier to the verifier. Returns the results that hang on an undecided one."""
    undecided: dict[Numbered, Mark] = {}
    for name, found in marks.items():
        for mark in found:
            if not mark.is_outlier:
                sheets[name].note("note.straggler", **_words(name, mark))
            elif mark.injection in run.series[name].series.keep:
                sheets[name].note("note.outlier_kept", **_words(name, mark))
            else:
                undecided.setdefault((name, mark.injection), mark)
    if not undecided:
        return set()
    alone = {key: set(_changed(results, _without(run, [key]))) for key in undecided}
    together = set(_changed(results, _without(run, list(undecided))))
    in_doubt = together.union(*alone.values())
    only_together = in_doubt.difference(*alone.values())
    for (name, number), mark in undecided.items():
        if alone[name, number] or only_together:
            sheets[name].spoil("gap.outlier", mark.parameter, number - 1, **_words(name, mark))
        else:
            sheets[name].note("note.outlier_harmless", **_words(name, mark))
    return in_doubt


def _words(name: SeriesName, mark: Mark) -> dict[str, object]:
    return {
        "series": term(name),
        "number": mark.injection,
        "what": term(mark.parameter),
        "statistic": round(mark.statistic, 4),
        "critical": round(mark.critical, 4),
    }


def with_excluded(run: Run, results: list[Result]) -> list[Result]:
    """Add the figure from all injections wherever leaving some out changed the status."""
    if not any(one.left_out for one in run.series.values()):
        return results
    everything = {name: one.leaving_out([]) for name, one in run.series.items()}
    other = _changed(results, replace(run, series=everything))
    return [replace(result, with_excluded=other.get(result.name)) for result in results]
