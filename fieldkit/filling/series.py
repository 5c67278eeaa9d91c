"""A series from a file for each injection."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from engine import units
from engine.message import Message, Problem, Refusal
from engine.quantity import tidy
from engine.record import COLUMNS, MOST_INJECTIONS
from engine.signal.control_peak import choose_control_peak
from engine.signal.peaks import find_peaks
from engine.trace import Peak
from engine.units import Unit
from fieldkit.filling.injection import Figures, Injection, vendor_peaks
from fieldkit.filling.model import Destination, Export, Filled
from fieldkit.filling.runs import Run, open_run
from fieldkit.filling.scale import factor
from fieldkit.readers.formats import refusals_naming
from fieldkit.readers.model import Ambiguity, Answers, Option, VendorPeak

_ASK_FOR_PEAK = ("signal.peak_unclear", "signal.only_solvent", "signal.no_peak_at")
_OFFERED = 12


def find_injections(
    exports: Sequence[Export], answers: Answers, to: Destination, figures: Figures | None = None
) -> list[Injection]:
    """The control peak in each file. The figures are ours unless a file has only a peak table.

    A refusal about one file names it, and has its index among `exports` as its place.
    """
    if len(exports) > MOST_INJECTIONS:
        raise Refusal.of("value.too_many", most=MOST_INJECTIONS)
    runs: list[Run] = []
    for index, export in enumerate(exports):
        try:
            runs.append(open_run(export, answers, to))
            _check_alike(runs[0], runs[-1], to)
        except Problem as problem:
            raise problem.in_file(export.name).at(index) from None
    figures = figures or ("ours" if all(run.channel.trace for run in runs) else "vendor")
    found = [find_peaks(run.channel.trace) if run.channel.trace else [] for run in runs]
    choices = [_choices(run, found[i], figures, i) for i, run in enumerate(runs)]
    chosen = _control_peaks(runs, choices, answers.peak_at)
    return [Injection.of(*parts) for parts in zip(runs, found, chosen, strict=True)]


def fill_series(injections: Sequence[Injection], to: Destination) -> Filled:
    """The series' arrays and `sources`. A column that no injection has is given empty."""
    unit = to.unit or injections[0].run.size.unit
    rows = [_row(injection, unit, to) for injection in injections]
    columns = {name: [row[name] for row in rows] for name in COLUMNS}
    values: dict[str, Any] = {name: cells if any(cells) else [] for name, cells in columns.items()}
    values["sources"] = [one.source(number) for number, one in enumerate(injections, 1)]
    moments = [one.run.file.acquired for one in injections if one.run.file.acquired]
    acquired = min(moments) if len(moments) == len(injections) else None
    return Filled(values, unit, tuple(m for one in injections for m in one.run.remarks), acquired)


def _check_alike(first: Run, run: Run, to: Destination) -> None:
    """One series comes from one detector. A person's own headings may differ from file to file."""
    factor(run.size, to.unit or first.size.unit)
    names = first.channel.name, run.channel.name
    named_by_vendor = run.file.format == first.file.format and not run.file.is_plain
    if named_by_vendor and all(names) and names[0] != names[1]:
        raise Refusal.of("filling.other_channel", found=names[1], first=names[0])


def _choices(run: Run, ours: list[Peak], figures: Figures, index: int) -> Sequence[Any]:
    try:
        if figures == "vendor":
            return vendor_peaks(run)
        if not run.channel.trace:
            raise Refusal.of("filling.no_trace")
    except Refusal as refusal:
        raise refusal.in_file(run.export.name).at(index) from None
    return ours


def _control_peaks(
    runs: list[Run], choices: list[Sequence[Any]], peak_at: float | None
) -> list[Peak | VendorPeak]:
    # Peaks are matched by size too, and one file may be in mV where the next is in µV.
    scales = [run.size.to(runs[0].size.unit) / runs[0].size.value for run in runs]
    alike = [[_scaled(peak, by) for peak in one] for one, by in zip(choices, scales, strict=True)]
    try:
        chosen = choose_control_peak(alike, peak_at)
    except Refusal as refusal:
        message = refusal.messages[0]
        if isinstance(number := message.values.get("injection"), int):
            raise refusal.in_file(runs[number - 1].export.name).at(number - 1) from None
        if message.code not in _ASK_FOR_PEAK:
            raise
        raise Ambiguity(message, "peak_at", _options(choices[0]), ()) from None
    return [choices[index][alike[index].index(peak)] for index, peak in enumerate(chosen)]


def _scaled(peak: Any, by: float) -> Any:
    return replace(peak, height=peak.height and peak.height * by, area=peak.area and peak.area * by)


def _options(peaks: Sequence[Peak | VendorPeak]) -> list[Option]:
    largest = sorted(peaks, key=lambda peak: -abs(peak.area or peak.height or 0))[:_OFFERED]
    sizes = sorted((peak.retention or 0, peak.area or peak.height or 0) for peak in largest)
    return [
        Option(
            time,
            Message.of("signal.candidate", retention=round(time, 1), area=float(f"{size:.4g}")),
        )
        for time, size in sizes
    ]


def _row(injection: Injection, unit: Unit, to: Destination) -> dict[str, float | None]:
    """The injection's figures in the record's units; a negative peak's by magnitude."""
    with refusals_naming(injection.run.export.name):
        signal, time = factor(injection.run.size, unit), units.ratio("s", to.time_unit)
    peak, ours = injection.peak, injection.ours
    scaled = {
        "retention": (peak.retention, time),
        "height": (peak.height, signal),
        "area": (peak.area, signal * time),
        "width": (peak.width, time),
        "signal_to_noise": (ours.signal_to_noise if ours and to.ratios else None, 1.0),
    }
    return {name: tidy(abs(value) * by) if value else None for name, (value, by) in scaled.items()}
