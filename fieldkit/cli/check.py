"""`fieldkit check`."""

from pathlib import Path
from typing import Annotated

import typer

from engine.evaluate import evaluate
from engine.findings import Findings
from engine.message import Message, Problem
from fieldkit.cli.findings import findings_json, print_findings
from fieldkit.cli.options import AsJson, Working
from fieldkit.cli.output import emit_json, report
from fieldkit.jobs.reading import read_job
from fieldkit.language import explain, tr
from fieldkit.procedures import shadowing

_STATUSES = {"fit": 0, "incomplete": 3, "unfit": 4}
_WORST_FIRST = (2, 4, 3, 0)


def check(
    jobs: Annotated[list[str], typer.Argument(metavar="JOB...", help=tr("cli.jobs"))],
    as_json: AsJson = False,
    working: Working = False,
) -> None:
    statuses = set()
    for name in jobs:
        try:
            findings, warnings = _evaluated(Path(name))
        except Problem as problem:
            report(problem.in_file(name))
            if as_json:
                emit_json({"file": name, "error": explain(problem)})
            statuses.add(2)
            continue
        if as_json:
            emit_json({"file": name} | findings_json(findings, warnings))
        else:
            print_findings(name, findings, warnings, working=working)
        statuses.add(_STATUSES[findings.verdict])
    raise typer.Exit(min(statuses, key=_WORST_FIRST.index))


def _evaluated(path: Path) -> tuple[Findings, list[Message]]:
    job = read_job(path)
    record = job.record
    if record.method:
        from fieldkit.coefficients import with_stored_coefficients
        from fieldkit.store.folder import Store

        record = with_stored_coefficients(Store(), job.procedure, record)
    return evaluate(job.procedure, record), shadowing(job.procedure.id)
