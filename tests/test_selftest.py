"""The self-test passes on the program as it is, and fails when a formula or a limit is altered."""

import ast
import hashlib
import inspect
import json
import re
import shutil
import tomllib
from copy import deepcopy

import docx
import pypdf
import pytest

from engine import formulas, shewhart, statistics
from engine.message import Refusal
from engine.procedure import Procedure
from engine.schema import validate
from engine.solutions import assessment
from fieldkit import procedures
from fieldkit.cli import run
from fieldkit.paths import DATA
from fieldkit.procedures import BUILT_IN, copy_procedure, load_procedure
from fieldkit.selftest import probes
from fieldkit.selftest.examples import SECTIONS, read_section, work_out
from fieldkit.selftest.reference import differences, reference_figures, reference_tables
from fieldkit.version import __version__

EXAMPLES = {name: read_section(name)[1] for name in SECTIONS}


def passes(section):
    return all(work_out(example).passed for example in EXAMPLES[section])


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """A copy of the built-in procedure files, which the program reads instead of its own."""
    for name in ("procedures", "substances.toml"):
        copy = shutil.copytree if (DATA / name).is_dir() else shutil.copy
        (tmp_path / "data").mkdir(exist_ok=True)
        copy(DATA / name, tmp_path / "data" / name)
    monkeypatch.setattr(procedures, "DATA", tmp_path / "data")
    procedures._built_in.cache_clear()
    yield tmp_path / "data" / "procedures"
    procedures._built_in.cache_clear()


def selftest(tmp_path, capsys):
    """The exit status, the JSON, and the text of the report with its layout taken out."""
    path = tmp_path / "report.txt"
    status = run(["selftest", "--json", "-o", str(path)])
    text = " ".join(path.read_text(encoding="utf-8").split())
    return status, json.loads(capsys.readouterr().out), text


def test_it_passes_and_leaves_a_dated_pdf_in_the_data_folder(home, capsys):
    assert run(["selftest"]) == 0
    (report,) = (home / "selftest").iterdir()
    out = capsys.readouterr().out
    assert re.fullmatch(r"selftest_\d{4}-\d\d-\d\d_\d{6}\.pdf", report.name)
    assert "has passed" in out
    assert str(report) in out
    first_page = pypdf.PdfReader(report).pages[0].extract_text()
    for words in ("Отчёт о валидации", f"fieldkit {__version__}", "Python 3.", "подпись"):
        assert words in first_page


def test_the_report_has_every_digest_and_derivation(tmp_path, capsys):
    status, answer, text = selftest(tmp_path, capsys)
    assert (status, answer["passed"], answer["discrepancies"]) == (0, True, [])
    for name, entry in zip(BUILT_IN, answer["procedures"], strict=True):
        digest = hashlib.sha256((DATA / "procedures" / f"{name}.toml").read_bytes()).hexdigest()
        assert (entry["sha256"], entry["covered"]) == (digest, True)
        assert digest[:32] in text
        assert digest[32:] in text
    for example in (one for examples in EXAMPLES.values() for one in examples):
        assert "".join(example.derivation.split()) in text.replace(" ", "")


def test_the_format_follows_the_extension(tmp_path, capsys):
    assert run(["selftest", "-o", str(tmp_path / "report.DOCX")]) == 0
    paragraphs = docx.Document(tmp_path / "report.DOCX").paragraphs
    assert "Самопроверка пройдена." in [one.text for one in paragraphs]
    assert run(["selftest", "-o", str(tmp_path / "report.odt")]) == 2
    assert ".pdf" in capsys.readouterr().err


def test_findings_are_told_when_the_report_cannot_be_written(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert run(["selftest", "--json", "-o", str(tmp_path / "file" / "report.txt")]) == 1
    out, err = capsys.readouterr()
    assert (json.loads(out)["passed"], json.loads(out)["report"]) == (True, None)
    assert "report.txt" in err


def test_a_laboratorys_own_procedure_is_listed_as_not_covered(tmp_path, capsys):
    path = copy_procedure("flexar", "mine")
    status, answer, text = selftest(tmp_path, capsys)
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    entry = {"file": str(path), "sha256": digest, "covered": False, "passed": True}
    assert (status, answer["procedures"][-1]) == (0, entry)
    assert "mine.toml" in text
    assert "не охвачена" in text
    path.write_text("id = ")
    assert selftest(tmp_path, capsys)[0] == 1


@pytest.mark.parametrize("name", ["jetchrom", "pnd-f-13.1.7"])
@pytest.mark.parametrize("damage", ["[[", 'id = "x"', None])
def test_a_built_in_file_too_broken_to_load_fails_it(installed, tmp_path, capsys, name, damage):
    path = installed / f"{name}.toml"
    path.write_text(damage) if damage else path.unlink()
    status, answer, text = selftest(tmp_path, capsys)
    assert (status, answer["passed"]) == (1, False)
    assert any(line.startswith(path.name) for line in answer["discrepancies"])
    assert "НЕ ПРОЙДЕНА" in text


def test_an_altered_limit_is_named(installed, tmp_path, capsys):
    path = installed / "jetchrom.toml"
    text = path.read_text(encoding="utf-8").replace('"5e-12 g/cm3"', '"5e-11 g/cm3"', 1)
    path.write_text(text, encoding="utf-8")
    status, answer, _ = selftest(tmp_path, capsys)
    key = "CD-512NP/anions.chloride.preconcentrated_limit"
    assert status == 1
    assert answer["discrepancies"] == [
        f"jetchrom.toml: {key}: expected 5e-12 g/cm3, found 5e-11 g/cm3"
    ]


def test_an_altered_formula_is_named(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(formulas, "GAS_CONSTANT", 8.314e6)
    status, answer, text = selftest(tmp_path, capsys)
    failed = [one["id"] for one in answer["examples"] if not one["passed"]]
    assert (status, failed) == (1, ["gas-mass", "gost-gas"])
    assert "РАСХОДИТСЯ" in text


def alterations(tree):
    """The tree with each of its arithmetic operators, numbers and comparisons altered in turn."""
    swaps = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}
    swaps |= {ast.Pow: ast.Mult, ast.LtE: ast.Gt, ast.Gt: ast.LtE, ast.Eq: ast.NotEq}
    for index, node in enumerate(ast.walk(tree)):
        twin = list(ast.walk(altered := deepcopy(tree)))[index]
        if isinstance(node, ast.BinOp) and type(node.op) in swaps:
            twin.op = swaps[type(node.op)]()
        elif isinstance(node, ast.Compare) and type(node.ops[0]) in swaps:
            twin.ops = [swaps[type(node.ops[0])]()]
        elif isinstance(node, ast.Constant) and type(node.value) in (int, float) and node.value:
            twin.value = node.value + 1 if isinstance(node.value, int) else node.value * 1.01
        else:
            continue
        yield ast.unparse(node), altered


FUNCTIONS = [
    function
    for module in (formulas, statistics)
    for function in vars(module).values()
    if inspect.isfunction(function) and function.__module__ == module.__name__
]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda one: one.__name__)
def test_every_alteration_of_every_formula_fails_it(function, monkeypatch):
    tree = ast.parse(inspect.getsource(function))
    skewed = deepcopy(tree)
    skewed.body[0].body = ast.parse("return 1.2345").body
    unnoticed = []
    for what, altered in [("the whole body", skewed), *alterations(tree)]:
        scope = dict(function.__globals__)
        exec(compile(ast.fix_missing_locations(altered), "altered", "exec"), scope)
        monkeypatch.setattr(function, "__code__", scope[function.__name__].__code__)
        if passes("formulas"):
            unnoticed.append(what)
    assert unnoticed == []


@pytest.mark.parametrize(
    ("section", "module", "name", "value"),
    [
        ("formulas", formulas, "ALLOWANCE", 2e-9),
        ("formulas", formulas, "ZERO_CELSIUS", 273.15),
        ("formulas", statistics, "OUTLIER_LEVEL", 0.005),
        ("formulas", statistics, "STRAGGLER_LEVEL", 0.1),
        ("solutions", assessment, "COVERAGE", 1.0),
        (
            "charts",
            shewhart,
            "_FACTORS",
            shewhart._FACTORS | {"signal_range": (1.693, 3.47, 4.358)},
        ),
    ],
)
def test_an_altered_constant_fails_it(section, module, name, value, monkeypatch):
    assert passes(section)
    monkeypatch.setattr(module, name, value)
    assert not passes(section)


@pytest.mark.parametrize("measure", ["measure_noise", "measure_drift", "find_peaks"])
def test_a_signal_measured_a_twentieth_too_high_fails_it(measure, monkeypatch):
    true = getattr(probes, measure)

    def skewed(trace, **options):
        return true(type(trace)(trace.time, trace.signal * 1.05), **options)

    monkeypatch.setattr(probes, measure, skewed)
    assert not passes("signal")


def test_every_procedure_has_an_example_of_each_verdict():
    seen = {(one.given["file"], one.expected["verdict"]) for one in EXAMPLES["procedures"]}
    assert seen == {(name, one) for name in BUILT_IN for one in ("fit", "unfit", "incomplete")}


def figures_in(data):
    """Each number, quantity, version and flag of a procedure file: its table, key and a change."""
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        if key in ("clause", "clauses", "formulas", "designation", "ru", "en"):
            continue
        if isinstance(value, dict | list):
            yield from figures_in(value)
        elif isinstance(value, bool):
            yield data, key, not value
        elif isinstance(value, int | float):
            yield data, key, value + 1 if isinstance(value, int) else value * 1.001
        elif re.match(r"\d", value):
            yield data, key, re.sub(r"(\d)(?=e| |$)", r"\g<1>1", value, count=1)


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_altered_figure_of_a_built_in_procedure_fails_it(name):
    data = tomllib.loads(procedures.built_in_path(name).read_text(encoding="utf-8"))
    data["substances"] = {"glucose": {"molar_mass": 180.16}} | data.get("substances", {})
    expected = reference_figures(reference_tables(name))

    def noticed():
        try:
            return bool(differences(validate(Procedure, data), expected))
        except Refusal:
            return True

    assert not noticed()
    figures = list(figures_in(data))
    assert len(figures) > 8
    for table, key, altered in figures:
        true, table[key] = table[key], altered
        assert noticed(), (key, true)
        table[key] = true


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data["operations"]["change"].update(may_shorten=True),
        lambda data: data["operations"]["change"].update(kinds=["initial"]),
        lambda data: data["operations"]["noise"].update(limit="optional"),
        lambda data: data["operations"].pop("drift"),
        lambda data: data["conditions"].pop("humidity"),
        lambda data: data["checks"]["inspection"]["items"].pop("damage"),
        lambda data: data["detectors"][0].update(unjudged=["drift"]),
        lambda data: data["detectors"][0]["limits"].pop("noise"),
        lambda data: data["detectors"][0]["samples"].append({"substance": "phenol"}),
        lambda data: data["detectors"].pop(),
    ],
)
def test_a_rule_added_or_taken_away_fails_it(change):
    data = load_procedure("flexar").dump() | {"method": None}
    expected = reference_figures(reference_tables("flexar"))
    assert not differences(validate(Procedure, data), expected)
    change(data)
    assert differences(validate(Procedure, data), expected)
