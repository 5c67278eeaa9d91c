"""`fieldkit import`, `export` and `blank`."""

from pathlib import Path
from typing import Annotated

import typer

from engine.message import Failure, Problem, Refusal
from engine.record import Record
from engine.schema import validate
from fieldkit.arshin.gaps import record_gaps
from fieldkit.cli.options import RecordId
from fieldkit.cli.output import emit, report, warn
from fieldkit.drafts import begin
from fieldkit.jobs.blank import blank_job
from fieldkit.jobs.reading import read_job
from fieldkit.jobs.writing import job_text
from fieldkit.language import say, tr
from fieldkit.procedures import load_procedure, procedure_warnings, shadowing
from fieldkit.store.document import parse_unchecked
from fieldkit.store.folder import Store
from fieldkit.verification import load, sources


def import_job(job: Annotated[Path, typer.Argument(metavar="JOB", help=tr("cli.job"))]) -> None:
    store = Store()
    try:
        read = read_job(job)
        draft = begin(store, read.procedure, read.record, read.files.values(), about=job.name)
    except Refusal as refusal:
        raise refusal.in_file(job) from None
    emit(draft.id)
    if gaps := record_gaps(draft):
        report(Problem(*gaps, file=str(job)))
    for message in shadowing(read.procedure.id):
        warn(say(message))
    if absent := {one.name for one in sources(draft.record) if not store.has_file(one.sha256)}:
        warn(tr("cli.files_absent", names=sorted(absent)))


def export(
    record_id: RecordId,
    salvage: Annotated[bool, typer.Option("--salvage", help=tr("cli.salvage"))] = False,
) -> None:
    store = Store()
    if salvage:
        record = _salvaged(store.path(store.find(record_id)))
        warn(tr("cli.salvaged"))
    else:
        verification = load(store, record_id)
        record = verification.record
        for message in procedure_warnings(verification.procedure):
            warn(say(message))
    print(job_text(record.dump()), end="")


def _salvaged(path: Path) -> Record:
    try:
        return validate(Record, parse_unchecked(path.read_bytes()).get("record"))
    except (Failure, Refusal):
        raise Failure.of("store.unreadable").in_file(path) from None


def blank(
    procedure: Annotated[str, typer.Argument(help=tr("cli.procedure"))],
    detectors: Annotated[
        list[str] | None, typer.Argument(metavar="[DETECTOR]...", help=tr("cli.detectors"))
    ] = None,
) -> None:
    emit(blank_job(load_procedure(procedure), detectors or []))
