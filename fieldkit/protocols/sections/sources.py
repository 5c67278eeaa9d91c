"""The instrument's files behind the figures, and their chromatograms."""

from collections.abc import Iterator
from dataclasses import replace

from engine.message import Problem
from engine.operations.bench import find_spec
from engine.record import SERIES_NAMES, BlankSource, Detector, PeakSource, SourceFile
from fieldkit.plots.frame import Window, ranges
from fieldkit.plots.model import Plot
from fieldkit.protocols import numbers
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import Block, Column, Figure, Figures, Paragraph, Row, Table
from fieldkit.protocols.wording import capital, listed, phrase, said, term

_DIGEST_SHOWN = 16
_ROOM = (0.1, 0.5)
"""Of the control peak's height, under its foot and over its top: a solvent must not flatten it."""


def sources(dossier: Dossier) -> Iterator[Block]:
    for entered, figures in zip(dossier.record.detectors, dossier.findings.detectors, strict=False):
        if not (used := _used(entered)):
            continue
        rows: list[Row] = [
            [
                capital(title),
                listed((said(source.name), said(source.channel)), ", "),
                source.sha256[:_DIGEST_SHOWN],
                _origin(dossier, source),
            ]
            for title, source in used
        ]
        keys = ("use", "file", "digest", "origin")
        columns = [Column(phrase(f"sources.{key}"), prose=key != "digest") for key in keys]
        yield Table(phrase("results.detector", name=said(figures.title)), columns, rows)
        if dossier.plotted:
            yield from _figures(dossier, entered, said(figures.title), used)
    if not dossier.plotted and any(
        map(_used, dossier.record.detectors[: len(dossier.findings.detectors)])
    ):
        yield Paragraph(phrase("sources.no_plots"), "note")


def _used(entered: Detector) -> list[tuple[str, SourceFile]]:
    blank = entered.baseline.source
    used: list[tuple[str, SourceFile]] = [(term("baseline"), blank)] if blank else []
    for name in SERIES_NAMES:
        series = getattr(entered, name)
        left_out = {one.injection for one in series.exclude}
        for source in sorted(series.sources, key=lambda one: one.injection):
            key = "sources.excluded" if source.injection in left_out else "sources.injection"
            used.append((phrase(key, series=term(name), number=source.injection), source))
    return used


def _origin(dossier: Dossier, source: SourceFile) -> str:
    parts = [phrase("origin.blank")]
    if isinstance(source, PeakSource):
        parts = [phrase(f"origin.{source.figures}")]
        parts += [phrase("origin.moved")] if source.moved else []
        if source.difference is not None:
            apart = numbers.number(round(source.difference, 2))
            parts.append(phrase("origin.difference", value=apart))
        parts += [phrase(f"origin.{flag}") for flag in source.flags]
    parts += [phrase(f"origin.{doubt}") for doubt in source.doubts]
    parts += [phrase("origin.edited")] if source.edited else []
    parts += [] if dossier.store.has_file(source.sha256) else [phrase("origin.absent")]
    return listed(parts)


def _figures(
    dossier: Dossier, entered: Detector, detector: str, used: list[tuple[str, SourceFile]]
) -> Iterator[Block]:
    blanks, peaks = list[Figure](), list[Figure]()
    for title, source in used:
        if not dossier.store.has_file(source.sha256):
            continue
        try:
            plot = _plot(dossier, entered, source)
        except Problem:
            yield Paragraph(phrase("sources.unreadable", name=said(source.name)), "note")
            continue
        if plot:
            figure = Figure(f"{detector}, {title}", plot)
            (blanks if isinstance(source, BlankSource) else peaks).append(figure)
    yield from [Figures(blanks)] if blanks else []
    yield from [Figures(peaks, across=2)] if peaks else []


def _plot(dossier: Dossier, entered: Detector, source: SourceFile) -> Plot | None:
    from fieldkit.filling.blank import reopen_blank
    from fieldkit.filling.injection import injection_plot

    data = dossier.store.file(source.sha256)
    if isinstance(source, BlankSource):
        spec = find_spec(dossier.procedure, entered.model, entered.channel)
        return reopen_blank(data, source, dossier.procedure, spec).plot()
    assert isinstance(source, PeakSource)
    plot = injection_plot(data, source)
    if not plot or source.start is None or source.end is None:
        return plot
    (low, high), (foot, top) = ranges(plot)[1], ranges(plot, Window((source.start, source.end)))[1]
    below, above = _ROOM[::-1] if "negative" in source.flags else _ROOM
    shown = max(low, foot - below * (top - foot)), min(high, top + above * (top - foot))
    return replace(plot, y=replace(plot.y, range=shown))
