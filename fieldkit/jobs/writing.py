"""From a record to a job file that reads back to the same record."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

import tomli_w

_TIMES = {
    "at": datetime.fromisoformat,
    "date": date.fromisoformat,
    "valid_until": date.fromisoformat,
}
# What a terminal would obey, and TOML would let through: written as an escape, it stays text.
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]")


def job_text(data: dict[str, Any]) -> str:
    """`data` is a record's dump. Unlike tomli-w's own layout, a series' column stays on a line."""
    text = "\n".join(_lines(data, ())).strip() + "\n"
    return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def toml_value(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(toml_value, value))}]"
    return tomli_w.dumps({"x": value}).removeprefix("x = ").removesuffix("\n")


def _key(name: str) -> str:
    return tomli_w.dumps({name: 0}).removesuffix(" = 0\n")


def _holds_tables(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(map(_holds_tables, value)))


def _lines(table: dict[str, Any], path: tuple[str, ...]) -> Iterator[str]:
    for key, value in table.items():
        if not _holds_tables(value):
            timed = key in _TIMES and isinstance(value, str)
            yield f"{_key(key)} = {toml_value(_TIMES[key](value) if timed else value)}"
    for key, value in table.items():
        if _holds_tables(value):
            inner = (*path, _key(key))
            header = f"[{'.'.join(inner)}]"
            for item in value if isinstance(value, list) else [value]:
                yield f"\n[{header}]" if isinstance(value, list) else f"\n{header}"
                yield from _lines(item, inner)
