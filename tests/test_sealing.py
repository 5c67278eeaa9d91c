import hashlib
import json
import shutil

import pytest

from engine import formulas
from engine.message import Failure, Refusal
from fieldkit import drafts
from fieldkit.certificates import certificate_numbers, set_certificate_number
from fieldkit.sealing import amend, seal
from fieldkit.store.folder import Store
from fieldkit.store.index import summaries, superseded
from fieldkit.verification import load
from tests.jobs import NAMES, UNFIT, draft, judged, sealed


@pytest.mark.parametrize("name", NAMES)
def test_findings_thaw_as_they_were_frozen(store, name):
    assert load(store, sealed(store, name).id).findings == judged(name)


def test_the_digest_is_the_documented_one(store):
    one = sealed(store)
    document = json.loads(store.path(one.id).read_bytes())["verification"]["1"]
    digest = document.pop("digest")
    text = json.dumps(document, sort_keys=True, separators=(",", ":"))
    assert one.digest == digest == hashlib.sha256(text.encode()).hexdigest()


def test_a_sealed_record_shows_what_was_frozen_whatever_the_engine_now_says(store, monkeypatch):
    one = sealed(store)
    monkeypatch.setattr(formulas, "relative_change", lambda first, later: 50.0)
    assert judged("pgc5009").verdict == "unfit"
    assert load(store, one.id).findings.verdict == "fit"


def test_nothing_changes_a_sealed_record(store):
    seen = draft(store)
    before = store.path(seal(store, seen.id).id).read_bytes()
    for attempt in (
        lambda: drafts.enter(store, seen, {("scope",): "x"}),
        lambda: drafts.discard(store, seen.id),
        lambda: seal(store, seen.id),
        lambda: store.write(seen.id, seen.document),
    ):
        with pytest.raises(Failure, match="sealed"):
            attempt()
    set_certificate_number(store, one := load(store, seen.id), "С-АБВ/14-05-2026/1")
    assert certificate_numbers(store) == {one.digest: "С-АБВ/14-05-2026/1"}
    assert store.path(seen.id).read_bytes() == before


def test_only_what_was_reviewed_is_sealed(store):
    reviewed = draft(store)
    drafts.enter(store, reviewed, {("instrument", "serial"): "9"})
    with pytest.raises(Failure, match="changed"):
        seal(store, reviewed.id, reviewed.digest)


def test_an_unfit_record_needs_no_later_steps_but_must_name_its_instrument(store):
    stopped = UNFIT | {"detectors.0.later": None}
    assert sealed(store, changes=stopped).findings.verdict == "unfit"
    with pytest.raises(Failure) as failure:
        sealed(store, changes=stopped | {"instrument.serial": None})
    assert [one.place for one in failure.value.messages[1:]] == [("instrument", "serial")]


def test_a_revision_replaces_the_old_one_only_once_it_is_sealed(store):
    old = sealed(store)
    with pytest.raises(Refusal):
        amend(store, old.id, " ")
    second = amend(store, old.id, "не тот владелец")
    assert (second.record, superseded(summaries(store))) == (old.record, {})
    with pytest.raises(Failure, match="amended"):
        amend(store, old.id, "ещё раз")
    seal(store, second.id)
    assert superseded(summaries(store))[old.digest].id == second.id
    third = amend(store, second.id, "опять").amends
    assert (third.revision, third.number, third.reason) == (3, second.id, "опять")


def test_one_draft_sealed_on_two_laptops_gets_two_numbers(store, tmp_path):
    begun, other = draft(store), Store(tmp_path / "other")
    shutil.copytree(store.records, other.records)
    here, there = seal(store, begun.id), seal(other, begun.id)
    assert here.number == begun.id != there.number
    assert other.find(there.number) == begun.id
