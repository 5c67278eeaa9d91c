"""XLSX workbooks as rows of cells.

calamine reads an error cell as an empty one, and lays out a sheet as a full rectangle whatever its
size. So the workbook is first measured, and packed again with its error cells marked as text.
"""

import io
import re
import zipfile
from collections.abc import Callable

from engine.message import Message, Refusal
from fieldkit.readers import limits
from fieldkit.readers.delimited import shown
from fieldkit.readers.model import Ambiguity, Answers, Option
from fieldkit.readers.numbers import Cell

Rows = list[list[Cell]]

_PARTS = 2000
_CELL = rb"<(?:\w+:)?c"
_BLANK = re.compile(_CELL + rb' r="[A-Z]+\d+"(?: \w+="\w*")* ?/>')
_BLANK_ROW = re.compile(rb'<(?:\w+:)?row r="\d+"[^<>]*(?:/>|></(?:\w+:)?row>)')
_PLACE = re.compile(rb"""\sr\s*=\s*["']([^"']*)""")


def recognises(data: bytes) -> bool:
    return data.startswith(b"PK\3\4")


def read_sheet(data: bytes, answers: Answers, is_wanted: Callable[[Rows], bool]) -> Rows:
    """The one visible sheet that `is_wanted`; no rows if there is none."""
    sheets = {name: rows for name, rows in _sheets(data).items() if is_wanted(rows)}
    if answers.sheet in sheets:
        return sheets[answers.sheet]
    if len(sheets) > 1 or (sheets and answers.sheet):
        preview = (
            f"{name}: {' | '.join(map(shown, next(filter(any, rows), [])))}"
            for name, rows in sheets.items()
        )
        code = "reader.no_such_sheet" if answers.sheet else "reader.which_sheet"
        message = Message.of(code, typed=answers.sheet, sheets=list(sheets))
        raise Ambiguity(message, "sheet", (Option(name, name) for name in sheets), preview)
    return next(iter(sheets.values()), [])


def _sheets(data: bytes) -> dict[str, Rows]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(_repacked(data))
        return {
            sheet.name: [
                [_cell(value) for value in row]
                for row in book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            ]
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        }
    except (Refusal, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in calamine's Rust is not an Exception.
        raise Refusal.of("reader.damaged", format="XLSX") from None


def _cell(value: object) -> Cell:
    return float(value) if type(value) in (int, float) else str(value).strip()  # type: ignore[arg-type]


def _repacked(data: bytes) -> io.BytesIO:
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(packed, "w") as target:
        if "xl/workbook.xml" not in source.namelist():
            raise Refusal.of("reader.other_format", format="ZIP")
        parts = [one for one in source.infolist() if one.filename.endswith((".xml", ".rels"))]
        if len(parts) > _PARTS or sum(one.file_size for one in parts) > limits.WORKBOOK_BYTES:
            raise _too_large()
        cells = strings = longest = 0
        for part in parts:
            with source.open(part) as stream:
                xml = stream.read(part.file_size)  # No more, whatever the data unpack to.
            if b"sheetData" in xml:
                xml = _BLANK_ROW.sub(b"", _BLANK.sub(b"", xml)).replace(b' t="e"', b' t="str"')
                cells += _rectangle(xml)
                strings += xml.count(b't="s"')
            elif b"sst" in xml[:400]:
                xml = re.sub(rb' (uniqueC|c)ount="\d+"', b"", xml, count=2)
                longest = max(longest, *map(len, re.split(rb"si>", xml)))
            if cells > limits.WORKBOOK_CELLS or strings * longest > 4 * limits.WORKBOOK_BYTES:
                raise _too_large()
            target.writestr(part.filename, xml)
    packed.seek(0)
    return packed


def _rectangle(xml: bytes) -> int:
    """At least the number of cells from A1 to the sheet's last row and column."""
    count = len(re.findall(_CELL + rb"[\s>/]", xml))
    rows, letters, placed = xml.count(b"row>") // 2, {b""}, 0
    for found in _PLACE.finditer(xml):
        column = found[1].rstrip(b"0123456789")
        rows = max(rows, int(found[1][len(column) :] or 0))
        letters.add(column.upper())
        placed += bool(column)
    width = 0
    for letter in max(letters, key=lambda name: (len(name), name))[:8]:
        width = width * 26 + abs(letter - ord("A")) + 1
    if placed < count:  # Cells may leave out their address, and then follow one another.
        width += max(len(re.findall(_CELL + rb"[\s>/]", row)) for row in xml.split(b"row>"))
        rows += xml.count(b"<row")
    return rows * width


def _too_large() -> Refusal:
    return Refusal.of(
        "reader.workbook_too_large",
        size=limits.WORKBOOK_BYTES // 2**20,
        cells=limits.WORKBOOK_CELLS,
    )
