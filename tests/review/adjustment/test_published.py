"""The calendar effect in a published adjustment's factors, and what 0.1.0 stored of one."""

import zipfile
from dataclasses import replace

import numpy as np
import pytest

import sitegen
from sitegen.core.config.job_inputs import ConfiguredSeries, JobInputs
from sitegen.core.config.settings import PublishedSeries, Settings
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.regarima.regressors.calendar import TradingDay
from sitegen.regarima.regressors.moving_holidays import Easter
from sitegen.review.adjustment.published import PublishedAdjuster
from sitegen.review.pipeline import review_series
from tests.support.models import adjust
from tests.support.projects import EXAMPLES, ROOT, run
from tests.support.releases import build, columns, data, members
from tests.support.sites import Page

# Written by version 0.1.0, less its pages. Never make it again.
ARCHIVE = ROOT / "tests/publish/published-0.1.0.zip"
START, LENGTH = Period(2004, 1, 12), 192


def simulated(seed=0):
    """A series with a drifting seasonal, and its true seasonal and calendar factors."""
    random, t = np.random.default_rng(seed), np.arange(LENGTH + 12)
    seasonal = np.exp((0.1 + t / 4000) * np.sin(2 * np.pi * t / 12))
    days = TradingDay().columns(START, len(t)) @ [-0.006, 0, 0.002, 0.004, 0.012, 0.006]
    calendar = np.exp(days + 0.03 * Easter(8, False).columns(START, len(t))[:, 0])
    rest = 100 * np.exp(t / 400 + random.normal(0, 0.005, len(t)))
    return Series("a", "a", START, (rest * seasonal * calendar)[:LENGTH]), seasonal, calendar


def paired(**more):
    return Settings(methods=("published",), published=PublishedSeries(series="a-sa"), **more)


def published(series, adjusted, **more):
    return PublishedAdjuster(series, replace(series, values=adjusted), paired(**more)).result


def trading_days_left(series, adjusted):
    inputs = JobInputs(published=replace(series, values=adjusted))
    found = review_series(ConfiguredSeries(series, paired(), inputs)).primary.assessment
    assert not found.spans.applies
    return found.statistics["trading_day_f"].p_value < 0.001


@pytest.mark.parametrize("gaps", [[], [5, 100, 101]])
def test_the_offices_calendar_factors_are_recovered(gaps):
    series, seasonal, calendar = simulated()
    adjusted = series.values / (seasonal * calendar)[:LENGTH]
    adjusted[gaps] = np.nan
    d = published(series, adjusted)
    np.testing.assert_array_equal(d.adjusted, adjusted)
    np.testing.assert_allclose(np.append(d.calendar, d.calendar_ahead), calendar, atol=1e-3)
    seen = ~np.isnan(adjusted)
    np.testing.assert_allclose((d.adjusted * d.seasonal * d.calendar)[seen], series.values[seen])
    np.testing.assert_allclose(d.seasonal, seasonal[:LENGTH], atol=2e-3)
    assert not trading_days_left(series, adjusted)


@pytest.mark.parametrize("seed", range(3))
def test_an_office_without_calendar_factors_is_given_none(seed):
    series, _, _ = simulated(seed)
    own = adjust(series, "x11", trading_day=False, easter=False, transform="log")
    d = published(series, own.adjusted)
    assert set(d.calendar) == {1}
    np.testing.assert_allclose(d.seasonal, own.seasonal)
    assert trading_days_left(series, own.adjusted)


def test_an_office_that_gave_up_its_calendar_factors():
    series, seasonal, calendar = simulated()
    calendar[96:] = 1
    d = published(series, series.values / (seasonal * calendar)[:LENGTH])
    np.testing.assert_allclose(np.append(d.calendar, d.calendar_ahead), calendar, atol=1e-3)


@pytest.mark.parametrize("unit", [1e-150, 1, 1e150])
def test_additive_effects_in_any_unit(unit):
    series, seasonal, calendar = simulated()
    series = replace(series, values=unit * series.values)
    amounts = 100 * unit * np.log([seasonal, calendar])[:, :LENGTH]
    d = published(series, series.values - amounts.sum(axis=0), transform="none")
    np.testing.assert_allclose(d.calendar, amounts[1], atol=0.1 * unit)


def test_the_bureaus_calendar_factors_are_close_to_our_own():
    raw, given = sitegen.read(EXAMPLES / "restaurants.csv")
    raw = raw.window(Period(2012, 1, 12), Period(2019, 12, 12))
    d = PublishedAdjuster(raw, given, paired()).result
    own = adjust(raw, "x12", trading_day=True, easter="auto")
    assert np.corrcoef(d.calendar, own.calendar)[0, 1] > 0.9


def test_an_earlier_archive_recomputes():
    result = run("verify", ARCHIVE, "--recompute", "--jobs", 1)
    assert result.exit_code == 0, result.stderr
    assert "made again with published.calendar = false" in result.stderr


def test_an_upgrade_keeps_the_figures_and_the_sign_off(tmp_path, out):
    zipfile.ZipFile(ARCHIVE).extractall(tmp_path / "old")
    assert "signed off" not in build(tmp_path / "old/inputs", out, "--previous", ARCHIVE).stderr
    then = columns(members(ARCHIVE)["series/restaurants/data/published.csv"].decode())
    now = data(out, "restaurants", "published")
    np.testing.assert_array_equal(now["adjusted"], then["adjusted"])
    np.testing.assert_allclose(now["seasonal"] * now["calendar"], then["seasonal"])
    assert np.ptp(now["calendar"]) > 0.02
    text = Page(out / "series/restaurants/index.html").text
    assert "for these results" in text and "2a60b4ce" in text and "out of date" not in text
    assert "calendar = true" not in Page(out / "series/restaurants/changes.html").text
