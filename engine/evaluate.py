"""From a record and its procedure to findings. No other module decides a verdict."""

from dataclasses import replace
from functools import partial

from engine.findings import AnalyteFigures, DetectorFigures, Findings, Purpose, Result, Verdict
from engine.message import Message, Refusal, Words
from engine.operations import checks, circumstances
from engine.operations.bench import find_spec
from engine.operations.detector import detector
from engine.operations.measurements import measurements
from engine.operations.method import method
from engine.operations.sheet import Sheet, term
from engine.periods import last_valid_day, months_after
from engine.procedure import DetectorSpec, Procedure, applies
from engine.record import CHECK_GROUPS, SERIES_NAMES, Method, Record

_PRECONDITIONS = ("standards", "conditions", "preparation")


def evaluate(procedure: Procedure, record: Record) -> Findings:
    """Judge a record, finished or not. Raises `Refusal` if it contradicts the procedure."""
    purpose: Purpose = "inspection" if record.kind == "inspection" else procedure.purpose
    specs = [_spec(procedure, record, index) for index in range(len(record.detectors))]
    models = [spec.model for spec in specs]
    sheets = [
        circumstances.details(record),
        circumstances.standards(procedure, record),
        circumstances.conditions(procedure, record),
        *(checks.checks(procedure, record, group, models) for group in CHECK_GROUPS),
    ]
    detectors: list[DetectorFigures] = []
    analytes: list[AnalyteFigures] = []
    if purpose != "inspection":
        measured, detectors, analytes = _measured(procedure, record, specs)
        # What was measured under bad conditions must not count against the instrument.
        if any(one.missing for one in sheets if one.name in _PRECONDITIONS):
            for sheet in measured:
                _invalidate(sheet)
        sheets += measured
    return _conclude(procedure, record, purpose, sheets, detectors, analytes)


def _spec(procedure: Procedure, record: Record, index: int) -> DetectorSpec:
    try:
        return find_spec(procedure, record.detectors[index].model, record.detectors[index].channel)
    except Refusal as refusal:
        raise refusal.at("detectors", index) from None


def _invalidate(sheet: Sheet) -> None:
    sheet.results = [replace(result, valid=False) for result in sheet.results]


def _measured(
    procedure: Procedure, record: Record, specs: list[DetectorSpec]
) -> tuple[list[Sheet], list[DetectorFigures], list[AnalyteFigures]]:
    accuracy = procedure.operations.accuracy
    by_method = procedure.purpose == "control" or (
        bool(record.method)
        and not specs
        and bool(accuracy and applies(accuracy.kinds, record.kind))
    )
    scope = _scope(procedure, record, specs, by_method)
    sheets, detectors = [checks.software(procedure, record), scope], []
    for index, spec in enumerate(specs):
        try:
            steps, figures = detector(procedure, record, index, spec)
        except Refusal as refusal:
            raise refusal.at("detectors", index) from None
        sheets += steps
        detectors.append(_numbered(figures, specs, index))
    sheets.append(measurements(procedure, record))
    analytes: list[AnalyteFigures] = []
    # With no such route and no detector, `scope` has said all there is to say of a method.
    if by_method or (record.method and (specs or accuracy)):
        sheet, analytes = method(procedure, record.method or Method())
        if not by_method and not specs:
            _invalidate(sheet)
        sheets.append(sheet)
    return [sheet for sheet in sheets if sheet], detectors, analytes


def _numbered(figures: DetectorFigures, specs: list[DetectorSpec], index: int) -> DetectorFigures:
    """Tell two detectors of one model apart: ПИД-1, ПИД-2."""
    twins = [at for at, spec in enumerate(specs) if spec.subject == figures.subject]
    if len(twins) == 1:
        return figures
    title, number = figures.title, twins.index(index) + 1
    return replace(figures, title=Words(f"{title.ru} № {number}", f"{title.en} no. {number}"))


def _scope(
    procedure: Procedure, record: Record, specs: list[DetectorSpec], by_method: bool
) -> Sheet | None:
    """Whether the detectors verified are enough for a verdict."""
    if not procedure.detectors:
        return None
    sheet = Sheet("detectors", place=("detectors",), needed=not by_method)
    if not specs and not by_method:
        sheet.lack("gap.route" if record.method else "gap.no_detector")
    if not (record.scope and record.kind == "periodic"):
        models, subjects = {one.model for one in specs}, {one.subject for one in specs}
        for spec in procedure.detectors:
            if spec.all_channels and spec.model in models and spec.subject not in subjects:
                sheet.lack("gap.channel", title=spec.title)
    return sheet


def _cause(result: Result, analytes: list[AnalyteFigures]) -> Message:
    cause = Message.of(f"cause.{result.bound}", what=result.title)
    named = [one.name for one in analytes if one.subject == result.subject and result.working]
    return Message.of("term.about", subject=named[0], text=cause) if named else cause


def _about(sheet: Sheet, message: Message, detectors: list[DetectorFigures]) -> Message:
    """A step's message, headed by its detector and series so that it can stand alone."""
    subjects: list[object] = [] if sheet.detector is None else [detectors[sheet.detector].title]
    if sheet.name in SERIES_NAMES and not message.code.startswith(("note.", "cause.")):
        subjects.append(term(sheet.name))
    headed = Message("term.about", {"subject": subjects, "text": message}, message.place)
    return headed if subjects else message


def _conclude(
    procedure: Procedure,
    record: Record,
    purpose: Purpose,
    sheets: list[Sheet],
    detectors: list[DetectorFigures],
    analytes: list[AnalyteFigures],
) -> Findings:
    about = partial(_about, detectors=detectors)
    results = [result for sheet in sheets for result in sheet.results]
    missing = [about(sheet, message) for sheet in sheets for message in sheet.missing]
    causes = [
        about(sheet, message)
        for sheet in sheets
        for message in sheet.failures
        + [_cause(one, analytes) for one in sheet.results if one.status == "fail" and one.valid]
    ]
    notes = [(sheet, message) for sheet in sheets for message in sheet.notes]
    verdict: Verdict = "incomplete"
    if purpose == "inspection":
        missing.append(Message("gap.inspection"))
        conclusive = not any(sheet.lacking for sheet in sheets)
    else:
        if not causes and not missing and not _all_pass(results, detectors):
            missing.append(Message("gap.nothing_judged"))
        verdict = "unfit" if causes else "incomplete" if missing else "fit"
        # Even a notice of unfitness must say whose instrument it is, and who found it so.
        unnamed = any(sheet.missing for sheet in sheets if sheet.name == "details")
        conclusive = verdict != "incomplete" and not unnamed

    valid_until = recheck_due = None
    if verdict == "fit" and record.date and purpose == "verification":
        valid_until = record.valid_until or last_valid_day(record.date, procedure.interval_months)
    calibrated = any(one.calibration or one.recheck for one in analytes)
    if verdict == "fit" and record.date and procedure.method and calibrated:
        recheck_due = months_after(record.date, procedure.method.recheck_months)
    return Findings(
        verdict=verdict,
        purpose=purpose,
        conclusive=conclusive,
        steps=tuple(sheet.step() for sheet in sheets),
        results=tuple(results),
        missing=tuple(missing),
        notes=tuple(about(*note) for note in notes),
        remarks=tuple(about(*note) for note in notes if note[1].code.startswith("note.")),
        causes=tuple(causes),
        valid_until=valid_until,
        recheck_due=recheck_due,
        detectors=detectors,
        analytes=analytes,
    )


def _all_pass(results: list[Result], detectors: list[DetectorFigures]) -> bool:
    """The last guard: fit needs something judged, and a valid pass for every limit in force."""
    judged = [result for result in results if result.status != "reported"]
    limits = {(index, name) for index, one in enumerate(detectors) for name in one.limits}
    return (
        bool(judged)
        and limits <= {(result.detector, result.name) for result in judged}
        and all(result.status == "pass" and result.valid for result in judged)
    )
