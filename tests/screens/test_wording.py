"""What the app says, and what it leaves out where there is little room."""

from string import Formatter
from typing import get_args

import pytest

from engine.record import Record
from engine.schema import Table
from fieldkit.entry.places import key_name
from fieldkit.language import catalogue, tr
from fieldkit.store.folder import Store
from screens.text import capital, clipped, wrap
from tests.filling.runs import injection
from tests.jobs import draft
from tests.screens.kit import running
from tests.screens.steps import NO_SERIES, at_step, read_all, write


def placeholders(words):
    return {part[1] for part in Formatter().parse(words["en"])} - {None}


def test_each_of_the_app_s_own_wordings_stands_for_a_message():
    for key, words in catalogue("in_app").items():
        area, name = key.split("_", 1)
        assert placeholders(words) <= placeholders(catalogue(area)[name]), key


async def test_a_remedy_names_a_page_in_the_app_and_a_command_outside_it():
    draft(Store(), "pgc5009")
    async with running() as user:
        await user.press("enter", "f9", "enter")
        assert "enter it in the settings" in user.words
        assert "--cipher" not in user.words
    assert "--cipher" in tr("arshin.no_cipher")


@pytest.mark.parametrize("typed", ["2o19", "last year", "19"])
async def test_a_mistyped_year_is_told_what_a_year_is(typed):
    async with at_step("details") as user:
        await user.go_to("Year of manufacture")
        await user.enter(typed)
        assert "write a whole number from 1950 to 2200" in user.words


async def test_the_checklist_shows_the_failing_result_first():
    scattered = {"detectors.0.first.area": [9000, 9500, 10000, 10500, 11000]}
    async with at_step("first", "pgc5009", scattered) as user:
        await user.press("escape")
        assert user.words.index("RSD of peak area 7.91") < user.words.index("Detection limit")


def test_a_paragraph_that_is_cut_short_says_so():
    lines = wrap("first second third", 9)
    assert [line[0].text for line in clipped(lines, 2)] == [" first", " secon…"]
    assert clipped(lines, 3) == lines


@pytest.mark.parametrize("name", ["п-ксилол", "o-xylene", "pH buffer", "mV", "m/z 283"])
def test_a_capital_letter_never_changes_a_meaning(name):
    assert (capital(name), capital("бензол")) == (name, "Бензол")


def keys_in(kind):
    if isinstance(kind, type) and issubclass(kind, Table):
        for key, field in kind.model_fields.items():
            yield from (key, *keys_in(field.annotation))
    for inner in get_args(kind):
        yield from keys_in(inner)


def test_the_journal_has_a_name_for_every_key_of_a_record():
    keys = set(keys_in(Record))
    assert {"serial", "sha256", "nominal"} <= keys
    assert [key for key in keys if key_name("", key) == key] == []


async def test_the_journal_tells_a_file_by_its_name(tmp_path):
    runs = write(tmp_path / "runs", {"run-1": injection((60, 100)).data})
    async with at_step("first", changes=NO_SERIES) as user:
        await user.press("f5")
        await read_all(user, runs)
        await user.press("escape", "f5")
        assert "file № 1, name: — → run-1" in user.words
        assert "figures: — → this program's" in user.words
        assert "SHA-256" not in user.words
