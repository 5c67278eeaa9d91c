import pytest

from engine.units import unit
from fieldkit.filling.model import Destination, Export
from fieldkit.filling.table import fill_from_block, fill_from_table
from fieldkit.readers.model import NO_ANSWERS, Answers
from tests.readers.samples import INJECTIONS, refusal, xlsx

NAMED = Destination(unit("mV"), vouched=True)
ORDER = ("retention", "height", "area")


def fill(text, answers=NO_ANSWERS, to=NAMED):
    return fill_from_table(Export("peaks.csv", text.encode("cp1251")), answers, to).values


def test_each_column_is_converted_by_its_own_heading():
    values = fill(INJECTIONS, to=Destination(unit("µV")))
    assert values["retention"] == [150.78, 150.9, 150.66]
    assert values["height"] == [120_500, 121_000, 119_800]
    assert values["area"] == [1_204_500, 1_210_000, 998_700]
    assert [one["figures"] for one in values["sources"]] == ["table"] * 3
    assert fill("Высота, мВ;Площадь, мкВ·мин\n2;500\n")["area"] == [30]


@pytest.mark.parametrize(
    ("heading", "symbol"), [("uS/cm*min", "µS/cm"), ("mAU*s", "mAU"), ("counts*ms", "counts")]
)
def test_with_no_unit_yet_the_area_s_is_taken(heading, symbol):
    export = Export("peaks.csv", f"N;Area, {heading}\n1;5\n".encode())
    assert fill_from_table(export, NO_ANSWERS, Destination()).unit == unit(symbol)


def test_areas_of_another_kind_are_refused():
    assert refusal(fill, "N;Площадь, пА·с\n1;5\n").code == "filling.other_unit"


@pytest.mark.parametrize("headings", ["Время;Площадь, мВ·с", "Время, мин;Площадь"])
def test_a_missing_time_unit_is_a_question(headings):
    question = refusal(fill, f"{headings}\n2;60\n")
    assert question.field == "time_unit"
    assert question.preview[1] == "2 | 60"
    values = fill(f"{headings}\n2;60\n", Answers(time_unit="min"))
    assert (values["retention"], values["area"]) == ([120], [60 if "мВ" in headings else 3600])


def test_a_bare_column_is_in_the_detector_s_unit_only_if_nothing_says_otherwise():
    assert fill("Время, с;Площадь\n2;60\n")["area"] == [60]
    unnamed = Destination(unit("mV"))
    assert refusal(fill, "Время, с;Площадь\n2;60\n", NO_ANSWERS, unnamed).field == "signal_unit"
    mixed = "Время, с;Высота, мкВ;Площадь\n2;10;60\n"
    assert refusal(fill, mixed).field == "signal_unit"
    assert fill(mixed, Answers(signal_unit="µV"))["area"] == [0.06]


def test_negative_peaks_must_all_be_negative():
    values = fill("N;Высота, мВ\n1;-5\n2;-6\n")
    assert (values["height"], values["sources"][1]["flags"]) == ([5, 6], ["negative"])
    for second in ("-6", "0"):
        assert refusal(fill, f"N;Высота, мВ\n1;5\n2;{second}\n").code == "filling.not_positive"


def test_peak_at_picks_rows_only_where_it_is_beyond_doubt():
    table = "Время, с;Высота, мВ\n30;900\n100;5\n30;901\n{};6\n"
    assert fill(table.format(101), Answers(peak_at=100))["height"] == [5, 6]
    assert refusal(fill, table.format(110), Answers(peak_at=100)).code == "filling.rows_unclear"


def test_two_sheets_of_a_workbook_are_two_sources():
    book = Export("a.xlsx", xlsx(first=[["Height, mV"], [1]], later=[["Height, mV"], [2]]))
    values = fill_from_table(book, Answers(sheet="later"), NAMED).values
    assert (values["height"], values["sources"][0]["channel"]) == ([2], "later")
    wrong = refusal(fill_from_table, book, Answers(sheet="third"), NAMED)
    assert wrong.code == "reader.no_such_sheet"


@pytest.mark.parametrize(
    ("text", "order", "expected"),
    [
        ("1,5\t20\n1,6\t21\n", ORDER, {"retention": [1.5, 1.6], "height": [20, 21]}),
        ("5\t6\t7\t8\n", ORDER[2:], {"area": [5, 6, 7, 8]}),
        ("Площадь, В·с\n0,5\n0,6\n", ORDER, {"area": [500, 600]}),
    ],
)
def test_a_pasted_block(text, order, expected):
    assert fill_from_block(text, NO_ANSWERS, NAMED, order).values == expected


def test_a_block_wider_than_the_table_is_refused():
    problem = refusal(fill_from_block, "1\t2\n3\t4\n", NO_ANSWERS, NAMED, ORDER[2:])
    assert problem.code == "filling.block_too_wide"
