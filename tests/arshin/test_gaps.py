import pytest

from fieldkit.arshin.gaps import upload_gaps
from fieldkit.cli import run
from fieldkit.language import say, spell_place
from fieldkit.store.settings import Settings
from tests.jobs import UNFIT, draft, job_file

SETTINGS = Settings(cipher="АБВ")
NO_PRESSURE = {"conditions.0.pressure": None, "conditions.1.pressure": None}


@pytest.mark.parametrize(
    ("changes", "places"),
    [
        ({}, []),
        ({"instrument.registry_number": None}, ["instrument.registry_number"]),
        ({"instrument.registry_number": "нет"}, ["instrument.registry_number"]),
        ({"instrument.modification": None}, ["instrument.modification"]),
        ({"instrument.serial": "7" * 128}, []),
        ({"instrument.serial": "7" * 129}, ["instrument.serial"]),
        ({"kind": None, "date": None}, ["kind", "date"]),
        ({"standards": []}, ["standards"]),
        ({"standards.0.year": None}, ["standards[1].year"]),
        ({"standards.0.kind": "instrument", "standards.0.year": None}, ["standards[1].serial"]),
        (NO_PRESSURE, ["conditions"]),
        ({"conditions.0.pressure": None, "conditions.1.withdrawn": "сквозняк"}, ["conditions"]),
        ({"marks": {"sticker": "17"}}, ["marks.sticker"]),
        ({"marks": {"sticker": "١" * 11}}, ["marks.sticker"]),
        ({"marks": {"sticker": "000 000 000 17"}}, []),
        ({"marks": {"sticker": "17"}} | UNFIT, []),
    ],
)
def test_each_gap_of_a_draft_names_its_place(store, changes, places):
    gaps = upload_gaps(draft(store, "pgc5009", changes), SETTINGS)
    assert [spell_place(gap.place) for gap in gaps] == places
    assert all("Аршин" in say(gap, language) for gap in gaps for language in ("ru", "en"))


@pytest.mark.parametrize(
    ("cipher", "codes"),
    [
        ("", ["arshin.no_cipher"]),
        ("ABC", ["arshin.bad_cipher"]),
        ("АБВГ", ["arshin.bad_cipher"]),
        ("Ё", ["arshin.bad_cipher"]),
        (" аб ", []),
    ],
)
def test_the_cipher_is_one_to_three_cyrillic_letters(store, cipher, codes):
    assert [gap.code for gap in upload_gaps(draft(store), Settings(cipher=cipher))] == codes


@pytest.mark.parametrize(("name", "kind"), [("pgc5009", "inspection"), ("control", "periodic")])
def test_what_is_never_exported_has_no_gaps(store, name, kind):
    one = draft(store, name, {"kind": kind, "instrument.registry_number": None})
    assert upload_gaps(one, Settings()) == []


def test_import_and_seal_warn_and_go_on(tmp_path, capsys):
    job = job_file(tmp_path, "pgc5009", {"instrument.modification": None})
    assert run(["import", str(job)]) == 0
    imported = capsys.readouterr()
    assert "instrument.modification" in imported.err
    assert run(["seal", imported.out.strip()]) == 0
    out, err = capsys.readouterr()
    assert "instrument.modification" in err
    assert "cipher" in err
    assert "Аршин" not in out
