"""From what was typed to a prepared or planned solution."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from engine.formulas import ALLOWANCE, relative_deviation
from engine.message import Refusal
from engine.schema import validate
from engine.solutions.assessment import Assessment, assess
from engine.solutions.glassware import Glassware
from engine.solutions.planner import Goal, plan
from engine.solutions.recipe import Recipe, Rules, Solution, prepare
from fieldkit import clock
from fieldkit.solutions.files import load_glassware, molar_mass_of, rules_for

# A plus inside 1e+1 is no mixture.
_STEP = re.compile(
    r"(?P<aliquot>[^/@]+?)(?P<sign>/|(?<![eEеЕ])\+)(?P<rest>[^/@]+)(?:@(?P<with>.+))?"
)


@dataclass(frozen=True)
class Prepared:
    """A solution and all that is shown of it. A plan has its `target` (mg/cm³) and `miss` (%)."""

    solution: Solution
    rules: Rules
    assessment: Assessment
    target: float | None = None
    miss: float | None = None


def parse_dilution(typed: str) -> dict[str, str]:
    """`1/100` is an aliquot and a flask, `1+1` an aliquot and solvent; `@name` is the pipette."""
    if len(typed) > 200 or not (match := _STEP.fullmatch(typed.strip())):
        raise Refusal.of("solution.step_expected", typed=typed[:60])
    key = "flask" if match["sign"] == "/" else "added"
    return {"aliquot": match["aliquot"], key: match["rest"], "pipette": match["with"] or ""}


def review(solution: Solution) -> Prepared:
    """The figures of a solution that was kept."""
    rules = rules_for(solution.procedure)
    return Prepared(solution, rules, assess(solution, rules))


def prepare_solution(recipe: Mapping[str, object], home: Path) -> Prepared:
    """`recipe` has the keys of `Recipe`, with values as typed; its `date` is today by default."""
    return review(prepare(_recipe(recipe), load_glassware(home)))


def plan_solution(recipe: Mapping[str, object], goal: Mapping[str, object], home: Path) -> Prepared:
    """The `recipe`, carried on by the dilutions that reach the `goal` (the keys of `Goal`)."""
    start, wanted, glassware = _recipe(recipe), validate(Goal, goal), load_glassware(home)
    target = start.by_mass(wanted.target)
    made = [start.weighing.flask] if start.weighing else [math.inf]
    made += [step.volume for step in start.dilutions]
    steps = plan(
        review(prepare(start, glassware)).assessment,
        target,
        _chosen(glassware, wanted),
        wanted.tolerance,
        min(wanted.available or math.inf, made[-1]),
    )
    whole = validate(Recipe, dict(start) | {"dilutions": [*start.dilutions, *steps]})
    planned = review(prepare(whole, glassware))
    miss = relative_deviation(planned.assessment.concentration, target)
    return replace(planned, target=target, miss=miss if abs(miss) > ALLOWANCE else 0.0)


def _recipe(typed: Mapping[str, object]) -> Recipe:
    recipe = validate(Recipe, {"date": clock.today(), **typed})
    if recipe.molar_mass or not recipe.substance:
        return recipe
    return recipe.model_copy(update={"molar_mass": molar_mass_of(recipe.substance)})


def _chosen(glassware: Glassware, goal: Goal) -> Glassware:
    flasks = goal.flasks or [flask.capacity for flask in glassware.flasks]
    return glassware.only(goal.pipettes or list(glassware.pipettes), flasks)
