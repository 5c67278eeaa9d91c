import io
import zipfile

import pytest

from fieldkit.language import explain
from fieldkit.readers import limits
from fieldkit.readers.headings import parse_heading
from fieldkit.readers.injections import read_block, read_injections
from fieldkit.readers.model import Answers
from tests.readers.samples import INJECTIONS, refusal, xlsx

EXPECTED = {
    "retention": ("min", (2.513, 2.515, 2.511)),
    "height": ("mV", (120.5, 121.0, 119.8)),
    "area": ("mV·s", (1204.5, 1210.0, 998.7)),
}
ROWS = list(zip(*(values for _, values in EXPECTED.values()), strict=True))
HEADINGS = ["Время, мин", "Высота, мВ", "Площадь, мВ·с"]


def lines(row):
    return "".join(row.format(*values) + "\n" for values in ROWS)


def summary(table):
    return {role: (one.unit and one.unit.symbol, one.values) for role, one in table.items()}


SAVED = {
    "russian": INJECTIONS,
    "capitals": INJECTIONS.upper(),
    "tabs": INJECTIONS.replace(";", "\t") + "\nПоверитель П. П.\n",
    "english": "RT (min),Height [mV],Area (mV*s),Area %\n" + lines('{},{},"{:,}",99') + "Mean,1,1",
    "units row": "Retention time,Peak height,Peak area\nmin,mV,mV.s\n" + lines("{},{},{}"),
    "bare commas": ",".join(HEADINGS) + "\n" + lines("{},{},{}"),
    "spaces": "Time (min) Height (mV) Area (mV s)\n" + lines("{}  {}  {}"),
    "symbols": "Проба;tR, мин;h, мВ;S, мВс\n" + lines("STD;{};{};{}"),
    "units in cells": "RT,Height,Area\n" + lines("{} min,{}mV,{} mV*s") + "RSD,1 %,1 %,1 %",
    "units twice": ";".join(HEADINGS) + "\n" + lines("{} мин.;{} mV;{}"),
    "wrapped": '"Время,\nмин";Высота, мВ;Площадь, мВ*с;Ширина, с\n' + lines("{};{};{};"),
}


@pytest.mark.parametrize("kind", SAVED)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251", "cp866"])
def test_a_table_as_people_save_it(kind, encoding):
    assert summary(read_injections(SAVED[kind].encode(encoding))) == EXPECTED


def test_a_workbook_with_titles_numbers_as_text_and_statistics():
    rows = [["Серия 1"], [], [None, *HEADINGS], [1, "2,513", "120,5", "1 204,5"]]
    rows += [[2, *ROWS[1]], [3, *ROWS[2]], ["СКО", "#DIV/0!", 0.6, 120]]
    assert summary(read_injections(xlsx(notes=[["text"]], series=rows))) == EXPECTED


@pytest.mark.parametrize(
    ("heading", "role", "unit"),
    [
        ("Время удерживания, с", "retention", "с"),
        ("Ret. Time [min]", "retention", "min"),
        ("retention_min", "retention", "min"),
        ("Время ввода", None, ""),
        ("Area%", None, ""),
        ("Area/Height", None, ""),
        ("Относительная площадь", None, ""),
        ("Площадь пика S, мкСм/см·с", "area", "мкСм/см·с"),
        ("Ширина на половине высоты, с", "width", "с"),
        ("Width (50%) min", "width", "min"),
        ("Ширина у основания, с", None, "с"),
        ("S/N", "signal_to_noise", ""),
        ("Сигнал/шум", "signal_to_noise", ""),
        ("С/Ш", "signal_to_noise", ""),
    ],
)
def test_headings(heading, role, unit):
    assert (parse_heading(heading).role, parse_heading(heading).unit) == (role, unit)


@pytest.mark.parametrize(
    ("text", "unit"),
    [("Площадь\n12,5\n13,5\n", None), ("Площадь, пА·мин\n12,5\n13,5\n", "pA·min")],
)
def test_a_comma_in_a_single_column_is_decimal(text, unit):
    assert summary(read_injections(text.encode())) == {"area": (unit, (12.5, 13.5))}


def test_a_comma_after_a_counter_parts_cells():
    assert read_injections(b"No,Area\n1,125\n2,126\n")["area"].values == (125, 126)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (INJECTIONS.replace("121,0", ""), "row 5, column 3 (“Высота, мВ”): the cell is empty"),
        (INJECTIONS.replace("121,0", "#ДЕЛ/0!"), "row 5, column 3"),
        (INJECTIONS.replace("Среднее", ""), "row 8 has no injection number"),
        (INJECTIONS + "1;2,5;120,5;1204,5\n", "row 10: more numbers"),
        (INJECTIONS.replace("мВ·с", "мВ"), "“мВ” is not a unit of this quantity"),
        ("Time,Area\n2,5,120,5\n2,6,121,5\n", "more cells"),
        ("Time\tArea\n2.51\t1\n2,513\t2\n", "mixes"),
        ("1;2\n3;4\n", "add headings"),
        ("Area\n", "no rows"),
        ("Area\n" + "1\n" * 1001, "more than 1000"),
        (xlsx(a=[["Area"], [1.5], ["#DIV/0!"], [2.5]]), "row 3, column 1 (“Area”): “#DIV/0!”"),
        (xlsx(a=[["Area"], [1.5], [2.5], ["#DIV/0!"]]), "row 4, column 1"),
        (xlsx(a=[["Area", "Height"], [1.5, None], [2.5, 1]]), "row 2, column 2"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "xlsx",
)
def test_a_fault_is_named_with_its_place(data, words):
    error = refusal(
        read_injections, data.encode() if isinstance(data, str) else data, Answers(), "a"
    )
    assert words in explain(error)
    assert error.file == "a"


@pytest.mark.parametrize(
    ("data", "field", "areas"),
    [
        (b"Area\tHeight\n1,234\t7\n", "decimal_mark", [1.234, 1234]),
        (b"Area 1;Area 2\n1,5;2,5\n", "area_column", [1.5, 2.5]),
        (xlsx(first=[["Area"], [1]], later=[["Area"], [2]]), "sheet", [1, 2]),
    ],
    ids=["mark", "column", "sheet"],
)
def test_each_answer_to_a_question_gives_its_own_reading(data, field, areas):
    question = refusal(read_injections, data)
    assert question.field == field
    assert question.preview
    tables = [read_injections(data, Answers().settle(question, one)) for one in question.options]
    assert [table["area"].values[0] for table in tables] == areas


def rewritten(data, old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w", 8) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return stream.getvalue()


def test_a_workbook_that_would_fill_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 2**20)
    data = xlsx(a=[["Area"], [1], [2]])
    far = rewritten(data, b'r="A3"', b'r="XFD1048576"')
    swollen = rewritten(data, b"<sheetData>", b"<sheetData>" + b" " * 2**21)
    for bomb in (far, swollen):
        assert refusal(read_injections, bomb).code == "reader.workbook_too_large"


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("12,5\r\n13,5\r\n\r\n", [(12.5,), (13.5,)]),
        ("1 204,5\n998,7", [(1204.5,), (998.7,)]),
        ("2,5\t120\n2,6\t121\nСреднее\t120,5\n", [(2.5, 120), (2.6, 121)]),
        ("2,5 2,6 2,7", [(2.5, 2.6, 2.7)]),
        ("2.5, 2.6", [(2.5, 2.6)]),
        ("ПИД\n1e-3\n−2,5E-3\n", [(0.001,), (-0.0025,)]),
        (INJECTIONS.replace(";", "\t"), ROWS),
    ],
)
def test_a_pasted_block(text, rows):
    assert list(read_block(text).rows) == rows


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("1\t2\n3\t\n", "reader.empty_cell"),
        ("#DIV/0!\n2\n", "reader.bad_cell"),
        ("1\n2\n3,5x\n", "reader.bad_cell"),
        ("1,234\n1,235\n", "reader.which_mark"),
        ("hello", "reader.no_injections"),
    ],
)
def test_a_pasted_block_loses_no_cell_silently(text, code):
    assert refusal(read_block, text).code == code


@pytest.mark.parametrize("headings", ["RT (min)\tArea", "Время\tПлощадь", "Время\tПлощадь\n--\t--"])
def test_a_comma_is_decimal_in_russian_and_in_minutes(headings):
    table = read_injections(f"{headings}\n2,513\t1204\n2,515\t1210\n".encode())
    assert table["retention"].values == (2.513, 2.515)


def test_microsiemens_are_a_unit_of_signal():
    table = read_injections("Высота, мкСм;Площадь, мкСм·мин\n1;2\n".encode())
    assert [one.unit.symbol for one in table.values()] == ["µS/cm", "µS·min/cm"]


@pytest.mark.parametrize(
    ("table", "cell"),
    [
        ("RT;Area\n2.5 min;7\n151 s;7\n", "151 s"),
        ("RT (s);Area\n2.5 min;7\n", "2.5 min"),
        ("RT;Area\n150;7\n2.5 min;7\n", "2.5 min"),
        ("RT;Height\n2.5 mV;7\n", "2.5 mV"),
    ],
)
def test_a_cell_in_another_unit_than_its_column_s_is_refused(table, cell):
    assert f"“{cell}” is not a number" in explain(refusal(read_injections, table.encode()))
