"""What `evaluate` answers: results with their working, the checklist, and the verdict."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal

from engine.formulas import ALLOWANCE, at_most
from engine.message import Message, Words
from engine.record import SeriesName

Verdict = Literal["fit", "unfit", "incomplete"]
Status = Literal["pass", "fail", "reported"]
Bound = Literal["at_most", "at_least", "magnitude", "below"]
Purpose = Literal["verification", "control", "inspection"]
StepState = Literal["open", "invalid", "waiting", "done", "failed", "not_needed"]
StepName = Literal[
    "details",
    "standards",
    "conditions",
    "preparation",
    "inspection",
    "trial",
    "software",
    "detectors",
    "setup",
    "baseline",
    "sample",
    "detection",
    "first",
    "later",
    "measurements",
    "method",
]


def judge(value: float, limit: float | None, bound: Bound) -> Status:
    """Compare unrounded values. One equal to its limit passes, unless it must be `below`."""
    if limit is None:
        return "reported"
    passes = {
        "at_most": at_most(value, limit),
        "at_least": at_most(limit, value),
        "magnitude": at_most(abs(value), limit),
        "below": value < limit * (1 - ALLOWANCE),
    }[bound]
    return "pass" if passes else "fail"


@dataclass(frozen=True)
class Line:
    """A line of working: `symbol = formula = value unit`.

    `formula` has its inputs in braces, "2·{Δx}·{G}/{S}"; each input is a value and a unit.
    """

    symbol: str
    formula: str
    inputs: dict[str, tuple[float, str]]
    value: float
    unit: str
    clause: str


@dataclass(frozen=True)
class Result:
    """A characteristic against its limit. Only a `valid` one can make an instrument unfit.

    `detector` is an index into the record's detectors. `with_excluded` is the figure that all
    injections would give, where leaving some out changed the status.
    """

    subject: str
    name: str
    value: float
    unit: str
    limit: float | None
    bound: Bound
    status: Status
    title: Message
    clause: str
    step: StepName
    working: tuple[Line, ...] = ()
    detector: int | None = None
    valid: bool = True
    with_excluded: float | None = None

    @property
    def share(self) -> float | None:
        """How much of its limit the result uses: above 1 it fails."""
        if not self.limit or (self.bound == "at_least" and self.value <= 0):
            return None
        return self.limit / self.value if self.bound == "at_least" else abs(self.value / self.limit)


@dataclass(frozen=True)
class Step:
    """A line of the checklist. `invalid` means entered, but not usable as it stands."""

    name: StepName
    detector: int | None
    state: StepState
    clause: str
    missing: tuple[Message, ...] = ()
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Mark:
    """An injection that the Grubbs test marks."""

    injection: int
    parameter: str
    statistic: float
    critical: float
    is_outlier: bool


@dataclass(frozen=True)
class SeriesFigures:
    """A series in the detector's unit and the series' own time unit.

    `columns` has every injection; `mean` and `rsd` (%) leave the excluded ones out.
    """

    time_unit: str
    columns: dict[str, list[float | None]]
    mean: dict[str, float]
    rsd: dict[str, float]
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True)
class Wait:
    """The continuous run between the two series, in hours. `due` is when it is long enough."""

    hours: float
    due: datetime | None
    elapsed: float | None


@dataclass(frozen=True)
class DetectorFigures:
    """What was derived for one detector, beyond its results.

    `limits` are those in force, as value and unit. `columns` and `injections` say what each series
    needs. `sample` is the record's, with the procedure's assumptions filled in, as job data.
    """

    subject: str
    title: Words
    name: Words
    unit: str
    limits: dict[str, tuple[float, str]]
    columns: dict[SeriesName, list[str]]
    injections: dict[SeriesName, int]
    series: dict[SeriesName, SeriesFigures]
    sample: dict[str, str | float | bool]
    mass: float | None
    wait: Wait | None


@dataclass(frozen=True)
class LevelFigures:
    """A calibration solution: mean area, range (%), coefficient and, if rechecked, shift (%)."""

    concentration: float
    areas: list[float]
    mean: float
    range: float
    coefficient: float
    shift: float | None = None


@dataclass(frozen=True)
class AnalyteFigures:
    """`reference` is the coefficient that a recheck is held against.

    `measured` pairs each result, the control's mean first, with its expanded uncertainty (mg/m³).
    """

    subject: str
    name: Words
    calibration: list[LevelFigures]
    recheck: list[LevelFigures]
    mean_coefficient: float | None
    reference: float | None
    control_mean: float | None
    measured: list[tuple[float, float]]


@dataclass(frozen=True)
class Findings:
    """`missing` stands in the way of a verdict; `causes` are why it is unfit.

    `notes` are all that the verifier is told besides; `remarks` are those of them that the protocol
    prints. `conclusive` says that the record may be sealed.
    """

    verdict: Verdict
    purpose: Purpose
    conclusive: bool
    steps: tuple[Step, ...]
    results: tuple[Result, ...]
    missing: tuple[Message, ...]
    notes: tuple[Message, ...]
    remarks: tuple[Message, ...]
    causes: tuple[Message, ...]
    valid_until: date | None = None
    recheck_due: date | None = None
    detectors: list[DetectorFigures] = field(default_factory=list)
    analytes: list[AnalyteFigures] = field(default_factory=list)

    def result(self, name: str, detector: int | None = None) -> Result | None:
        return next((r for r in self.results if (r.name, r.detector) == (name, detector)), None)

    def step(self, name: StepName, detector: int | None = None) -> Step | None:
        return next((s for s in self.steps if (s.name, s.detector) == (name, detector)), None)
