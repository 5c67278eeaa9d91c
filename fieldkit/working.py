"""A result in words: its figure, its limit, and working that a calculator can repeat."""

import re
from contextlib import suppress

from engine import units
from engine.findings import Bound, Findings, Line, Result
from engine.message import Message, Words
from fieldkit import figures
from fieldkit.figures import Language

_SIGNS = {"at_most": "≤ ", "at_least": "≥ ", "magnitude": "±", "below": "< "}
_INPUT = re.compile(r"\{([^}]+)\}")


def unit_text(symbol: str, language: Language) -> str:
    """A unit's symbol in the language; one outside our table stays as it was written."""
    with suppress(units.UnknownUnitError):
        return figures.unit(units.unit(symbol), language) if symbol else ""
    return symbol


def with_unit(figure: str, symbol: str, language: Language) -> str:
    return f"{figure} {unit_text(symbol, language)}".strip()


def value_text(result: Result, language: Language, *, unit: bool = True) -> str:
    figure = figures.against(result.value, result.limit, language)
    return with_unit(figure, result.unit if unit else "", language)


def limit_text(result: Result, language: Language, *, unit: bool = True) -> str:
    """`≤ 1 %`, `±2 %`, or a dash where the result is only reported."""
    if result.limit is None:
        return "—"
    figure = bounded(result.limit, result.bound, language)
    return with_unit(figure, result.unit if unit else "", language)


def bounded(limit: float, bound: Bound, language: Language) -> str:
    return _SIGNS[bound] + figures.number(limit, language, digits=10)


def line_text(line: Line, language: Language) -> str:
    """`Cmin = 2·Δx·G/Sср = 2·0,0118·9,853295·10⁻⁶/9271,95 = 2,50797·10⁻¹¹ г/с`."""

    def put_in(found: re.Match[str]) -> str:
        text = figures.number(line.inputs[found[1]][0], language)
        alone = found[0] == line.formula
        return f"({text})" if not alone and (text[0] == "-" or "·" in text) else text

    formula = line.formula
    if language == "ru":
        formula = re.sub(r"(?<=\d)\.(?=\d)", ",", formula)
    value = figures.number(line.value, language)
    steps = [line.symbol, _INPUT.sub(r"\1", formula), _INPUT.sub(put_in, formula), value]
    return with_unit(" = ".join(dict.fromkeys(steps)), line.unit, language)


def inputs_text(line: Line, language: Language) -> str:
    """The line's inputs with their units: `V = 1,25·10⁻⁴ см³; ρ = 0,86709 г/см³`."""
    return "; ".join(
        f"{symbol} = {with_unit(figures.number(value, language), unit, language)}"
        for symbol, (value, unit) in line.inputs.items()
    )


def subject_title(findings: Findings, result: Result) -> Words | Message | str:
    """What the result is about: a detector, an analyte, a method, or the instrument itself."""
    if result.detector is not None:
        return findings.detectors[result.detector].title
    if result.step == "measurements":
        return Message("term.measurements")
    names = {analyte.subject: analyte.name for analyte in findings.analytes if result.working}
    return names.get(result.subject, result.subject)
