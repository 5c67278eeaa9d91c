"""Commands that write documents."""

from pathlib import Path
from typing import Annotated

import typer

from engine.message import Failure, Refusal
from fieldkit.certificates import set_certificate_number
from fieldkit.cli.options import RecordId, option, output_option
from fieldkit.cli.output import report
from fieldkit.language import tr
from fieldkit.protocols.output import write_document
from fieldkit.store.atomic import write_atomically
from fieldkit.store.folder import Store
from fieldkit.verification import load

_OUTPUT = output_option("document.output")
Template = Annotated[Path | None, option("--template", "FILE", "document.template")]


def protocol(
    record_id: RecordId, output: Annotated[Path, _OUTPUT], template: Template = None
) -> None:
    store = Store()
    verification = load(store, record_id)
    write_document(store, verification, "protocol", output, template)
    for sha256 in verification.document["files"]:
        try:
            store.file(sha256)
        except Failure as failure:
            report(failure)  # The figures stand, and the protocol says which plot it lacks.


def certificate(
    record_id: RecordId,
    output: Annotated[Path | None, _OUTPUT] = None,
    number: Annotated[str | None, typer.Option("--number", help=tr("document.number"))] = None,
    template: Template = None,
) -> None:
    if output is None and number is None:
        raise Refusal.of("document.nothing_asked")
    store = Store()
    verification = load(store, record_id)
    if number is not None:
        set_certificate_number(store, verification, number)
    if output:
        fit = verification.findings.verdict == "fit"
        write_document(store, verification, "certificate" if fit else "notice", output, template)


def template(
    output: Annotated[Path, output_option("document.starter")],
) -> None:
    from fieldkit.protocols.formats.template import starter

    if output.suffix.lower() != ".docx":
        raise Refusal.of("document.starter_format").in_file(output)
    if output.exists():
        raise Refusal.of("document.starter_exists").in_file(output)
    write_atomically(output, starter())
