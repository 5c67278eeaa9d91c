"""The real program on a pseudo-terminal."""

import os
import select
import subprocess
import sys
from contextlib import contextmanager

import pytest

from fieldkit.store.folder import Store
from tests.jobs import draft
from tests.screens.steps import NO_SERIES

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no pseudo-terminals")

PATIENCE = 30  # Seconds.


@contextmanager
def started(prelude=""):
    """The process, and the terminal's own end."""
    ours, theirs = os.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80", "LINES": "24", "PYTHONUTF8": "1"}
    command = [sys.executable, "-c", f"{prelude}\nfrom fieldkit.cli import main\nmain()"]
    process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment)
    os.close(theirs)
    try:
        with open(ours, "r+b", buffering=0) as terminal:  # noqa: PTH123
            yield process, terminal
    finally:
        process.kill()
        process.wait()


def read_until(terminal, words):
    shown = b""
    while words.encode() not in shown:
        assert select.select([terminal], [], [], PATIENCE)[0], shown
        shown += terminal.read(65536)
    return shown.decode(errors="replace")


def test_the_first_screen_loads_no_engine_and_leaves_the_mouse_alone():
    draft(Store(), "pgc5009")
    heavy = "{'numpy', 'pydantic', 'typer'} & set(sys.modules)"
    cold = "import atexit, sys, screens.warming; screens.warming.MODULES = ()"
    with started(f"{cold}; atexit.register(lambda: print({heavy}, 'end'))") as (process, terminal):
        shown = read_until(terminal, "F10")
        terminal.write(b"\x11")
        assert "set() end" in read_until(terminal, " end")
        assert process.wait(PATIENCE) == 0
    assert "\x1b[?1000h" not in shown


def test_a_closed_terminal_ends_the_process():
    with started() as (process, terminal):
        read_until(terminal, "F10")
        terminal.close()
        assert process.wait(PATIENCE) != 0


def test_an_unexpected_error_leaves_a_log_and_one_line(home):
    fault = "from screens.home.records import HomePage\nHomePage.press = lambda *_: 1 / 0"
    with started(fault) as (process, terminal):
        read_until(terminal, "F10")
        terminal.write(b"x")
        shown = read_until(terminal, ".log")
        assert process.wait(PATIENCE) == 1
    (log,) = (home / "logs").iterdir()
    assert "Traceback" in log.read_text(encoding="utf-8")
    assert "Traceback" not in shown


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
    with started("import sys; sys.argv.append('demo')") as (process, terminal):
        assert "DEMO" in read_until(terminal, "F10")
        terminal.write(b"A-1042\r\x1bOQ\r")
        read_until(terminal, "Written")
        terminal.write(b"\x11")
        read_until(terminal, "fieldkit-demo (2)")
        assert process.wait(PATIENCE) == 0
    assert [one.read_bytes()[:5] for one in tmp_path.glob("fieldkit-demo (2)/*")] == [b"%PDF-"]
