"""One channel of an instrument's file, with all that was settled in order to read it."""

from dataclasses import dataclass
from typing import Any

from engine import units
from engine.message import Message, Refusal
from engine.names import fold
from engine.quantity import Quantity
from engine.record import Doubt, SourceFile
from engine.trace import Trace
from engine.units import Unit
from fieldkit.filling.model import Destination, Export
from fieldkit.filling.scale import answered_unit, ask_unit
from fieldkit.readers.formats import read_data, refusals_naming
from fieldkit.readers.model import Ambiguity, Answers, Channel, InstrumentFile, Option

_DOUBTS: dict[str, Doubt] = {
    "reader.odd_rate": "cut",
    "reader.last_row_cut": "cut",
    "reader.seconds_assumed": "seconds",
}


@dataclass(frozen=True)
class Run:
    """`size` is what a signal of 1 stands for: by the file, or else by the verifier."""

    export: Export
    file: InstrumentFile
    channel: Channel
    answers: Answers
    size: Quantity

    @property
    def trace(self) -> Trace:
        if not self.channel.trace:
            raise Refusal.of("filling.no_trace").in_file(self.export.name)
        return self.channel.trace

    @property
    def title(self) -> str:
        return ", ".join(filter(None, (self.export.name, self.channel.name)))

    @property
    def shown_unit(self) -> Quantity | Unit:
        return self.size.unit if self.size.value == 1 else self.size

    @property
    def remarks(self) -> list[Message]:
        name = self.export.name
        return [Message.of("filling.about", file=name, what=one) for one in self.channel.warnings]

    def source(self, *more: Doubt) -> dict[str, Any]:
        """The keys that every kind of source has."""
        doubts = [_DOUBTS[one.code] for one in self.channel.warnings if one.code in _DOUBTS]
        return without_blanks(
            name=self.export.name,
            sha256=self.export.sha256,
            channel=self.channel.name,
            time_unit=self.answers.time_unit if self.file.is_plain else None,
            signal_unit=None if self.channel.unit_value else str(self.size),
            decimal_mark=self.answers.decimal_mark,
            sheet=self.answers.sheet,
            time_column=self.answers.time_column,
            doubts=[*doubts, *more],
        )


def without_blanks(**values: Any) -> dict[str, Any]:
    return {
        key: value
        for key, value in values.items()
        if value is not False and value not in (None, "", [])
    }


def open_run(export: Export, answers: Answers, to: Destination) -> Run:
    file = read_data(export.data, export.name, answers)
    with refusals_naming(export.name):
        channel = _channel(file, answers.channel)
        return Run(export, file, channel, answers, _size(file, channel, answers, to))


def reopen_run(data: bytes, source: SourceFile) -> Run:
    """A stored file, read as it was when its figures were taken."""
    answers = Answers(
        time_unit=source.time_unit,
        decimal_mark=source.decimal_mark or None,
        sheet=source.sheet or None,
        time_column=source.time_column,
        channel=source.channel or None,
        signal_unit=str(source.signal_unit) if source.signal_unit else None,
    )
    return open_run(Export(source.name, data), answers, Destination())


def _channel(file: InstrumentFile, asked: str | None) -> Channel:
    """The channel of that name, or the only one whose name begins so, or the one of that number."""
    channels = file.channels
    if len(channels) == 1 and not (asked and channels[0].name):
        return channels[0]
    if asked:
        key = fold(asked)
        for found in (
            [one for one in channels if one.name == asked],
            [one for one in channels if fold(one.name) == key],
            [one for number, one in enumerate(channels, 1) if str(number) == key],
            [one for one in channels if key and fold(one.name).startswith(key)],
        ):
            if len(found) == 1:
                return found[0]
    names = [one.name for one in channels]
    code = "filling.no_such_channel" if asked else "filling.which_channel"
    message = Message.of(
        code, typed=(asked or "")[:60], channels=[f"“{one}”" for one in names[:20]]
    )
    options = (Option(name, name) for name in names)
    raise Ambiguity(message, "channel", options, map(_preview, channels))


def _size(file: InstrumentFile, channel: Channel, answers: Answers, to: Destination) -> Quantity:
    if size := channel.unit_value or answered_unit(answers):
        return size
    # Shimadzu's bare numbers, like a peak table's, are often µV where the screen showed mV.
    as_shown = channel.trace and file.format != "shimadzu-ascii"
    likely = as_shown or (file.format == "shimadzu-ascii" and to.unit == units.unit("µV"))
    if to.unit and to.vouched and likely and not channel.unit:
        return Quantity(1.0, to.unit)
    code = "filling.unknown_unit" if channel.unit else "filling.no_unit"
    raise ask_unit(Message.of(code, typed=channel.unit[:60]), to, [_preview(channel)])


def _preview(channel: Channel) -> str:
    heights = [peak.height for peak in channel.vendor_peaks if peak.height] or [0.0]
    low, high = min(heights), max(heights)
    if channel.trace:
        low, high = channel.trace.signal.min(), channel.trace.signal.max()
    return f"{channel.name}  {low:.6g} … {high:.6g} {channel.unit}".strip()
