"""Procedure files: the built-in ones, and the laboratory's own in `<home>/procedures`."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from engine.message import Message, Refusal
from engine.procedure import Procedure, parse_identifier
from engine.procedure_checks import check_procedure
from engine.schema import unknown, validate
from fieldkit.paths import DATA, default_home
from fieldkit.readers.text import decode
from fieldkit.store.atomic import write_atomically
from fieldkit.toml_files import read_toml

BUILT_IN = ("pgc5009", "gost-8.485", "jetchrom", "flexar", "pnd-f-13.1.7")


@dataclass(frozen=True)
class ProcedureFile:
    """A file, with the procedure that it holds or else what is wrong with it."""

    path: Path
    procedure: Procedure | None
    problem: Refusal | None = None


def own_folder(home: Path | None = None) -> Path:
    return (home or default_home()).absolute() / "procedures"


def built_in_path(procedure_id: str) -> Path:
    return DATA / "procedures" / f"{procedure_id}.toml"


@cache
def _built_in(procedure_id: str) -> Procedure:
    data = tomllib.loads(built_in_path(procedure_id).read_text(encoding="utf-8"))
    return _build(data, None)


def load_procedure(procedure_id: str, home: Path | None = None) -> Procedure:
    """The procedure with this id, in any letter case."""
    wanted = procedure_id.strip().lower()
    if wanted in BUILT_IN:
        return _built_in(wanted)
    return read_procedure(procedure_path(wanted, home), home)


def procedure_path(procedure_id: str, home: Path | None = None) -> Path:
    wanted = procedure_id.strip().lower()
    if wanted in BUILT_IN:
        return built_in_path(wanted)
    claims = _claims(home)
    paths = [path for path, claimed in claims.items() if claimed == wanted]
    if not paths:
        for path, claimed in claims.items():
            if path.stem.lower() == wanted:
                refusal = Refusal.of("procedure.other_id", id=claimed[:60], wanted=wanted)
                raise refusal.at("id").in_file(path)
        known = [*BUILT_IN, *sorted(set(claims.values()) - set(BUILT_IN))]
        raise Refusal(unknown("procedure.unknown", procedure_id, known))
    if len(paths) > 1:
        raise Refusal.of("procedure.same_id", id=wanted, other=paths[0]).at("id").in_file(paths[1])
    return paths[0]


def read_procedure(path: Path, home: Path | None = None) -> Procedure:
    """A laboratory's own file, checked whole."""
    try:
        procedure = _build(read_toml(path), home)
        if procedure.id in BUILT_IN and path.resolve() != built_in_path(procedure.id).resolve():
            raise Refusal.of("procedure.built_in_id", id=procedure.id).at("id")
    except Refusal as refusal:
        raise refusal.in_file(path) from None
    return procedure


def own_id(data: dict[str, Any]) -> str:
    """The id of a laboratory's procedure, checked as far as it can be without its other files."""
    procedure = _parsed(data)
    if procedure.id in BUILT_IN:
        raise Refusal.of("procedure.built_in_id", id=procedure.id).at("id")
    accuracy = procedure.operations.accuracy
    if procedure.method or not (accuracy and accuracy.method) or accuracy.method in BUILT_IN:
        _build(data, None)
    return procedure.id


def procedure_files(home: Path | None = None) -> list[ProcedureFile]:
    """Every procedure, the built-in ones first. A bad file never hides the others."""
    files = [ProcedureFile(built_in_path(one), _built_in(one)) for one in BUILT_IN]
    return files + [procedure_file(path, home) for path in own_paths(home)]


def procedure_file(path: Path, home: Path | None = None) -> ProcedureFile:
    try:
        procedure = read_procedure(path, home)
        if path.absolute() in own_paths(home):
            procedure_path(procedure.id, home)  # No other file may claim its id.
    except Refusal as refusal:
        return ProcedureFile(path, None, refusal)
    return ProcedureFile(path, procedure)


def shadowing(procedure_id: str, home: Path | None = None) -> list[Message]:
    """A warning for each own file that means to replace this built-in procedure, and does not."""
    claims = _claims(home) if procedure_id in BUILT_IN else {}
    return [
        Message.of("procedure.shadowed", file=path, id=procedure_id)
        for path, claimed in claims.items()
        if claimed == procedure_id
    ]


def procedure_warnings(carried: Procedure, home: Path | None = None) -> list[Message]:
    """A warning if the procedure's file no longer says what a record's own copy does."""
    try:
        same = load_procedure(carried.id, home) == carried
    except Refusal:
        return [Message.of("procedure.gone", id=carried.id)]
    return shadowing(carried.id, home) if same else [Message.of("procedure.changed", id=carried.id)]


def copy_procedure(source_id: str, new_id: str, home: Path | None = None) -> Path:
    """Start a laboratory's own procedure from another's file, comments and all."""
    new_id = parse_identifier(new_id)
    if new_id in BUILT_IN:
        raise Refusal.of("procedure.built_in_id", id=new_id)
    text = decode(procedure_path(source_id, home).read_bytes())
    path = own_folder(home) / f"{new_id}.toml"
    for other, claimed in _claims(home).items():
        if claimed == new_id or other.name.lower() == path.name:
            raise Refusal.of("procedure.file_exists").in_file(other)
    write_atomically(path, re.sub(r"(?m)^id\s*=.*$", f'id = "{new_id}"', text, count=1).encode())
    return path


def own_paths(home: Path | None) -> list[Path]:
    folder = own_folder(home)
    paths = folder.iterdir() if folder.is_dir() else ()
    return sorted(one for one in paths if one.suffix.lower() == ".toml" and one.name[0] != ".")


def _claims(home: Path | None) -> dict[Path, str]:
    """The id that each own file claims; one that cannot be read is known by its name."""
    claims = {}
    for path in own_paths(home):
        try:
            claims[path] = str(read_toml(path).get("id", path.stem)).strip().lower()
        except Refusal:
            claims[path] = path.stem.lower()
    return claims


def _parsed(data: dict[str, Any]) -> Procedure:
    return validate(Procedure, data | {"substances": _with_common(data.get("substances", {}))})


def _build(data: dict[str, Any], home: Path | None) -> Procedure:
    """A procedure that stands alone, so that a record can carry it: all it refers to is in it."""
    procedure = _parsed(data)
    accuracy = procedure.operations.accuracy
    if accuracy and accuracy.method and not procedure.method:
        try:
            source = _method_source(accuracy.method, home)
        except Refusal as refusal:
            raise (
                refusal if refusal.file else refusal.at("operations", "accuracy", "method")
            ) from None
        substances = source.substances | procedure.substances
        procedure = procedure.model_copy(update={"method": source.method, "substances": substances})
    check_procedure(procedure)
    return procedure


def _method_source(procedure_id: str, home: Path | None) -> Procedure:
    # Looking before loading keeps two files that name each other from going round for ever.
    if "method" not in read_toml(procedure_path(procedure_id, home)):
        raise Refusal.of("procedure.no_method", id=procedure_id)
    return load_procedure(procedure_id, home)


@cache
def common_substances() -> dict[str, dict[str, Any]]:
    """The tables of the substances that every procedure knows."""
    return tomllib.loads((DATA / "substances.toml").read_text(encoding="utf-8"))


def _with_common(own: Any) -> Any:
    if not isinstance(own, dict):
        return own
    common = common_substances()
    return common | {
        key: common.get(key, {}) | figures if isinstance(figures, dict) else figures
        for key, figures in own.items()
    }
