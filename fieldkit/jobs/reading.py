"""From a job file to a record, its procedure and the instrument files that it names."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from engine.fields import parse_text
from engine.message import Place, Refusal
from engine.procedure import Procedure
from engine.record import SERIES_NAMES, Baseline, Record, Series
from engine.schema import validate
from fieldkit.journal import value_at
from fieldkit.procedures import load_procedure
from fieldkit.toml_files import read_toml


@dataclass(frozen=True)
class Job:
    """`files` are the instrument files that were read, by their SHA-256."""

    procedure: Procedure
    record: Record
    files: dict[str, bytes]


def read_job(path: Path, home: Path | None = None) -> Job:
    try:
        data = _lower_keys(read_toml(path))
        procedure = _procedure(data, home)
        files: dict[str, bytes] = {}
        if _names_files(data):
            from fieldkit.filling.job import resolve_files  # The readers are slow to import.

            files = resolve_files(data, procedure, path.parent)
        return Job(procedure, validate(Record, data | {"procedure": procedure.id}), files)
    except Refusal as refusal:
        raise refusal.in_file(path) from None


def _procedure(data: dict[str, Any], home: Path | None) -> Procedure:
    if "procedure" not in data:
        validate(Record, data)  # It says what is missing, and which key may be the misspelling.
    try:
        return load_procedure(parse_text(data["procedure"]), home)
    except Refusal as refusal:
        raise refusal if refusal.file else refusal.at("procedure") from None


def _lower_keys(data: Any, place: Place = ()) -> Any:
    if isinstance(data, list):
        return [_lower_keys(item, (*place, index)) for index, item in enumerate(data)]
    if not isinstance(data, dict):
        return data
    lowered = {}
    for key, value in data.items():
        if (name := key.strip().lower()) in lowered:
            raise Refusal.of("toml.same_key").at(*place, key)
        lowered[name] = _lower_keys(value, (*place, name))
    return lowered


def _names_files(data: dict[str, Any]) -> bool:
    places = [("baseline", key) for key in Baseline.other_keys]
    places += [(name, key) for name in SERIES_NAMES for key in Series.other_keys]
    detectors = data.get("detectors")
    return isinstance(detectors, list) and any(
        value_at(detector, place) is not None for detector in detectors for place in places
    )
