"""Names as people type them."""

import re

_LOOKALIKES = str.maketrans("авекмнорстухё", "abekmhopctyxe")
_NOT_A_LETTER = re.compile(r"[\W_]")


def fold(name: str) -> str:
    """One form for a name in any letter case and spacing, with Cyrillic twins of Latin letters."""
    return _NOT_A_LETTER.sub("", name.casefold()).translate(_LOOKALIKES)
