import json
import shlex
from datetime import date

import pytest

from engine.message import Refusal
from engine.record import Sample
from engine.schema import validate
from fieldkit.cli import run
from fieldkit.solutions.account import sample_data
from fieldkit.solutions.files import STARTER
from fieldkit.solutions.preparing import plan_solution, prepare_solution, review

WEIGH = "weigh --empty '52,314 г' --loaded '52.564 g' --flask 100 --date 21.12.2026"
OWN = """
[[flasks]]
capacity = "250 мл"
tolerance = "0,5 мл"
source = "паспорт"

[pipettes."Мора 2"]
kind = "one-mark"
capacity = 2
tolerance = "2 %"
source = "паспорт"
"""


@pytest.fixture
def command(capsys):
    def call(line):
        status = run(["solution", *shlex.split(line)])
        return status, *capsys.readouterr()

    return call


def own_glassware(home, text, encoding="utf-8"):
    home.mkdir(exist_ok=True)
    (home / "glassware.toml").write_text(text, encoding=encoding)


def test_weighing_shows_the_result_its_working_and_the_rules(command):
    status, out, _ = command(f"{WEIGH} 1/100 --procedure GOST-8.485 --substance heptane")
    assert status == 0
    assert out.startswith("heptane, 0.025 mg/cm³, 21.12.2026\n")
    assert "Error ±1.71 % (P = 0.95): within the bound of 10 %" in out  # 1.1·√(4·0.2² + 1.5²)
    assert "m = m2 − m1 = 52564 − 52314 = 250 mg  (А.2)" in out
    assert "Use by the end of 21.12.2026" in out
    assert "glass-stoppered" in out


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize(
    "line",
    [
        f"{WEIGH} --purity 99,85 '200 мкл/50 мл@dispenser-200' 1+9 --procedure gost-8.485",
        "dilute '10 ммоль/дм3' 0,02/10 --error 1 --substance глюкоза --procedure jetchrom",
        "plan '10 mg/ml' '1·10⁻⁹ г/см³' --error 1 --procedure flexar",
    ],
)
def test_output_fits_80_columns(command, monkeypatch, language, line):
    monkeypatch.setenv("FIELDKIT_LANG", language)
    status, out, err = command(line)
    assert (status, err) == (0, "")
    assert 60 < max(map(len, out.splitlines())) < 80


def test_dilution_as_json(command):
    _, out, _ = command("dilute '0,2 мг/см³' 0,5/10@graduated-05 5/50@one-mark-5 --error 5% --json")
    data = json.loads(out)
    assert [step["concentration"] for step in data["steps"]] == pytest.approx([0.01, 0.001])
    assert data["error"] == pytest.approx(1.1 * (25 + 1 + 0.25 + 0.36 + 0.0576) ** 0.5)
    assert (data["status"], data["limit"], data["use_by"]) == ("pass", 10, None)
    assert data["sample"]["concentration"] == "0.001 mg/cm3"


def test_a_solution_beyond_the_bound_is_marked_and_is_no_sample(command):
    line = "dilute 1mg/ml 0.5/100@graduated-10 --error 1"
    assert "DO NOT USE: the solution's error is beyond 10 %" in command(line)[1]
    data = json.loads(command(f"{line} --json")[1])
    assert (data["status"], data["sample"]) == ("fail", None)


def test_a_plan_keeps_to_the_glassware_named(command):
    line = "plan 1mg/ml 0.1µg/ml --error 1 --pipette one-mark-1 --flask 100 --flask '50 мл' --json"
    data = json.loads(command(line)[1])
    assert [(step["aliquot"], step["flask"]) for step in data["steps"]] == [(1, 100), (1, 100)]
    assert (data["target"], data["miss"]) == (pytest.approx(1e-4), 0)


@pytest.mark.parametrize(
    ("line", "status", "told"),
    [
        ("dilute 1 1/100 --error 1", 2, "STOCK: the unit is missing"),
        ("dilute 1mg/ml 1:100 --error 1", 2, "“1:100” is not a step"),
        ("dilute 1mg/ml 1/100 1/33 --error 1", 2, "1/33: there is no flask of 33 cm³"),
        ("dilute 1mg/ml '1 g/100' --error 1", 2, "1 g/100: “g” measures something else"),
        ("dilute 1mg/ml --error nan", 2, "--error: “nan” is not a number"),
        ("dilute 1mmol/l --error 1", 2, "--molar-mass: a molar concentration needs"),
        ("dilute 1mg/ml --error 1 --procedure jetchrome", 2, "did you mean “jetchrom”"),
        ("weigh --flask 100", 2, "--mass: give either"),
        ("weigh --flask 100 --mass 1g --purity 101", 2, "--purity: 101 % is not possible"),
        ("weigh --flask 100 --mass 1g --weighed 1/2/26", 2, "--weighed: “1/2/26” is not a date"),
        ("plan 1mg/ml 1g/ml --error 1", 2, "TARGET: the target is above the stock's 1 mg/cm³"),
        ("plan 1mg/ml 1µg/ml --error 1 --tolerance 50", 2, "--tolerance: 50 % is not possible"),
        ("plan 1mg/ml 1µg/ml --error 1 --flask x", 2, "--flask: “x” is not a number"),
        ("plan 1mg/ml 3µg/ml --error 1 --pipette one-mark-1 --flask 10", 1, "no chain of up to"),
    ],
)
def test_errors_name_what_was_typed(command, line, status, told):
    found, out, err = command(line)
    assert (found, out) == (status, "")
    assert told in err


def test_own_glassware_replaces_the_built_in(command, home):
    own_glassware(home, OWN, "cp1251")
    data = json.loads(command("dilute 1mg/ml '2/250@Мора 2' --error 1 --json")[1])
    assert (data["worst_error"], data["notes"]) == (pytest.approx(3.2), [])
    assert "no flask of 100 cm³" in command("dilute 1mg/ml 2/100 --error 1")[2]
    assert "Мора 2" in command("glassware")[1]


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("capacity = 2", "capasity = 2", "pipettes.Мора 2.capasity: unknown key; did you mean"),
        ('"0,5 мл"', '"0,5 л"', "flasks[1].tolerance: this is too large"),
        ("[[flasks]]", "[[flasks]", "line 2"),
    ],
)
@pytest.mark.parametrize("line", ["glassware", "dilute 1mg/ml --error 1"])
def test_mistakes_in_own_glassware_have_their_place(command, home, line, old, new, told):
    own_glassware(home, OWN.replace(old, new))
    status, _, err = command(line)
    assert status == 2
    assert err.startswith(str(home / "glassware.toml"))
    assert told in err


def test_the_starter_is_printed_and_copied_but_never_over_the_users_file(command, home):
    assert command("glassware")[1] == STARTER.read_text(encoding="utf-8")
    assert command("glassware --copy")[:2] == (0, f"{home / 'glassware.toml'}\n")
    assert (home / "glassware.toml").read_bytes() == STARTER.read_bytes()
    own_glassware(home, OWN)
    assert command("glassware --copy")[0] == 1
    assert (home / "glassware.toml").read_text(encoding="utf-8") == OWN


HEPTANE = {
    "procedure": "gost-8.485",
    "substance": "гептан",
    "solvent": "нонан\n{х. ч.}",
    "date": "21.12.2026",
    "weighing": {"mass": "250 mg", "flask": 100},
    "dilutions": [{"aliquot": 1, "flask": 100}],
}


def test_a_solution_becomes_a_detectors_sample(home):
    data = sample_data(prepare_solution(HEPTANE, home).solution, date(2026, 12, 21))
    sample = validate(Sample, data)
    assert (sample.substance, sample.concentration.to("mg/cm3")) == ("гептан", 0.025)
    assert sample.preparation == (
        "навеска 250 мг в колбе 100 см³ → 1 см³ до 100 см³; растворитель: нонан {х. ч.}; "
        "получено 0,025 мг/см³; погрешность ±1,71 % (P = 0,95, по принятым допускам); "
        "приготовлен 21.12.2026; годен по 21.12.2026"
    )


@pytest.mark.parametrize(("day", "code"), [(20, "not_yet_made"), (22, "solution.expired")])
def test_a_solution_is_no_sample_outside_its_days(home, day, code):
    with pytest.raises(Refusal, match=code):
        sample_data(prepare_solution(HEPTANE, home).solution, date(2026, 12, day))


def test_a_kept_solution_outlives_a_change_of_glassware(home):
    prepared = prepare_solution(HEPTANE, home)
    own_glassware(home, OWN)
    assert review(prepared.solution) == prepared


def test_a_plan_can_carry_on_from_dilutions_already_made(home):
    planned = plan_solution(HEPTANE, {"target": "2,5 мкг/мл", "flasks": [100]}, home)
    steps = planned.solution.dilutions
    assert [(step.aliquot, step.flask) for step in steps] == [(1, 100), (10, 100)]
