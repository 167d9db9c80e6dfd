from datetime import date

import numpy as np
import pytest
from dateutil.easter import easter

from sitegen.core.config.holidays import Holiday
from sitegen.core.errors import SitegenError
from sitegen.core.period import Period
from sitegen.regarima.regressors.calendar import LeapYear, MonthLength, TradingDay
from sitegen.regarima.regressors.moving_holidays import (
    Easter,
    MovingHoliday,
    easter_sundays,
    named_dates,
)
from tests.support import census
from tests.support.projects import invented

FLOWS = {
    "tdnolpyear": TradingDay(),
    "td1nolpyear": TradingDay(single=True),
    "lpyear": LeapYear(),
    "easter[1]": Easter(1),
    "easter[25]": Easter(25),
    "easterstock[8]": Easter(8, stock=True),
}
MONTHLY = {
    "lom": MonthLength(),
    "tdstock[31]": TradingDay(stock_day=31),
    "tdstock1coef[15]": TradingDay(single=True, stock_day=15),
}


@pytest.mark.parametrize(
    ("start", "name", "term"),
    [("1995-11", *item) for item in (FLOWS | MONTHLY).items()]
    + [("1995-Q4", *item) for item in (FLOWS | {"loq": MonthLength()}).items()],
)
def test_regressors_equal_the_census_programs(start, name, term):
    series = invented(start=start, years=20)
    spec = f"regression{{variables=({name}) save=rmx}} arima{{model=(0 1 1)}} estimate{{}}"
    theirs = census.run(series, spec)["rmx"]
    ours = term.columns(series.start, len(theirs))
    np.testing.assert_allclose(ours, theirs.reshape(ours.shape), atol=1e-14)


def test_easter_sundays():
    years = np.arange(1600, 2400)
    assert easter_sundays(years).astype("datetime64[D]").tolist() == list(
        map(easter, years.tolist())
    )


@pytest.mark.parametrize(
    ("name", "day"),
    [
        *(("chinese-new-year", (1, 22)), ("diwali", (11, 12)), ("eid-al-fitr", (4, 21))),
        *(("eid-al-adha", (6, 28)), ("thanksgiving", (11, 23)), ("labor-day", (9, 4))),
        ("easter", (4, 9)),
    ],
)
def test_named_holidays_of_2023(name, day):
    assert [found for found in named_dates(name) if found.year == 2023] == [date(2023, *day)]


def test_a_holiday_can_fall_twice_in_a_year():
    holiday = MovingHoliday(Holiday(name="eid-al-fitr"), (0, 0))
    column = holiday.columns(Period(2000, 1, 12), 12)[:, 0]
    assert np.flatnonzero(column > 0.8).tolist() == [0, 11]


def test_a_window_is_shared_between_months_and_centred():
    dates = (date(2020, 3, 2), date(2021, 3, 10))
    column = MovingHoliday(Holiday(name="fair", dates=dates), (-3, 0)).columns(
        Period(2020, 2, 12), 14
    )
    np.testing.assert_allclose(column[[0, 1, 2, 12, 13], 0], [0.25, -0.25, 0, -0.25, 0.25])


@pytest.mark.parametrize(("start", "lacking"), [(1999, 1999), (2030, 2036)])
def test_years_without_dates_are_an_error(start, lacking):
    with pytest.raises(SitegenError, match=f"diwali has no date for {lacking}.*2001 to 2035"):
        MovingHoliday(Holiday(name="diwali"), (-7, 0)).columns(Period(start, 1, 12), 120)
