"""A procedure: one document's operations, conditions, checklists, detectors and limits, as data."""

import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Literal

from pydantic import Field

from engine import fields as f
from engine.message import Refusal, Words
from engine.names import fold
from engine.quantity import quantity
from engine.record import PARAMETERS, VERIFICATION_KINDS, CheckGroup, Kind, Limits, Parameter
from engine.schema import Table, parsed_by
from engine.span import Span, span_in

PROCEDURE_FORMAT = 1

OperationName = Literal["noise", "drift", "detection_limit", "signal_to_noise", "rsd", "change"]
FormulaName = Literal[
    "noise_by_gain",
    "noise_by_output",
    "drift_by_gain",
    "drift_by_output",
    "by_cell_constant",
    "mass_flow",
    "concentration",
    "solution",
    "gas",
    "neat",
    "density",
    "rsd_retention",
    "rsd_height",
    "rsd_area",
    "change",
    "signal_range",
    "calibration_range",
    "calibration_shift",
    "parallel_difference",
    "bias",
    "uncertainty",
]
Kinds = list[Literal["initial", "after-repair", "periodic"]]


def parse_identifier(typed: object) -> str:
    if not re.fullmatch(r"[a-z0-9][a-z0-9._-]{0,63}", text := f.parse_text(typed)):
        raise Refusal.of("procedure.bad_id", typed=text[:80])
    return text


Identifier = Annotated[str, parsed_by(parse_identifier)]


class Room(Table):
    """`pressure_swing` is how far pressure may move from its first reading, kPa."""

    clause: f.Text = ""
    temperature: Annotated[Span, span_in("°C", bare=True)] | None = None
    humidity: Annotated[Span, span_in("%", bare=True)] | None = None
    pressure: Annotated[Span, span_in("kPa", bare=True)] | None = None
    voltage: Annotated[Span, span_in("V", bare=True)] | None = None
    frequency: Annotated[Span, span_in("Hz", bare=True)] | None = None
    pressure_swing: f.Positive | None = None


class CheckItem(Table):
    """`detectors` confines the item to verifications of those models."""

    text: f.Translated
    clause: f.Text = ""
    detectors: list[f.Name] = []


class Checklist(Table):
    clause: f.Name
    items: Annotated[dict[Identifier, CheckItem], Field(min_length=1)]


class SoftwareCheck(Table):
    """The lowest accepted version of each program."""

    clause: f.Name
    minimum: Annotated[dict[str, f.Name], Field(min_length=1)]


class UsualStandard(Table):
    name: f.Translated
    number: f.Text = ""


class Standards(Table):
    clause: f.Text = ""
    usual: list[UsualStandard] = []


class Operation(Table):
    """`limit`: whether a verdict needs one, or the result is only reported without."""

    clause: f.Name
    kinds: Kinds = ["initial", "after-repair", "periodic"]
    limit: Literal["required", "optional"] = "required"
    instruction: f.Translated | None = None


class NoiseOperation(Operation):
    """How a blank run is read: its least length, the start to skip and the stretch to take."""

    shortest_record: f.Duration | None = None
    skip: f.Duration | None = None
    stretch: f.Duration | None = None
    filter_required: f.Flag = False


class DriftOperation(Operation):
    """A stretch of at least `shortest` may be scaled to the hour."""

    shortest: f.Duration = quantity(1, "h")


class DetectionOperation(Operation):
    """`own_series`: the first series cannot serve. `by_width`: height × width may replace area."""

    injections: f.Count = 1
    own_series: f.Flag = False
    by_width: f.Flag = False


class SeriesOperation(Operation):
    """`any_of`: parameters of which one with a limit is enough."""

    injections: f.Count
    most_injections: f.Count | None = None
    parameters: Annotated[list[Parameter], Field(min_length=1)] = list(PARAMETERS)
    any_of: list[Parameter] = []


class RsdOperation(SeriesOperation):
    outliers: Literal["grubbs"] | None = None


class ChangeOperation(SeriesOperation):
    wait: f.Duration
    formula: Literal["later_minus_first", "first_minus_later", "magnitude"] = "later_minus_first"
    may_shorten: f.Flag = False


class AccuracyOperation(Table):
    """`method` names the procedure whose norms are built in; any other method is typed."""

    clause: f.Name
    kinds: Kinds = ["periodic"]
    method: f.Text = ""


class Operations(Table):
    noise: NoiseOperation | None = None
    drift: DriftOperation | None = None
    detection_limit: DetectionOperation | None = None
    signal_to_noise: DetectionOperation | None = None
    rsd: RsdOperation | None = None
    change: ChangeOperation | None = None
    accuracy: AccuracyOperation | None = None


class MeasurementSpec(Table):
    """A general operation: readings against a set point and tolerance, or against a limit.

    With no `set_point` here, the verifier enters it. A tolerance in % is relative to it.
    """

    name: f.Translated
    clause: f.Name
    formula: Literal["set_point", "upper_limit", "lower_limit"]
    unit: f.Text = ""
    set_point: f.AnyReading | None = None
    tolerance: f.AnyReading | None = None
    limit: f.AnyReading | None = None
    readings: f.Count = 1
    kinds: Kinds = ["initial", "after-repair", "periodic"]
    instruction: f.Translated | None = None


class RegimeSpec(Table):
    column_temperature: Annotated[Span, span_in("°C", bare=True)] | None = None
    detector_temperature: Annotated[Span, span_in("°C", bare=True)] | None = None
    injector_temperature: Annotated[Span, span_in("°C", bare=True)] | None = None
    wavelength: Annotated[Span, span_in("nm", bare=True)] | None = None
    emission_wavelength: Annotated[Span, span_in("nm", bare=True)] | None = None
    carrier: list[f.Name] = []
    column: f.Translated | None = None
    eluent: f.Translated | None = None


class RegimeRules(Table):
    """`binding`: a temperature or wavelength outside its span spoils the measurements."""

    clause: f.Text = ""
    binding: f.Flag = False


class SampleSpec(Table):
    """A control sample that a detector may be verified with, and the limit that goes with it."""

    substance: f.Name
    description: f.Translated | None = None
    concentration: Annotated[Span, span_in("mg/cm3")] | None = None
    series_concentration: Annotated[Span, span_in("mg/cm3")] | None = None
    fraction: Annotated[Span, span_in("%", bare=True)] | None = None
    volume: Annotated[Span, span_in("µl")] | None = None
    flow: Annotated[Span, span_in("cm3/min")] | None = None
    split: f.Split | None = None
    density: f.Density | None = None
    detection_limit: f.DetectionLimit | None = None
    preconcentrated_limit: f.DetectionLimit | None = None
    regime: RegimeSpec = Field(default_factory=RegimeSpec)


class SampleRules(Table):
    """How strictly samples bind.

    `advice`: a departure is a note. `ranges`: it spoils the measurement. `amount`: concentration
    × volume must be within `amount_tolerance`. `assume` lists what takes its usual figure if
    the verifier gives none.
    """

    clause: f.Text = ""
    mass: Annotated[list[Literal["solution", "gas", "neat"]], Field(min_length=1)] = ["solution"]
    rule: Literal["advice", "ranges", "amount"] = "advice"
    amount_tolerance: f.Percent = 10
    other_substances: f.Flag = False
    assume: list[Literal["substance", "concentration", "volume", "flow", "split", "density"]] = []


class Substance(Table):
    """`content`: the share of the mass that the detector responds to. `density_slope`: per °C."""

    name: f.Translated | None = None
    aliases: list[f.Name] = []
    molar_mass: f.Positive | None = None
    content: f.Positive = 1
    density_slope: f.Positive | None = None


def find_substance(substances: Mapping[str, Substance], typed: str) -> str | None:
    """The substance's key, from that or from its Russian or English name."""
    for key, known in substances.items():
        names = (known.name.ru, known.name.en) if known.name else ()
        if fold(typed) in map(fold, (key, *names, *known.aliases)):
            return key
    return None


class DetectorSpec(Table):
    """A detector, or one channel of it. `unit` is the one in which its noise limit is stated."""

    model: f.Name
    channel: f.Text = ""
    name: f.Translated
    label: f.Translated | None = None
    channel_name: f.Translated | None = None
    aliases: list[f.Name] = []
    all_channels: f.Flag = False
    unit: f.SignalUnit
    recorded_unit: f.SignalUnit | None = None
    referral: Literal["gain", "output"] | None = None
    gain: f.Positive | None = None
    cell_constant: f.Positive | None = None
    detection: Literal["mass_flow", "concentration"] = "concentration"
    operations: list[OperationName] = ["noise", "drift", "detection_limit", "rsd", "change"]
    unjudged: list[f.Name] = []
    wait: f.Duration | None = None
    limits: Limits = Field(default_factory=Limits)
    regime: RegimeSpec = Field(default_factory=RegimeSpec)
    samples: list[SampleSpec] = []
    baseline_setup: f.Translated | None = None
    series_setup: f.Translated | None = None

    @property
    def subject(self) -> str:
        return f"{self.model}/{self.channel}" if self.channel else self.model

    @property
    def title(self) -> Words:
        """The short name for tables: ПИД, or `CD-512, канал анионов`."""
        label = self.label or Words(self.model, self.model)
        if not self.channel:
            return label
        channel = self.channel_name or Words(self.channel, self.channel)
        return Words(f"{label.ru}, {channel.ru}", f"{label.en}, {channel.en}")


class MethodSpec(Table):
    """A measurement method's own control: its norms, %, by the name of the result."""

    id: Identifier
    designation: f.Name
    analytes: Annotated[list[f.Name], Field(min_length=1)]
    injections: f.Count = 3
    recheck_solutions: f.Count = 2
    recheck_months: f.Count = 3
    signal_range: f.Percent
    calibration_range: f.Percent
    calibration_shift: f.Percent
    parallel_difference: f.Percent
    bias: f.Percent
    uncertainty: f.Percent
    clauses: dict[FormulaName, f.Name] = {}
    instructions: dict[Literal["calibration", "recheck", "control"], f.Translated] = {}


class Procedure(Table):
    """`designation` is the short title for the federal fund; `form` is the protocol's layout."""

    format: f.Count = PROCEDURE_FORMAT
    id: Identifier
    designation: f.Name
    title: f.Translated
    instrument: f.Translated
    instrument_type: f.Text = ""
    purpose: Literal["verification", "control"] = "verification"
    form: Literal["by-operation", "by-table", "summary"] = "summary"
    interval_months: f.Count = 12
    stop_on_failure: f.Flag = False
    standards: Standards = Field(default_factory=Standards)
    conditions: Room = Field(default_factory=Room)
    checks: dict[CheckGroup, Checklist] = {}
    software: SoftwareCheck | None = None
    operations: Operations = Field(default_factory=Operations)
    measurements: dict[Identifier, MeasurementSpec] = {}
    formulas: dict[FormulaName, f.Name] = {}
    regime: RegimeRules = Field(default_factory=RegimeRules)
    sample: SampleRules = Field(default_factory=SampleRules)
    substances: dict[str, Substance] = {}
    detectors: Annotated[list[DetectorSpec], Field(max_length=200)] = []
    method: MethodSpec | None = None

    def performs(self, spec: DetectorSpec, name: OperationName, kind: Kind | None) -> bool:
        """Whether this kind of verification has the operation for the detector."""
        operation = getattr(self.operations, name)
        return bool(operation) and name in spec.operations and applies(operation.kinds, kind)

    def gives(self, spec: DetectorSpec, result: str) -> bool:
        """Whether some operation gives the detector a result of this name that can be judged."""
        paired = result.startswith(("rsd_", "change_"))
        name, _, parameter = result.partition("_") if paired else (result, "", "")
        operation = getattr(self.operations, name) if name in spec.operations else None
        if operation is None or result in spec.unjudged:
            return False
        return not paired or parameter in operation.parameters

    def substance_id(self, typed: str) -> str | None:
        return find_substance(self.substances, typed)

    def substance_name(self, typed: str) -> Words:
        known = self.substances.get(self.substance_id(typed) or "")
        return known.name if known and known.name else Words(typed, typed)


def applies(kinds: Iterable[str], kind: Kind | None) -> bool:
    """Until the kind is known, everything that any kind needs is asked for."""
    return any(one in kinds for one in ((kind,) if kind else VERIFICATION_KINDS))
