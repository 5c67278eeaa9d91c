"""`fieldkit procedure`: list, show, copy, validate and adopt."""

from pathlib import Path
from typing import Annotated

import typer

from fieldkit import drafts, procedures
from fieldkit.cli.findings import print_findings
from fieldkit.cli.options import AsJson, RecordId
from fieldkit.cli.output import emit, emit_json, emit_table, report
from fieldkit.language import say, tr
from fieldkit.readers.text import decode
from fieldkit.store.folder import Store
from fieldkit.verification import load

procedure = typer.Typer()
ProcedureId = Annotated[str, typer.Argument(metavar="ID", help=tr("cli.procedure"))]


@procedure.command("list", help=tr("command.procedure_list"))
def list_procedures(as_json: AsJson = False) -> None:
    rows = []
    for file in procedures.procedure_files():
        if file.problem:
            report(file.problem)
        elif (one := file.procedure) and as_json:
            named = {"id": one.id, "designation": one.designation, "title": say(one.title)}
            own = {"built_in": one.id in procedures.BUILT_IN, "file": str(file.path)}
            emit_json(named | own | {"detectors": [spec.subject for spec in one.detectors]})
        elif one:
            origin = say(one.instrument) if one.id in procedures.BUILT_IN else str(file.path)
            rows.append((one.id, one.designation, origin))
    emit_table(rows)


@procedure.command(help=tr("command.procedure_show"))
def show(procedure_id: ProcedureId) -> None:
    emit(decode(procedures.procedure_path(procedure_id).read_bytes()).rstrip())


@procedure.command(help=tr("command.procedure_copy"))
def copy(
    procedure_id: ProcedureId,
    new_id: Annotated[str, typer.Argument(metavar="NEW_ID", help=tr("cli.new_id"))],
) -> None:
    emit(str(procedures.copy_procedure(procedure_id, new_id)))


@procedure.command(help=tr("command.procedure_validate"))
def validate(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[FILE|ID]...", help=tr("cli.procedure_files"))
    ] = None,
) -> None:
    files = [procedures.procedure_file(_path(one)) for one in names or ()]
    for file in (files := files or procedures.procedure_files()):
        if file.problem:
            report(file.problem)
        elif file.procedure:
            emit(tr("cli.procedure_valid", id=file.procedure.id))
    raise typer.Exit(2 if any(file.problem for file in files) else 0)


def _path(name: str) -> Path:
    path = Path(name)
    is_path = path.is_file() or path.suffix.lower() == ".toml" or path.name != name
    return path if is_path else procedures.procedure_path(name)


@procedure.command(help=tr("command.procedure_adopt"))
def adopt(record_id: RecordId) -> None:
    store = Store()
    current = procedures.load_procedure(load(store, record_id).procedure.id)
    draft = drafts.adopt(store, record_id, current)
    print_findings(draft.id, draft.findings)
