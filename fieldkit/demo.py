"""Example verifications, from the invented jobs in `data/demo`, moved to the present."""

import shutil
import tempfile
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

from engine.record import Record
from engine.schema import validate
from fieldkit import clock
from fieldkit.drafts import begin
from fieldkit.entry.printing import documents_folder, unused
from fieldkit.jobs.reading import read_job
from fieldkit.paths import DATA
from fieldkit.sealing import seal
from fieldkit.standards import register
from fieldkit.store.folder import Store
from fieldkit.verification import Verification

# The job, how many days ago it was last worked on, and whether it is sealed.
EXAMPLES = {
    "pgc5009": (350, True),
    "pgc5009-waiting": (3, False),
    "gost-outlier": (1, False),
    "flexar": (1, False),
    "control": (20, True),
}


def add_example(store: Store, name: str) -> Verification:
    days_ago, is_sealed = EXAMPLES[name]
    job = read_job(DATA / "demo" / f"{name}.toml", store.home)
    shift = clock.today() - timedelta(days=days_ago) - (job.record.date or clock.today())
    record = validate(Record, _moved(job.record.dump(), shift))
    register(store, record.standards, record.verifier)
    draft = begin(store, job.procedure, record)
    return seal(store, draft.id) if is_sealed else draft


def keep_documents(store: Store) -> Path | None:
    """Copy what was printed out of a throw-away data folder, and say where it now is."""
    if not any((printed := documents_folder(store)).glob("*")):
        return None
    try:
        return shutil.copytree(printed, unused(Path.cwd() / "fieldkit-demo"))
    except OSError:
        spare = Path(tempfile.mkdtemp(prefix="fieldkit-documents-"))
        return shutil.copytree(printed, spare, dirs_exist_ok=True)


def _moved(data: Any, shift: timedelta, key: str = "") -> Any:
    if isinstance(data, dict):
        return {name: _moved(value, shift, name) for name, value in data.items()}
    if isinstance(data, list):
        return [_moved(item, shift) for item in data]
    if key == "at":
        return datetime.fromisoformat(data) + shift
    return date.fromisoformat(data) + shift if key in ("date", "valid_until") else data
