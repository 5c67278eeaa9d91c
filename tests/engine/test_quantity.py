from contextlib import suppress
from datetime import date, datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import fields
from engine.message import Refusal
from engine.quantity import parse_in, parse_measured, parse_number, quantity


@pytest.mark.parametrize(
    ("typed", "unit", "value"),
    [
        ("0.125 µl", "cm3", 1.25e-4),
        ("0,125 мкл", "cm3", 1.25e-4),
        ("0.125ul", "mm3", 0.125),
        ("3·10⁻¹¹ г/с", "g/s", 3e-11),
        ("3*10^-11 g/s", "pg/s", 30),
        ("3е-11 г/с", "g/s", 3e-11),
        ("745 мм рт. ст.", "kPa", 745 * 101.325 / 760),
        ("745 MMHG", "kPa", 745 * 101.325 / 760),
        ("1 013 гПа", "kPa", 101.3),
        ("293,15 K", "°C", 20),
        ("−5 °С", "°C", -5),
        ("20 мг/дм³", "g/cm3", 2e-5),
        ("1,5 мл/мин", "cm3/s", 0.025),
        ("2 мкСм/см", "S/cm", 2e-6),
        ("0,1 мкСм/(см·ч)", "µS/(cm·h)", 0.1),
        ("7,5·10⁻⁶ е.о.п.", "mAU", 7.5e-3),
        ("1e-5 Б", "AU", 1e-5),
        ("4 нА", "A", 4e-9),
        ("12 мВ·мин", "µV·s", 720_000),
        (7, "mV", 7),
    ],
)
def test_quantities_read_as_people_write_them(typed, unit, value):
    assert parse_in(typed, unit) == pytest.approx(value, rel=2e-7, abs=0)


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("5 g", "value.wrong_dimension"),
        ("5 furlongs", "value.unknown_unit"),
        ("1,234.5", "value.not_a_number"),
        ("1.2.3", "value.not_a_number"),
        ("12 34", "value.not_a_number"),
        ("nan", "value.not_a_number"),
        ("", "value.not_a_number"),
        (True, "value.not_a_number"),
        (float("nan"), "value.not_finite"),
        (float("inf"), "value.not_finite"),
        ("1e999", "value.not_finite"),
        ("1e-999", "value.not_finite"),
        (10**400, "value.not_finite"),
    ],
)
def test_what_is_no_voltage_is_refused(typed, code):
    with pytest.raises(Refusal) as refusal:
        parse_in(typed, "mV")
    assert refusal.value.code == code


def test_a_bare_number_is_wanted_where_a_unit_would_be_dropped():
    with pytest.raises(Refusal):
        parse_number("5 mV")


@pytest.mark.parametrize("typed", ["21.12.2026", "2026-12-21", "21.12.2026 г.", date(2026, 12, 21)])
def test_days(typed):
    assert fields.parse_day(typed) == date(2026, 12, 21)


@pytest.mark.parametrize("typed", ["01/02/2026", "31.02.2026", "21.12.26", "1.1.0001", 2026])
def test_doubtful_days_are_refused(typed):
    with pytest.raises(Refusal):
        fields.parse_day(typed)


def test_a_time_keeps_its_offset_and_one_without_is_local():
    urals = timezone(timedelta(hours=5))
    assert fields.parse_moment("21.12.2026 9:05 +05:00") == datetime(
        2026, 12, 21, 9, 5, 0, 0, urals
    )
    local = fields.parse_moment("21.12.2026 14:30")
    assert (local.hour, local.minute, local.utcoffset()) == (14, 30, local.astimezone().utcoffset())
    with pytest.raises(Refusal):
        fields.parse_moment("21.12.2026")


@given(st.floats(1e-30, 1e30), st.sampled_from(["µl", "mV·s", "µS/(cm·h)", "g/cm3", "mmHg"]))
def test_a_quantity_reads_back_bit_for_bit(value, unit):
    assert parse_measured(str(quantity(value, unit))) == quantity(value, unit)


@given(st.text(alphabet="0123456789.,eE-+−·*^()/: ⁻¹²³мкВлгсµVgshT%°", max_size=24) | st.text())
def test_any_text_is_read_or_refused(text):
    for parse in (parse_measured, fields.parse_day, fields.parse_moment, fields.parse_split):
        with suppress(Refusal):
            assert parse(text) is not None
