"""The model as a Word document. It sets its own formatting, so any template's styles will do."""

import io
from collections.abc import Sequence
from datetime import UTC
from typing import Any

import docx
from docx.document import Document as WordFile
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.shared import Emu, Mm, Pt
from docx.text.paragraph import Paragraph

from fieldkit.protocols import model
from fieldkit.protocols.formats.layout import Grid, grids
from fieldkit.protocols.formats.word_markup import (
    bordered,
    element,
    page_field,
    styled,
    write,
)
from fieldkit.protocols.model import Block, Document, plain
from fieldkit.protocols.wording import phrase

_FIGURE = Pt(5.4)
"""The width of a table's figure in the wide font that stands in for Times where that is absent."""
_LONGEST_PROPERTY = 255
_LABEL_SHARE = 0.36
_SHORT_TABLE = 14
"""A table of no more rows than this is kept on one page."""


def as_docx(document: Document) -> bytes:
    word = blank_page(f"{document.name}\n{document.footer}")
    Writer(word).blocks(document.blocks)
    return finished(word, document)


def blank_page(footer: str) -> WordFile:
    """A4 in the PDF's margins, with the page's number and `footer` at its foot."""
    word = docx.Document()
    page, normal = word.sections[0], word.styles["Normal"]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin, page.right_margin = Mm(22), Mm(13)
    page.top_margin, page.bottom_margin = Mm(16), Mm(22)
    page.header_distance = page.footer_distance = Mm(8)
    normal.font.name, normal.font.size = "Times New Roman", Pt(10)
    normal.element.get_or_add_rPr().append(element("lang", val="ru-RU"))
    line = page.footer.paragraphs[0]
    line.style = normal
    styled(line).paragraph_format.tab_stops.add_tab_stop(Mm(175), WD_TAB_ALIGNMENT.RIGHT)
    write(line, footer, 7.5)
    line.add_run("\t")
    for words, field in (
        (f"{phrase('page.page')} ", "PAGE"),
        (f" {phrase('page.of')} ", "NUMPAGES"),
    ):
        write(line, words, 7.5)
        page_field(line, field, 7.5)
    return word


def finished(word: WordFile, document: Document) -> bytes:
    """With the document's mark on every page, whatever headers a template has."""
    for section in word.sections if document.mark else []:
        headers = [section.header]
        headers += [section.first_page_header] if section.different_first_page_header_footer else []
        headers += (
            [section.even_page_header] if word.settings.odd_and_even_pages_header_footer else []
        )
        for header in headers:
            _mark(header, document.mark)
    about = word.core_properties
    about.title = plain(document.name)[:_LONGEST_PROPERTY]
    about.author = about.last_modified_by = plain(document.author)[:_LONGEST_PROPERTY]
    about.created = about.modified = document.made.astimezone(UTC)
    about.comments = ""
    return saved(word)


def _mark(header: Any, mark: str) -> None:
    """Once only, though several sections may share the header."""
    if all(line.text != mark for line in header.paragraphs):
        empty = [line for line in header.paragraphs[-1:] if not line._p.xpath(".//w:r")]
        line = empty[0] if empty else header.add_paragraph()
        write(styled(line, align=WD_ALIGN_PARAGRAPH.RIGHT), mark, 12, "strong")


def saved(word: WordFile) -> bytes:
    word.save(buffer := io.BytesIO())
    return buffer.getvalue()


class Writer:
    """Adds blocks at the end of a Word file."""

    def __init__(self, word: WordFile) -> None:
        self._word, page = word, word.sections[-1]
        margins = (page.left_margin or 0) + (page.right_margin or 0)
        self._width = (page.page_width or Mm(210)) - margins
        self._together = False

    def blocks(self, blocks: Sequence[Block]) -> None:
        for block in blocks:
            match block:
                case model.Title():
                    self._title(block)
                case model.Heading():
                    self._heading(block)
                case model.Paragraph():
                    self._paragraph(block)
                case model.Fields():
                    self._fields(block)
                case model.Table():
                    self._table(block)
                case model.Figures():
                    self._figures(block)
                case model.Signatures():
                    self._signatures(block)
                case model.Together():
                    self._together = True
                    self.blocks(block.blocks)
                    self._together = False

    def _line(self, before: float = 0, after: float = 2, **how: Any) -> Paragraph:
        how["keep"] = how.get("keep") or self._together
        return styled(self._word.add_paragraph(), before, after, **how)

    def _gap(self, *, keep: bool = False) -> None:
        """Word joins two tables that nothing stands between."""
        self._line(0, 0, keep=keep).paragraph_format.line_spacing = Pt(5)

    def _title(self, title: model.Title) -> None:
        centre = WD_ALIGN_PARAGRAPH.CENTER
        for index, text in enumerate(title.above):
            line = self._line(align=centre, sides=["bottom"] * (index == len(title.above) - 1))
            write(line, text, 9 if index else 11, "plain" if index else "strong")
        write(self._line(10, 3, align=centre), title.text, 14, "strong")
        for text in title.below:
            write(self._line(0, 5, align=centre), text, 11)

    def _heading(self, heading: model.Heading) -> None:
        line = self._line(9 if heading.level == 1 else 6, 3, keep=True, outline=heading.level)
        line.paragraph_format.page_break_before = heading.new_page
        write(line, heading.text, 11 if heading.level == 1 else 10, "strong")

    def _paragraph(self, one: model.Paragraph) -> None:
        boxed = one.style == "boxed"
        line = self._line(1, 5 if boxed else 2, sides=["top", "left", "bottom", "right"] * boxed)
        if one.style == "item":
            shape = line.paragraph_format
            shape.left_indent, shape.first_line_indent = Mm(5), Mm(-5)
            line.add_run("—\t")
        style = "strong" if boxed or one.style == "strong" else "plain"
        write(line, one.text, 8.5 if one.style == "note" else 10, style)

    def _cells(self, rows: int, shares: Sequence[float], *sides: str) -> list[list[Any]]:
        """A new table's cells, row by row."""
        table = self._word.add_table(rows, len(shares))
        table.autofit = False
        bordered(table, sides)
        widths = [Emu(int(self._width * share / sum(shares))) for share in shares]
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        cells = [list(row.cells) for row in table.rows]
        for row in cells:
            for cell, width in zip(row, widths, strict=True):
                cell.width = width
        return cells

    def _fields(self, fields: model.Fields) -> None:
        cells = self._cells(len(fields.rows), (_LABEL_SHARE, 1 - _LABEL_SHARE), "insideH", "bottom")
        for row, texts in zip(cells, fields.rows, strict=True):
            for cell, text in zip(row, texts, strict=True):
                write(styled(cell.paragraphs[0], 1, 1, keep=self._together), text, 10)
        self._gap()

    def _table(self, table: model.Table) -> None:
        if table.caption:
            write(self._line(4, 2, keep=True), table.caption, 10)
        for grid in grids(table, self._width // _FIGURE, padding=1):
            self._grid(grid)
            self._gap()

    def _grid(self, grid: Grid) -> None:
        head = grid.head
        sides = ("top", "left", "bottom", "right", "insideH", "insideV")
        cells = self._cells(head + len(grid.rows), grid.shares, *sides)
        kept = len(cells) - 1 if len(cells) <= _SHORT_TABLE else head
        for index, row in enumerate(cells):
            properties = row[0]._tc.getparent().get_or_add_trPr()
            properties.extend(map(element, ["cantSplit", *["tblHeader"] * (index < head)]))
            for cell in row:
                styled(cell.paragraphs[0], 1, 1, keep=index < kept)
        for one in grid.placed():
            cell = cells[one.row][one.column]
            if one.across * one.down > 1:
                cell = cell.merge(cells[one.row + one.down - 1][one.column + one.across - 1])
            in_head, line = one.row < head, cell.paragraphs[0]
            left = grid.columns[one.column].prose and not in_head
            line.alignment = WD_ALIGN_PARAGRAPH.LEFT if left else WD_ALIGN_PARAGRAPH.CENTER
            write(line, one.cell.text, 8 if in_head else 8.5, one.cell.style)
            shade = [element("shd", val="clear", color="auto", fill="F0F0F0")] * in_head
            cell._tc.get_or_add_tcPr().extend([*shade, element("vAlign", val="center")])

    def _figures(self, figures: model.Figures) -> None:
        from fieldkit.protocols.formats.pdf import as_pictures

        across, centre = figures.across, WD_ALIGN_PARAGRAPH.CENTER
        rows = self._cells(-(-len(figures.figures) // across), [1] * across)
        for row in rows:
            row[0]._tc.getparent().get_or_add_trPr().append(element("cantSplit"))
        cells = [cell for row in rows for cell in row]
        for cell, figure, png in zip(cells, figures.figures, as_pictures(figures), strict=False):
            run = styled(cell.paragraphs[0], 3, 0, align=centre).add_run()
            run.add_picture(io.BytesIO(png), width=Emu(self._width // across - Mm(3)))
            write(styled(cell.add_paragraph(), 0, 3, align=centre), figure.caption, 8.5)
        self._gap()

    def _signatures(self, signatures: model.Signatures) -> None:
        centre = WD_ALIGN_PARAGRAPH.CENTER
        cells = self._cells(2 * len(signatures.signers), (62, 40, 4, 69))
        for (post, name), upper, lower in zip(
            signatures.signers, cells[::2], cells[1::2], strict=True
        ):
            write(styled(upper[0].paragraphs[0], 16, 0, keep=True), post, 10)
            for column, text, hint in zip((1, 3), ("", name), signatures.hints, strict=True):
                line = upper[column].paragraphs[0]
                write(styled(line, 16, 0, keep=True, align=centre, sides=["bottom"]), text, 10)
                write(styled(lower[column].paragraphs[0], align=centre), hint, 7)
        self._together = False
        self._gap()
