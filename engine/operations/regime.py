"""The recorded regime against the one that the procedure prescribes."""

from engine.message import Message, Words
from engine.names import fold
from engine.operations.bench import Bench
from engine.operations.sheet import Sheet, term
from engine.procedure import DetectorSpec, RegimeSpec, SampleSpec
from engine.quantity import quantity
from engine.span import Span

REGIME_UNITS = {
    "column_temperature": "°C",
    "detector_temperature": "°C",
    "injector_temperature": "°C",
    "wavelength": "nm",
    "emission_wavelength": "nm",
}


def regime_for(spec: DetectorSpec, sample: SampleSpec | None) -> RegimeSpec:
    """The detector's regime, with what the chosen sample changes in it."""
    changes = {name: value for name, value in sample.regime if value} if sample else {}
    return spec.regime.model_copy(update=changes)


def hold_regime(bench: Bench, sheet: Sheet, prescribed: RegimeSpec) -> None:
    procedure, recorded = bench.procedure, bench.detector.regime
    for name, unit in REGIME_UNITS.items():
        span: Span | None = getattr(prescribed, name)
        if span and (value := getattr(recorded, name)) is not None:
            found = quantity(value, unit)
            if not span.holds(found):
                words = {"what": term(name), "found": found, "allowed": span.described}
                if procedure.regime.binding:
                    sheet.spoil("gap.outside", "regime", name, **words)
                else:
                    sheet.note("note.departure", "regime", name, **words)
    if recorded.carrier and prescribed.carrier:
        named = map(procedure.substance_id, recorded.carrier.replace(",", " ").split())
        if not set(named) & set(prescribed.carrier):
            gases = [procedure.substance_name(gas) for gas in prescribed.carrier]
            _departs(sheet, "carrier", recorded.carrier, Message.of("term.just", what=gases))
    for name in ("column", "eluent"):
        usual: Words | None = getattr(prescribed, name)
        text = getattr(recorded, name)
        if usual and text and fold(text) not in (fold(usual.ru), fold(usual.en)):
            _departs(sheet, name, text, usual)


def _departs(sheet: Sheet, name: str, found: str, allowed: object) -> None:
    sheet.note("note.departure", "regime", name, what=term(name), found=found, allowed=allowed)
