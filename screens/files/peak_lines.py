"""The control peak's figures by our integration and by the vendor's, with what is wrong in it."""

from collections.abc import Sequence

from engine import units
from engine.message import Message
from engine.trace import Peak
from fieldkit import figures
from fieldkit.entry.typed import shown
from fieldkit.filling.injection import Injection
from fieldkit.language import current_language, say
from fieldkit.readers.model import VendorPeak
from screens.text import Line, capital, cell, wrap
from screens.theme import Role

_COLUMNS = ("retention", "height", "area", "width")
_WIDTHS = (12, 18, 20, 12)
_FLAGS = {
    "clipped": "traces.clipped",
    "unresolved": "traces.unresolved",
    "negative": "traces.negative",
}


def peak_label(peak: Peak | VendorPeak) -> Message:
    time, height, area = (shown(getattr(peak, name), 5) or "—" for name in _COLUMNS[:3])
    return Message.of("traces.candidate", time=time, height=height, area=area)


def peak_lines(injection: Injection, more: Sequence[Message], width: int) -> list[Line]:
    """In the unit of the plot. The row that goes into the record is ticked."""
    size, channel = injection.run.size, injection.run.channel
    second = units.unit("s")
    symbols = (second, size.unit, units.times(size.unit, "s"), second)
    captions = [
        f"{say(Message(f'form.short_{name}'))}, {say(unit)}"
        for name, unit in zip(_COLUMNS, symbols, strict=True)
    ]
    # Numbers of an unknown scale must not stand under the trace's unit.
    comparable = channel.vendor_scale != "unknown" or not channel.trace
    ours = _figures(injection.ours, size.value)
    theirs = _figures(injection.vendors, size.value if comparable else 0)
    lines = [_row("", captions, "muted")]
    for whose, label, values in (
        ("ours", "traces.ours", ours),
        ("vendor", "traces.vendors", theirs),
    ):
        if any(values):
            taken = whose == injection.figures
            name = f"{'✓' if taken else ' '} {say(Message(label))}"
            cells = [shown(one, 6) or "—" for one in values]
            lines.append(_row(name, cells, "text" if taken else "muted"))
    if any(ours) and any(theirs):
        apart = [_difference(*pair) for pair in zip(ours, theirs, strict=True)]
        lines.append(_row(f"  {say(Message('traces.difference'))}", apart, "muted"))
    remarks = [Message(_FLAGS[flag]) for flag in injection.flags]
    remarks += [Message("traces.moved")] * injection.moved
    remarks += [Message("traces.unknown_scale")] * bool(injection.vendors and not comparable)
    if remarks := [*remarks, *more, *channel.warnings]:
        lines += wrap(capital("; ".join(map(say, remarks))), width, "warning", " ! ")
    return lines


def _figures(peak: Peak | VendorPeak | None, scale: float) -> list[float | None]:
    values = (getattr(peak, name, None) for name in _COLUMNS)
    return [(one or 0) * by or None for one, by in zip(values, (1, scale, scale, 1), strict=True)]


def _difference(ours: float | None, theirs: float | None) -> str:
    if not ours or not theirs:
        return "—"
    apart = round(100 * (abs(ours / theirs) - 1), 2)
    return "+" * (apart > 0) + figures.number(apart, current_language())


def _row(label: str, cells: Sequence[str], role: Role) -> Line:
    pairs = zip(cells, _WIDTHS, strict=True)
    return cell(f" {label}", 16, role), *(cell(one, size, role, right=True) for one, size in pairs)
