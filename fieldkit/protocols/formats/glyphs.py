"""What the fonts inside Typst can print. One character outside them would fail a PDF/A export."""

import re
import unicodedata

# Latin, Greek, Cyrillic, punctuation, indices, letter-like signs, arrows and mathematics.
PRINTABLE = (
    "\n\x20-\x7e\xa0-\u017f\u0391-\u03a1\u03a3-\u03c9\u0400-\u045f\u0490-\u04ff"
    "\u2002-\u200a\u2010-\u2027\u202f\u2030\u2032\u2033\u2039\u203a\u2070\u2074-\u208e"
    "\u20ac\u20bd\u2103\u2116\u2122\u2153-\u217f\u2190-\u2199\u2200-\u22a5\u22c5"
    "\u2500-\u25ff\u2713\u2717\ufffd"
)
_OTHER = re.compile(f"[^{PRINTABLE}]")


def with_glyphs(text: str) -> str:
    """The text with each other character as �, so that the reader sees that one was there."""
    return _OTHER.sub("\ufffd", unicodedata.normalize("NFC", text))
