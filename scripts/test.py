"""Run every check: ruff, mypy, import-linter and pytest. Arguments go to pytest."""

import subprocess
import sys

import environment

CHECKS = (
    ("ruff", "check", "."),
    ("ruff", "format", "--check", "."),
    ("mypy",),
    ("lint-imports", "--no-cache"),
    ("pytest", "-q", "-rs", "--numprocesses=auto", "--dist=worksteal", *sys.argv[1:]),
)


def main() -> int:
    environment.prepare(development=True)
    failed = []
    for tool, *arguments in CHECKS:
        print("$", tool, *arguments, flush=True)
        if subprocess.call([environment.BIN / tool, *arguments], cwd=environment.ROOT):
            failed.append(tool)
    if failed:
        print("Failed:", ", ".join(failed), file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
