"""The program opens no connection and starts no other program, except `ssh` in `sync`."""

import json
import subprocess
import sys

from fieldkit.cli.commands import COMMANDS
from fieldkit.store.folder import Store
from tests.filling.runs import injection
from tests.jobs import draft, job_file, sealed

# An audit hook cannot be removed, so it lives in a process of its own. It stops what it sees.
WATCHED = """
import json, sys

EVENTS = ("socket.connect", "socket.bind", "socket.send", "socket.getaddrinfo",
          "socket.gethostby", "subprocess.Popen", "os.system", "os.exec", "os.posix_spawn")
seen, ran = [], []

def watch(event, arguments):
    if event.startswith(EVENTS):
        seen.append(event)
        raise PermissionError(event)

sys.addaudithook(watch)
from fieldkit.cli import run

for line in json.loads(sys.argv[1]):
    ran.append([run(line), seen[:]])
    seen.clear()
print("\\n" + json.dumps(ran))
"""


def watched(folder, lines):
    """Each command line's exit status, and what it tried to open."""
    command = [sys.executable, "-c", WATCHED, json.dumps([line.split() for line in lines])]
    done = subprocess.run(
        command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=True
    )
    return dict(zip(lines, json.loads(done.stdout.splitlines()[-1]), strict=True))


def test_only_a_sync_over_ssh_reaches_outside(tmp_path, monkeypatch):
    monkeypatch.setenv("FIELDKIT_SSH", sys.executable)  # A stand-in, which is never started.
    store, job = Store(), job_file(tmp_path, "pgc5009").name
    done, begun = sealed(store), draft(store)
    (tmp_path / "run.csv").write_bytes(injection((60, 100)).data)
    offline = [
        *("demo", f"check {job}", "blank pgc5009", f"import {job}", "list", "trace run.csv"),
        *(f"{name} {begun.id}" for name in ("export", "show", "discard", "restore", "seal")),
        *(f"protocol {done.id} -o protocol.{kind}" for kind in ("pdf", "docx", "txt")),
        *(f"certificate {done.id} -o certificate.pdf", "template -o form.docx"),
        *(f"arshin {done.id} -o fund.xml --cipher АБВ --attach", f"journal {done.id}"),
        *(
            f"history {done.record.instrument.serial}",
            f"amend {done.id} --reason typo",
            "logbook -o log.csv",
        ),
        *("due", "audit", "procedure list", "settings", "selftest", "sync stick"),
        "solution plan 1mg/cm3 0.01mg/cm3 --error 1",
    ]
    assert {line.split()[0] for line in offline} == COMMANDS.keys()
    found = watched(tmp_path, [*offline, online := "sync ssh://office.invalid/office"])
    assert found.pop(online) == [1, ["subprocess.Popen"]]
    assert found == {line: [0, []] for line in offline}
