"""What each form says. The made-up jobs have deviations of 0.4 % and changes of 0.5 %."""

import pytest

from tests.jobs import NAMES, UNFIT, around, draft, sealed
from tests.protocols.records import by_own_procedure, from_files, text_of

FIRST = "detectors.0.first"


def in_order(text, *parts):
    at = 0
    for part in parts:
        assert part in text[at:], f"{part!r} is not after {text[max(at - 80, 0) : at]!r}"
        at = text.index(part, at) + len(part)


def test_pgc5009_follows_its_appendix_a(store):
    one = sealed(store, "pgc5009", {"instrument.manufacturer": "Завод", "instrument.year": 2019})
    in_order(
        text_of(store, one),
        f"ПРОТОКОЛ ПОВЕРКИ № {one.number} от 14.05.2026",
        "Хроматограф газовый промышленный PGC5009",
        "Заводской номер: 0071",
        "Изготовитель: Завод Год изготовления: 2019",
        "Принадлежит: АО «Заказчик»",
        "МП 140-223-2016",
        "Образец | ГСО 0000-00 | 2025 | 31.12.2027",
        "12.05.2026 09:30 | 21 | 45 | 100",
        "А.1 Внешний осмотр",
        "Повреждений и дефектов нет: соответствует",
        "А.2.1",
        "ПИД | — | 0,0100 мВ",
        "А.3.1",
        # 2 × 0.01 × (0.125e-3 × 0.86709 / 11) / 10000
        "Sср = 10000,00 мВ·с | ≤ 3,0·10⁻¹¹ г/с | 1,97·10⁻¹¹ г/с",
        "А.3.2",
        "120,0000 | 2000,000 | 10000,00 | 0,400 | 0,400 | 0,400",
        "А.3.3",
        "120,6000 | 2010,000 | 10050,00 | 0,500 | 0,500 | 0,500 | ±2 | ±2 | ±2",
        "прошло 48 ч 30 мин, по методике — 48 ч",
        "доля пробы в колонку 1/11",
        "9,853·10⁻⁶ г",
        "признан пригодным к применению",
        "Срок действия поверки до: 13.05.2027",
        "Поверитель: ___",
        "= 2·0,01·(9,853295·10⁻⁶)/10000 = 1,970659·10⁻¹¹ г/с",
        f"fieldkit {one.seal.version}",
        one.digest,
    )


def test_the_gost_has_tables_b1_to_b4(store):
    in_order(
        text_of(store, sealed(store, "gost", {"detectors.0.regime.column_temperature": 80})),
        "нумерации изготовителя: 0071",
        "Наименования и номера блоков: —",
        "Напряжение питания, В",
        "Таблица Б.1",
        # 0.01 mV and 0.2 mV/h over 1e9 V/A.
        "≤ 2,0·10⁻¹⁴ А | 1,00·10⁻¹⁴ А | ≤ 4,0·10⁻¹³ А/ч | 2,00·10⁻¹³ А/ч",
        "Таблица Б.2",
        "≤ 5,0·10⁻¹² г/с | 2,00·10⁻¹² г/с",
        "Таблица Б.3",
        "≤ 1 | — | ≤ 2",
        "норма не задана: ОСКО высоты пика",
        "Таблица Б.4",
        "±2 | — | ±5 | 0,500 | 0,500 | 0,500",
        "Особые отметки",
        "температура колонки 80 °С",
        "Kпр = 1,0·10⁹ В/А",
    )


def test_an_initial_verification_has_no_table_of_change(store):
    text = text_of(store, sealed(store, "gost", {"kind": "initial", "detectors.0.later": None}))
    assert "Таблица Б.3" in text
    assert "Таблица Б.4" not in text


def test_jetchrom_has_a_table_for_each_detector_and_a_true_minus(store):
    in_order(
        text_of(store, sealed(store, "jetchrom")),
        "Регистрационный номер типа: 00000-00",
        "Таблица 1 — Детектор UVV-105M",
        "Относительное изменение площади пика за 8 ч",
        "| −0,500 % |",
        "Таблица 2 — Детектор CD-512",
        "Δx/Kc = 0,44/22 = 0,02",
    )


def test_a_reduced_scope_is_stated_with_the_conclusion_too(store):
    text = text_of(store, sealed(store, "jetchrom", {"scope": "только анионы"}))
    in_order(text, "в сокращённом объёме", "только анионы", "Заключение", "только анионы")
    assert "в полном объёме" not in text


def test_table_b5_has_the_methods_figures(store):
    in_order(
        text_of(store, sealed(store, "accuracy", {"method.analytes.0.results": [12.34, 0.5]})),
        "по показателям точности",
        "ПНД Ф 13.1.7-97",
        "Таблица Б.5",
        "расхождение параллельных проб | 4,44 % | < 20 % | соответствует",
        "Градуировка | 0,01 | 98 | 100 | 102 | 100,0 | 4,00 | 10000 | —",
        "9100 | 9200 | 9300 | 9200 | 2,17 | 9200 | −8,00",
        "задано 50 мг/м³; параллельные пробы 44; 46",
        "(45 ± 11) мг/м³, k = 2",
        "(12,3 ± 3,1); (0,50 ± 0,13)",
    )


def test_a_typed_indicator_keeps_its_digits(store):
    text = text_of(store, sealed(store, "indicators", {"method.indicators.0.result": -3.14159}))
    in_order(text, "МИ 1", "Смещение, % | −3,14159 | ±5 | соответствует")


@pytest.mark.parametrize("form", ["summary", "by-table", "by-operation"])
def test_no_form_drops_a_result_of_an_own_procedure(store, form):
    text = text_of(store, by_own_procedure(store, form)).partition("Заключение")[0]
    for part in ("0,250 мВ", "1,50 мВ/ч", "4,75", "4200 | ≥ 3000"):
        assert part in text
    assert text.count("320 | ≥ 100") == 1
    assert "от 100 °С | 9.2 | 100,125 °С; 99,7 °С | −0,300 °С | ±0,5 °С | соответствует" in text


def test_readings_keep_every_typed_digit(store):
    areas = ["10000,123456789", 10001.5, 9999, 10000, 10002]
    changes = {f"{FIRST}.area": areas, "conditions.0.pressure": "745 мм рт. ст."}
    text = text_of(store, sealed(store, "pgc5009", changes))
    in_order(text, "| 99,325 |", "| 10000,123456789 |", "| 10001,500000000 |")


def test_a_figure_just_over_its_limit_does_not_look_equal_to_it(store):
    text = text_of(store, sealed(store, "pgc5009", {f"{FIRST}.area": around(10_000, 1.004)}))
    in_order(text, "Не соответствует норме: ОСКО площади пика", "1,004 % при норме ≤ 1 %")


def test_each_cause_has_its_own_figure(store):
    failed = {"checks.inspection": False, "detectors.0.baseline.noise": 0.1}
    text = text_of(store, sealed(store, "pgc5009", UNFIT | failed))
    in_order(
        text,
        "Операция в целом: не соответствует",
        "признан непригодным",
        "отрицательный результат (в целом) -",
        "предел детектирования выше нормы: 1,97·10⁻¹⁰ г/с",
        "ОСКО площади пика выше нормы: 4,00 %",
        "извещение о непригодности",
    )
    assert "Срок действия поверки" not in text


def test_a_verification_stopped_by_a_failure_names_what_was_not_done(store):
    text = text_of(store, sealed(store, "pgc5009", UNFIT | {"detectors.0.later": None}))
    assert "на заключение не влияет: вторая серия (ПИД)" in text


def test_an_excluded_injection_stays_with_its_reason_and_both_figures(store):
    series = {
        "at": "2026-05-12T10:00:00+03:00",
        "retention": [120] * 6,
        "height": [2000] * 6,
        "area": [10000, 10000, 16000, 10000, 10000, 10000],
        "exclude": [{"injection": 3, "reason": "пузырь"}],
    }
    in_order(
        text_of(store, sealed(store, "pgc5009", {FIRST: series})),
        "3 | [120] | [2000] | [16000]",
        "ввод 3 исключён из расчёта. Причина: пузырь",
        # √6 × 1000 over a mean of 11000.
        "без исключённых вводов 0 % (соответствует), по всем вводам 22,3 % (не соответствует)",
    )


def test_a_grubbs_outlier_is_marked_in_its_cell_and_in_the_remarks(store):
    areas = [10000, 10001, 9999, 10000, 10002, 9998, 10000, 10100]
    one = sealed(store, "gost", {f"{FIRST}.area": areas, f"{FIRST}.keep": [8]})
    in_order(text_of(store, one), "10100**", "** Выброс", "оставлен решением поверителя")


def test_a_withdrawn_reading_stays_with_its_reason(store):
    changes = {"conditions.1.temperature": -5, "conditions.1.withdrawn": "открыта дверь"}
    one = sealed(store, "pgc5009", changes)
    in_order(text_of(store, one), "[14.05.2026 10:00] | [−5]", "отозван. Причина: открыта дверь")
    assert "Температура 21 °С;" in text_of(store, one, "certificate")


@pytest.mark.parametrize("name", ["pgc5009", "gost", "flexar"])
def test_results_from_a_hot_room_neither_pass_nor_fail(store, name):
    changes = {"conditions.0.temperature": 40, "detectors.0.baseline.noise": 5, "checks": None}
    text = text_of(store, draft(store, name, changes | {"software": None}))
    in_order(text, "40 (вне допуска)", "е оценивается", "заключение не даётся", "температура 40 °С")
    for verdict in ("оответствует", "пригодным", "Выдано", "в полном объёме"):
        assert verdict not in text


def test_times_show_their_offsets_once_the_clock_was_changed(store):
    one = sealed(store, "pgc5009", {"detectors.0.later.at": "2026-05-14T09:30:00+02:00"})
    in_order(text_of(store, one), "10:00 (UTC+03:00) и 14.05.2026 09:30 (UTC+02:00)", "48 ч 30 мин")


def test_an_inspection_never_reads_as_a_verification(store):
    one = sealed(store, "gost", {"kind": "inspection", "checks.trial": False})
    text = text_of(store, one)
    in_order(text, "АКТ ОСМОТРА", "Осмотр не является поверкой", "Замечания при осмотре:")
    for word in ("поверки", "Поверитель:", "годен", "пригодным", "Таблица Б"):
        assert word not in text


def test_a_control_is_no_verification_either(store):
    text = text_of(store, sealed(store, "control"))
    in_order(text, "ПРОТОКОЛ КОНТРОЛЯ", "Шухарта", "удовлетворительны", "не позднее: 14.08.2026")
    assert "поверк" not in text.lower()


def test_files_are_named_with_whose_figures_and_the_stretches(store, tmp_path):
    one = from_files(store, tmp_path)
    source = one.record.detectors[0].first.sources[0]
    in_order(
        text_of(store, one),
        "По файлу blank.csv, запись от 0 до 3660 с",
        "с периодом до 20 с, на участке от",
        "смещение сглаженного уровня на участке от",
        f"run1.csv, Signal | {source.sha256[:16]} | интегрирование fieldkit",
    )


@pytest.mark.parametrize("name", NAMES)
def test_a_draft_prints_whichever_part_it_lacks(store, name):
    parts = ["kind", "date", "instrument", "checks", "standards", "conditions", "detectors"]
    for lacking in (*([part] for part in parts), [*parts, "method", "verifier", "organisation"]):
        one = draft(store, name, dict.fromkeys(lacking))
        assert ("заключение не даётся" in text_of(store, one)) == bool(one.findings.missing)
