"""One run of the self-test: the examples, and every procedure file."""

import hashlib
import platform
from dataclasses import dataclass, field
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

from engine.message import Refusal
from fieldkit import clock
from fieldkit.procedures import BUILT_IN, built_in_path, own_paths, procedure_file, read_procedure
from fieldkit.selftest.examples import SECTIONS, Outcome, read_section, work_out
from fieldkit.selftest.reference import (
    ABSENT,
    Difference,
    ReferenceTable,
    differences,
    reference_figures,
    reference_tables,
)
from fieldkit.toml_files import read_toml

_LIBRARIES = ("numpy", "scipy", "pydantic")


@dataclass(frozen=True)
class FileCheck:
    """A laboratory's own file has no `tables`: it is only loaded. No `sha256` means unreadable."""

    path: Path
    sha256: str | None
    designation: str = ""
    problem: Refusal | None = None
    tables: list[ReferenceTable] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)

    @property
    def compared(self) -> int:
        return sum(text != ABSENT for text in reference_figures(self.tables).values())

    @property
    def passed(self) -> bool:
        return not self.problem and not self.differences


@dataclass(frozen=True)
class Validation:
    """`sections` has the examples' outcomes under their Russian titles."""

    made: datetime
    platform: str
    sections: dict[str, list[Outcome]]
    built_in: list[FileCheck]
    own: list[FileCheck]

    @property
    def outcomes(self) -> list[Outcome]:
        return [outcome for outcomes in self.sections.values() for outcome in outcomes]

    @property
    def files(self) -> list[FileCheck]:
        return self.built_in + self.own

    @property
    def passed(self) -> bool:
        return all(one.passed for one in self.outcomes) and all(one.passed for one in self.files)


def validate_program(home: Path) -> Validation:
    sections = map(read_section, SECTIONS)
    system = f"{platform.system()} {platform.release()} {platform.machine()}"
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    return Validation(
        clock.now(),
        f"{system}; Python {platform.python_version()}, {libraries}",
        {title: [work_out(one) for one in examples] for title, examples in sections},
        [check_built_in(one) for one in BUILT_IN],
        [_check_own(path, home) for path in own_paths(home)],
    )


def check_built_in(procedure_id: str) -> FileCheck:
    path, tables = built_in_path(procedure_id), reference_tables(procedure_id)
    try:
        procedure = read_procedure(path)
        if "method" not in read_toml(path):
            # The accuracy route borrows these norms; they are compared in their own file.
            procedure = procedure.model_copy(update={"method": None})
    except Refusal as refusal:
        return FileCheck(path, _sha256(path), problem=refusal, tables=tables)
    found = differences(procedure, reference_figures(tables))
    return FileCheck(path, _sha256(path), procedure.designation, None, tables, found)


def _check_own(path: Path, home: Path) -> FileCheck:
    file = procedure_file(path, home)
    designation = file.procedure.designation if file.procedure else ""
    return FileCheck(path, _sha256(path), designation, file.problem)


def _sha256(path: Path) -> str | None:
    try:
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        pass
    return None
