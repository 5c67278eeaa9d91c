"""The terminal app: a stack of pages, the keys that reach the top one, and its redrawing."""

import gc
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from rich.console import RenderableType
from textual import events
from textual.app import App, ComposeResult

from engine.message import Message, Problem
from fieldkit.ascii import needs_ascii
from fieldkit.crash import log_crash
from fieldkit.language import explain, tr, use_app_wording, use_language
from fieldkit.store.folder import Store
from fieldkit.store.settings import change_settings, read_settings, saved_language
from fieldkit.sync.receipts import has_deliveries
from screens import keys, warming
from screens.display import Display
from screens.frame import Notice, fits, frame
from screens.hangup import end_with_terminal
from screens.help import HelpPage
from screens.home.records import HomePage
from screens.keys import Key
from screens.page import Page
from screens.text import use_ascii
from screens.theme import Role

_TICK = 60  # Seconds.


class FieldkitApp(App[None], inherit_bindings=False):
    """`last_words` are printed after the terminal is restored, if the app had to stop."""

    TITLE = "fieldkit"
    ENABLE_COMMAND_PALETTE = False

    def __init__(self, home: Path | None = None, *, demo: bool = False) -> None:
        super().__init__(ansi_color=True)
        self.store = Store(home)
        self.demo = demo
        self.settings = read_settings(self.store.home)
        self.pages: list[Page] = []
        self.notice: Notice | None = None
        self.last_words = ""
        self._slow: Callable[[], object] | None = None
        self.canvas = Display()
        self._apply_settings()

    def compose(self) -> ComposeResult:
        yield self.canvas

    def on_mount(self) -> None:
        use_app_wording(True)
        self._respond(lambda: self.open(HomePage(self)))
        self.set_interval(_TICK, self.tick)
        self.call_after_refresh(self._after_first_screen)

    def on_unmount(self) -> None:
        use_app_wording(False)

    def _after_first_screen(self) -> None:
        gc.enable()
        if self.pages and has_deliveries(self.store.home):
            self.tick()
        self.set_timer(warming.PAUSE, self._warm)

    def _warm(self) -> None:
        if warming.load_next():
            self.set_timer(warming.PAUSE, self._warm)

    def tick(self) -> None:
        self._respond(self.page.tick)

    @property
    def page(self) -> Page:
        return self.pages[-1]

    def open(self, page: Page) -> None:
        self.pages.append(page)

    def close(self, page: Page) -> None:
        """Close the page, and any above it."""
        while page in self.pages:
            self.pages.pop().left()
        self.page.resumed()

    def dismiss(self, dialog: Page) -> None:
        """Close a dialog that has changed nothing, so the page under it need not read anew."""
        self.pages.remove(dialog)

    def tell(self, words: object, role: Role = "text") -> None:
        """Say something above the keys, until the next key."""
        self.notice = Notice(words, role)

    def slowly(self, words: object, act: Callable[[], object]) -> None:
        """Do something long once `words` are on the screen, and before the next key."""
        self.tell(words)
        self._slow = act

    def change_settings(self, **changes: str | int | bool) -> None:
        self.settings = change_settings(self.store.home, **changes)
        self._apply_settings()

    def page_keys(self, page: Page) -> list[Key]:
        named = sorted(page.keys(), key=keys.order)
        if not isinstance(page, HelpPage):
            helping = Key(keys.HELP, Message("key.help"), lambda: self.open(HelpPage(self, page)))
            named = [helping, *named]
        return [*named, Key(keys.QUIT, Message("key.quit"), self._quit, page is self.pages[0])]

    def use_key(self, key: Key) -> None:
        if key.key not in (keys.ACCEPT, keys.BACK, keys.HELP, keys.UNDO):
            page = self.page
            page.settle()
            # The entry may have raised a question, or changed what the key would do.
            fresh = [one for one in self.page_keys(page) if one.key == key.key]
            if self.page is not page or not fresh:
                return
            key = fresh[0]
        key.run()

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key) and self.pages:
            character = event.character if event.is_printable else None
            self._respond(lambda: self._press(keys.meant(event.key), character or ""))
            while act := self._slow:
                await self.canvas.wait_for_refresh()
                self._slow = self.notice = None
                self._respond(act)
        elif isinstance(event, events.Paste) and self.pages:
            self.notice = None
            self._respond(lambda: self.page.paste(event.text) if fits(*self.size) else None)
        # Moving between windows would otherwise repaint the whole terminal.
        elif not isinstance(event, events.AppFocus | events.AppBlur):
            await super().on_event(event)
            if isinstance(event, events.Resize) and self.pages:
                self._respond(lambda: None)

    def panic(self, *renderables: RenderableType) -> None:
        """Textual calls this when it cannot read the keyboard, as in an 8-bit encoding."""
        self._stop(tr("screen.unreadable_keys"))

    def _handle_exception(self, error: Exception) -> None:
        if self.is_headless:
            super()._handle_exception(error)
        else:
            self._stop(log_crash(error))

    def _stop(self, words: str) -> None:
        self.last_words = self.last_words or words
        self.exit(return_code=1)

    def _press(self, key: str, character: str) -> None:
        if not fits(*self.size):
            return self._quit() if key == keys.QUIT else None
        self.notice = None
        key = keys.HELP if character == "?" and not self.page.typing else key
        for named in self.page_keys(self.page):
            if named.key == key:
                return self.use_key(named)
        return self.page.press(key, character)

    def _respond(self, act: Callable[[], object]) -> None:
        if self.last_words:
            return
        try:
            try:
                act()
            except Problem as problem:
                self.tell(explain(problem), "bad")
                self.bell()  # Whoever types from a printout is not looking at the screen.
            except OSError as error:
                place = error.filename or self.store.home
                self.tell(tr("cli.system_error", file=place, reason=error.strerror), "bad")
            if self.pages:
                lines = frame(self.page, self.page_keys(self.page), self.notice, *self.size)
                self.canvas.show(lines, self.settings.theme)
            elif self.notice:
                self._stop(str(self.notice.words))
        except Exception as error:
            self._handle_exception(error)

    def _quit(self) -> None:
        for page in reversed(self.pages):
            page.settle()
            if page.unsaved:
                return self.tell(Message("screen.finish_first"), "warning")
            page.left()
        return self.exit()

    def _apply_settings(self) -> None:
        use_language(saved_language(self.store.home))
        encoding = getattr(sys.__stdout__, "encoding", "") or "utf-8"
        use_ascii(self.settings.ascii or needs_ascii(encoding))


def run_app(home: Path | None = None, *, demo: bool = False) -> int:
    """Open the app on a data folder, and give the exit status."""
    end_with_terminal()
    # With thousands of records, collecting garbage would add a quarter to the start-up time.
    gc.disable()
    app = FieldkitApp(home, demo=demo)
    signal.signal(signal.SIGTERM, lambda *_: app.exit(return_code=128 + signal.SIGTERM))
    app.run(mouse=False)
    if app.last_words:
        print(app.last_words, file=sys.stderr)
    return app.return_code or 0
