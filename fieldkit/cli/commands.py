"""The table of subcommands."""

from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from fieldkit.cli.output import emit
from fieldkit.language import tr
from fieldkit.version import __version__

# Name, then `module:attribute` under `fieldkit.cli`: a function, or a Typer of subcommands.
# The line of help is `command.<name>` in the translations.
COMMANDS = {
    "demo": "demo:demo",
    "check": "check:check",
    "blank": "jobs:blank",
    "import": "jobs:import_job",
    "export": "jobs:export",
    "list": "listing:list_records",
    "show": "records:show",
    "seal": "records:seal",
    "amend": "records:amend",
    "discard": "records:discard",
    "restore": "records:restore",
    "journal": "records:journal",
    "protocol": "documents:protocol",
    "certificate": "documents:certificate",
    "template": "documents:template",
    "sync": "sync:sync",
    "arshin": "arshin:arshin",
    "due": "history:due",
    "history": "history:history",
    "logbook": "history:logbook",
    "audit": "audit:audit_store",
    "trace": "trace:trace",
    "solution": "solution:solution",
    "procedure": "procedure:procedure",
    "settings": "settings:settings",
    "selftest": "selftest:selftest",
}


def _print_version(asked: bool) -> None:
    if asked:
        emit(f"fieldkit {__version__}")
        raise typer.Exit


def invoke(arguments: Sequence[str]) -> int:
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )

    @app.callback(help=tr("command.fieldkit"))
    def options(
        version: Annotated[
            bool,
            typer.Option(
                "--version", callback=_print_version, is_eager=True, help=tr("command.version")
            ),
        ] = False,
    ) -> None:
        pass

    for name, location in COMMANDS.items():
        module, attribute = location.split(":")
        # The list of commands needs only their names; the one that runs needs its module.
        runs = name == next((one for one in arguments if one[:1] != "-"), None)
        command = getattr(import_module(f"fieldkit.cli.{module}"), attribute) if runs else _listed
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, help=tr(f"command.{name}"), no_args_is_help=True)
        else:
            app.command(name, help=tr(f"command.{name}"))(command)
    try:
        app(list(arguments), prog_name="fieldkit")
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else 0
    return 0


def _listed() -> None:
    raise typer.Exit(2)
