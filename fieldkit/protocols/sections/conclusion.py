"""The verdict with its causes, or what stands in its way; then the signatures."""

from collections.abc import Iterator

from engine.findings import Step
from engine.message import Message
from fieldkit.protocols.dossier import Dossier, zoned
from fieldkit.protocols.model import DASH, Block, Fields, Heading, Paragraph, Signatures, Together
from fieldkit.protocols.sections import results
from fieldkit.protocols.wording import capital, listed, phrase, said, term


def conclusion(dossier: Dossier, appendices: list[str]) -> Block:
    blocks: list[Block] = [Heading(dossier.word("conclusion")), *_verdict(dossier)]
    rows = list(_issue(dossier))
    if appendices:
        rows.append((phrase("appendix.label"), listed(appendices)))
    return Together([*blocks, Fields(rows), signatures(dossier, with_head=False)])


def verdict_text(dossier: Dossier) -> str:
    findings = dossier.findings
    verdict: str = findings.verdict
    if findings.purpose == "inspection" and findings.conclusive:
        faults = findings.causes or any(step.state == "invalid" for step in findings.steps)
        verdict = "unfit" if faults else "fit"
    serial = said(dossier.record.instrument.serial or DASH)
    return dossier.word(verdict, instrument=dossier.instrument, serial=serial)


def _verdict(dossier: Dossier) -> Iterator[Block]:
    findings = dossier.findings
    if findings.purpose == "verification" and findings.verdict == "fit":
        yield Paragraph(phrase("conclusion.within"))
    yield Paragraph(verdict_text(dossier), "strong")
    if findings.verdict == "unfit":
        yield from causes(dossier)
        left = [step for step in findings.steps if step.state in ("open", "waiting", "invalid")]
        if left:
            names = listed(_step_name(dossier, step) for step in left)
            yield Paragraph(phrase("conclusion.not_done", names=names))
    else:
        for message in (*findings.causes, *findings.missing):
            if message.code != "gap.inspection":
                yield Paragraph(capital(said(message)), "item")
    if findings.verdict == "fit" and findings.purpose == "verification" and dossier.record.scope:
        yield Paragraph(phrase("conclusion.reduced", request=said(dossier.record.scope)))


def _step_name(dossier: Dossier, step: Step) -> str:
    if step.detector is None:
        return term(step.name)
    return f"{term(step.name)} ({said(dossier.findings.detectors[step.detector].title)})"


def cause_texts(dossier: Dossier) -> list[str]:
    """Each cause, with its figure and limit where it has them."""
    failed = iter([one for one in dossier.findings.results if results.status(one) == "fail"])
    texts = []
    for cause in dossier.findings.causes:
        inner = cause
        while isinstance(nested := inner.values.get("text"), Message):
            inner = nested
        text = capital(said(cause))
        # Causes name the failed results in their order, among the checks, which have no title.
        if "what" in inner.values and (result := next(failed, None)):
            figures = {"value": results.value(result), "limit": results.limit(result)}
            text = phrase("conclusion.cause", cause=text, **figures)
        texts.append(text)
    return texts


def causes(dossier: Dossier) -> Iterator[Block]:
    if texts := cause_texts(dossier):
        yield Paragraph(dossier.word("causes"))
        yield from (Paragraph(text, "item") for text in texts)


def remarks(dossier: Dossier) -> list[str]:
    """The procedure's, then the verifier's own."""
    texts = [capital(said(one)) for one in dossier.findings.remarks]
    return [*texts, said(dossier.record.remarks)] if dossier.record.remarks else texts


def marks(dossier: Dossier) -> str:
    made = dossier.record.marks
    parts = [phrase("marks.sticker", number=said(made.sticker)) if made.sticker else ""]
    parts += [
        phrase(f"marks.{key}") for key in ("on_instrument", "in_passport") if getattr(made, key)
    ]
    return listed(parts)


def _issue(dossier: Dossier) -> Iterator[tuple[str, str]]:
    findings, seal = dossier.findings, dossier.verification.seal
    if findings.purpose == "verification" and findings.verdict != "incomplete":
        blank = phrase("page.blank")
        number, day = (dossier.certificate, dossier.date) if dossier.certificate else (blank, blank)
        issued = phrase("conclusion.issued", number=number, date=day)
        yield phrase(f"conclusion.issued_{findings.verdict}"), issued
    if findings.valid_until:
        yield phrase("conclusion.valid_until"), said(findings.valid_until)
        if made := marks(dossier):
            yield phrase("marks.label"), made
    if findings.recheck_due:
        yield phrase("conclusion.recheck_due"), said(findings.recheck_due)
    yield dossier.word("organisation"), dossier.organisation or DASH
    yield dossier.word("date"), dossier.date
    if seal:
        yield phrase("conclusion.sealed"), listed((zoned(seal.at), said(seal.by)), ", ")


def signatures(dossier: Dossier, *, with_head: bool) -> Signatures:
    signers = [(phrase("signature.head"), said(dossier.settings.head))] if with_head else []
    signers.append((dossier.word("signer"), said(dossier.record.verifier)))
    return Signatures(signers, (phrase("signature.sign"), phrase("signature.name")))
