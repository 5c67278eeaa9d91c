"""Run fieldkit from this folder, with its data beside it."""

import os
import sys

from install import HERE, installed

if __name__ == "__main__":
    sys.path[0] = str(installed())
    os.environ.setdefault("FIELDKIT_HOME", str(HERE / "data"))
    from fieldkit.cli import main

    main()
