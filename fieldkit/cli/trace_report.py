"""A channel of an instrument's file, printed for people."""

import shutil
from collections.abc import Iterator

from engine.message import Message
from engine.trace import Peak
from fieldkit import figures
from fieldkit.ascii import in_ascii
from fieldkit.cli.output import emit, emit_table, warn
from fieldkit.filling.injection import counterpart, difference
from fieldkit.filling.survey import Survey
from fieldkit.language import current_language, tr
from fieldkit.plots.terminal import draw, plain
from fieldkit.readers.model import Channel, VendorPeak

_PLOT_HEIGHT = 18
_PLOT_WIDTHS = 40, 160
_FLAGS = {
    "clipped": "trace.clipped",
    "unresolved": "trace.unresolved",
    "negative": "trace.negative",
}


def print_survey(name: str, found: Survey, ascii_only: bool) -> None:
    channel, spell = found.channel, in_ascii if ascii_only else str
    emit(", ".join(filter(None, (name, channel.name))))
    for warning in channel.warnings:
        warn(tr("filling.about", file=name, what=warning))
    for line in _trace_lines(found, ascii_only):
        emit(spell(line))
    if not found.peaks and not channel.vendor_peaks:
        emit(tr("trace.no_peaks"))
    else:
        if channel.unit:
            emit(spell(tr("trace.peak_units", unit=channel.unit)))
        emit_table([spell(cell) for cell in row] for row in _peak_table(found))
    emit()


def _trace_lines(found: Survey, ascii_only: bool) -> Iterator[str]:
    if not found.channel.trace or not (plot := found.plot()):
        yield tr("trace.no_trace")
        return
    time = found.channel.trace.time
    yield tr("trace.extent", points=len(time), start=_figure(time[0]), end=_figure(time[-1]))
    width = max(_PLOT_WIDTHS[0], min(shutil.get_terminal_size().columns - 1, _PLOT_WIDTHS[1]))
    yield from map(plain, draw(plot, width, _PLOT_HEIGHT, ascii_only=ascii_only))
    yield from _baseline_lines(found)


def _baseline_lines(found: Survey) -> Iterator[str]:
    unit = found.channel.unit or Message("trace.file_units")
    if noise := found.noise:
        span = {"start": _figure(noise.start), "end": _figure(noise.end)}
        yield tr("trace.noise", value=_figure(noise.value, 3), unit=unit, **span)
        if noise.pulses:
            yield tr("trace.pulses", count=len(noise.pulses))
    else:
        yield tr("trace.no_noise")
    if drift := found.drift:
        code = "trace.drift_scaled" if drift.extrapolated else "trace.drift"
        minutes = _figure((drift.end - drift.start) / 60, 3)
        yield tr(code, value=_figure(drift.value, 3), unit=unit, minutes=minutes)
    else:
        yield tr("trace.no_drift")
    if found.bridged and (noise or drift):
        yield tr("trace.bridged")


def _peak_table(found: Survey) -> list[list[str]]:
    """Our peaks beside the vendor's, without the columns that would be empty."""
    channel = found.channel
    pairs: list[tuple[int, Peak | None, VendorPeak | None]] = [
        (number, peak, counterpart(peak, channel)) for number, peak in enumerate(found.peaks, 1)
    ]
    matched = {id(row) for _, _, row in pairs}
    pairs += [(0, None, row) for row in channel.vendor_peaks if id(row) not in matched]
    pairs.sort(key=lambda pair: getattr(pair[1] or pair[2], "retention", 0) or 0)
    headings = ["#", *tr("trace.headings").split("|")]
    rows = [[str(number or ""), *_cells(peak, row, channel)] for number, peak, row in pairs]
    used = [place for place in range(len(headings)) if any(row[place] for row in rows)]
    return [[row[place] for place in used] for row in [headings, *rows]]


def _cells(peak: Peak | None, row: VendorPeak | None, channel: Channel) -> list[str]:
    theirs = row or VendorPeak()
    apart = difference(peak, row, channel) if peak else None
    remarks = [theirs.name or "", *(tr(_FLAGS[flag]) for flag in (peak.flags if peak else ()))]
    return [
        _figure(peak.retention if peak else theirs.retention),
        _figure(peak.height if peak else None),
        _figure(peak.area if peak else None),
        _figure(peak.width if peak else None, 3),
        _figure(peak.signal_to_noise if peak else None, 2),
        _figure(None if channel.trace else theirs.height),
        _figure(theirs.area),
        _figure(apart and round(apart, 2), 4),
        ", ".join(filter(None, remarks)),
    ]


def _figure(value: float | None, digits: int = 5) -> str:
    return "" if value is None else figures.number(float(value), current_language(), digits)
