"""The further pages that the first screen's menu opens. Each is loaded only when chosen."""

from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from engine.message import Message
from screens.dialogs import Option

if TYPE_CHECKING:
    from screens.app import FieldkitApp

# The label, the module, and the page in it, which is made from the app alone.
MENU = (
    ("office.sync", "screens.office.sync", "SyncPage"),
    ("office.arshin", "screens.office.arshin", "PendingPage"),
    ("office.search", "screens.office.search", "SearchPage"),
    ("office.due", "screens.office.due", "DuePage"),
    ("office.history", "screens.office.trends", "instruments_page"),
    ("office.logbook", "screens.office.search", "LogbookPage"),
    ("home.register", "screens.home.register", "RegisterPage"),
    ("shelf.title", "screens.solutions.shelf", "ShelfPage"),
    ("home.settings", "screens.home.settings", "SettingsPage"),
    ("home.discarded", "screens.home.records", "DiscardedPage"),
    ("office.audit", "screens.office.checks", "audit_page"),
    ("office.selftest", "screens.office.checks", "selftest_page"),
)


def menu_options(app: "FieldkitApp") -> list[Option]:
    def open_page(module: str, name: str) -> None:
        app.open(getattr(import_module(module), name)(app))

    return [(Message(label), partial(open_page, module, name)) for label, module, name in MENU]
