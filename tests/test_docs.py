import re
from pathlib import Path

import pytest

from engine.record import Record
from fieldkit.cli.commands import COMMANDS
from fieldkit.preferences import PARSERS
from fieldkit.procedures import read_procedure

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8")
    ):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_every_command_setting_and_job_key_is_documented():
    words = set(
        re.findall(r"[`\[. ]([a-z_]+)", " ".join(re.findall("`[^`]*`", page("commands.md"))))
    )
    assert {*COMMANDS, *PARSERS, *Record.model_fields} <= words


def test_the_example_procedure_is_valid(tmp_path):
    example = re.search(r"(?s)```toml\n(.*?)```", page("own-procedures.md"))[1]
    (path := tmp_path / "example.toml").write_text(example, encoding="utf-8")
    assert read_procedure(path).measurements["oven"].tolerance == 0.5
