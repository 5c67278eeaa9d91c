"""Advice that needs the clock or the journal, which `evaluate` never sees. It decides nothing."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import pairwise

from engine.findings import Findings, Result, Step
from engine.message import Message, Place
from engine.statistics import deviation_interval
from fieldkit import clock
from fieldkit.entry.progress import due_of, results_of, wait_of, wants_fresh_reading
from fieldkit.verification import Verification

# Clocks are corrected by seconds all the time, and two laptops rarely agree to the minute.
CLOCK_ALLOWANCE = timedelta(minutes=5)
NEAR_LIMIT = (0.7, 1.3)

_STILL_TO_TYPE = (
    *("gap.enter", "gap.too_few", "gap.cells", "gap.check_group", "gap.check_item"),
    *("gap.no_condition", "gap.no_standard", "gap.standard_field", "gap.limit", "gap.level"),
    *("gap.limit_any_of", "gap.continuous", "gap.later_due", "gap.no_detector", "gap.no_analyte"),
    *("gap.no_indicator", "gap.indicator", "gap.no_check", "gap.control", "gap.readings"),
    "gap.set_point",
)


def faults(step: Step) -> list[Message]:
    """What is wrong with the step's entries, as against what is simply not typed yet."""
    wrong = [one for one in step.missing if one.code not in _STILL_TO_TYPE]
    # "Repeat both series" costs two days: it is not said of a half-typed series, or of a typo.
    unsure = len(wrong) < len(step.missing) or any(map(is_slip, step.notes))
    return [one for one in wrong if not (unsure and one.code == "gap.overran")]


def queries(verification: Verification, step: Step) -> list[Message]:
    """All that is put to the verifier in a step, the likely slips first."""
    notes = [*step.notes, *_advice(verification, step)] if verification.state == "draft" else []
    return sorted(notes or step.notes, key=lambda one: not is_slip(one))


def is_slip(message: Message) -> bool:
    return message.code.startswith(("query.", "wait.future"))


def slips(verification: Verification) -> list[Message]:
    """The likely slips of the hand in the whole record, each with its step."""
    findings, found = verification.findings, []
    for step in findings.steps:
        subject: list[object] = [Message(f"term.{step.name}")]
        if step.detector is not None:
            subject.insert(0, findings.detectors[step.detector].title)
        for one in filter(is_slip, queries(verification, step)):
            found.append(Message.of("term.about", subject=subject, text=one))
    return found


def clock_warning(verification: Verification) -> Message | None:
    """The journal's times run backwards only if the clock was set back."""
    times = [datetime.fromisoformat(entry["at"]) for entry in verification.document["journal"]]
    if verification.state != "draft":
        return None
    if (now := clock.now()) < times[-1] - CLOCK_ALLOWANCE:
        return Message.of("wait.clock_behind", now=now, last=times[-1])
    for before, after in pairwise(times):
        if after < before - CLOCK_ALLOWANCE:
            return Message.of("wait.clock_set_back", before=before, after=after)
    return None


def wait_state(findings: Findings, step: Step) -> Message | None:
    if not (due := due_of(findings, step)):
        return None
    if (left := due - clock.now()) <= timedelta(0):
        return Message.of("wait.over", due=due)
    return Message.of("wait.running", due=due, left=left + timedelta(seconds=59))


def obstacles(verification: Verification, detector: int | None) -> list[Message]:
    """What would still deny a verdict of fit once this detector's wait had run."""
    findings = verification.findings
    named = [
        Message(f"term.{step.name}")
        for step in findings.steps
        if step.detector in (None, detector) and step.name not in ("first", "later")
        if step.state in ("open", "invalid", "failed")
    ]
    found = [Message.of("wait.obstacles", steps=named)] if named else []
    if detector is not None and (wait := findings.detectors[detector].wait):
        end = wait.due or clock.now() + timedelta(hours=wait.hours)
        for one in verification.record.standards:
            if one.valid_until and one.valid_until < end.date():
                words = {"name": one.number or one.name, "until": one.valid_until, "due": end}
                found.append(Message("advice.expires_in_wait", words))
    return found


def interval(result: Result) -> Message | None:
    """The 95 % interval of a deviation that is near its limit."""
    near = result.share is not None and NEAR_LIMIT[0] <= result.share <= NEAR_LIMIT[1]
    if not (near and result.valid and result.detector is not None and result.name[:4] == "rsd_"):
        return None
    low, high = deviation_interval(result.value, int(result.working[-1].inputs["n"][0]))
    bounds = {"low": float(f"{low:.2g}"), "high": float(f"{high:.2g}")}
    return Message.of("wait.interval", what=result.title, **bounds)


def _advice(verification: Verification, step: Step) -> Iterator[Message]:
    findings, record = verification.findings, verification.record
    if step.name == "conditions":
        for index, reading in enumerate(record.conditions):
            yield from _in_future(None if reading.withdrawn else reading.at, ("conditions", index))
        if wants_fresh_reading(verification):
            yield Message("advice.fresh_reading")
    if step.name in ("detection", "first", "later") and step.detector is not None:
        detector = record.detectors[step.detector]
        yield from _in_future(
            getattr(detector, step.name).at, ("detectors", step.detector, step.name)
        )
        if step.name == "first" and wait_of(findings, step) and not detector.later.count:
            yield from obstacles(verification, step.detector)
        if step.name == "later" and (warning := clock_warning(verification)):
            yield warning
    yield from filter(None, map(interval, results_of(findings, step)))


def _in_future(when: datetime | None, place: Place) -> Iterator[Message]:
    if when and when > clock.now() + CLOCK_ALLOWANCE:
        yield Message.of("wait.future", when=when).at(*place, "at")
