"""Arguments and options that several commands share."""

from typing import Annotated, Any

import typer

from fieldkit.language import tr

RecordId = Annotated[str, typer.Argument(metavar="ID", help=tr("cli.id"), show_default=False)]
AsJson = Annotated[bool, typer.Option("--json", help=tr("cli.json"))]
Working = Annotated[bool, typer.Option("--working", help=tr("cli.working"))]


def option(flag: str, metavar: str, help_code: str, **values: object) -> Any:
    """An option with translated help, and no default worth showing."""
    return typer.Option(flag, metavar=metavar, help=tr(help_code, **values), show_default=False)


def output_option(help_code: str) -> Any:
    return typer.Option("-o", "--output", metavar="FILE", help=tr(help_code))
