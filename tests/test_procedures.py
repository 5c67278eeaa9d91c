"""A laboratory's own procedure, from a file alone."""

import pytest

from engine.evaluate import evaluate
from engine.message import Refusal
from engine.procedure import Procedure
from engine.schema import validate
from fieldkit import procedures
from fieldkit.cli import run
from fieldkit.drafts import adopt
from fieldkit.language import explain, say
from fieldkit.protocols.output import document_text
from fieldkit.sealing import seal
from fieldkit.store.folder import Store
from fieldkit.verification import load
from tests.jobs import around, draft, prepared

INVENTED = """
id = "oven-1"
designation = "МП 1-2026"
title = "Хроматографы «Печка». Методика поверки"
instrument = "Хроматограф газовый"
interval_months = 24

[conditions]
temperature = { min = 10, max = 30 }

[operations.rsd]
clause = "9.1"
injections = 3
parameters = ["area"]

[measurements.oven]
name = "Температура термостата"
clause = "9.2"
formula = "set_point"
unit = "°C"
set_point = 100
tolerance = 0.5
readings = 2

[measurements.flow]
name = "Расход"
clause = "9.3"
formula = "set_point"
unit = "cm3/min"
tolerance = "2 %"

[measurements.plates]
name = "Число тарелок"
clause = "9.4"
formula = "lower_limit"
limit = 3000

[measurements.leak]
name = "Падение давления"
clause = "9.5"
formula = "upper_limit"
unit = "kPa"
limit = 5

[sample]
other_substances = true

[[detectors]]
model = "X1"
name = "опытный"
unit = "mV"
operations = ["rsd"]
limits = { rsd_area = 3 }
"""
JOB = {
    "procedure": "oven-1",
    "checks": None,
    "detectors": [{"model": "X1", "first": {"area": around(500, 2.5, 3)}}],
    "measurements": {
        "oven": [100.2, "372.75 K"],
        "flow": {"set_point": 30, "values": ["30,3 мл/мин"]},
        "plates": [3500, 3000],
        "leak": "4000 Pa",
    },
}


@pytest.fixture
def own(home):
    path = home / "procedures" / "mine.toml"
    path.parent.mkdir(parents=True)
    path.write_text(INVENTED, encoding="utf-8")
    return path


def test_an_invented_procedure_goes_through_to_a_protocol(own):
    store = Store()
    sealed = seal(store, draft(store, "pgc5009", JOB).id)
    figures = {result.name: result.value for result in sealed.findings.results}
    expected = {"rsd_area": 2.5, "oven": -0.4, "flow": 1, "plates": 3000, "leak": 4}
    assert figures == pytest.approx(expected)
    own.unlink()
    text = document_text(store, load(store, sealed.id), "protocol", 160)
    for words in ("МП 1-2026", "Температура термостата", "Число тарелок", "13.05.2028"):
        assert words in text


@pytest.mark.parametrize(
    ("name", "values", "verdict"),
    [
        ("oven", [100.2, 99.4], "unfit"),
        ("oven", [100.5, 99.5], "fit"),
        ("oven", [101], "incomplete"),
        ("flow", {"set_point": 30, "values": [29.3]}, "unfit"),
        ("flow", [30], "incomplete"),
        ("plates", [3500, 2999], "unfit"),
        ("leak", [1, 5.01], "unfit"),
        ("leak", None, "incomplete"),
    ],
)
def test_general_operations_judge_the_worst_reading(own, name, values, verdict):
    changes = JOB | {"measurements": dict(JOB["measurements"]), f"measurements.{name}": values}
    assert evaluate(*prepared("pgc5009", changes)).verdict == verdict


def test_a_draft_keeps_its_procedure_until_it_adopts_the_new_one(own):
    store = Store()
    begun = draft(store, "pgc5009", JOB)
    own.write_text(INVENTED.replace("rsd_area = 3", "rsd_area = 2"), encoding="utf-8")
    kept = load(store, begun.id)
    assert kept.findings.verdict == "fit"
    assert "has changed" in say(procedures.procedure_warnings(kept.procedure))
    assert adopt(store, begun.id, procedures.load_procedure("oven-1")).findings.verdict == "unfit"


@pytest.mark.parametrize(
    ("right", "wrong", "said"),
    [
        ("rsd_area = 3", "rsd_aera = 3", "detectors[1].limits.rsd_aera: unknown key; did you mean"),
        ("rsd_area = 3", "rsd_area = -3", "detectors[1].limits.rsd_area"),
        ("rsd_area = 3", "rsd_height = 3", "detectors[1].limits.rsd_height: nothing applies"),
        ("min = 10, max = 30", "min = 30, max = 10", "conditions.temperature: the least is above"),
        ('"lower_limit"', '"os.system"', "measurements.plates.formula: choose from"),
        ("tolerance = 0.5", 'tolerance = "1 g"', "measurements.oven.tolerance"),
        ("limit = 5", "", "measurements.leak.limit: this key is required"),
        ('"oven-1"', '"flexar"', "id: “flexar” is a built-in procedure"),
        ('"oven-1"', '"../x"', "id: “../x” cannot be a name"),
        ("[sample]", "[sample", f"line {INVENTED.splitlines().index('[sample]') + 1},"),
        (
            "[sample]",
            '[operations.accuracy]\nclause = "1"\nmethod = "oven-1"\n[sample]',
            "[method]",
        ),
    ],
)
def test_a_mistake_is_reported_with_its_place(own, capsys, right, wrong, said):
    own.write_text(INVENTED.replace(right, wrong), encoding="utf-8")
    assert run(["procedure", "validate"]) == 2
    out, err = capsys.readouterr()
    assert err.startswith(f"{own}: ")
    assert said in err
    assert out.count("no mistakes") == len(procedures.BUILT_IN)


def test_a_file_cannot_replace_a_built_in_procedure_silently(own):
    text = procedures.built_in_path("pgc5009").read_text(encoding="utf-8")
    own.write_text(text.replace("rsd_area = 1", "rsd_area = 50"), encoding="utf-8")
    assert procedures.load_procedure("PGC5009").detectors[0].limits.rsd_area == 1
    assert str(own) in say(procedures.shadowing("pgc5009"))


def test_two_files_with_one_id_are_both_refused(own):
    own.with_name("other.toml").write_bytes(own.read_bytes())
    with pytest.raises(Refusal) as refusal:
        procedures.load_procedure("oven-1")
    assert "mine.toml" in explain(refusal.value)
    assert [bool(one.problem) for one in procedures.procedure_files()[-3:]] == [False, True, True]


@pytest.mark.parametrize("built_in", procedures.BUILT_IN)
def test_a_copy_is_the_same_procedure_under_its_own_id(capsys, built_in):
    assert run(["procedure", "copy", built_in, "ours"]) == 0
    copy, source = procedures.load_procedure("ours"), procedures.load_procedure(built_in)
    assert copy == source.model_copy(update={"id": "ours"})
    assert validate(Procedure, copy.dump()) == copy
    assert [run(["procedure", "copy", built_in, name]) for name in ("ours", "flexar")] == [2, 2]
    assert [run(["procedure", *words]) for words in (["list"], ["show", "ours"])] == [0, 0]
    assert 'id = "ours"' in capsys.readouterr().out


def test_a_file_copied_by_hand_is_told_to_take_an_id_of_its_own(home):
    path = home / "procedures" / "Lab-1.toml"
    path.parent.mkdir(parents=True)
    path.write_bytes(procedures.built_in_path("pgc5009").read_bytes())
    with pytest.raises(Refusal) as caught:
        procedures.load_procedure("lab-1")
    assert explain(caught.value).startswith(f"{path}: id: ")
    assert 'write id = "lab-1"' in explain(caught.value)
