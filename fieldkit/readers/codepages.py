"""Which 8-bit code page a text is in: the one in which its words look most like words."""

import re
from itertools import islice

# In order of how often they are met, with the lead that this gives each.
_CODE_PAGES = {"cp1251": 1.0, "cp1252": 0.5, "cp866": 0.0, "koi8-r": -1.5}

_LETTERS = {
    letter: weight
    for letters, weight in (
        ("оеаинт", 2.0),
        ("срвлкмдп", 1.5),
        ("уяыьгзб", 0.7),
        ("чйхжшюцщэф", 0.0),
        ("ъё", -0.5),
    )
    for letter in letters
}
# Letter counts say little about the short words, which are often all the Russian in a table.
_KNOWN = re.compile(
    "(?:мк|[мнпфк])?(?:В|А|См|г|л|Па|Гц)|[сСчм]|[смдн]м|мс|мин|сек|имп|ед|рт|ст|об|да|нет"
    "|ПИД|ДТП|ЭЗД|ТИД|ПФД|ФИД|МСД|ТХД|ГСО|СО|О?СКО|ГОСТ|ООО|[ОЗП]?АО|ФБУ|ЦСМ|МП|УФ|ГХ|ЖХ|ЦВЕТ"
    "|[Вв]ремя|[Вв]ысота|[Пп]лощадь|[Сс]игнал|ВРЕМЯ|ВЫСОТА|ПЛОЩАДЬ|СИГНАЛ|МИН"
)
# What may stand on either side of a sign.
_SIGNS = re.compile(
    r"(?<!\w)[«„“]|[»”“…®™](?!\w)|°(?![^\W\dCFС])|(?<![^\W\d])[µ№±§]|(?<=[mм])[²³](?!\w)"
    r"|(?<=[\w ])[·×](?=[\w ])|(?<![^\W\d])[–—](?![^\W\d])|(?<=\w)\xa0(?=\w)|(?<=[a-z])’(?=[a-z])"
)
_WORD = re.compile(r"[^\W\d_µ²³¹ºª¼½¾]+")


def likeliest_code_page(data: bytes) -> str:
    runs = islice(re.finditer(rb"[\x80-\xff]+", data), 2000)
    spans: list[list[int]] = []
    for run in runs:
        start, end = max(0, run.start() - 4), min(run.end(), run.start() + 200) + 4
        if spans and start <= spans[-1][1]:
            spans[-1][1] = end
        else:
            spans.append([start, end])
    sample = b" ".join(dict.fromkeys(data[start:end] for start, end in spans))
    return max(
        _CODE_PAGES, key=lambda page: _CODE_PAGES[page] + _score(sample.decode(page, "replace"))
    )


def _score(text: str) -> float:
    signs = len(_SIGNS.findall(text))
    strange = sum(not character.isascii() for character in _WORD.sub("", text)) - signs
    words = (word for word in _WORD.finditer(text) if not word[0].isascii())
    return 3 * signs - 3 * strange + sum(_score_word(word) for word in words)


def _score_word(match: re.Match[str]) -> float:
    word, text = match[0], match.string
    foreign = [letter for letter in word.lower() if not letter.isascii()]
    if text[match.start() - 1 : match.start()].isdigit() and text[match.end() :][:1].isdigit():
        return -1.0
    if _KNOWN.fullmatch(word):
        return 2.0 * len(word) + 1.5
    case = 0.0 if word.islower() or word.istitle() else -0.5 if word.isupper() else -1.5
    if all(letter in _LETTERS for letter in foreign):
        if len(foreign) < len(word):  # Latin and Russian letters in one word.
            return min(len(foreign), 6) - 3.0
        start = -4.0 if word[0].lower() in "ьъы" else 0.0
        return start + sum(_LETTERS[letter] + case for letter in foreign)
    if all("ß" <= letter <= "ÿ" for letter in foreign) and 2 * len(foreign) <= len(word) + 1:
        return (1.5 + case) * len(foreign) if len(word) > 1 else 0.0
    return -2.0 * len(foreign)
