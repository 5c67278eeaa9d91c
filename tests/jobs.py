"""Made-up jobs, all fit, with figures round enough to follow by hand."""

from copy import deepcopy

from engine.evaluate import evaluate
from engine.record import Record
from engine.schema import validate
from fieldkit.drafts import begin
from fieldkit.jobs.writing import job_text
from fieldkit.journal import put
from fieldkit.procedures import load_procedure
from fieldkit.sealing import seal

FIRST_AT, LATER_AT = "2026-05-12T10:00:00+03:00", "2026-05-14T10:30:00+03:00"


def around(mean, rsd, count=5):
    """Evenly spaced values with exactly this mean and relative deviation (%)."""
    step = mean * rsd / 100 / (count * (count + 1) / 12) ** 0.5
    return [mean + step * (index - (count - 1) / 2) for index in range(count)]


def _two_series(first=5, later=5):
    """Every deviation is 0.4 %, and every mean grows by 0.5 %."""
    means = {"retention": 120, "height": 2000, "area": 10_000}
    return {
        "first": {"at": FIRST_AT} | {key: around(one, 0.4, first) for key, one in means.items()},
        "later": {"at": LATER_AT, "continuous": True}
        | {key: around(one * 1.005, 0.4, later) for key, one in means.items()},
    }


def _job(procedure, instrument, **parts):
    room = {"temperature": 21, "humidity": 45, "pressure": 100, "voltage": 220, "frequency": 50}
    return {
        "procedure": procedure,
        "kind": "periodic",
        "date": "2026-05-14",
        "verifier": "Поверитель",
        "organisation": "ООО «Пример»",
        "instrument": {
            "type": instrument,
            "serial": "0071",
            "owner": "АО «Заказчик»",
            "registry_number": "00000-00",
            "modification": "исп. 1",
        },
        "checks": {"preparation": True, "inspection": True, "trial": True},
        "standards": [
            {"name": "Образец", "number": "ГСО 0000-00", "year": 2025, "valid_until": "2027-12-31"}
        ],
        "conditions": [
            {"at": "2026-05-12T09:30:00+03:00"} | room,
            {"at": "2026-05-14T10:00:00+03:00"} | room,
        ],
    } | parts


_PASSPORT = {
    "noise": "2e-14 A",
    "drift": "4e-13 A/h",
    "detection_limit": "5e-12 g/s",
    "rsd_retention": 1,
    "rsd_area": 2,
    "change_retention": 2,
    "change_area": 5,
}
_BENZENE = {
    "substance": "benzene",
    "calibration": [
        {"concentration": 0.01, "area": [98, 100, 102]},
        {"concentration": 0.1, "area": [1030, 1040, 1050]},
        {"concentration": 1.0, "area": [9500, 9600, 9700]},
    ],
    "recheck": [
        {"concentration": 0.01, "area": [104, 105, 106]},
        {"concentration": 1.0, "area": [9100, 9200, 9300]},
    ],
    "control": {"nominal": 50, "measured": [44, 46]},
}
_JOBS = {
    "pgc5009": _job(
        "pgc5009",
        "PGC5009",
        detectors=[
            {
                "model": "FID",
                "unit": "mV",
                "baseline": {"noise": 0.01},
                "sample": {"substance": "toluene", "volume": "0.125 µl", "split": "1/11"},
            }
            | _two_series()
        ],
    ),
    "gost": _job(
        "gost-8.485",
        "ГХ-1",
        detectors=[
            {
                "model": "FID",
                "unit": "mV",
                "gain": 1e9,
                "limits": _PASSPORT,
                "baseline": {"noise": 0.01, "drift": 0.2, "filtered": True},
                "sample": {"substance": "heptane", "volume": "1 µl", "concentration": "1 mg/cm3"},
            }
            | _two_series(8, 5)
        ],
    ),
    "jetchrom": _job(
        "jetchrom",
        "JETchrom",
        detectors=[
            {
                "model": "UVV-105M",
                "unit": "mAU",
                "baseline": {"noise": 0.002, "drift": 0.05},
                "sample": {
                    "substance": "phenol",
                    "volume": "20 µl",
                    "concentration": "1e-3 mg/cm3",
                    "flow": "1 cm3/min",
                },
                "detection": {"height": [2], "width": [6]},
            }
            | _two_series(6, 6),
            {
                "model": "CD-512",
                "channel": "anions",
                "unit": "µS/cm",
                "baseline": {"noise": 0.44, "drift": 1.1},
                "sample": {
                    "substance": "chloride",
                    "volume": "50 µl",
                    "concentration": "2e-4 mg/cm3",
                    "flow": "1.5 cm3/min",
                },
                "detection": {"area": [100]},
            }
            | _two_series(6, 6),
        ],
    ),
    "flexar": _job(
        "flexar",
        "Flexar",
        software={"name": "Chromera", "version": "4.1"},
        detectors=[
            {
                "model": "UV-Vis",
                "unit": "mAU",
                "baseline": {"noise": 0.005, "drift": 0.05},
                "sample": {
                    "substance": "anthracene",
                    "volume": "20 µl",
                    "concentration": "1e-6 g/cm3",
                    "flow": "1 cm3/min",
                },
            }
            | _two_series(6, 2)
        ],
    ),
    "control": _job(
        "pnd-f-13.1.7", "ГХ-1", method={"name": "pnd-f-13.1.7", "analytes": [_BENZENE]}
    ),
    "accuracy": _job("gost-8.485", "ГХ-1", method={"name": "pnd-f-13.1.7", "analytes": [_BENZENE]}),
    "indicators": _job(
        "jetchrom",
        "JETchrom",
        method={"name": "МИ 1", "indicators": [{"name": "Смещение, %", "result": -3, "limit": 5}]},
    ),
}
NAMES = tuple(_JOBS)
UNFIT = {"detectors.0.first.area": around(10_000, 4)}
"""Changes that make `pgc5009` unfit."""


def job_data(name, changes=None):
    """A job, with changes by dotted place: `{"detectors.0.baseline.noise": None}` removes it."""
    data = deepcopy(_JOBS[name])
    for place, value in (changes or {}).items():
        put(data, tuple(int(one) if one.isdigit() else one for one in place.split(".")), value)
    return data


def job_file(folder, name, changes=None):
    path = folder / f"{name}.toml"
    path.write_text(job_text(job_data(name, changes)), encoding="utf-8")
    return path


def prepared(name, changes=None):
    """The job's procedure and record."""
    record = validate(Record, job_data(name, changes))
    return load_procedure(record.procedure), record


def judged(name, changes=None):
    return evaluate(*prepared(name, changes))


def draft(store, name="pgc5009", changes=None):
    return begin(store, *prepared(name, changes))


def sealed(store, name="pgc5009", changes=None):
    return seal(store, draft(store, name, changes).id)
