"""Arguments and options that several commands share."""

from typing import Annotated

import typer

from fieldkit.language import tr

RecordId = Annotated[str, typer.Argument(metavar="ID", help=tr("cli.id"), show_default=False)]
AsJson = Annotated[bool, typer.Option("--json", help=tr("cli.json"))]
Working = Annotated[bool, typer.Option("--working", help=tr("cli.working"))]
