import re

import numpy as np
import pytest

from sitegen.core.errors import InputError
from sitegen.inputs.data_files import read_file
from sitegen.inputs.file_settings import FileSettings

NAN = np.nan


@pytest.fixture
def read(tmp_path):
    def read(content, name="sales.csv", **stated):
        data = content.replace(" / ", "\n").encode() if isinstance(content, str) else content
        (tmp_path / name).write_bytes(data)
        return read_file(tmp_path / name, FileSettings(**stated))

    return read


def dated(*dates):
    return "date,value / " + " / ".join(f'"{date}",{7 * n + 5}' for n, date in enumerate(dates))


def valued(*cells, separator=";"):
    rows = (f'2020-{month:02d}{separator}"{cell}"' for month, cell in enumerate(cells, 1))
    return f"date{separator}value / " + " / ".join(rows)


@pytest.mark.parametrize(
    "content",
    [
        "2020-01,1.5 / 2020-02,2",
        "period,value / 2020-02,2 / 2020-01,1.5",
        "period,value / 2019-12, / 2020-01,1.5 / 2020-02,2 / 2020-03,NA",
        "period,value / 2020-01,1.5 / 2020-01,1.50 / 2020-02,2",
        "Sales, 2020 / period,value / ,t / 2020-01,1.5 /  / 2020-02,2 / Total,3.5 / Source: us",
        "January 2020 / period,value / 2020-01,1.5 / # revised / 2020-02,2",
        "sep=; / period;value / 2020-01;1,5 / 2020-02;2",
        "value,period,remarks / 1.5,2020-01,see note 3 / 2,2020-02,",
        ",date,value / 0,2020-01-01 00:00:00,1.5 / 1,2020-02-01 00:00:00,2",
        "Year,Month,Value / 2020,1,1.5 / 2020,2,2",
        "Jahr;Monat;Wert / 2020;Januar;1,5 / 2020;Februar;2",
        "date,year,month,value / 2020-01,2020,1,1.5 / 2020-02,2020,2,2",
        "date,period,value / 2020-01-31,2020Jan,1.5 / 2020-02-29,2020Feb,2",
        "updated,period,value / 13/03/23,2020-01,1.5 / 13/03/23,2020-02,2",
        "period   value / 2020-01    1.5 / 2020-02    2",
        'period,value,note / 2020-01,1.5,"two / lines" / 2020-02,2,',
    ],
)
def test_layouts(read, content):
    (series,) = read(content)
    assert (series.id, series.file, str(series.start)) == ("sales", "sales.csv", "2020-01")
    assert series.values.tolist() == [1.5, 2]


@pytest.mark.parametrize(
    ("dates", "start", "end"),
    [
        (["1999M12", "2000M01"], "1999-12", "2000-01"),
        (["199912", "200001"], "1999-12", "2000-01"),
        (["1999.917", "2000", "2000.083"], "1999-12", "2000-02"),
        (["1999.12", "2000.01"], "1999-12", "2000-01"),
        (["1999.75", "2000", "2000.25"], "1999-Q4", "2000-Q2"),
        (["1999.3", "1999.4", "2000.1", "2000.2", "2000.3"], "1999-Q3", "2000-Q3"),
        (["12.1999", "01.2000"], "1999-12", "2000-01"),
        (["Dec-59", "Jan-60"], "1959-12", "1960-01"),
        (["01-12-99", "01-01-00", "01-02-00"], "1999-12", "2000-02"),
        (["12/1/1999", "1/1/2000", "2/1/2000"], "1999-12", "2000-02"),
        (["1/10/1999", "1/1/2000", "1/4/2000"], "1999-Q4", "2000-Q2"),
        (["déc. 1999", "janv. 2000", "févr. 2000"], "1999-12", "2000-02"),
        (["December 31, 1999", "January 31, 2000"], "1999-12", "2000-01"),
        (["1999-12-31T23:59:59Z", "2000-03-31T23:59:59Z"], "1999-Q4", "2000-Q1"),
        (["Q4 1999", "2000q1", "2Q00", "2000-T3"], "1999-Q4", "2000-Q3"),
    ],
)
def test_dates(read, dates, start, end):
    (series,) = read(dated(*dates))
    assert (str(series.start), str(series.end), len(series)) == (start, end, len(dates))


@pytest.mark.parametrize(
    ("cells", "separator", "values"),
    [
        (["1.234,5", "2.345"], ";", [1234.5, 2345]),
        (["1,234.5", "2,345"], ",", [1234.5, 2345]),
        (["1.234", "2.345"], ",", [1.234, 2.345]),
        (["950", "1,020"], ",", [950, 1020]),
        (["0,123", "1,020"], ";", [0.123, 1.02]),
        (["1\u202f234,5", "−2"], ";", [1234.5, -2]),
        (["1'234.5", "1,23,456"], ";", [1234.5, 123456]),
        (["$1.5", "-$2", "１２"], ",", [1.5, -2, 12]),
        (["1.5%", "2 %"], ",", [1.5, 2]),
        (["1e13", "..", ":", "#N/A", "1E-9"], ",", [1e13, NAN, NAN, NAN, 1e-9]),
    ],
)
def test_numbers(read, cells, separator, values):
    np.testing.assert_array_equal(read(valued(*cells, separator=separator))[0].values, values)


def test_a_column_that_fits_both_marks_follows_its_neighbour(read):
    first, _ = read("date;a;b / 2020-01;1.234;1,5 / 2020-02;2.345;2")
    assert first.values.tolist() == [1234, 2345]


def test_each_series_has_its_own_span_and_frequency(read):
    rows = (
        f"2020-{m:02d},{m if m > 1 else ''},{'' if m % 3 else m}" for m in range(1, 13) if m != 5
    )
    monthly, quarterly = read("date,a,b / " + " / ".join(rows))
    np.testing.assert_array_equal(monthly.values[:5], [2, 3, 4, NAN, 6])
    assert (str(monthly.start), str(quarterly.start)) == ("2020-02", "2020-Q1")
    assert quarterly.values.tolist() == [3, 6, 9, 12]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "empty"),
        ("period,value", "no column of periods"),
        ("period,value / 2020-01, / 2020-02,", "no values"),
        ("period,value / 2020-01,1 / 2020-01,2", 'line 3, column "value": "2" is a second value'),
        (dated("2020-01-01", "2020-01-08", "2020-01-15"), "daily or weekly"),
        (dated("2018", "2019", "2020"), "annual"),
        (dated("2018-12-31", "2019-12-31", "2020-12-31"), "annual"),
        (dated("2020-01", "2020-07", "2021-01"), "6 months apart"),
        (dated("2020-01", "2020-04", "2020-07", "2020-11"), '"2020-11" is out of step'),
        (dated("2020-01", "2020-Q2"), "mix months and quarters"),
        (dated("2019-12", "2020", "2020-02"), 'line 3: "2020"'),
        (dated("01/01/2020", "01/02/2020", "01/03/2020"), "date_order"),
        (dated("13/01/2020", "02/13/2020"), "line 3"),
        (dated("2020-01-31T23:00:00Z", "2020-02-29T23:00:00Z"), "local time"),
        (dated("2020-13", "2021-01", "2021-02"), 'line 2: "2020-13"'),
        (dated("2020-01", "2020-O2", "2020-03"), 'line 3: "2020-O2"'),
        (dated("2020-11", "2020-12", "2020-13"), 'line 4: "2020-13"'),
        (dated("2020-11", "2020-12", ""), "line 4"),
        ("Jna 2020,5 / Feb 2020,6 / Mar 2020,7", "line 1"),
        (valued("1", "many"), 'line 3, column "value": "many" is not a number'),
        (valued("1", "#DIV/0!"), "not a number"),
        (valued("1", "inf"), "not a number"),
        (valued("1", "12¹"), "not a number"),
        (valued("1", "1e999"), "too large"),
        (valued("1", "-99999"), "code for a missing value"),
        (valued("0.5", "50%"), "among percentages"),
        (valued("1.5", "2,5"), "decimal mark"),
        (valued("95.333", "95.615"), "can be 95333 or 95.333"),
        (valued("95,333", "95,615", separator=","), "can be 95333 or 95.333"),
        ("date,a,b / 2020-01,1,2 kg / 2020-02,2,3 kg", '"2 kg" is not a number'),
        ("date,value / 2020-01,1,5 / 2020-02,2,5", "quotes"),
        ("date,value,note / 2020-01,999, / 2020-02,1,001,", "line 3"),
        ("date a b / 2020-01 1 2 / 2020-02 3", "line 3"),
        ('date,value,note / 2020-01,1,"so / 2020-02,2, / 2020-03,3,', "line 2: a quotation"),
        (b"PK\x03\x04", "spreadsheet"),
        (b"\x01\x02\x03binary", "not a text file"),
        ("date,Продажи\n2020-01,1".encode("cp1251"), "encoding"),
    ],
)
def test_what_is_not_understood_is_refused(read, content, said):
    with pytest.raises(InputError, match=re.escape(said)):
        read(content)


def test_settings_resolve_what_is_ambiguous(read):
    assert read(valued("95.333"), decimal=",")[0].values.tolist() == [95333]
    assert len(read(dated("01/01/2020", "01/02/2020"), date_order="dmy")[0]) == 2
    cyrillic = "date,Продажи\n2020-01,1".encode("cp1251")
    assert read(cyrillic, encoding="cp1251")[0].name == "Продажи"
