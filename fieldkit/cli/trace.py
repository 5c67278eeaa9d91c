"""`fieldkit trace`: what instrument files hold, for people and for scripts."""

import sys
from dataclasses import asdict
from enum import StrEnum
from typing import Annotated, Any

import typer

from engine.message import Message, Problem, Refusal
from fieldkit.ascii import needs_ascii
from fieldkit.cli.options import AsJson
from fieldkit.cli.output import emit_json, exit_status, report
from fieldkit.cli.trace_report import print_survey
from fieldkit.filling.survey import Survey, survey
from fieldkit.language import explain, say, tr
from fieldkit.readers.formats import read_file, refusals_naming
from fieldkit.readers.model import Ambiguity, Answers, InstrumentFile

_OPTIONS = {
    "time_unit": "--time-unit s|min",
    "decimal_mark": "--decimal-mark comma|point",
    "sheet": "--sheet …",
    "time_column": "--time-column N",
}
_PEAK_KEYS = ("retention", "height", "area", "width", "start", "end", "signal_to_noise", "flags")


class TimeUnit(StrEnum):
    SECONDS = "s"
    MINUTES = "min"


class DecimalMark(StrEnum):
    COMMA = "comma"
    POINT = "point"


def trace(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help=tr("trace.files"))],
    *,
    as_json: AsJson = False,
    time_unit: Annotated[
        TimeUnit | None, typer.Option(case_sensitive=False, help=tr("trace.time_unit"))
    ] = None,
    time_column: Annotated[
        int | None, typer.Option(min=1, metavar="N", help=tr("trace.time_column"))
    ] = None,
    decimal_mark: Annotated[
        DecimalMark | None, typer.Option(case_sensitive=False, help=tr("trace.decimal_mark"))
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help=tr("trace.sheet"))] = None,
    ascii_only: Annotated[bool, typer.Option("--ascii", help=tr("trace.ascii"))] = False,
) -> None:
    mark = {DecimalMark.COMMA: ",", DecimalMark.POINT: ".", None: None}[decimal_mark]
    answers = Answers(time_unit and time_unit.value, mark, sheet, time_column)
    status = 0
    for name in files:
        try:
            file, surveys = _read(name, answers)
        except Problem as problem:
            status = max(status, exit_status(problem))
            report(problem)
            if as_json:
                emit_json({"file": name, "error": explain(problem)})
            continue
        if as_json:
            channels = [_as_json(one) for one in surveys]
            emit_json({"file": name, "format": file.format, "channels": channels})
        else:
            for one in surveys:
                print_survey(name, one, ascii_only or needs_ascii(sys.stdout.encoding))
    raise typer.Exit(status)


def _read(name: str, answers: Answers) -> tuple[InstrumentFile, list[Survey]]:
    with refusals_naming(name):
        try:
            file = read_file(name, answers)
        except Ambiguity as question:
            words = {"what": question.messages[0], "option": _OPTIONS[question.field]}
            raise Refusal(Message("trace.settled_by", words)) from None
        return file, [survey(channel) for channel in file.channels]


def _as_json(found: Survey) -> dict[str, Any]:
    channel, trace = found.channel, found.channel.trace
    return {
        "name": channel.name,
        "unit": channel.unit or None,
        "points": len(trace.time) if trace else 0,
        "start": float(trace.time[0]) if trace else None,
        "end": float(trace.time[-1]) if trace else None,
        "min": float(trace.signal.min()) if trace else None,
        "max": float(trace.signal.max()) if trace else None,
        "noise": found.noise and found.noise.value,
        "drift": found.drift and found.drift.value,
        "peaks": [{key: getattr(peak, key) for key in _PEAK_KEYS} for peak in found.peaks],
        "vendor_peaks": [asdict(peak) for peak in channel.vendor_peaks],
        "vendor_scale": channel.vendor_scale if channel.vendor_peaks else None,
        "warnings": [say(warning) for warning in channel.warnings],
    }
