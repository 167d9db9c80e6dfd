"""The model's checks as findings: against the Census program, and on planted faults."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox

from sitegen.core.config.settings import Settings
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.diagnostics.diagnostic import Evidence
from sitegen.diagnostics.model.checks import DIAGNOSTIC, ModelLimits, model_checks
from sitegen.diagnostics.model.forecast_errors import forecast_errors
from sitegen.publish.exports.csv_files import SUMMARY_COLUMNS
from tests.support import census
from tests.support.models import AIRLINE, adjust, model_of
from tests.support.projects import example

PASSED = ["passed"] * 3
COUNT = 240


def noise(seed, size=0.01):
    return np.random.default_rng(seed).normal(0, size, COUNT)


def series_with(irregular):
    """Twenty years from 2000, with a wandering trend and a fixed seasonal."""
    trend = np.cumsum(np.random.default_rng(99).normal(0.002, 0.003, COUNT))
    seasonal = 0.1 * np.sin(np.arange(COUNT) * np.pi / 6)
    return Series("s", "s", Period(2000, 1, 12), 100 * np.exp(trend + seasonal + irregular))


def results(decomposition, **limits):
    """Of Ljung-Box, normality and the forecast error."""
    evidence = Evidence(decomposition, Settings(sections=(ModelLimits(**limits),)))
    return [found.result for found in DIAGNOSTIC.findings(evidence[DIAGNOSTIC], evidence)]


@pytest.mark.parametrize(
    ("name", "transform", "arima", "variables", "settings"),
    [
        ("hardware-sales", "log", AIRLINE, "td", {"trading_day": True}),
        ("hardware-sales", "log", AIRLINE, "const", {"constant": True}),
        ("hardware-sales", "none", AIRLINE, "ls1978.12", {"events": ["ls1978-12"]}),
        ("uk-gas", "log", AIRLINE, "", {}),
        ("variety-stores", "log", "(2 1 0)(0 1 1)", "", {}),
    ],
)
def test_the_forecast_error_is_the_census_programs(name, transform, arima, variables, settings):
    series = example(name)
    spec = f"transform{{function={transform}}} arima{{model={arima}}} estimate{{tol=1e-9}}"
    spec += " forecast{}" + f" regression{{variables={variables}}}" * bool(variables)
    ours = forecast_errors(model_of(series, transform=transform, arima=arima, **settings))
    assert ours.percent == pytest.approx(census.run(series, spec).number("aape.0"), rel=0.002)


@pytest.mark.parametrize("years", [0, 8])
def test_the_tests_are_those_of_the_census_programs_recent_residuals(years):
    series = example("hardware-sales")
    spec = f"transform{{function=log}} arima{{model={AIRLINE}}} estimate{{tol=1e-9 save=rsd}}"
    theirs = census.run(series, spec)["rsd"][-(12 * years or len(series) - 13) :]
    ours = model_checks(model_of(series), years)
    q, p = acorr_ljungbox(theirs, [24], model_df=2).iloc[0]
    assert (ours.ljung_box.value, ours.ljung_box.p_value) == pytest.approx((q, p), rel=1e-3)
    heavy = stats.kurtosistest(theirs, alternative="greater").pvalue
    assert ours.kurtosis.p_value == pytest.approx(heavy, abs=1e-3)
    assert (ours.last, ours.last - ours.first + 1) == (series.end, len(theirs))


def test_a_sound_model_passes_and_errs_as_it_expects():
    adjusted = [adjust(series_with(noise(seed))) for seed in range(20)]
    assert all(results(each) == PASSED for each in adjusted)
    ratios = [Evidence(each)[DIAGNOSTIC].forecasts.ratio for each in adjusted]
    assert np.mean(ratios) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("seed", range(3))
def test_a_wrong_stated_model_is_found(seed):
    cycle = 0.03 * np.sin(np.arange(COUNT) * 2 * np.pi / 5)
    series = series_with(noise(seed) + cycle)
    assert results(adjust(series))[0] == "uncertain"
    assert results(adjust(series), ljung_box_p=0)[0] == "passed"


@pytest.mark.parametrize("seed", range(3))
def test_heavy_tails_count_only_in_the_years_that_are_judged(seed):
    old, recent = noise(seed), noise(seed)
    old[[40, 67, 95]] += 0.12
    recent[[160, 187, 215]] += 0.12
    assert results(adjust(series_with(recent)))[1] == "uncertain"
    assert results(adjust(series_with(old))) == PASSED
    assert results(adjust(series_with(old)), years=0)[1] == "uncertain"


@pytest.mark.parametrize(("size", "growth"), [(0.01, 8), (0.08, 3.5)])
@pytest.mark.parametrize("seed", range(3))
def test_a_recent_change_of_behaviour_is_found(seed, size, growth):
    irregular = noise(seed, size)
    irregular[-36:] *= growth
    assert results(adjust(series_with(irregular)))[2] == "uncertain"


def test_the_largest_residual_is_named():
    irregular = noise(0)
    irregular[200] += 0.1
    assert model_checks(model_of(series_with(irregular)), 8).kurtosis.detail.endswith("2016-09")


def test_a_noisy_series_passes_above_fifteen_percent():
    adjusted = adjust(series_with(noise(0, 0.3)))
    assert Evidence(adjusted)[DIAGNOSTIC].forecasts.percent > 15
    assert results(adjusted) == PASSED


@pytest.mark.parametrize(("depth", "forecasts"), [(1, "passed"), (2, "uncertain")])
def test_a_crisis_fails_only_until_it_is_modelled(depth, forecasts):
    """The shallower one leaves a forecast error of 14%, so only its heavy tails show it."""
    irregular = noise(0)
    irregular[-22:-18] -= depth * np.array([0.5, 1.2, 0.7, 0.3])
    series = series_with(irregular)
    assert results(adjust(series))[1:] == ["uncertain", forecasts]
    assert results(adjust(series, outliers=True)) == PASSED


def test_data_that_are_not_positive_have_only_the_ratio():
    series = series_with(noise(0))
    series = replace(series, values=series.values - series.values[-12:].mean())
    adjusted = adjust(series, transform="none")
    assert Evidence(adjusted)[DIAGNOSTIC].forecasts.percent is None
    assert results(adjusted) == PASSED


def test_many_gaps_raise_no_alarm():
    series = series_with(noise(0))
    values = series.values.copy()
    values[-90::4][::2] = values[-87::7] = np.nan
    assert results(adjust(replace(series, values=values))) == ["not judged", "passed", "passed"]


def test_what_cannot_be_checked_lowers_no_grade():
    series = example("uk-gas")
    assert results(adjust(series, "stl")) == []
    assert results(adjust(replace(series, values=series.values[:16]))) == ["not judged"] * 3


def test_the_columns_follow_those_that_were_released():
    after = SUMMARY_COLUMNS[SUMMARY_COLUMNS.index("signoff") + 1 :]
    assert {column.key for column in DIAGNOSTIC.columns} <= set(after)
