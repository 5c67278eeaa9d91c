"""The `procedures` folder of a data folder, as editions. Hidden files keep each one's past."""

import json
from contextlib import suppress
from typing import NamedTuple

from engine.message import Failure, Problem, Refusal
from fieldkit.readers.text import decode
from fieldkit.sync.items import PROCEDURES, Edition, short_hash
from fieldkit.sync.report import Stopped
from fieldkit.sync.side import Side
from fieldkit.toml_files import parse_toml


class Past(NamedTuple):
    """`line` is that of the edition last seen in force; `aside` has the texts that lost to it."""

    line: tuple[str, ...] = ()
    aside: tuple[str, ...] = ()


class Shelf:
    """A procedure is known by the id that it claims, whatever its file is called."""

    def __init__(self, side: Side) -> None:
        self._side = side
        self._listing = side.list(PROCEDURES)
        self._paths: dict[str, str] = {}
        self.editions: dict[str, Edition] = {}
        self.problems: list[Problem] = []
        self.blocked: set[str] = set()  # Their files need mending first, and are left alone.
        for name in sorted(self._listing):
            if name.lower().endswith(".toml") and not name.startswith("."):
                self._look_at(name)
        self.editions = {key: one for key, one in self.editions.items() if key not in self.blocked}

    def _read(self, name: str) -> bytes:
        return self._side.read(f"{PROCEDURES}/{name}", self._listing[name])

    def _look_at(self, name: str) -> None:
        where, claimed = self._side.transport.where, name[:-5].lower()
        try:
            text = self._read(name)
            claimed = str(parse_toml(decode(text)).get("id", claimed)).strip().lower()
            if claimed in self._paths:
                raise Refusal.of("procedure.same_id", id=claimed, other=where(self._paths[claimed]))
            line = self.past(claimed).line
            if line[-1:] != (short_hash(text),):
                claimed, line = checked_id(text), (*line, short_hash(text))
        except FileNotFoundError:
            return
        except Stopped:
            raise
        except Problem as problem:
            self.blocked.add(claimed)
            self.problems.append(left_out(problem).in_file(where(f"{PROCEDURES}/{name}")))
        else:
            self._paths[claimed] = f"{PROCEDURES}/{name}"
            self.editions[claimed] = Edition(claimed, line, text)

    def past(self, procedure_id: str) -> Past:
        """If it is lost, the worst outcome is that both texts are kept when one would do."""
        try:
            fields = json.loads(self._read(_past_name(procedure_id)))
            return Past._make(tuple(map(str, fields[key])) for key in Past._fields)
        except Stopped:
            raise
        except (Failure, OSError, ValueError, LookupError, TypeError, RecursionError):
            return Past()

    def remember(self, procedure_id: str, past: Past) -> None:
        if past != self.past(procedure_id):
            self._side.write(
                f"{PROCEDURES}/{_past_name(procedure_id)}", json.dumps(past._asdict()).encode()
            )
            self._listing = self._side.list(PROCEDURES)

    def remember_edits(self) -> None:
        """An edition that another machine has seen must be in the line of the next one."""
        for edition in self.editions.values():
            try:
                self.remember(edition.id, self.past(edition.id)._replace(line=edition.line))
            except Stopped:
                raise
            except Failure:
                return  # A read-only folder is not being edited either.

    def is_unchanged(self, procedure_id: str) -> bool:
        """Whether no editor has saved the file since it was read."""
        if procedure_id not in self.editions:
            return True
        with suppress(OSError, Failure):
            name = self._paths[procedure_id].partition("/")[2]
            return self._read(name) == self.editions[procedure_id].text
        return False

    def put_in_force(self, edition: Edition) -> None:
        taken = f"{edition.id}.toml" in map(str.lower, self._listing)
        stem = f"{edition.id}-{edition.line[-1][:6]}" if taken else edition.id
        path = self._paths.setdefault(edition.id, f"{PROCEDURES}/{stem}.toml")
        self._side.write(path, edition.text)

    def keep_aside(self, edition: Edition) -> str:
        """Under a name that no list of procedures reads. Gives the place, for the user."""
        path = f"{PROCEDURES}/{edition.id}.{edition.line[-1][:6]}.conflict"
        self._side.write(path, edition.text)
        return self._side.transport.where(path)


def _past_name(procedure_id: str) -> str:
    return f".{procedure_id}.past"


def checked_id(text: bytes) -> str:
    """Raises `Refusal` unless the text is a laboratory's own procedure."""
    from fieldkit.procedures import own_id  # It loads pydantic, and only an edit needs it.

    return own_id(parse_toml(decode(text)))


def left_out(problem: Problem) -> Failure:
    return Failure.of("sync.bad_procedure", why=problem.messages[0])
