"""What was weighed and pipetted, and what a document asks of that. Volumes are in cm³."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from engine import fields as f
from engine.message import Message, Refusal
from engine.quantity import Quantity
from engine.schema import Invalid, Table, parsed_by
from engine.solutions.glassware import Cm3, Glassware
from engine.span import Span

MOST_DILUTIONS = 10

Mass = Annotated[Quantity, f.amount("mg"), f.SPELT]
Days = Annotated[int, parsed_by(f.whole(0, 3650))]
MassOrMolar = Annotated[Quantity, f.amount("mg/cm3", "mmol/dm3"), f.SPELT]


class Stock(Table):
    """A ready solution, such as a reference material. `error` is its certificate's, %."""

    concentration: MassOrMolar
    error: f.Share


class Weighing(Table):
    """The substance's `mass`, or the flask's when `empty` and `loaded`. `purity` is in %."""

    mass: Mass | None = None
    empty: Mass | None = None
    loaded: Mass | None = None
    flask: Cm3
    purity: f.Share | None = None
    date: f.Day | None = None

    @model_validator(mode="after")
    def _one_mass(self) -> Self:
        given = (bool(self.mass), bool(self.empty), bool(self.loaded))
        if given not in ((True, False, False), (False, True, True)):
            raise Invalid(Message.of("solution.mass_or_weighings").at("mass"))
        if self.milligrams <= 0:
            raise Invalid(Message.of("solution.not_heavier").at("loaded"))
        return self

    @property
    def milligrams(self) -> float:
        """GOST 8.485-2013, formula А.2; Flexar, appendix, 1.6."""
        if self.empty and self.loaded:
            # A small difference of large numbers shows their binary error.
            return round(self.loaded.to("mg") - self.empty.to("mg"), 9)
        assert self.mass
        return self.mass.to("mg")


class Dilution(Table):
    """An aliquot made up to the mark of a `flask`, or mixed with a volume of solvent `added`."""

    aliquot: Cm3
    pipette: f.Text = ""
    flask: Cm3 | None = None
    added: Cm3 | None = None
    added_with: f.Text = ""

    @model_validator(mode="after")
    def _dilutes(self) -> Self:
        if bool(self.flask) == bool(self.added) or (self.flask and self.added_with):
            raise Invalid(Message.of("solution.flask_or_added").at("flask"))
        if self.aliquot >= self.volume:
            raise Invalid(Message.of("solution.overfull").at("aliquot"))
        return self

    @property
    def volume(self) -> float:
        return self.flask or self.aliquot + (self.added or 0)


class Recipe(Table):
    """A ready `stock` or a `weighing`, then dilutions. `date` is the day of the last of them."""

    procedure: f.Text = ""
    substance: f.Text = ""
    molar_mass: f.MolarMass | None = None
    solvent: f.Text = ""
    date: f.Day
    stock: Stock | None = None
    weighing: Weighing | None = None
    dilutions: Annotated[list[Dilution], Field(max_length=MOST_DILUTIONS)] = []

    @model_validator(mode="after")
    def _can_be_made(self) -> Self:
        if bool(self.stock) == bool(self.weighing):
            raise Invalid(Message.of("solution.stock_or_weighing").at("stock"))
        if self.weighing and self.weighing.date and self.weighing.date > self.date:
            raise Invalid(Message.of("solution.weighed_later").at("weighing", "date"))
        at_hand = self.weighing.flask if self.weighing else None
        for index, step in enumerate(self.dilutions):
            if at_hand and step.aliquot > at_hand:
                message = Message.of("solution.more_than_made", made=at_hand)
                raise Invalid(message.at("dilutions", index, "aliquot"))
            at_hand = step.volume
        return self

    def by_mass(self, concentration: Quantity) -> float:
        """A mass or molar concentration of the substance in mg/cm³."""
        if concentration.unit.matches("mg/cm3"):
            return concentration.to("mg/cm3")
        if not self.molar_mass:
            raise Refusal.of("solution.molar_mass_needed").at("molar_mass")
        return concentration.to("mmol/cm3") * self.molar_mass


class Solution(Recipe):
    """A recipe with the glassware that it used, so that later edits of that cannot change it."""

    glassware: Glassware


class ShelfLife(Table):
    """Days after the day of preparation: 0 is that day alone."""

    stock: Days
    diluted: Days


class Rules(Table):
    """A document's appendix on solutions. `bound` is the largest error, %."""

    designation: f.Text = ""
    bound: f.Percent
    concentration: Span | None = None
    weighed_concentration: Span | None = None
    mass: Span | None = None
    flask: Span | None = None
    shelf_life: ShelfLife | None = None
    clauses: dict[str, f.Text] = {}
    instructions: list[f.Translated] = []


def prepare(recipe: Recipe, glassware: Glassware) -> Solution:
    """The recipe with each pipette named. Refuses glassware that is not at hand."""
    flasks, dilutions = [], []
    if recipe.weighing:
        try:
            flasks.append(glassware.flask(recipe.weighing.flask).capacity)
        except Refusal as refusal:
            raise refusal.at("weighing", "flask") from None
    for index, step in enumerate(recipe.dilutions):
        try:
            names = {"pipette": glassware.pipette_for(step.aliquot, step.pipette)}
            if step.added:
                names["added_with"] = glassware.pipette_for(step.added, step.added_with)
            if step.flask:
                flasks.append(glassware.flask(step.flask).capacity)
        except Refusal as refusal:
            raise refusal.at("dilutions", index) from None
        dilutions.append(step.model_copy(update=names))
    pipettes = [name for step in dilutions for name in (step.pipette, step.added_with) if name]
    used = glassware.only(pipettes, flasks)
    return Solution.model_validate(dict(recipe) | {"dilutions": dilutions, "glassware": used})
