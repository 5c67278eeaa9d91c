"""What peak reports with no trace share: columns found by heading, in the units printed there."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from engine import units
from fieldkit.readers.columns import bad_cell
from fieldkit.readers.delimited import cell_at
from fieldkit.readers.headings import time_unit
from fieldkit.readers.model import Channel, VendorPeak, signal_unit_value
from fieldkit.readers.numbers import number, ungrouped

_TITLES = {
    "retention": r"(ret\.? ?)?time",
    "area": "area",
    "height": "height",
    "name": r"(component |compound |peak )?name|component",
}


@dataclass(frozen=True)
class ReportColumns:
    """The position and the unit of each column that we use."""

    places: dict[str, int]
    printed_units: dict[str, str]

    @classmethod
    def under(cls, titles: Sequence[str], below: Sequence[str]) -> "ReportColumns":
        places: dict[str, int] = {}
        printed = {}
        for place, title in enumerate(titles):
            unit = str(cell_at(below, place)).strip("[] ")
            for role, pattern in _TITLES.items():
                if re.fullmatch(pattern, title, re.I) and "%" not in unit and role not in places:
                    places[role], printed[role] = place, unit
        return cls(places, printed)

    @property
    def has_peaks(self) -> bool:
        timed = time_unit(self.printed_units.get("retention", ""))
        return bool(timed) and ("area" in self.places or "height" in self.places)

    @property
    def _area(self) -> tuple[str, units.Unit | None]:
        """The signal's and the time's parts of the area's unit."""
        parts = re.fullmatch(r"(.*?) ?[^\w\s] ?(\w+)", self.printed_units.get("area", "")[:60])
        return (parts[1].strip(), time_unit(parts[2])) if parts else ("", None)

    @property
    def unit(self) -> str:
        return self.printed_units.get("height") or self._area[0]

    @property
    def _area_factor(self) -> float | None:
        """What brings an area to the height's unit times seconds."""
        signal, time = self._area
        if time and signal == self.unit:
            return units.ratio(time, "s")
        source, target = signal_unit_value(signal), signal_unit_value(self.unit)
        if time and source and target and source.unit.matches(target.unit):
            return source.to(target.unit) / target.value * units.ratio(time, "s")
        return None

    def peak(self, cells: Sequence[str], row: int) -> VendorPeak:
        def value(role: str, factor: float) -> float | None:
            if role not in self.places:
                return None
            cell = str(cell_at(cells, self.places[role]))
            found = ungrouped(cell)
            if found is None:  # With both marks, the later one is decimal.
                found = number(cell, max(".,", key=cell.rfind))
            if found is None:
                raise bad_cell(row, self.places[role] + 1, cell)
            return found * factor

        time = time_unit(self.printed_units["retention"]) or "s"
        name = str(cell_at(cells, self.places["name"])) if "name" in self.places else ""
        return VendorPeak(
            retention=value("retention", units.ratio(time, "s")),
            height=value("height", 1),
            area=value("area", self._area_factor or 1),
            name=name.strip("? ") or None,
        )

    def channel(self, name: str, peaks: Sequence[VendorPeak]) -> Channel:
        stated = self.unit and (self._area_factor or "area" not in self.places)
        return Channel(name, self.unit, None, tuple(peaks), "stated" if stated else "unknown")
