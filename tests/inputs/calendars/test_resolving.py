"""Calendars as users state them."""

from datetime import date

import holidays
import pytest

from sitegen.core.errors import ConfigError
from sitegen.inputs.calendars.countries import country_holidays
from sitegen.publish import plan
from tests.support.calendars import calendar_of
from tests.support.projects import invented, write_series


def dates(calendar, year):
    return [str(each.day)[5:] for each in calendar.parts[0].holidays(range(year, year + 1))]


@pytest.mark.parametrize("code", ["FR", "NL", "US", "RU", "EG", "CO"])
def test_the_rules_that_are_found_give_the_packages_dates(code):
    found = country_holidays(code)
    years = range(found.years[0], found.years[1] + 1)
    own = {each.day for each in found.holidays(years) if each.weight > 0}
    assert own == set(holidays.country_holidays(code, years=years))


def test_days_are_added_and_dropped():
    add = ["01-02", "easter-2", "easter+39", "2022-09-19", {"day": "05-01", "from": 2005}]
    plant = calendar_of(like="CH", add=add, drop=["08-01"])
    assert dates(plant, 2022) == ["01-01", "01-02", "04-15", "05-01", "05-26", "09-19", "12-25"]
    assert dates(plant, 2004) == ["01-01", "01-02", "04-09", "05-20", "12-25"]


def test_a_day_is_dropped_by_its_name_or_for_one_year_and_takes_its_day_in_lieu_along():
    own = calendar_of(like="US", drop=["07-04", "Columbus Day", date(2021, 11, 25)])
    gone = set(dates(calendar_of("US"), 2021)) - set(dates(own, 2021))
    assert gone == {"07-04", "07-05", "10-11", "11-25"} and "11-24" in dates(own, 2022)


def test_years_without_the_lunar_feasts_are_not_covered():
    assert country_holidays("IN").years == country_holidays("GY").years == (2001, 2035)


@pytest.mark.parametrize(
    ("name", "table", "message"),
    [
        ("France", "", "did you mean FR?"),
        ("fr", "", "did you mean FR?"),
        ("plnat", "", "did you mean plant"),
        ("CH-Zurich", "", "did you mean CH-ZH"),
        ("DE", "", "holidays of DE are known from 199"),
        ("plant", 'like = "Swizerland"', "[calendars.plant] like: there is no calendar"),
        ("plant", 'add = ["eastr+1"]', 'did you mean "easter+1"'),
        ("plant", 'add = ["25-12"]', 'did you mean "12-25"'),
        ("plant", 'add = [{ day = "04-31" }]', 'did you mean "04-30"'),
        ("plant", 'add = [{ day = "05-01", weight = 2 }]', "add[1].weight: found 2"),
        ("plant", 'add = [{ day = "05-01", form = 2005 }]', "did you mean from"),
        ("plant", 'add = [{ day = "05-01", from = 2005, to = 2001 }]', "ends before it starts"),
        ("plant", 'like = "CH"\ndrop = ["08-02"]', 'did you mean "08-01"'),
        ("plant", "mix = { FR = 0.6, BE = 0.6 }", "sum to 1.2"),
        ("plant", 'weekend = ["mon-sun"]', "leave at least one out"),
        ("plant", 'like = "b"\n[calendars.b]\nlike = "plant"', "plant -> b -> plant"),
        ("plant", '[series.sales]\ntrading_day = ["mon-fri", "fri"]', "names Friday twice"),
    ],
)
def test_a_fault_says_what_to_write(tmp_path, name, table, message):
    write_series(tmp_path, invented(start="1988-01"))
    text = f'[defaults]\ncalendar = "{name}"\n[calendars.plant]\n{table}\n'
    (tmp_path / "sitegen.toml").write_text(text)
    with pytest.raises(ConfigError) as raised:
        plan.load(tmp_path)
    assert message in str(raised.value)
