"""The glassware at hand, and what each procedure asks of its solutions."""

import tomllib
from functools import cache
from pathlib import Path

from engine.message import Failure, Refusal
from engine.procedure import Substance, find_substance
from engine.schema import validate
from engine.solutions.glassware import Glassware
from engine.solutions.recipe import Rules
from fieldkit.paths import DATA
from fieldkit.procedures import common_substances
from fieldkit.readers.text import decode, read_bytes
from fieldkit.store.atomic import write_atomically
from fieldkit.toml_files import LARGEST_FILE, read_toml

STARTER = DATA / "glassware.toml"
GENERAL = "general"


def glassware_file(home: Path) -> Path:
    """The user's own file if there is one, else the built-in one."""
    own = home / STARTER.name
    # A broken link must be reported, not passed over for other tolerances.
    return own if own.exists() or own.is_symlink() else STARTER


def load_glassware(home: Path) -> Glassware:
    path = glassware_file(home)
    try:
        return validate(Glassware, read_toml(path))
    except Refusal as refusal:
        raise refusal.in_file(path) from None


def glassware_text(home: Path) -> str:
    """The file in force, once it is known to be sound."""
    load_glassware(home)
    return decode(read_bytes(glassware_file(home), LARGEST_FILE))


def copy_starter(home: Path) -> Path:
    """Put the built-in file into the data folder for editing; never over the user's own."""
    if (own := glassware_file(home)) != STARTER:
        raise Failure.of("solution.own_glassware").in_file(own)
    own = home / STARTER.name
    write_atomically(own, STARTER.read_bytes())
    return own


@cache
def _rules() -> dict[str, Rules]:
    data = tomllib.loads((DATA / "solutions.toml").read_text(encoding="utf-8"))
    return {key: validate(Rules, table) for key, table in data.items()}


def procedures_with_rules() -> list[str]:
    return [key for key in _rules() if key != GENERAL]


def rules_for(procedure: str) -> Rules:
    """A procedure with no appendix on solutions has the general bound alone."""
    return _rules().get(procedure) or _rules()[GENERAL]


def molar_mass_of(substance: str) -> float | None:
    known = {key: validate(Substance, table) for key, table in common_substances().items()}
    return known[key].molar_mass if (key := find_substance(known, substance)) else None
