"""Short ways to change a made-up job and read its verdict."""

from copy import deepcopy
from datetime import datetime, timedelta

import pytest

from tests.jobs import FIRST_AT, around, judged

D = "detectors.0."
SCATTERED = {D + "first.area": around(10_000, 9, 8)}
"""Changes that put the `gost` job's area scatter far beyond its limit."""


def verdict(name, *changes):
    return found(name, *changes).verdict


def found(name, *changes):
    merged = {place: value for one in changes for place, value in one.items()}
    return judged(name, deepcopy(merged))


def about(expected):
    """With no absolute allowance, which would swallow a detection limit whole."""
    return pytest.approx(expected, rel=1e-9, abs=0)


def result(findings, name):
    return next(one for one in findings.results if one.name == name)


def codes(messages):
    """The messages' codes, less the wrapping that names their detector."""
    return {one.values["text"].code if one.code == "term.about" else one.code for one in messages}


def series(name, count, **columns):
    """Replace a series' columns: steady ones of this length, or those given."""
    steady = {"retention": 120, "height": 2000, "area": 10_000}
    cells = {
        key: around(mean, 0.05, count) if count > 1 else [mean] for key, mean in steady.items()
    }
    return {f"{D}{name}.{key}": values for key, values in (cells | columns).items()}


def waited(hours):
    return {D + "later.at": (datetime.fromisoformat(FIRST_AT) + timedelta(hours=hours)).isoformat()}
