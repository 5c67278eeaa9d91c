"""Sending records, and clearing away the states of drafts that they outgrew."""

from engine.message import Message
from fieldkit.store.document import Document
from fieldkit.sync.exchange import Exchange, file_paths
from fieldkit.sync.items import (
    EXCHANGE,
    RECORDS,
    SHORT,
    Facts,
    may_restore,
    record_name,
    version_path,
)
from fieldkit.sync.receiving import by_family, read_family
from fieldkit.sync.report import Item
from fieldkit.sync.versions import Family, changes, is_covered, is_held, root_of


class Dispatch:
    """`earlier` has the digests that the last sync with this target confirmed."""

    def __init__(self, run: Exchange, earlier: set[str], send_only: bool) -> None:
        self._run, self._send_only = run, send_only
        self._earlier = {digest[:SHORT] for digest in earlier}
        self._theirs = by_family(run.there.listing)
        self._covered: set[str] = set()

    def _own(self) -> dict[str, Facts]:
        return {path: one for path, one in self._run.here.facts.items() if path.startswith(RECORDS)}

    def _copied(self) -> set[str]:
        return self._covered | {facts.digest for facts in self._run.there.facts.values()}

    def confirmed(self) -> set[str]:
        """The digests of the records that have a checked copy there, with all their files."""
        copied, checked = self._copied(), self._run.there.facts
        return {
            facts.digest
            for facts in self._own().values()
            if facts.digest in copied and all(file in checked for file in file_paths(facts))
        }

    def send(self) -> None:
        confirmed = self.confirmed()
        due = {path: one for path, one in self._own().items() if one.digest not in confirmed}
        for path in self._run.watch.over("sending", sorted(due)):
            self._send(path, due[path])
        self._tidy()

    def _send(self, path: str, facts: Facts) -> None:
        run = self._run
        data = None
        if not self._is_there(path, facts):
            data = b"" if run.here.dry_run else run.here.fetch(path)
            facts = run.here.facts.get(path, facts)  # The app may have changed it meanwhile.
        for file in file_paths(facts):  # First, so that no record is seen there without them.
            run.give(file)
        copy = version_path(facts.id, facts.digest)
        if data is not None and run.there.may_write(copy):
            run.put(run.there, copy, data, facts)
            run.report.sent.append(Item("record", record_name(path)))

    def _is_there(self, path: str, facts: Facts) -> bool:
        there, copy = self._run.there, version_path(facts.id, facts.digest)
        if copy in there.listing:
            return there.is_good(copy)
        theirs = [one for one in self._theirs.get(root_of(facts.id), []) if there.is_good(one)]
        if any(there.facts[one].digest == facts.digest for one in theirs):
            return True
        if self._send_only and theirs:
            # It never learns that its draft went on elsewhere, and would send it for ever.
            later = read_family(there, theirs).values()
            if any(is_covered(one, later) for one in read_family(self._run.here, [path]).values()):
                self._covered.add(facts.digest)
        return facts.digest in self._covered

    def _tidy(self) -> None:
        run, own, copied = self._run, self._own(), self._copied()
        current = {version_path(facts.id, facts.digest) for facts in own.values()}
        old = by_family(one for one in run.there.listing if one not in current)
        for root, paths in by_family(own).items():
            if root in old and all(own[path].digest in copied for path in paths):
                self._tidy_family(paths, old[root], copied - self._covered)

    def _tidy_family(self, own: list[str], others: list[str], copied: set[str]) -> None:
        run, there = self._run, self._run.there
        for path in own:
            # A target that is a data folder restores itself from what was sent.
            damaged = there.damaged_bytes(path)
            if damaged is not None and may_restore(damaged, run.here.facts[path]):
                there.forget(path)
                run.report.note(Message.of("sync.will_restore", file=there.transport.where(path)))
        if not (others := [path for path in others if path.startswith(EXCHANGE)]):
            return
        found = read_family(run.here, own).items()
        family = {record_name(path): one for path, one in found if one["digest"] in copied}
        for path, version in read_family(there, others).items():
            if _is_outgrown(version, family):
                there.remove(path)
        for path in filter(there.is_damaged, others):
            if path.split(".")[1] in self._earlier:  # An earlier state of what is there now.
                there.set_aside(path)


def _is_outgrown(version: Document, family: Family) -> bool:
    return not (
        version["state"] == "sealed" or is_held(version, family) or changes(family, version)
    )
