"""The protocol on screen: read it, seal the record, and write the document."""

from typing import TYPE_CHECKING

from engine.message import Message
from fieldkit.entry import progress
from fieldkit.entry.advice import clock_warning, slips
from fieldkit.protocols.output import document_text
from fieldkit.store.settings import read_settings
from screens import keys
from screens.dialogs import Option, Pick, Scroll
from screens.home.settings import SettingsPage
from screens.keys import Key
from screens.page import Page
from screens.record import concluding, words
from screens.text import Line, capital, clipped, plain, rule, span, wrap

if TYPE_CHECKING:
    from screens.record.checklist import ChecklistPage

_WIDEST_TEXT = 110


class ReviewPage(Page):
    help = Message("help.review")

    def __init__(self, checklist: "ChecklistPage") -> None:
        super().__init__(checklist.app)
        self.checklist = checklist
        self.opened = checklist.opened
        self.scroll = Scroll(self._lay_out)

    def title(self) -> object:
        return Message.of("screen.protocol", number=self.opened.verification.number)

    def subtitle(self) -> object:
        return self.checklist.subtitle()

    def keys(self) -> list[Key]:
        verification = self.opened.verification
        if verification.state != "draft":
            printing = Key(
                keys.ACCEPT,
                Message("key.print"),
                lambda: concluding.choose_document(self.checklist),
            )
            named = concluding.sealed_keys(self.checklist)
            return [printing._replace(in_bar=False), *super().keys(), *named]
        onward = Key(keys.ACCEPT, Message("key.next_step"), self.checklist.lead_on)
        return [
            Key(keys.ACCEPT, Message("key.seal"), self._confirm)
            if verification.findings.conclusive
            else onward,
            *super().keys(),
            Key(
                keys.PRINT,
                Message("key.print_draft"),
                lambda: concluding.choose_document(self.checklist),
            ),
            Key(keys.DETAILS, Message("key.details"), self._details),
        ]

    def press(self, key: str, character: str) -> None:
        self.scroll.press(key)

    def body(self, width: int, height: int) -> list[Line]:
        return self.scroll.show(width, height)

    def footer(self, width: int, height: int) -> list[Line]:
        findings = self.opened.verification.findings
        if not findings.conclusive:
            lacking = findings.steps[0].missing if findings.verdict == "unfit" else findings.missing
            said = Message.of("screen.cannot_seal", count=len(lacking), first=lacking[0])
            return [rule(width), *clipped(wrap(said, width, "warning", " ! "), height // 8)]
        said = Message.of("screen.conclusion", outcome=words.outcome(findings))
        if findings.causes:
            lines = wrap([said, *findings.causes], width, "bad", " ✗ ")
            return [rule(width), *clipped(lines, height // 8)]
        return [rule(width), *wrap(said, width, "good", " ✓ ")]

    def resumed(self) -> None:
        self.scroll.forget()

    def _details(self) -> None:
        self.checklist.open_step(self.checklist.steps[0])

    def _lay_out(self, width: int) -> list[Line]:
        room = min(width - 2, _WIDEST_TEXT)
        text = document_text(self.app.store, self.opened.verification, "protocol", room)
        lines: list[Line] = []
        for line in text.splitlines():
            # Signs spelt out in ASCII may lengthen a line, and none of it may be lost.
            lines += [(span(f" {line}"),)] if len(plain(line)) < width else wrap(line, width)
        return lines

    def _confirm(self) -> None:
        from fieldkit.arshin.gaps import upload_gaps

        verification = self.opened.verification
        warnings = [*slips(verification), *filter(None, [clock_warning(verification)])]
        gaps = []
        if verification.findings.purpose == "verification":
            gaps = upload_gaps(verification, read_settings(self.app.store.home))
        text: list[object] = [Message("screen.sealing_is_final")]
        text += [f"? {capital(one)}" for one in warnings]
        text += [Message("screen.upload_gaps")] * bool(gaps) + [f"– {capital(one)}" for one in gaps]
        # Enter alone never seals: it has led all the way here, and may be pressed once too often.
        options: list[Option] = [
            (Message("screen.not_yet"), None),
            (Message("screen.seal_now"), self._seal),
        ]
        if gaps:
            options.append((Message("key.details"), self._details))
            options.append(
                (Message("home.settings"), lambda: self.app.open(SettingsPage(self.app)))
            )
        heading = Message.of("screen.conclusion", outcome=words.outcome(verification.findings))
        self.app.open(Pick(self.app, heading, options, text))

    def _seal(self) -> None:
        self.opened.seal()
        concluding.choose_document(
            self.checklist, notice_first=progress.stopped(self.opened.verification)
        )
