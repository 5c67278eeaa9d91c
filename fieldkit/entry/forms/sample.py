"""The form of a detector's control sample, and of another one for its two series."""

from engine.message import Message, Place
from engine.operations.sample import find_sample
from engine.procedure import SampleSpec
from engine.record import Sample
from engine.span import Span
from fieldkit.entry import typed
from fieldkit.entry.form import Choice, Field
from fieldkit.entry.forms.builder import Builder, removal, span_words
from fieldkit.language import say

_UNITS = {"concentration": "mg/cm3", "volume": "µl", "flow": "cm3/min"}


def substance_field(form: Builder, place: Place, *, asked: bool = True) -> Field:
    procedure, samples = form.procedure, form.bench.spec.samples
    choices = [Choice(one.substance, procedure.substance_name(one.substance)) for one in samples]
    named = typed.held(form.record, (*place, "substance")) or ""
    return form.choice(
        (*place, "substance"),
        choices,
        kind="text" if procedure.sample.other_substances or not choices else "choice",
        text=say(procedure.substance_name(named)),
        offer=choices[0] if choices and asked else None,
        asked=asked,
    )


def sample(form: Builder) -> None:
    bench = form.bench
    place, detector = ("detectors", bench.index), bench.detector
    spec = _spec(form, detector.sample.substance)
    separate = bool(spec and spec.series_concentration)
    if spec and spec.description:
        form.note(Message.of("hint.prescribed", what=spec.description))
    if separate:
        form.heading(Message("form.sample_for_detection"))
    form.add(substance_field(form, (*place, "sample")))
    form.add(*_figures(form, (*place, "sample"), detector.sample, spec))
    other = (*place, "series_sample")
    title = Message("form.series_sample")
    if separate or detector.series_sample:
        own = detector.series_sample or Sample()
        fields = _figures(form, other, own, _spec(form, own.substance or detector.sample.substance))
        form.heading(title)
        form.note(Message("hint.series_sample"))
        gone = removal(other, title) if detector.series_sample else None
        form.add(substance_field(form, other, asked=False), *fields, removal=gone)
    else:
        form.adding(other, title, [Choice({}, title)], asked=False)


def _spec(form: Builder, substance: str) -> SampleSpec | None:
    spec = form.bench.spec
    if not substance and spec.samples:
        return spec.samples[0]
    return find_sample(form.procedure, spec, substance)


def _figures(form: Builder, place: Place, entered: Sample, spec: SampleSpec | None) -> list[Field]:
    """The series' own sample asks only for what it cannot share with the first."""
    main, masses = place[-1] == "sample", form.procedure.sample.mass
    # With preconcentration the procedure's figures do not apply.
    plain = spec and not form.bench.detector.sample.preconcentration
    usual = spec if spec and plain else SampleSpec(substance="?")

    def amount(name: str, span: Span | None, asked: bool) -> Field:
        return form.amount((*place, name), _UNITS[name], span, asked=asked)

    fields = []
    if (spec and spec.preconcentrated_limit and main) or entered.preconcentration:
        fields.append(form.flag((*place, "preconcentration")))
    gas = bool(entered.fraction or (spec and spec.fraction and not entered.concentration))
    if "solution" in masses and (not gas or not spec):
        span = (None if main else usual.series_concentration) or usual.concentration
        fields.append(amount("concentration", span, not gas))
    if "gas" in masses and (gas or not spec):
        allowed = span_words(usual.fraction, "%")
        fields.append(form.text((*place, "fraction"), "%", allowed=allowed, asked=gas))
        fields.append(form.text((*place, "molar_mass"), "g/mol"))
    fields.append(amount("volume", usual.volume, main))
    split = spec.split if spec and main else None
    offer = Choice(split, typed.shown_share(split)) if split else None
    text = typed.shown_share(entered.split) if entered.split else ""
    fields.append(form.text((*place, "split"), text=text, offer=offer, asked=bool(split)))
    flowing = form.bench.spec.detection == "concentration"
    if flowing or entered.flow or (spec and spec.flow):
        fields.append(amount("flow", usual.flow, main and flowing))
    if "neat" in masses:
        unit = entered.density.unit.symbol if entered.density else "g/cm3"
        figure = typed.shown(spec.density.to(unit)) if spec and spec.density else ""
        pure = Message.of("form.by_procedure", what=figure) if figure else ""
        fields.append(form.amount((*place, "density"), "g/cm3", allowed=pure))
        fields.append(form.text((*place, "density_temperature"), "°C", asked=bool(entered.density)))
    label = Message("form.how_prepared")
    return [*fields, form.text((*place, "preparation"), label=label)]
