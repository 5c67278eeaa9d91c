"""A solution in words: for the screen, for a list, and for the protocol."""

from dataclasses import dataclass
from datetime import date

from engine.findings import Line
from engine.message import Message, Refusal
from engine.quantity import quantity, tidy
from engine.solutions.assessment import Stage
from engine.solutions.recipe import Solution
from fieldkit import figures
from fieldkit.figures import Language
from fieldkit.language import current_language, say, tr
from fieldkit.solutions.preparing import Prepared, review
from fieldkit.working import line_text

DIGITS = 5
LONGEST_SOLVENT = 200


@dataclass(frozen=True)
class Section:
    """A heading and its paragraphs, in the current language and safe to print."""

    title: str
    lines: tuple[str, ...]


def sections(prepared: Prepared) -> list[Section]:
    """The result first; then each stage's working, the error's, any notes, and the rules."""
    found, rules = prepared.assessment, prepared.rules
    worst = figures.number(found.worst_error, current_language(), 3)
    error = (_working(found.error_working), tr("solution.worst_error", error=worst))
    every = [
        Section(headline(prepared), _result(prepared)),
        *(_stage(number, stage) for number, stage in enumerate(found.stages)),
        Section(tr("solution.error_title"), error),
        Section(tr("solution.notes_title"), tuple(map(say, found.notes))),
        Section(
            tr("solution.rules_title", designation=rules.designation),
            tuple(map(say, rules.instructions)),
        ),
    ]
    return [section for section in every if section.lines]


def headline(prepared: Prepared) -> str:
    """Substance, concentration and date: a line for a list of solutions."""
    solution = prepared.solution
    return tr(
        "solution.headline",
        substance=" ".join(solution.substance.split()) or Message.of("solution.unnamed"),
        concentration=_concentration(prepared.assessment.concentration, current_language()),
        date=solution.date,
    )


def sample_data(solution: Solution, used_on: date | None = None) -> dict[str, str]:
    """Job data for `[detectors.sample]`. Refuses a solution that must not be used (on that day)."""
    prepared = review(solution)
    found = prepared.assessment
    if found.faults:
        raise Refusal(*found.faults)
    if used_on and used_on < solution.date:
        raise Refusal.of("solution.not_yet_made", date=solution.date, used_on=used_on)
    if used_on and found.use_by and used_on > found.use_by:
        raise Refusal.of("solution.expired", use_by=found.use_by)
    data = {
        "substance": solution.substance,
        "concentration": str(quantity(tidy(found.concentration), "mg/cm3")),
        "preparation": _preparation(prepared),
    }
    return {key: value for key, value in data.items() if value}


def _preparation(prepared: Prepared) -> str:
    solution, found = prepared.solution, prepared.assessment
    solvent = " ".join(solution.solvent.split())[:LONGEST_SOLVENT]
    assumed = any(term.assumed for stage in found.stages for term in stage.terms)
    parts = [
        " → ".join(say(stage.what, "ru") for stage in found.stages),
        solvent and Message.of("solution.in_solvent", solvent=solvent),
        Message.of("solution.obtained", concentration=_concentration(found.concentration, "ru")),
        Message.of(
            "solution.with_assumed_error" if assumed else "solution.with_error",
            error=figures.against(found.error, found.bound, "ru"),
        ),
        Message.of("solution.made_on", date=solution.date),
        found.use_by and Message.of("solution.good_until", use_by=found.use_by),
    ]
    return "; ".join(say(part, "ru") for part in parts if part)


def _result(prepared: Prepared) -> tuple[str, ...]:
    found, language = prepared.assessment, current_language()
    error = figures.against(found.error, found.bound, language)
    code = "solution.within" if found.status == "pass" else "solution.exceeds"
    lines = [tr(code, error=error, bound=found.bound)]
    if prepared.target and prepared.miss is not None:
        miss = figures.number(prepared.miss, language, 2)
        lines.append(
            tr("solution.miss", target=_concentration(prepared.target, language), miss=miss)
        )
    if found.use_by:
        lines.append(tr("solution.use_by", use_by=found.use_by))
    else:
        lines.append(tr("solution.no_shelf_life"))
    return (*lines, *(tr("solution.do_not_use", why=fault) for fault in found.faults))


def _stage(number: int, stage: Stage) -> Section:
    terms = (
        tr(
            "solution.assumed_term" if term.assumed else "solution.term",
            what=term.what,
            working=_working(term.line),
        )
        for term in stage.terms
    )
    return Section(f"{number}. {say(stage.what)}", (*map(_working, stage.working), *terms))


def _concentration(value: float, language: Language) -> str:
    return figures.quantity(quantity(value, "mg/cm3"), language, DIGITS)


def _working(line: Line) -> str:
    return line_text(line, current_language()) + (f"  ({line.clause})" if line.clause else "")
