"""What a verifier types for the made-up PGC5009, with figures that can be followed by hand."""

from tests.screens.kit import running, set_clock

TWO_DAYS_ON = "2026-05-14T10:30:00+03:00"

# Means 120 s, 2000 mV and 10000 mV·s; deviations √0.025, √40 and √2500: 0.132, 0.316 and 0.5 %.
FIRST = [
    ("119,8", 1992, 9950),
    ("119,9", 1996, 9950),
    (120, 2000, 10000),
    ("120,1", 2004, 10050),
    ("120,2", 2008, 10050),
]
# The means move by +0.5, −1 and +1.5 %.
LATER = [
    ("120,4", 1972, 10110),
    ("120,5", 1976, 10130),
    ("120,6", 1980, 10150),
    ("120,7", 1984, 10170),
    ("120,8", 1988, 10190),
]
ROOM = ("21,5", 45, "745 мм рт. ст.")


def cells(rows):
    return [cell for row in rows for cell in row]


async def name_everything(user, serial="0071"):
    """The first verification in a data folder: its details, and a new lot of the first standard."""
    await user.enter("", serial, "АО «Заказчик»", "00000-00", "исп. 1", "", "")
    await user.enter("Поверитель", "ООО «Пример»")
    await user.enter("", "", 2025, "31.12.2027", "")


async def up_to_first_series(user, procedure="PGC5009"):
    await user.press("f2")
    await user.choose(procedure)
    await name_everything(user)
    await user.enter(*ROOM)
    await user.confirm(2, 3, 1)
    await user.enter("", "", "", 300, "")
    await user.enter("0,01")
    await user.enter("", "", "")


async def whole_pgc5009(monkeypatch):
    """Two sittings, two days apart. Gives the sealed record and the last screen."""
    set_clock(monkeypatch)
    async with running() as user:
        await up_to_first_series(user)
        await user.enter(*cells(FIRST), "")
        assert "may start on 14.05.2026 10:00, in 48 h" in user.words
        await user.press("f10")
    set_clock(monkeypatch, TWO_DAYS_ON)
    async with running() as user:
        assert "second series due" in user.cursor_line
        await user.enter("", "", *ROOM)
        await user.press("+")
        await user.enter(*cells(LATER), "")
        assert "Conclusion: fit" in user.text
        await user.seal()
        await user.enter("")
        return user.stored, user.words
