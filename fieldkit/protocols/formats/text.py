"""The model as plain text of a given width. Rules are ASCII, so that any terminal shows them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from rich.cells import cell_len

from fieldkit.protocols import model
from fieldkit.protocols.formats.layout import Grid, grids, pieces
from fieldkit.protocols.model import Block, Cell, Document, plain

NARROWEST = 30
_BAR = " | "
_LABEL_SHARE = 0.4


def as_text(document: Document, width: int) -> str:
    width = max(width, NARROWEST)
    mark = [_centred(f"*** {document.mark} ***", width)] if document.mark else []
    lines = [*mark, *_blocks(document.blocks, width), "", "-" * width]
    lines += [*_wrapped(f"{document.name}\n{document.footer}", width), *mark]
    return "\n".join(line.rstrip() for line in lines).strip("\n") + "\n"


def _wrapped(text: str, width: int) -> list[str]:
    """By terminal cells, not characters: an emoji takes two."""
    lines: list[str] = []
    for paragraph in plain(text).split("\n"):
        lines.append("")
        for word in paragraph.split():
            for index, piece in enumerate(
                pieces(word, width) if cell_len(word) > width else [word]
            ):
                joined = lines[-1] + (piece if index else f" {piece}")
                if not lines[-1] or cell_len(joined) <= width:
                    lines[-1] = joined.lstrip()
                else:
                    lines.append(piece)
    return lines


def _padded(line: str, width: int) -> str:
    return line + " " * (width - cell_len(line))


def _centred(line: str, width: int) -> str:
    return _padded(" " * ((width - cell_len(line)) // 2) + line, width)


def _blocks(blocks: Sequence[Block], width: int) -> Iterator[str]:
    previous: Block | None = None
    for block in blocks:
        runs_on = isinstance(block, model.Paragraph) and block.style != "boxed"
        if previous and not runs_on and not isinstance(previous, model.Heading):
            yield ""
        yield from _block(previous := block, width)


def _block(block: Block, width: int) -> Iterator[str]:
    match block:
        case model.Title():
            for text in (*block.above, *[""] * bool(block.above), block.text, *block.below):
                yield from (_centred(line, width) for line in _wrapped(text, width))
        case model.Heading():
            lines = _wrapped(block.text, width)
            yield from lines
            yield from ["=" * max(map(cell_len, lines))] if block.level == 1 else []
        case model.Paragraph():
            first, rest = {"item": ("- ", "  "), "boxed": ("! ", "! ")}.get(block.style, ("", ""))
            for index, line in enumerate(_wrapped(block.text, width - len(first))):
                yield (rest if index else first) + line
        case model.Fields():
            yield from _fields(block.rows, width)
        case model.Table():
            yield from _table(block, width)
        case model.Signatures():
            line = "_" * 16
            signed = [(post, f"{line} {name or line}") for post, name in block.signers]
            yield from _fields(signed, width)
        case model.Together():
            yield from _blocks(block.blocks, width)


def _fields(rows: Sequence[tuple[str, str]], width: int) -> Iterator[str]:
    left = min(max(cell_len(plain(label)) for label, _ in rows) + 1, int(width * _LABEL_SHARE))
    for label, value in rows:
        sides = _wrapped(f"{label}:", left), _wrapped(value, width - left - 1)
        for one, other in zip_longest(*sides, fillvalue=""):
            yield f"{_padded(one, left)} {other}"


def _bracketed(cell: Cell | str | None) -> Cell | str | None:
    """Text cannot be struck out."""
    return Cell(f"[{cell.text}]") if isinstance(cell, Cell) and cell.style == "struck" else cell


def _table(table: model.Table, width: int) -> Iterator[str]:
    yield from _wrapped(table.caption, width) if table.caption else []
    table = replace(table, rows=[[_bracketed(cell) for cell in row] for row in table.rows])
    for index, grid in enumerate(grids(table, width + len(_BAR), len(_BAR))):
        yield from [""] * bool(index)
        yield from _grid(grid)


def _grid(grid: Grid) -> Iterator[str]:
    rule = "-+-".join("-" * width for width in grid.widths)
    yield rule
    if grid.head > 1:
        widths = [
            sum(grid.widths[first : first + span]) + len(_BAR) * (span - 1)
            for _, first, span in grid.groups
        ]
        yield from _row([text for text, _, _ in grid.groups], widths, [False] * len(widths))
    prose = [column.prose for column in grid.columns]
    yield from _row([column.title for column in grid.columns], grid.widths, prose)
    yield rule
    for cells in grid.rows:
        yield from _row([cell.text if cell else "" for cell in cells], grid.widths, prose)
    yield rule


def _row(texts: Sequence[str], widths: Sequence[int], prose: Sequence[bool]) -> Iterator[str]:
    cells = [_wrapped(text, width) for text, width in zip(texts, widths, strict=True)]
    for lines in zip_longest(*cells, fillvalue=""):
        yield _BAR.join(
            (_padded if left else _centred)(line, width)
            for line, width, left in zip(lines, widths, prose, strict=True)
        )
