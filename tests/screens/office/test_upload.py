"""The upload for the fund, from the app."""

from xml.etree import ElementTree

from fieldkit.arshin.exports import exports
from fieldkit.store.settings import change_settings, read_settings
from tests.jobs import sealed
from tests.screens.kit import running


def serials(file):
    root = ElementTree.parse(file).getroot()
    return sorted(one.text for one in root.iterfind(".//{*}singleMI/{*}manufactureNum"))


def uploads(home):
    return list(home.glob("documents/*.xml"))


async def test_marked_records_are_exported_and_a_rejected_upload_is_taken_back(store, home):
    for name in "ABC":
        sealed(store, changes={"instrument.serial": name})
    async with running() as user:
        await user.menu("Аршин")
        # 14 May 2026 is a Thursday, and 40 working days are eight weeks.
        assert "09.07.2026  39" in user.cursor_line
        await user.go_to(" B ")
        await user.press(" ")
        assert "Export the marked (1)" in user.text
        await user.enter("", "ABC")
        assert "one to three Cyrillic capitals" in user.words
        await user.press("ctrl+u")
        await user.enter("абв", "")
        await user.run("enter")
        assert "Ready for export: 1" in user.words
        assert not uploads(home)
        await user.run("enter")
        assert [serials(one) for one in uploads(home)] == [["B"]]
        assert read_settings(home).cipher == "АБВ"
        await user.press("enter")
        assert "Export all (2)" in user.text
        await user.press("f8", "enter")
        assert "Export all (3)" in user.text
    assert exports(store) == {}


async def test_gaps_are_shown_by_record_before_anything_is_written(store, home):
    change_settings(home, cipher="АБВ")
    sealed(store, changes={"instrument.serial": "whole"})
    short = sealed(
        store, changes={"instrument.serial": "short"} | {"instrument.modification": None}
    )
    async with running() as user:
        await user.menu("Аршин")
        await user.run("enter", "down", "+", "f2")
        assert f"{short.id} · PGC5009 short" in user.text
        assert "needs the instrument's modification" in user.words
        assert not uploads(home)
        assert not exports(store)
        await user.run("enter")
        assert [serials(one) for one in uploads(home)] == [["whole"]]
        assert b"JVBERi0" in uploads(home)[0].read_bytes()  # "%PDF-" in Base64.
        await user.press("enter")
        await user.run("enter", "f2")
        assert "Enter Close" in user.text
        await user.press("enter", "escape", "f3")
        assert "PGC5009 № short" in user.title
