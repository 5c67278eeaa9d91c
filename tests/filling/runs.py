"""Made-up runs whose figures are known from their formulas."""

import math

import numpy as np

from fieldkit.filling.model import Export

SIGMA = 2.0
WIDTH = SIGMA * math.sqrt(8 * math.log(2))
TIME = np.arange(601) / 5


def area(height):
    return height * SIGMA * math.sqrt(2 * math.pi)


def signal(*peaks):
    """Gaussian peaks, each a retention and a height, on a level of 10 with a little noise."""
    noise = np.random.default_rng(abs(int(sum(map(sum, peaks)) * 100))).normal(0, 0.01, len(TIME))
    return 10 + noise + sum(h * np.exp(-0.5 * ((TIME - at) / SIGMA) ** 2) for at, h in peaks)


def text(time, *columns, header="Time (s),Signal (mV)"):
    rows = (",".join(f"{value:.6f}" for value in row) for row in zip(time, *columns, strict=True))
    return "\n".join([header, *rows, ""]).encode()


def injection(*peaks, name="run.csv", **layout):
    return Export(name, text(TIME, signal(*peaks), **layout))


def blank(minutes, header="Time (s),Signal (mV)", loud_until=0):
    """A swing of 2 (or of 6 at first) with a period of 8 s, on a ramp of 12 an hour."""
    time = np.arange(minutes * 120 + 1) / 2
    swing = np.where(time < loud_until, 3, 1) * np.sin(2 * np.pi * time / 8)
    return text(time, swing + time / 300, header=header)
