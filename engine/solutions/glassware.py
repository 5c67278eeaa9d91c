"""The pipettes, flasks and balance at hand, with their tolerances. Volumes are in cm³."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine import fields as f
from engine.formulas import ALLOWANCE, at_most
from engine.message import Message, Refusal
from engine.quantity import Quantity, parse_in, quantity, tidy
from engine.schema import Invalid, Table, parsed_by, unknown

MOST_VESSELS = 100
MOST_MARKS = 2000

Cm3 = Annotated[float, parsed_by(f.positive(lambda typed: parse_in(typed, "cm3")))]
Kind = Literal["graduated", "one-mark", "dispenser"]


def cm3(volume: float) -> Quantity:
    return quantity(volume, "cm3")


def same(volume: float, other: float) -> bool:
    return math.isclose(volume, other, rel_tol=ALLOWANCE)


class Sourced(Table):
    """A tolerance with no `source` is an assumed one."""

    source: f.Text = ""


class Balance(Sourced):
    """`tolerance` is that of one reading."""

    tolerance: Annotated[Quantity, f.amount("mg"), f.SPELT]


class Flask(Sourced):
    capacity: Cm3
    tolerance: Cm3

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.tolerance >= self.capacity:
            raise Invalid(Message.of("solution.below_capacity").at("tolerance"))
        return self

    @property
    def error(self) -> float:
        """%."""
        return self.tolerance / self.capacity * 100


class Pipette(Sourced):
    """Glass has a `tolerance` in cm³; a dispenser has one in % of the volume, from `least` up.

    Plans use the marks from `least` (a tenth of the capacity, unless given), a `division` apart.
    """

    kind: Annotated[Kind, parsed_by(f.choice("graduated", "one-mark", "dispenser"))]
    capacity: Cm3
    tolerance: Annotated[Quantity, f.amount("cm3", "%"), f.SPELT]
    division: Cm3 | None = None
    least: Cm3 | None = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.error(self.capacity) >= 100:
            raise Invalid(Message.of("solution.below_capacity").at("tolerance"))
        for key in ("division", "least"):
            if (volume := getattr(self, key)) and self.kind == "one-mark":
                raise Invalid(Message.of("solution.no_scale").at(key))
            if volume and volume > self.capacity:
                raise Invalid(Message.of("solution.below_capacity").at(key))
        if self.kind != "one-mark" and not self.division:
            raise Invalid(Message.of("value.key_required").at("division"))
        if self.division and self.capacity / self.division > MOST_MARKS:
            raise Invalid(Message.of("solution.too_fine", most=MOST_MARKS).at("division"))
        return self

    @property
    def lowest(self) -> float:
        return self.capacity if self.kind == "one-mark" else self.least or self.capacity / 10

    @property
    def marks(self) -> list[float]:
        """The volumes that a plan may ask of it."""
        step = self.division or self.capacity
        counts = range(1, round(self.capacity / step) + 1)
        volumes = (tidy(count * step) for count in counts)
        return [one for one in volumes if at_most(self.lowest, one) and at_most(one, self.capacity)]

    def delivers(self, volume: float) -> bool:
        """Whether its tolerance holds for `volume`. One in cm³ holds all along a scale."""
        anywhere = self.kind != "one-mark" and self.tolerance.unit.matches("cm3")
        return at_most(volume, self.capacity) and (anywhere or at_most(self.lowest, volume))

    def error(self, volume: float) -> float:
        """%."""
        if self.tolerance.unit.matches("%"):
            return self.tolerance.to("%")
        return self.tolerance.to("cm3") / volume * 100


class Glassware(Table):
    """Pipettes go by the names that the user gives them, flasks by their capacity."""

    balance: Balance | None = None
    flasks: Annotated[list[Flask], Field(max_length=MOST_VESSELS)] = []
    pipettes: Annotated[dict[f.Name, Pipette], Field(max_length=MOST_VESSELS)] = {}

    @model_validator(mode="after")
    def _one_flask_of_a_size(self) -> Self:
        for index, flask in enumerate(self.flasks):
            if any(same(flask.capacity, other.capacity) for other in self.flasks[:index]):
                raise Invalid(Message.of("solution.flask_twice").at("flasks", index, "capacity"))
        return self

    def flask(self, capacity: float) -> Flask:
        for flask in self.flasks:
            if same(flask.capacity, capacity):
                return flask
        known: list[object] = [one.capacity for one in self.flasks] or ["—"]
        raise Refusal.of("solution.no_flask", volume=cm3(capacity), known=known)

    def pipette(self, name: str) -> Pipette:
        if name not in self.pipettes:
            raise Refusal(unknown("solution.unknown_pipette", name, list(self.pipettes)))
        return self.pipettes[name]

    def pipette_for(self, volume: float, name: str = "") -> str:
        """The name of the pipette that measured `volume`.

        If none is named, it is the least accurate among the smallest fitting one of each kind,
        so that leaving the name out does not flatter the error.
        """
        if name and not self.pipette(name).delivers(volume):
            raise Refusal.of("solution.cannot_deliver", name=name, volume=cm3(volume))
        if name:
            return name
        fitting = {key: one for key, one in self.pipettes.items() if one.delivers(volume)}
        if not fitting:
            raise Refusal.of("solution.no_pipette", volume=cm3(volume))
        smallest = [
            key
            for key, one in fitting.items()
            if one.capacity == min(o.capacity for o in fitting.values() if o.kind == one.kind)
        ]
        return max(smallest, key=lambda key: fitting[key].error(volume))

    def only(self, pipettes: list[str], flasks: list[float]) -> "Glassware":
        """These pipettes and flasks, and the balance."""
        kept = {flask.capacity: flask for flask in map(self.flask, flasks)}
        return Glassware(
            balance=self.balance,
            flasks=list(kept.values()),
            pipettes={name: self.pipette(name) for name in pipettes},
        )
