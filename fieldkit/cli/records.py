"""Commands about one stored record."""

from typing import Annotated, Any

import typer

from engine.message import Message, Problem
from fieldkit import drafts, sealing
from fieldkit.arshin.gaps import upload_gaps
from fieldkit.certificates import certificate_numbers
from fieldkit.cli.findings import findings_json, print_findings
from fieldkit.cli.options import AsJson, RecordId, Working
from fieldkit.cli.output import emit, emit_json, report, warn
from fieldkit.journal import describe
from fieldkit.language import explain, say, tr
from fieldkit.procedures import procedure_warnings
from fieldkit.store.folder import Store
from fieldkit.store.index import summaries, superseded
from fieldkit.store.settings import read_settings
from fieldkit.verification import Verification, load


def show(record_id: RecordId, as_json: AsJson = False, working: Working = False) -> None:
    store = Store()
    try:
        one = load(store, record_id)
    except Problem as problem:
        if as_json:
            emit_json({"file": record_id, "error": explain(problem)})
        raise
    warnings = _warnings(store, one)
    if as_json:
        emit_json(_identity(store, one) | findings_json(one.findings, warnings))
        return
    instrument = one.record.instrument
    heading = (
        f"{one.number} ({tr(f'term.state_{one.state}')}) {instrument.type} {instrument.serial}"
    )
    print_findings(heading.strip(), one.findings, warnings, working=working)


def _warnings(store: Store, one: Verification) -> list[Message]:
    if not one.seal:
        return procedure_warnings(one.procedure)
    later = superseded(summaries(store)).get(one.digest)
    return [Message.of("cli.superseded", id=later.id)] if later else []


def _identity(store: Store, one: Verification) -> dict[str, Any]:
    return {
        "file": str(store.path(one.id)),
        "id": one.id,
        "state": one.state,
        "number": one.seal and one.seal.number,
        "digest": one.seal and one.digest,
        "amends": one.amends and one.amends.id,
        "certificate": certificate_numbers(store).get(one.digest),
    }


def seal(record_id: RecordId) -> None:
    sealed = sealing.seal(store := Store(), record_id)
    if gaps := upload_gaps(sealed, read_settings(store.home)):
        report(Problem(*gaps, file=sealed.id))
    verdict = Message(f"term.verdict_{sealed.findings.verdict}")
    if sealed.findings.purpose == "inspection":
        verdict = Message("term.kind_inspection")
    emit(tr("cli.sealed", number=sealed.number, verdict=verdict, digest=sealed.digest))


def amend(
    record_id: RecordId, reason: Annotated[str, typer.Option("--reason", help=tr("cli.reason"))]
) -> None:
    emit(sealing.amend(Store(), record_id, reason).id)


def discard(record_id: RecordId) -> None:
    warn(tr("draft.discarded", id=drafts.discard(Store(), record_id).id))


def restore(record_id: RecordId) -> None:
    emit(drafts.restore(Store(), record_id).id)


def journal(record_id: RecordId, as_json: AsJson = False) -> None:
    for entry in load(Store(), record_id).journal:
        if as_json:
            emit_json(entry.dump())
        else:
            heading, *changes = describe(entry)
            emit("\n    ".join(map(say, (heading, *changes))))
