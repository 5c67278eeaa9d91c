"""A plain table of time and signal, with or without headings."""

from collections import Counter
from dataclasses import dataclass
from itertools import islice

from engine import units
from engine.message import Message, Refusal
from engine.trace import Array
from fieldkit.readers import limits
from fieldkit.readers.columns import Layout, read_columns
from fieldkit.readers.delimited import (
    SPACES,
    cell_at,
    find_delimiter,
    is_rule,
    line_number,
    lines_from,
    split,
)
from fieldkit.readers.headings import Heading, is_units_row, parse_heading, rejoined, time_unit
from fieldkit.readers.model import TIME_UNITS, Ambiguity, Answers, Channel, Option
from fieldkit.readers.numbers import decimal_marks, is_number, is_value
from fieldkit.readers.traces import checked_trace, spread_repeats

_HEAD_LINES = 600
_CLOSING_LINES = 40


@dataclass(frozen=True)
class Table:
    """Where the rows of numbers are in a text, and what stands above them."""

    text: str
    start: int
    end: int
    delimiter: str
    numeric: tuple[int, ...]
    above: list[list[str]]
    sample: list[list[str]]

    @property
    def preview(self) -> list[str]:
        before = self.text[max(0, self.start - 2000) : self.start].splitlines()[-2:]
        return [*before, *(line for _, line in islice(lines_from(self.text, self.start), 5))]

    def read(self, columns: list[int], answers: Answers, width: int = 0) -> list[Array]:
        cells = [[cell_at(row, column) for row in self.sample] for column in columns]
        marks = decimal_marks(cells, self.delimiter, answers, self.preview)
        usual = Counter(map(len, self.sample)).most_common(1)[0][0]
        layout = Layout(self.delimiter, max(width, usual), tuple(columns), tuple(marks))
        return read_columns(self.text, self.start, self.end, layout)


def find_table(text: str, start: int = 0, end: int | None = None) -> Table | None:
    """The table in `text[start:end]`, past any title rows and short of any closing ones."""
    end = len(text) if end is None else end
    head = list(islice((pair for pair in lines_from(text, start, end) if pair[1]), _HEAD_LINES))
    delimiter = find_delimiter([line for _, line in head[-60:]]) or find_delimiter(
        [line for _, line in head[:-60:5]]
    )
    if not delimiter:
        return None
    rows = [(offset, cells) for offset, line in head if (cells := split(line, delimiter))]
    shapes = [tuple(i for i, cell in enumerate(cells) if is_number(cell)) for _, cells in rows]
    numeric = Counter(shape for shape in shapes if len(shape) > 1).most_common(1)[0][0]
    first = shapes.index(numeric)
    # A damaged first row must be refused as such, not passed over as a title.
    while first and _is_damaged_row([cells for _, cells in rows[:first]], numeric):
        first -= 1
    start = rows[first][0]
    end = _end_of_rows(text, start, end, delimiter, numeric[0])
    sample = [cells for offset, cells in rows[first : first + 60] if offset < end]
    sample += _rows_throughout(text, start, end, delimiter)
    above = [cells for _, cells in rows[:first] if not is_rule(cells)]
    return Table(text, start, end, delimiter, numeric, above, sample)


def _is_damaged_row(rows: list[list[str]], numeric: tuple[int, ...]) -> bool:
    """Whether the last of these rows belongs with the numbers under it, not with the titles."""
    *above, cells = rows
    opening = str(cell_at(cells, numeric[0]))
    if is_number(opening):
        return len(cells) > 1
    if not all(is_number(cell_at(cells, column)) for column in numeric[1:]):
        return False
    # Wavelengths may head the columns of signal, but not under other headings.
    headed = bool(above) and parse_heading(str(cell_at(above[-1], numeric[0]))).time_unit
    return not parse_heading(opening).is_time and bool(headed or is_value(opening))


def _end_of_rows(text: str, start: int, end: int, delimiter: str, column: int) -> int:
    """Closing rows such as `EOT` or `Среднее` start with a word."""
    words = 0
    for _ in range(limits.TABLE_ROWS):
        opening = max(start, text.rfind("\n", start, end) + 1)
        cells = split(text[opening : min(end, opening + limits.LINE_CHARACTERS)], delimiter)
        words += bool(cells)
        starts = str(cell_at(cells, column))[:1] or "".join(cells)[:1]
        if opening == start or words > _CLOSING_LINES or starts.isdigit() or starts in ("-", "−"):
            if is_rule(cells) and opening > start:
                end = opening - 1
                continue
            break
        end = opening - 1
    return end


def _rows_throughout(text: str, start: int, end: int, delimiter: str) -> list[list[str]]:
    openings = {text.find("\n", at, end) + 1 for at in range(start, end, (end - start) // 60 + 1)}
    lines = (next(lines_from(text, at, end), (0, ""))[1] for at in sorted(openings - {0}))
    return [cells for line in lines if (cells := split(line, delimiter))]


def read_channels(table: Table, answers: Answers, known_unit: str = "") -> tuple[Channel, ...]:
    """A channel for each column of signal. `known_unit` is the time's, if the format fixes it."""
    headings = _headings(table)
    if any(heading.role in ("area", "height") and len(heading.name) > 1 for heading in headings):
        raise Refusal.of("reader.peaks_not_trace")
    measured = [i for i in table.numeric if not (headings[i].is_counter or headings[i].is_step)]
    clock = _time_column(table, headings, measured, answers)
    signals = [i for i in measured if i != clock and not headings[i].is_time]
    if len(measured) == 2:
        signals = [i for i in measured if i != clock]
    if not signals:
        raise Refusal.of("reader.no_signal_column")
    limits.check_channels(len(signals))
    time, *columns = table.read([clock, *signals], answers, len(headings))
    time, warnings = spread_repeats(time)
    warnings += _cut_warning(table)
    checked_trace(time, columns[0])  # A damaged file is refused before any question is asked.
    time = time * _seconds(table, headings[clock], answers, known_unit)
    names = _names([headings[i] for i in signals], signals)
    return tuple(
        Channel(name, headings[i].unit, checked_trace(time, signal), warnings=warnings)
        for name, i, signal in zip(names, signals, columns, strict=True)
    )


def _headings(table: Table) -> list[Heading]:
    """A heading for each column; an empty one where the table has none."""
    width = table.numeric[-1] + 1
    names, below = (table.above or [[]])[-1], list[str]()
    if is_units_row(names):
        titled = len(table.above) > 1 and len(table.above[-2]) >= len(names)
        names, below = (table.above[-2] if titled else []), names
    if table.delimiter == "," and len(names) > width:
        names = rejoined(names)
    if table.delimiter == SPACES and len(names) > max(map(len, table.sample)):
        names = []  # A title, or headings of several words that cannot be matched to columns.
    headings = [
        parse_heading(str(cell_at(names, i)), str(cell_at(below, i)))
        for i in range(max(width, len(names)))
    ]
    if len(names) >= width or below:
        return headings
    if len(names) > 1 and table.delimiter == "," and any(one.is_time for one in headings):
        raise Refusal.of("reader.extra_cells", row=line_number(table.text, table.start))
    return [parse_heading("")] * width


def _time_column(
    table: Table, headings: list[Heading], measured: list[int], answers: Answers
) -> int:
    named = [i for i in measured if headings[i].is_time]
    stated = [i for i in named if headings[i].time_unit]
    if len(named) == 1 or len(stated) == 1:
        return (stated or named)[0]
    if not named and len(table.numeric) == 2:
        return table.numeric[0]
    likely = stated or named or measured[:8]
    if len(likely) > 1:
        columns = dict(zip(likely, table.read(likely, answers, len(headings)), strict=True))
        likely = [i for i in likely if (columns[i][1:] >= columns[i][:-1]).all()]
        likely = [i for i in likely if columns[i][-1] > columns[i][0]]
        ends = [columns[i][-1] * unit.factor for i in likely if (unit := headings[i].time_unit)]
        if ends and max(ends) - min(ends) <= 1e-3 * abs(max(ends)):  # One time in two units.
            return likely[0]
    if not likely:
        raise Refusal.of("reader.no_time_column")
    if len(likely) == 1:
        return likely[0]
    if answers.time_column and answers.time_column - 1 in likely:
        return answers.time_column - 1
    options = [Option(i + 1, headings[i].text or str(i + 1)) for i in likely]
    message = Message.of("reader.which_time_column", columns=[one.label for one in options])
    raise Ambiguity(message, "time_column", options, table.preview)


def _seconds(table: Table, heading: Heading, answers: Answers, known_unit: str) -> float:
    if unit := heading.time_unit or time_unit(known_unit or answers.time_unit or ""):
        return units.ratio(unit, "s")
    raise Ambiguity(Message("reader.which_time_unit"), "time_unit", TIME_UNITS, table.preview)


def _names(headings: list[Heading], columns: list[int]) -> list[str]:
    """Names that tell the channels apart: the headings if they do, else the columns' numbers."""
    for names in ([one.name for one in headings], [one.text for one in headings]):
        if len(set(names)) == len(names):
            return names
    return [f"{one.name} {i + 1}".strip() for one, i in zip(headings, columns, strict=True)]


def _cut_warning(table: Table) -> tuple[Message, ...]:
    """A last number with no line end after it, and shorter than all before it, was cut."""
    if table.end < len(table.text):
        return ()
    lines = table.text[max(table.start, table.end - 2000) : table.end].split("\n")[1:]
    lengths = [len(cells[-1]) for line in lines if (cells := split(line, table.delimiter))]
    cut = len(lengths) > 10 and lengths[-1] < min(lengths[-11:-1])
    return (Message("reader.last_row_cut"),) if cut else ()
