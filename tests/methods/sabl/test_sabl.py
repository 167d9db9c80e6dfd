from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.config.settings import Settings
from sitegen.core.errors import NotApplicable
from sitegen.core.period import Period
from sitegen.core.scale import from_power
from sitegen.core.series import Series
from sitegen.methods.base import Task
from sitegen.methods.sabl import METHOD, SablOptions
from sitegen.methods.sabl.method import decompose
from sitegen.methods.sabl.seasonal import extend, smooth_years, without_trend


def pattern(frequency, length, seed=0):
    year = np.random.default_rng(seed).normal(size=frequency)
    return np.resize((year - year.mean()) / year.std(), length)


def fit(values, frequency=12, **settings):
    series = Series("s", "s", Period(2000, 2, frequency), values)
    return METHOD.fit(Task(series, Settings(**settings), 1.0))


def test_seasonal_smooth_end_rules():
    # The inner line passes. T1 turns 50 into median(−1, 50, 1) = 1, and T2 gives ¼(−1 + 2 + 1).
    smooth = smooth_years(np.array([50.0, 1, 2, 3, 4, 5, 6]))
    np.testing.assert_allclose(smooth, [0.5, 1.25, 2, 3, 4, 5, 6])


def test_prediction_is_the_median_of_three():
    years = np.repeat([1.0, 2.0, 6.0], 4)
    # Backward: 1, 0 and −2. Forward: 6, 10 and 8.
    np.testing.assert_allclose(extend(years, 4, 2), [0, 0, *years, 8, 8])


def test_a_trend_is_taken_out_of_the_seasonal():
    seasonal = pattern(12, 120)
    leaky = seasonal + 2 + 0.01 * np.arange(120)
    np.testing.assert_allclose(without_trend(leaky, 12), seasonal, atol=1e-12)


@pytest.mark.parametrize("frequency", [12, 4])
@pytest.mark.parametrize("years", [9, 18])
def test_a_line_plus_a_stable_seasonal_is_recovered(frequency, years):
    line = 50 + 0.02 * np.arange(years * frequency)
    seasonal = pattern(frequency, len(line))
    parts = decompose(line + seasonal, frequency, SablOptions())
    np.testing.assert_allclose(parts.seasonal, seasonal, atol=1e-9)
    np.testing.assert_allclose(parts.trend, line, atol=1e-9)
    np.testing.assert_allclose(parts.ahead, seasonal[:frequency], atol=1e-9)


@pytest.mark.parametrize("frequency", [12, 4])
def test_the_same_at_any_length(frequency):
    """TILT's groups then cut years apart, so its line is slightly off."""
    for length in range(3 * frequency, 14 * frequency, 5):
        seasonal = pattern(frequency, length, length)
        parts = decompose(0.1 * np.arange(length) + seasonal, frequency, SablOptions())
        assert np.abs(parts.seasonal - seasonal).max() < 0.05


@pytest.mark.parametrize("frequency", [12, 4])
@pytest.mark.parametrize("seed", range(5))
def test_gross_outliers_go_to_the_irregular(frequency, seed):
    rng, n = np.random.default_rng(seed), 15 * frequency
    clean = 0.03 * np.arange(n) + pattern(frequency, n) + rng.normal(0, 0.1, n)
    places = [2 * frequency + 1, 7 * frequency + 2, 12 * frequency]
    dirty = clean.copy()
    dirty[places] += [40, -60, 500]
    before, after = (fit(values, frequency, transform="none") for values in (clean, dirty))
    moved = (dirty - after.adjusted) - (clean - before.adjusted)
    assert np.sqrt(np.mean(moved**2)) < 0.05
    np.testing.assert_allclose((after.adjusted - after.trend)[places], [40, -60, 500], atol=0.5)
    assert {o.period - Period(2000, 2, frequency) for o in after.outliers} >= set(places)


@pytest.mark.parametrize("frequency", [12, 4])
@pytest.mark.parametrize("power", [-1.5, -1, -0.5, 0, 0.5, 1, 1.5])
def test_the_generating_power_is_chosen(frequency, power):
    n = 20 * frequency
    ends = np.log([1, 3]) if power == 0 else np.sign(power) * np.array([1.0, 3.0]) ** power
    for seed in range(3):
        noise = np.random.default_rng(seed).normal(0, 0.05, n)
        wiggle = 0.04 * np.ptp(ends) * (pattern(frequency, n, seed) + noise)
        assert fit(from_power(np.linspace(*ends, n) + wiggle, power), frequency).power == power


def test_options_vary_the_smoothing_as_the_paper_says():
    values = pattern(12, 240) + np.random.default_rng(3).normal(0, 0.5, 240)

    def roughness(**options):
        parts = decompose(values, 12, SablOptions(**options))
        return np.diff(parts.trend, 2).std(), np.diff(parts.seasonal[::12], 2).std()

    trend, seasonal = roughness()
    assert roughness(trend_median=24, trend_quadratic=31)[0] < trend < roughness(trend_twicing=3)[0]
    assert roughness(seasonal_passes=3)[1] < seasonal < roughness(seasonal_twicing=4)[1]


def test_values_that_are_not_positive():
    values = pattern(12, 96) + np.linspace(0, 3, 96)
    assert fit(values).mode == "additive"
    with pytest.raises(NotApplicable, match=r"needs positive values, and 2000-\d\d is"):
        fit(values, transform="log")


def test_a_constant_series_is_left_alone():
    estimate = fit(np.full(100, 7.0))
    assert (estimate.power, estimate.outliers) == (1, ())
    np.testing.assert_allclose(estimate.adjusted, 7)


def test_a_power_that_cannot_be_turned_back_is_refused():
    values = np.tile([1.0, 100, 100, 100], 10)
    values[21] = 0.01
    task = Task(Series("s", "s", Period(2000, 1, 4), values), Settings(transform=0.5), 0.5)
    with pytest.raises(NotApplicable, match="2005-Q2 lies outside the range"):
        METHOD.fit(task)
    assert np.isfinite(METHOD.fit(replace(task, settings=Settings())).adjusted).all()
