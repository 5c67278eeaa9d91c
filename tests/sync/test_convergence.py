"""Three laptops and an office work and sync in random order, with interruptions."""

import os
import random
from contextlib import suppress
from datetime import timedelta
from itertools import count

import pytest

from engine.message import Failure
from fieldkit import clock, drafts
from fieldkit.certificates import certificate_numbers, set_certificate_number
from fieldkit.sealing import amend, seal
from fieldkit.store import document
from fieldkit.store.folder import Store
from fieldkit.store.index import summaries
from fieldkit.sync.deliveries import collect
from fieldkit.verification import load
from tests.sync.machines import copies, edit, held, moved, synced, with_file


class PowerCut(BaseException):
    pass


class Laboratory:
    def __init__(self, folder, seed, monkeypatch):
        self.random, self.patch = random.Random(seed), monkeypatch
        self.machines = [Store(folder / name) for name in ("office", "one", "two", "three")]
        self.targets = [folder / "share", folder / "stick", self.machines[0].home]
        self.entries, self.seals, self.certified = {}, set(), set()
        self.seen = {store: set() for store in self.machines}
        start, seconds = clock.now().replace(2026, 6, 1, 9, 0, 0), count()
        monkeypatch.setattr(clock, "now", lambda: start + timedelta(seconds=next(seconds)))
        monkeypatch.setattr(document.secrets, "choice", self.random.choice)
        monkeypatch.setattr(os, "fsync", lambda _: None)

    def work(self, store):
        records = sorted(summaries(store))
        if not records or self.random.random() < 0.04:
            done = with_file(store, self.random.randbytes(9))
        else:
            drafted = [one for one in records if one.state == "draft"]
            chosen = self.random.choice(drafted * 4 + records)
            done = self._change(store, chosen.id, chosen.state)
        self.entries |= {one["id"]: one for one in done.document["journal"]}
        self.seals |= {done.digest} if done.seal else set()

    def _change(self, store, record_id, state):
        luck = self.random.random()
        if state == "discarded":
            return drafts.restore(store, record_id)
        if state == "sealed":
            if luck < 0.6:
                with suppress(Failure):  # It has been amended already.
                    return amend(store, record_id, "опечатка")
            set_certificate_number(store, done := load(store, record_id), f"С-{luck}")
            self.certified.add(done.digest)
            return done
        if luck < 0.7:
            return edit(store, record_id, f"Заказчик {luck}")
        return (seal if luck < 0.92 else drafts.discard)(store, record_id)

    def sync(self, store):
        target = self.random.choice([one for one in self.targets if one != store.home])
        steps, cut, replace = count(), self.random.randrange(15), os.replace

        def failing(*paths):
            if next(steps) >= cut:
                raise PowerCut
            replace(*paths)

        with self.patch.context() as patch, suppress(PowerCut):
            patch.setattr(os, "replace", failing)
            assert not collect(store).problems
            synced(store, target, send_only=self.random.random() < 0.15)

    def check_nothing_went(self, store):
        """A machine keeps every entry and seal that it ever had, even in mid-sync."""
        documents = [store.read(one) for one in store.ids()]
        now = {
            entry["id"]
            for one in documents
            for entry in one["journal"]
            if entry["by"] != "fieldkit"
        }
        now |= {one["digest"] for one in documents if one["state"] == "sealed"}
        assert self.seen[store] <= now
        self.seen[store] = now

    def round(self, target):
        office = self.machines[0]
        return [
            moved(collect(office) if store.home == target else synced(store, target))
            for store in self.machines
        ]


@pytest.mark.parametrize("seed", range(3))
def test_all_end_with_the_same_records_and_no_entry_is_lost(tmp_path, monkeypatch, seed):
    lab = Laboratory(tmp_path, seed, monkeypatch)
    office, share = lab.machines[0], lab.targets[0]
    lab.work(office)
    lab.round(share)
    for _ in range(90):
        store = lab.random.choice(lab.machines)
        lab.random.choice([lab.work, lab.sync])(store)
        lab.check_nothing_went(store)

    for target in lab.targets * 2:
        lab.round(target)
    assert not any(items for target in lab.targets for items in lab.round(target))
    assert all(held(store) == held(office) for store in lab.machines)

    documents = [office.read(one) for one in office.ids()]
    assert sorted(one["digest"] for one in documents if "seal" in one) == sorted(lab.seals)
    kept = [entry for one in documents for entry in one["journal"]]
    assert all(one in kept for one in lab.entries.values() if one["action"] != "fork")
    assert all(office.file(file) for one in documents for file in one["files"])
    assert certificate_numbers(office).keys() == lab.certified
    assert len(copies(share)) == len(documents)
    assert any("forked_from" in one for one in documents)
