"""What the portal needs and a record lacks. One such fault would reject a whole upload."""

import re
from collections.abc import Iterator

from engine.message import Message, Refusal
from engine.record import Record, Standard
from fieldkit.preferences import parse_cipher
from fieldkit.store.settings import Settings
from fieldkit.verification import Verification

REQUIRED_CONDITIONS = ("temperature", "pressure", "humidity")


def upload_gaps(verification: Verification, settings: Settings) -> list[Message]:
    """All that would keep a record, sealed or not, out of an upload. Each names its place."""
    for_fund = verification.findings.purpose == "verification"
    return record_gaps(verification) + (cipher_gaps(settings.cipher) if for_fund else [])


def record_gaps(verification: Verification) -> list[Message]:
    if verification.findings.purpose != "verification":
        return []
    record = verification.record
    gaps = [gap.at("instrument") for gap in _instrument_gaps(record)]
    for key in ("kind", "date"):
        if not getattr(record, key):
            gaps.append(Message.of("arshin.lacks", what=Message(f"term.{key}")).at(key))
    sticker = sticker_number(record)
    if sticker and verification.findings.verdict != "unfit" and not _is_sticker(sticker):
        gaps.append(Message.of("arshin.bad_sticker", typed=sticker[:40]).at("marks", "sticker"))
    if not record.standards:
        gaps.append(Message("arshin.no_standard").at("standards"))
    for index, standard in enumerate(record.standards):
        gaps += [gap.at("standards", index) for gap in _standard_gaps(standard, index)]
    for name in REQUIRED_CONDITIONS:
        if not record.readings_of(name):
            gaps.append(Message.of("arshin.lacks", what=Message(f"term.{name}")).at("conditions"))
    return gaps


def cipher_gaps(typed: str) -> list[Message]:
    if not typed.strip():
        return [Message("arshin.no_cipher")]
    try:
        parse_cipher(typed)
    except Refusal as refusal:
        return list(refusal.messages)
    return []


def sticker_number(record: Record) -> str:
    return "".join(record.marks.sticker.split())


def _is_sticker(text: str) -> bool:
    return bool(re.fullmatch("[0-9]{11}", text))


def _instrument_gaps(record: Record) -> Iterator[Message]:
    instrument = record.instrument
    yield from _number("registry_number", "arshin.registry_number", instrument.registry_number, 32)
    yield from _name("serial", "arshin.serial", instrument.serial, 128)
    if not instrument.modification:
        yield Message("arshin.no_modification").at("modification")
    else:
        yield from _name("modification", "arshin.modification", instrument.modification, 128)


def _standard_gaps(standard: Standard, index: int) -> Iterator[Message]:
    material = standard.kind == "material"
    gaps = list(_number("number", "arshin.type_number", standard.number, 128 if material else 32))
    if standard.serial or not material:
        gaps += _name("serial", "arshin.serial", standard.serial, 128)
    if material and not standard.year:
        gaps.append(Message.of("arshin.lacks", what=Message("arshin.year")).at("year"))
    name = (standard.name or standard.number)[:60] or index + 1
    for gap in gaps:
        yield Message("term.about", {"subject": name, "text": gap}, gap.place)


def _name(key: str, what: str, typed: str, most: int) -> Iterator[Message]:
    """What identifies a thing cannot be shortened to fit, as a description can."""
    if not typed:
        yield Message.of("arshin.lacks", what=Message(what)).at(key)
    elif len(typed) > most:
        yield Message.of("arshin.too_long", what=Message(what), most=most).at(key)


def _number(key: str, what: str, typed: str, most: int) -> Iterator[Message]:
    """The schema takes any text for a number in a register, but the portal looks it up."""
    if typed and not re.search("[0-9]", typed):
        yield Message.of("arshin.not_a_number", what=Message(what), typed=typed[:40]).at(key)
    else:
        yield from _name(key, what, typed, most)
