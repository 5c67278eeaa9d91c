"""Timing, and the rows of the table."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple

Command = Sequence[str | Path]
FIELDKIT = (sys.executable, "-P", "-m", "fieldkit")
# A forked child starts with its parent's peak memory, so a small parent stands between.
_LAUNCHER = """
import resource, subprocess, sys, time
began = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, status)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Row(NamedTuple):
    """`met` is None where no target is set for the size."""

    what: str
    size: str
    found: str
    floor: str = ""
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        met = "" if self.met is None else "yes" if self.met else "**no**"
        return f"| {' | '.join([*self[:5], met])} |"


@dataclass(frozen=True)
class Bench:
    folder: Path
    runs: int
    records: int

    def call(self, work: Callable[[], object], times: int = 1) -> float:
        """The median time of a call, after one to warm up."""
        work()
        return median(_timed(work) for _ in range(self.runs * times))

    def commands(self, *commands: Command, home: Path | None = None) -> list[Cost]:
        """Each command's median cost. They take turns, so that a busy spell hits all alike."""
        rounds = [[run(one, home) for one in commands] for _ in range(self.runs)]
        return [Cost(*map(median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def _timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def run(command: Command, home: Path | None = None) -> Cost:
    variables = os.environ | ({"FIELDKIT_HOME": str(home)} if home else {})
    launch: Command = [sys.executable, "-S", "-c", _LAUNCHER, *command]
    done = subprocess.run(launch, env=variables, capture_output=True, text=True, check=True)
    seconds, peak, status = done.stdout.split()
    if int(status):
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return Cost(float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10))


def shown(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 0.1 else f"{seconds:.2f} s"
