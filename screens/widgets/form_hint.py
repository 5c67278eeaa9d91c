"""What a form says under its rows about the field that the cursor is on."""

from engine.message import Message
from fieldkit.entry.form import Field, Row
from fieldkit.language import say
from screens.text import Line, capital, clipped, plain, wrap

_LINES = 3


def how_to_answer(field: Field, required: bool) -> Message | str:
    if field.kind == "flag":
        return Message("screen.how_flag" if field.answer is None else "screen.how_answered")
    if field.offer and not field.text:
        return Message("screen.how_offer_or_list" if field.choices else "screen.how_offer")
    if field.kind == "add" and not required:
        return Message("screen.how_add")
    return Message("screen.how_choose") if field.choices else ""


def hint_lines(row: Row, field: Field, how: object, width: int) -> list[Line]:
    name = ""
    # A grid's captions may have scrolled out of sight.
    if row.kind == "grid":
        name = ", ".join(filter(None, (capital(field.label), field.unit)))
        name = ": ".join(filter(None, (name, say(field.allowed)))).removesuffix(".") + "."
    words = " ".join(filter(None, map(say, (name, field.hint, how))))
    # A text this long, such as a path, may be cut short in its field.
    whole = wrap(field.text, width) if len(plain(field.text)) > width // 2 else []
    return clipped(whole, _LINES - 1) + clipped(wrap(words, width, "muted"), _LINES)
