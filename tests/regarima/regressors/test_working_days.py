"""Working-day regressors against JDemetra+, a count day by day, and planted effects."""

from datetime import date, timedelta

import numpy as np
import pytest
from dateutil.easter import EASTER_ORTHODOX, easter

import sitegen
from sitegen.core.errors import NotApplicable
from sitegen.core.period import Period
from sitegen.regarima.model import Model
from sitegen.regarima.regressors.calendar import GroupedDays, TradingDay
from sitegen.regarima.regressors.working_days import day_counts, working_days
from tests.support.calendars import (
    FRENCH,
    calendar_of,
    days_of,
    package_working_days,
    planted,
    recovered,
)
from tests.support.projects import invented

START = Period(1990, 1, 12)
# JDemetra+ 3's regressors for 1990, in the example workspace of Insee's rjd3production.
WEEKDAYS = [2, 0, 0.211127004235, -2.194195408896, 2.987908639821, -3.504840235160]
WEEKDAYS += [2, 2, -5, 3, 3.5, -5]
MONDAYS = [0, 0, 0.406358288134, -0.401520689466, 1.177511329293, -1.182348927962]
MONDAYS += [0, 0, -1, 1, 1, 0]


@pytest.mark.parametrize("calendar", [{"add": FRENCH}, {"name": "FR"}])
@pytest.mark.parametrize(("grouping", "saved"), [("td2", WEEKDAYS), ("td7", MONDAYS)])
def test_the_regressors_are_those_of_jdemetra(calendar, grouping, saved):
    columns = GroupedDays.of(grouping, calendar_of(**calendar)).columns(START, 12)
    np.testing.assert_allclose(columns[:, 0], saved, atol=1e-11)


def weight_of(day):
    is_thursday = day.month == 11 and day.weekday() == 3
    weights = {
        1.0: day in (easter(day.year) + timedelta(39), date(2022, 9, 19)),
        0.9: day == easter(day.year, EASTER_ORTHODOX) - timedelta(2),
        0.8: is_thursday and 22 <= day.day <= 28 and day.year <= 2010,
        0.7: day.month == 5 and day.weekday() == 0 and day.day > 24,
        0.5: (day.month, day.day) == (5, 1) and day.year >= 2005,
    }
    return max((weight for weight, holds in weights.items() if holds), default=0)


@pytest.mark.parametrize("start", ["1998-03", "1999-Q2"])
@pytest.mark.parametrize(("weekend", "rest"), [(["sat", "sun"], 6), (["fri-sat"], 5)])
def test_the_counts_are_those_made_day_by_day(start, weekend, rest):
    add = [
        *("easter+39", date(2022, 9, 19), {"day": "orthodox-easter-2", "weight": 0.9}),
        {"day": "11-4th-thu", "weight": 0.8, "to": 2010},
        {"day": "05-last-mon", "weight": 0.7},
        {"day": "05-01", "weight": 0.5, "from": 2005},  # It was Ascension Day in 2008.
    ]
    first = Period.parse(start)
    counted = np.zeros((30 * first.frequency, 7))
    for place, row in enumerate(counted):
        for day in days_of(first + place):
            row[day.weekday()] += 1 - weight_of(day)
            row[rest] += weight_of(day)
    calendar = calendar_of(add=add, weekend=weekend, mean_correction=False)
    np.testing.assert_allclose(day_counts(calendar, first, len(counted)).corrected, counted)


@pytest.mark.parametrize("code", ["DE-BY", "GB-ENG", "US", "GR", "IL", "AE", "CN", "JP"])
def test_a_countrys_working_days_are_the_packages(code):
    start = Period(2001, 1, 12)
    days, _ = working_days(calendar_of(code), start, 300)
    np.testing.assert_allclose(days, package_working_days(code, start, 300))


@pytest.mark.parametrize("code", ["FR", "GB-ENG", "US", "GR", "IL"])
def test_no_season_or_level_is_left_in_the_long_run(code):
    days = GroupedDays.of("td2", calendar_of(code)).columns(Period(2019, 1, 12), 56 * 12) / 3.5
    assert np.abs(days.reshape(-1, 12).mean(axis=0)).max() < 0.15
    assert abs(days.mean()) < 0.02


def test_a_holiday_that_is_stated_twice_counts_once_in_the_mean_too():
    for code, day in (("CH", "easter+39"), ("NL", "04-27")):
        once, twice = calendar_of(code), calendar_of(like=code, add=[day])
        means = [working_days(each, Period(2021, 1, 12), 12)[1] for each in (once, twice)]
        np.testing.assert_allclose(*means, atol=0.05)


def test_a_mix_is_the_weighted_sum():
    both, france, germany = (
        GroupedDays.of("td4", calendar).columns(Period(2000, 1, 4), 80)
        for calendar in (calendar_of(mix={"FR": 0.6, "DE": 0.4}), *map(calendar_of, ("FR", "DE")))
    )
    np.testing.assert_allclose(both, 0.6 * france + 0.4 * germany, atol=1e-10)


def test_groups_are_contrasted_in_proportion_to_their_sizes():
    listed = GroupedDays.of(("mon-thu", "fri", "sat"), None)
    assert listed.form == "td4" and listed.contrasts[6].tolist() == [-4, -1, -1]
    assert GroupedDays.of(("mon-thu", "fri"), None).contrasts[5].tolist() == [-2, -0.5]
    plain = GroupedDays.of("td7", calendar_of()).columns(START, 60)
    np.testing.assert_array_equal(plain, TradingDay().columns(START, 60))
    assert GroupedDays.of("td2", calendar_of("IL")).names == ("Sunday to Thursday",)


@pytest.mark.parametrize("code", ["FR", "JP", "IL"])
def test_a_planted_effect_is_recovered(code):
    assert recovered(planted(code, "2005-01", 20), code) == pytest.approx(0.02, rel=0.1)


def test_a_planted_effect_is_recovered_from_quarters():
    """One estimate's standard error is a twentieth of the effect, so several are averaged."""
    found = [recovered(planted("DE", "1991-Q1", 34, seed), "DE") for seed in range(5)]
    assert np.mean(found) == pytest.approx(0.02, rel=0.05)


@pytest.mark.parametrize(
    ("month_length", "label"), [("auto", "Leap year"), ("proportional", "Leap year, in proportion")]
)
def test_under_a_calendar_the_leap_year_is_estimated_unless_it_is_stated(month_length, label):
    stated = {"transform": "log", "arima": "(0 1 1)(0 1 1)", "month_length": month_length}
    model = sitegen.adjust(planted("FR"), "x12", calendar="FR", **stated).extra(Model)
    assert label in [term.label for term in model.effects]


def test_auto_chooses_among_the_groupings_and_none():
    series, calendar = invented(years=15), calendar_of("FR")
    days = GroupedDays.of("td3", calendar).columns(series.start, len(series)) @ [0.002, 0.02]
    for values, chosen in ((series.values, "none"), (series.values * np.exp(days), "td3")):
        own = sitegen.Series("a", "a", series.start, values)
        model = sitegen.adjust(own, "x12", calendar="FR", arima="(0 1 1)(0 1 1)").extra(Model)
        choice = next(choice for choice in model.choices if choice.name == "Trading day")
        assert choice.value == chosen and "with td7" in choice.reason


def test_a_year_that_the_package_lacks_is_refused():
    with pytest.raises(NotApplicable, match=r"holidays of DE are known from 199[01]"):
        sitegen.adjust(invented(start="1988-01"), "x12", calendar="DE")
