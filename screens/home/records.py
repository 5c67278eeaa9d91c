"""The first screen. It loads nothing of the engine: `actions` does, when a key asks for it."""

from collections.abc import Iterator
from datetime import date, datetime
from functools import partial
from typing import TYPE_CHECKING

from engine.message import Message
from fieldkit import figures
from fieldkit.entry.listing import Listed, Listing, Resume, Stage
from fieldkit.language import catalogue, say
from fieldkit.store.index import Summary
from fieldkit.version import __version__
from screens import keys
from screens.dialogs import Pick
from screens.home.arrivals import Arrivals
from screens.home.menu import menu_options
from screens.keys import Key
from screens.page import Page
from screens.text import BLANK, Line, Span, cell, rule, spaced, span, wrap
from screens.theme import Role
from screens.widgets.editor import Editor
from screens.widgets.scrolling import Cursor

if TYPE_CHECKING:
    from screens.app import FieldkitApp
    from screens.home.actions import Actions

_STAGES: dict[Stage, tuple[str, str, Role]] = {
    "due": ("!", "home.stage_due", "warning"),
    "ready": ("!", "home.stage_ready", "warning"),
    "open": ("○", "home.stage_open", "text"),
    "waiting": ("~", "home.stage_waiting", "heading"),
    "damaged": ("✗", "home.stage_damaged", "bad"),
    "unsynced": ("↑", "home.stage_unsynced", "good"),
    "sealed": ("✓", "home.stage_sealed", "good"),
    "superseded": ("–", "home.stage_superseded", "muted"),
    "discarded": ("–", "home.stage_discarded", "muted"),
}
_HEADINGS = ("home.state", "home.date", "home.type", "home.serial", "home.owner", "home.outcome")


class RecordsPage(Page):
    """A list of records that typing searches."""

    discarded = False
    empty = Message("home.empty")

    def __init__(self, app: "FieldkitApp") -> None:
        super().__init__(app)
        self.cursor = Cursor()
        self.search = Editor()
        self.found: list[Listed] = []
        self.resumed()

    @property
    def actions(self) -> "Actions":
        from screens.home.actions import Actions

        return Actions(self.app)

    @property
    def chosen(self) -> Listed | None:
        return self.found[self.cursor.index] if self.found else None

    @property
    def typing(self) -> bool:
        return bool(self.search.text)

    def resumed(self) -> None:
        self._reload(self.chosen.summary.id if self.chosen else "")

    def tick(self) -> None:
        self.resumed()

    def subtitle(self) -> object:
        return Message.of("home.count", count=len(self.found))

    def press(self, key: str, character: str) -> None:
        if not self.cursor.press(key, len(self.found)) and self.search.press(key, character):
            self._search()

    def paste(self, text: str) -> None:
        self.search.insert(text.strip())
        self._search()

    def body(self, width: int, height: int) -> list[Line]:
        if not self.listing.records:
            return [BLANK, *wrap(self.empty, min(width, 100), lead="   ")]
        spare = width - 80
        widths = (20, 10, 12 + spare // 4, 10 + spare // 8, 12 + spare - spare // 4 - spare // 8, 8)
        names = zip(_HEADINGS, widths, strict=True)
        headings = Span("  "), *(cell(Message(code), size + 1, "heading") for code, size in names)
        prompt = span(Message("screen.search"), "muted")
        typed = self.search.line(40) if self.typing else (span(Message("home.search"), "muted"),)
        rows = self.cursor.rows(
            lambda index: _line(self.found[index], widths), len(self.found), width, height - 2
        )
        nothing = wrap(Message("screen.nothing_found"), width, "warning", "  ")
        return [(prompt, *typed), headings, *(rows or nothing)]

    def _search(self) -> None:
        self.found, self.cursor.index = self.listing.matching(self.search.text), 0

    def _reload(self, record_id: str) -> None:
        self.listing = Listing(self.app.store, discarded=self.discarded)
        self.found = self.listing.matching(self.search.text)
        same = (index for index, one in enumerate(self.found) if one.summary.id == record_id)
        self.cursor.index = next(same, max(min(self.cursor.index, len(self.found) - 1), 0))


class HomePage(RecordsPage):
    help = Message("help.home")
    _last_opened = ""

    def __init__(self, app: "FieldkitApp") -> None:
        self.arrivals = Arrivals(app)
        super().__init__(app)

    def title(self) -> object:
        return Message.of("home.title", version=__version__)

    def resumed(self) -> None:
        """The cursor goes to the record that was worked on last."""
        if self in self.app.pages:  # The first screen is drawn without waiting for them.
            self.arrivals.take_in()
        last = Resume.read(self.app.settings.resume).record
        if last == self._last_opened:
            return super().resumed()
        self._last_opened, self.search = last, Editor()
        return self._reload(last)

    def keys(self) -> list[Key]:
        new = Key(keys.NEW, Message("key.new"), lambda: self.actions.begin())
        named = [
            new,
            Key(keys.INSPECT, Message("key.inspect"), lambda: self.actions.inspect(self.chosen)),
            Key(keys.MENU, Message("key.menu"), self._menu),
            *self.arrivals.keys(),
        ]
        if self.chosen:
            named += self._record_keys(self.chosen.summary)
        elif not self.typing:
            named.append(new._replace(key=keys.ACCEPT, in_bar=False))
        if self.typing:
            clear = partial(self.press, "ctrl+u", "")
            named.append(Key(keys.BACK, Message("key.clear_search"), clear))
        return named

    def _record_keys(self, one: Summary) -> Iterator[Key]:
        yield Key(keys.ACCEPT, Message("key.open"), lambda: self.actions.open(one.id))
        if one.state != "damaged":
            yield Key(keys.AGAIN, Message("key.again"), lambda: self.actions.again(one.id))
        if one.state == "draft":
            yield Key(keys.DISCARD, Message("key.discard"), lambda: self.actions.discard(one))

    def footer(self, width: int, height: int) -> list[Line]:
        demo = wrap(Message("home.about_demo"), width, "warning", " ! ") * self.app.demo
        return [*demo, *self.arrivals.lines(width), *self._about(width)]

    def _about(self, width: int) -> list[Line]:
        if not (chosen := self.chosen):
            return []
        one, resume = chosen.summary, Resume.read(self.app.settings.resume)
        parts = [f"№ {one.number or one.id}", f"{one.type} {one.serial}".strip(), one.owner]
        about = cell(" " + " · ".join(filter(None, parts)), width - 1)
        advice = Message.of(
            f"home.about_{chosen.stage}",
            due=datetime.fromisoformat(one.due) if one.due else "",
        )
        words = [say(advice)]
        if one.id == resume.record and one.state == "draft" and resume.step in catalogue("term"):
            words = [say(Message.of("home.resume", step=Message(f"term.{resume.step}")))]
        for code, day in (("home.valid_until", one.valid_until), ("home.recheck", one.recheck_due)):
            if day and one.state == "sealed":
                words.insert(0, say(Message.of(code, day=date.fromisoformat(day))))
        if one.amends and one.state == "draft":
            words.append(say(Message("home.revision")))
        if one.forked_from and one.state == "draft":
            words.append(say(Message.of("home.forked", id=one.forked_from)))
        lines = wrap(" ".join(words), width, "muted")
        return [rule(width), (about,), *lines, *[BLANK] * (len(lines) < 2)]

    def _menu(self) -> None:
        self.app.open(Pick(self.app, Message("key.menu"), menu_options(self.app)))


class DiscardedPage(RecordsPage):
    help = Message("help.discarded")
    discarded = True
    empty = Message("home.no_discarded")

    def title(self) -> object:
        return Message("home.discarded")

    def keys(self) -> list[Key]:
        restore = [Key(keys.ACCEPT, Message("key.restore"), self._restore)]
        return restore * bool(self.chosen) + super().keys()

    def _restore(self) -> None:
        if chosen := self.chosen:
            self.actions.restore(chosen.summary.id)
            self.close()


def _line(listed: Listed, widths: tuple[int, ...]) -> Line:
    one, (sign, code, role) = listed.summary, _STAGES[listed.stage]
    due = figures.moment(datetime.fromisoformat(one.due)) if one.due else ""
    state = f"{sign} {say(Message.of(code, due=due[:5] + due[10:]))}"
    outcome: object = ""
    if one.purpose == "inspection":
        outcome = Message("home.inspection")
    elif one.verdict in ("fit", "unfit"):
        area = "home.control" if one.purpose == "control" else "term.verdict"
        outcome = Message(f"{area}_{one.verdict}")
    day = date.fromisoformat(one.date) if one.date else ""
    texts = (state, day, one.type, one.serial, one.owner, outcome)
    roles: list[Role] = [role, "muted", "text", "text", "text"]
    roles.append("bad" if one.verdict == "unfit" else "text")
    return spaced(cell(*column) for column in zip(texts, widths, roles, strict=True))
