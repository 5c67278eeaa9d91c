"""What a document prescribes for one value, and whether a reading keeps to it."""

from typing import Any, Self

from pydantic import BeforeValidator, model_validator

from engine import fields as f
from engine.formulas import at_most
from engine.message import Message, Refusal
from engine.quantity import Quantity, parse_measured, quantity
from engine.schema import Invalid, Table


class Span(Table):
    """A range, some choices, or one usual figure."""

    min: f.AnyReading | None = None
    max: f.AnyReading | None = None
    usual: f.AnyReading | None = None
    one_of: list[f.AnyReading] = []

    @property
    def figures(self) -> list[Quantity]:
        given = (self.min, self.max, self.usual, *self.one_of)
        return [one for one in given if isinstance(one, Quantity)]

    @property
    def default(self) -> Quantity | None:
        """The figure to offer: the usual one, or the first choice."""
        return next((one for one in (self.usual, *self.one_of) if isinstance(one, Quantity)), None)

    def holds(self, found: Quantity) -> bool:
        def size(figure: float | Quantity) -> float:
            return figure.to(found.unit) if isinstance(figure, Quantity) else figure

        def between(low: float | Quantity | None, high: float | Quantity | None) -> bool:
            return (low is None or at_most(size(low), found.value)) and (
                high is None or at_most(found.value, size(high))
            )

        if self.min is None and self.max is None:
            return any(between(one, one) for one in self.figures)
        return between(self.min, self.max)

    @property
    def described(self) -> Message:
        if self.min is not None and self.max is not None:
            return Message.of("term.from_to", least=self.min, most=self.max)
        if self.min is not None:
            return Message.of("term.at_least", least=self.min)
        if self.max is not None:
            return Message.of("term.at_most", most=self.max)
        return Message.of("term.just", what=list(dict.fromkeys(self.figures)))

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if not self.figures:
            raise Invalid(Message.of("procedure.empty_span"))
        low, high = self.min, self.max
        if (
            isinstance(low, Quantity)
            and isinstance(high, Quantity)
            and low.to(high.unit) > high.value
        ):
            raise Invalid(Message.of("procedure.reversed_span"))
        return self


def span_in(unit: str, *, bare: bool = False) -> BeforeValidator:
    """Check a span's figures against `unit`, which bare numbers take if `bare`."""

    def with_unit(typed: object, *place: str) -> object:
        try:
            if isinstance(value := parse_measured(typed, (unit,)), Quantity):
                return value
            if not bare:
                raise Refusal.of("value.unit_required", example=quantity(value, unit))
        except Refusal as refusal:
            raise Invalid(*refusal.at(*place).messages) from None
        return quantity(value, unit)

    def prepare(typed: Any) -> Any:
        if isinstance(typed, list):
            return {"one_of": [with_unit(one) for one in typed]}
        if not isinstance(typed, dict):
            return {"usual": with_unit(typed)}
        figures = {
            key: with_unit(typed[key], key) for key in ("min", "max", "usual") if key in typed
        }
        choices = typed.get("one_of", [])
        return typed | figures | prepare(choices if isinstance(choices, list) else [choices])

    return BeforeValidator(prepare)
