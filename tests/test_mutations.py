"""Jobs and procedures with values swapped at random are judged or refused, and never crash."""

import json
import random
import tomllib
from copy import deepcopy

import pytest
import tomli_w

from engine.evaluate import evaluate
from engine.message import Refusal
from engine.record import Record
from engine.schema import validate
from fieldkit import procedures
from fieldkit.cli.findings import findings_json
from fieldkit.jobs.blank import blank_job
from fieldkit.journal import put, value_at
from fieldkit.language import explain
from fieldkit.store.frozen import freeze
from tests.jobs import NAMES, job_data

SEED = 1
ODD = [
    *(None, "", "?", "x", True, False, [], {}, [[]], [{}], ["?"], {"x": 1}),
    *(0, -1, 1, 2, 1000, 1e-40, 1e40, float("inf"), [1e-40, 1e40], [1, 1]),
    *("1e40 h", "1e-40 s", "1e40 g/cm3", "1 mV", "1 pA", "5 %", "1 V/A", "1 µS/cm", "1 AU/mV"),
    *("2200-12-31", "1950-01-01T00:00:00+14:00", "2200-12-31T23:59:00-12:00", "inspection"),
]
OPTIONAL = {
    "detectors": ["scale", "gain", "output_voltage", "series_sample", "detection", "channel"],
    "sample": ["fraction", "density", "density_temperature", "molar_mass", "preconcentration"],
    "first": ["width", "exclude", "keep", "time_unit", "signal_to_noise"],
    "analytes": ["coefficient", "results"],
}


def places(data, place=()):
    named = [part for part in place if isinstance(part, str)][-1:]
    if isinstance(data, dict):
        yield from ((*place, key) for name in named for key in OPTIONAL.get(name, []))
    inside = data.items() if isinstance(data, dict) else enumerate(data)
    for key, value in inside:
        yield (*place, key)
        if isinstance(value, dict | list):
            yield from places(value, (*place, key))


def mutated(data, rng):
    data = deepcopy(data)
    for _ in range(rng.randint(1, 2)):
        found = list(places(data))
        borrowed = value_at(data, rng.choice(found))
        put(data, rng.choice(found), deepcopy(rng.choice([rng.choice(ODD), borrowed])))
    return data


def outcome(make_procedure, data):
    """The verdict, once everything that is made of the findings has been made."""
    try:
        procedure = make_procedure()
        findings = evaluate(procedure, validate(Record, data))
    except Refusal as refusal:
        return "refused" if explain(refusal) else ""
    json.dumps([findings_json(findings), freeze(findings)], allow_nan=False)
    return findings.verdict


@pytest.mark.parametrize("name", NAMES)
def test_mutated_jobs(name):
    rng, data = random.Random(SEED), job_data(name)
    procedure = procedures.load_procedure(data["procedure"])
    seen = {outcome(lambda: procedure, mutated(data, rng)) for _ in range(250)}
    assert {"refused", "fit", "incomplete"} <= seen <= {"refused", "fit", "unfit", "incomplete"}


@pytest.mark.parametrize("name", ["pgc5009", "gost", "flexar", "control"])
def test_mutated_procedures(tmp_path, name):
    rng, job, path = random.Random(SEED), job_data(name), tmp_path / "own.toml"
    data = tomllib.loads(procedures.built_in_path(job["procedure"]).read_text(encoding="utf-8"))
    data["id"] = "own"

    def read():
        path.write_text(tomli_w.dumps(mutated(data, rng)), encoding="utf-8")
        procedure = procedures.read_procedure(path)
        blank_job(procedure, [spec.subject for spec in procedure.detectors[:1]])
        return procedure

    assert {"refused", "fit"} <= {outcome(read, job) for _ in range(40)}
