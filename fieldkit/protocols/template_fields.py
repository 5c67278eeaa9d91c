"""The fields of a laboratory's Word template, as `docs/documents.md` promises them."""

from engine.findings import Result
from engine.record import CONDITION_UNITS, Conditions
from fieldkit import working
from fieldkit.protocols import numbers
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.sections import circumstances, conclusion, identity, results
from fieldkit.protocols.wording import capital, phrase, said


def template_fields(dossier: Dossier, document: str) -> dict[str, object]:
    """All but `name`, `footer` and `body`, which come from the document. Absent is empty."""
    record, findings, settings = dossier.record, dossier.findings, dossier.settings
    verification = dossier.verification
    is_verification = findings.purpose == "verification"
    typed = {
        "document": document,
        "purpose": findings.purpose,
        "verdict": findings.verdict,
        "number": verification.number,
        "digest": verification.seal and verification.digest,
        "date": record.date,
        "valid_until": findings.valid_until,
        "verifier": record.verifier,
        **{key: getattr(settings, key) for key in ("accreditation", "head", "cipher", "order")},
        **dict(record.instrument),
    }
    return {
        **{key: said(value or "") for key, value in typed.items()},
        "certificate": dossier.certificate,
        "organisation": dossier.organisation,
        "instrument": dossier.instrument,
        "detectors": identity.detectors(dossier),
        "procedure": identity.procedure(dossier),
        "kind": phrase(f"kind.{record.kind}") if is_verification and record.kind else "",
        "scope": identity.scope(dossier) if is_verification else "",
        "mark": identity.mark(dossier),
        "marks": conclusion.marks(dossier),
        "conclusion": conclusion.verdict_text(dossier),
        "causes": conclusion.cause_texts(dossier),
        "remarks": conclusion.remarks(dossier),
        "standards": [circumstances.standard_in_words(one) for one in record.standards],
        "conditions": [_reading(dossier, one) for one in record.standing_conditions],
        "results": [_result(dossier, one) for one in findings.results],
    }


def _reading(dossier: Dossier, one: Conditions) -> dict[str, str]:
    values = {name: circumstances.shown(getattr(one, name)) for name in CONDITION_UNITS}
    return {"at": dossier.moment(one.at)} | {k: numbers.reading(v) for k, v in values.items()}


def _result(dossier: Dossier, one: Result) -> dict[str, str]:
    return {
        "subject": said(working.subject_title(dossier.findings, one)),
        "name": capital(said(one.title)),
        "clause": said(one.clause),
        "value": results.value(one),
        "limit": results.limit(one),
        "status": results.status_cell(one).text,
    }
