"""The pieces of WordprocessingML that python-docx has no words for."""

from collections.abc import Sequence
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt
from docx.table import Table
from docx.text.paragraph import Paragraph

from fieldkit.protocols.model import runs

# Word refuses a file whose properties are out of the schema's order.
_AFTER_PARAGRAPH_BORDERS = ("w:shd", "w:tabs", "w:spacing", "w:ind", "w:jc", "w:rPr", "w:sectPr")
_CELL_MARGIN = 34  # Twentieths of a point: 0.6 mm.


def element(name: str, *children: Any, **attributes: object) -> Any:
    made = OxmlElement(f"w:{name}", {qn(f"w:{k}"): str(v) for k, v in attributes.items()})
    made.extend(children)
    return made


def styled(
    line: Paragraph,
    before: float = 0,
    after: float = 0,
    *,
    keep: bool = False,
    align: WD_ALIGN_PARAGRAPH | None = None,
    sides: Sequence[str] = (),
    outline: int = 0,
) -> Paragraph:
    """Spaces are in points. `keep` holds it to the next; `outline` is a heading's level."""
    shape, properties = line.paragraph_format, line._p.get_or_add_pPr()
    shape.space_before, shape.space_after, shape.line_spacing = Pt(before), Pt(after), 1
    shape.keep_with_next, shape.alignment, shape.first_line_indent = keep, align, Pt(0)
    if sides:
        rules = (element(side, val="single", sz=4, space=2, color="auto") for side in sides)
        properties.insert_element_before(element("pBdr", *rules), *_AFTER_PARAGRAPH_BORDERS)
    if outline:
        properties.append(element("outlineLvl", val=outline - 1))
    return line


def write(line: Paragraph, text: str, size: float, style: str = "plain") -> None:
    for part, lowered in runs(text):
        font = line.add_run(part).font
        font.size, font.subscript = Pt(size), lowered or None
        font.bold, font.strike = style == "strong" or None, style == "struck" or None


def page_field(line: Paragraph, field: str, size: float) -> None:
    """A number that Word keeps up to date."""
    instruction = element("instrText")
    instruction.text = field
    marks = [element("fldChar", fldCharType=kind) for kind in ("begin", "end")]
    for part in (marks[0], instruction, marks[1]):
        run = line.add_run()
        run.font.size = Pt(size)
        run._r.append(part)


def bordered(table: Table, sides: Sequence[str]) -> None:
    """A table with no upright rules is a list of fields, and gets faint ones."""
    colour = "auto" if "insideV" in sides else "BEBEBE"
    order = ("top", "left", "bottom", "right", "insideH", "insideV")
    rules = (element(s, val="single", sz=4, space=0, color=colour) for s in order if s in sides)
    margins = (element(side, w=_CELL_MARGIN, type="dxa") for side in ("left", "right"))
    properties = table._tbl.tblPr
    properties.insert_element_before(element("tblBorders", *rules), "w:tblLayout", "w:tblLook")
    properties.insert_element_before(element("tblCellMar", *margins), "w:tblLook")
