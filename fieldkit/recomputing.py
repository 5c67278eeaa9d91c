"""A sealed record's findings against those that today's engine gives for its readings."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from engine.evaluate import evaluate
from engine.findings import Findings, Result
from engine.message import Message, Place, Refusal
from fieldkit.language import spell_place
from fieldkit.store.frozen import freeze
from fieldkit.verification import Verification, summary_of

TOLERANCE = 1e-9
_NEAR_ZERO = 1e-11  # Of a percentage: the scatter of equal readings is rounding, not quite 0.
_CONCLUSION = ("verdict", "purpose", "conclusive", "valid_until", "recheck_due")
_JUDGEMENT = ("value", "unit", "limit", "bound", "status", "valid")
_PERCENTAGES = {"rsd", "range", "shift"}

Pair = tuple[str, object, object, float]
"""What is compared, as sealed and as computed now, and any absolute difference that is let pass."""


def discrepancies(one: Verification) -> Iterator[Message]:
    """Where a sealed record departs from what its own readings give now. Wording may differ."""
    try:
        fresh = evaluate(one.procedure, one.record)
    except Refusal as refusal:
        yield Message.of("audit.refused", reasons=refusal.messages)
        return
    stored, now = one.document["summary"], summary_of(one.document, one.record, fresh)
    pairs = [
        *((key, getattr(one.findings, key), getattr(fresh, key), 0.0) for key in _CONCLUSION),
        *_result_pairs(one.findings, fresh),
        *_figure_pairs(("detectors",), freeze(one.findings.detectors), freeze(fresh.detectors)),
        *_figure_pairs(("analytes",), freeze(one.findings.analytes), freeze(fresh.analytes)),
        *((f"summary.{key}", stored.get(key), now.get(key), 0.0) for key in stored | now),
    ]
    for what, sealed, computed, slack in pairs:
        if not _same(sealed, computed, slack):
            yield Message.of(
                "audit.differs", what=what, sealed=_shown(sealed), now=_shown(computed)
            )


def _result_pairs(sealed: Findings, fresh: Findings) -> Iterator[Pair]:
    old, new = _by_name(sealed), _by_name(fresh)
    for name, either in (new | old).items():
        if name in old and name in new:
            slack = _NEAR_ZERO if new[name].unit == "%" else 0.0
            for key in _JUDGEMENT:
                yield f"{name}.{key}", getattr(old[name], key), getattr(new[name], key), slack
        elif name in old:
            yield name, either.value, None, 0.0
        else:
            yield name, None, either.value, 0.0


def _by_name(findings: Findings) -> dict[str, Result]:
    named, seen = {}, Counter[str]()
    for result in findings.results:
        seen[name := f"{result.subject}.{result.name}"] += 1
        named[name if seen[name] == 1 else f"{name}[{seen[name]}]"] = result
    return named


def _figure_pairs(place: Place, sealed: Any, fresh: Any) -> Iterator[Pair]:
    """The numbers that the protocol's tables print. A field that one version lacks is passed."""
    if isinstance(sealed, dict) and isinstance(fresh, dict):
        for key in sealed:
            if key in fresh:
                yield from _figure_pairs((*place, key), sealed[key], fresh[key])
    elif isinstance(sealed, list) and isinstance(fresh, list):
        for index, (old, new) in enumerate(zip_longest(sealed, fresh)):
            yield from _figure_pairs((*place, index), old, new)
    elif isinstance(sealed, int | float) or isinstance(fresh, int | float):
        yield (
            spell_place(place),
            sealed,
            fresh,
            0.0 if _PERCENTAGES.isdisjoint(place) else _NEAR_ZERO,
        )


def _same(sealed: object, fresh: object, slack: float) -> bool:
    if isinstance(sealed, float) and isinstance(fresh, float):
        return math.isclose(sealed, fresh, rel_tol=TOLERANCE, abs_tol=slack)
    return sealed == fresh


def _shown(value: object) -> str:
    """In full: the two figures may part only in the ninth digit."""
    return "—" if value is None else str(value)
