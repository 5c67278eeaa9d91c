"""What the app says, and what it leaves out where there is little room."""

from string import Formatter

import pytest

from fieldkit.language import catalogue, tr
from fieldkit.store.folder import Store
from screens.text import clipped, wrap
from tests.jobs import draft
from tests.screens.kit import running
from tests.screens.steps import at_step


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
