"""Long work and its progress."""

import pytest

from screens.office.work import WorkPage
from tests.screens.kit import running, until


async def test_progress_is_drawn_by_the_clock_and_keys_are_still_read(store, monkeypatch):
    shown = []

    def job(work):
        count = work.counting("office.auditing")
        for done in range(1, 3001):
            count(done, 4000)
        work.cancel.wait(60)
        count(3001, 4000)

    async with running() as user:
        show = user.app.canvas.show
        monkeypatch.setattr(user.app.canvas, "show", lambda *a: (shown.append(a), show(*a)))
        user.app.open(WorkPage(user.app, "Job", job, pytest.fail))
        await until(lambda: "3000 of 4000" in user.text)
        assert "░ 75 %" in user.text
        assert len(shown) < 20
        await user.press("f1")
        assert "Help: Job" in user.title
        await user.run("escape", "escape")
        assert "Stopped. Nothing was changed." in user.text
