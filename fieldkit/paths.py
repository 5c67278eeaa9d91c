"""Where the user's data and the program's own data files are."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries `data` inside the package; a checkout has it beside.
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"


def default_home() -> Path:
    """`$FIELDKIT_HOME`, else the platform's folder for user data."""
    if chosen := os.environ.get("FIELDKIT_HOME"):
        return Path(chosen).expanduser()
    import platformdirs

    return platformdirs.user_data_path("fieldkit", appauthor=False)
