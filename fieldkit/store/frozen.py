"""Findings as JSON, for a sealed record to keep. Each object names its type under `$`."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date, datetime, timedelta
from typing import Any, get_args, get_origin

from engine import findings, units
from engine.message import Message, Words
from engine.quantity import Quantity
from engine.units import Unit

# These names, and their fields' names, are part of the stored format.
_TYPES: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        Message,
        Words,
        Quantity,
        findings.Findings,
        findings.Step,
        findings.Result,
        findings.Line,
        findings.Mark,
        findings.Wait,
        findings.SeriesFigures,
        findings.DetectorFigures,
        findings.LevelFigures,
        findings.AnalyteFigures,
    )
}


def freeze(value: Any) -> Any:
    match value:
        case Unit():
            return {"$": "unit", "value": value.symbol}
        case datetime():
            return {"$": "moment", "value": value.isoformat()}
        case date():
            return {"$": "day", "value": value.isoformat()}
        case timedelta():
            return {"$": "seconds", "value": value.total_seconds()}
        case list() | tuple():
            return [freeze(item) for item in value]
        case Mapping():
            return {key: freeze(item) for key, item in value.items()}
        case _ if is_dataclass(value):
            content = {one.name: freeze(getattr(value, one.name)) for one in fields(value)}
            return {"$": type(value).__name__} | content
    return value


def thaw(data: Any) -> Any:
    if isinstance(data, list):
        return [thaw(item) for item in data]
    if not isinstance(data, dict):
        return data
    match data.get("$"):
        case None:
            return {key: thaw(item) for key, item in data.items()}
        case "unit":
            return units.unit(data["value"])
        case "moment":
            return datetime.fromisoformat(data["value"])
        case "day":
            return date.fromisoformat(data["value"])
        case "seconds":
            return timedelta(seconds=data["value"])
    kind = _TYPES[data["$"]]
    given = [one for one in fields(kind) if one.name in data]
    return kind(**{one.name: _shaped(thaw(data[one.name]), one.type) for one in given})


def _shaped(value: Any, annotation: Any) -> Any:
    """JSON has no tuples: make them again where the field's type has them."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is tuple:
        return tuple(value)
    if origin is list:
        return [_shaped(item, inner[0]) for item in value]
    if origin is dict:
        return {key: _shaped(item, inner[1]) for key, item in value.items()}
    return value
