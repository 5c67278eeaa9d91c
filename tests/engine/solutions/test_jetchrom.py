"""Table 1.1 of JETchrom's appendix, made with the built-in glassware."""

import pytest

from fieldkit.solutions.preparing import parse_dilution, plan_solution, prepare_solution

STARTS = {
    "ГСО": {"stock": {"concentration": "1,0 мг/см³", "error": 1}},
    "anthracene": {"stock": {"concentration": "0,200 мг/см³", "error": 5}},
    "glucose": {"stock": {"concentration": "10 ммоль/дм³", "error": 1}, "substance": "Глюкоза"},
    "2.1.3": {"weighing": {"mass": "10 мг", "flask": 1000}},
}
# What each is made from, how, and the concentration that the document prints, mg/cm³.
RECIPES = {
    "2.1.2": ("anthracene", "1/100", 2e-3),
    "2.2.1": ("ГСО", "1/100", 1e-2),
    "2.2.2": ("2.2.1", "1/50", 2e-4),
    "2.2.3": ("ГСО", "1/1000", 1e-3),
    "2.2.4": ("2.2.3", "1/50", 2e-5),
    "2.2.5": ("ГСО", "1/50", 2e-2),
    "2.2.6": ("2.2.5", "5/100", 1e-3),
    "2.2.7": ("ГСО", "1/200", 5e-3),
    "2.2.8": ("2.2.7", "1/100", 5e-5),
    "2.2.9": ("ГСО", "1+1", 0.5),
    "2.2.10": ("2.2.9", "1/500", 1e-3),
    "2.2.11": ("anthracene", "0,5/10", 0.01),
    "2.2.12": ("2.2.11", "5/50", 1e-3),
    "2.2.13": ("2.1.2", "1/10", 2e-4),
    "2.2.14": ("2.2.13", "5/100", 1e-5),
    "2.2.15": ("2.2.14", "0,2/200", 1e-8),
    "2.2.16": ("glucose", "5/10", 0.9),
    "2.2.17": ("2.2.16", "5/25", 1.8e-1),
    "2.2.18": ("2.1.3", "0,1/200", 5e-6),
    "2.2.19": ("2.2.18", "10/50", 1e-6),
}


def recipe(name):
    if name in STARTS:
        return STARTS[name] | {"procedure": "jetchrom", "dilutions": []}
    source, step, _ = RECIPES[name]
    before = recipe(source)
    return before | {"dilutions": [*before["dilutions"], parse_dilution(step)]}


@pytest.mark.parametrize("name", RECIPES)
def test_the_recipe_gives_its_concentration_within_the_bound(name, home):
    found = prepare_solution(recipe(name), home).assessment
    # The document takes 180 g/mol for glucose's 180.16.
    rounding = 1e-3 if name in ("2.2.16", "2.2.17") else 1e-12
    assert found.concentration == pytest.approx(RECIPES[name][2], rel=rounding, abs=0)
    assert found.status == "pass"


@pytest.mark.parametrize("name", RECIPES)
def test_a_plan_is_no_longer_and_no_less_accurate_than_the_recipe(name, home):
    printed = prepare_solution(recipe(name), home)
    goal = {"target": f"{RECIPES[name][2]} mg/cm3"}
    planned = plan_solution(recipe(name) | {"dilutions": []}, goal, home)
    assert abs(planned.miss) < 0.1
    assert (len(planned.solution.dilutions), planned.assessment.error) <= (
        len(printed.solution.dilutions),
        printed.assessment.error,
    )


def test_reserpine_is_weighed_below_the_least_load_of_the_documents_balance(home):
    notes = prepare_solution(recipe("2.2.18"), home).assessment.notes
    assert notes[0].code == "solution.mass_outside"
