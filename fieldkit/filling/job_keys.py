"""The keys by which a job file names its instrument files and settles what they leave open."""

import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any, TypeVar

from engine import fields as f
from engine import units
from engine.message import Message, Problem, Refusal
from engine.quantity import Quantity, parse_measured, parse_quantity
from engine.record import COLUMNS
from engine.schema import unknown
from fieldkit.filling.model import Export
from fieldkit.readers import limits
from fieldkit.readers.model import Ambiguity, Answers
from fieldkit.readers.text import read_bytes

T = TypeVar("T")
Keys = dict[str, Any]

_KEY_EXAMPLES = {
    "time_unit": 'time_unit = "s" | "min"',
    "decimal_mark": 'decimal_mark = "," | "."',
    "signal_unit": 'signal_unit = "mV"',
    "sheet": 'sheet = "…"',
    "channel": 'channel = "…"',
}


@dataclass
class Folder:
    """The job's folder, and the files read from it by SHA-256."""

    path: Path
    files: dict[str, bytes] = field(default_factory=dict)

    def read(self, typed: object) -> Export:
        if not (name := f.parse_text(typed)):
            raise Refusal.of("value.text_empty")
        try:
            data = read_bytes(self._find(name), limits.FILE_BYTES)
        except Refusal as refusal:
            refusal.file = name
            raise
        export = Export(PureWindowsPath(name).name or name, data)
        export = Export(export.name, self.files.setdefault(export.sha256, data))
        if sum(map(len, self.files.values())) > limits.JOB_BYTES:
            raise Refusal.of("filling.too_much", limit=limits.JOB_BYTES // 2**20).in_file(name)
        return export

    def _find(self, name: str) -> Path:
        """A job written on Windows has backslashes, and any letter case."""
        path = self.path
        for part in Path(name.replace("\\", "/")).parts:
            alike = []
            with suppress(OSError, ValueError):
                if not (path / part).exists():
                    alike = [one for one in path.iterdir() if _folded(one.name) == _folded(part)]
            path = alike[0] if len(alike) == 1 else path / part
        return path


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


@contextmanager
def placed(*place: str | int) -> Iterator[None]:
    """Give a problem its place in the job. The job's own name comes before that of any file."""
    try:
        yield
    except Problem as problem:
        messages = [
            Message("filling.about", {"file": problem.file, "what": one}, one.place)
            if problem.file
            else one
            for one in _with_key(problem)
        ]
        kind = Refusal if isinstance(problem, Refusal) else type(problem)
        raise kind(*messages).at(*place) from None


def _with_key(problem: Problem) -> tuple[Message, ...]:
    """A question, with the key that settles it. Those about the peak name theirs already."""
    if not isinstance(problem, Ambiguity) or problem.field == "peak_at":
        return problem.messages
    column = f"columns = {{{problem.field.removesuffix('_column')} = {problem.options[0].value}}}"
    values = {"what": problem.messages[0], "key": _KEY_EXAMPLES.get(problem.field, column)}
    return (Message("filling.settled_by", values, problem.messages[0].place),)


def optional(keys: Keys, key: str, parse: Callable[[Any], T]) -> T | None:
    with placed(key):
        return parse(keys[key]) if key in keys else None


def read_answers(keys: Keys) -> Answers:
    """A bare `peak_at` is in the series' `time_unit`, as its retention times are."""
    time_unit = optional(keys, "time_unit", f.parse_time_unit)

    def seconds(typed: object) -> float:
        time = f.positive(lambda one: parse_measured(one, ("s", "min")))(typed)
        bare = not isinstance(time, Quantity)
        return float(time * units.ratio(time_unit or "s", "s") if bare else time.to("s"))

    return Answers(
        time_unit=time_unit,
        decimal_mark=optional(keys, "decimal_mark", f.choice(",", ".")),
        sheet=optional(keys, "sheet", f.parse_text),
        channel=optional(keys, "channel", f.parse_text),
        signal_unit=optional(keys, "signal_unit", f.parse_text),
        peak_at=optional(keys, "peak_at", seconds),
        **(optional(keys, "columns", _columns) or {}),
    )


def parse_bound(typed: object) -> float:
    """`from` or `to`, in seconds. Only zero can do without its unit."""
    return (
        0.0 if parse_measured(typed, ("s", "min")) == 0 else parse_quantity(typed, ("min",)).to("s")
    )


def _columns(typed: object) -> Keys:
    if not isinstance(typed, dict):
        raise Refusal.of("value.table_expected")
    known = ["time", *COLUMNS]
    for name in typed:
        if name not in known:
            raise Refusal(unknown("value.unknown_key", str(name), known)).at(name)
    return {f"{name}_column": optional(typed, name, f.whole(1, 1000)) for name in typed}
