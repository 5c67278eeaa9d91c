"""A control solution while it is being typed, and what choosing one changes in a draft."""

from copy import deepcopy
from pathlib import Path
from typing import Any, Literal

from engine.message import Message, Place, Problem, Refusal
from engine.solutions.recipe import Solution
from fieldkit import clock
from fieldkit.entry import typed
from fieldkit.entry.form import Changes
from fieldkit.journal import put
from fieldkit.language import say
from fieldkit.solutions.account import sample_data
from fieldkit.solutions.files import procedures_with_rules
from fieldkit.solutions.preparing import Prepared, plan_solution, prepare_solution
from fieldkit.store.cache import read_cache, write_cache
from fieldkit.verification import Verification

Way = Literal["weigh", "dilute", "plan"]
SampleKey = Literal["sample", "series_sample"]

UNITS: dict[Place, str] = {
    ("weighing", "mass"): "mg",
    ("weighing", "empty"): "g",
    ("weighing", "loaded"): "g",
    ("stock", "concentration"): "mg/cm3",
    ("target",): "mg/cm3",
}
"""Of a bare number, where a recipe wants the unit written."""
_GOAL = ("target", "tolerance", "available", "flasks")
_UNFINISHED = ("value.key_required", "solution.mass_or_weighings", "solution.flask_or_added")


class Worksheet:
    """`texts` are as typed, by the keys of a recipe and a goal. They outlast a dropped link.

    They give either `prepared`, or the `obstacles` to it.
    """

    def __init__(self, home: Path, way: Way, start: dict[str, Any] | None = None) -> None:
        self.home, self.way = home, way
        self._start = {"date": say(clock.today()), **(start or {})}
        unfinished = read_cache(home, self._cache)
        self.resumed = bool(unfinished)
        self.texts = unfinished or deepcopy(self._start)
        self.prepared, self.obstacles = self._work_out(self.texts)

    @property
    def faults(self) -> list[Message]:
        """The obstacles other than what is still to be typed."""
        return [one for one in self.obstacles if one.code not in _UNFINISHED]

    def enter(self, changes: Changes) -> None:
        """Refuses what is wrong in the very field typed; the rest may be mended later."""
        texts = deepcopy(self.texts)
        for place, value in changes.items():
            put(texts, place, value)
        if "dilutions" in texts:
            texts["dilutions"] = [step for step in texts["dilutions"] if step]
        prepared, obstacles = self._work_out(texts)
        typed_in = [place for place, value in changes.items() if value is not None]
        if wrong := [
            one
            for one in obstacles
            if one.code not in _UNFINISHED and any(one.place[: len(at)] == at for at in typed_in)
        ]:
            raise Refusal(*wrong)
        self.texts, self.prepared, self.obstacles = texts, prepared, obstacles
        write_cache(self.home, self._cache, texts)

    def clear(self) -> None:
        write_cache(self.home, self._cache, {})
        self.texts = deepcopy(self._start)
        self.prepared, self.obstacles = self._work_out(self.texts)

    def as_planned(self) -> Changes:
        """The plan as dilutions, for correcting to what was really pipetted."""
        assert self.prepared
        recipe = {key: one for key, one in self.texts.items() if key not in (*_GOAL, "date")}
        steps = [step.dump() for step in self.prepared.solution.dilutions]
        recipe["dilutions"] = [{key: typed.shown(one[key]) for key in one} for one in steps]
        return {(key,): one for key, one in recipe.items()}

    @property
    def _cache(self) -> str:
        return f"solution-{self.way}"

    def _work_out(self, texts: dict[str, Any]) -> tuple[Prepared | None, tuple[Message, ...]]:
        recipe = deepcopy(texts)
        recipe.setdefault("weighing" if self.way == "weigh" else "stock", {})
        for place, unit in UNITS.items():
            if text := typed.held(recipe, place):
                put(recipe, place, typed.in_unit(text, unit))
        goal = {key: recipe.pop(key) for key in _GOAL if key in recipe}
        goal["flasks"] = [one for one in goal.get("flasks", "").split(";") if one.strip()]
        try:
            if self.way == "plan":
                return plan_solution(recipe, goal, self.home), ()
            return prepare_solution(recipe, self.home), ()
        except Problem as problem:
            if problem.file:
                raise
            return None, problem.messages


def start_for(verification: Verification, index: int) -> dict[str, Any]:
    """What a solution made for this detector begins with."""
    procedure, named = verification.procedure, verification.record.detectors[index].sample.substance
    start = {"procedure": procedure.id} if procedure.id in procedures_with_rules() else {}
    return start | ({"substance": say(procedure.substance_name(named))} if named else {})


def sample_changes(
    verification: Verification, index: int, key: SampleKey, solution: Solution
) -> Changes:
    """The solution must be good on the day of its injections, by the record's procedure too."""
    detector, procedure = verification.record.detectors[index], verification.procedure.id
    at = (key == "sample" and detector.detection.at) or detector.first.at
    day = at.date() if at else clock.today()
    data = sample_data(solution, day)
    if procedure in procedures_with_rules():
        data = sample_data(solution.model_copy(update={"procedure": procedure}), day)
    known = verification.procedure.substance_id(solution.substance)
    values = data | {"fraction": None} | ({"substance": known} if known else {})
    return {("detectors", index, key, name): one for name, one in values.items()}
