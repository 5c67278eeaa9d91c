"""Reference tables, typed from the documents, and a procedure's figures held against them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from engine.message import Words
from engine.procedure import Checklist, DetectorSpec, Procedure, SampleSpec
from engine.quantity import Quantity
from engine.schema import Table
from engine.span import Span
from engine.units import Unit
from fieldkit.paths import DATA
from fieldkit.toml_files import read_toml

FOLDER = DATA / "selftest" / "reference"
ABSENT = "—"

# Names, wording and layout: none of them can change a result or a verdict.
_DESCRIPTIVE = frozenset(
    {"format", "id", "designation", "instrument_type", "form", "standards", "formulas"}
    | {"clause", "clauses", "aliases", "model", "channel", "substance"}
)
_NUMBER = re.compile(r"(?<![\w.-])\d+(?:\.\d+)?(?:e-?\d+)?(?![\w.])")


@dataclass(frozen=True)
class ReferenceTable:
    """A row's name may list several that share its cells. With no `columns` a row is one figure."""

    title: str
    columns: list[str]
    rows: dict[str, list[str]]

    def figures(self) -> Iterator[tuple[str, str]]:
        for names, cells in self.rows.items():
            for name in names.split(", "):
                keys = [f"{name}.{column}" for column in self.columns] or [name]
                yield from zip(keys, cells, strict=True)


@dataclass(frozen=True)
class Difference:
    key: str
    expected: str
    found: str


def reference_tables(procedure_id: str) -> list[ReferenceTable]:
    tables = []
    files = (read_toml(FOLDER / f"{name}.toml") for name in (procedure_id, "substances"))
    for table in (table for file in files for table in file["tables"]):
        rows = table.get("rows") or {key: [value] for key, value in table["values"].items()}
        spelt = {name: [_spell(cell) for cell in cells] for name, cells in rows.items()}
        tables.append(ReferenceTable(table["title"], table.get("columns", []), spelt))
    return tables


def reference_figures(tables: list[ReferenceTable]) -> dict[str, str]:
    return dict(figure for table in tables for figure in table.figures())


def differences(procedure: Procedure, expected: dict[str, str]) -> list[Difference]:
    """Both ways: a figure that the file sets and the tables lack is a difference too."""
    found = {key: (text, is_set) for key, text, is_set in _figures(procedure, "")}
    keys = [*expected, *(key for key in found if found[key][1] and key not in expected)]
    pairs = (
        Difference(key, expected.get(key, ABSENT), found.get(key, (ABSENT,))[0]) for key in keys
    )
    return [one for one in pairs if _plain(one.expected) != _plain(one.found)]


def _figures(table: Table, prefix: str) -> Iterator[tuple[str, str, bool]]:
    """Each figure's key and text, and whether it departs from what an omitted one would be."""
    for name, field in type(table).model_fields.items():
        value, key = getattr(table, name), prefix + name
        if name in _DESCRIPTIVE or isinstance(value, Words) or value is None:
            continue
        if name in ("detectors", "samples"):
            yield from _entries(value, prefix)
        elif isinstance(value, dict):
            for item, part in value.items():
                if isinstance(part, Table) and not isinstance(part, Checklist):
                    yield from _figures(part, f"{key}.{item}.")
                elif not isinstance(part, Words):
                    yield f"{key}.{item}", _spell(part), True
        elif isinstance(value, Table) and not isinstance(value, Span):
            yield from _figures(value, f"{key}.")
        else:
            # By its `kinds` an operation counts, even one with nothing but a clause.
            yield key, _spell(value), value != field.default or name == "kinds"


def _entries(
    entries: list[DetectorSpec] | list[SampleSpec], prefix: str
) -> Iterator[tuple[str, str, bool]]:
    for entry in entries:
        name = entry.subject if isinstance(entry, DetectorSpec) else entry.substance
        figures = list(_figures(entry, f"{prefix}{name}."))
        if not any(is_set for _, _, is_set in figures):
            yield prefix + name, name, True
        yield from figures


def _spell(value: Any) -> str:
    match value:
        case bool():
            return str(value).lower()
        case Unit():
            return value.symbol
        case Span():
            return _spell_span(value)
        case Checklist():
            return ", ".join(
                f"{name} ({_spell(item.detectors)})" if item.detectors else name
                for name, item in value.items.items()
            )
        case list():
            return ", ".join(map(_spell, value)) or ABSENT
        case _:
            return str(value)


def _spell_span(span: Span) -> str:
    """`40 … 80 (60) °C`, `… 80 %`, `254 | 263 nm`."""

    def size(figure: object) -> str:
        return str(figure.value) if isinstance(figure, Quantity) else ""

    parts = [size(span.usual)]
    if span.min or span.max:
        parts = [size(span.min), "…", size(span.max), f"({parts[0]})" if span.usual else ""]
    parts.append(" | ".join(map(size, span.one_of)))
    symbols = [figure.unit.symbol for figure in span.figures]
    return " ".join(filter(None, parts + (symbols if len(set(symbols)) > 1 else symbols[:1])))


def _plain(text: str) -> str:
    """One form for a number however it is written: 5e-2 is 0.05."""
    return _NUMBER.sub(lambda number: f"{float(number[0]):.12g}", text)
