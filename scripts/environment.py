"""The project's own virtual environment, made on first use from the pinned requirements."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv"
BIN = FOLDER / ("Scripts" if os.name == "nt" else "bin")
PYTHON = BIN / ("python.exe" if os.name == "nt" else "python")


def prepare(*, development: bool) -> None:
    """Install what is needed, unless these very pins are installed already."""
    pins = ROOT / "scripts" / ("requirements-dev.txt" if development else "requirements.txt")
    wanted = pins.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    stamp, digest = FOLDER / f"{pins.stem}.installed", hashlib.sha256(wanted).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Setting up {FOLDER}; this needs the network once.", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(FOLDER, with_pip=True, symlinks=os.name != "nt")
    for arguments in (["-r", str(pins)], ["--no-deps", "-e", str(ROOT)]):
        command = [str(PYTHON), "-m", "pip", "install", "--quiet", *arguments]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode:
            sys.exit(f"{done.stderr}\nThe set-up failed. With no network, use the offline bundle.")
    stamp.write_text(digest)


def run(*arguments: str) -> int:
    """Become the environment's Python, where the system can; Windows has to wait for it."""
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    return subprocess.call(command)


def enter() -> None:
    """Start this script again inside the development environment, unless it is there."""
    if Path(sys.prefix).resolve() != FOLDER.resolve():
        prepare(development=True)
        sys.exit(run(*sys.argv))
