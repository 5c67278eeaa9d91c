"""What surrounds every page: the title bar, the notice and the keys."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.message import Message
from fieldkit.language import say
from screens.keys import Key
from screens.page import Page
from screens.text import BLANK, Line, Span, capital, cell, clipped, length, rule, span, wrap
from screens.theme import Role

LEAST_WIDTH, LEAST_HEIGHT = 80, 24
_NOTICE_LINES = 6
LEADS: dict[Role, str] = {"bad": " ✗ ", "warning": " ! ", "good": " ✓ "}


class Notice(NamedTuple):
    """The answer to the last key. It stays until the next."""

    words: object
    role: Role


def fits(width: int, height: int) -> bool:
    return width >= LEAST_WIDTH and height >= LEAST_HEIGHT


def frame(
    page: Page, keys: Sequence[Key], notice: Notice | None, width: int, height: int
) -> list[Line]:
    if not fits(width, height):
        sizes = {"width": width, "height": height, "columns": LEAST_WIDTH, "rows": LEAST_HEIGHT}
        return wrap(Message("screen.too_small", sizes), width, lead="")
    below = page.footer(width, height)
    if notice:
        lead = LEADS.get(notice.role, " ")
        below += clipped(wrap(notice.words, width, notice.role, lead), _NOTICE_LINES)
    bar = [rule(width), *_key_bar(keys, width)]
    room = max(height - 1 - len(below) - len(bar), 1)
    body = page.body(width, room)[:room]
    gap = [BLANK] * (room - len(body))
    middle = [*gap[:1], *below, *gap[1:]] if page.footer_follows else [*gap, *below]
    return [_title_bar(page, width), *body, *middle, *bar][:height]


def _title_bar(page: Page, width: int) -> Line:
    # Nobody must type a real verification into a folder that is about to be thrown away.
    demo = f"{say(Message('home.demo'))} · " if page.app.demo else ""
    title, subtitle = span(f" {demo}{capital(page.title())}"), span(page.subtitle())
    left = min(length([title]), width - 3 - min(length([subtitle]), width // 2))
    right = cell(subtitle.text, width - left - 3, "bar", right=True)
    return cell(title.text, left, "bar"), Span("  ", "bar"), right, Span(" ", "bar")


def _key_bar(keys: Sequence[Key], width: int) -> list[Line]:
    lines: list[Line] = [BLANK]
    for key in keys:
        if key.in_bar:
            item = Span(f" {key.name} ", "key"), span(key.label, "muted"), Span(" ")
            if length(lines[-1] + item) > width + 1:
                lines.append(BLANK)
            lines[-1] += item
    # A bar that changed its height with the cursor would shift the whole page.
    return lines + [BLANK] * (len(lines) < 2 and width < 120)
