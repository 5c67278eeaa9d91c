import json
from typing import NamedTuple

import pytest

from fieldkit.cli import run


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def fieldkit(capsys):
    """Run a command line in this process."""

    def call(*arguments):
        return Ran(run([str(one) for one in arguments]), *capsys.readouterr())

    return call
