"""The real program on a pseudo-terminal."""

import subprocess
import sys

from fieldkit.store.folder import Store
from tests.jobs import draft
from tests.screens.steps import NO_SERIES
from tests.screens.terminal import ENTER, F2, F10, PATIENCE, PROGRAM, Terminal


def program_after(prelude):
    return [*PROGRAM[:-1], f"{prelude}\n{PROGRAM[-1]}"]


def test_the_first_screen_loads_no_engine_and_leaves_the_mouse_alone():
    draft(Store(), "pgc5009")
    heavy = "{'numpy', 'pydantic', 'typer'} & set(sys.modules)"
    cold = "import atexit, sys, screens.warming; screens.warming.pending.clear()"
    with Terminal(program_after(f"{cold}; atexit.register(lambda: print({heavy}, 'end'))")) as term:
        term.see("F10")
        term.send(F10)
        assert term.status() == 0
    assert "set() end" in term.raw
    assert "\x1b[?1000h" not in term.raw


def test_an_unexpected_error_leaves_a_log_and_one_line(home):
    fault = "from screens.home.records import HomePage\nHomePage.press = lambda *_: 1 / 0"
    with Terminal(program_after(fault)) as term:
        term.see("F10")
        term.send("x")
        assert term.status() == 1
    (log,) = (home / "logs").iterdir()
    assert "Traceback" in log.read_text(encoding="utf-8")
    assert log.name in term.raw
    assert "Traceback" not in term.raw


def test_a_closed_terminal_ends_the_process():
    with Terminal() as term:
        term.see("F10")
        term.hang_up()
        assert term.process.wait(PATIENCE) != 0


_TYPING = """
import asyncio, sys
from tests.screens.kit import running
from tests.screens.walks import FIRST, cells

async def main():
    async with running() as user:
        await user.enter("", "")
        before = set(sys.modules)
        await user.enter(*cells(FIRST[:3]))
        await user.paste("120,1\\t2004\\t10150\\n120,2\\t2008\\t9920\\n")
        print("interval" in user.text, sorted(set(sys.modules) - before))

asyncio.run(main())
"""


def test_no_entry_waits_for_an_import(pytestconfig):
    draft(Store(), "pgc5009", NO_SERIES)
    command = [sys.executable, "-c", _TYPING]
    ran = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, check=True)
    assert ran.stdout.strip() == b"True []"


def test_the_demo_says_what_it_is_and_its_documents_outlive_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fieldkit-demo").mkdir()
    with Terminal([*PROGRAM, "demo"]) as term:
        term.see("DEMO")
        term.send("A-1042", ENTER, F2, ENTER)
        term.see("Written")
        term.send(F10)
        assert term.status() == 0
    assert "fieldkit-demo (2)" in term.raw
    assert [one.read_bytes()[:5] for one in tmp_path.glob("fieldkit-demo (2)/*")] == [b"%PDF-"]
