"""From a file's unit of signal to the detector's. A unit is converted or asked for, not guessed."""

from collections.abc import Iterable

from engine.message import Message, Refusal
from engine.operations.bench import recorded_unit, signal_values
from engine.procedure import DetectorSpec
from engine.quantity import Quantity
from engine.record import Detector, SeriesName
from engine.units import Unit
from fieldkit.filling.model import Destination
from fieldkit.readers.model import Ambiguity, Answers, Option, signal_unit_value

_USUAL_UNITS = ("mV", "µV", "pA", "nA", "mAU", "AU", "µRIU", "RFU", "µS/cm", "counts")


def destination(
    detector: Detector, spec: DetectorSpec, series: SeriesName | None = None
) -> Destination:
    """Where a detector's baseline, or one of its series, is to land."""
    settled = detector.unit or signal_values(detector)
    return Destination(
        unit=recorded_unit(detector, spec) if settled else None,
        time_unit=getattr(detector, series).time_unit if series else "s",
        ratios=series == "detection" and "signal_to_noise" in spec.operations,
    )


def answered_unit(answers: Answers) -> Quantity | None:
    if not answers.signal_unit:
        return None
    if size := signal_unit_value(answers.signal_unit):
        return size
    raise Refusal.of("filling.bad_signal_unit", typed=answers.signal_unit[:60])


def ask_unit(message: Message, to: Destination, preview: Iterable[str]) -> Ambiguity:
    symbols = dict.fromkeys([*([to.unit.symbol] if to.unit else []), *_USUAL_UNITS])
    return Ambiguity(message, "signal_unit", (Option(one, one) for one in symbols), preview)


def factor(size: Quantity, unit: Unit) -> float:
    """What brings a signal whose 1 stands for `size` to the detector's unit."""
    if not size.unit.matches(unit):
        raise Refusal.of("filling.other_unit", found=size.unit, unit=unit)
    return size.to(unit)
