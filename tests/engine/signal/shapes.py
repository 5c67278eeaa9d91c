"""Signals whose figures are known from their formulas."""

import math

import numpy as np
from scipy.special import erfc

from engine.trace import Trace

HALF_HEIGHT_WIDTH = math.sqrt(8 * math.log(2))
"""Of a Gaussian, in its deviations."""


def seconds(length, rate):
    return np.arange(round(length * rate) + 1) / rate


def uneven(length, rate):
    """Steps from half to one and a half times the usual one."""
    time = np.cumsum(np.random.default_rng(0).uniform(0.5, 1.5, round(length * rate) + 1))
    return (time - time[0]) / np.ptp(time) * length


def white(time, seed=0, deviation=1.0):
    return np.random.default_rng(seed).normal(0, deviation, len(time))


def filtered(time, points, seed=0):
    """Noise of deviation 1 that has been through an instrument's low-pass filter."""
    return _through(np.hanning(points + 2), time, seed)


def lagged(time, points, seed=0):
    """Noise of deviation 1 that has been through an RC filter of this time constant."""
    kernel = np.exp(-np.arange(10 * points) / points)
    return _through(kernel, time, seed)


def _through(kernel, time, seed):
    rough = np.random.default_rng(seed).normal(size=len(time) + len(kernel) - 1)
    return np.convolve(rough, kernel / np.linalg.norm(kernel), "valid")


def gaussian(time, at, height, sigma):
    return height * np.exp(-(((time - at) / sigma) ** 2) / 2)


def gaussian_area(height, sigma):
    return height * sigma * math.sqrt(2 * math.pi)


def tailing(time, at, height, sigma, tau):
    """An exponentially modified Gaussian, and its area."""
    x = np.maximum(time - at, -12 * sigma)
    unit = np.exp(sigma**2 / tau**2 / 2 - x / tau) * erfc((sigma / tau - x / sigma) / 2**0.5)
    area = height / (unit.max() / (2 * tau))
    return area * unit / (2 * tau), area


def sine(time, period, swing, phase=0.0):
    return swing / 2 * np.sin(2 * np.pi * time / period + phase)


def pulses(time, starts, height, length):
    return height * sum((time >= start) & (time < start + length - 1e-9) for start in starts)


def trace(time, signal):
    return Trace(np.asarray(time, dtype=float), np.asarray(signal, dtype=float))
