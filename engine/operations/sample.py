"""The control sample: what is assumed about it, and whether it is the right one."""

from dataclasses import dataclass
from difflib import get_close_matches

from engine import formulas
from engine.findings import Line
from engine.message import Refusal
from engine.names import fold
from engine.operations.bench import Bench
from engine.operations.mass import mass_working
from engine.operations.sheet import Sheet, term
from engine.procedure import DetectorSpec, Procedure, SampleSpec
from engine.quantity import Quantity, quantity
from engine.record import Sample
from engine.span import Span


@dataclass(frozen=True)
class Dose:
    """What the detection limit is found with. `working` ends in the mass, if that is known."""

    sample: Sample
    spec: SampleSpec | None
    working: tuple[Line, ...]
    right_for_detection: bool
    right_for_series: bool

    @property
    def mass(self) -> float | None:
        return self.working[-1].value if self.working else None


def find_sample(procedure: Procedure, spec: DetectorSpec, substance: str) -> SampleSpec | None:
    key = procedure.substance_id(substance) if substance else None
    return next((sample for sample in spec.samples if sample.substance == key), None)


def usual_sample(spec: SampleSpec) -> dict[str, object]:
    """The figures that the procedure offers for a sample, by the record's keys."""
    spans = {name: getattr(spec, name) for name in ("concentration", "volume", "flow")}
    usual: dict[str, object] = {name: span and span.default for name, span in spans.items()}
    if spec.fraction and spec.fraction.default:
        usual["fraction"] = spec.fraction.default.to("%")
    usual |= {"substance": spec.substance, "split": spec.split, "density": spec.density}
    return {name: value for name, value in usual.items() if value}


def _with_assumptions(bench: Bench, sheet: Sheet, sample: Sample) -> Sample:
    assume, samples = bench.procedure.sample.assume, bench.spec.samples
    substance = sample.substance or ("substance" in assume and samples and samples[0].substance)
    spec = find_sample(bench.procedure, bench.spec, substance or "")
    if not spec or sample.preconcentration:
        return sample
    assumed: dict[str, object] = {
        name: value
        for name, value in usual_sample(spec).items()
        if name in assume and not getattr(sample, name)
    }
    # The pure substance's name and density are the document's constants, not the verifier's choice.
    for name, value in assumed.items():
        if name not in ("substance", "density"):
            sheet.note("note.assumed", "sample", name, what=term(name), value=value)
    return sample.model_copy(update=assumed)


def _hold_substance(bench: Bench, sheet: Sheet, key: str, sample: Sample) -> SampleSpec | None:
    procedure, typed = bench.procedure, sample.substance
    spec = find_sample(procedure, bench.spec, typed)
    if typed and not spec and not procedure.sample.other_substances:
        known = [procedure.substance_name(one.substance) for one in bench.spec.samples]
        sheet.spoil("gap.substance", key, "substance", typed=typed, known=known)
    elif typed and not spec and (meant := _misspelt(procedure, typed)):
        name = procedure.substance_name(meant)
        sheet.spoil("gap.substance_misspelt", key, "substance", typed=typed, nearest=name)
    elif typed and not spec:
        sheet.note("note.other_substance", key, "substance", name=procedure.substance_name(typed))
    if sample.preconcentration and not (spec and spec.preconcentrated_limit):
        sheet.spoil("gap.no_preconcentration", key, "preconcentration")
    return spec


def _misspelt(procedure: Procedure, typed: str) -> str | None:
    """A substance with a content factor that `typed` nearly names: a miss skews the mass."""
    if procedure.substance_id(typed):
        return None
    for key, known in procedure.substances.items():
        spellings = [key, *known.aliases, *([known.name.ru] if known.name else [])]
        names, text = [fold(one) for one in spellings], fold(typed)[:80]
        near = get_close_matches(text, names, cutoff=0.75) or any(one in text for one in names)
        if known.content != 1 and near:
            return key
    return None


def _hold_figures(bench: Bench, sheet: Sheet, key: str, sample: Sample, spec: SampleSpec) -> None:
    rules = bench.procedure.sample
    concentration = (key == "series_sample" and spec.series_concentration) or spec.concentration
    spans: dict[str, tuple[Quantity | None, Span | None]] = {
        "concentration": (sample.concentration, concentration),
        "fraction": (quantity(sample.fraction, "%") if sample.fraction else None, spec.fraction),
        "volume": (sample.volume, spec.volume),
        "flow": (sample.flow, spec.flow),
    }
    if sample.preconcentration:
        return
    for name, (found, span) in spans.items():
        if found and span and not span.holds(found):
            words = {"what": term(name), "found": found, "allowed": span.described}
            if rules.rule == "ranges":
                sheet.spoil("gap.outside", key, name, **words)
            else:
                sheet.note("note.departure", key, name, **words)
    usual = concentration and concentration.default, spec.volume and spec.volume.default
    if rules.rule == "amount" and sample.concentration and sample.volume and usual[0] and usual[1]:
        mass = sample.concentration.to("ng/µl") * sample.volume.to("µl")
        nominal = usual[0].to("ng/µl") * usual[1].to("µl")
        departure = abs(formulas.relative_deviation(mass, nominal))
        if not formulas.at_most(departure, rules.amount_tolerance):
            masses = {"found": quantity(mass, "ng"), "nominal": quantity(nominal, "ng")}
            sheet.spoil("gap.amount", key, "concentration", most=rules.amount_tolerance, **masses)


def _mass_formula(bench: Bench, key: str, sample: Sample, spec: SampleSpec | None) -> str:
    rules = bench.procedure.sample
    allowed, splits = rules.mass, any(one.split for one in bench.spec.samples)
    # Where the amount injected is prescribed, a split would only flatter the detection limit.
    if sample.split not in (None, 1) and rules.rule != "advice" and not splits:
        raise Refusal.of("record.sample_field", what=term("split")).at(key, "split")
    signs = {
        "solution": "concentration",
        "gas": "fraction",
        "neat": "density" if sample.density else "density_temperature",
    }
    given = [formula for formula, field in signs.items() if getattr(sample, field) is not None]
    for formula in given:
        if formula not in allowed:
            field = signs[formula]
            raise Refusal.of("record.sample_field", what=term(field)).at(key, field)
    return given[0] if given else "gas" if spec and spec.fraction else allowed[0]


def _require(bench: Bench, sheet: Sheet, key: str, sample: Sample, formula: str) -> None:
    wanted = ["substance", "volume"]
    wanted.append({"solution": "concentration", "gas": "fraction", "neat": "density"}[formula])
    if bench.performs("detection_limit") and bench.spec.detection == "concentration":
        wanted.append("flow")
    for name in wanted:
        if not getattr(sample, name):
            sheet.lack("gap.enter", key, name, what=term(name))


def _series_sample(sample: Sample, other: Sample) -> Sample:
    """The series' own solution; the injection is the same unless it says otherwise."""
    shared = ("substance", "volume", "split", "flow", "preconcentration")
    unsaid = {name: getattr(sample, name) for name in shared if not getattr(other, name)}
    return other.model_copy(update=unsaid)


def sample(bench: Bench, from_first: bool) -> tuple[Sheet, Dose]:
    """`from_first`: the detection limit comes from the first series and its solution."""
    rules, detector = bench.procedure.sample, bench.detector
    sheet = Sheet("sample", rules.clause, bench.index, ("detectors", bench.index))
    samples = {"sample": _with_assumptions(bench, sheet, detector.sample)}
    if detector.series_sample:
        samples["series_sample"] = _series_sample(samples["sample"], detector.series_sample)
    used = list(samples)[-1] if from_first else "sample"
    weighed = bench.performs("detection_limit")
    sheet.needed = weighed or rules.rule != "advice" or detector.sample != Sample()
    right, specs, working = {}, {}, tuple[Line, ...]()
    for key, one in samples.items():
        spoilt, missing = len(sheet.spoilt), len(sheet.missing)
        spec = specs[key] = _hold_substance(bench, sheet, key, one)
        formula = _mass_formula(bench, key, one, spec)
        if spec:
            _hold_figures(bench, sheet, key, one, spec)
        if rules.rule != "advice" or (weighed and key == used):
            _require(bench, sheet, key, one, formula)
        sound = len(sheet.spoilt) == spoilt
        right[key] = sound if rules.rule == "advice" else len(sheet.missing) == missing
        if weighed and key == used:
            working = mass_working(bench, sheet, key, one, formula)
    # A sample with a concentration of its own for the series says nothing about the series.
    separate = any(one.series_concentration for one in bench.spec.samples)
    for_series = right.get("series_sample", separate or right["sample"])
    return sheet, Dose(samples[used], specs[used], working, right[used], for_series)
