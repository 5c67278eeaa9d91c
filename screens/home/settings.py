"""The settings of this data folder."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from engine.message import Message
from fieldkit.entry.form import Changes, Row
from fieldkit.entry.settings_form import settings_from, settings_rows
from fieldkit.store.settings import read_settings
from screens.form import FormPage

if TYPE_CHECKING:
    from screens.app import FieldkitApp


class SettingsPage(FormPage):
    def __init__(self, app: "FieldkitApp") -> None:
        super().__init__(app)
        self.rebuild()

    def title(self) -> object:
        return Message("home.settings")

    def rows(self) -> Sequence[Row]:
        return settings_rows(read_settings(self.app.store.home))

    def save(self, changes: Changes) -> None:
        self.app.change_settings(**settings_from(changes))
