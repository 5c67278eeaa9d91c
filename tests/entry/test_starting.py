from fieldkit import drafts, standards
from fieldkit.entry import starting
from fieldkit.procedures import load_procedure
from fieldkit.store.folder import Store
from fieldkit.store.index import summaries
from fieldkit.store.settings import change_settings
from tests.jobs import draft, sealed
from tests.screens.kit import set_clock


def test_verifying_again_takes_the_set_up_and_no_reading(monkeypatch):
    old = sealed(Store(), "gost", {"marks": {"sticker": "1"}, "valid_until": "2027-01-01"})
    set_clock(monkeypatch, "2027-05-10T09:00:00+03:00")
    data = starting.begin_again(Store(), old).record.dump()
    (detector,) = data.pop("detectors")
    kept = ("procedure", "kind", "verifier", "organisation", "instrument", "standards")
    assert data == {key: old.record.dump()[key] for key in kept} | {"date": "2027-05-10"}
    assert detector.keys() == {"model", "unit", "gain", "limits", "sample"}
    assert detector["sample"] == {"substance": "heptane", "volume": "1 µl"}


def test_an_expired_standard_is_left_out_unless_the_register_has_renewed_it(monkeypatch):
    lot = {"name": "Образец", "number": "ГСО 1", "valid_until": "2026-12-31"}
    meter = {
        "name": "Барометр",
        "number": "1-01",
        "kind": "instrument",
        "valid_until": "2026-12-31",
    }
    old = sealed(Store(), "pgc5009", {"standards": [lot, meter]})
    renewed = old.record.standards[1].model_validate(meter | {"valid_until": "2027-12-31"})
    standards.register(Store(), [renewed], "")
    set_clock(monkeypatch, "2027-05-10T09:00:00+03:00")
    assert starting.begin_again(Store(), old).record.standards == [renewed]


def test_a_method_keeps_its_analytes_and_norms_only():
    control = starting.begin_again(Store(), sealed(Store(), "control")).record.method
    typed = starting.begin_again(Store(), sealed(Store(), "indicators")).record.method
    assert [one.dump() for one in control.analytes] == [{"substance": "benzene"}]
    assert [one.dump() for one in typed.indicators] == [{"name": "Смещение, %", "limit": 5}]


def test_a_known_serial_number_fills_in_blanks_only(home):
    store, old = Store(), sealed(Store(), "gost")
    change_settings(home, verifier="Другой поверитель")
    new = starting.begin(store, load_procedure("gost-8.485"))
    new = drafts.enter(store, new, {("instrument",): {"type": "гх 1", "owner": "Новый владелец"}})
    assert starting.recalled(store, new, "0072") == {}
    record = drafts.enter(store, new, starting.recalled(store, new, "0071")).record
    assert (record.verifier, record.instrument.owner) == ("Другой поверитель", "Новый владелец")
    assert record.instrument.registry_number == "00000-00"
    assert record.detectors[0].limits == old.record.detectors[0].limits
    assert record.detectors[0].first.count == 0


def test_a_draft_renumbered_in_another_window_is_not_recalled():
    store, other = Store(), draft(Store(), "gost")
    new = starting.begin(store, load_procedure("gost-8.485"))
    new = drafts.enter(store, new, {("instrument", "type"): "ГХ-1"})
    summaries(store)
    assert starting.recalled(store, new, "0071")["instrument", "owner"] == "АО «Заказчик»"
    drafts.enter(Store(), other, {("instrument", "serial"): "0099"})
    assert starting.recalled(store, new, "0071") == {}
