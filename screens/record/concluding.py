"""What is done with a finished record: its documents, its certificate's number, its correction."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from engine.message import Message
from fieldkit import certificates, sealing
from fieldkit.entry.opened import Opened
from fieldkit.entry.printing import free_path, typed_file
from fieldkit.language import say
from fieldkit.protocols.output import SUFFIXES, Kind, file_name, kinds_for, write_document
from screens import keys
from screens.dialogs import Option, Pick, Prompt, confirm_replacing
from screens.keys import Key

if TYPE_CHECKING:
    from screens.record.checklist import ChecklistPage


def sealed_keys(checklist: "ChecklistPage") -> list[Key]:
    verification = checklist.opened.verification
    if verification.state != "sealed":
        return []
    named = [
        Key(keys.PRINT, Message("key.print"), partial(choose_document, checklist)),
        Key(keys.AMEND, Message("key.amend"), partial(_amend, checklist)),
    ]
    if verification.findings.purpose == "verification":
        named.append(Key(keys.CERTIFICATE, Message("key.certificate"), partial(_number, checklist)))
    return named


def choose_document(checklist: "ChecklistPage", *, notice_first: bool = False) -> None:
    app, verification = checklist.app, checklist.opened.verification

    def path_of(kind: Kind, suffix: str) -> Path:
        return free_path(app.store, file_name(verification, kind, suffix))

    def ask_path(kind: Kind) -> None:
        text, usual = [Message("screen.which_path")], str(path_of(kind, SUFFIXES[0]))
        app.open(Prompt(app, _name(kind), partial(_write_typed, checklist, kind), text, usual))

    kinds = sorted(kinds_for(verification), key=lambda kind: notice_first and kind != "notice")
    options: list[Option] = [
        (
            f"{say(_name(kind))}, {suffix[1:].upper()}",
            partial(_write, checklist, kind, path_of(kind, suffix)),
        )
        for suffix in SUFFIXES
        for kind in kinds
    ]
    options += [
        (Message.of("screen.elsewhere", what=_name(kind)), partial(ask_path, kind))
        for kind in kinds
    ]
    folder = Message.of("screen.into_folder", folder=path_of(kinds[0], SUFFIXES[0]).parent)
    app.open(Pick(app, Message("key.print"), options, [folder]))


def _name(kind: Kind) -> Message:
    return Message(f"screen.document_{kind}")


def _write_typed(checklist: "ChecklistPage", kind: Kind, typed: str) -> None:
    path = typed_file(typed)
    confirm_replacing(checklist.app, path, partial(_write, checklist, kind, path))


def _write(checklist: "ChecklistPage", kind: Kind, path: Path) -> None:
    write_document(checklist.app.store, checklist.opened.verification, kind, path)
    checklist.app.tell(Message.of("screen.written", path=path), "good")


def _amend(checklist: "ChecklistPage") -> None:
    app = checklist.app

    def amend(reason: str) -> None:
        revision = sealing.amend(app.store, checklist.opened.verification.id, reason)
        checklist.close()
        app.open(type(checklist)(app, Opened(app.store, revision)))
        app.tell(Message("screen.revision_begun"), "good")

    app.open(Prompt(app, Message("key.amend"), amend, [Message("screen.why_amend")]))


def _number(checklist: "ChecklistPage") -> None:
    app, verification = checklist.app, checklist.opened.verification

    def save(number: str) -> None:
        certificates.set_certificate_number(app.store, verification, number)
        app.tell(Message.of("screen.number_saved", number=number or "—"), "good")

    known = certificates.certificate_numbers(app.store).get(verification.digest, "")
    app.open(Prompt(app, Message("key.certificate"), save, [Message("screen.which_number")], known))
