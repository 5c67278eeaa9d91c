"""Where the user's data and the program's own data files are."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries `data` inside the package; a checkout has it beside.
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"


def expanded(path: str | Path) -> Path:
    """With `~` as the home folder. `Path.expanduser` would raise on Word's `~$blank.docx`."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def default_home() -> Path:
    """`$FIELDKIT_HOME`, else the platform's folder for user data."""
    if chosen := os.environ.get("FIELDKIT_HOME"):
        return expanded(chosen)
    import platformdirs

    return platformdirs.user_data_path("fieldkit", appauthor=False)
