"""Replacing the files that a job names by the figures read from them."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, cast

from engine import fields as f
from engine.message import Refusal
from engine.operations.bench import find_spec, signal_values
from engine.procedure import DetectorSpec, Procedure
from engine.quantity import Quantity
from engine.record import COLUMNS, MOST_INJECTIONS, SERIES_NAMES, Baseline, Detector, Series
from engine.record import SeriesName as Name
from engine.schema import validate
from fieldkit.filling.blank import fill_baseline, measure_blank
from fieldkit.filling.injection import Figures
from fieldkit.filling.job_keys import Folder, Keys, optional, parse_bound, placed, read_answers
from fieldkit.filling.model import Destination, Export, Filled
from fieldkit.filling.runs import open_run
from fieldkit.filling.scale import destination
from fieldkit.filling.series import fill_series, find_injections
from fieldkit.filling.table import fill_from_table
from fieldkit.readers.formats import is_from_instrument

_STEPS = {"baseline": Baseline.other_keys} | dict.fromkeys(SERIES_NAMES, Series.other_keys)
_FRESH = timedelta(days=7)
"""How long before the day of the conclusion a run may have been made, for its time to be used."""


def resolve_files(data: dict[str, Any], procedure: Procedure, folder: Path) -> dict[str, bytes]:
    """Fill in, in place, each baseline and series that names files; give those by SHA-256.

    `data` is not validated yet. Whatever has the wrong shape is left for validation to refuse.
    """
    source, detectors = Folder(folder), data.get("detectors")
    for index, keys in enumerate(detectors if isinstance(detectors, list) else []):
        if isinstance(keys, dict) and (steps := _steps_with_files(keys)):
            with placed("detectors", index):
                filling = _Filling(keys, steps, procedure, source)
                filling.fill()
            _date_series(keys, filling.acquired, data.get("date"))
    return source.files


def _steps_with_files(detector: Keys) -> list[str]:
    return [
        step
        for step, job_keys in _STEPS.items()
        if isinstance(detector.get(step), dict) and detector[step].keys() & job_keys
    ]


@dataclass
class _Filling:
    """One detector's files. They all land in one unit, which becomes the detector's."""

    keys: Keys
    steps: list[str]
    procedure: Procedure
    folder: Folder
    acquired: dict[str, datetime | None] = field(default_factory=dict)

    def fill(self) -> None:
        for step in self.steps:
            with placed(step):
                _check_keys(step, self.keys[step])
        typed = validate(Detector, self.keys | {step: self._typed(step) for step in self.steps})
        spec = find_spec(self.procedure, typed.model, typed.channel)
        unit = destination(typed, spec).unit
        bare = any(not isinstance(value, Quantity) for value in signal_values(typed))
        only_tables = all("table" in self.keys[step] for step in self.steps)
        for step in self.steps:
            to = destination(typed, spec, None if step == "baseline" else cast(Name, step))
            to = replace(to, unit=unit if typed.unit or not bare else None)
            with placed(step):
                # A table's bare numbers are as good as typed ones, while nothing has a unit.
                vouched = bool(typed.unit) or (only_tables and not to.unit)
                filled = self._fill_step(step, spec, replace(to, vouched=vouched))
            if bare and filled.unit and not typed.unit:
                raise Refusal.of("filling.name_unit", found=filled.unit).at("unit")
            unit = filled.unit
            bare = bare or bool(not unit and (filled.values["height"] or filled.values["area"]))
            self._put(step, filled)

    def _put(self, step: str, filled: Filled) -> None:
        given = {key: value for key, value in filled.values.items() if value not in (None, [])}
        self.keys[step] = self._kept(step) | given
        self.acquired[step] = filled.acquired
        if filled.unit:
            self.keys.setdefault("unit", filled.unit.symbol)

    def _kept(self, step: str) -> Keys:
        return {key: value for key, value in self.keys[step].items() if key not in _STEPS[step]}

    def _typed(self, step: str) -> Keys:
        """What can be validated before the injections are there to be counted."""
        kept = self._kept(step).items()
        return {key: value for key, value in kept if key not in ("exclude", "keep")}

    def _fill_step(self, step: str, spec: DetectorSpec, to: Destination) -> Filled:
        keys = self.keys[step]
        answers = read_answers(keys)
        if step == "baseline":
            start, end = (optional(keys, key, parse_bound) for key in ("from", "to"))
            with placed("file"):
                run = open_run(self.folder.read(keys["file"]), answers, to)
                return fill_baseline(measure_blank(run, self.procedure, spec, start, end), to)
        figures = cast(Figures | None, optional(keys, "figures", f.choice("ours", "vendor")))
        if "files" in keys:
            with placed("files"):
                exports = self._read_all(keys["files"])
                return fill_series(find_injections(exports, answers, to, figures), to)
        with placed("table"):
            export = self.folder.read(keys["table"])
            if not is_from_instrument(export.data):
                return fill_from_table(export, answers, to)
            try:
                return fill_series(find_injections([export], answers, to, figures or "vendor"), to)
            except Refusal as refusal:
                refusal.messages = tuple(replace(one, place=()) for one in refusal.messages)
                raise

    def _read_all(self, names: object) -> list[Export]:
        names = [names] if isinstance(names, str) else names
        if not isinstance(names, list):
            raise Refusal.of("value.list_expected")
        if not names:
            raise Refusal.of("value.too_few", least=1)
        if len(names) > MOST_INJECTIONS:
            raise Refusal.of("value.too_many", most=MOST_INJECTIONS)
        exports = []
        for index, name in enumerate(names):
            with placed(index):
                exports.append(self.folder.read(name))
        return exports


def _check_keys(step: str, keys: Keys) -> None:
    """A step's figures come from one place, and a key that chooses needs a file to choose in."""
    blank = step == "baseline"
    ways = ("file",) if blank else ("files", "table")
    if not (named := [key for key in ways if key in keys]):
        stray = next(key for key in keys if key in _STEPS[step])
        raise Refusal.of("filling.needs_file", keys=ways).at(stray)
    figures = ("noise", "drift", "source") if blank else (*COLUMNS, "sources")
    if others := named[1:] + [key for key in figures if keys.get(key, []) != []]:
        raise Refusal.of("filling.given_twice", other=named[0]).at(others[0])


def _date_series(detector: Keys, acquired: dict[str, datetime | None], date: object) -> None:
    """Give the two series their files' times, if both lack one and the clock was evidently set.

    An instrument's clock may be hours out, which cancels only between two of its own readings.
    """
    first, later = acquired.get("first"), acquired.get("later")
    if not first or not later or "at" in detector["first"] or "at" in detector["later"]:
        return
    try:
        day = f.parse_day(date)
    except Refusal:
        return
    if day - _FRESH <= first.date() and first < later and later.date() <= day:
        detector["first"]["at"], detector["later"]["at"] = first, later
