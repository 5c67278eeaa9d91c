"""TOML as people save it. What has one possible meaning is read; the rest is refused by line."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomli_w

from engine.message import Refusal
from fieldkit.readers.text import decode, read_bytes

LARGEST_FILE = 10 * 2**20
MOST_TOKENS = 500_000
DEEPEST = 32

_TOKEN = re.compile(
    r"""
      \"{3} (?: [^"\\]++ | \\. | "(?!"") )*+ "{0,5}
    | '{3} (?: [^']++ | '(?!'') )*+ '{0,5}
    | " (?: [^"\\\n]++ | \\[^\n] )*+ "?
    | ' [^'\n]*+ '?
    | [“„] [^“”\n]*+ [“”]? | « [^»\n]*+ »?
    | \# [^\n]*+ (?: \n [ \t]*+ \# [^\n]*+ )*+
    | \n++ | [\[\]{},;=]
    | [^"'“„«\#\[\]{},;=\n]++
    """,
    re.VERBOSE | re.DOTALL,
)
_QUOTES = ('""', "''", "“”", "„“", "„”", "””", "‘’", "«»")
_SPACES = str.maketrans("\u00a0\u202f\u2009\u200b\ufeff", "     ")
# [65,69, 65,53] is four whole numbers to TOML, and two fractions to a Russian.
_TWO_READINGS = re.compile(r"\[\s*(?=[^\]]*\d,\d)-?\d+(,\d+)?(,\s+-?\d+(,\d+)?)+,?\s*\]")


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return parse_toml(decode(read_bytes(path, LARGEST_FILE)))
    except Refusal as refusal:
        raise refusal.in_file(path) from None


def parse_toml(text: str) -> dict[str, Any]:
    statements = list(_statements(text))
    try:
        return tomllib.loads(text)
    except ValueError:
        mended = "".join(_mended(tokens) for tokens in statements)
    try:
        return tomllib.loads(mended)
    except ValueError as error:
        found = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", str(error))
        lines = text.rstrip("\n").split("\n")
        line = min(int(found[1]), len(lines)) if found and found[1] else _first_bad(statements)
        reason = str(error)[: found.start() if found else 80][:200]
        code = "toml.repeated" if re.match("Cannot|Duplicate", reason) else "toml.syntax"
        raise Refusal.of(code, line=line, text=lines[line - 1].strip()[:60], why=reason) from None


def _first_bad(statements: list[list[str]]) -> int:
    line = 1
    for tokens in statements:
        if not _is_valid(_mended(tokens)):
            return line
        line += "".join(tokens).count("\n")
    return 1


def _statements(text: str) -> Iterator[list[str]]:
    """The tokens of each header or `key = value`, checked against the limits on the way."""
    tokens: list[str] = []
    depth = dots = start = 0
    for count, match in enumerate(_TOKEN.finditer(text)):
        tokens.append(token := match[0])
        if token[0] in "[]{},;=\n":
            depth, dots = max(0, depth + (token in "[{") - (token in "]}")), 0
        elif token[0] not in "\"'“„«#":
            dots += token.count(".")
        if count > MOST_TOKENS:
            raise Refusal.of("toml.too_much", line=_line_at(text, match.start()))
        if max(depth, dots) > DEEPEST:
            raise Refusal.of("toml.too_deep", line=_line_at(text, match.start()), most=DEEPEST)
        if (token[0] == "\n" and not depth) or match.end() == len(text):
            plain = "".join(
                "" if one[0] == "#" else one if one[0] not in "\"'" else "x" for one in tokens
            )
            if found := _TWO_READINGS.search(plain):
                raise Refusal.of("toml.commas", line=_line_at(text, start), text=found[0][:40])
            yield tokens
            tokens, start = [], match.end()


def _line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def _is_valid(text: str) -> bool:
    try:
        tomllib.loads(text)
    except ValueError:
        return False
    return True


def _mended(tokens: list[str]) -> str:
    """The statement as valid TOML on as many lines, if it can be made so."""
    if _is_valid(original := "".join(tokens)):
        return original
    kept = [
        one if one[0] in "\"'“„«" else one.translate(_SPACES) for one in tokens if one[0] != "#"
    ]
    text = (_pair(kept) if "=" in kept else "".join(kept)).strip()
    return text + "\n" * (original.count("\n") - text.count("\n")) if _is_valid(text) else original


def _pair(tokens: list[str]) -> str:
    equals = tokens.index("=") if "=" in tokens else len(tokens)
    return f"{''.join(tokens[:equals]).strip()} = {_value(tokens[equals + 1 :])}"


def _value(tokens: list[str]) -> str:
    """Whatever TOML cannot read becomes a string: each field reads `0,125 мкл` for itself."""
    text = "".join(tokens).strip()
    if not text or _is_valid(f"x = {text}"):
        return text
    solid = [index for index, token in enumerate(tokens) if token.strip()]
    inner = tokens[solid[0] + 1 : solid[-1]]
    if text[0] + text[-1] == "[]":
        items = _split(inner, ";") if len(_split(inner, ";")) > 1 else _split(inner, ",")
        items = items if "".join(items[-1]).strip() else items[:-1]
        # A bare comma among items that were not valid as they stood may be a decimal one.
        if ";" not in inner and re.search(r"\d,\d", text) and not {"{", "["} & set(inner):
            return text
        return f"[{', '.join(map(_value, items))}]"
    if text[0] + text[-1] == "{}":
        pairs: list[list[str]] = []
        for part in _split(inner, ","):
            if "=" in part or not pairs:
                pairs.append(part)
            elif "".join(part).strip():
                pairs[-1] += [",", *part]
        return f"{{{', '.join(map(_pair, pairs))}}}"
    if "=" in tokens or "\n" in text:
        return text
    if len(text) > 1 and text[0] + text[-1] in _QUOTES:
        text = text[1:-1]
    elif text[0] in "\"'[{":
        return text
    return tomli_w.dumps({"x": text}).removeprefix("x = ").strip()


def _split(tokens: list[str], separator: str) -> list[list[str]]:
    parts: list[list[str]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token in "[{") - (token in "]}")
        if token == separator and not depth:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts
