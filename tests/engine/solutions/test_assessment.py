import json
import math
from datetime import date

import pytest

from engine.message import Refusal
from engine.schema import validate
from engine.solutions.recipe import Solution
from fieldkit.language import explain, say
from tests.engine.solutions.bench_top import GLASSWARE, assessed, glassware, made, step

WEIGHED = {"empty": "52,3140 г", "loaded": "52.5640 g", "flask": "100 мл"}


def codes(messages):
    assert all(say(one, "ru") != say(one, "en") for one in messages)
    return [one.code.removeprefix("solution.") for one in messages]


def test_gost_a1_and_a2_concentration_from_two_weighings():
    found = assessed(weighing=WEIGHED, procedure="gost-8.485")
    assert found.concentration == 2.5
    # Two readings of 0.5 mg in 250 mg, and 0.2 cm³ in 100.
    assert found.error == pytest.approx(1.1 * 0.2 * math.sqrt(3))
    assert found.worst_error == pytest.approx(0.6)
    assert [(line.symbol, line.value, line.clause) for line in found.stages[0].working] == [
        ("m", 250, "А.2"),
        ("C0", 2.5, "А.1"),
    ]


def test_purity_lowers_the_concentration_and_adds_to_the_error():
    found = assessed(weighing={"mass": "0.25 g", "flask": 100, "purity": "98 %"})
    assert found.concentration == pytest.approx(2.45)
    assert found.worst_error == pytest.approx(0.6 + 2 / 0.98)


def test_gost_a3_to_a5_chain():
    found = assessed(step(2, 100), step("500 мкл", 50))
    assert [stage.concentration for stage in found.stages] == pytest.approx([1, 0.02, 2e-4])
    assert [stage.error for stage in found.stages] == pytest.approx(
        [1, 1.1 * math.sqrt(1 + 25 + 0.04), 1.1 * math.sqrt(1 + 25 + 0.04 + 4 + 0.04)]
    )
    assert (found.status, found.faults) == ("pass", ())


def test_a_mixture_feels_each_volume_by_the_solvents_share():
    found = assessed({"aliquot": 1, "pipette": "small", "added": 3})
    assert found.concentration == 0.25
    assert found.worst_error == pytest.approx(1 + 0.75 * 1 + 0.75 * 10 / 3)


def test_every_line_of_working_gives_its_own_value():
    mixed = {"aliquot": 0.2, "pipette": "piston", "added": 3}
    molar = {"stock": {"concentration": "10 mmol/l", "error": 1}, "molar_mass": 180}
    for found in (
        assessed(step(2, 100), mixed, weighing=WEIGHED | {"purity": 99}),
        assessed(**molar),
    ):
        lines = [line for stage in found.stages for line in stage.working]
        lines += [term.line for stage in found.stages for term in stage.terms]
        for line in (*lines, found.error_working):
            text = line.formula.format_map({name: one[0] for name, one in line.inputs.items()})
            text = text.translate({ord("·"): "*", ord("−"): "-", ord("²"): "**2", ord("√"): "root"})
            assert eval(text, {"root": math.sqrt}) == pytest.approx(line.value), line


@pytest.mark.parametrize(("error", "status"), [(10, "pass"), (10.001, "fail")])
def test_an_error_equal_to_the_bound_passes(error, status):
    assert assessed(stock={"concentration": "1 g/l", "error": error}).status == status


def test_a_failure_names_its_largest_source():
    found = assessed(step(0.5, 100, "large"))
    assert found.status == "fail"
    assert "graduated pipette 10 cm³" in say(found.faults[0])


@pytest.mark.parametrize(
    ("aliquot", "name"), [(1, "one"), (0.2, "small"), (5, "large"), (25, "big")]
)
def test_an_unnamed_pipette_is_the_least_accurate_likely_one(aliquot, name):
    assert made(step(aliquot, 100)).dilutions[0].pipette == name


def test_assumed_tolerances_are_told():
    assert codes(assessed(step(1, 100, "one")).notes) == []
    assert codes(assessed(step(1, 50, "one")).notes) == ["some_assumed"]


@pytest.mark.parametrize(
    ("steps", "recipe", "use_by"),
    [
        ([], {"procedure": "gost-8.485", "weighing": WEIGHED}, date(2026, 12, 24)),
        ([step(1, 100)], {"procedure": "gost-8.485", "weighing": WEIGHED}, date(2026, 12, 21)),
        ([step(1, 100)], {"procedure": "gost-8.485"}, date(2026, 12, 21)),
        ([], {"procedure": "gost-8.485"}, None),
        ([step(1, 100)], {"procedure": "flexar"}, None),
        ([step(1, 100)], {"procedure": "our-own"}, None),
    ],
)
def test_shelf_life(steps, recipe, use_by):
    assert assessed(*steps, **recipe).use_by == use_by


@pytest.mark.parametrize(("day", "faults"), [("18.12.2026", []), ("17.12.2026", ["stock_expired"])])
def test_a_dilution_of_an_old_stock_must_not_be_used(day, faults):
    found = assessed(step(1, 100), procedure="gost-8.485", weighing=WEIGHED | {"date": day})
    assert codes(found.faults) == faults


@pytest.mark.parametrize(
    ("procedure", "mass", "flask", "notes"),
    [
        ("gost-8.485", "100 mg", 100, []),
        ("gost-8.485", "99 mg", 50, ["mass_outside", "flask_outside"]),
        ("gost-8.485", "1.1 g", 100, ["concentration_outside", "weighed_outside", "mass_outside"]),
        ("flexar", "0.05 g", 50, []),
        ("flexar", "0.049 g", 10, ["mass_outside"]),
    ],
)
def test_departures_from_the_document_are_notes(procedure, mass, flask, notes):
    found = assessed(procedure=procedure, weighing={"mass": mass, "flask": flask})
    assert codes(found.notes) == [*notes, "some_assumed"]
    assert not found.faults


def test_a_solution_survives_json_with_only_the_glassware_that_it_used():
    solution = made(step("0,2 мл", 50, "piston"), weighing=WEIGHED, substance="гептан")
    data = json.loads(json.dumps(solution.dump()))
    assert validate(Solution, data) == solution
    assert list(data["glassware"]["pipettes"]) == ["piston"]


@pytest.mark.parametrize(
    ("steps", "recipe", "told"),
    [
        ([step(100, 1)], {}, "dilutions[1].aliquot: the aliquot must be smaller"),
        ([step(1, 250)], {}, "dilutions[1]: there is no flask of 250 cm³"),
        ([step(20, 100)], {}, "dilutions[1]: no pipette at hand measures 20 cm³"),
        ([step(2, 100, "small")], {}, "“small” does not measure 2 cm³"),
        ([step(0.5, 100, "one")], {}, "“one” does not measure 0.5 cm³"),
        ([step(0.01, 100, "piston")], {}, "“piston” does not measure 0.01 cm³"),
        ([step(1, 100, "smal")], {}, "did you mean “small”"),
        ([step(1, 10), step(25, 50)], {}, "dilutions[2].aliquot: only 10 cm³"),
        ([{"aliquot": 1}], {}, "either the flask or the solvent"),
        ([], {"stock": None}, "either a stock solution or a weighing"),
        ([], {"stock": {"concentration": "1 mmol/l", "error": 1}}, "molar_mass: a molar"),
        ([], {"weighing": WEIGHED | {"loaded": "52314 mg"}}, "weighing.loaded: the loaded flask"),
        ([], {"weighing": WEIGHED | {"mass": "1 g"}}, "weighing.mass: give either"),
        ([], {"weighing": WEIGHED | {"flask": 20}}, "weighing.flask: there is no flask"),
        ([], {"weighing": WEIGHED | {"date": "22.12.2026"}}, "weighing.date: the weighing is"),
        ([], {"weighing": {"mass": 250, "flask": 100}}, "weighing.mass: the unit is missing"),
        ([], {"weighing": WEIGHED, "at_hand": glassware(balance=None)}, "has no balance"),
    ],
)
def test_refusals(steps, recipe, told):
    with pytest.raises(Refusal) as caught:
        assessed(*steps, **recipe)
    assert told in explain(caught.value)


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"tolerance": 0.01}, "pipettes.p.tolerance: the unit is missing"),
        ({"tolerance": "1 ml"}, "pipettes.p.tolerance: this is too large"),
        ({"least": 2}, "pipettes.p.least: this is too large"),
        ({"division": None}, "pipettes.p.division: this key is required"),
        ({"division": "0.1 µl"}, "pipettes.p.division: the scale has more than 2000"),
        ({"kind": "one-mark"}, "pipettes.p.division: a one-mark pipette has no scale"),
    ],
)
def test_impossible_pipettes(change, told):
    with pytest.raises(Refusal) as caught:
        glassware(pipettes={"p": GLASSWARE["pipettes"]["small"] | change})
    assert told in explain(caught.value)


def test_a_flask_is_listed_once():
    with pytest.raises(Refusal) as caught:
        glassware(flasks=[{"capacity": size, "tolerance": 0.8} for size in (1000, "1 л")])
    assert "flasks[2].capacity: a flask of this capacity" in explain(caught.value)
