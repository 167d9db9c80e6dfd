"""Holidays' windows and stocks, against the Census program, a daily count and planted effects."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from sitegen.core.config.holidays import Holiday
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.errors import ConfigError, SitegenError
from sitegen.core.period import Period
from sitegen.regarima.regressors.moving_holidays import holiday_terms, named_dates
from tests.support import census
from tests.support.models import model_of
from tests.support.projects import invented


def columns(start, length, **keys):
    terms = holiday_terms(ModelSettings(holidays=(Holiday(**keys),)))
    return np.hstack([term.columns(start, length) for term in terms])


def counted(dates, first, last, start, length):
    """genhol's definition: the share of the window's days that falls in each period."""
    days = (day + timedelta(k) for day in dates for k in range(first, last + 1))
    counts = Counter((day.year, (day.month - 1) * start.frequency // 12 + 1) for day in days)
    periods = (start + k for k in range(length))
    return np.array([counts[p.year, p.season] for p in periods]) / (last - first + 1)


@pytest.mark.parametrize("frequency", [12, 4])
@pytest.mark.parametrize("days", [1, 8, 25])
def test_the_stock_form_is_the_census_programs(frequency, days):
    start, values = Period(1995, 2, frequency), np.random.default_rng(0).normal(size=120)
    spec = (
        f"regression{{variables=easterstock[{days}] save=rmx}} arima{{model=(0 1 0)}} estimate{{}}"
    )
    ours = columns(start, 120, name="easter", before=days, stock=True)
    np.testing.assert_allclose(ours[:, 0], census.run_values(values, start, spec)["rmx"], atol=1e-5)


def test_the_example_of_genhols_manual():
    ours = columns(Period(1990, 1, 12), 18, name="easter", window=(-8, -1))[:, 0]
    expected = np.zeros(18)
    expected[[2, 3, 14, 15]] = -0.382, 0.382, 0.618, -0.618
    np.testing.assert_allclose(ours, expected, atol=1e-9)


@pytest.mark.parametrize("frequency", [12, 4])
@pytest.mark.parametrize("name", ["chinese-new-year", "ramadan"])
def test_three_windows_against_a_daily_count(name, frequency):
    start, length = Period(1990, 2, frequency), 65 * frequency  # Twice round the year.
    keys = {"name": name, "before": 35, "during": 7, "after": 20}
    windows = (-35, -1), (0, 6), (7, 26)
    shares = np.column_stack([counted(named_dates(name), *w, start, length) for w in windows])
    np.testing.assert_allclose(columns(start, length, **keys, centre=False), shares, atol=1e-9)
    taken = shares - columns(start, length, **keys, centre="mean")
    np.testing.assert_allclose(taken, (1.03 if name == "ramadan" else 1) / frequency, rtol=0.01)
    flow, stock = columns(start, length, **keys), columns(start, length, **keys, stock=True)
    np.testing.assert_allclose((shares - flow)[frequency:], (shares - flow)[:-frequency], atol=1e-9)
    np.testing.assert_allclose(np.diff(stock, axis=0), flow[1:], atol=0.02)
    assert np.abs(stock).max() < 1.1 and np.abs(stock.mean(axis=0)).max() < 0.05


def test_a_stock_does_not_drift_over_years_without_a_date():
    dates = tuple(date(y, 3 + y % 2, 20) for y in (1990, 1991, *range(2000, 2010)))
    stock = columns(Period(2000, 1, 12), 24, name="fair", dates=dates, stock=True)[:, 0]
    np.testing.assert_allclose(stock, 0.5 * (np.arange(24) == 2) - 0.5 * (np.arange(24) == 14))


@pytest.mark.parametrize("stock", [False, True])
@pytest.mark.parametrize(
    ("name", "start"),
    [("chinese-new-year", "1990-01"), ("ramadan", "1990-01"), ("ramadan", "1985-Q1")],
)
def test_planted_effects_are_recovered(name, start, stock):
    series, sizes = invented("s", start, 30), np.array([0.3, -0.5, 0.2])
    windows = (-15, -1), (0, 9), (10, 29)
    shares = [counted(named_dates(name), *w, series.start, len(series)) for w in windows]
    effect = sizes @ shares
    logs = np.random.default_rng(2).normal(0, 0.004, len(series)).cumsum()
    series = replace(series, values=np.exp(5 + logs + (effect.cumsum() if stock else effect)))
    holiday = {"name": name, "before": 15, "during": 10, "after": 20, "stock": stock}
    np.testing.assert_allclose(model_of(series, holidays=[holiday]).fit.beta, sizes, rtol=0.1)


@pytest.mark.parametrize("stock", [{}, {"stock": True}, {"stock": False}])
def test_a_stock_series_is_told_of_a_holiday_in_the_flow_form(stock):
    model = model_of(invented(), trading_day="stock", holidays=[{"name": "easter", **stock}])
    assert any(choice.name == "Holidays taken as flows" for choice in model.choices) == (not stock)


@pytest.mark.parametrize(
    ("keys", "advice"),
    [
        ({"window": [-3, 0], "after": 2}, "both a window and"),
        ({"before": 0}, "hold no day"),
        ({"before": 61}, "from 0 to 60"),
        ({"window": [0, "13-01"]}, "first and last day"),
        ({"window": [0, "03-01"]}, "starts after its last day"),
        ({"stock": True, "centre": "mean"}, "always centred by season"),
    ],
)
def test_wrong_keys_are_refused(keys, advice):
    with pytest.raises((ConfigError, SitegenError), match=advice):
        model_of(invented(), holidays=[{"name": "easter", **keys}])
