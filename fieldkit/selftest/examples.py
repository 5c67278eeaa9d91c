"""Worked examples: what the engine finds against what was derived without it."""

import math
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import asdict, dataclass, is_dataclass
from typing import Any

from engine import formulas, statistics
from engine.message import Message, Problem
from fieldkit.paths import DATA
from fieldkit.selftest import probes
from fieldkit.toml_files import read_toml

SECTIONS = ("formulas", "signal", "solutions", "charts", "procedures")
EXACT = 1e-9

_MODULES = {"formulas": formulas, "statistics": statistics, "probes": probes}


@dataclass(frozen=True)
class Example:
    """`title` and `derivation` are Russian: they are for the report. `tolerance` is relative."""

    id: str
    title: str
    calls: str
    given: dict[str, Any]
    derivation: str
    expected: dict[str, Any]
    tolerance: float = EXACT


@dataclass(frozen=True)
class Comparison:
    name: str
    expected: Any
    found: Any
    agrees: bool


@dataclass(frozen=True)
class Outcome:
    """`error` says why the example could not be run at all."""

    example: Example
    comparisons: list[Comparison]
    error: Sequence[Message] | str = ""

    @property
    def passed(self) -> bool:
        return bool(self.comparisons) and all(one.agrees for one in self.comparisons)


def read_section(name: str) -> tuple[str, list[Example]]:
    data = read_toml(DATA / "selftest" / "examples" / f"{name}.toml")
    return data["title"], [Example(key, **table) for key, table in data["examples"].items()]


def work_out(example: Example) -> Outcome:
    module, _, function = example.calls.partition(".")
    found: dict[str, Any] = {}
    error: Sequence[Message] | str = ""
    try:
        found = _figures(getattr(_MODULES[module], function)(**deepcopy(example.given)))
    except Exception as raised:  # Whatever a damaged program raises is a finding, not a crash.
        error = raised.messages if isinstance(raised, Problem) else repr(raised)
    comparisons = [
        Comparison(name, value, found.get(name), _agrees(value, found.get(name), example.tolerance))
        for name, value in example.expected.items()
    ]
    return Outcome(example, comparisons, error)


def _figures(answer: Any) -> dict[str, Any]:
    """A function's answer by name: a pair is `low` and `high`, and a list must have one item."""
    match answer:
        case dict():
            return answer
        case tuple((low, high)):
            return {"low": low, "high": high}
        case [only] if is_dataclass(only) and not isinstance(only, type):
            return asdict(only)
        case _:
            return {"value": answer}


def _agrees(expected: Any, found: Any, tolerance: float) -> bool:
    if isinstance(expected, bool) or not isinstance(expected, int | float):
        return bool(expected == found)
    return isinstance(found, int | float) and math.isclose(found, expected, rel_tol=tolerance)
