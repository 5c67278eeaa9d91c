"""The calibration coefficient last stored for an instrument, which a recheck is held against."""

from engine.findings import Findings
from engine.procedure import Procedure
from engine.record import Analyte, Method, Record
from fieldkit.history.earlier import earlier_records
from fieldkit.store.folder import Store

_CALIBRATION = ("signal_range", "calibration_range")


def with_stored_coefficients(store: Store, procedure: Procedure, record: Record) -> Record:
    """Give each recheck that has nothing to be held against the last sound coefficient."""
    if not record.method:
        return record
    analytes = [_filled(store, procedure, record, one) for one in record.method.analytes]
    return _with_analytes(record, record.method, analytes)


def release_coefficients(before: Record, after: Record) -> Record:
    """A coefficient taken from the store holds only while what it was taken for stays the same."""
    if not (before.method and after.method):
        return after
    taken = {one.substance: one.coefficient for one in before.method.analytes}
    old, new = ((one.instrument.type, one.instrument.serial) for one in (before, after))

    def released(one: Analyte) -> Analyte:
        if one.coefficient != taken.get(one.substance, one.coefficient):
            return one.model_copy(update={"coefficient_from": ""})
        stale = old != new or one.calibration or one.substance not in taken
        cleared = {"coefficient": None, "coefficient_from": ""}
        return one.model_copy(update=cleared) if one.coefficient_from and stale else one

    analytes = [released(one) for one in after.method.analytes]
    return _with_analytes(after, after.method, analytes)


def _with_analytes(record: Record, method: Method, analytes: list[Analyte]) -> Record:
    return record.model_copy(update={"method": method.model_copy(update={"analytes": analytes})})


def _filled(store: Store, procedure: Procedure, record: Record, analyte: Analyte) -> Analyte:
    if not (procedure.method and analyte.recheck) or analyte.calibration or analyte.coefficient:
        return analyte
    subject = procedure.substance_id(analyte.substance)
    for earlier in earlier_records(store, record, procedure.method):
        if coefficient := _sound_coefficient(earlier.findings, subject):
            found = {"coefficient": coefficient, "coefficient_from": earlier.number}
            return analyte.model_copy(update=found)
    return analyte


def _sound_coefficient(findings: Findings, subject: str | None) -> float | None:
    """A failed recheck leaves its coefficient good; a failed or unfinished calibration does not."""
    for result in (one for one in findings.results if one.subject == subject):
        if not result.valid or (result.status == "fail" and result.name in _CALIBRATION):
            return None
    return next((one.reference for one in findings.analytes if one.subject == subject), None)
