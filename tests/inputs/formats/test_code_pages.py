"""Code pages, and characters that cannot be seen."""

import pytest

from sitegen.core.errors import InputError
from sitegen.inputs.formats.decoding import decode

ROWS = "".join(f"\n2020-{month:02d};{month}0,5;7,25" for month in range(1, 13))
HEADINGS = {
    "cp1250": [
        "Měsíc;Tržby",
        "Miesiąc;Sprzedaż detaliczna;Produkcja przemysłowa",
        "Okres;Łódź;Śląskie",
        "Időszak;Ipari termelés;Építőipar",
        "Mesiac;Tržby v maloobchode;Počet nezamestnaných",
        "Luna;Producţia industrială;Construcţii",
        "Data;Wartość",
        "Data;Sprzedaż",
        "Mjesec;Noćenja turista;Građevinarstvo",
        "Mesec;Število prenočitev",
        "Datum;Průmysl",
        "Hónap;Győr",
    ],
    "cp1252": [
        "Monat;Umsätze;Aufträge;Größe",
        "Période;Café;Hôtels et hébergement",
        "Fecha;España",
        "Måned;Omsætning;Føtex",
        "Mês;Produção;Serviços",
        "date;Sales £m;Area m²;Vol m³;£bn",
        "Mese;Attività;Più;così",
        "Mánuður;Þjónusta;Útflutningur",
        "Date;Œufs;bœuf;€ million",
        "date;Nº;1ª;Sales¹;Men’s",
        "date;Økonomi",
        "date;Malmö;São Paulo;Bodø;Liège;Logroño",
        "date;Curaçao;Côte d’Ivoire;Türkiye;Åland;Réunion",
    ],
    "cp932": [
        "年月;売上",
        "時点;鉱工業生産指数;出荷;在庫",
        "date;東京;大阪",
        "年月;ビール",
        "date;合計",
    ],
    "cp949": ["날짜;매출", "기간;서울;부산;대구", "date;수출", "년월;소매판매액지수", "시점;전국"],
    "cp1251": [
        "Дата;Продажи",
        "Месяц;Оборот розничной торговли;Индекс цен",
        "Період;Обсяг реалізованої продукції",
        "Месец;Промишлено производство;Износ",
    ],
    "cp1253": ["Μήνας;Πωλήσεις", "Περίοδος;Δείκτης τιμών καταναλωτή", "date;Αφίξεις;Έσοδα"],
    "gb18030": ["月份;社会消费品零售总额;出口"],
}
# Too like a Western language to overrule Windows-1252.
DOUBTFUL = ("Mjesec", "Mesec", "Datum", "Hónap")


@pytest.mark.parametrize(("page", "top"), [(p, x) for p, tops in HEADINGS.items() for x in tops])
def test_a_code_page_is_found_from_one_line_of_headings(page, top):
    text, (remark,) = decode((top + ROWS).encode(page))
    if top.startswith(DOUBTFUL) and text != top + ROWS:
        assert 'encoding = "cp1250"' in remark
    else:
        assert text == top + ROWS
        assert page.replace("cp1252", "Windows-1252") in remark


def test_a_code_page_that_fits_any_bytes_is_only_suggested():
    with pytest.raises(InputError, match='encoding = "cp1255"'):
        decode(("חודש;מכירות בחנויות" + ROWS).encode("cp1255"))


@pytest.mark.parametrize("page", ["koi8_r", "mac_cyrillic", "cp866", "iso8859_5"])
def test_other_cyrillic_code_pages_are_not_taken_for_windows_1251(page):
    with pytest.raises(InputError, match="encoding"):
        decode(("Месяц;Оборот розничной торговли;Индекс цен" + ROWS).encode(page))


def test_damaged_utf8_is_not_taken_for_another_script():
    with pytest.raises(InputError, match="line 2: the text is not UTF-8"):
        decode("年月;鉱工業生産指数\n".encode() + b"\xa0" + ROWS.encode())


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("code", [0x00, 0x08, 0x1A, 0x1B])
def test_a_control_character_is_named_with_its_place(code, end):
    text = f"date,value\n2020-01,5\n2020-02,{chr(code)}6\n2020-03,7".replace("\n", end)
    with pytest.raises(InputError, match=rf"line 3, character 9: .*control.*U\+{code:04X}"):
        decode(text.encode())
