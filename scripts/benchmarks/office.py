"""Listing, searching and syncing a large store."""

import json
import sys
from collections.abc import Iterator
from datetime import date
from functools import cache
from pathlib import Path

from benchmarks.measure import FIELDKIT, Bench, Row, run, shown
from fieldkit.demo import add_example
from fieldkit.store.document import TABLE, new_id, with_digest
from fieldkit.store.folder import Store

_BARE = "import typer\ndef main(name: str) -> None: print(name)\ntyper.run(main)"
_TARGETED = 10_000


@cache
def filled_home(folder: Path, count: int) -> Path:
    """A data folder with this many sealed records of different instruments, not yet indexed."""
    model = add_example(Store(folder / "model"), "pgc5009").document
    store = Store(folder / f"home-{count}")
    store.records.mkdir(parents=True)
    for number in range(count):
        name = new_id(date.fromordinal(739_000 + number % 365))
        named = {"serial": f"{number:06}", "owner": f"АО «Завод {number % 200}»"}
        record = model["record"] | {"instrument": model["record"]["instrument"] | named}
        summary = model["summary"] | named | {"number": name}
        changes = {"id": name, "record": record, "summary": summary}
        document = with_digest(model | changes | {"seal": model["seal"] | {"number": name}})
        text = json.dumps({TABLE: {"1": document}}, ensure_ascii=False, separators=(",", ":"))
        store.path(name).write_text(text, encoding="utf-8")
    return store.home


def rows(bench: Bench) -> Iterator[Row]:
    for count in (bench.records, bench.records * 10):
        home, size = filled_home(bench.folder, count), f"{count:,} records"
        (home / "cache" / "index").unlink(missing_ok=True)
        yield Row("Rebuilding a lost index", size, shown(run([*FIELDKIT, "list"], home).seconds))
        start = bench.commands([*FIELDKIT, "list"], home=bench.folder / "empty")[0].seconds
        sync = [*FIELDKIT, "sync", str(bench.folder / f"stick-{count}")]
        yield Row("First sync to a folder", size, shown(run(sync, home).seconds))
        floor, listed, found, synced = bench.commands(
            [sys.executable, "-c", _BARE, "list"],
            [*FIELDKIT, "list"],
            [*FIELDKIT, "list", "--owner", "завод 17", "--verdict", "fit"],
            sync,
            home=home,
        )
        empty, bare = f"{shown(start)} to start", f"{shown(floor.seconds)}, Typer"
        for what, seconds, beside, most in (
            ("`list`, after start-up", listed.seconds - start, empty, 0.3),
            ("Search, after start-up", found.seconds - start, empty, 0.3),
            ("Folder sync with nothing new", synced.seconds, bare, 2),
        ):
            row = Row(what, size, shown(max(seconds, 0)), beside)
            yield (
                row._replace(target=f"{most} s", met=seconds < most) if count <= _TARGETED else row
            )
