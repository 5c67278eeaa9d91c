"""The calibration coefficient last stored for an instrument, which a recheck is held against."""

from collections.abc import Iterator

from engine.operations.method import CALIBRATION_CHECKS
from engine.procedure import Procedure
from engine.record import Analyte, Method, Record
from fieldkit.store.folder import Store
from fieldkit.store.index import instrument_key, summaries, superseded
from fieldkit.verification import Verification, load


def sealed_for(store: Store, record: Record) -> Iterator[Verification]:
    """The same instrument's sealed records that stand, up to the record's date, newest first."""
    everything = summaries(store)
    replaced, until = superseded(everything), record.date.isoformat() if record.date else "9"
    wanted = instrument_key(record.instrument.type, record.instrument.serial)
    for one in everything if all(wanted) else ():
        stands = one.state == "sealed" and one.digest not in replaced and one.date <= until
        if stands and instrument_key(one.type, one.serial) == wanted:
            yield load(store, one.id)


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
    if not analyte.recheck or analyte.calibration or analyte.coefficient:
        return analyte
    subject = procedure.substance_id(analyte.substance)
    for earlier in sealed_for(store, record):
        failed = any(
            (one.subject, one.status) == (subject, "fail") and one.name in CALIBRATION_CHECKS[:2]
            for one in earlier.findings.results
        )
        for figures in earlier.findings.analytes:
            if figures.subject == subject and figures.reference and not failed:
                found = {"coefficient": figures.reference, "coefficient_from": earlier.number}
                return analyte.model_copy(update=found)
    return analyte
