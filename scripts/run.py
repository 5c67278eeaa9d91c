"""Run fieldkit from a checkout: `python scripts/run.py demo`."""

import sys

import environment

if __name__ == "__main__":
    environment.prepare(development=False)
    sys.exit(environment.run("-P", "-m", "fieldkit", *sys.argv[1:]))
