"""Measure speed and memory, each beside its floor, at the usual size and at ten times that.

Prints a Markdown table. It needs Linux or macOS, and an otherwise idle machine.
"""

import argparse
import compileall
import os
import platform
import tempfile
from pathlib import Path

import environment

if __name__ == "__main__":
    environment.enter()

from benchmarks import commands, office, terminal, traces
from benchmarks.measure import Bench

PARTS = {"commands": commands, "traces": traces, "terminal": terminal, "office": office}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--records", type=int, default=1000, help="in the store of the usual size")
    parser.add_argument("--runs", type=int, default=7, help="of which the median is taken")
    options = parser.parse_args()
    for package in ("engine", "fieldkit", "screens"):  # As an installer leaves them.
        compileall.compile_dir(environment.ROOT / package, quiet=1)
    print(f"Python {platform.python_version()}, {platform.platform()}, {os.cpu_count()} cores\n")
    print("| What | Size | Found | Floor | Target | Met |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        os.environ.update(FIELDKIT_HOME=f"{name}/home", FIELDKIT_LANG="ru", PYTHONUTF8="1")
        bench = Bench(Path(name), options.runs, options.records)
        for part in options.only:
            for row in PARTS[part].rows(bench):
                print(row, flush=True)


if __name__ == "__main__":
    main()
