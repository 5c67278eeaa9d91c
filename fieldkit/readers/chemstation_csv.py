"""ChemStation's CSV export, which is in minutes but does not say so."""

import re
from dataclasses import replace

from fieldkit.readers.model import Answers, InstrumentFile
from fieldkit.readers.numbers import ungrouped
from fieldkit.readers.plain import Table, read_channels


def recognises(table: Table, is_utf16: bool, answers: Answers) -> bool:
    """Anyone can save a table as UTF-16, so the encoding alone proves nothing."""
    if table.above:
        corner, *wavelengths = table.above[-1]
        digits = r"[1-9]\d\d(\.\d+)?" if is_utf16 else r"[1-9]\d\d\.\d{5}"
        return not corner and all(re.fullmatch(digits, cell) for cell in wavelengths)
    if not is_utf16 or answers.time_unit or table.numeric != (0, 1):
        return False
    times = [row[0] for row in table.sample[:20]]
    return all(re.fullmatch(r"-?\d+\.\d{13}", time) for time in times) or _steps_in_minutes(times)


def _steps_in_minutes(times: list[str]) -> bool:
    """A step like 0.0066667 is a round number of milliseconds only if it is in minutes."""
    first, last = ungrouped(times[0]), ungrouped(times[-1])
    if first is None or last is None or len(times) < 20:
        return False
    step = (last - first) / (len(times) - 1)
    endless = (2, 4, 5, 10, 20, 25, 40, 50, 100, 200, 400, 800)
    return any(abs(step * 60_000 / milliseconds - 1) < 1e-3 for milliseconds in endless)


def read(table: Table, name: str, answers: Answers) -> InstrumentFile:
    above = [["Time", *(f"{float(cell):g} nm" for cell in row[1:])] for row in table.above[-1:]]
    channels = read_channels(replace(table, above=above), answers, "min")
    return InstrumentFile(name, "chemstation-csv", channels)
