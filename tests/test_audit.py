import hashlib
import json

import pytest

from fieldkit.audit import audit
from fieldkit.certificates import set_certificate_number
from fieldkit.cli import run
from fieldkit.drafts import begin
from fieldkit.journal import put, value_at
from fieldkit.sealing import amend, seal
from fieldkit.store.document import TABLE, with_digest
from tests.jobs import NAMES, UNFIT, around, draft, prepared, sealed

BLANK = b"0,1\n1,2\n"
SHA256 = hashlib.sha256(BLANK).hexdigest()
FINDINGS = ("seal", "findings")


def with_file(store):
    source = {"name": "blank.csv", "sha256": SHA256, "start": 0, "end": 3600}
    job = prepared("pgc5009", {"detectors.0.baseline.source": source})
    return seal(store, begin(store, *job, [BLANK]).id)


def forge(store, one, place, change):
    """Change a stored record and give it a matching digest, as anyone could."""
    document = store.read(one.id)
    put(document, place, change(value_at(document, place)) if callable(change) else change)
    store.path(one.id).write_text(json.dumps({TABLE: {"1": with_digest(document)}}))


def codes(store):
    return [(fault.id, fault.message.code) for fault in audit(store).faults]


def contents(home):
    return {path: path.is_file() and path.read_bytes() for path in home.rglob("*")}


def test_a_sound_store_passes_and_is_not_written_to(store, capsys):
    for name in NAMES:
        sealed(store, name)
    sealed(store, "pgc5009", {"kind": "inspection"})
    second = seal(store, amend(store, sealed(store, "pgc5009", UNFIT).id, "опечатка").id)
    amend(store, second.id, "ещё одна")
    set_certificate_number(store, with_file(store), "С-АБВ/14-05-2026/1")
    before, steps = contents(store.home), []
    found = audit(store, lambda *step: steps.append(step))
    records = len(NAMES) + 5
    assert (found.records, found.recomputed) == (records, records - 1)
    assert (found.files, found.entries, found.faults) == (1, 1, [])
    assert steps == [(done + 1, records + 2) for done in range(records + 2)]
    assert run(["audit"]) == 0
    assert capsys.readouterr().out.startswith("No differences")
    assert contents(store.home) == before


def test_an_empty_store_is_sound_and_not_created(home):
    assert run(["audit"]) == 0
    assert not home.exists()


def test_every_fault_is_reported(store, capsys):
    edited, torn, newer, holder = sealed(store), draft(store), sealed(store), with_file(store)
    set_certificate_number(store, holder, "С-1")
    path = store.path(edited.id)
    path.write_bytes(path.read_bytes().replace(b'"0071"', b'"0072"'))
    store.path(torn.id).write_text("{")
    forge(store, newer, ("format",), 99)
    (store.files / SHA256).write_bytes(BLANK + b"2,3\n")
    (entry,) = (store.home / "ledger").iterdir()
    entry.write_bytes(entry.read_bytes().replace(b"-1", b"-2"))
    assert sorted(codes(store)) == sorted(
        [
            (edited.id, "store.altered"),
            (torn.id, "store.unreadable"),
            (newer.id, "store.newer"),
            (holder.id, "store.file_damaged"),
            ("", "store.file_damaged"),
        ]
    )
    assert run(["audit"]) == 1
    out, err = capsys.readouterr()
    assert f"{SHA256} ({holder.id}): the file does not match" in err
    assert out.startswith("DIFFERENCES: 5")
    assert run(["audit", "--json"]) == 1
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert (lines[-1]["file"], len(lines)) == (str(entry), 5)


def test_a_missing_file_is_reported_for_its_record(store):
    one = with_file(store)
    (store.files / SHA256).unlink()
    assert codes(store) == [(one.id, "audit.file_missing")]


def test_a_deleted_record_is_missed_by_its_revision_and_its_certificate(store):
    set_certificate_number(store, old := sealed(store), "С-1")
    new = seal(store, amend(store, old.id, "опечатка").id)
    store.path(old.id).unlink()
    assert codes(store) == [("", "audit.record_missing"), (new.id, "audit.amends_missing")]


@pytest.mark.parametrize(("key", "value"), [("number", "260514-0000000"), ("revision", 3)])
def test_a_revision_must_name_what_it_amends(store, key, value):
    new = seal(store, amend(store, sealed(store).id, "опечатка").id)
    forge(store, new, ("amends", key), value)
    assert codes(store) == [(new.id, "audit.amends_other")]


def result(one, name):
    index = [found.name for found in one.findings.results].index(name)
    return (*FINDINGS, "results", index)


@pytest.mark.parametrize(
    ("place", "change", "differs"),
    [
        ((*FINDINGS, "verdict"), "unfit", "verdict"),
        ((*FINDINGS, "valid_until", "value"), "2028-05-13", "valid_until"),
        ((*FINDINGS, "results"), [], "FID.rsd_area"),
        ((*FINDINGS, "detectors", 0, "series", "first", "mean", "area"), 1.0, "mean.area"),
        (("record", "detectors", 0, "first", "area"), around(10_000, 4), "FID.rsd_area.status"),
        (("procedure", "detectors", 0, "limits", "rsd_area"), 5.0, "FID.rsd_area.limit"),
        (("summary", "serial"), "0072", "summary.serial"),
        (("summary", "amends"), "0" * 64, "summary.amends"),
    ],
)
def test_a_record_under_a_fresh_digest_is_caught_by_recomputing(store, place, change, differs):
    forge(store, sealed(store), place, change)
    assert any(fault.message.values["what"].endswith(differs) for fault in audit(store).faults)


@pytest.mark.parametrize("name", ["detection_limit", "rsd_area"])
@pytest.mark.parametrize(("factor", "faults"), [(1 + 1e-10, 0), (1 + 3e-9, 1)])
def test_values_agree_to_a_billionth_however_small(store, name, factor, faults):
    one = sealed(store, "gost")
    forge(store, one, (*result(one, name), "value"), lambda value: value * factor)
    assert len(codes(store)) == faults


def test_another_versions_wording_and_advice_are_no_difference(store):
    one = sealed(store, "pgc5009", UNFIT)
    retired = {"$": "Message", "code": "advice.retired", "values": {}, "place": []}
    for place in ((*FINDINGS, "notes"), (*FINDINGS, "causes")):
        forge(store, one, place, [retired])
    forge(store, one, (*result(one, "rsd_area"), "title"), retired)
    forge(store, one, (*result(one, "rsd_area"), "working"), [])
    assert codes(store) == []


@pytest.mark.parametrize(
    ("place", "change", "code"),
    [
        (FINDINGS, 5, "store.unreadable"),
        ((*FINDINGS, "results"), [1], "store.unreadable"),
        (("journal",), [], "store.unreadable"),
        (("record", "detectors", 0, "model"), "нет такого", "audit.refused"),
    ],
)
def test_nonsense_under_a_fresh_digest_does_not_stop_the_audit(store, place, change, code):
    forge(store, one := sealed(store), place, change)
    assert codes(store) == [(one.id, code)]
    assert run(["audit"]) == 1


@pytest.mark.parametrize("name", ["{} (1).json", "{}.json.bak", "протокол.json"])
def test_a_renamed_record_is_found_but_a_spare_copy_is_no_fault(store, name):
    one = sealed(store)
    other = store.records / name.format(one.id)
    other.write_bytes(store.path(one.id).read_bytes())
    (store.records / "Thumbs.db").write_bytes(b"\0\1")
    (store.records / "lost+found").mkdir()
    assert codes(store) == []
    store.path(one.id).unlink()
    (fault,) = audit(store).faults
    assert (fault.file, fault.message.values) == (other, {"id": one.id})
