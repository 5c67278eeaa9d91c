"""The base of every record and procedure type, and validation that names each bad place."""

from collections.abc import Callable, Iterator
from difflib import get_close_matches
from typing import Any, ClassVar, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, PlainValidator, ValidationError
from pydantic_core import ErrorDetails

from engine.message import Message, Place, Refusal

MOST_ERRORS = 20


class Table(BaseModel):
    """A TOML table whose keys are all known."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
    # Keys that a job file may have here, and that are resolved before validation.
    other_keys: ClassVar[tuple[str, ...]] = ()

    def dump(self) -> dict[str, Any]:
        """Plain JSON data that validates back to an equal table."""
        return self.model_dump(mode="json", exclude_defaults=True)


T = TypeVar("T", bound=Table)


class Invalid(ValueError):
    """Carries messages through pydantic, which adds their place and goes on to the next field."""

    def __init__(self, *messages: Message) -> None:
        super().__init__(messages[0].code)
        self.messages = messages


def parsed_by(parse: Callable[[Any], object]) -> PlainValidator:
    """A validator from a function that raises `Refusal`."""

    def validator(typed: Any) -> object:
        try:
            return parse(typed)
        except Refusal as refusal:
            raise Invalid(*refusal.messages) from None

    return PlainValidator(validator)


def validate(table: type[T], data: object) -> T:
    """`data` as a `table`, or a `Refusal` that lists what is wrong and where."""
    try:
        return table.model_validate(data)
    except ValidationError as error:
        details = error.errors(include_url=False, include_input=False)[:MOST_ERRORS]
        raise Refusal(*(one for detail in details for one in _messages(table, detail))) from None


def unknown(code: str, typed: str, known: list[str]) -> Message:
    """`typed` is not among `known`: suggest the nearest, or else list them."""
    by_lower = {name.lower(): name for name in known}
    nearest = get_close_matches(typed.lower()[:80], by_lower, n=1)
    remedy = (
        Message.of("value.did_you_mean", nearest=by_lower[nearest[0]])
        if nearest
        else Message.of("value.choose_from", known=known or ["—"])
    )
    return Message.of(code, typed=typed[:80], remedy=remedy)


def _messages(root: type[Table], detail: ErrorDetails) -> list[Message]:
    place: Place = tuple(part for part in detail["loc"] if part != "[key]")
    context = detail.get("ctx", {})
    if isinstance(cause := context.get("error"), Invalid):
        return [message.at(*place) for message in cause.messages]
    match detail["type"]:
        case "extra_forbidden":
            message = unknown("value.unknown_key", str(place[-1]), _keys_at(root, place[:-1]))
        case "missing":
            message = Message.of("value.key_required")
        case "list_type" | "tuple_type":
            message = Message.of("value.list_expected")
        case "too_long":
            message = Message.of("value.too_many", most=context["max_length"])
        case "too_short":
            message = Message.of("value.too_few", least=context["min_length"])
        case "literal_error":
            message = Message.of("value.one_of", known=context["expected"].replace(" or ", ", "))
        case _:
            message = Message.of("value.table_expected")
    return [message.at(*place)]


def _tables_in(annotation: object) -> Iterator[type[Table]]:
    if isinstance(annotation, type) and issubclass(annotation, Table):
        yield annotation
    for argument in get_args(annotation):
        yield from _tables_in(argument)


def _keys_at(table: type[Table], place: Place) -> list[str]:
    for part in place:
        if field := table.model_fields.get(str(part)):
            table = next(_tables_in(field.annotation), table)
    return [*table.model_fields, *table.other_keys]
