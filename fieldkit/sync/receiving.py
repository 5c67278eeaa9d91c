"""Taking records in."""

import json
from collections import defaultdict
from collections.abc import Iterable

from engine.message import Failure, Message
from fieldkit.store.document import ID, TABLE, Document, parse_document
from fieldkit.store.folder import AtomicStorage
from fieldkit.store.index import summaries
from fieldkit.sync.exchange import Exchange, file_paths
from fieldkit.sync.items import RECORDS, facts_of, may_restore, record_name, version_path
from fieldkit.sync.report import Item
from fieldkit.sync.side import Side, aside
from fieldkit.sync.versions import Family, changes, root_of


def by_family(paths: Iterable[str]) -> dict[str, list[str]]:
    """The paths that hold records, under their family's id."""
    families = defaultdict(list)
    for path in paths:
        if path.endswith(".json"):
            families[root_of(record_name(path))].append(path)
    return families


def read_family(side: Side, paths: Iterable[str]) -> dict[str, Document]:
    """The good ones of these records, by path."""
    return {path: parse_document(data) for path in paths if (data := side.fetch(path))}


def receive_records(run: Exchange) -> list[str]:
    """Take in each version that is not held. Gives the paths of those that were dealt with."""
    held = [facts for path, facts in run.here.facts.items() if path.startswith(RECORDS)]
    digests = {facts.digest for facts in held}
    named = {version_path(facts.id, facts.digest) for facts in held}
    known = run.there.facts
    new = by_family(
        path
        for path in run.there.listing
        if path not in named and not (path in known and known[path].digest in digests)
    )
    own, done = by_family(run.here.listing), []
    for root in run.watch.over("receiving", sorted(new)):
        intake = _Intake(run, own.get(root, []))
        arrivals = read_family(run.there, new[root]).items()
        # The furthest first: the states that led up to it then need no writing.
        for path, arrival in sorted(arrivals, key=lambda one: -len(one[1]["journal"])):
            if arrival["digest"] in digests or intake.take(path, arrival):
                done.append(path)
    return done


def note_rival_amendments(run: Exchange) -> None:
    """Two machines may each have corrected the same sealed record."""
    arrived = {item.name for item in run.report.received if item.kind == "record"}
    if not arrived or run.report.dry_run:
        return
    revisions = defaultdict(set)
    for one in summaries(run.store):
        if one.amends and one.state != "discarded":
            revisions[one.amends].add(one.id)
    for ids in revisions.values():
        if len(ids) > 1 and ids & arrived:
            run.report.note(Message.of("sync.amended_twice", ids=sorted(ids)))


class _Intake:
    """One family of this data folder, as versions arrive for it."""

    def __init__(self, run: Exchange, paths: list[str]) -> None:
        self._run, self._names = run, {record_name(path) for path in paths}
        self._imagined: Family = {}  # What a dry run would have written.

    def take(self, path: str, arrival: Document) -> bool:
        run = self._run
        if not _opens(arrival):
            run.there.reject(path, Failure.of("sync.does_not_open"))
            return False
        for file in file_paths(facts_of(arrival)):
            run.take(file)
            # A damaged file will be sent again, and the record can wait. A lost one never will.
            if file not in run.here.facts and file in run.there.bad:
                run.report.problems.append(Failure.of("sync.waits_for_file", id=arrival["id"]))
                return False
        if run.here.dry_run:
            return self._merge(path, arrival)
        with run.store.locked():
            return self._merge(path, arrival)

    def _merge(self, path: str, arrival: Document) -> bool:
        while True:
            family = self._read()
            try:
                writes = changes(family, arrival)
            except RecursionError:  # Forks made by hand to point at each other.
                writes = {"": arrival}
            if not all(map(ID.fullmatch, writes)):
                self._run.there.reject(path, Failure.of("sync.does_not_open"))
                return False
            # A file may have appeared under one of these names since the folder was listed.
            if writes.keys() <= self._names:
                break
            self._names |= writes.keys()
        damaged = {name: self._run.here.damaged_bytes(_path(name)) for name in writes}
        if not all(self._may_replace(name, damaged[name], one) for name, one in writes.items()):
            return False
        for name, document in writes.items():
            self._write(name, document, damaged[name])
            if name not in family and damaged[name] is None:
                self._tell(name, document)
        return True

    def _read(self) -> Family:
        """Afresh, since the app may be open."""
        here, paths = self._run.here, []
        for path in (_path(name) for name in self._names - self._imagined.keys()):
            here.forget(path)
            try:
                here.listing[path] = here.transport.status(path)
            except FileNotFoundError:
                continue
            paths.append(path)
        found = read_family(here, paths)
        return {record_name(path): one for path, one in found.items()} | self._imagined

    def _may_replace(self, name: str, damaged: bytes | None, document: Document) -> bool:
        if damaged is None:
            return _path(name) not in self._run.here.bad
        return may_restore(damaged, facts_of(document))

    def _write(self, name: str, document: Document, damaged: bytes | None) -> None:
        run, path = self._run, _path(name)
        if damaged is not None:
            run.here.write(aside(path), damaged)
            same = document["digest"].encode() in damaged or document["state"] == "sealed"
            run.note_restored(run.here, path, "sync.restored" if same else "sync.restored_draft")
        if run.here.dry_run:
            self._imagined[name] = document
        else:
            AtomicStorage(run.store.path(name)).write({TABLE: {"1": document}})
        run.here.written(path, facts_of(document))
        run.report.received.append(Item("record", name))

    def _tell(self, name: str, document: Document) -> None:
        if name != document["id"]:
            self._run.report.note(Message.of("sync.sealed_twice", id=document["id"], other=name))
        elif parent := document.get("forked_from"):
            code = "sync.forked_discarded" if document["state"] == "discarded" else "sync.forked"
            self._run.report.note(Message.of(code, id=parent, other=name))


def _path(name: str) -> str:
    return f"{RECORDS}/{name}.json"


def _opens(document: Document) -> bool:
    """A true digest does not yet make it a record: anyone can compute one."""
    # These load pydantic, which a sync with nothing new does without.
    from fieldkit.verification import opened, summary_of

    try:
        json.dumps(document, ensure_ascii=False).encode()
        verification = opened(document["id"], document)
        summary_of(document, verification.record, verification.findings)
        return bool(verification.journal)
    except Exception:  # Whatever would have broken a screen later.
        return False
