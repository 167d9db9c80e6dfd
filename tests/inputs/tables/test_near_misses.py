"""Files that differ a little from a usual layout, and ones that only look as if they did."""

import datetime

import pytest

from sitegen.core.errors import InputError
from sitegen.inputs.data_files import examine
from sitegen.inputs.file_settings import FileSettings

MONTHS = [datetime.date(1998 + n // 12, n % 12 + 1, 15) for n in range(36)]
VALUES = [500.5 + n * n for n in range(36)]
KITES = {"kites": ("1998-01", VALUES)}


@pytest.fixture
def read(tmp_path):
    def read(*lines):
        (tmp_path / "f.csv").write_text("\n".join(lines), encoding="utf-8")
        reading = examine(tmp_path / "f.csv", FileSettings())
        assert reading.problems == []
        found = {s.id: (str(s.start), s.values.tolist()) for s in reading.series}
        return found, " ".join(reading.remarks)

    return read


def down(before):
    return [f"{before(n)},{MONTHS[n]:%Y-%m},{value}" for n, value in enumerate(VALUES)]


def across(headings, values=VALUES):
    return ",".join(["name", *headings]), ",".join(["Kites", *map(str, values[: len(headings)])])


@pytest.mark.parametrize("top", [[",Month,Kites"], [",,Kites"], ["Deliveries,,", ",Month,Kites"]])
@pytest.mark.parametrize("first", [0, 12, 35])
def test_a_side_column_to_the_left_is_left_out(read, top, first):
    found, said = read(*top, *down(lambda n: f"0.{n * 7 % 31}" * (n >= first)))
    assert found == KITES
    assert "column 1 has numbers and no heading" in said


def test_headed_numbers_to_the_left_are_a_series(read):
    assert [*read("Canoes,Month,Kites", *down(lambda n: n * 7 % 31))[0]] == ["canoes", "kites"]


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("form", ["INDX%m%y", "V%y%m", "X%y.%m", "v%ym%m", "sales_%b%y", "V%b_%y"])
def test_prefixed_months_with_two_digit_years(read, form, step):
    found, said = read(*across([f"{month:{form}}" for month in MONTHS[::step]], VALUES[::step]))
    assert found == KITES
    assert "two-digit years were read as 1998 to 2000" in said


@pytest.mark.parametrize("form", ["GDPQ{q}{y}", "GDP_{y}Q{q}"])
def test_prefixed_quarters_with_two_digit_years(read, form):
    headings = [form.format(y=y, q=q) for y in (18, 19) for q in (1, 2, 3, 4)]
    assert read(*across(headings))[0] == {"kites": ("2018-Q1", VALUES[:8])}


@pytest.mark.parametrize(
    "headings",
    [
        [f"K10{n:02d}" for n in range(1, 13)],
        [f"V{year}" for year in (*range(1901, 1913), *range(2001, 2020))],
        [f"V{month:%m%y}" for month in MONTHS if month.month != 5],
        [*(f"V{month:%m%y}" for month in MONTHS[:-1]), "V2100"],
    ],
)
def test_codes_years_and_broken_runs_are_no_prefixed_months(read, headings):
    with pytest.raises(InputError):
        read(*across(headings))


@pytest.mark.parametrize("end", ["", ",,", ",NA,NA"])
def test_headless_quarters_whose_last_year_is_not_over(read, end):
    found, said = read("A1,2018,5,6,7,8", "A1,2019,6,7,8,9", f"A1,2020,7,8{end}")
    assert found == {"a1": ("2018-Q1", [5, 6, 7, 8, 6, 7, 8, 9, 7, 8])}
    assert "read as quarters" in said


@pytest.mark.parametrize(
    "rows",
    [
        ["A1,2018,5,6,7,8", "A1,2019,6,7,8,9"],
        ["A1,2018,5,600,7,8", "A1,2019,6,700,8,9", "A1,2020,7,800"],
        ["A1,2018,5,6,7,8", "A1,2019,6,7,8,9", "A1,2020,7,,9,"],
    ],
)
def test_four_values_that_may_be_annual_series_are_refused(read, rows):
    with pytest.raises(InputError, match=r'line 1: .*four annual series.*layout = "grid"'):
        read(*rows)


def test_day_numbers_in_the_middle_of_each_month(read):
    days = [(month - datetime.date(1899, 12, 30)).days for month in MONTHS]
    found, said = read("date,Kites", *map("{},{}".format, days, VALUES))
    assert found == KITES
    assert "1904" in said


def test_a_space_after_each_comma_in_a_grid(read):
    found, _ = read("Year, Q1, Q2, Q3, Q4", *(f"{y}, 1603.7, 2, 3, 4" for y in range(2010, 2016)))
    assert found == {"f": ("2010-Q1", [1603.7, 2, 3, 4] * 6)}


def test_an_accent_that_is_stored_apart_makes_no_second_series(read):
    found, _ = read("geo,date,value", *down(lambda n: "Cafe\u0301" if n == 7 else "Caf\xe9"))
    assert found == {"cafe": KITES["kites"]}


def test_a_key_in_two_spellings_is_reported(read):
    _, said = read("geo,date,value", *down(lambda n: "NORTH" if n == 7 else "North"))
    assert 'warning: "North", "NORTH" differ only in case' in said
    _, said = read("geo,date,value", *down(lambda n: "<5"), *down(lambda n: ">5"))
    assert "warning" not in said
