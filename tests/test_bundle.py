"""The bundle's layout, installer and launcher, on two tiny made-up wheels."""

import os
import subprocess
import sys
import tarfile
import zipfile
from importlib import import_module
from pathlib import Path

import pytest

PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
PROGRAM = "import os, sys\ndef main(): print(os.environ['FIELDKIT_HOME'], sys.argv[1:], __file__)"


@pytest.fixture
def bundle(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "scripts")
    return import_module("bundle")


def wheel(folder, name, requires=(), **files):
    path = folder / f"{name}-1.0-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as archive:
        lines = [f"Name: {name}", "Version: 1.0", *(f"Requires-Dist: {one}" for one in requires)]
        archive.writestr(f"{name}-1.0.dist-info/METADATA", "\n".join(lines))
        for module, text in {"__init__": "", **files}.items():
            archive.writestr(f"{name}/{module}.py", text)
    return path


def test_a_package_that_only_windows_needs_is_pinned_and_missed_if_absent(bundle, tmp_path):
    windows, linux = (bundle.markers(one, "3.11") for one in ("windows-x64", "linux-x86_64"))
    assert {one.split("==")[0] for one in {*bundle.pins(windows)} - {*bundle.pins(linux)}} == {
        "colorama"
    }
    wheels = [
        wheel(tmp_path, "top", ["base[fancy]>=1", "paint; sys_platform == 'win32'"]),
        wheel(tmp_path, "base", ["top>=2; extra == 'fancy'", "unused; extra == 'docs'"]),
    ]
    assert bundle.unmet(wheels, linux) == ["base needs top>=2"]
    assert bundle.unmet(wheels, windows) == ["base needs top>=2", "top needs paint"]


@pytest.fixture
def stick(bundle, tmp_path):
    """A bundle unpacked under a name with a space and Cyrillic."""
    wheels = [wheel(tmp_path, "fieldkit", ["other"], cli=PROGRAM), wheel(tmp_path, "other")]
    bundle.assemble(tmp_path / "kit", "linux-x86_64", {PYTHON: wheels})
    with tarfile.open(bundle.pack(tmp_path / "kit", "linux-x86_64", tmp_path)) as archive:
        archive.extractall(tmp_path / "моя флешка", filter="data")
    return tmp_path / "моя флешка" / "kit"


def launch(folder, *arguments):
    variables = {"PATH": os.environ["PATH"], "PYTHON": sys.executable, "LANG": "C.UTF-8"}
    command = [folder / "fieldkit", *arguments]
    return subprocess.run(command, env=variables, capture_output=True, encoding="utf-8")


@pytest.mark.skipif(os.name == "nt", reason="it runs the Linux launcher")
def test_it_runs_wherever_it_is_moved_with_its_data_beside_it(stick):
    assert "Unpacking 2 packages" in launch(stick).stderr
    moved = stick.rename(stick.with_name("moved"))
    ran = launch(moved, "a b")
    assert ran.stdout == f"{moved}/data ['a b'] {moved}/lib/{PYTHON}/fieldkit/cli.py\n"
    assert ran.stderr == ""


def test_a_damaged_wheel_stops_the_installer(stick):
    with (stick / "wheels" / "other-1.0-py3-none-any.whl").open("ab") as file:
        file.write(b"x")
    ran = subprocess.run([sys.executable, stick / "install.py"], capture_output=True)
    assert (ran.returncode, b"missing or damaged" in ran.stderr) == (1, True)
    assert not (stick / "lib").exists()
