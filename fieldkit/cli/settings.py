"""`fieldkit settings`."""

from typing import Annotated

import typer

from engine.message import Refusal
from engine.schema import unknown
from fieldkit.cli.output import emit, emit_table
from fieldkit.language import tr
from fieldkit.paths import default_home
from fieldkit.preferences import PARSERS, set_preference
from fieldkit.store.settings import read_settings


def settings(
    key: Annotated[str | None, typer.Argument(help=tr("cli.setting"))] = None,
    value: Annotated[str | None, typer.Argument(help=tr("cli.setting_value"))] = None,
) -> None:
    home = default_home()
    current = {name: str(getattr(read_settings(home), name)) for name in PARSERS}
    if key is None:
        emit_table([("home", str(home)), *current.items()])
    elif key not in PARSERS:
        raise Refusal(unknown("value.unknown_key", key, list(PARSERS)))
    elif value is None:
        emit(current[key])
    else:
        set_preference(home, key, value)
