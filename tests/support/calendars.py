"""Calendars, and series with a working-day effect that is counted by the `holidays` package."""

from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import holidays
import numpy as np

import sitegen
from sitegen.diagnostics.model.working_days import working_day_effect
from sitegen.inputs.config.settings import settings_from
from sitegen.publish.plan import catalogue
from sitegen.regarima.model import Model
from tests.support.projects import invented

SWISS = [
    *("01-01", "01-02", "easter-2", "easter+1", "easter+39", "easter+50"),
    *("08-01", "12-25", "12-26"),
]
FRENCH = [
    *("01-01", "easter+1", "05-01", {"day": "05-08", "from": "1982-05-08"}, "easter+39"),
    *("easter+50", "07-14", "08-15", "11-01", "11-11", "12-25"),
]


def calendar_of(name="own", **table):
    stated = {"calendar": name, "calendars": {"own": table}}
    return settings_from(stated, catalogue(), "test").resolved_calendar


def days_of(period):
    months = 12 // period.frequency
    first, after = (date(p.year, (p.season - 1) * months + 1, 1) for p in (period, period + 1))
    return [first + timedelta(k) for k in range((after - first).days)]


@cache
def package_working_days(code, start, length):
    country, _, region = code.partition("-")
    years = range(start.year, (start + length).year + 1)
    known = holidays.country_holidays(country, region or None, years)
    return np.array([sum(map(known.is_working_day, days_of(start + k))) for k in range(length)])


def planted(code, start="2010-01", years=12, seed=0):
    """Each working day adds 2%, and the noise is 1%."""
    series = invented("sales", start, years, seed)
    days = package_working_days(code, series.start, len(series))
    return replace(series, values=series.values * np.exp(0.02 * (days - days.mean())))


def recovered(series, code):
    effect = working_day_effect(sitegen.adjust(series, "x12", calendar=code).extra(Model).fit)
    return effect.value if effect else 0.0
