"""Solutions made with glassware of the tests' own, so that edits of the data move no figure."""

from engine.schema import validate
from engine.solutions.assessment import assess
from engine.solutions.glassware import Glassware
from engine.solutions.recipe import Recipe, prepare
from fieldkit.solutions.files import rules_for

GLASSWARE = {
    "balance": {"tolerance": "0.5 mg"},
    "flasks": [
        {"capacity": 10, "tolerance": 0.05},
        {"capacity": 50, "tolerance": 0.1},
        {"capacity": 100, "tolerance": 0.2, "source": "certificate"},
    ],
    "pipettes": {
        "small": {"kind": "graduated", "capacity": 1, "tolerance": "0.01 ml", "division": 0.1},
        "large": {"kind": "graduated", "capacity": 10, "tolerance": "0.1 ml", "division": 1},
        "one": {
            "kind": "one-mark",
            "capacity": 1,
            "tolerance": "0.015 ml",
            "source": "certificate",
        },
        "big": {"kind": "one-mark", "capacity": 25, "tolerance": "0.06 ml"},
        "piston": {"kind": "dispenser", "capacity": 0.2, "tolerance": "1 %", "division": 0.1},
    },
}


def glassware(**changes):
    return validate(Glassware, GLASSWARE | changes)


def made(*dilutions, at_hand=None, **recipe):
    if "weighing" not in recipe:
        recipe.setdefault("stock", {"concentration": "1 mg/cm3", "error": 1})
    recipe = {"date": "21.12.2026", "dilutions": list(dilutions), **recipe}
    return prepare(validate(Recipe, recipe), at_hand or glassware())


def assessed(*dilutions, **recipe):
    solution = made(*dilutions, **recipe)
    return assess(solution, rules_for(solution.procedure))


def step(aliquot, flask, pipette=""):
    return {"aliquot": aliquot, "flask": flask, "pipette": pipette}
