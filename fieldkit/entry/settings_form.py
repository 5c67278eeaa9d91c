"""The form of the settings."""

from engine.message import Message
from fieldkit.entry.form import Changes, Choice, Row
from fieldkit.entry.forms.builder import Fields
from fieldkit.preferences import PARSERS
from fieldkit.store.settings import Settings

_LANGUAGES = (
    Choice("", Message("form.system_language")),
    Choice("ru", "Русский"),
    Choice("en", "English"),
)
_THEMES = (Choice("dark", Message("form.dark")), Choice("light", Message("form.light")))


def settings_rows(settings: Settings) -> list[Row]:
    form = Fields(settings)
    form.add(form.choice(("language",), _LANGUAGES), form.choice(("theme",), _THEMES))
    form.add(form.flag(("ascii",)))
    form.heading(Message("form.laboratory"))
    for key in ("verifier", "organisation", "accreditation", "head", "cipher"):
        form.add(form.text((key,), asked=True))
    form.heading(Message("form.office"))
    for key in ("order", "deadline_days", "template", "sync_target"):
        form.add(form.text((key,), asked=True))
    return form.rows


def settings_from(changes: Changes) -> dict[str, str | int | bool]:
    """A cleared field goes back to its usual value."""
    return {
        str(key): getattr(Settings(), str(key)) if typed in (None, "") else PARSERS[str(key)](typed)
        for (key,), typed in changes.items()
    }
