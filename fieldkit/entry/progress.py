"""How far a verification has come, and which step is next."""

from datetime import datetime, timedelta

from engine.findings import Findings, Result, Step, Wait
from fieldkit import clock
from fieldkit.verification import Verification


def wait_of(findings: Findings, step: Step) -> Wait | None:
    return None if step.detector is None else findings.detectors[step.detector].wait


def due_of(findings: Findings, step: Step) -> datetime | None:
    """When a waiting step may begin."""
    wait = wait_of(findings, step)
    return wait.due if wait and step.state == "waiting" else None


def is_due(findings: Findings, step: Step) -> bool:
    due = due_of(findings, step)
    return bool(due and due <= clock.now())


def wants_fresh_reading(verification: Verification) -> bool:
    """Whether a second series is due and the room was last read in the wait's first half."""
    findings, readings = verification.findings, verification.record.conditions
    last = max((one.at for one in readings if one.at and not one.withdrawn), default=None)
    waits = [wait_of(findings, step) for step in findings.steps if is_due(findings, step)]
    return any(
        wait and wait.due and last and last <= wait.due - timedelta(hours=wait.hours / 2)
        for wait in waits
    )


def needs_attention(verification: Verification, step: Step) -> bool:
    """Whether the verifier has something to do in the step now."""
    findings = verification.findings
    if verification.state != "draft":
        return False
    if step.name == "later" and step.detector is not None:
        started = verification.record.detectors[step.detector].later.count
        if not started:
            return is_due(findings, step)
    if step.state in ("open", "invalid"):
        return True
    if step.name == "conditions":
        return wants_fresh_reading(verification)
    # The procedure's usual sample is put to the verifier before the injections begin.
    if step.detector is not None and any(note.code == "note.assumed" for note in step.notes):
        return not verification.record.detectors[step.detector].first.count
    return False


def stopped(verification: Verification) -> bool:
    """Whether the procedure ends the work at the failure that the record has."""
    return verification.findings.verdict == "unfit" and verification.procedure.stop_on_failure


def next_step(verification: Verification, after: Step | None = None) -> Step | None:
    """The first step to attend to after this one, and then from the top."""
    steps = verification.findings.steps
    if stopped(verification):
        steps = steps[:1]  # The notice must still say who and what.
    names = [(step.name, step.detector) for step in steps]
    here = (after.name, after.detector) if after else None
    if here in names:
        at = names.index(here)
        above, below = steps[:at], steps[at + 1 :]
        # A detector may bring a point of safety into the preparation, which precedes measuring.
        steps = above + below if here == ("detectors", None) else below + above
    return next((step for step in steps if needs_attention(verification, step)), None)


def waiting_step(findings: Findings) -> Step | None:
    """The wait that ends first."""
    waiting = [(due, step) for step in findings.steps if (due := due_of(findings, step))]
    return min(waiting, key=lambda pair: pair[0])[1] if waiting else None


def results_of(findings: Findings, step: Step) -> list[Result]:
    here = (step.name, step.detector)
    return [result for result in findings.results if (result.step, result.detector) == here]


def worst_first(results: list[Result]) -> list[Result]:
    return sorted(results, key=lambda one: (one.status != "fail", -(one.share or 0)))


def worst(results: list[Result]) -> Result | None:
    """The one that uses most of its limit."""
    return next((one for one in worst_first(results) if one.share is not None), None)
