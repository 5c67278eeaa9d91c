"""What goes into filling a series or a baseline, and what comes out."""

import hashlib
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from engine.message import Message
from engine.units import Unit


@dataclass(frozen=True)
class Export:
    """A file as the instrument's software or a person saved it."""

    name: str
    data: bytes = field(repr=False)

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


@dataclass(frozen=True)
class Destination:
    """The units in which the record holds bare numbers.

    With no `unit` yet, the file's is taken. `vouched` is the verifier's word that numbers which
    a file leaves without a unit are in `unit`; without it such a file raises a question.
    `ratios` asks for signal-to-noise too.
    """

    unit: Unit | None = None
    time_unit: str = "s"
    vouched: bool = False
    ratios: bool = False


@dataclass(frozen=True)
class Filled:
    """`values` are keys of a series or a baseline, as in a job file, with the signal in `unit`.

    Make `unit` the detector's. `remarks` are for the verifier; `acquired` is the time of the first
    injection by the instrument's own clock, if every file gives one.
    """

    values: dict[str, Any]
    unit: Unit | None
    remarks: tuple[Message, ...] = ()
    acquired: datetime | None = None
