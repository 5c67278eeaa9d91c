"""Each detector's regime, sample and mass, and how its noise and drift were found."""

from collections.abc import Iterator
from fractions import Fraction

from engine import units
from engine.operations.bench import find_spec
from engine.operations.referral import gain_unit
from engine.operations.regime import REGIME_UNITS
from engine.record import BlankSource, Detector, Sample
from engine.schema import validate
from fieldkit.protocols import numbers
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import Block, Fields, Heading
from fieldkit.protocols.wording import listed, phrase, said, term

_SAMPLE_UNITS = {"fraction": "%", "density_temperature": "°C", "molar_mass": "g/mol"}


def setups(dossier: Dossier) -> Iterator[Block]:
    every = dossier.findings.detectors
    for index, figures in enumerate(every):
        entered = dossier.record.detectors[index]
        mass = numbers.with_unit(numbers.number(figures.mass, 4), "g") if figures.mass else ""
        values = {
            "regime": _regime(entered),
            "amplifier": _amplifier(dossier, entered),
            **_samples(dossier, index),
            "mass": mass,
            "baseline": _baseline(entered, figures.unit),
            "blank": _blank(source) if (source := entered.baseline.source) else "",
        }
        if rows := [(phrase(f"setup.{key}"), text) for key, text in values.items() if text]:
            if len(every) > 1:
                yield Heading(phrase("results.detector", name=said(figures.title)), 2)
            yield Fields(rows)


def _regime(entered: Detector) -> str:
    return listed(
        f"{term(name)} {numbers.amount(value, REGIME_UNITS[name])}"
        if name in REGIME_UNITS
        else f"{term(name)}: {said(value)}"
        for name, value in entered.regime
        if value not in (None, "")
    )


def _amplifier(dossier: Dossier, entered: Detector) -> str:
    spec = find_spec(dossier.procedure, entered.model, entered.channel)
    bare = {"gain": gain_unit(spec), "output_voltage": "", "scale": ""}
    return listed(
        phrase(f"setup.{name}", value=numbers.amount(value, unit))
        for name, unit in bare.items()
        if (value := getattr(entered, name))
    )


def _samples(dossier: Dossier, index: int) -> dict[str, str]:
    """The findings hold the sample that was weighed, with the procedure's assumptions."""
    entered, figures = dossier.record.detectors[index], dossier.findings.detectors[index]
    weighed = validate(Sample, figures.sample)
    if not entered.series_sample:
        return {"sample": _sample(dossier, weighed)}
    own = "detection" in figures.columns
    pair = (weighed, entered.series_sample) if own else (entered.sample, weighed)
    return {"sample": _sample(dossier, pair[0]), "series_sample": _sample(dossier, pair[1])}


def _sample(dossier: Dossier, sample: Sample) -> str:
    parts = []
    for name, value in sample:
        if value is None or value is False or value == "":
            continue
        if name == "substance":
            parts.append(said(dossier.procedure.substance_name(value)))
        elif name in ("preconcentration", "preparation"):
            parts.append(phrase(f"setup.{name}", value=said(value)))
        elif name == "split":
            parts.append(f"{term(name)} {_share(value)}")
        else:
            parts.append(f"{term(name)} {numbers.amount(value, _SAMPLE_UNITS.get(name, ''))}")
    return listed(parts)


def _share(split: float) -> str:
    """1/11 was typed as such, and 0,05 as such."""
    fraction = Fraction(split).limit_denominator(10_000)
    endless = numbers.shortened(split) != split
    return str(fraction) if endless and float(fraction) == split else numbers.amount(split)


def _baseline(entered: Detector, unit: str) -> str:
    """As recorded, before it is referred to the detector."""
    baseline, bare = entered.baseline, {"noise": unit, "drift": units.per_hour(unit).symbol}
    parts = [
        f"{term(name)} {numbers.amount(value, bare[name], exact=not baseline.source)}"
        for name in bare
        if (value := getattr(baseline, name)) is not None
    ]
    if parts and baseline.filtered is not None:
        parts.append(phrase("setup.filtered" if baseline.filtered else "setup.unfiltered"))
    if parts and not baseline.source:
        parts.append(phrase("setup.typed"))
    return listed(parts)


def _blank(source: BlankSource) -> str:
    """The stretches and the method."""

    def stretch(key: str, start: float | None, end: float | None) -> str:
        if start is None or end is None:
            return ""
        return phrase(f"blank.{key}", start=_seconds(start), end=_seconds(end))

    chosen = source.chosen_start or source.start, source.chosen_end or source.end
    pulses = listed(map(_seconds, source.pulses[:10])) + "…" * (len(source.pulses) > 10)
    parts = [
        phrase("blank.file", name=said(source.name)),
        stretch("record", source.start, source.end),
        stretch("chosen", *chosen) if source.chosen else phrase("blank.worst"),
        stretch("noise", source.noise_start, source.noise_end),
        pulses and phrase("blank.pulses", count=len(source.pulses), times=pulses),
        stretch("drift", source.drift_start, source.drift_end),
        phrase("blank.extrapolated") if source.extrapolated else "",
        phrase("blank.edited") if source.edited else "",
    ]
    return listed(parts, " ")


def _seconds(time: float) -> str:
    return numbers.number(round(time, 1))
