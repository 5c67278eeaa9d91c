"""The chain of dilutions with fewest steps, and then least error, from the glassware at hand.

Chains grow a step at a time, as arrays. One and two steps are searched in full. Beyond that, where
there are too many unfinished chains, only the most promising go on.
"""

import math
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from engine import fields as f
from engine.formulas import ALLOWANCE
from engine.message import Failure, Refusal
from engine.quantity import quantity
from engine.schema import Table, parsed_by
from engine.solutions.assessment import COVERAGE, Assessment
from engine.solutions.glassware import Cm3, Glassware
from engine.solutions.recipe import MOST_DILUTIONS, Dilution, MassOrMolar
from engine.trace import Array

TOLERANCE = 1.0
"""How far a plan may miss its target unless told otherwise, %."""
MOST_CHAINS = 10_000
MOST_PAIRS = 400_000

Indices = NDArray[np.intp]


class Goal(Table):
    """What a plan must reach. Where `pipettes` or `flasks` are listed, it uses only those."""

    target: MassOrMolar
    tolerance: Annotated[float, parsed_by(f.within("%", 0.01, 10))] = TOLERANCE
    available: Cm3 | None = None
    pipettes: list[f.Name] = []
    flasks: list[Cm3] = []


@dataclass(frozen=True)
class _Steps:
    """Every aliquot in every flask, sorted by `depth`: the logarithm of the dilution."""

    aliquot: Array
    flask: Array
    depth: Array
    squares: Array
    total: Array
    pipettes: dict[float, str]


@dataclass(frozen=True)
class _Chains:
    """A row of `steps` for each chain, the sums of its errors and their squares, and its volume."""

    steps: Indices
    depth: Array
    squares: Array
    total: Array
    volume: Array

    def pick(self, rows: Indices) -> "_Chains":
        return _Chains(*(column[rows] for column in vars(self).values()))

    @property
    def error(self) -> Array:
        return np.minimum(COVERAGE * np.sqrt(self.squares), self.total)


def plan(
    stock: Assessment,
    target: float,
    glassware: Glassware,
    tolerance: float = TOLERANCE,
    available: float = math.inf,
) -> list[Dilution]:
    """Dilutions that bring `stock` within `tolerance` % of `target` (mg/cm³) and keep its bound.

    `available` is how much stock there is, cm³. Among chains of one length, a miss of the target
    counts as one more error, so that no chain strays from it for a trifling gain.
    """
    goal = quantity(target, "mg/cm3")
    slack = tolerance / 100 + ALLOWANCE
    depth = math.log(stock.concentration / target)
    least, most = depth - math.log1p(slack), depth - math.log1p(-slack)
    if most < 0:
        held = quantity(stock.concentration, "mg/cm3")
        raise Refusal.of("solution.above_stock", stock=held).at("target")
    if stock.faults:
        raise Failure(*stock.faults)
    if least <= 0:
        return []
    steps, errors = _steps(glassware), [t.line.value for s in stock.stages for t in s.terms]
    sums = (0.0, sum(error**2 for error in errors), sum(errors), available)
    start = _Chains(np.empty((1, 0), np.intp), *(np.array([one]) for one in sums))
    least_error, bound = math.inf, stock.bound * (1 + ALLOWANCE)
    for count in range(1, MOST_DILUTIONS + 1 if len(steps.depth) else 0):
        # Once the refusal has a figure to give, only chains within the bound are of interest.
        ceiling = bound if least_error < math.inf else math.inf
        chains = _search(start, steps, count, (least, most), ceiling)
        least_error = chains.error.min(initial=least_error)
        chains = chains.pick(np.flatnonzero(chains.error <= bound))
        if len(chains.depth):
            return _best(chains, steps, depth)
    if least_error < math.inf:
        error = math.ceil(least_error * 100) / 100
        raise Failure.of("solution.no_accurate_plan", target=goal, error=error, bound=stock.bound)
    raise Failure.of("solution.no_plan", target=goal, tolerance=tolerance, most=MOST_DILUTIONS)


def _steps(glassware: Glassware) -> _Steps:
    best: dict[float, tuple[float, str]] = {}
    for name, pipette in glassware.pipettes.items():
        for volume in pipette.marks:
            if (error := pipette.error(volume)) < best.get(volume, (math.inf,))[0]:
                best[volume] = error, name
    rows = sorted(
        (math.log(flask.capacity / volume), volume, flask.capacity, error, flask.error)
        for volume, (error, _) in best.items()
        for flask in glassware.flasks
        if volume < flask.capacity
    )
    depth, aliquot, flask, first, second = np.array(rows).reshape(-1, 5).T
    names = {volume: name for volume, (_, name) in best.items()}
    return _Steps(aliquot, flask, depth, first**2 + second**2, first + second, names)


def _search(
    chains: _Chains, steps: _Steps, count: int, depths: tuple[float, float], ceiling: float
) -> _Chains:
    """Chains of `count` steps that end between two `depths`, with an error up to `ceiling`."""
    least, most = depths
    for left in reversed(range(count)):
        # What this step must reach for those that are left to be able to finish.
        low, high = least - left * steps.depth[-1], most - left * steps.depth[0]
        first = np.searchsorted(steps.depth, low - chains.depth, "left")
        counts = np.searchsorted(steps.depth, high - chains.depth, "right") - first
        counts = np.maximum(counts, 0)
        if count > 2:
            counts[np.cumsum(counts) - counts > MOST_PAIRS] = 0
        rows = np.repeat(np.arange(len(counts)), counts)
        following = np.arange(len(rows)) + np.repeat(first - np.cumsum(counts) + counts, counts)
        # No pipette can take the last drop.
        enough = steps.aliquot[following] < chains.volume[rows]
        chains = _extended(chains.pick(rows[enough]), steps, following[enough])
        at_best = replace(
            chains,
            squares=chains.squares + left * steps.squares.min(),
            total=chains.total + left * steps.total.min(),
        )
        chains = chains.pick(np.flatnonzero(at_best.error <= ceiling))
        if left and count > 2:
            chains = _promising(chains, steps, left, least)
    return chains


def _extended(chains: _Chains, steps: _Steps, following: Indices) -> _Chains:
    return _Chains(
        np.column_stack([chains.steps, following]),
        chains.depth + steps.depth[following],
        chains.squares + steps.squares[following],
        chains.total + steps.total[following],
        steps.flask[following],
    )


def _promising(chains: _Chains, steps: _Steps, left: int, depth: float) -> _Chains:
    """The best chain to each concentration and volume, ranked by its likely final error."""
    cheapest = np.minimum.accumulate(steps.squares[::-1])[::-1]
    likely = chains.squares + left * np.interp((depth - chains.depth) / left, steps.depth, cheapest)
    rows = np.argsort(likely)[: MOST_CHAINS * 5]
    # One complex number stands for the pair, which makes this a plain sort.
    _, firsts = np.unique(
        chains.depth[rows].round(10) + 1j * chains.volume[rows], return_index=True
    )
    return chains.pick(rows[np.sort(firsts)[:MOST_CHAINS]])


def _best(chains: _Chains, steps: _Steps, depth: float) -> list[Dilution]:
    miss = np.expm1(depth - chains.depth) * 100
    rank = (chains.squares + miss**2).round(9)
    # Among equals: the least solvent, then the least stock.
    solvent, taken = steps.flask[chains.steps].sum(axis=1), steps.aliquot[chains.steps[:, 0]]
    chosen = chains.steps[np.lexsort((taken, solvent, rank))[0]]
    pairs = zip(steps.aliquot[chosen].tolist(), steps.flask[chosen].tolist(), strict=True)
    return [Dilution(aliquot=one, pipette=steps.pipettes[one], flask=flask) for one, flask in pairs]
