"""The app opened at one step of a made-up draft."""

from contextlib import asynccontextmanager

from fieldkit.store.folder import Store
from tests.jobs import draft
from tests.screens.kit import running

NO_SERIES = {"detectors.0.first": None, "detectors.0.later": None}


@asynccontextmanager
async def at_step(step, job="gost", changes=None, size=(80, 24), make=draft):
    make(Store(), job, changes)
    async with running(size) as user:
        await user.press("enter")
        checklist = user.app.page
        names = [one.name for one in checklist.steps]
        await user.press("home", *["down"] * names.index(step), "enter")
        assert user.app.page.step.name == step
        yield user


def write(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


async def read_all(user, folder):
    """In the chooser: every file of a folder."""
    await user.paste(str(folder))
    await user.press("enter", "f2", "enter")


async def read_one(user, path):
    await user.paste(f'"{path}"')
    await user.press("enter")
