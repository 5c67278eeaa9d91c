"""Install fieldkit into this folder. It needs no network, no pip and no administrator.

The wheels are simply unpacked, with no links and no absolute paths, so that the folder works
from a FAT stick under any drive letter.
"""

import hashlib
import shutil
import sys
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
PYTHON = f"{sys.version_info[0]}.{sys.version_info[1]}"


def installed() -> Path:
    """The folder of packages for this Python, unpacked now if it is not there whole."""
    pins = HERE / f"requirements-{PYTHON}.txt"
    if not pins.exists() or sys.maxsize < 2**32:
        known = ", ".join(sorted(one.stem.split("-")[1] for one in HERE.glob("requirements-*.txt")))
        sys.exit(f"This is Python {PYTHON}. Run the bundle with a 64-bit Python {known}.")
    library = HERE / "lib" / PYTHON
    stamp, wanted = library / "installed.txt", pins.read_bytes()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return library
    wheels = [_checked(*line.split(" --hash=sha256:")) for line in wanted.decode().splitlines()]
    print(f"Unpacking {len(wheels)} packages into {library}", file=sys.stderr)
    try:
        shutil.rmtree(library, ignore_errors=True)
        for wheel in wheels:
            with zipfile.ZipFile(wheel) as archive:
                archive.extractall(library)
        stamp.write_bytes(wanted)
    except OSError as error:
        sys.exit(f"{error}\nCopy this folder to a place that is writable and has 500 MB free.")
    return library


def _checked(name: str, sha256: str) -> Path:
    wheel = HERE / name
    if not wheel.is_file() or hashlib.sha256(wheel.read_bytes()).hexdigest() != sha256:
        sys.exit(f"{wheel} is missing or damaged. Unpack the bundle again.")
    return wheel


if __name__ == "__main__":
    installed()
    launcher = HERE / ("fieldkit.cmd" if sys.platform == "win32" else "fieldkit")
    print(f"Installed. Run {launcher}; its data is kept in {HERE / 'data'}.")
