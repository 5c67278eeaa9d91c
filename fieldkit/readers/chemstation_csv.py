"""ChemStation's CSV export, which is in minutes but does not say so."""

import re
from collections.abc import Iterable
from dataclasses import replace

from fieldkit.readers.model import Answers, InstrumentFile
from fieldkit.readers.numbers import ungrouped
from fieldkit.readers.plain import Table, read_channels

_FAST_RATES = (120, 125, 128, 160, 200, 240, 250, 256, 400, 500, 800, 1000)
"""Hz: a table at one of these may be in seconds."""


def recognises(table: Table, is_utf16: bool) -> bool:
    """Anyone can save a table as UTF-16, so the encoding alone proves nothing."""
    if table.above:
        corner, *wavelengths = table.above[-1]
        digits = r"[1-9]\d\d(\.\d+)?" if is_utf16 else r"[1-9]\d\d\.\d{5}"
        return not corner and all(re.fullmatch(digits, cell) for cell in wavelengths)
    if not is_utf16 or table.numeric != (0, 1):
        return False
    times = [row[0] for row in table.sample[:20]]
    return all(re.fullmatch(r"-?\d+\.\d{13}", time) for time in times) or _steps_in_minutes(times)


def _steps_in_minutes(times: list[str]) -> bool:
    """Whether the step is one that detectors have in minutes, and none has in seconds."""
    first, last = ungrouped(times[0]), ungrouped(times[-1])
    if first is None or last is None or len(times) < 20 or not first < last:
        return False
    step = (last - first) / (len(times) - 1)

    def is_near(steps: Iterable[float]) -> bool:
        return any(abs(step / one - 1) < 2e-3 for one in steps)

    slow = (milliseconds / 60_000 for milliseconds in (800, 1600, 3200))
    return is_near(slow) or (step < 0.0095 and not is_near(1 / rate for rate in _FAST_RATES))


def read(table: Table, name: str, answers: Answers) -> InstrumentFile:
    above = [["Time", *(f"{float(cell):g} nm" for cell in row[1:])] for row in table.above[-1:]]
    channels = read_channels(replace(table, above=above), answers, "min")
    return InstrumentFile(name, "chemstation-csv", channels)
