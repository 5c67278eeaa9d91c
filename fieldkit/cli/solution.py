"""`fieldkit solution`: weigh, dilute and plan control solutions."""

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated

import typer

from engine import fields as f
from engine.message import Message, Refusal
from engine.solutions.planner import TOLERANCE
from fieldkit.cli.options import option
from fieldkit.cli.output import emit, emit_json
from fieldkit.language import say, tr
from fieldkit.paths import default_home
from fieldkit.solutions import account, files
from fieldkit.solutions.preparing import Prepared, parse_dilution, plan_solution, prepare_solution

WIDTH = 79
# How the command line spells the keys that are not `--key`.
_SPELLING = {
    ("stock", "concentration"): "STOCK",
    ("target",): "TARGET",
    ("dilutions",): "STEP",
    ("weighing", "date"): "--weighed",
    ("flasks",): "--flask",
    ("pipettes",): "--pipette",
}

solution = typer.Typer(rich_markup_mode=None)

Stock = Annotated[str, typer.Argument(metavar="STOCK", help=tr("solution.help_stock"))]
Steps = Annotated[list[str] | None, typer.Argument(metavar="STEP", help=tr("solution.help_steps"))]
Error = Annotated[str, option("--error", "%", "solution.help_error")]
Procedure = Annotated[
    str,
    option("--procedure", "ID", "solution.help_procedure", known=files.procedures_with_rules()),
]
Substance = Annotated[str, option("--substance", "NAME", "solution.help_substance")]
Solvent = Annotated[str, option("--solvent", "NAME", "solution.help_solvent")]
MolarMass = Annotated[str, option("--molar-mass", "G/MOL", "solution.help_molar_mass")]
Day = Annotated[str, option("--date", "DATE", "solution.help_date")]
Json = Annotated[bool, typer.Option("--json", help=tr("solution.help_json"))]


@solution.command(help=tr("solution.help_weigh"))
def weigh(
    flask: Annotated[str, option("--flask", "VOLUME", "solution.help_flask")],
    steps: Steps = None,
    mass: Annotated[str, option("--mass", "MASS", "solution.help_mass")] = "",
    empty: Annotated[str, option("--empty", "MASS", "solution.help_empty")] = "",
    loaded: Annotated[str, option("--loaded", "MASS", "solution.help_loaded")] = "",
    purity: Annotated[str, option("--purity", "%", "solution.help_purity")] = "",
    weighed: Annotated[str, option("--weighed", "DATE", "solution.help_weighed")] = "",
    procedure: Procedure = "",
    substance: Substance = "",
    solvent: Solvent = "",
    date: Day = "",
    as_json: Json = False,
) -> None:
    weighing = _given(
        mass=mass, empty=empty, loaded=loaded, flask=flask, purity=purity, date=weighed
    )
    with _named_as_typed(steps or []):
        recipe = _recipe(
            procedure, steps, weighing=weighing, substance=substance, solvent=solvent, date=date
        )
        _show(prepare_solution(recipe, default_home()), as_json)


@solution.command(help=tr("solution.help_dilute"))
def dilute(
    stock: Stock,
    error: Error,
    steps: Steps = None,
    procedure: Procedure = "",
    substance: Substance = "",
    molar_mass: MolarMass = "",
    solvent: Solvent = "",
    date: Day = "",
    as_json: Json = False,
) -> None:
    about = _given(substance=substance, molar_mass=molar_mass, solvent=solvent, date=date)
    with _named_as_typed(steps or []):
        recipe = _recipe(procedure, steps, stock={"concentration": stock, "error": error}, **about)
        _show(prepare_solution(recipe, default_home()), as_json)


@solution.command(help=tr("solution.help_plan"))
def plan(
    stock: Stock,
    target: Annotated[str, typer.Argument(metavar="TARGET", help=tr("solution.help_target"))],
    error: Error,
    tolerance: Annotated[
        str, option("--tolerance", "%", "solution.help_tolerance", usual=TOLERANCE)
    ] = "",
    available: Annotated[str, option("--available", "VOLUME", "solution.help_available")] = "",
    pipettes: Annotated[
        list[str] | None, option("--pipette", "NAME", "solution.help_pipettes")
    ] = None,
    flasks: Annotated[list[str] | None, option("--flask", "VOLUME", "solution.help_flasks")] = None,
    procedure: Procedure = "",
    substance: Substance = "",
    molar_mass: MolarMass = "",
    solvent: Solvent = "",
    date: Day = "",
    as_json: Json = False,
) -> None:
    about = _given(substance=substance, molar_mass=molar_mass, solvent=solvent, date=date)
    goal = _given(tolerance=tolerance, available=available, pipettes=pipettes, flasks=flasks)
    with _named_as_typed([]):
        recipe = _recipe(procedure, [], stock={"concentration": stock, "error": error}, **about)
        _show(plan_solution(recipe, {"target": target, **goal}, default_home()), as_json)


@solution.command(help=tr("solution.help_glassware"))
def glassware(
    copy: Annotated[bool, typer.Option("--copy", help=tr("solution.help_copy"))] = False,
) -> None:
    home = default_home()
    if copy:
        emit(str(files.copy_starter(home)))
    else:
        emit(files.glassware_text(home).rstrip("\n"))


def _given(**typed: object) -> dict[str, object]:
    return {key: value for key, value in typed.items() if value}


def _recipe(procedure: str, steps: list[str] | None, **typed: object) -> dict[str, object]:
    try:
        # A mistyped procedure must not pass for one that has no rules.
        known = procedure and f.choice(*files.procedures_with_rules())(procedure)
    except Refusal as refusal:
        raise refusal.at("procedure") from None
    return _given(procedure=known, dilutions=[parse_dilution(one) for one in steps or []], **typed)


@contextmanager
def _named_as_typed(steps: Sequence[str]) -> Iterator[None]:
    """Refusals name the argument or option, not the key behind it."""

    def named(message: Message) -> Message:
        match message.place:
            case ():
                return message
            case ("dilutions", int(index), *_) if index < len(steps):
                return replace(message, place=(steps[index],))
        keys = tuple(part for part in message.place if isinstance(part, str))
        return replace(message, place=(_SPELLING.get(keys, f"--{keys[-1].replace('_', '-')}"),))

    try:
        yield
    except Refusal as refusal:
        if refusal.file:
            raise
        raise Refusal(*map(named, refusal.messages)) from None


def _show(prepared: Prepared, as_json: bool) -> None:
    if as_json:
        emit_json(_json(prepared))
        return
    for number, section in enumerate(account.sections(prepared)):
        emit(("\n" if number else "") + _wrapped(section.title, ""))
        for line in section.lines:
            emit(_wrapped(line, "  "))


def _wrapped(text: str, indent: str) -> str:
    """A figure keeps its % on its own line."""
    wrapper = textwrap.TextWrapper(WIDTH, indent, f"{indent}    ", break_on_hyphens=False)
    return wrapper.fill(text.replace(" %", "\u00a0%")).replace("\u00a0%", " %")


def _json(prepared: Prepared) -> dict[str, object]:
    found = prepared.assessment
    steps = [
        step.dump() | {"concentration": stage.concentration, "error": stage.error}
        for step, stage in zip(prepared.solution.dilutions, found.stages[1:], strict=True)
    ]
    return {
        "concentration": found.concentration,
        "unit": "mg/cm3",
        "error": found.error,
        "worst_error": found.worst_error,
        "limit": found.bound,
        "status": "fail" if found.faults else "pass",
        "use_by": found.use_by and found.use_by.isoformat(),
        "target": prepared.target,
        "miss": prepared.miss,
        "steps": steps,
        "faults": [say(fault) for fault in found.faults],
        "notes": [say(note) for note in found.notes],
        "sample": None if found.faults else account.sample_data(prepared.solution),
    }
