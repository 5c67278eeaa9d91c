"""Likely slips of the hand, and early warnings. They are put to the verifier and decide nothing."""

from statistics import median

from engine import statistics
from engine.findings import Result
from engine.formulas import at_most
from engine.operations.injections import Injections
from engine.operations.sheet import Sheet, term
from engine.procedure import RsdOperation

# Replicates agree within a few per cent, so a fivefold gap is a slip and not scatter.
OFF_SCALE = 5
# No peak leaves a column this soon, or is this narrow (s).
EARLIEST_RETENTION, NARROWEST_PEAK = 15, 0.3


def _times_off(value: float, usual: float) -> float:
    return max(value / usual, usual / value)


def _is_minutes(times: float) -> bool:
    return 50 < times < 72


def query_series(sheet: Sheet, injections: Injections, first: Injections | None) -> None:
    """`first` is given for the later series, which is held against it."""
    for column in injections.columns:
        numbered = injections.numbered(column)
        for number, value in numbered.items():
            others = [other for n, other in numbered.items() if n != number]
            # Of two values either may be the wrong one: ask about the newer.
            if not others or (len(others) == 1 and number == min(numbered)):
                continue
            usual = median(numbered.values()) if len(others) > 1 else others[0]
            if (times := _times_off(value, usual)) >= OFF_SCALE:
                timed = column != "height" and _is_minutes(times)
                words = {"number": number, "what": term(column), "times": round(times)}
                sheet.note("query.minutes" if timed else "query.off", column, number - 1, **words)
        if first and numbered and first.values(column):
            times = _times_off(injections.mean(column, "s"), first.mean(column, "s"))
            if times >= OFF_SCALE:
                code = "query.later_minutes" if _is_minutes(times) else "query.later_off"
                sheet.note(code, column, what=term(column), times=round(times))
    _query_time_unit(sheet, injections)
    _query_repeats(sheet, injections, first)


def _query_time_unit(sheet: Sheet, injections: Injections) -> None:
    # A micro GC's peaks really are this early, and its file says so.
    timed_by_file = any(
        one.figures != "table" and not (one.edited or one.time_unit or "seconds" in one.doubts)
        for one in injections.series.sources
    )
    if injections.series.time_unit != "s" or timed_by_file:
        return
    for column, least in (("retention", EARLIEST_RETENTION), ("width", NARROWEST_PEAK)):
        if injections.values(column) and injections.mean(column) < least:
            sheet.note("query.time_unit", "time_unit", what=term(column))
            return


def _rows(injections: Injections) -> dict[int, tuple[float, ...]]:
    """The whole rows that have a height or an area: retention alone often repeats."""
    columns = [injections.numbered(column) for column in injections.columns]
    if not injections.columns.keys() & {"height", "area"}:
        return {}
    whole = [n for n in injections.counted if all(n in column for column in columns)]
    return {n: tuple(column[n] for column in columns) for n in whole}


def _query_repeats(sheet: Sheet, injections: Injections, first: Injections | None) -> None:
    earlier = {row: number for number, row in _rows(first).items()} if first else {}
    seen: dict[tuple[float, ...], int] = {}
    for number, row in _rows(injections).items():
        place = (next(iter(injections.columns)), number - 1)
        if seen.setdefault(row, number) != number:
            sheet.note("query.repeat", *place, number=number, other=seen[row])
        elif row in earlier:
            sheet.note("query.repeat_of_first", *place, number=number, other=earlier[row])


def warn_if_hopeless(
    sheet: Sheet, first: Injections, operation: RsdOperation, results: list[Result]
) -> None:
    """Say when no values of the remaining injections could bring the scatter within its limit."""
    planned = operation.injections
    if operation.most_injections:
        planned = operation.most_injections - len(first.left_out)
    for result in results:
        parameter = result.name.removeprefix("rsd_")
        if parameter in first.columns and result.limit and len(first.values(parameter)) < planned:
            least = statistics.least_reachable_rsd(first.values(parameter), planned)
            if not at_most(least, result.limit):
                sheet.note("advice.hopeless", parameter, what=result.title, planned=planned)


def advise_on_later_scatter(sheet: Sheet, later: Injections, limits: dict[str, float]) -> None:
    for parameter in later.columns:
        values, limit = later.values(parameter), limits.get(f"rsd_{parameter}")
        if limit and len(values) > 2:
            rsd = statistics.relative_standard_deviation(values)
            if not at_most(rsd, limit):
                what = term(f"rsd_{parameter}")
                sheet.note("advice.later_scatter", what=what, rsd=round(rsd, 3), limit=limit)
