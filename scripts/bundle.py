"""Build the offline bundles: one archive per platform, with every wheel pinned by hash."""

import argparse
import hashlib
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from email.parser import BytesParser
from pathlib import Path

import environment

if __name__ == "__main__":
    environment.enter()

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

from fieldkit.version import __version__

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
KIT = environment.ROOT / "scripts" / "kit"
PLATFORMS = {
    "linux-x86_64": {"sys_platform": "linux", "os_name": "posix", "platform_system": "Linux"},
    "windows-x64": {"sys_platform": "win32", "os_name": "nt", "platform_system": "Windows"},
}
# glibc 2.28 is Debian 10, Astra Linux 1.7 and RHEL 8; numpy publishes nothing older.
WHEEL_TAGS = {
    "linux-x86_64": ["manylinux2014_x86_64", *(f"manylinux_2_{n}_x86_64" for n in range(17, 29))],
    "windows-x64": ["win_amd64"],
}


def markers(platform: str, python: str) -> dict[str, str]:
    """What the target's Python says of itself. pip would go by this machine's."""
    machine = "AMD64" if platform.startswith("windows") else "x86_64"
    versions = {"python_version": python, "python_full_version": f"{python}.0"}
    return PLATFORMS[platform] | versions | {"platform_machine": machine, "extra": ""}


def pins(target: dict[str, str]) -> list[str]:
    lines = (environment.ROOT / "scripts" / "requirements.txt").read_text().splitlines()
    wanted = [Requirement(line) for line in lines if line.strip() and line[0] != "#"]
    return [
        f"{one.name}{one.specifier}"
        for one in wanted
        if not one.marker or one.marker.evaluate(target)
    ]


def unmet(wheels: list[Path], target: dict[str, str]) -> list[str]:
    """What the wheels themselves require on the target, and do not find among them."""
    versions = dict(parse_wheel_filename(wheel.name)[:2] for wheel in wheels)
    required = {name: _requirements(wheel) for name, wheel in zip(versions, wheels, strict=True)}
    queue, seen, lacking = [(name, "") for name in versions], set(), []
    while queue:
        seen.add(current := queue.pop())
        for one in required[current[0]]:
            if one.marker and not one.marker.evaluate(target | {"extra": current[1]}):
                continue
            name = canonicalize_name(one.name)
            if name in versions and one.specifier.contains(versions[name]):
                queue += {(name, extra) for extra in one.extras} - seen
            else:
                lacking.append(f"{current[0]} needs {one.name}{one.specifier}")
    return sorted(set(lacking))


def _requirements(wheel: Path) -> list[Requirement]:
    with zipfile.ZipFile(wheel) as archive:
        name = min((n for n in archive.namelist() if n.endswith(".dist-info/METADATA")), key=len)
        metadata = BytesParser().parsebytes(archive.read(name))
    return [Requirement(line) for line in metadata.get_all("Requires-Dist", [])]


def _pip(*arguments: str | Path) -> None:
    command = [sys.executable, "-m", "pip", "--quiet", *map(str, arguments)]
    if (done := subprocess.run(command, capture_output=True, text=True)).returncode:
        sys.exit(done.stderr)


def download(platform: str, python: str, folder: Path) -> list[Path]:
    tags = [f"--platform={tag}" for tag in WHEEL_TAGS[platform]]
    options = ["--no-deps", "--only-binary=:all:", f"--python-version={python}", *tags]
    _pip("download", *options, "--dest", folder, *pins(markers(platform, python)))
    return sorted(folder.glob("*.whl"))


def assemble(folder: Path, platform: str, wheels_by_python: dict[str, list[Path]]) -> None:
    """Lay out a bundle: the wheels, a list of them with hashes for each Python, the scripts."""
    (folder / "wheels").mkdir(parents=True)
    for python, wheels in wheels_by_python.items():
        if lacking := unmet(wheels, markers(platform, python)):
            sys.exit(f"{platform}, Python {python} does not resolve: {'; '.join(lacking)}")
        lines = []
        for wheel in wheels:
            (folder / "wheels" / wheel.name).write_bytes(data := wheel.read_bytes())
            lines.append(
                f"./wheels/{wheel.name} --hash=sha256:{hashlib.sha256(data).hexdigest()}\n"
            )
        (folder / f"requirements-{python}.txt").write_text("".join(lines))
    windows = platform.startswith("windows")
    for name in ("install.py", "start.py", "README.txt", "fieldkit.cmd" if windows else "fieldkit"):
        text = (KIT / name).read_text(encoding="utf-8")
        (folder / name).write_text(text, encoding="utf-8", newline="\r\n" if windows else "\n")
        (folder / name).chmod(0o755 if name == "fieldkit" else 0o644)
    (folder / "docs").mkdir()
    for page in (environment.ROOT / "docs").glob("*.*"):
        (folder / "docs" / page.name).write_bytes(page.read_bytes())


def pack(folder: Path, platform: str, output: Path) -> Path:
    """Wheels are compressed already."""
    output.mkdir(parents=True, exist_ok=True)
    if platform.startswith("windows"):
        with zipfile.ZipFile(archive := output / f"{folder.name}.zip", "w") as zipped:
            for path in sorted(folder.rglob("*")):
                zipped.write(path, path.relative_to(folder.parent))
    else:
        with tarfile.open(
            archive := output / f"{folder.name}.tar.gz", "w:gz", compresslevel=1
        ) as tar:
            tar.add(folder, folder.name)
    return archive


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--platform", nargs="+", choices=PLATFORMS, default=list(PLATFORMS))
    parser.add_argument("--python", nargs="+", default=PYTHONS, help="versions to carry wheels for")
    parser.add_argument("--output", type=Path, default=environment.ROOT / "dist")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        _pip("wheel", "--no-deps", "--wheel-dir", scratch, environment.ROOT)
        own = list(scratch.glob("*.whl"))
        for platform in options.platform:
            wheels = {
                python: own + download(platform, python, scratch / platform / python)
                for python in options.python
            }
            folder = scratch / f"fieldkit-{__version__}-{platform}"
            assemble(folder, platform, wheels)
            archive = pack(folder, platform, options.output)
            print(f"{hashlib.sha256(archive.read_bytes()).hexdigest()}  {archive}")


if __name__ == "__main__":
    main()
