"""Text for terminals and fonts that have no signs beyond ASCII."""

import os
import re
import unicodedata

_RAISED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_SIGNS = str.maketrans(
    f"{_RAISED}─│┤└┬·×−–—“”„«»’′µμ✓✗○■█░›↑↓←", '-0123456789-|+++*x---"""""\'\'uu+xo##.>^v<'
) | str.maketrans(
    {"≤": "<=", "≥": ">=", "±": "+/-", "…": "..", "→": "->", "√": "sqrt", "№": "N", "°": ""}
)


def needs_ascii(encoding: str | None) -> bool:
    """Whether a terminal of this encoding, or its user, wants no such signs."""
    asked = os.environ.get("FIELDKIT_ASCII", "") not in ("", "0")
    return asked or not (encoding or "").lower().startswith("utf")


def in_ascii(text: str) -> str:
    """Signs and powers in ASCII. Letters stay: an 8-bit terminal has those of its language."""
    if text.isascii():
        return text
    text = re.sub(f"·10([{_RAISED}]+)", r"e\1", text.replace(" · ", " | "))
    text = unicodedata.normalize("NFKC", text.translate(_SIGNS))
    return "".join(one if one.isascii() or one.isalpha() else "?" for one in text)
