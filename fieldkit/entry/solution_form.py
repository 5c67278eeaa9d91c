"""The form of a control solution: a weighing or a stock, then its dilutions or a target."""

from contextlib import suppress
from typing import Any

from engine.message import Message, Place, Refusal
from engine.quantity import Quantity, parse_measured
from engine.solutions.planner import TOLERANCE
from engine.solutions.recipe import MOST_DILUTIONS
from fieldkit.entry import typed
from fieldkit.entry.form import Choice, Field, Row
from fieldkit.entry.forms.builder import Fields, removal, span_words, unit_words
from fieldkit.entry.solutions import UNITS, Worksheet
from fieldkit.language import say
from fieldkit.solutions.files import load_glassware, procedures_with_rules, rules_for

_WIDTHS = (4, 14, 14, 19, 16)


class SolutionForm(Fields):
    def __init__(self, sheet: Worksheet) -> None:
        super().__init__(sheet.texts)
        self.texts, self.glassware = sheet.texts, load_glassware(sheet.home)
        self.flasks = [typed.shown(one.capacity) for one in self.glassware.flasks]
        self._about()
        self._weighing() if sheet.way == "weigh" else self._stock()
        self._goal() if sheet.way == "plan" else self._dilutions()

    def field(self, place: Place, label: str, unit: str = "", **more: Any) -> Field:
        """A unit that was typed with the number stands in place of the usual one."""
        unit = UNITS.get(place, unit)
        with suppress(Refusal):
            if isinstance(parse_measured(typed.held(self.table, place)), Quantity):
                unit = ""
        return self.text(place, unit, **{"label": Message(label), "hint": ""} | more)

    def _about(self) -> None:
        rules = [Choice(one, rules_for(one).designation) for one in procedures_with_rules()]
        rules.append(Choice(None, Message("shelf.no_rules")))
        label, hint = Message("shelf.procedure"), Message("shelf.hint_procedure")
        self.add(
            self.choice(("procedure",), rules, label=label, hint=hint),
            self.field(("substance",), "term.substance", asked=True),
            self.field(("solvent",), "shelf.solvent", asked=True),
            self.field(("date",), "shelf.date"),
        )

    def _weighing(self) -> None:
        given, rules = self.texts.get("weighing", {}), rules_for(self.texts.get("procedure", ""))
        direct, by_difference = "mass" in given, bool(given.keys() & {"empty", "loaded"})
        allowed, hint = span_words(rules.mass, "mg"), Message("shelf.hint_mass")
        self.heading(Message("shelf.weighing"))
        self.add(
            self.field(
                ("weighing", "mass"),
                "shelf.mass",
                asked=not by_difference,
                allowed=allowed,
                hint=hint,
            ),
            self.field(("weighing", "empty"), "shelf.empty", asked=not direct),
            self.field(("weighing", "loaded"), "shelf.loaded", asked=not direct),
            self._flask(("weighing", "flask"), asked=True),
            self.field(
                ("weighing", "purity"), "shelf.purity", "%", hint=Message("shelf.hint_purity")
            ),
            self.field(("weighing", "date"), "shelf.weighed", hint=Message("shelf.hint_weighed")),
        )

    def _stock(self) -> None:
        self.heading(Message("shelf.stock"))
        self.add(
            self.field(("stock", "concentration"), "shelf.concentration", asked=True),
            self.field(("stock", "error"), "shelf.stock_error", "%", asked=True),
            self.field(
                ("molar_mass",),
                "term.molar_mass",
                "g/mol",
                hint=Message("solution.help_molar_mass"),
            ),
        )

    def _goal(self) -> None:
        usual = Message.of("shelf.usually", value=TOLERANCE)
        at_hand = Message.of("shelf.hint_flasks", flasks="; ".join(self.flasks))
        self.heading(Message("shelf.goal"))
        self.add(
            self.field(("target",), "shelf.target", asked=True),
            self.field(("tolerance",), "shelf.tolerance", "%", allowed=usual),
            self.field(("available",), "shelf.available", "cm3"),
            self.field(("flasks",), "shelf.only_flasks", "cm3", hint=at_hand),
        )

    def _flask(self, place: Place, asked: bool) -> Field:
        choices = [Choice(one, one) for one in self.flasks]
        return self.field(place, "shelf.flask", "cm3", choices=choices, asked=asked)

    def _dilutions(self) -> None:
        steps: list[dict[str, str]] = self.texts.get("dilutions", [])
        measured = ("shelf.aliquot", "shelf.flask", "shelf.added")
        captions = [f"{say(Message(code))}, {unit_words('cm3')}" for code in measured]
        self.heading(Message("shelf.dilutions"))
        self.rows.append(
            Row("captions", cells=[*captions, Message("shelf.pipette")], widths=_WIDTHS)
        )
        for index, step in enumerate([*steps, {}][:MOST_DILUTIONS]):
            what = Message.of("shelf.step", number=index + 1)
            gone = removal(("dilutions", index), what) if step else None
            label = index + 1 if step else "+"
            fields = self._step(("dilutions", index), step)
            self.rows.append(Row("grid", label, fields, widths=_WIDTHS, removal=gone))

    def _step(self, place: Place, step: dict[str, str]) -> list[Field]:
        pipettes = [Choice(name, name) for name in self.glassware.pipettes]
        open_ended = bool(step) and not step.keys() & {"flask", "added"}
        hint = Message("shelf.hint_aliquot" if step else "shelf.hint_spare")
        return [
            self.field((*place, "aliquot"), "shelf.aliquot", "cm3", asked=True, hint=hint),
            self._flask((*place, "flask"), open_ended),
            self.field((*place, "added"), "shelf.added", "cm3", asked=open_ended),
            self.field(
                (*place, "pipette"),
                "shelf.pipette",
                choices=pipettes,
                hint=Message("shelf.hint_pipette"),
            ),
        ]
