"""`check` and the protocol, as whole commands."""

import sys
from collections.abc import Iterator

from benchmarks.measure import FIELDKIT, Bench, Row, shown
from fieldkit.drafts import begin
from fieldkit.jobs.reading import read_job
from fieldkit.jobs.writing import job_text
from fieldkit.paths import DATA
from fieldkit.sealing import seal
from fieldkit.store.folder import Store

_BARE = "import numpy, typer\ndef main(name: str) -> None: print(name)\ntyper.run(main)"


def rows(bench: Bench) -> Iterator[Row]:
    store, path = Store(), bench.folder / "job.toml"
    for count, size in ((1, "1 detector"), (10, "10 detectors")):
        data = read_job(DATA / "demo" / "pgc5009.toml").record.dump()
        path.write_text(job_text(data | {"detectors": data["detectors"] * count}), encoding="utf-8")
        job = read_job(path)
        sealed = seal(store, begin(store, job.procedure, job.record).id)
        floor, check, protocol = bench.commands(
            [sys.executable, "-c", _BARE, "job"],
            [*FIELDKIT, "check", path],
            [*FIELDKIT, "protocol", sealed.id, "-o", bench.folder / "protocol.pdf"],
        )
        ratio, bare = check.seconds / floor.seconds, f"{shown(floor.seconds)}, Typer with numpy"
        found = f"{shown(check.seconds)}, ×{ratio:.2f}"
        for row in (
            Row("`check` of a typed job", size, found, bare, "×1.5", ratio <= 1.5),
            Row("Protocol as PDF", size, shown(protocol.seconds), bare, "1 s", protocol[0] <= 1),
        ):
            yield row if count == 1 else Row(*row[:4])
