"""A record: what the verifier entered, in the shape of a job file. Any part may be missing."""

from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainSerializer, model_validator

from engine import fields as f
from engine.message import Message, Refusal
from engine.quantity import parse_in
from engine.schema import Invalid, Table, parsed_by

MOST_INJECTIONS = 200
MOST_DETECTORS = 32
MOST_ITEMS = 500

Kind = Literal["initial", "after-repair", "periodic", "inspection"]
VERIFICATION_KINDS: tuple[Kind, ...] = ("initial", "after-repair", "periodic")
CheckGroup = Literal["preparation", "inspection", "trial"]
CHECK_GROUPS: tuple[CheckGroup, ...] = ("preparation", "inspection", "trial")
Parameter = Literal["retention", "height", "area"]
PARAMETERS: tuple[Parameter, ...] = ("retention", "height", "area")
COLUMNS = (*PARAMETERS, "width", "signal_to_noise")
SeriesName = Literal["detection", "first", "later"]
SERIES_NAMES: tuple[SeriesName, ...] = ("detection", "first", "later")
Doubt = Literal["cut", "seconds", "peaks"]
CONDITION_UNITS = {
    "temperature": "°C",
    "humidity": "%",
    "pressure": "kPa",
    "voltage": "V",
    "frequency": "Hz",
}

_KIND = f.choice(*VERIFICATION_KINDS, "inspection", первичная="initial", периодическая="periodic")


def _answers(typed: object) -> bool | dict[str, bool]:
    if not isinstance(typed, dict):
        return f.parse_flag(typed)
    answers = {}
    for item, answer in typed.items():
        try:
            answers[str(item)] = f.parse_flag(answer)
        except Refusal as refusal:
            raise refusal.at(item) from None
    return answers


_Answers = Annotated[bool | dict[str, bool], parsed_by(_answers), PlainSerializer(lambda one: one)]


class Marks(Table):
    sticker: f.Text = ""
    on_instrument: f.Flag = False
    in_passport: f.Flag = False


class Instrument(Table):
    type: f.Text = ""
    serial: f.Text = ""
    owner: f.Text = ""
    registry_number: f.Text = ""
    manufacturer: f.Text = ""
    year: f.Year | None = None
    modification: f.Text = ""
    units: f.Lines = ""


class Checks(Table):
    """Each group is answered as a whole, or item by item under the procedure's names."""

    preparation: _Answers | None = None
    inspection: _Answers | None = None
    trial: _Answers | None = None


class Software(Table):
    name: f.Text = ""
    version: f.Text = ""


class Standard(Table):
    """A reference material or a measuring instrument used in the verification."""

    name: f.Text = ""
    number: f.Text = ""
    valid_until: f.Day | None = None
    kind: Annotated[
        Literal["material", "instrument"], parsed_by(f.choice("material", "instrument"))
    ] = "material"
    year: f.Year | None = None
    serial: f.Text = ""


class Conditions(Table):
    """One reading of the room, in `CONDITION_UNITS`. `withdrawn` is the reason, if it is."""

    at: f.Moment | None = None
    temperature: f.Celsius | None = None
    humidity: Annotated[float, parsed_by(f.within("%", 0, 100))] | None = None
    pressure: Annotated[float, parsed_by(f.within("kPa", 1, 200))] | None = None
    voltage: Annotated[float, parsed_by(f.within("V", 0, 1000))] | None = None
    frequency: Annotated[float, parsed_by(f.within("Hz", 0, 1000))] | None = None
    withdrawn: f.Text = ""


class Limits(Table):
    """Limits by the name of the result."""

    noise: f.NoiseLimit | None = None
    drift: f.DriftLimit | None = None
    detection_limit: f.DetectionLimit | None = None
    signal_to_noise: f.Ratio | None = None
    rsd_retention: f.Percent | None = None
    rsd_height: f.Percent | None = None
    rsd_area: f.Percent | None = None
    change_retention: f.Percent | None = None
    change_height: f.Percent | None = None
    change_area: f.Percent | None = None


class Regime(Table):
    column_temperature: f.Celsius | None = None
    detector_temperature: f.Celsius | None = None
    injector_temperature: f.Celsius | None = None
    wavelength: f.Nanometres | None = None
    emission_wavelength: f.Nanometres | None = None
    column: f.Text = ""
    carrier: f.Text = ""
    eluent: f.Text = ""


def _digest(typed: object) -> str:
    text = f.parse_text(typed).lower()
    if len(text) != 64 or text.strip("0123456789abcdef"):
        raise Refusal.of("value.digest_expected")
    return text


class SourceFile(Table):
    """The instrument's file that figures were read from. `edited` means retyped since.

    The answers that the file needed are kept, so that it opens the same way again. `signal_unit`
    is what a signal of 1 was taken for, where the file does not say. `doubts`: the file may be
    `cut` short; its time was taken for `seconds`; a blank has `peaks` in it.
    """

    name: f.Name
    sha256: Annotated[str, parsed_by(_digest)]
    channel: f.Text = ""
    time_unit: f.TimeUnit | None = None
    signal_unit: f.AnyQuantity | None = None
    decimal_mark: f.Text = ""
    sheet: f.Text = ""
    time_column: f.Count | None = None
    doubts: list[Doubt] = []
    edited: f.Flag = False


class BlankSource(SourceFile):
    """The blank run, and the stretches of it (s) that gave noise and drift."""

    start: f.Seconds
    end: f.Seconds
    chosen: f.Flag = False
    chosen_start: f.Seconds | None = None
    chosen_end: f.Seconds | None = None
    noise_start: f.Seconds | None = None
    noise_end: f.Seconds | None = None
    drift_start: f.Seconds | None = None
    drift_end: f.Seconds | None = None
    extrapolated: f.Flag = False
    pulses: Annotated[list[f.Seconds], Field(max_length=MOST_ITEMS)] = []


class PeakSource(SourceFile):
    """Whose figures an injection has: `ours` from the trace, the `vendor`'s, or a `table`'s row.

    `difference` is our area against the vendor's, %, where both exist. Times are seconds;
    `levels` are the baseline's at `start` and `end`, in the file's own unit.
    """

    injection: f.Count
    figures: Literal["ours", "vendor", "table"]
    retention: f.Seconds | None = None
    start: f.Seconds | None = None
    end: f.Seconds | None = None
    levels: Annotated[list[f.Number], Field(max_length=2)] = []
    moved: f.Flag = False
    dwarfed: f.Flag = False  # The run has a far larger peak, as a solvent's is.
    difference: f.Number | None = None
    flags: list[Literal["clipped", "unresolved", "negative"]] = []


_READING_KEYS = ("channel", "signal_unit", "decimal_mark", "sheet", "columns")


class Baseline(Table):
    other_keys = ("file", "from", "to", "time_unit", *_READING_KEYS)

    noise: f.Noise | None = None
    drift: f.Drift | None = None
    filtered: f.Flag | None = None
    source: BlankSource | None = None


class Sample(Table):
    substance: f.Text = ""
    volume: f.Volume | None = None
    split: f.Split | None = None
    concentration: f.Concentration | None = None
    fraction: f.Share | None = None
    flow: f.Flow | None = None
    preconcentration: f.Flag = False
    density: f.Density | None = None
    density_temperature: Annotated[float, parsed_by(f.within("°C", -50, 100))] | None = None
    molar_mass: f.MolarMass | None = None
    preparation: f.Text = ""

    @model_validator(mode="after")
    def _liquid_or_gas(self) -> Self:
        if self.concentration and self.fraction:
            raise Invalid(Message.of("record.liquid_or_gas").at("fraction"))
        return self


class Exclusion(Table):
    injection: f.Count
    reason: f.Name


_INJECTIONS = Field(max_length=MOST_INJECTIONS)


class Series(Table):
    """Injections by column. Injections are counted from 1."""

    other_keys = ("files", "table", "peak_at", "figures", *_READING_KEYS)

    at: f.Moment | None = None
    time_unit: f.TimeUnit = "s"
    retention: Annotated[list[f.TimeCell], _INJECTIONS] = []
    height: Annotated[list[f.HeightCell], _INJECTIONS] = []
    area: Annotated[list[f.AreaCell], _INJECTIONS] = []
    width: Annotated[list[f.TimeCell], _INJECTIONS] = []
    signal_to_noise: Annotated[list[f.RatioCell], _INJECTIONS] = []
    exclude: Annotated[list[Exclusion], _INJECTIONS] = []
    keep: Annotated[list[f.Count], _INJECTIONS] = []
    continuous: f.Flag | None = None
    justification: f.Text = ""
    sources: Annotated[list[PeakSource], _INJECTIONS] = []

    @property
    def count(self) -> int:
        """How many injections were made, the excluded ones too."""
        return max(len(getattr(self, column)) for column in COLUMNS)

    @model_validator(mode="after")
    def _rows_line_up(self) -> Self:
        for column in COLUMNS:
            if 0 < (length := len(getattr(self, column))) < self.count:
                longest = next(one for one in COLUMNS if len(getattr(self, one)) == self.count)
                message = Message.of("record.unequal", has=length, other=longest, count=self.count)
                raise Invalid(message.at(column))
        excluded = [one.injection for one in self.exclude]
        sourced = [one.injection for one in self.sources]
        for key, numbers in (("exclude", excluded), ("keep", self.keep), ("sources", sourced)):
            for index, number in enumerate(numbers):
                if number > self.count:
                    message = Message.of("record.no_injection", number=number, count=self.count)
                    raise Invalid(message.at(key, index))
                if number in numbers[:index] or (key == "keep" and number in excluded):
                    raise Invalid(Message.of("record.named_twice", number=number).at(key, index))
        return self


class Detector(Table):
    model: f.Name
    channel: f.Text = ""
    unit: f.SignalUnit | None = None
    gain: f.Gain | None = None
    output_voltage: f.Voltage | None = None
    scale: f.AnyQuantity | None = None
    limits: Limits = Field(default_factory=Limits)
    regime: Regime = Field(default_factory=Regime)
    baseline: Baseline = Field(default_factory=Baseline)
    sample: Sample = Field(default_factory=Sample)
    series_sample: Sample | None = None
    detection: Series = Field(default_factory=Series)
    first: Series = Field(default_factory=Series)
    later: Series = Field(default_factory=Series)


class Indicator(Table):
    """An accuracy indicator of any measurement method, typed with its norm."""

    name: f.Name
    result: f.Number | None = None
    limit: f.Positive | None = None


class Level(Table):
    """A calibration solution, mg/cm³, and the areas of its parallel injections."""

    concentration: (
        Annotated[float, parsed_by(f.positive(lambda typed: parse_in(typed, "mg/cm3")))] | None
    ) = None
    area: Annotated[list[f.PositiveCell], _INJECTIONS] = []


class Control(Table):
    """A model mixture and its two parallel results, mg/m³."""

    nominal: f.EmissionCell = None
    measured: Annotated[list[f.EmissionCell], Field(max_length=2)] = []


class Analyte(Table):
    """`coefficient_from` names the stored record that the coefficient was taken from."""

    substance: f.Name
    calibration: Annotated[list[Level], Field(max_length=50)] = []
    recheck: Annotated[list[Level], Field(max_length=50)] = []
    coefficient: f.Positive | None = None
    coefficient_from: f.Text = ""
    control: Control | None = None
    results: Annotated[list[f.EmissionCell], _INJECTIONS] = []


class Method(Table):
    name: f.Text = ""
    analytes: Annotated[list[Analyte], Field(max_length=50)] = []
    indicators: Annotated[list[Indicator], Field(max_length=MOST_ITEMS)] = []


def _readings(typed: Any) -> Any:
    """`oven = 100.2` and `oven = [100.2, 99.9]` are short for a table with `values`."""
    if isinstance(typed, dict | Measurement):
        return typed
    return {"values": typed if isinstance(typed, list) else [typed]}


class Measurement(Table):
    """Readings for one of a procedure's general operations."""

    values: Annotated[list[f.AnyReading], _INJECTIONS] = []
    set_point: f.AnyReading | None = None


class Record(Table):
    procedure: f.Name
    kind: Annotated[Kind, parsed_by(_KIND)] | None = None
    date: f.Day | None = None
    verifier: f.Text = ""
    organisation: f.Text = ""
    valid_until: f.Day | None = None
    scope: f.Text = ""
    remarks: f.Text = ""
    marks: Marks = Field(default_factory=Marks)
    instrument: Instrument = Field(default_factory=Instrument)
    checks: Checks = Field(default_factory=Checks)
    software: Software = Field(default_factory=Software)
    standards: Annotated[list[Standard], Field(max_length=MOST_ITEMS)] = []
    conditions: Annotated[list[Conditions], Field(max_length=MOST_ITEMS)] = []
    detectors: Annotated[list[Detector], Field(max_length=MOST_DETECTORS)] = []
    measurements: dict[str, Annotated[Measurement, BeforeValidator(_readings)]] = {}
    method: Method | None = None

    @property
    def moments(self) -> list[datetime]:
        """When each reading of the room and each series was taken."""
        series = [getattr(one, name) for one in self.detectors for name in SERIES_NAMES]
        return [one.at for one in [*self.conditions, *series] if one.at]

    @property
    def last_moment(self) -> datetime | None:
        return max(self.moments, default=None)

    @property
    def standing_conditions(self) -> list[Conditions]:
        """The readings of the room that were not withdrawn."""
        return [one for one in self.conditions if not one.withdrawn]

    def readings_of(self, condition: str) -> list[float]:
        """One condition's values in the readings that stand."""
        values = (getattr(one, condition) for one in self.standing_conditions)
        return [value for value in values if value is not None]

    @model_validator(mode="after")
    def _valid_after_its_date(self) -> Self:
        if self.date and self.valid_until and self.valid_until < self.date:
            raise Invalid(Message.of("record.valid_before", date=self.date).at("valid_until"))
        return self
