from fieldkit.certificates import certificate_numbers
from fieldkit.cli import run
from fieldkit.store.folder import Store
from tests.jobs import UNFIT, draft, sealed
from tests.protocols.records import from_files, word_text


def test_protocol_writes_the_file(tmp_path):
    one, path = sealed(Store()), tmp_path / "p.txt"
    assert run(["protocol", one.id, "-o", str(path)]) == 0
    assert f"ПРОТОКОЛ ПОВЕРКИ № {one.number}" in path.read_text(encoding="utf-8")


def test_certificate_follows_the_verdict(tmp_path):
    path = tmp_path / "c.txt"
    for changes, title in ((None, "СВИДЕТЕЛЬСТВО О ПОВЕРКЕ"), (UNFIT, "ИЗВЕЩЕНИЕ О НЕПРИГОДНОСТИ")):
        assert run(["certificate", sealed(Store(), "pgc5009", changes).id, "-o", str(path)]) == 0
        assert title in path.read_text(encoding="utf-8")


def test_the_funds_number_is_stored_with_or_without_printing(tmp_path):
    one, path = sealed(Store()), tmp_path / "c.txt"
    assert run(["certificate", one.id, "--number", "С-А/1"]) == 0
    assert certificate_numbers(Store()) == {one.digest: "С-А/1"}
    assert run(["certificate", one.id, "--number", "С-А/2", "-o", str(path)]) == 0
    assert "№ С-А/2" in path.read_text(encoding="utf-8")
    assert run(["certificate", one.id, "--number", ""]) == 0
    assert certificate_numbers(Store()) == {}


def test_refusals_name_the_remedy_and_write_nothing(tmp_path, capsys):
    one, folder = draft(Store()), tmp_path / "out"
    folder.mkdir()
    for arguments, status, told in (
        (["protocol", one.id, "-o", str(folder / "p.rtf")], 2, "p.rtf: the extension"),
        (["certificate", one.id, "-o", str(folder / "c.pdf")], 1, "seal it"),
        (["certificate", one.id], 2, "--number"),
        (["template", "-o", str(folder / "t.pdf")], 2, ".docx"),
    ):
        assert run(arguments) == status
        assert told in capsys.readouterr().err
    assert list(folder.iterdir()) == []


def test_the_starter_serves_as_a_template_and_is_never_overwritten(tmp_path):
    one, starter, path = sealed(Store()), str(tmp_path / "t.docx"), tmp_path / "c.docx"
    assert run(["template", "-o", starter]) == 0
    assert run(["template", "-o", starter]) == 2
    assert run(["certificate", one.id, "-o", str(path), "--template", starter]) == 0
    assert word_text(path.read_bytes()).startswith("ООО «Пример» СВИДЕТЕЛЬСТВО О ПОВЕРКЕ")


def test_a_damaged_instrument_file_is_named_and_the_protocol_still_printed(tmp_path, fieldkit):
    one = from_files(store := Store(), tmp_path)
    (damaged := store.files / one.document["files"][0]).write_bytes(b"x")
    ran = fieldkit("protocol", one.id, "-o", tmp_path / "p.pdf")
    assert (ran.status, str(damaged) in ran.err, (tmp_path / "p.pdf").exists()) == (0, True, True)
