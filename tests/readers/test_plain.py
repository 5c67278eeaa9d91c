import numpy as np
import pytest

from fieldkit.language import explain
from fieldkit.readers.formats import read_data
from fieldkit.readers.model import Ambiguity, Answers
from tests.readers.samples import COUNTS, INJECTIONS, POINTS, TIME, refusal, table, xlsx

RUSSIAN = "Время, с;Сигнал, мкВ\n"
SAVED = {
    "clean": table(),
    "semicolons": table(RUSSIAN, "{:.1f};{}\n", mark=","),
    "capitals": table(RUSSIAN.upper(), "{:.1f};{}\n", mark=","),
    "spaces in thousands": table(RUSSIAN, "{:.1f};{:_}\n", mark=",").replace("_", "\xa0"),
    "commas in thousands": table("Time [s]\tSignal [uV]\n", "{:.1f}\t{:,}\n"),
    "titles": table(f"Проба 12;2025\n\n{RUSSIAN};\n", "{:.1f};{};\n", ";\nСреднее;5,1\n", ","),
    "empty rows": table(row="{:.1f},{}\n\n"),
    "quotes": table('"Time, s","Signal, uV"\n', '"{:.1f}","{}"\n', mark=","),
    "spaces": table("Time (s)  Signal (uV)\n", " {:6.1f} {:8}\n", "EOT\n", ","),
    "wide gaps": table("Retention Time (s)   Detector Signal (uV)\n", "{:.1f} {}\n"),
    "units row": table("Time\tSignal\ns\tuV\n", "{:.1f}\t{}\n"),
    "time second": table("signal_uV,time_s\n", "{1},{0:.1f}\n"),
    "counter": table("#Point,X(Seconds),Y(uV)\n", "{0:.0f},{0:.1f},{1}\n"),
    "dashes": table("Time (s)\tSignal (uV)\n--------\t-----\n", "{:.1f}\t{}\n", "=====\n"),
    "remarks": table("Time/s,Signal/uV,Note\n", "{:.1f},{},ok\n"),
    "headings with commas": table("Время, с,Сигнал, мкВ\n"),
}


def assert_is_the_run(data, answers=Answers()):  # noqa: B008
    (channel,) = read_data(data, "run", answers).channels
    np.testing.assert_allclose(channel.trace.time, TIME)
    np.testing.assert_array_equal(channel.trace.signal, COUNTS)
    assert not channel.warnings
    return channel


@pytest.mark.parametrize("kind", SAVED)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1251", "cp866"])
def test_a_table_as_people_save_it_reads_like_a_clean_one(kind, encoding):
    channel = assert_is_the_run(SAVED[kind].replace("\n", "\r\n").encode(encoding))
    assert channel.unit_value.unit.symbol == "µV"


def test_a_workbook():
    rows = [["Проба"], [], [None, "Время, с", "Сигнал, мкВ"], *([None, *one] for one in POINTS)]
    assert assert_is_the_run(xlsx(notes=[["text"]], run=rows)).unit == "мкВ"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("header", ["", "Time,Signal\n"])
def test_a_missing_time_unit_is_asked_for(header, encoding):
    data = table(header).encode(encoding)
    question = refusal(read_data, data, "run")
    assert isinstance(question, Ambiguity)
    assert [option.value for option in question.options] == ["s", "min"]
    assert "0.2,100" in question.preview
    assert_is_the_run(data, Answers().settle(question, question.options[0]))


def test_two_likely_time_columns_are_asked_about():
    data = table("Time (s),Time 2 (s),Signal\n", "{0:.1f},1{0:04.1f},{1}\n").encode()
    assert refusal(read_data, data, "run").field == "time_column"
    assert_is_the_run(data, Answers(time_column=1))


def test_one_time_in_two_units_is_no_question():
    rows = "".join(f"{time * 1000:.0f};{time / 60:.6f};{count}\n" for time, count in POINTS)
    assert_is_the_run(f"RT(milliseconds);RT(minutes);TIC\n{rows}".encode())


def test_several_signals_are_channels_by_name():
    data = table("Time (s),FID (pA),TCD (mV)\n", "{0:.1f},{1},-{1}\n").encode()
    fid, tcd = read_data(data, "run").channels
    assert (fid.name, fid.unit, tcd.name, tcd.unit) == ("FID", "pA", "TCD", "mV")
    np.testing.assert_array_equal(tcd.trace.signal, -COUNTS)


def test_times_rounded_until_they_repeat_are_spread_evenly():
    (channel,) = read_data(table(row="{:.0f},{}\n").encode(), "run").channels
    np.testing.assert_allclose(channel.trace.time, TIME)
    assert channel.warnings[0].code == "reader.times_spread"


def test_a_number_cut_at_the_end_gives_a_warning():
    (channel,) = read_data(table().encode()[:-2], "run").channels
    assert channel.warnings[0].code == "reader.last_row_cut"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("\n0.0,100", "\n0.0,x", "row 2, column 2"),
        ("\n0.2,100", "\n0.2x,100", "row 3, column 1"),
        ("\n1.0,100", "\n1.0,nan", "row 7, column 2"),
        ("\n1.0,100", "\n1.0,", "row 7, column 2: the cell is empty"),
        ("\n1.0,100", "\n1,0,100", "row 7 has more cells"),
        ("\n1.0,100", "\n0.8,100", "does not rise at point 6"),
        ("\n60.0,100\n", "\n60.0", "row 302, column 2"),
        (".", ",", "more cells"),
    ],
)
def test_a_damaged_row_is_named(old, new, words):
    assert words in explain(refusal(read_data, table().replace(old, new).encode(), "run"))


def test_a_long_table_is_read_whole_and_a_late_fault_is_placed():
    rows = [f"{index},5;{index % 7},25\n" for index in range(30_000)]
    (channel,) = read_data((RUSSIAN + "".join(rows)).encode(), "run").channels
    np.testing.assert_array_equal(channel.trace.signal, np.arange(30_000) % 7 + 0.25)
    rows[25_000] = "25000,5;1 2\n"
    assert "row 25002" in explain(refusal(read_data, (RUSSIAN + "".join(rows)).encode(), "run"))


def test_a_table_of_peaks_is_not_taken_for_a_trace():
    assert refusal(read_data, INJECTIONS.encode(), "run").code == "reader.peaks_not_trace"


@pytest.mark.parametrize("cell", ["NaN", "", "#DIV/0!", "about 0"])
def test_a_damaged_first_row_does_not_take_the_place_of_the_headings(cell):
    text = table(f"Time (s),Signal (uV)\n{cell},100\n")
    problem = refusal(read_data, text.encode(), "run", Answers(time_unit="min"))
    assert explain(problem).startswith("run: row 2, column 1: ")


def test_a_wavelength_may_head_the_signal():
    (channel,) = read_data(table("Sample,7\nTime (s),254\n").encode(), "run").channels
    assert (channel.name, len(channel.trace.time)) == ("254", len(TIME))


def test_full_width_brackets_hold_units_too():
    assert assert_is_the_run(table("Time （s）,Signal （uV）\n").encode()).unit == "uV"
