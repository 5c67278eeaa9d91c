"""What the readers return, and what they ask when a file leaves a choice open."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Literal, Self

from engine import units
from engine.message import Message, Refusal
from engine.quantity import Quantity, parse_quantity, quantity
from engine.trace import Trace

Format = Literal[
    "aia-cdf",
    "andi-ms",
    "agilent-ch",
    "shimadzu-ascii",
    "chromeleon-txt",
    "waters-arw",
    "chemstation-csv",
    "chemstation-report",
    "totalchrom-tx0",
    "table",
    "xlsx",
]
VendorScale = Literal["stated", "checked", "unknown"]
_SIEMENS = re.compile(r"^([µμunm]S|(мк|[мн])См)$")
"""Conductivity detectors print µS for µS/cm."""
_COUNTS = re.compile(r"(abundance|arbitrary)( intensity)?( units?)?|(adc|total) counts", re.I)


@dataclass(frozen=True)
class VendorPeak:
    """A row of the instrument's own peak table. Times are seconds; `width` is at half height."""

    retention: float | None = None
    height: float | None = None
    area: float | None = None
    width: float | None = None
    start: float | None = None
    end: float | None = None
    name: str | None = None


@dataclass(frozen=True)
class Channel:
    """One detector signal. `name` and `unit` are as in the file, and empty if it does not say.

    Vendor heights are in `unit` and areas in `unit` × s if `vendor_scale` is "stated" (by the
    format) or "checked" (against the trace). If it is "unknown" they are the file's bare numbers:
    good for a relative deviation, never to be combined with the trace's noise.
    """

    name: str
    unit: str
    trace: Trace | None
    vendor_peaks: tuple[VendorPeak, ...] = ()
    vendor_scale: VendorScale = "unknown"
    warnings: tuple[Message, ...] = ()

    @property
    def unit_value(self) -> Quantity | None:
        """What a signal of 1 stands for (1 pA, 25 µV), if it is a detector unit that we know."""
        return signal_unit_value(self.unit)


def signal_unit_value(spelling: str) -> Quantity | None:
    text = spelling.strip()[:80]
    if _COUNTS.fullmatch(text):
        return quantity(1, "counts")
    if re.fullmatch(r"a\. ?u\.?", text):  # Arbitrary units, or absorbance units.
        return None
    text = _SIEMENS.sub(r"\g<0>/cm", text)
    try:
        found = parse_quantity(text if text[:1].isdigit() else f"1 {text}", units.SIGNAL_UNITS)
    except Refusal:
        return None
    return found if found.value > 0 else None


@dataclass(frozen=True)
class InstrumentFile:
    """`acquired` is by the instrument's clock, with no zone; None if absent or ambiguous."""

    name: str
    format: Format
    channels: tuple[Channel, ...]
    acquired: datetime | None = None

    @property
    def is_plain(self) -> bool:
        """Whether it is a table that anyone may have made, and not a vendor's own format."""
        return self.format in ("table", "xlsx")


@dataclass(frozen=True)
class Answers:
    """What the user has settled. An answer counts only where the file itself does not say.

    Columns are counted from 1. `signal_unit` is what a signal of 1 stands for, such as `25 µV`;
    `peak_at` is the control peak's retention time, s.
    """

    time_unit: str | None = None
    decimal_mark: str | None = None
    sheet: str | None = None
    time_column: int | None = None
    retention_column: int | None = None
    height_column: int | None = None
    area_column: int | None = None
    width_column: int | None = None
    signal_to_noise_column: int | None = None
    channel: str | None = None
    signal_unit: str | None = None
    peak_at: float | None = None

    def settle(self, ambiguity: "Ambiguity", option: "Option") -> Self:
        """These answers and one more; read the file again with them."""
        answer: dict[str, Any] = {ambiguity.field: option.value}
        return replace(self, **answer)


NO_ANSWERS = Answers()


@dataclass(frozen=True)
class Option:
    value: str | int | float
    label: Message | str


TIME_UNITS = (Option("s", Message("reader.seconds")), Option("min", Message("reader.minutes")))


class Ambiguity(Refusal):
    """The file can be read in several ways. One of `options` in `Answers.<field>` settles it."""

    def __init__(
        self, message: Message, field: str, options: Iterable[Option], preview: Iterable[str]
    ) -> None:
        super().__init__(message)
        self.field = field
        self.options = tuple(options)
        self.preview = tuple(line[:200] for line in preview)[:8]
