"""`fieldkit demo`."""

import tempfile
from pathlib import Path
from typing import Annotated

import typer

from fieldkit.cli.findings import print_findings
from fieldkit.cli.output import emit
from fieldkit.cli.terminal import has_terminal, open_app
from fieldkit.demo import EXAMPLES, add_example, keep_documents
from fieldkit.language import current_language, tr
from fieldkit.protocols.output import write_document
from fieldkit.store.folder import Store
from fieldkit.store.settings import change_settings


def demo(
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help=tr("cli.demo_output"))
    ] = None,
) -> None:
    with tempfile.TemporaryDirectory(prefix="fieldkit-demo-", ignore_cleanup_errors=True) as name:
        store = Store(Path(name))
        if has_terminal() and not output:
            record = [add_example(store, example) for example in EXAMPLES][-1].record
            people = {"verifier": record.verifier, "organisation": record.organisation}
            change_settings(store.home, language=current_language(), **people)
            status = open_app(store.home, demo=True)
            if kept := keep_documents(store):
                emit(tr("cli.demo_kept", folder=kept))
            raise typer.Exit(status)
        example, path = add_example(store, "pgc5009"), output or Path("fieldkit-demo.pdf")
        print_findings(example.record.instrument.type, example.findings)
        write_document(store, example, "protocol", path)
        emit(tr("cli.demo_written", path=path.absolute()))
