"""`fieldkit selftest`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fieldkit.cli.options import AsJson, output_option
from fieldkit.cli.output import emit, emit_json, emit_table
from fieldkit.language import current_language, say, tr
from fieldkit.paths import default_home
from fieldkit.protocols.output import check_path
from fieldkit.selftest import summary
from fieldkit.selftest.report import default_path, write_report
from fieldkit.selftest.validation import Validation, validate_program
from fieldkit.store.settings import read_settings
from fieldkit.version import __version__


def selftest(
    output: Annotated[Path | None, output_option("selftest.output")] = None,
    as_json: AsJson = False,
) -> None:
    if output:
        check_path(output)
    home = default_home().absolute()
    validation, written = validate_program(home), None
    path = output or default_path(home, validation)
    try:
        write_report(validation, read_settings(home), path)
        written = path
    finally:
        # The findings are told even if the report cannot be written.
        if as_json:
            emit_json(_as_json(validation, written))
        else:
            _print(validation, written)
    raise typer.Exit(0 if validation.passed else 1)


def _print(validation: Validation, report: Path | None) -> None:
    emit(say(summary.examples_line(validation)))
    emit_table([one.path.name, say(summary.file_line(one))] for one in validation.files)
    for line in summary.discrepancies(validation, current_language()):
        emit(f"  - {line}")
    emit(say(summary.conclusion(validation)))
    if report:
        emit(tr("selftest.report", path=report))


def _as_json(validation: Validation, report: Path | None) -> dict[str, Any]:
    return {
        "passed": validation.passed,
        "version": __version__,
        "report": report and str(report),
        "examples": [{"id": one.example.id, "passed": one.passed} for one in validation.outcomes],
        "procedures": [
            {
                "file": str(one.path),
                "sha256": one.sha256,
                "covered": bool(one.tables),
                "passed": one.passed,
            }
            for one in validation.files
        ],
        "discrepancies": list(summary.discrepancies(validation, current_language())),
    }
