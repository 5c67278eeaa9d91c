"""One entry of the register of standards while it is being typed."""

from engine.record import Standard
from engine.schema import validate
from fieldkit import standards
from fieldkit.drafts import author
from fieldkit.entry.form import Changes, Row
from fieldkit.entry.forms.builder import Fields
from fieldkit.entry.forms.standards import standard_fields
from fieldkit.journal import put
from fieldkit.store.folder import Store


class RegisterEntry:
    """The register takes a standard once it has a name, a number and a date: it is then `saved`."""

    def __init__(self, store: Store, standard: Standard | None) -> None:
        self.store = store
        self.standard = standard or Standard()
        self.saved = standard

    @property
    def unsaved(self) -> bool:
        return self.standard not in (self.saved, Standard())

    def rows(self) -> list[Row]:
        form = Fields(self.standard)
        form.add(*standard_fields(form, ()))
        return form.rows

    def enter(self, changes: Changes) -> None:
        data, by = self.standard.dump(), author(self.store)
        for place, value in changes.items():
            put(data, place, value)
        new = validate(Standard, data)
        standards.register(self.store, [new], by)
        if new in standards.registered(self.store):
            if self.saved and standards.standard_key(self.saved) != standards.standard_key(new):
                standards.unregister(self.store, self.saved, by)
            self.saved = new
        self.standard = new
