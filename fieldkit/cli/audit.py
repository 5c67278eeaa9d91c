"""`fieldkit audit`."""

import typer

from fieldkit.audit import audit
from fieldkit.cli.options import AsJson
from fieldkit.cli.output import emit, emit_json, warn
from fieldkit.language import say
from fieldkit.store.folder import Store


def audit_store(as_json: AsJson = False) -> None:
    found = audit(Store())
    for fault in found.faults:
        if as_json:
            place = {"file": str(fault.file), "id": fault.id or None}
            emit_json(place | {"error": say(fault.message)})
        else:
            warn(fault.text)
    (warn if as_json else emit)(say(found.conclusion))
    if found.faults:
        raise typer.Exit(1)
