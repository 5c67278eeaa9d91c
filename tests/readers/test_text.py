import os

import pytest

from engine.message import Refusal
from fieldkit.language import explain
from fieldkit.readers.text import decode, read_bytes

PAGES = ("cp1251", "cp866", "koi8-r", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")
RUSSIAN = [
    'owner = "ООО «Ромашка»"\nvolume = "1 µl"\ntemperature = "20 °C"\n',
    'name = "ПИД"\n',
    'unit = "мВ"\n',
    'unit = "пА"\n',
    'volume = "1 мкл"\n',
    'temperature = "20 °С"\n',
    'type = "Кристалл 5000"\nserial = "№ 12"\n',
    'type = "ЦВЕТ-800"\n',
    'verifier = "Поверитель П. П."\n',
    'substance = "гептан"\n',
    "Time, с;Signal\n0;1\n",
    "t, мин;U, мВ\n0,1;1\xa0234,5\n",
    "ВРЕМЯ, МИН;ВЫСОТА\n1;2\n",
    "№;Время, мин;Площадь, мВ·с\n1;2;3\n",
    "0,1;1\xa0234,5\n0,2;12\xa0345,5\n",
]
WESTERN = ["Unit\tµV·s\n", 'flow = "25 cm³/min"\n', "Säule: Größe 3×10\n", "Détecteur à 20 °C\n"]


def encodable(text, page):
    return text.encode(page, "replace").decode(page) == text


@pytest.mark.parametrize(
    ("text", "page"),
    [(text, page) for text in RUSSIAN for page in PAGES if encodable(text, page)]
    + [(text, "cp1252") for text in WESTERN],
)
def test_text_reads_back_from_any_encoding(text, page):
    assert decode(text.encode(page)) == text


def test_one_russian_word_is_found_after_many_numbers():
    text = "0.1;2.5\n" * 50_000 + "Среднее;2.5\n"
    assert decode(text.encode("cp866")) == text


def test_line_ends_become_line_feeds():
    assert decode(b"a\r\nb\rc\nd\r\r\ne\x1a") == "a\nb\nc\nd\ne"


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "reader.binary"),
        (bytes(100), "reader.binary"),
        (b"a = 1\n" + bytes(10), "reader.binary"),
        ("a = 1".encode("utf-16")[:-1], "reader.broken_text"),
        ("Поверитель\n".encode() + "ПИД".encode("cp1251"), "reader.broken_text"),
    ],
)
def test_what_is_not_text_is_refused(data, code):
    with pytest.raises(Refusal) as caught:
        decode(data)
    assert caught.value.code == code


def test_a_file_is_read_up_to_the_limit(tmp_path):
    (tmp_path / "a").write_bytes(b"12345")
    assert read_bytes(tmp_path / "a", 5) == b"12345"


@pytest.mark.parametrize(
    ("name", "words"),
    [("none", "no such file"), (".", "folder"), ("empty", "is empty"), ("large", "larger")],
)
def test_a_refusal_names_the_file(tmp_path, name, words):
    (tmp_path / "empty").touch()
    (tmp_path / "large").write_bytes(b"123456")
    with pytest.raises(Refusal) as caught:
        read_bytes(tmp_path / name, 5)
    assert caught.value.file == str(tmp_path / name)
    assert words in explain(caught.value)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no named pipes here")
def test_a_pipe_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(Refusal) as caught:
        read_bytes(tmp_path / "pipe", 5)
    assert caught.value.code == "reader.not_regular"
