"""Markup and escapes in every field and file name, on every page that the app has."""

import pkgutil
from importlib import import_module

import screens
from fieldkit.drafts import discard
from fieldkit.solutions import shelf
from fieldkit.solutions.preparing import prepare_solution
from fieldkit.store.folder import Store
from fieldkit.store.settings import change_settings
from screens.dialogs import Pick
from screens.form import FormPage
from screens.office.work import WorkPage
from screens.page import Page
from tests.filling.runs import blank, injection
from tests.history.years import sealed_in
from tests.screens.kit import NASTY, check, running, set_clock
from tests.screens.steps import NO_SERIES, at_step, read_all, write

FILE = "[mV] [bold]\x1b[31m"
TEXTS = {f"instrument.{key}": NASTY for key in ("serial", "type", "owner")}
LEAVING = ("escape", "ctrl+z", "f10")


def kinds(base=Page):
    """The classes of page that no other is built on."""
    for module in pkgutil.walk_packages(screens.__path__, "screens."):
        import_module(module.name)
    return set().union(*map(kinds, base.__subclasses__())) or {base}


async def type_everywhere(user):
    page = user.app.page
    for _ in list(page.cursor.spots) if isinstance(page, FormPage) else [None]:
        await user.paste(NASTY)
        check(user, [])
        if isinstance(page, FormPage):
            await user.press("tab")
            check(user, [])
        if page.typing:
            await user.press("ctrl+u", *["escape", "tab"] * isinstance(page, FormPage))


async def leave_for(user, page):
    if page in user.app.pages[:-1]:
        user.app.close(user.app.pages[user.app.pages.index(page) + 1])
    await user.press("home")


async def explore(user, visited):
    """Every key and option of this page, and of each new kind of page that they open."""
    check(user, [])
    if isinstance(user.app.page, WorkPage):
        visited.add((WorkPage,))
        await user.wait_for_work()
        check(user, [])
    page = user.app.page
    keys = [one.key for one in user.app.page_keys(page) if one.key not in LEAVING]
    name = (type(page), getattr(getattr(page, "heading", None), "code", ""), *keys)
    if name in visited:
        return
    visited.add(name)
    if isinstance(page, Pick):
        under, options = user.app.pages[-2], range(len(page.options))
        for index in options:
            await user.press("home", *["down"] * index, "enter")
            await explore(user, visited)
            await leave_for(user, under)
            user.app.open(page)
        return
    for key in keys:
        if user.app.page is page:
            await user.press(key)
            await explore(user, visited)
            await leave_for(user, page)
    if user.app.page is page:
        await type_everywhere(user)


async def test_markup_and_escapes_stay_text_on_every_page(home, tmp_path, monkeypatch):
    set_clock(monkeypatch, "2026-05-15T09:00:00+03:00")
    monkeypatch.chdir(tmp_path)
    store, visited = Store(), set()
    recipe = {"stock": {"concentration": "10 mg/cm3", "error": 1}, "substance": FILE[:11]}
    recipe["dilutions"] = [{"aliquot": 5, "flask": 100}]
    shelf.keep(store, prepare_solution(recipe, home).solution, NASTY)
    runs = write(tmp_path / "runs", {f"{FILE}{n}": injection((60, 100 + n)).data for n in range(3)})
    write(tmp_path / "blank", {f"{FILE}.csv": blank(31)})

    async with at_step("first", changes=NO_SERIES | TEXTS) as user:
        await user.press("f5")
        await read_all(user, runs)
        await user.press("f6")
        await explore(user, visited)
        await leave_for(user, user.app.pages[2])
        await explore(user, visited)
        await leave_for(user, user.app.pages[1])
        await user.open("Baseline")
        await user.press("f5")
        await user.paste(str(tmp_path / "blank"))
        await user.press("enter", "end", "enter")
        await explore(user, visited)
        discard(store, user.stored.id)
    async with at_step("method", "control", TEXTS) as user:
        await explore(user, visited)
    sealed_in(store, 2025, changes=TEXTS)
    change_settings(home, cipher="АБВ", sync_target=str(tmp_path / "stick"))
    async with running() as user:
        await user.press("end")
        await explore(user, visited)
    assert kinds() - {kind for kind, *_ in visited} == set()
