"""Integrating a chromatogram, and reading and evaluating a long trace."""

import sys
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from importlib.util import find_spec

import numpy as np

from benchmarks.measure import FIELDKIT, Bench, Row, shown
from engine.signal.peaks import find_peaks
from engine.trace import Trace

_LOADTXT = "import numpy, sys; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)"


def chromatogram(seconds: int, rate: int, peaks: int) -> Trace:
    """Gaussian peaks of 100 to 1000 noise deviations on a drifting baseline."""
    rng, time = np.random.default_rng(1), np.arange(seconds * rate) / rate
    signal = 50 + time / 100 + rng.normal(0, 1, len(time))
    for centre in np.linspace(0, seconds, peaks + 2)[1:-1]:
        signal += rng.uniform(100, 1000) * np.exp(-0.5 * ((time - centre) / 2) ** 2)
    return Trace(time, signal)


def _by_mocca(trace: Trace) -> list[float]:
    mocca = import_module("mocca2")
    signal = trace.signal - mocca.estimate_baseline(trace.signal)
    return [float(signal[one.left : one.right].sum()) for one in mocca.find_peaks(signal)]


def rows(bench: Bench) -> Iterator[Row]:
    for minutes, peaks in ((10, 5), (10, 20), (100, 50)):
        trace = chromatogram(minutes * 60, 20, peaks)
        if len(find_peaks(trace)) != peaks:
            sys.exit("The integrator missed peaks, so its time means nothing.")
        ours, other = bench.call(partial(find_peaks, trace), times=10), "MOCCA2 is not installed"
        if find_spec("mocca2"):
            other = f"{shown(bench.call(partial(_by_mocca, trace)))}, MOCCA2"
        row = Row("Integration at 20 Hz", f"{minutes} min, {peaks} peaks", shown(ours), other)
        yield row._replace(target="5 ms", met=ours < 0.005) if minutes == 10 else row
    yield from _long_traces(bench)


def _long_traces(bench: Bench) -> Iterator[Row]:
    path, costs = bench.folder / "trace.csv", []
    for hours in (1, 10):
        trace = chromatogram(hours * 3600, 100, 5)
        table = np.column_stack((trace.time, trace.signal))
        np.savetxt(path, table, ("%.2f", "%.4f"), ",", header="Time (s),Signal (mV)", comments="")
        floor, ours = bench.commands(
            [sys.executable, "-c", _LOADTXT, path], [*FIELDKIT, "trace", "--json", path]
        )
        costs.append(ours)
        found, bare = (f"{shown(one.seconds)}, {one.megabytes:.0f} MB" for one in (ours, floor))
        target, met = "1 s, 200 MB", ours.seconds < 1 and ours.megabytes < 200
        if hours > 1:
            growth = max(large / small for small, large in zip(*costs, strict=True))
            found, target, met = f"{found}, ×{growth:.1f}", "×12", growth <= 12
        what = "`trace` of text at 100 Hz"
        yield Row(what, f"{hours} h", found, f"{bare}, `numpy.loadtxt`", target, met)
