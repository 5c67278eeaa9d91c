"""The forms of the detectors: which are verified, how each is set up, and its baseline."""

import re
from functools import partial

from engine import units
from engine.message import Message, Place, Refusal
from engine.operations.bench import Bench, find_spec, limit_unit, limit_value
from engine.operations.limits import fixed_limits, result_names
from engine.operations.referral import gain_unit
from engine.operations.regime import REGIME_UNITS, regime_for
from engine.operations.sample import find_sample
from engine.procedure import DetectorSpec, SampleSpec, applies
from engine.quantity import Quantity
from engine.span import Span
from fieldkit.entry import typed
from fieldkit.entry.form import Changes, Choice, Field
from fieldkit.entry.forms.builder import Builder, removal, span_words, unit_words
from fieldkit.entry.forms.sample import substance_field
from fieldkit.language import say

_USUAL_UNITS = ("mV", "µV", "V", "pA", "nA", "A", "mAU", "AU", "µRIU", "RFU", "µS/cm", "counts")
# A prescription that leaves a range or a choice cannot stand for what was really used.
_LEAVES_A_CHOICE = re.compile(r"\bот\b.+\bдо\b|\bили\b")


def detectors(form: Builder) -> None:
    record, procedure = form.record, form.procedure
    specs = [Choice((one.model, one.channel), _named(one)) for one in procedure.detectors]
    form.note(Message("hint.detectors"))
    for index, detector in enumerate(record.detectors):
        place, spec = ("detectors", index), find_spec(procedure, detector.model, detector.channel)
        label = Message.of("form.detector_number", number=index + 1)
        model = form.choice(
            (*place, "model"),
            specs,
            label=label,
            text=say(_named(spec)),
            write=partial(_remodel, place),
        )
        form.add(model, removal=removal(place, spec.title))
    choices = [Choice({"model": one.value[0], "channel": one.value[1]}, one.label) for one in specs]
    accuracy = procedure.operations.accuracy
    if record.method:
        method = form.text(("method", "name"), label=Message("term.method"), asked=True)
        form.add(method, removal=removal(("method",), method.label))
    elif accuracy and applies(accuracy.kinds, record.kind):
        if procedure.method:
            name = procedure.method.designation
            choices.append(Choice({"name": name}, Message.of("form.by_method", name=name)))
        choices.append(Choice({"name": ""}, Message("form.by_other_method")))
    end = ("detectors", len(record.detectors))

    def add(value: dict[str, str]) -> Changes:
        return {end if "model" in value else ("method",): value}

    form.adding(end, Message("form.add_detector"), choices, add)
    if any(one.code == "gap.channel" for one in form.step.missing) or record.scope:
        form.add(form.text(("scope",)))


def _named(spec: DetectorSpec) -> Message:
    return Message.of("form.detector", title=spec.title, name=spec.name)


def _remodel(place: Place, chosen: tuple[str, str] | None) -> Changes:
    if not chosen:
        raise Refusal.of("value.text_empty")
    return {(*place, "model"): chosen[0], (*place, "channel"): chosen[1]}


def setup(form: Builder) -> None:
    bench = form.bench
    place, detector, spec = ("detectors", bench.index), bench.detector, bench.spec
    known = [Choice(symbol, unit_words(symbol)) for symbol in _USUAL_UNITS]
    usual = Choice(bench.unit.symbol, bench.unit)
    form.add(form.text((*place, "unit"), choices=known, offer=usual, asked=True))
    # The limits and the regime may depend on the substance.
    if len(spec.samples) > 1 and any(one.regime.dump() for one in spec.samples):
        form.add(substance_field(form, (*place, "sample")))
    sample = find_sample(form.procedure, spec, detector.sample.substance)
    sample = sample or (spec.samples[0] if len(spec.samples) == 1 else None)
    passport = _limits(form, bench, sample)
    if asked := [field for field in passport if field.asked]:
        form.heading(Message("form.passport"))
        form.add(*asked)
    form.heading(Message("form.referral"))
    if spec.referral:
        form.add(form.text((*place, "gain"), gain_unit(spec)))
    if spec.referral == "output" or detector.output_voltage:
        form.add(form.amount((*place, "output_voltage"), "V"))
    example = Message.of("hint.scale_like", target=spec.unit, unit=bench.unit)
    form.add(form.text((*place, "scale"), hint=example))
    form.heading(Message("form.regime"))
    _regime(form, bench, sample)
    if fixed := [field for field in passport if not field.asked]:
        form.heading(Message("form.stricter"))
        form.add(*fixed)


def _limits(form: Builder, bench: Bench, sample: SampleSpec | None) -> list[Field]:
    """Those that the procedure leaves open are asked for."""
    spec, typed_limits = bench.spec, bench.detector.limits
    fixed = fixed_limits(spec, sample, bench.detector.sample.preconcentration)
    judged = [name for name in result_names(bench) if name not in spec.unjudged]
    by_sample = any(one.detection_limit for one in spec.samples)
    fields = []
    for name in dict.fromkeys([*judged, *typed_limits.dump()]):
        place, unit = ("detectors", bench.index, "limits", name), limit_unit(spec, name)
        own = getattr(fixed, name)
        left_open = not own and not (name == "detection_limit" and by_sample)
        make = form.text if unit in ("%", "") else form.amount
        figure = limit_value(spec, name, own) if own else None
        allowed = Message.of("form.by_procedure", what=figure) if own else ""
        # A passport's limit keeps the unit that it was typed in.
        if own and isinstance(getattr(typed_limits, name), Quantity):
            allowed = Message.of("form.by_procedure", what=own)
        fields.append(
            make(place, unit, allowed=allowed, asked=left_open, hint=Message("hint.limit"))
        )
    return fields


def _regime(form: Builder, bench: Bench, sample: SampleSpec | None) -> None:
    place, prescribed = ("detectors", bench.index, "regime"), regime_for(bench.spec, sample)
    recorded = bench.detector.regime
    for name, unit in REGIME_UNITS.items():
        span: Span | None = getattr(prescribed, name)
        if span or getattr(recorded, name) is not None or name == "column_temperature":
            usual = span.default.to(unit) if span and span.default else None
            offer = None if usual is None else Choice(usual, typed.shown(usual))
            allowed = span_words(span, unit)
            form.add(
                form.text((*place, name), unit, allowed=allowed, offer=offer, asked=bool(span))
            )
    gases = [form.procedure.substance_name(gas) for gas in prescribed.carrier]
    if gases or recorded.carrier:
        choices = [Choice(gas.ru, gas) for gas in gases]
        offer = choices[0] if choices else None
        form.add(form.choice((*place, "carrier"), choices, kind="text", offer=offer, asked=True))
    for name in ("column", "eluent"):
        words = getattr(prescribed, name)
        if words or getattr(recorded, name) or name == "column" or not gases:
            definite = words and not _LEAVES_A_CHOICE.search(words.ru)
            offer = Choice(words.ru, words) if words and definite else None
            hint = Message.of("hint.prescribed", what=words) if words else ""
            form.add(form.text((*place, name), offer=offer, asked=bool(words), hint=hint))


def baseline(form: Builder) -> None:
    bench = form.bench
    place, entered = ("detectors", bench.index, "baseline"), bench.detector.baseline
    form.instruct("noise", "drift", also=bench.spec.baseline_setup)
    noise = form.procedure.operations.noise
    if (
        noise and noise.filter_required and bench.performs("noise")
    ) or entered.filtered is not None:
        form.add(form.flag((*place, "filtered"), asked=True))
    digits = 7 if entered.source and not entered.source.edited else 12
    noise_text, drift_text = (typed.shown(one, digits) for one in (entered.noise, entered.drift))
    if bench.performs("noise") or entered.noise is not None:
        form.add(form.text((*place, "noise"), bench.unit.symbol, text=noise_text))
    if bench.performs("drift") or entered.drift is not None:
        form.add(form.text((*place, "drift"), units.per_hour(bench.unit).symbol, text=drift_text))
    if source := entered.source:
        code = "form.from_file_edited" if source.edited else "form.from_file"
        form.note(Message.of(code, name=source.name))
    if form.step.state == "not_needed":
        form.note(Message("form.not_needed"))
