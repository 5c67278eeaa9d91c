"""Figures that came from instrument files: what about the files spoils them, or casts doubt."""

from collections.abc import Hashable, Sequence

from engine.message import Message
from engine.operations.injections import Injections
from engine.operations.sheet import Sheet, term
from engine.record import SERIES_NAMES, Detector, PeakSource, SeriesName, SourceFile

_DOUBTS = {"cut": "note.file_cut", "seconds": "note.file_seconds", "peaks": "note.blank_peaks"}


def note_doubts(sheet: Sheet, source: SourceFile, key: str) -> None:
    """What the reader had to take on trust stays in view, in the protocol too."""
    notes = [Message.of(_DOUBTS[doubt], file=source.name) for doubt in source.doubts]
    if source.signal_unit:
        notes.append(Message.of("note.unit_assumed", unit=source.signal_unit))
    placed = (note.at(*sheet.place, key) for note in notes)
    sheet.notes += [note for note in placed if note not in sheet.notes]


def hold_sources(sheets: dict[SeriesName, Sheet], series: dict[SeriesName, Injections]) -> None:
    """Catch one run standing for two injections, and peaks that cannot be trusted."""
    seen: dict[Hashable, tuple[SeriesName, int]] = {}
    for name, sheet in sheets.items():
        for source in series[name].series.sources:
            number, file = source.injection, source.name
            if number in series[name].left_out:
                continue
            marks = _marks(source, series[name])
            for code, mark in marks.items():
                other, other_number = seen.get(mark, (None, 0))
                # The detection limit may be found from the first series' own injections.
                if other and (other, name) != ("detection", "first"):
                    words = {"series": term(other), "other": other_number}
                    sheet.spoil(code, "sources", number=number, file=file, **words)
                    break
            seen |= dict.fromkeys(marks.values(), (name, number))
            note_doubts(sheet, source, "sources")
            if "clipped" in source.flags:
                sheet.spoil("gap.clipped", "sources", number=number, file=file)
            if "unresolved" in source.flags:
                sheet.note("note.unresolved", "sources", series=term(name), number=number)
    _note_mixed_figures(sheets, series)


def _marks(source: PeakSource, injections: Injections) -> dict[str, Hashable]:
    """What no two injections can share, by the code of the complaint."""
    row = source.injection if source.figures == "table" else 0
    marks: dict[str, Hashable] = {"gap.same_file": (source.sha256, source.channel, row)}
    if source.levels and not source.edited:
        # Our figures are unrounded, so only the same points give the same peak and baseline.
        height = injections.numbered("height").get(source.injection)
        marks["gap.same_run"] = (source.retention, source.start, source.end, *source.levels, height)
    return marks


def note_shared(sheet: Sheet, injections: Injections, earlier: Sequence[Detector]) -> None:
    """One file may hold several detectors' signals, but one signal is one detector's."""
    taken = {
        (source.sha256, source.channel)
        for detector in earlier
        for name in SERIES_NAMES
        for source in getattr(detector, name).sources
    }
    sources = (one for one in injections.series.sources if one.figures != "table")
    if files := [one.name for one in sources if (one.sha256, one.channel) in taken]:
        sheet.note("note.shared_signal", "sources", files=files)


def note_dwarfed(sheet: Sheet, injections: Injections) -> None:
    """An undiluted sample has no solvent, so a far larger peak may be the substance itself."""
    sources = injections.series.sources
    numbers = [one.injection for one in sources if one.dwarfed]
    if numbers := [one for one in numbers if one in injections.counted]:
        sheet.note("note.dwarfed", "sources", series=term(injections.name), numbers=numbers)


def _note_mixed_figures(
    sheets: dict[SeriesName, Sheet], series: dict[SeriesName, Injections]
) -> None:
    """Two integrators differ by a per cent or so, which would pass for scatter or for change."""
    is_ours: set[bool] = set()
    for name in (one for one in sheets if one != "detection"):
        sources = series[name].series.sources
        ours = {one.injection for one in sources if one.figures == "ours" and not one.edited}
        is_ours |= {number in ours for number in series[name].counted}
        if len(is_ours) > 1:
            sheets[name].note("note.mixed_figures", "sources")
            return
