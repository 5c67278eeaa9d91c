"""A plot as shapes in a unit square, with y downwards: all that the Typst template needs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from engine.trace import Array
from fieldkit.plots.frame import curves_of, ranges, ticks
from fieldkit.plots.model import Band, Layer, Plot, Points, Range, Segment
from fieldkit.protocols.formats.glyphs import with_glyphs
from fieldkit.protocols.numbers import true_minus
from fieldkit.protocols.wording import said

_COLUMNS = 700
"""Across the page: finer than a printer's line."""


def drawing(plot: Plot, across: int) -> dict[str, Any]:
    """`across` is how many such plots stand side by side."""
    x, y = ranges(plot)
    columns = _COLUMNS // across
    return {
        "x": with_glyphs(said(plot.x.label)),
        "y": with_glyphs(said(plot.y.label)),
        "x_ticks": [(_share(at, x), true_minus(s)) for at, s in ticks(plot.x, x, 8, "ru")],
        "y_ticks": [(1 - _share(at, y), true_minus(s)) for at, s in ticks(plot.y, y, 6, "ru")],
        "shapes": [shape for layer in plot.layers for shape in _shapes(layer, x, y, columns)],
        "legend": [
            {"kind": _kind(one), "role": one.role, "label": with_glyphs(said(one.label))}
            for one in plot.legend
        ],
    }


def _share(value: float, span: Range) -> float:
    return (value - span[0]) / (span[1] - span[0])


def _kind(layer: Layer) -> str:
    return "band" if isinstance(layer, Band) else "marks" if isinstance(layer, Points) else "line"


def _shapes(layer: Layer, x: Range, y: Range, columns: int) -> Iterator[dict[str, Any]]:
    def placed(xs: Array, ys: Array) -> Any:
        shares = (xs - x[0]) / (x[1] - x[0]), 1 - (ys - y[0]) / (y[1] - y[0])
        # What lies outside is hidden by the frame, but PDF cannot hold any number.
        return np.clip(np.column_stack(shares), -10, 10).round(4).tolist()

    shape = {"kind": _kind(layer), "role": layer.role}
    curves = [curve.reduced(x, columns) for curve in curves_of(layer)]
    lines = [placed(curve.x, curve.y) for curve in curves]
    if isinstance(layer, Points):
        xs, ys = np.array([(one.x, one.y) for one in layer.points]).reshape(-1, 2).T
        labels = [with_glyphs(said(one.label)) for one in layer.points]
        yield shape | {"points": placed(xs, ys), "labels": labels}
        return
    if isinstance(layer, Band):
        lines = [lines[0] + lines[1][::-1]]
    elif isinstance(layer, Segment) and not curves:
        lines = [placed(*np.array([layer.start, layer.end]).T)]
    yield from (shape | {"points": points} for points in lines if len(points) > 1)
