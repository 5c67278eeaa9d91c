"""The continuous run between the two series."""

from collections.abc import Mapping
from datetime import datetime, timedelta

from engine.findings import Result, Wait
from engine.formulas import at_most
from engine.operations.bench import Bench
from engine.operations.sheet import Sheet, term
from engine.procedure import ChangeOperation

# Beyond this many waits, a change over its limit may be the long run's doing.
LONGEST_RUN = 1.5


def hold_wait(bench: Bench, operation: ChangeOperation, first: Sheet, later: Sheet) -> Wait:
    detector, series = bench.detector, bench.detector.later
    hours = (bench.spec.wait or operation.wait).to("h")
    wait, began = timedelta(hours=hours), detector.first.at
    due = began + wait if began else None
    if not began:
        first.lack("gap.enter", "at", what=term("series_at"))
    if not series.count:
        later.waiting = bool(due) and not first.missing
        later.lack("gap.later_due" if due else "gap.later", due=due or "", wait=wait)
        if due:
            _warn_of_expiry(bench, later, due)
        return Wait(hours, due, None)
    if not series.at:
        later.lack("gap.enter", "at", what=term("series_at"))
    if series.continuous is None:
        later.lack("gap.continuous", "continuous")
    elif not series.continuous:
        later.spoil("gap.interrupted", "continuous")
    if not (began and series.at):
        return Wait(hours, due, None)
    elapsed = (series.at - began).total_seconds() / 3600
    if elapsed <= 0:
        later.spoil("gap.not_after_first", "at", first=began)
        return Wait(hours, due, elapsed)
    if not at_most(hours, elapsed):
        words = {"elapsed": series.at - began, "wait": wait, "due": due}
        _hold_early(later, operation, series.justification, words)
    halfway = began + (series.at - began) / 2
    if not any(one.at and halfway < one.at for one in bench.record.standing_conditions):
        later.note("advice.fresh_reading")
    return Wait(hours, due, elapsed)


def _hold_early(
    later: Sheet, operation: ChangeOperation, justification: str, words: Mapping[str, object]
) -> None:
    if not operation.may_shorten:
        later.spoil("gap.early", "at", **words)
    elif not justification:
        later.spoil("gap.early_justify", "at", **words)
    else:
        later.note("note.shortened", "justification", reason=justification, **words)


def _warn_of_expiry(bench: Bench, later: Sheet, due: datetime) -> None:
    for standard in bench.record.standards:
        if standard.valid_until and standard.valid_until < due.date():
            name = standard.number or standard.name
            later.note("advice.expires_in_wait", name=name, until=standard.valid_until, due=due)


def overran(wait: Wait, results: list[Result], later: Sheet) -> set[str]:
    """The changes that fail only after a run much longer than the procedure's."""
    if wait.elapsed is None or at_most(wait.elapsed, LONGEST_RUN * wait.hours):
        return set()
    failed = {one.name for one in results if one.step == "later" and one.status == "fail"}
    if failed:
        spans = {"elapsed": timedelta(hours=wait.elapsed), "wait": timedelta(hours=wait.hours)}
        later.spoil("gap.overran", "at", **spans)
    return failed
