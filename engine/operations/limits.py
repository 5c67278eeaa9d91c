"""The limits in force for a detector: the procedure's own, and the passport's."""

from engine.formulas import at_most
from engine.message import Refusal
from engine.operations.bench import Bench, limit_value
from engine.operations.sheet import Sheet, term
from engine.procedure import DetectorSpec, OperationName, SampleSpec
from engine.record import Limits


def result_names(bench: Bench) -> dict[str, OperationName]:
    """The results that this verification gives for the detector, each with its operation."""
    single: tuple[OperationName, ...] = ("noise", "drift", "detection_limit", "signal_to_noise")
    names: dict[str, OperationName] = {name: name for name in single if bench.performs(name)}
    paired: tuple[OperationName, ...] = ("rsd", "change")
    for name in filter(bench.performs, paired):
        for parameter in getattr(bench.procedure.operations, name).parameters:
            names[f"{name}_{parameter}"] = name
    return names


def fixed_limits(spec: DetectorSpec, sample: SampleSpec | None, preconcentrated: bool) -> Limits:
    """The procedure's own limits; the detection limit may depend on the sample."""
    if sample and preconcentrated and sample.preconcentrated_limit:
        return spec.limits.model_copy(update={"detection_limit": sample.preconcentrated_limit})
    if sample and sample.detection_limit:
        return spec.limits.model_copy(update={"detection_limit": sample.detection_limit})
    return spec.limits


def settle_limits(bench: Bench, sheet: Sheet, fixed: Limits) -> None:
    """Fill `bench.limits`: the passport supplies or tightens a limit, and never loosens one."""
    spec, wanted = bench.spec, result_names(bench)
    for name, typed in bench.detector.limits:
        try:
            passport = None if typed is None else limit_value(spec, name, typed)
        except Refusal as refusal:
            raise refusal.at("limits") from None
        if name not in wanted or name in spec.unjudged:
            if passport and (bench.performs("change") or not name.startswith("change")):
                sheet.note("advice.limit_unused", "limits", name, what=term(name))
            continue
        own = getattr(fixed, name) and limit_value(spec, name, getattr(fixed, name))
        if own and passport:
            low, high = (own, passport) if name == "signal_to_noise" else (passport, own)
            if not at_most(low, high):
                sheet.note("advice.limit_looser", "limits", name, what=term(name))
                passport = None
            elif at_most(high, low):
                passport = None
            else:
                sheet.note("note.limit_tighter", "limits", name, what=term(name))
        if limit := passport or own:
            bench.limits[name] = limit


def require_limits(bench: Bench, sheet: Sheet) -> None:
    by_sample = any(sample.detection_limit for sample in bench.spec.samples)
    asked: list[list[str]] = []
    for name, operation_name in result_names(bench).items():
        operation = getattr(bench.procedure.operations, operation_name)
        if operation.limit == "optional" or name in bench.spec.unjudged:
            continue
        if name == "detection_limit" and by_sample and not bench.procedure.sample.other_substances:
            continue  # The sample's step asks for the substance, and the limit comes with it.
        group = [f"{operation_name}_{one}" for one in getattr(operation, "any_of", [])]
        choices = group if name in group else [name]
        if choices not in asked and not any(one in bench.limits for one in choices):
            asked.append(choices)
            code = "gap.limit" if len(choices) == 1 else "gap.limit_any_of"
            sheet.lack(code, "limits", name, what=[term(one) for one in choices])
