from datetime import date

import pytest

from engine.message import Refusal
from engine.record import Record
from engine.schema import Table, _tables_in
from fieldkit import drafts
from fieldkit.entry import typed
from fieldkit.entry.places import fields_of
from fieldkit.procedures import BUILT_IN, load_procedure
from fieldkit.store.folder import Store
from tests.jobs import NAMES, draft
from tests.screens.kit import set_clock

# The program sets these, or a key on a row does.
NOT_TYPED = {"procedure", "source", "sources", "exclude", "keep", "withdrawn", "channel"}
NOT_TYPED |= {"coefficient_from", "checks", "measurements"}


def keys_of(table: type[Table]):
    for key, field in table.model_fields.items():
        if key not in NOT_TYPED:
            inner = next(_tables_in(field.annotation), None)
            yield from keys_of(inner) if inner else [(table.__name__, key)]


def every_detector():
    for procedure in map(load_procedure, BUILT_IN):
        for spec in procedure.detectors:
            yield Record(
                procedure=procedure.id, detectors=[spec.model_dump(include={"model", "channel"})]
            )


def test_the_forms_cover_every_key_of_a_record():
    store = Store()
    shortened = {
        "detectors.0.later.at": "2026-05-13T10:00:00+03:00",
        "detectors.0.sample.substance": "x",
    }
    drafted = [draft(store, name) for name in NAMES] + [draft(store, "gost", shortened)]
    drafted += [drafts.begin(store, load_procedure(one.procedure), one) for one in every_detector()]
    places = {place for one in drafted for place in fields_of(store, one)}
    names = {next(part for part in reversed(place) if isinstance(part, str)) for place in places}
    assert {key for _, key in keys_of(Record)} - names == set()


@pytest.mark.parametrize("language", ["ru", "en"])
@pytest.mark.parametrize("name", ["pgc5009", "gost", "control", "indicators"])
def test_what_a_field_shows_can_be_typed_back(name, language, monkeypatch):
    monkeypatch.setenv("FIELDKIT_LANG", language)
    store = Store()
    before = after = draft(store, name)
    for field in fields_of(store, before).values():
        if field.text and field.kind == "text" and "later" not in field.place:
            after = drafts.enter(store, after, field.changes(field.text))
    values = [[one.value for one in each.findings.results] for each in (before, after)]
    assert values[1] == pytest.approx(values[0], rel=1e-8, abs=0)
    assert after.findings.verdict == "fit"


def test_a_bare_number_takes_the_unit_that_its_field_shows():
    store, place = Store(), ("detectors", 0, "sample", "concentration")
    one = draft(store, "gost", {"detectors.0.sample.concentration": "500 mg/dm3"})
    field = fields_of(store, one)[place]
    assert (field.text, field.unit) == ("500", "mg/dm³")
    assert field.changes("750") == {place: "750 mg/dm3"}
    assert field.changes("0,7 мг/см³") == {place: "0,7 мг/см³"}


def test_a_time_alone_keeps_the_fields_day(monkeypatch):
    set_clock(monkeypatch, "2026-05-14T18:00:00+05:00")
    before = draft(Store(), "pgc5009").record.detectors[0].first.at
    assert typed.moment("14:30", before) == "2026-05-12T14:30:00+03:00"
    assert typed.moment("13.05.2026 8:00", before) == "2026-05-13T08:00:00+03:00"
    assert typed.moment("13.05.2026 8:00+07:00", before) == "2026-05-13T08:00:00+07:00"
    assert typed.moment("14:30", None) == "2026-05-14T14:30:00+05:00"
    with pytest.raises(Refusal, match="moment_expected"):
        typed.moment("24:30", None)


@pytest.mark.parametrize("place", [("standards", 0, "valid_until"), ("valid_until",)])
def test_a_year_of_two_digits_is_taken_only_near_today(store, monkeypatch, place):
    set_clock(monkeypatch)
    begun = draft(store, "pgc5009")
    field = fields_of(store, begun)[place]
    with pytest.raises(Refusal, match="day_expected"):
        drafts.enter(store, begun, field.changes("31.12.99"))
    entered = drafts.enter(store, begun, field.changes("30.04.27"))
    assert typed.held(entered.record, place) == date(2027, 4, 30)


@pytest.mark.parametrize(
    ("model", "substance", "offered"),
    [("UV-Vis", "anthracene", None), ("RI", "sucrose", "вода")],
)
def test_a_range_of_eluents_is_not_offered_as_the_one_used(store, model, substance, offered):
    detector = {"model": model, "sample": {"substance": substance}}
    record = Record(procedure="flexar", detectors=[detector])
    begun = drafts.begin(store, load_procedure("flexar"), record)
    offer = fields_of(store, begun)["detectors", 0, "regime", "eluent"].offer
    assert (offer and offer.value) == offered
