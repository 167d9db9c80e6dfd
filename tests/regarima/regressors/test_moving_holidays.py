"""Every named holiday in every year, against calendars that owe nothing to `holidays`."""

import calendar
import math
from collections import Counter
from datetime import date, datetime, timedelta
from itertools import pairwise

import pytest

from sitegen.core.config.holidays import NAMED_HOLIDAYS, Holiday
from sitegen.core.errors import SitegenError
from sitegen.core.period import Period
from sitegen.regarima.regressors.moving_holidays import MovingHoliday, named_dates, occurrences

LUNAR, WITH_LEAP_MONTH, WEEKS = {353, 354, 355}, {383, 384, 385}, {364, 371}
SPACINGS = {
    "chinese-new-year": LUNAR | WITH_LEAP_MONTH,
    "diwali": LUNAR | WITH_LEAP_MONTH,
    "eid-al-fitr": LUNAR,
    "eid-al-adha": LUNAR,
    "ramadan": LUNAR,
    "easter": {350, 357, 378, 385},
    "thanksgiving": WEEKS,
    "labor-day": WEEKS,
}
# The Umm al-Qura calendar from 2015 to 2026, as the hijridate package gives it.
UMM_AL_QURA = {
    "eid-al-fitr": "07-17 07-06 06-25 06-15 06-04 05-24 05-13 05-02 04-21 04-10 03-30 03-20",
    "eid-al-adha": "09-23 09-11 09-01 08-21 08-11 07-31 07-20 07-09 06-28 06-16 06-06 05-27",
}


def new_moon_near(day):
    """The time of the nearest new moon (UT), to half an hour, from the two largest anomalies."""
    origin, month = datetime(2000, 1, 6, 14, 20), 29.530588861
    k = round((day - origin.date()).days / month)
    sun, moon = math.radians(2.5534 + 29.1053567 * k), math.radians(201.5643 + 385.81693528 * k)
    shift = 0.1724 * math.sin(sun) - 0.4072 * math.sin(moon) + 0.0161 * math.sin(2 * moon)
    return origin + timedelta(k * month + shift)


@pytest.mark.parametrize("name", NAMED_HOLIDAYS)
def test_count_and_spacing(name):
    dates = named_dates(name)
    assert {(b - a).days for a, b in pairwise(dates)} <= SPACINGS[name]
    counts = Counter(day.year for day in dates)
    assert list(counts) == list(range(dates[0].year, dates[-1].year + 1))
    twice = [day for day in dates if counts[day.year] > 1]
    assert {day.month for day in twice} == (
        {1, 12} if name.startswith(("eid", "ramadan")) else set()
    )


@pytest.mark.parametrize("name", UMM_AL_QURA)
def test_the_eids_against_a_table(name):
    ours = [f"{day:%m-%d}" for day in named_dates(name) if 2015 <= day.year <= 2026]
    assert ours == UMM_AL_QURA[name].split()


@pytest.mark.parametrize(("name", "into_year"), [("eid-al-fitr", 266), ("eid-al-adha", 334)])
def test_the_eids_against_the_arithmetical_calendar(name, into_year):
    epoch = date(622, 7, 19)
    known = [
        epoch + timedelta(354 * y + (11 * y + 14) // 30 + into_year) for y in range(1360, 1530)
    ]
    assert max(min(abs(day - own).days for own in known) for day in named_dates(name)) <= 2


@pytest.mark.parametrize(
    ("name", "zone", "earliest", "latest", "within"),
    [
        ("chinese-new-year", 8, -0.03, 1.03, ("01-21", "02-20")),
        ("diwali", 5.5, 0.6, 1.85, ("10-17", "11-15")),
    ],
)
def test_feasts_of_the_new_moon(name, zone, earliest, latest, within):
    """The moon is new on New Year's Day, and within a day after the evening of Diwali."""
    for day in named_dates(name):
        midnight = datetime(day.year, day.month, day.day) - timedelta(hours=zone)
        assert earliest < (new_moon_near(day) - midnight) / timedelta(1) < latest, day
        assert within[0] <= f"{day:%m-%d}" <= within[1]


def test_the_american_holidays_against_their_rules():
    for day in named_dates("labor-day"):
        assert (day.month, day.weekday(), day.day <= 7) == (9, calendar.MONDAY, True)
    for day in named_dates("thanksgiving"):
        assert (day.month, day.weekday()) == (11, calendar.THURSDAY)
        if day.year >= 1942:
            assert 22 <= day.day <= 28
        else:
            assert (30 - day.day) // 7 == (day.year >= 1939), day


def test_eid_al_adha_2021_counts_once():
    column = MovingHoliday(Holiday(name="eid-al-adha"), (-7, 0)).columns(Period(2021, 1, 12), 12)
    assert column.sum() == pytest.approx(0, abs=0.04)


def test_dates_too_close_for_a_yearly_holiday_are_an_error():
    with pytest.raises(SitegenError, match="both 2021-03-01 and 2021-11-04"):
        occurrences("diwali", {date(2021, 3, 1), date(2021, 11, 4)})
