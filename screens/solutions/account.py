"""A solution's account: its result, working, notes and the rules of its preparation."""

from typing import TYPE_CHECKING

from engine.message import Message
from fieldkit.solutions.account import Section, sections
from fieldkit.solutions.preparing import Prepared
from screens.dialogs import Reader
from screens.keys import Key
from screens.text import Line, capital, rule, wrap
from screens.theme import Role

if TYPE_CHECKING:
    from screens.app import FieldkitApp


def result_lines(prepared: Prepared, result: Section, width: int) -> list[Line]:
    role: Role = "bad" if prepared.assessment.faults else "text"
    lines = wrap(capital(result.title), width, "heading")
    return lines + [line for one in result.lines for line in wrap(one, width, role)]


class AccountPage(Reader):
    """`action` is what Enter does with the solution."""

    def __init__(self, app: "FieldkitApp", prepared: Prepared, action: Key | None = None) -> None:
        def lay_out(width: int) -> list[Line]:
            result, *others = sections(prepared)
            lines = result_lines(prepared, result, width)
            for section in others:
                fitting = len(section.title) < width - 8
                lines.append(rule(width, section.title if fitting else ""))
                lines += [] if fitting else wrap(section.title, width, "heading")
                lines += [line for one in section.lines for line in wrap(one, width, lead=" - ")]
            return lines

        super().__init__(app, Message("shelf.plan" if prepared.target else "shelf.one"), lay_out)
        self.action = action

    def keys(self) -> list[Key]:
        return [*super().keys(), *filter(None, [self.action])]
