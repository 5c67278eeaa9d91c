"""The model as PDF/A, and its plots as pictures, through Typst. The data goes in as JSON."""

import json
import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import typst

from fieldkit.protocols import model
from fieldkit.protocols.formats.drawing import drawing
from fieldkit.protocols.formats.glyphs import with_glyphs
from fieldkit.protocols.formats.layout import Grid, grids, pieces
from fieldkit.protocols.model import Block, Document, plain, runs
from fieldkit.protocols.wording import TEMPLATES, phrase

_PAGE_WIDTH, _PADDING = 112, 2
"""In figures of a table's type: across the text of a page, and around a cell's text."""
_LONGEST_NAME = 200
_LONGEST_WORD = 32
_PICTURE_PPI = 200


def as_pdf(document: Document) -> bytes:
    """The same document gives the same bytes."""
    data = {
        "name": _plain(document.name),
        "author": _plain(document.author)[:_LONGEST_NAME],
        "mark": document.mark,
        "footer": _plain(document.footer),
        "page": [phrase("page.page"), phrase("page.of")],
        "blocks": list(_blocks(document.blocks)),
    }
    timestamp = max(int(document.made.timestamp()), 0)
    options = {"format": "pdf", "pdf_standards": "a-2b", "pdf_tags": False, "timestamp": timestamp}
    return _compiled("document.typ", data, **options)[0]


def as_pictures(figures: model.Figures) -> list[bytes]:
    """A PNG of each plot, at the size that it has in the PDF."""
    plots = [drawing(one.plot, figures.across) for one in figures.figures]
    data = {"plots": plots, "across": figures.across}
    return _compiled("pictures.typ", data, format="png", ppi=_PICTURE_PPI)


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False)


def _compiled(template: str, data: object, **options: Any) -> list[bytes]:
    pages: bytes | list[bytes] = typst.compile(
        str(TEMPLATES / template),
        font_paths=_fonts(),
        ignore_system_fonts=True,
        sys_inputs={"data": json.dumps(data)},
        **options,
    )
    return pages if isinstance(pages, list) else [pages]


def _plain(text: str) -> str:
    return with_glyphs(plain(text))


def _rich(text: str, width: int = _LONGEST_WORD) -> list[tuple[str, bool]]:
    """A word of more than `width` characters gets places to break at."""
    long_word = re.compile(rf"[^ \n]{{{width + 1},}}")
    return [
        (
            long_word.sub(lambda word: "\u200b".join(pieces(word[0], width)), with_glyphs(part)),
            lowered,
        )
        for part, lowered in runs(text)
    ]


def _blocks(blocks: Sequence[Block]) -> Iterator[dict[str, Any]]:
    for block in blocks:
        kind = {"kind": type(block).__name__}
        if not isinstance(block, model.Table):
            yield kind | _content(block)
            continue
        for index, grid in enumerate(grids(block, _PAGE_WIDTH, _PADDING)):
            yield kind | {"caption": _rich("" if index else block.caption)} | _grid(grid)


def _content(block: Block) -> dict[str, Any]:
    match block:
        case model.Title():
            lines = {key: list(map(_rich, getattr(block, key))) for key in ("above", "below")}
            return {"text": _rich(block.text), **lines}
        case model.Fields():
            return {"rows": [list(map(_rich, row)) for row in block.rows]}
        case model.Figures():
            figures = [(_rich(f.caption), drawing(f.plot, block.across)) for f in block.figures]
            return {"figures": figures, "across": block.across}
        case model.Signatures():
            return {
                "signers": [list(map(_rich, one)) for one in block.signers],
                "hints": block.hints,
            }
        case model.Together():
            return {"blocks": list(_blocks(block.blocks))}
    assert isinstance(block, model.Heading | model.Paragraph)
    return vars(block) | {"text": _rich(block.text)}


def _grid(grid: Grid) -> dict[str, Any]:
    parts: dict[str, list[object]] = {"head": [], "body": []}
    for one in grid.placed():
        width = sum(grid.shares[one.column : one.column + one.across]) - _PADDING
        cell = (_rich(one.cell.text, round(width)), one.cell.style, one.across, one.down)
        parts["head" if one.row < grid.head else "body"].append(cell)
    return parts | {
        "widths": grid.shares,
        "prose": [column.prose for column in grid.columns],
    }
