"""What every drawing of a plot shares: the ranges shown, their ticks, and zooming."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.trace import Array
from fieldkit import figures
from fieldkit.figures import Language
from fieldkit.language import say
from fieldkit.plots.model import Axis, Band, Curve, Layer, Plot, Points, Range, Segment

_MARGIN = 0.04
_FINEST = 1e-9
"""Of the values on an axis: a narrower range could not be divided into ticks."""


@dataclass(frozen=True)
class Window:
    """The part of a plot to show. With no `y`, it fits what lies within `x`."""

    x: Range | None = None
    y: Range | None = None


WHOLE = Window()


def ranges(plot: Plot, window: Window = WHOLE) -> tuple[Range, Range]:
    """The ranges of x and y to draw; neither is ever empty."""
    x = _opened(window.x or plot.x.range or _extent([xs for xs, _ in _coordinates(plot, None)]))
    if given := window.y or plot.y.range:
        return x, _opened(given)
    low, high = _opened(_extent([ys for _, ys in _coordinates(plot, x)]))
    return x, (low - _MARGIN * (high - low), high + _MARGIN * (high - low))


def zoomed(shown: Range, whole: Range, factor: float, shift: float = 0.0) -> Range:
    """`shown` magnified by `factor` and moved by `shift` of its width, staying within `whole`."""
    full = whole[1] - whole[0]
    width = min(max((shown[1] - shown[0]) / factor, full * 1e-6), full)
    start = (shown[0] + shown[1] - width) / 2 + shift * width
    start = max(whole[0], min(start, whole[1] - width))
    return start, start + width


def magnified(plot: Plot, window: Window, factor: float, shift: float = 0.0) -> Window:
    """`window` stretched upwards about the signal's usual level, so its baseline stays in sight."""
    x, (low, high) = ranges(plot, window)
    whole = ranges(plot, Window(window.x))[1]
    curves = (one for one in plot.layers if isinstance(one, Curve) and one.role == "signal")
    seen = [part for one in curves if len(part := one.y[(one.x >= x[0]) & (one.x <= x[1])])]
    level = float(np.median(seen[0])) if seen else math.nan
    share = (level - low) / (high - low) if low <= level <= high else 0.5
    y = zoomed((low, high), whole, factor, shift + (share - 0.5) * (factor - 1))
    return Window(window.x, None if np.allclose(y, whole, 1e-12, 0) else y)


def ticks(axis: Axis, span: Range, most: int, language: Language) -> list[tuple[float, str]]:
    """The axis's own ticks within `span`, or else up to `most` round ones, with their words."""
    low, high = span
    if axis.ticks:
        own = [one for one in axis.ticks if low <= one.value <= high]
        stride = max(1, math.ceil(len(own) / max(most, 1)))
        return [(one.value, say(one.label, language)) for one in own[::stride]]
    power = math.floor(math.log10((high - low) / max(most, 2)))
    found: list[float] = []
    for step in (digit * 10.0**power for digit in (0.5, 1, 2, 5, 10, 20)):
        counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        if len(counts) < 2 and found:
            break
        found = [count * step for count in counts]
        if len(found) <= most:
            break
    return [(value, figures.number(value, language, 12)) for value in found]


def curves_of(layer: Layer) -> tuple[Curve, ...]:
    """The lines that draw a layer. Points and vertical segments have none."""
    match layer:
        case Curve():
            return (layer,)
        case Band():
            return layer.edges
        case Segment() if layer.start[0] != layer.end[0]:
            xs, ys = zip(*sorted((layer.start, layer.end)), strict=True)
            return (Curve.through(xs, ys, layer.role),)
    return ()


def _coordinates(plot: Plot, x: Range | None) -> Iterator[tuple[Array, Array]]:
    """The extreme points of each layer, within `x` if it is given."""
    for layer in plot.layers:
        if curves := curves_of(layer):
            for curve in curves:
                shown = curve.reduced(x, 1) if x else curve
                yield shown.x, shown.y
            continue
        pairs = [layer.start, layer.end] if isinstance(layer, Segment) else []
        pairs += [(one.x, one.y) for one in layer.points] if isinstance(layer, Points) else []
        kept = np.array([one for one in pairs if not x or x[0] <= one[0] <= x[1]]).reshape(-1, 2)
        yield kept[:, 0], kept[:, 1]


def _extent(arrays: list[Array]) -> Range:
    filled = [values for values in arrays if len(values)]
    if not filled:
        return 0.0, 1.0
    return float(min(one.min() for one in filled)), float(max(one.max() for one in filled))


def _opened(span: Range) -> Range:
    low, high = sorted(span)
    size = max(abs(low), abs(high))
    if high - low > max(_FINEST * size, 1e-100):
        return low, high
    room = size / 100 if size > 1e-100 else 1.0
    return low - room, high + room
