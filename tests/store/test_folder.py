import json
import os
from datetime import date

import pytest
from tinydb import TinyDB

from engine.message import Failure, Refusal
from engine.record import Standard
from fieldkit import drafts, standards
from fieldkit.store import ledger
from fieldkit.store.document import new_id, with_digest
from fieldkit.store.index import summaries
from fieldkit.store.settings import change_settings, read_settings
from fieldkit.verification import load
from tests.jobs import draft, sealed


def rewrite(store, one, **changes):
    """Change a record's file as another program might, with a digest to match."""
    document = with_digest(one.document | changes)
    store.path(one.id).write_text(json.dumps({"verification": {"1": document}}))


def test_plain_tinydb_opens_a_record(store):
    with TinyDB(store.path(draft(store).id), encoding="utf-8") as database:
        (document,) = database.table("verification").all()
    assert (document["format"], document["record"]["verifier"]) == (1, "Поверитель")


def test_ids_are_short_and_do_not_repeat():
    ids = {new_id(date(2026, 12, 21)) for _ in range(200)}
    assert (len(ids), {len(one) for one in ids}, {one[:7] for one in ids}) == (
        200,
        {14},
        {"261221-"},
    )


def test_an_id_is_found_by_a_unique_part_in_either_alphabet(store):
    one = draft(store)
    for name in ("260101-ABC0123", "260101-ABC9999"):
        store.write(name, one.document | {"id": name})
    assert store.find("авсО") == "260101-ABC0123"
    with pytest.raises(Refusal, match="which_record"):
        store.find("260101")


DAMAGE = {
    "empty": lambda data: b"",
    "cut": lambda data: data[: len(data) // 2],
    "zeroed": lambda data: bytes(len(data)),
    "a digit": lambda data: data.replace(b'"noise":0.01', b'"noise":0.02'),
    "other json": lambda data: b'{"verification": [1]}',
    "nested": lambda data: b"[" * 100_000,
    "nan": lambda data: data.replace(b'"noise":0.01', b'"noise":NaN'),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_record_is_refused_kept_and_hides_no_other(store, damage):
    bad, good = draft(store), sealed(store)
    summaries(store)
    store.path(bad.id).write_bytes(spoilt := DAMAGE[damage](store.path(bad.id).read_bytes()))
    assert {one.id: one.state for one in summaries(store)} == {bad.id: "damaged", good.id: "sealed"}
    for attempt in (lambda: load(store, bad.id), lambda: store.write(bad.id, bad.document)):
        with pytest.raises(Failure) as failure:
            attempt()
        assert failure.value.file == str(store.path(bad.id))
    assert store.path(bad.id).read_bytes() == spoilt


def test_a_record_of_a_newer_format_is_refused_and_not_rewritten(store):
    rewrite(store, one := draft(store), format=2)
    before = store.path(one.id).read_bytes()
    with pytest.raises(Failure, match="newer"):
        drafts.enter(store, one, {("scope",): "x"})
    assert store.path(one.id).read_bytes() == before


@pytest.mark.parametrize(
    "changes",
    [{"files": ["../../x"]}, {"id": "../x"}, {"state": "sealed"}, {"record": {"a": 1}}],
    ids=str,
)
def test_a_matching_digest_does_not_make_nonsense_a_record(store, changes):
    rewrite(store, one := draft(store), **changes)
    with pytest.raises(Failure, match="unreadable"):
        load(store, one.id)


@pytest.mark.parametrize("loss", [lambda data: b"", lambda data: data.replace(b"0071", b"0017")])
def test_a_lost_or_damaged_index_rebuilds_itself(store, loss):
    draft(store), sealed(store)
    listed, index = summaries(store), store.home / "cache" / "index"
    index.write_bytes(loss(index.read_bytes()))
    assert summaries(store) == listed
    assert [one.serial for one in listed] == ["0071", "0071"]


def test_the_index_notices_a_change_that_keeps_the_size_and_time(store):
    one = draft(store)
    before = store.path(one.id).stat()
    summaries(store)
    store.write(one.id, one.document | {"summary": one.document["summary"] | {"serial": "0017"}})
    os.utime(store.path(one.id), ns=(before.st_atime_ns, before.st_mtime_ns))
    assert summaries(store)[0].serial == "0017"


def test_instrument_files_are_checked_against_their_names(store):
    sha256 = store.put_file(b"abc")
    assert sha256.startswith("ba7816bf")  # FIPS 180-2's first example
    (store.files / sha256).write_bytes(b"abd")
    with pytest.raises(Failure, match="file_damaged"):
        store.file(sha256)
    assert store.file(store.put_file(b"abc")) == b"abc"


def test_the_ledger_keeps_the_last_word_and_survives_a_damaged_entry(store):
    for value in ("b", "a", "a"):
        ledger.add(store, "kind", {"key": value}, "")
    (store.home / "ledger" / ("0" * 64)).write_bytes(b"noise")
    assert (ledger.latest(store, "kind"), len(ledger.entry_names(store))) == ({"key": "a"}, 3)
    ledger.add(store, "kind", {"key": None}, "")
    assert ledger.latest(store, "kind") == {}


def test_the_register_tells_lots_apart_and_renews_instruments(store):
    lot = {"name": "Толуол", "number": "ГСО 1"}
    balance = {"name": "Весы", "number": "1-01", "serial": "7", "kind": "instrument"}
    for year in (2025, 2026):
        both = [
            Standard(**one, year=year, valid_until=f"{year + 1}-01-01") for one in (lot, balance)
        ]
        standards.register(store, [*both, Standard(name="начат")], "")
    found = standards.registered(store)
    assert [(one.name, one.year) for one in found] == [
        ("Толуол", 2025),
        ("Весы", 2026),
        ("Толуол", 2026),
    ]
    standards.unregister(store, found[0], "")
    assert standards.registered(store) == found[1:]


def test_settings_keep_unknown_keys_and_outlive_damage(store):
    change_settings(store.home, later_key="kept", deadline_days="wrong type")
    assert change_settings(store.home, verifier="Я").deadline_days == 40
    assert "kept" in (store.home / "settings.json").read_text(encoding="utf-8")
    (store.home / "settings.json").write_text("{")
    assert read_settings(store.home).verifier == ""
