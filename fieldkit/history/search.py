"""Finding records. Only the index is read, so that ten thousand are searched in a blink."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import cache
from typing import NamedTuple

from engine.message import Message, Problem, Refusal
from engine.names import fold
from fieldkit.history.table import Row, Table, day_text, table
from fieldkit.language import say, tr
from fieldkit.store.folder import Store
from fieldkit.store.index import Summary, instrument_key, standing, summaries, superseded

VERDICTS = ("fit", "unfit", "incomplete")
STATES = ("draft", "sealed", "discarded")


class Query(NamedTuple):
    """All that is given must hold. `text` is words to find in the id, type, serial or owner."""

    text: str = ""
    serial: str = ""
    owner: str = ""
    since: date | None = None
    until: date | None = None
    verdict: str = ""
    state: str = ""


class Archive(NamedTuple):
    """The index at one moment: every readable record, newest first.

    `replaced` is the sealed revision of each superseded record, by the old one's digest.
    `unreadable` says what is wrong with each other file: show it with whatever is shown of these.
    """

    records: list[Summary]
    replaced: dict[str, Summary]
    unreadable: list[Problem]

    @property
    def standing(self) -> list[Summary]:
        return standing(self.records)

    @property
    def verifications(self) -> list[Summary]:
        """Those standing that are neither inspections nor routine controls."""
        return [one for one in self.standing if one.purpose == "verification"]


def read_archive(store: Store) -> Archive:
    everything = summaries(store)
    records = [one for one in everything if one.state != "damaged"]
    unreadable = []
    for one in everything:
        if one.state == "damaged":
            try:
                store.read(one.id)
            except Problem as problem:
                unreadable.append(problem.in_file(store.path(one.id)))
    return Archive(records, superseded(records), unreadable)


def typed_query(
    text: str = "",
    serial: str = "",
    owner: str = "",
    since: str = "",
    until: str = "",
    verdict: str = "",
    state: str = "",
) -> Query:
    """A query from what was typed. A date may be a year alone; a choice may be in Russian."""
    first, last = _day(since, 1, 1), _day(until, 12, 31)
    if first and last and last < first:
        raise Refusal.of("history.reversed_dates", since=first, until=last)
    chosen = _choice(verdict, "verdict", VERDICTS), _choice(state, "state", STATES)
    return Query(text, serial, owner, first, last, *chosen)


def _day(typed: str, month: int, day: int) -> date | None:
    if not (typed := typed.strip()):
        return None
    from engine.fields import parse_day  # It loads pydantic, which a plain list can do without.

    return parse_day(
        f"{typed}-{month:02}-{day:02}" if typed.isdecimal() and len(typed) == 4 else typed
    )


def _choice(typed: str, what: str, known: tuple[str, ...]) -> str:
    if not typed:
        return ""
    for one in known:
        if fold(typed) in map(fold, (one, say(Message(f"term.{what}_{one}"), "ru"))):
            return one
    raise Refusal.of("history.unknown_choice", typed=typed[:60], known=known)


def search(records: list[Summary], query: Query) -> list[Summary]:
    """Letter case, ё, spacing and punctuation are ignored. Discarded drafts must be asked for."""
    for holds in _tests(query):
        records = list(filter(holds, records))
    return records


def _tests(query: Query) -> Iterator[Callable[[Summary], bool]]:
    yield lambda one: one.state == query.state if query.state else one.state != "discarded"
    if query.verdict:
        yield lambda one: one.verdict == query.verdict
    if query.since or query.until:
        first, last = (query.since or date.min).isoformat(), (query.until or date.max).isoformat()
        yield lambda one: first <= one.date <= last
    if query.serial:
        in_serial = _containing(query.serial)
        yield lambda one: in_serial(one.serial)
    yield from map(_owned_by, query.owner.split())
    yield from map(_mentioning, query.text.split())


def _containing(typed: str) -> Callable[[str], bool]:
    # Punctuation alone folds to nothing, which every text would contain.
    form: Callable[[str], str] = fold if fold(typed) else str
    wanted = form(typed)
    return cache(lambda text: wanted in form(text))


def _owned_by(word: str) -> Callable[[Summary], bool]:
    holds = _containing(word)
    return lambda one: holds(one.owner)


def _mentioning(word: str) -> Callable[[Summary], bool]:
    holds = _containing(word)
    # Ids are random, so some would contain any shorter word by chance.
    number = "-".join(map(fold, word.split("-"))).upper() if len(word) >= 5 else None
    return lambda one: (
        holds(one.serial)
        or holds(one.owner)
        or holds(one.type)
        or bool(number and (number in one.id or number in one.number))
    )


def by_instrument(records: list[Summary]) -> dict[tuple[str, str], list[Summary]]:
    """The records of each instrument, in the order given."""
    groups: dict[tuple[str, str], list[Summary]] = {}
    for one in records:
        groups.setdefault(instrument_key(one.type, one.serial), []).append(one)
    return groups


def records_table(archive: Archive, records: list[Summary]) -> Table:
    @cache
    def conclusion(purpose: str, verdict: str) -> str:
        if purpose == "inspection":
            return tr("term.kind_inspection")
        if (purpose, verdict) == ("control", "incomplete"):
            return tr("history.control_incomplete")
        words = tr(f"term.verdict_{verdict}") if verdict in VERDICTS else verdict
        return tr("history.control", verdict=words) if purpose == "control" else words

    states = {state: tr(f"term.state_{state}") for state in STATES}

    def row(one: Summary) -> Row:
        later = archive.replaced.get(one.digest)
        state = tr("history.replaced", id=later.id) if later else states[one.state]
        verdict = conclusion(one.purpose, one.verdict)
        cells = (one.id, day_text(one.date), state, verdict, one.serial, one.type, one.owner)
        return Row(one.id, cells, alert=one.verdict == "unfit")

    headings = ("history.id", "history.date", "history.state", "history.verdict")
    return table((*headings, "history.serial", "history.type", "history.owner"), map(row, records))
