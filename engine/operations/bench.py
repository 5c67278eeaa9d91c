"""A detector on the bench: its entry in the procedure, and the unit of its signal."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from engine import units
from engine.findings import Bound, Line, Result, StepName, judge
from engine.message import Refusal
from engine.names import fold
from engine.operations.sheet import Sheet, term
from engine.procedure import DetectorSpec, FormulaName, OperationName, Procedure
from engine.quantity import Quantity
from engine.record import SERIES_NAMES, Detector, Record
from engine.schema import unknown
from engine.units import Unit

_CHANNELS_IN_RUSSIAN = {
    "anions": ("анионы", "анионов"),
    "cations": ("катионы", "катионов"),
    "fluorescence": ("флуоресценция", "флуориметрический"),
    "absorbance": ("поглощение", "спектрофотометрический"),
}


def find_spec(procedure: Procedure, model: str, channel: str = "") -> DetectorSpec:
    """The procedure's entry for a model and channel, named in either language and any case."""

    def names(spec: DetectorSpec) -> Iterator[str]:
        yield from (spec.model, spec.name.ru, spec.name.en, *spec.aliases)
        yield from (f"{spec.name.ru} {one}" for one in (spec.model, *spec.aliases))
        yield from (spec.label.ru, spec.label.en) if spec.label else ()

    def channel_names(spec: DetectorSpec) -> Iterator[str]:
        yield from (spec.channel, *_CHANNELS_IN_RUSSIAN.get(spec.channel, ()))
        yield from (spec.channel_name.ru, spec.channel_name.en) if spec.channel_name else ()

    named = [spec for spec in procedure.detectors if fold(model) in map(fold, names(spec))]
    specs = [spec for spec in named if fold(model) == fold(spec.model)] or named
    if not specs:
        known = list(dict.fromkeys(spec.model for spec in procedure.detectors))
        raise Refusal(unknown("record.unknown_model", model, known)).at("model")
    if len(models := list(dict.fromkeys(spec.model for spec in specs))) > 1:
        raise Refusal.of("record.several_models", typed=model, known=models).at("model")
    for spec in specs:
        if fold(channel) in map(fold, channel_names(spec)):
            return spec
    channels = [spec.channel for spec in specs if spec.channel]
    if not channels:
        raise Refusal.of("record.no_channels", model=specs[0].model).at("channel")
    if not channel:
        raise Refusal.of("record.channel_required", known=channels).at("channel")
    raise Refusal(unknown("record.unknown_channel", channel, channels)).at("channel")


def limit_unit(spec: DetectorSpec, name: str) -> str:
    """The unit in which the procedure states a result's limit."""
    return {
        "noise": spec.unit.symbol,
        "drift": units.per_hour(spec.unit).symbol,
        "detection_limit": "g/s" if spec.detection == "mass_flow" else "g/cm3",
        "signal_to_noise": "",
    }.get(name, "%")


def limit_value(spec: DetectorSpec, name: str, limit: float | Quantity) -> float:
    """A limit in `limit_unit`. A drift's may leave out "per hour"."""
    if not isinstance(limit, Quantity):
        return limit
    unit = units.unit(limit_unit(spec, name))
    if name == "drift" and limit.unit.matches(spec.unit):
        return limit.to(spec.unit)
    if not limit.unit.matches(unit):
        raise Refusal.of("value.wrong_dimension", typed=limit.unit, expected=unit).at(name)
    return limit.to(unit)


@dataclass
class Bench:
    """Everything that one detector's operations share."""

    procedure: Procedure
    record: Record
    index: int
    spec: DetectorSpec
    unit: Unit
    limits: dict[str, float] = field(default_factory=dict)

    @property
    def detector(self) -> Detector:
        return self.record.detectors[self.index]

    def performs(self, operation: OperationName) -> bool:
        return self.procedure.performs(self.spec, operation, self.record.kind)

    def sheet(self, name: StepName, clause: str) -> Sheet:
        place = ("detectors", self.index) if name == "setup" else ("detectors", self.index, name)
        return Sheet(name, clause, self.index, place)

    def cite(self, formula: FormulaName, clause: str) -> str:
        """Where the document has the formula, if the procedure says more than the clause."""
        return self.procedure.formulas.get(formula, clause)

    def result(
        self,
        name: str,
        value: float,
        working: tuple[Line, ...],
        step: StepName,
        clause: str,
        *,
        bound: Bound = "at_most",
        unit: str | None = None,
        valid: bool = True,
    ) -> Result:
        """A figure against its limit. One given in a `unit` of its own is only reported."""
        limit = self.limits.get(name) if unit is None else None
        return Result(
            subject=self.spec.subject,
            name=name,
            value=value,
            unit=limit_unit(self.spec, name) if unit is None else unit,
            limit=limit,
            bound=bound,
            status=judge(value, limit, bound),
            title=term(name),
            clause=clause,
            step=step,
            working=working,
            detector=self.index,
            valid=valid,
        )


def signal_values(detector: Detector) -> list[float | Quantity]:
    values = [detector.baseline.noise, detector.baseline.drift]
    for name in SERIES_NAMES:
        values += [*getattr(detector, name).height, *getattr(detector, name).area]
    return [value for value in values if value is not None]


def recorded_unit(detector: Detector, spec: DetectorSpec) -> Unit:
    """The unit named for the detector, else that of its first value that has one."""
    if detector.unit:
        return detector.unit
    for value in signal_values(detector):
        if isinstance(value, Quantity):
            for signal in (value.unit, *units.SIGNAL_UNITS):
                forms = (signal, units.per_hour(signal), units.times(signal, "s"))
                if units.unit(signal).is_signal and any(map(value.unit.matches, forms)):
                    return units.unit(signal)
    return spec.recorded_unit or spec.unit
