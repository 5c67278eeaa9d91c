"""New drafts, with whatever need not be typed again."""

from typing import Any

from engine.message import Refusal
from engine.names import fold
from engine.operations.bench import find_spec
from engine.procedure import Procedure
from engine.record import SERIES_NAMES, Detector, Record
from engine.schema import validate
from fieldkit import clock, drafts
from fieldkit.entry.form import Changes
from fieldkit.procedures import load_procedure
from fieldkit.standards import registered, standard_key
from fieldkit.store.folder import Store
from fieldkit.store.index import instrument_key, last_listed
from fieldkit.store.settings import read_settings
from fieldkit.verification import Verification, load

# A concentration or a density belongs to one lot or one day, so it is always typed afresh.
_SAMPLE_SETUP = ("substance", "volume", "split", "flow", "preconcentration", "molar_mass")


def begin(store: Store, procedure: Procedure, *, inspection: bool = False) -> Verification:
    data = _today(store, procedure) | {"instrument": {"type": procedure.instrument_type}}
    if inspection:
        data["kind"] = "inspection"
    elif len(procedure.detectors) == 1:
        data["detectors"] = [procedure.detectors[0].model_dump(include={"model", "channel"})]
    return drafts.begin(store, procedure, validate(Record, data))


def begin_again(store: Store, earlier: Verification, *, inspection: bool = False) -> Verification:
    """The same instrument and set-up, by the procedure as it stands now. No reading is taken."""
    procedure, old = load_procedure(earlier.procedure.id, store.home), earlier.record
    data = _today(store, procedure) | {"instrument": old.instrument.dump()}
    for key in ("verifier", "organisation"):
        data[key] = data[key] or getattr(old, key)
    data["kind"] = "inspection" if inspection else "periodic"
    data["detectors"] = _detectors(procedure, old)
    if not inspection:
        data |= {"software": {"name": old.software.name}, "standards": _standards(store, old)}
        data["measurements"] = {
            name: {"set_point": one.dump()["set_point"]}
            for name, one in old.measurements.items()
            if one.set_point is not None and name in procedure.measurements
            if procedure.measurements[name] == earlier.procedure.measurements[name]
        }
    if old.method and not inspection:
        data["method"] = {
            "name": old.method.name,
            "analytes": [{"substance": one.substance} for one in old.method.analytes],
            "indicators": [{"name": one.name, "limit": one.limit} for one in old.method.indicators],
        }
    return drafts.begin(store, procedure, validate(Record, data))


def expired(earlier: Verification, new: Verification) -> list[str]:
    """The numbers of the standards that verifying again left out."""
    taken = set(map(standard_key, new.record.standards))
    left_out = [one for one in earlier.record.standards if standard_key(one) not in taken]
    return [one.number or one.name for one in left_out if new.record.kind != "inspection"]


def recalled(store: Store, draft: Verification, serial: str) -> Changes:
    """What an earlier record of the instrument with this serial number fills in. Blanks only."""
    record = draft.record
    wanted, folded = instrument_key(record.instrument.type, serial), fold(serial)
    known = (
        one
        for one in last_listed(store)
        if one.state in ("sealed", "draft") and one.id != draft.id and fold(one.serial) == folded
        if one.procedure == draft.procedure.id and instrument_key(one.type, one.serial) == wanted
    )
    if not all(wanted) or not (last := next(known, None)):
        return {}
    old = load(store, last.id).record
    if instrument_key(old.instrument.type, old.instrument.serial) != wanted:
        return {}  # It was changed in another window since the list was read.
    changes: Changes = {
        ("instrument", key): value
        for key, value in old.instrument.dump().items()
        if key != "serial" and not getattr(record.instrument, key)
    }
    untouched = all(one.dump().keys() <= {"model", "channel"} for one in record.detectors)
    if untouched and not record.method and (detectors := _detectors(draft.procedure, old)):
        changes["detectors",] = detectors
    return changes


def _today(store: Store, procedure: Procedure) -> dict[str, Any]:
    settings = read_settings(store.home)
    data = {"procedure": procedure.id, "date": clock.today()}
    data |= {"verifier": settings.verifier, "organisation": settings.organisation}
    return data | ({"kind": "periodic"} if procedure.purpose == "control" else {})


def _standards(store: Store, old: Record) -> list[dict[str, Any]]:
    """Those still in date, as the register has them now."""
    register = {standard_key(one): one for one in registered(store)}
    current = (register.get(standard_key(one), one) for one in old.standards)
    return [one.dump() for one in current if one.valid_until and one.valid_until >= clock.today()]


def _detectors(procedure: Procedure, old: Record) -> list[dict[str, Any]]:
    found = []
    for detector in old.detectors:
        try:
            find_spec(procedure, detector.model, detector.channel)
        except Refusal:
            continue  # The procedure no longer has it.
        found.append(_setup(detector))
    return found


def _setup(detector: Detector) -> dict[str, Any]:
    data = detector.dump()
    data.pop("baseline", None)
    data.pop("output_voltage", None)  # It is read off the amplifier on the day.
    for key in data.keys() & {"sample", "series_sample"}:
        data[key] = {name: value for name, value in data[key].items() if name in _SAMPLE_SETUP}
    return data | {name: {"time_unit": getattr(detector, name).time_unit} for name in SERIES_NAMES}
