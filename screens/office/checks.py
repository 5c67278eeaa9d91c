"""The audit of the store and the self-test of the program."""

from pathlib import Path
from typing import TYPE_CHECKING

from engine.message import Message, Problem
from fieldkit.audit import audit
from fieldkit.language import current_language, say
from fieldkit.selftest import summary
from fieldkit.selftest.report import default_path, write_report
from fieldkit.selftest.validation import Validation, validate_program
from fieldkit.store.settings import read_settings
from screens.office.report import ReportPage, Said, faults, section
from screens.office.work import Work, WorkPage
from screens.page import Page

if TYPE_CHECKING:
    from screens.app import FieldkitApp


def audit_page(app: "FieldkitApp") -> Page:
    def job(work: Work) -> list[Said]:
        found = audit(app.store, work.counting("office.auditing"))
        return [
            Said(found.conclusion, "bad" if found.faults else "good"),
            Said(Message("office.about_audit"), "muted"),
            *section("office.differences", (Said(one.text, "bad") for one in found.faults)),
        ]

    heading = Message("office.audit")
    return WorkPage(app, heading, job, lambda said: app.open(ReportPage(app, heading, said)))


def selftest_page(app: "FieldkitApp") -> Page:
    def job(work: Work) -> list[Said]:
        work.show(Message("office.working_examples"), 0, 2)
        validation = validate_program(app.store.home)
        work.check()
        work.show(Message("office.writing_report"), 1, 2)
        wrong = summary.discrepancies(validation, current_language())
        files = (
            Said(f"{one.path.name}: {say(summary.file_line(one))}", "good" if one.passed else "bad")
            for one in validation.files
        )
        return [
            Said(summary.conclusion(validation), "good" if validation.passed else "bad"),
            Said(summary.examples_line(validation)),
            *_report(validation, app.store.home),
            *section("office.differences", (Said(one, "bad") for one in wrong)),
            *section("office.procedures", files),
        ]

    heading = Message("office.selftest")
    return WorkPage(app, heading, job, lambda said: app.open(ReportPage(app, heading, said)))


def _report(validation: Validation, home: Path) -> list[Said]:
    """The findings are told even if the report cannot be written."""
    path = default_path(home, validation)
    try:
        write_report(validation, read_settings(home), path)
    except Problem as problem:
        return faults([problem])
    return [Said(Message.of("selftest.report", path=path))]
