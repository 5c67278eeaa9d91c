"""What one instrument gave earlier by one measurement method, for coefficients and charts."""

from collections.abc import Iterator
from datetime import date

from engine.procedure import MethodSpec
from engine.record import Record
from fieldkit.store.folder import Store
from fieldkit.store.index import instrument_key, standing, summaries
from fieldkit.verification import Verification, load


def earlier_records(store: Store, record: Record, method: MethodSpec) -> Iterator[Verification]:
    """The instrument's standing records by this method, up to the record's date, newest first."""
    wanted = instrument_key(record.instrument.type, record.instrument.serial)
    if not all(wanted):
        return
    until = (record.date or date.max).isoformat()
    for summary in standing(summaries(store)):
        if summary.date <= until and instrument_key(summary.type, summary.serial) == wanted:
            one = load(store, summary.id)
            if one.procedure.method and one.procedure.method.id == method.id:
                yield one
