import pytest

from fieldkit.procedures import copy_procedure, load_procedure, procedure_path
from fieldkit.store.folder import Store
from fieldkit.sync.deliveries import collect
from tests.sync.machines import moved, notes, problems, spoil, synced


def text(store):
    return procedure_path("own", store.home).read_bytes()


def append(store, line):
    procedure_path("own", store.home).write_bytes(text(store) + f"\n# {line}".encode())
    return text(store)


def texts(store):
    return {path.read_bytes() for path in (store.home / "procedures").glob("[!.]*")}


@pytest.fixture(autouse=True)
def original(laptop, office, stick):
    copy_procedure("pgc5009", "own", laptop.home)
    synced(laptop, stick)
    assert synced(office, stick).received == [("procedure", "own")]
    return text(laptop)


def test_an_edit_spreads_and_so_does_taking_it_back(laptop, office, stick, original):
    edited = append(office, "правка")
    synced(office, stick)
    assert notes(synced(laptop, stick)) == []
    assert texts(laptop) == {edited}
    procedure_path("own", laptop.home).write_bytes(original)
    synced(laptop, stick)
    synced(office, stick)
    assert texts(office) == {original}


def test_two_edits_are_both_kept_and_both_sides_are_told_once(laptop, office, stick):
    both = {append(laptop, "один"), append(office, "другой")}
    reports = [synced(store, stick) for store in (laptop, office) * 3]
    assert list(map(notes, reports)) == [[], *[["sync.edited_twice"]] * 2, [], [], []]
    assert texts(laptop) == texts(office) == both
    assert text(laptop) == text(office)
    assert load_procedure("own", laptop.home).id == "own"
    settled = append(laptop, "оба")
    assert not any(notes(synced(store, stick)) for store in (laptop, office))
    assert text(office) == settled


def test_the_same_edit_twice_is_no_conflict(laptop, office, stick):
    append(laptop, "черновик")
    synced(laptop, stick.with_name("other"))
    procedure_path("own", laptop.home).write_bytes(same := append(office, "правка"))
    assert not any(notes(synced(store, stick)) for store in (laptop, office, laptop))
    assert texts(laptop) == texts(office) == {same}


def test_a_renamed_file_does_not_become_a_second_claim(laptop, office, stick):
    path = procedure_path("own", office.home)
    renamed = path.rename(path.with_name("Наша методика.toml"))
    edited = append(laptop, "правка")
    synced(laptop, stick)
    synced(office, stick)
    assert (procedure_path("own", office.home), texts(office)) == (renamed, {edited})


def test_another_procedures_file_is_not_written_over(laptop, stick, tmp_path):
    third = Store(tmp_path / "third")
    path = copy_procedure("flexar", "other", third.home)
    other = path.rename(path.with_name("own.toml")).read_bytes()
    synced(third, stick)
    assert texts(third) == {other, text(laptop)}


def test_a_broken_edit_neither_spreads_nor_is_overwritten(laptop, office, stick, original):
    broken = original.replace(b"interval_months", b"interval")
    procedure_path("own", laptop.home).write_bytes(broken)
    edited = append(office, "правка")
    synced(office, stick)
    assert problems(laptop, stick) == ["sync.bad_procedure"]
    assert not moved(synced(office, stick))
    assert (texts(laptop), texts(office)) == ({broken}, {edited})


@pytest.mark.parametrize("outgrown", [False, True])
def test_a_damaged_edition_is_left_out_until_it_is_mended(laptop, stick, tmp_path, outgrown):
    third = Store(tmp_path / "third")
    spoil(*(stick / "exchange").iterdir())
    assert (problems(third, stick), texts(third)) == (["sync.damaged_there"], set())
    if outgrown:
        append(laptop, "правка")
    synced(laptop, stick)
    synced(third, stick)
    assert texts(third) == texts(laptop)


def test_edits_in_a_data_folder_reach_those_who_sync_with_it(laptop, office):
    for line in ("первая", "вторая"):
        edited = append(office, line)
        assert notes(synced(laptop, office.home)) == []
        assert texts(laptop) == {edited}
    both = {append(laptop, "один"), append(office, "другой")}
    assert notes(synced(laptop, office.home)) == notes(collect(office)) == ["sync.edited_twice"]
    assert texts(laptop) == texts(office) == both
    assert text(laptop) == text(office)
    assert not moved(synced(laptop, office.home))
