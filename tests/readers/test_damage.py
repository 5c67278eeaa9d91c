"""Whatever is done to a file, it is read soundly or refused in words."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.message import Refusal
from fieldkit.language import explain, say
from fieldkit.readers.formats import read_data
from fieldkit.readers.injections import read_block, read_injections
from fieldkit.readers.model import Answers
from tests.readers.samples import INJECTIONS, every_format

FILES = every_format() | {"injections": INJECTIONS.encode("cp1251")}
PIECES = [
    b"\0",
    b"\n",
    b",",
    b";",
    b"\t",
    b'"',
    b" ",
    b"-",
    b"e999",
    b"[",
    b"\xff" * 4,
    b"\x7f\xff",
]


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice((1, 1, 2, 8))):
        at = chance.randrange(min(len(data), chance.choice((400, 2000, len(data)))) or 1)
        span = chance.choice((1, 1, 2, 4, 40))
        piece = chance.choice(PIECES)
        match chance.randrange(6):
            case 0:
                del data[at:]
            case 1:
                del data[at : at + span]
            case 2:
                data[at:at] = piece
            case 3:
                data[at : at + len(piece)] = piece
            case 4:
                data[at:at] = data[at : at + span]
            case _:
                data[at : at + span] = chance.randbytes(span)
    return bytes(data)


def check_sound_or_refused(data):
    try:
        for channel in read_data(data, "run", Answers(time_unit="s")).channels:
            assert all(map(say, channel.warnings))
            if channel.trace:
                assert np.isfinite(channel.trace.signal).all()
                assert (np.diff(channel.trace.time) > 0).all()
    except Refusal as refusal:
        assert explain(refusal).startswith("run: ")  # noqa: PT017


def check_table_or_refused(data):
    try:
        table = read_injections(data, name="run")
        assert len({len(column.values) for column in table.values()}) == 1
    except Refusal as refusal:
        assert explain(refusal).startswith("run: ")  # noqa: PT017


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file(name):
    chance = random.Random(name)
    check = check_table_or_refused if name == "injections" else check_sound_or_refused
    for _ in range(40):
        check(damaged(FILES[name], chance))


@given(
    st.lists(st.sampled_from([*'0123,.;\t\n "-e\0', "Area", "Время", "мин", "Mean"])).map("".join)
)
def test_any_pasted_text_gives_a_rectangle_or_a_refusal(text):
    try:
        assert len({len(row) for row in read_block(text).rows}) == 1
    except Refusal as refusal:
        assert explain(refusal)  # noqa: PT017
