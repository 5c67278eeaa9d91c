"""One verification as the `result` element of the upload schema of 2022-12-21."""

import re
from base64 import b64encode
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from engine.message import Message
from engine.operations.method import method_title
from engine.record import CONDITION_UNITS, Record
from fieldkit import figures
from fieldkit.arshin.gaps import sticker_number
from fieldkit.language import printable, ru, say
from fieldkit.verification import Verification
from fieldkit.working import with_unit

NAMESPACE = "urn://fgis-arshin.gost.ru/module-verifications/import/2020-06-19"
OPENING = (
    f'<?xml version="1.0" encoding="utf-8"?>\n<gost:application xmlns:gost="{NAMESPACE}">\n'
).encode()
CLOSING = b"</gost:application>\n"

_REGISTRY_NUMBER = re.compile(r"(?:№|No?\.?)?\s*([0-9]+)\s*[-‐‑–—−]\s*([0-9]{2})")


class ResultElement:
    """Built from a sealed record without gaps. `notes` say where it departs from the record."""

    def __init__(self, verification: Verification, cipher: str) -> None:
        self.notes: list[Message] = []
        self._one, self._record = verification, verification.record
        self._root = root = Element("gost:result")
        record, findings = verification.record, verification.findings
        self._instrument()
        self._add(root, "signCipher", cipher)
        self._add(root, "miOwner", record.instrument.owner, 512)
        self._add(root, "vrfDate", str(record.date))
        self._add(root, "validDate", str(findings.valid_until or ""))
        self._add(root, "type", "2" if record.kind == "periodic" else "1")
        self._add(root, "calibration", "false")
        self._conclusion()
        self._add(root, "docTitle", verification.procedure.designation, 128)
        self._add(root, "metrologist", record.verifier, 128)
        self._means()
        self._conditions()
        self._scope()
        self._add(root, "additional_info", "; ".join(_particulars(verification)))

    def xml(self, protocol: bytes | None = None) -> bytes:
        """The element, to stand between `OPENING` and `CLOSING`; `protocol` is a PDF to attach."""
        root = Element(self._root.tag)
        root.extend(self._root)
        if protocol is not None:
            name = re.sub(r"[^0-9A-Z-]", "_", self._one.number)[:120]
            about = {"gost:mimetype": "application/pdf", "gost:filename": f"{name}.pdf"}
            attached = SubElement(root, "gost:protocol", about)
            SubElement(attached, "gost:content").text = b64encode(protocol).decode()
        indent(root, level=1)
        return f"  {tostring(root, encoding='unicode')}\n".encode()

    def _add(self, parent: Element, name: str, typed: str, most: int = 1024) -> None:
        """The schema allows no empty text, and XML no control characters."""
        text = printable(lines := re.sub("\r\n?", "\n", typed))
        if text.count("\ufffd") > lines.count("\ufffd"):
            self.notes.append(Message.of("arshin.replaced", element=name))
        if len(text) > most:
            self.notes.append(Message.of("arshin.shortened", element=name, most=most))
            text = f"{text[: most - 1]}…"
        if text:
            SubElement(parent, f"gost:{name}").text = text

    def _registry_number(self, typed: str) -> str:
        if found := _REGISTRY_NUMBER.fullmatch(typed):
            return f"{found[1]}-{found[2]}"
        self.notes.append(Message.of("arshin.odd_number", typed=typed))
        return typed

    def _instrument(self) -> None:
        instrument, single = self._record.instrument, _group(self._root, "miInfo", "singleMI")
        self._add(single, "mitypeNumber", self._registry_number(instrument.registry_number))
        self._add(single, "manufactureNum", instrument.serial)
        self._add(single, "manufactureYear", str(instrument.year or ""))
        self._add(single, "modification", instrument.modification)

    def _conclusion(self) -> None:
        if self._one.findings.verdict != "fit":
            causes = "; ".join(say(cause, "ru") for cause in self._one.findings.causes)
            self._add(_group(self._root, "inapplicable"), "reasons", causes)
            return
        marks, passed = self._record.marks, _group(self._root, "applicable")
        if not marks.sticker:
            self.notes.append(Message("arshin.no_sticker"))
        self._add(passed, "stickerNum", sticker_number(self._record))
        self._add(passed, "signPass", str(marks.in_passport).lower())
        self._add(passed, "signMi", str(marks.on_instrument).lower())

    def _means(self) -> None:
        standards, means = self._record.standards, _group(self._root, "means")
        if materials := [one for one in standards if one.kind == "material"]:
            group = _group(means, "ses")
            for one in materials:
                material = _group(group, "se")
                self._add(material, "typeNum", one.number)
                self._add(material, "manufactureYear", str(one.year))
                self._add(material, "manufactureNum", one.serial)
                self._add(material, "metroChars", one.name)
        if instruments := [one for one in standards if one.kind == "instrument"]:
            group = _group(means, "mis")
            for one in instruments:
                instrument = _group(group, "mi")
                self._add(instrument, "typeNum", self._registry_number(one.number))
                self._add(instrument, "manufactureNum", one.serial)

    def _conditions(self) -> None:
        record, room = self._record, _group(self._root, "conditions")
        self._add(room, "temperature", _span(record, "temperature"), 128)
        self._add(room, "pressure", _span(record, "pressure"), 128)
        self._add(room, "hymidity", _span(record, "humidity"), 128)  # The schema's own spelling.
        mains = [name for name in ("voltage", "frequency") if record.readings_of(name)]
        other = "; ".join(f"{ru(f'term.{name}')} {_span(record, name)}" for name in mains)
        self._add(room, "other", other, 128)

    def _scope(self) -> None:
        record, titles = self._record, [one.title for one in self._one.findings.detectors]
        detectors = "; ".join(say(title, "ru") for title in titles)
        # In a reduced scope the detectors verified are not all that the instrument has.
        whole = ru("arshin.detectors", titles=detectors) if titles and not record.scope else ""
        self._add(self._root, "structure", record.instrument.units or whole)
        if record.scope:
            verified = f" ({ru('arshin.verified', titles=detectors)})" if titles else ""
            brief = _group(self._root, "brief_procedure")
            self._add(brief, "characteristics", record.scope + verified)


def _group(parent: Element, *names: str) -> Element:
    for name in names:
        parent = SubElement(parent, f"gost:{name}")
    return parent


def _span(record: Record, condition: str) -> str:
    """The portal has one field for a condition, so several readings become their range."""
    values = record.readings_of(condition)
    least, most = (figures.number(value, "ru") for value in (min(values), max(values)))
    span = most if least == most else ru("term.from_to", least=least, most=most)
    return with_unit(span, CONDITION_UNITS[condition], "ru").replace("°С", "°C")  # A Latin C.


def _particulars(one: Verification) -> list[str]:
    """The protocol's number is first: it is what ties the fund's entry to the record."""
    parts = [ru("arshin.protocol", number=one.number)]
    if one.amends:
        parts.append(ru("arshin.in_place_of", number=one.amends.number))
    if one.record.kind == "after-repair":
        parts.append(ru("arshin.after_repair"))
    if one.record.method and any(result.step == "method" for result in one.findings.results):
        name = method_title(one.procedure, one.record.method.name)
        parts.append(ru("arshin.by_method", name=name))
    return parts
