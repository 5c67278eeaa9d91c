import ast
import re
import tomllib
from pathlib import Path
from string import Formatter

import pytest

from fieldkit import figures
from fieldkit.language import catalogue, current_language, use_language
from fieldkit.paths import DATA

AREAS = sorted(path.stem for path in (DATA / "translations").glob("*.toml"))
SOURCES = [
    path
    for package in ("engine", "fieldkit", "screens")
    for path in (Path(__file__).parents[1] / package).rglob("*.py")
]
FILE_SUFFIXES = ("toml", "json", "txt", "pdf", "docx", "csv", "xml", "typ", "cdf", "md", "py")


def literals():
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield node.value


@pytest.mark.parametrize("area", AREAS)
def test_every_message_has_both_languages_with_the_same_values(area):
    for name, words in catalogue(area).items():
        assert words.keys() == {"en", "ru"}, name
        english, russian = ({f[1] for f in Formatter().parse(words[one])} for one in ("en", "ru"))
        assert english - {None} == russian - {None}, name
        prose = re.sub(r"\{\w+\}|`[^`]*`", "", words["en"])
        if len(re.findall("[a-z]{3,}", prose)) > 1:
            assert re.search("[а-яА-Я]", words["ru"]), name


def test_every_code_in_the_source_is_translated():
    found = (re.fullmatch(r"([a-z_]+)\.([a-z0-9_-]*[a-z0-9])", text) for text in literals())
    codes = {code.groups() for code in found if code and code[1] in AREAS}
    assert len(codes) > 300

    def is_known(area, name):
        # Some codes are finished at run time: `term.verdict` and `_fit`.
        return any(f"{one}_".startswith(f"{name}_") for one in (*catalogue(area), *FILE_SUFFIXES))

    wording = tomllib.loads((DATA / "templates" / "wording.toml").read_text(encoding="utf-8"))
    of_documents = {(table, name) for table in wording for name in wording[table]}
    assert [code for code in codes - of_documents if not is_known(*code)] == []


@pytest.mark.parametrize(
    ("variable", "saved", "system", "language"),
    [("ru", "en", "en_GB", "ru"), ("", "en", "ru_RU.UTF-8", "en"), ("", None, "ru_RU.UTF-8", "ru")],
)
def test_the_variable_beats_the_setting_and_that_the_system(
    monkeypatch, variable, saved, system, language
):
    monkeypatch.setenv("FIELDKIT_LANG", variable)
    monkeypatch.setenv("LC_ALL", system)
    use_language(saved)
    assert current_language() == language


@pytest.mark.parametrize(
    ("value", "limit", "text"),
    [
        (1.004, 1, "1,004"),
        (0.99996, 1, "0,99996"),
        (1, 1, "1,00"),
        (2.675, 5, "2,68"),
        (3.0004e-11, 3e-11, "3,0004·10⁻¹¹"),
        (2227.4, 200, "2227"),
    ],
)
def test_a_printed_figure_never_contradicts_its_verdict(value, limit, text):
    assert figures.against(value, limit, "ru") == text
