"""What the examples call when one formula is not enough: each sets a scene and runs the engine."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np

from engine import shewhart
from engine.evaluate import evaluate
from engine.message import Place
from engine.record import Record
from engine.schema import validate
from engine.signal.baseline import HOUR, measure_drift, measure_noise
from engine.signal.peaks import find_peaks
from engine.solutions.assessment import assess
from engine.solutions.glassware import Glassware
from engine.solutions.recipe import Recipe, prepare
from engine.trace import Trace
from fieldkit.journal import put
from fieldkit.paths import DATA
from fieldkit.procedures import load_procedure
from fieldkit.solutions.files import GENERAL, rules_for
from fieldkit.toml_files import read_toml

Figures = dict[str, Any]

_POINTS_A_SECOND = 10
_ANY_DAY = date(2026, 1, 1)


def job(file: str, changes: Mapping[str, Any] = {}, without: Sequence[str] = ()) -> Figures:
    data = read_toml(DATA / "selftest" / "jobs" / f"{file}.toml")
    for dotted, value in (dict.fromkeys(without) | dict(changes)).items():
        put(data, _place(dotted), value)
    findings = evaluate(load_procedure(data["procedure"]), validate(Record, data))
    measured = [pair for analyte in findings.analytes for pair in analyte.measured]
    return {result.name: result.value for result in findings.results} | {
        "verdict": findings.verdict,
        "failed": [result.name for result in findings.results if result.status == "fail"],
        "unfinished": [step.name for step in findings.steps if step.missing],
        "valid_until": findings.valid_until,
        "recheck_due": findings.recheck_due,
        "uncertainty": measured[0][1] if measured else None,
    }


def _place(dotted: str) -> Place:
    return tuple(int(part) if part.isdigit() else part for part in dotted.split("."))


def _trace(
    minutes: float,
    *,
    amplitude: float = 0,
    period: float = 1,
    slope: float = 0,
    arch: float = 0,
    pulse: float = 0,
    height: float = 0,
    sigma: float = 1,
) -> Trace:
    """A sine on a level with a `slope` an hour and an `arch`; a pulse or a peak in the middle."""
    time = np.arange(minutes * 60 * _POINTS_A_SECOND + 1) / _POINTS_A_SECOND
    from_middle = time - time[-1] / 2
    signal = amplitude * np.sin(2 * np.pi * time / period)
    signal += slope * time / HOUR + arch * np.sin(np.pi * time / time[-1])
    signal += pulse * (np.abs(from_middle) < 0.25)
    signal += height * np.exp(-((from_middle / sigma) ** 2) / 2)
    return Trace(time, signal)


def noise(**shape: float) -> Figures:
    found = measure_noise(_trace(**shape))
    return {"noise": found.value, "pulses": len(found.pulses)}


def drift(**shape: float) -> Figures:
    return {"drift": measure_drift(_trace(**shape), shortest=HOUR / 2).value}


def peak(**shape: float) -> Figures:
    (only,) = find_peaks(_trace(**shape))
    return asdict(only)


def solution(glassware: Figures, **recipe: Any) -> Figures:
    made = prepare(validate(Recipe, recipe | {"date": _ANY_DAY}), validate(Glassware, glassware))
    assessment = assess(made, rules_for(GENERAL))
    return {"concentration": assessment.concentration, "error": assessment.error}


def chart(
    name: shewhart.ChartName, norm: float, values: Sequence[float] = (), times: int = 1
) -> Figures:
    readings = [shewhart.Reading(_ANY_DAY, value) for value in [*values] * times]
    return asdict(shewhart.chart(name, readings, norm).limits)
