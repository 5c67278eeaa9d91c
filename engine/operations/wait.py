"""The continuous run between the two series."""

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
    elapsed = (series.at - began).total_seconds() / 3600 if began and series.at else None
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
    if elapsed is not None and began and series.at:
        words = {"elapsed": series.at - began, "wait": wait, "due": due}
        if elapsed <= 0:
            later.spoil("gap.not_after_first", "at", first=began)
        elif not at_most(hours, elapsed) and operation.may_shorten and series.justification:
            later.note("note.shortened", "justification", reason=series.justification, **words)
        elif not at_most(hours, elapsed):
            later.spoil(
                "gap.early_justify" if operation.may_shorten else "gap.early", "at", **words
            )
        readings = (one.at for one in bench.record.standing_conditions if one.at)
        halfway = began + (series.at - began) / 2
        if elapsed > 0 and not any(halfway < at for at in readings):
            later.note("advice.fresh_reading")
    return Wait(hours, due, elapsed)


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
