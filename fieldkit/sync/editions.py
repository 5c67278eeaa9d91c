"""Exchanging the laboratory's procedures. An edit spreads; of two, both are kept."""

from collections import defaultdict
from collections.abc import Sequence

from engine.message import Failure, Message, Refusal
from fieldkit.sync.exchange import Exchange
from fieldkit.sync.items import PROCEDURES, Edition, Facts, checked_edition, edition_path
from fieldkit.sync.report import Item
from fieldkit.sync.shelf import Past, Shelf, checked_id, left_out

Line = tuple[str, ...]


class Editions:
    """`far` has the editions in force at a target that is itself a data folder."""

    def __init__(self, run: Exchange, far: dict[str, Edition]) -> None:
        self._run, self._far = run, far
        self.shelf = Shelf(run.here)
        self.shelf.remember_edits()
        self._offered: dict[str, dict[Line, str]] = defaultdict(dict)
        for path in [one for one in run.there.listing if one.endswith(".toml")]:
            if run.there.is_good(path):
                facts = run.there.facts[path]
                self._offered[facts.id][tuple(facts.parts)] = path
        for edition in far.values():
            self._offered[edition.id][edition.line] = PROCEDURES

    def send(self) -> None:
        """Before receiving, so that the other side too hears of an edition that is to lose."""
        run = self._run
        for edition in self.shelf.editions.values():
            path = edition_path(packed := edition.packed())
            known = any(_leads_to(edition.line, line) for line in self._offered[edition.id])
            if run.there.is_damaged(path) or (not known and run.there.may_write(path)):
                run.put(run.there, path, packed, Facts(edition.id, parts=edition.line))
                run.report.sent.append(Item("procedure", edition.id))
        for path in [one for one in run.there.bad if run.there.is_damaged(one)]:
            was = run.there.formerly(path) if path.endswith(".toml") else None
            own = self.shelf.editions.get(was.id) if was else None
            if was and own and _leads_to(was.parts, own.line):  # Nobody needs it any more.
                run.there.set_aside(path)

    def receive(self) -> list[str]:
        """Gives the paths of the editions that were dealt with."""
        done = []
        for procedure_id, offered in sorted(self._offered.items()):
            if procedure_id not in self.shelf.blocked and self._receive(procedure_id):
                done += [path for path in offered.values() if path in self._run.there.facts]
        return done

    def _receive(self, procedure_id: str) -> bool:
        own, past = self.shelf.editions.get(procedure_id), self.shelf.past(procedure_id)
        heads = [own] if own else []
        # The longest line is in force, on every machine alike.
        for line in sorted(self._offered[procedure_id], key=_rank, reverse=True):
            settled = own and line[-1] in past.aside and _rank(line) < _rank(own.line)
            if not settled and not any(_leads_to(line, one.line) for one in heads):
                heads += self._checked(procedure_id, line)
        if heads == ([own] if own else []):
            return True
        if not self.shelf.is_unchanged(procedure_id):
            return False
        winner, *rivals = sorted(heads, key=lambda one: _rank(one.line), reverse=True)
        for rival in rivals:
            outgrown = any(_leads_to(rival.line, one.line) for one in heads if one is not rival)
            if not outgrown and rival.text != winner.text:
                file = self.shelf.keep_aside(rival)
                self._run.report.note(Message.of("sync.edited_twice", id=procedure_id, file=file))
        if not own or own.text != winner.text:
            self.shelf.put_in_force(winner)
            self._run.report.received.append(Item("procedure", procedure_id))
        aside = {*past.aside, *(rival.line[-1] for rival in rivals)}
        self.shelf.remember(procedure_id, Past(winner.line, tuple(sorted(aside))))
        return True

    def _checked(self, procedure_id: str, line: Line) -> list[Edition]:
        """The edition with this line, or none if it is not fit to be taken in."""
        there, path = self._run.there, self._offered[procedure_id][line]
        if path == PROCEDURES:
            edition = self._far[procedure_id]
        elif (data := there.fetch(path)) is not None:
            edition = checked_edition(path, data)
        else:
            return []
        try:
            if checked_id(edition.text) == procedure_id:
                return [edition]
            there.reject(path, Failure.of("store.unreadable"))
        except Refusal as refusal:
            there.reject(path, left_out(refusal))
        return []


def _rank(line: Line) -> tuple[int, Line]:
    return len(line), line


def _leads_to(earlier: Sequence[str], later: Sequence[str]) -> bool:
    """Whether the later line went through each text of the earlier one, in that order."""
    remaining = iter(later)
    return all(text in remaining for text in earlier)
