"""Records that the made-up jobs lack, and ways to read a document back."""

import io
import re

import docx
import pypdf

from engine.record import Record
from engine.schema import validate
from fieldkit.drafts import begin
from fieldkit.filling.job import resolve_files
from fieldkit.procedures import load_procedure
from fieldkit.protocols.output import document_bytes, document_text
from tests.filling.runs import blank, injection
from tests.jobs import job_data, sealed

OWN_PROCEDURE = """
id = "own"
designation = "МП 1-2026"
title = "Хроматографы ГХ-2. Методика поверки"
instrument = "Хроматограф газовый"
form = "{form}"

[operations]
noise = {{ clause = "8.1" }}
drift = {{ clause = "8.2" }}
signal_to_noise = {{ clause = "8.3", injections = 2 }}
rsd = {{ clause = "8.4", injections = 3, parameters = ["area"] }}

[measurements.oven]
name = "Температура термостата"
clause = "9.2"
formula = "set_point"
unit = "°C"
set_point = 100
tolerance = 0.5
readings = 2

[measurements.plates]
name = "Число тарелок"
clause = "9.4"
formula = "lower_limit"
limit = 3000

[[detectors]]
model = "X1"
name = "опытный"
unit = "mV"
operations = ["noise", "drift", "signal_to_noise", "rsd"]
limits = {{ noise = "0.5 mV", drift = "3 mV/h", signal_to_noise = 100, rsd_area = 3 }}
samples = [{{ substance = "toluene" }}]
"""


def by_own_procedure(store, form="summary"):
    folder = store.home / "procedures"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "own.toml").write_text(OWN_PROCEDURE.format(form=form), encoding="utf-8")
    detector = {
        "model": "X1",
        "unit": "mV",
        "baseline": {"noise": 0.25, "drift": 1.5},
        "detection": {"signal_to_noise": [300, 340]},
        "first": {"area": [99, 100, 101], "width": [4.25, 4.5, 4.75]},
    }
    readings = {"oven": [100.125, 99.7], "plates": 4200}
    changes = {"procedure": "own", "detectors": [detector], "measurements": readings}
    return sealed(store, "gost", changes | {"instrument.type": "ГХ-2"})


def from_files(store, folder):
    """A GOST draft with a blank of an hour, and five injections beside a tall solvent peak."""
    names = [f"run{number}.csv" for number in range(1, 6)]
    for number, name in enumerate(names):
        (folder / name).write_bytes(injection((20, 5000), (60, 100 + number / 4)).data)
    (folder / "blank.csv").write_bytes(blank(61, "Time (s),Signal (µV)"))
    changes = {
        "kind": "initial",
        "detectors.0.later": None,
        "detectors.0.baseline": {"file": "blank.csv", "filtered": True},
        "detectors.0.first": {"files": names, "peak_at": 60},
    }
    data, procedure = job_data("gost", changes), load_procedure("gost-8.485")
    files = resolve_files(data, procedure, folder)
    return begin(store, procedure, validate(Record, data), files.values())


def control_on(store, day, measured=(44, 46), make=sealed, changes=None):
    """A routine control of one instrument on a day of 2026, given as MM-DD."""
    reading = {"at": f"2026-{day}T09:00:00+03:00", "temperature": 21}
    analyte = {"substance": "benzene", "control": {"nominal": 50, "measured": list(measured)}}
    dated = {"date": f"2026-{day}", "conditions": [reading], "method.analytes": [analyte]}
    return make(store, "control", dated | (changes or {}))


def flat(text):
    return re.sub(r"\s+", " ", text)


def text_of(store, verification, kind="protocol"):
    """So wide that no cell wraps, with each run of spaces as one."""
    return flat(document_text(store, verification, kind, 3000))


def pdf_pages(store, verification, kind="protocol"):
    reader = pypdf.PdfReader(io.BytesIO(document_bytes(store, verification, kind, ".pdf")))
    return [flat(page.extract_text()) for page in reader.pages]


def word_text(part):
    """Of a Word file's bytes, or of a header or footer."""
    element = docx.Document(io.BytesIO(part)).element if isinstance(part, bytes) else part._element
    return flat(" ".join(line.text for line in element.xpath(".//w:p")))
