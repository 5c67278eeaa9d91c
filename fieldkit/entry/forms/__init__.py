"""The form of each step of the checklist."""

from collections.abc import Callable
from dataclasses import replace

from engine.findings import Step, StepName
from fieldkit.entry.form import Row
from fieldkit.entry.forms import circumstances, detector, measurements, method, sample, series
from fieldkit.entry.forms.builder import Builder
from fieldkit.entry.forms.standards import standards
from fieldkit.store.folder import Store
from fieldkit.verification import Verification

FORMS: dict[StepName, Callable[[Builder], None]] = {
    "details": circumstances.details,
    "standards": standards,
    "conditions": circumstances.conditions,
    "preparation": circumstances.checks,
    "inspection": circumstances.checks,
    "trial": circumstances.checks,
    "software": circumstances.software,
    "detectors": detector.detectors,
    "setup": detector.setup,
    "baseline": detector.baseline,
    "sample": sample.sample,
    "detection": series.series,
    "first": series.series,
    "later": series.series,
    "measurements": measurements.measurements,
    "method": method.method,
}


def rows_of(store: Store, verification: Verification, step: Step) -> list[Row]:
    form = Builder(store, verification, step)
    FORMS[step.name](form)
    if form.editable:
        return form.rows
    # What the procedure offers must not pass for something that a sealed record says.
    return [
        replace(row, fields=[replace(one, offer=None) for one in row.fields]) for row in form.rows
    ]
