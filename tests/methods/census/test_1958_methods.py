"""Methods I and II and the regression, against the paper and against plain restatements of it."""

from dataclasses import replace

import numpy as np
import pytest

import sitegen
from sitegen.core.config.settings import Settings
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.diagnostics.book import census_checks as checks
from sitegen.methods.base import Estimate
from sitegen.methods.census import ConstantFactors, SeasonalFilter, SeasonalFits
from sitegen.methods.census import averages as smoothing
from sitegen.methods.level import at_level_of_totals
from sitegen.review.adjustment.decomposing import fit
from sitegen.review.adjustment.preparation import prepare
from tests.methods.census import paper
from tests.support.awkward import awkward

pytestmark = pytest.mark.filterwarnings("error")

PLAIN = {"trading_day": False, "easter": False}
RATIO_METHODS = ["census-1", "census-2", "regression"]


def adjust(series, method, **settings):
    return sitegen.adjust(series, method, **PLAIN, **settings)


def made(start="1990-01", size=120, noise=0.01, seed=0):
    first, steps = Period.parse(start), np.arange(size)
    season = 0.2 * np.sin(2 * np.pi * (steps + first.season) / first.frequency)
    wander = np.random.default_rng(seed).normal(0, [[0.004], [noise]], (2, size))
    return Series("s", "s", first, 100 * np.exp(season + wander[0].cumsum() + wander[1]))


def test_method_two_reproduces_the_papers_example():
    d = adjust(paper.original(), "census-2")
    assert d.extra(SeasonalFilter).name == "3x5"
    ratios, (_, averages, _) = checks.neighbour_ratios(d), checks.moving_years(d)
    np.testing.assert_allclose(ratios.original, paper.table(2), atol=0.1)
    np.testing.assert_allclose(averages.original, paper.table(3)[5:-6], atol=1)
    # The paper works in whole numbers from 44 to 915, so rounding alone moves a ratio by 0.05 to 1.
    errors = np.abs(ratios.adjusted - paper.table(14))[1:-1]
    assert np.median(errors) < 0.15
    assert np.mean(errors < 0.5) > 0.9
    assert max(errors[:24].max(), errors[-36:].max()) < 0.4
    np.testing.assert_allclose(averages.adjusted, paper.table(15)[5:-6], atol=1.5)


def test_weights_are_the_papers():
    fours, fives = np.ones(4) / 4, np.ones(5) / 5
    spencer = np.convolve(np.convolve(fours, fours), np.convolve(fives, [-3, 3, 4, 3, -3])) / 4
    np.testing.assert_allclose(smoothing.SPENCER, spencer)
    np.testing.assert_allclose(9 * smoothing.SEASONAL_WEIGHTS["3x3"], [1, 2, 3, 2, 1])
    np.testing.assert_allclose(15 * smoothing.SEASONAL_WEIGHTS["3x5"], [1, 2, 3, 3, 3, 2, 1])
    cubic = np.polyval([1, -20, 3, 5], np.arange(30.0))
    np.testing.assert_allclose(smoothing.spencer(cubic)[7:-7], cubic[7:-7])


@pytest.mark.parametrize(
    ("year", "neighbours"), [(0, [0, 1, 2]), (7, [6, 7, 8]), (-1, [-3, -2, -1])]
)
def test_an_extreme_ratio_becomes_the_mean_of_three(year, neighbours):
    ratios = 1 + 0.001 * np.arange(15 * 12).reshape(15, 12)
    ratios[year, 4] = 2
    modified, extreme = smoothing.without_extremes(ratios.ravel(), 2, 2, 1e-11)
    assert np.flatnonzero(extreme[4::12]).tolist() == [year % 15]
    assert modified.reshape(15, 12)[year, 4] == pytest.approx(ratios[neighbours, 4].mean())


def average(values, weights, ends):
    """A moving average that takes the mean of the `ends` end values for those beyond."""
    reach = len(weights) // 2
    padded = [np.mean(values[:ends])] * reach + list(values) + [np.mean(values[-ends:])] * reach
    return np.convolve(padded, weights, "valid") / sum(weights)


def by_month(ratios, first, smooth):
    """A row a year. `smooth` gets a month's known ratios, and its ends fill the other years."""
    table = np.r_[[np.nan] * first, ratios, [np.nan] * (-(first + len(ratios)) % 12)].reshape(
        -1, 12
    )
    for column in table.T:
        known = np.flatnonzero(~np.isnan(column))
        column[:] = np.interp(np.arange(len(column)), known, smooth(column[known]))
    return table / table.mean(axis=1, keepdims=True)


def over(y, adjusted, weights):
    trend = np.convolve(adjusted, weights, "valid") / sum(weights)
    return y / np.pad(trend, len(weights) // 2, constant_values=np.nan)


def plain_method_one(y, first):
    def positional(x):
        return np.pad([np.mean(sorted(x[k : k + 5])[1:4]) for k in range(len(x) - 4)], 2, "edge")

    adjusted = y
    for weights in ([1] + [2] * 11 + [1], [1] * 5):
        adjusted = (
            y / by_month(over(y, adjusted, weights), first, positional).ravel()[first:][: len(y)]
        )
    return adjusted


def plain_method_two(y, first):
    def controlled(x):
        gaps, out = x - average(x, [1] * 5, 2), x.copy()
        for k in np.flatnonzero(abs(gaps) > 2 * np.sqrt(np.mean(gaps**2))):
            out[k] = x[min(max(k - 1, 0), len(x) - 3) :][:3].mean()
        return out

    def adjusted_by(ratios, weights):
        table = np.array([average(x, weights, 2) for x in by_month(ratios, first, controlled).T])
        return y / table.T.ravel()[first:][: len(y)]

    preliminary = adjusted_by(over(y, y, [1] + [2] * 11 + [1]), [1, 2, 3, 2, 1])
    curve = average(preliminary, smoothing.SPENCER, 4)
    irregular = preliminary / curve
    calm = np.mean(abs(irregular[1:] / irregular[:-1] - 1)) < 0.02
    return adjusted_by(y / curve, [1, 2, 3, 2, 1] if calm else [1, 2, 3, 3, 3, 2, 1])


@pytest.mark.parametrize("month", range(12))
def test_methods_equal_a_month_by_month_calculation(month):
    series = made(f"1990-{month + 1:02}", 72 + 14 * month, (0.008, 0.03)[month % 2], month)
    one, two = adjust(series, "census-1"), adjust(series, "census-2")
    np.testing.assert_allclose(one.adjusted, plain_method_one(series.values, month), rtol=1e-12)
    np.testing.assert_allclose(two.adjusted, plain_method_two(series.values, month), rtol=1e-12)
    np.testing.assert_allclose(two.trend, average(two.adjusted, smoothing.SPENCER, 4), rtol=1e-12)
    for d in (one, two):
        factors = np.r_[d.seasonal, d.seasonal_ahead][-month % 12 :]
        np.testing.assert_allclose(factors[: len(factors) // 12 * 12].reshape(-1, 12).sum(1), 12)


@pytest.mark.parametrize("method", ["census-1", "census-2"])
def test_quarters_go_by_the_step_method(method):
    quarters = made("1990-Q3", 41)
    months = Series("m", "m", Period(1990, 7, 12), np.repeat(quarters.values, 3))
    expected = adjust(months, method).adjusted.reshape(-1, 3).mean(axis=1)
    np.testing.assert_allclose(adjust(quarters, method).adjusted, expected, rtol=1e-12)


@pytest.mark.parametrize("transform", ["auto", "none", 0.5])
@pytest.mark.parametrize(
    ("noise", "name", "constant"), [(0.01, "3x3", False), (0.03, "3x5", False), (0.07, "3x5", True)]
)
def test_the_irregulars_amplitude_chooses(noise, name, constant, transform):
    d = adjust(made(noise=noise), "census-2", transform=transform)
    assert (d.extra(SeasonalFilter).name, d.extra(ConstantFactors) is not None) == (name, constant)


@pytest.mark.parametrize("start", ["1990-05", "1990-Q2"])
def test_constant_factors_are_those_of_the_stable_filter(start):
    series = made(start, noise=0.3)
    constant = adjust(series, "census-2").extra(ConstantFactors)
    stable = adjust(series, "census-2", census={"seasonal_filter": "stable"})
    np.testing.assert_allclose(constant.factors[stable.seasons], stable.seasonal)
    np.testing.assert_allclose(constant.adjusted, stable.adjusted)


def test_options_change_the_extremes_and_the_ends():
    def run(**census):
        return adjust(made(size=240), "census-2", census=census)

    counts = [len(run(control_limit=limit).outliers) for limit in (1, 2, 100)]
    assert counts[0] > counts[1] > counts[2] == 0
    moved = abs(run(control_limit=100, end_ratios=4).seasonal - run(control_limit=100).seasonal)
    assert moved[-12:].max() > 1e-3
    assert moved[96:144].max() < 1e-14


@pytest.mark.parametrize("method", ["census-2", "regression"])
@pytest.mark.parametrize(("hold", "name"), [(Hold.STRUCTURE, "3x5"), (Hold.NOTHING, "3x3")])
def test_a_refit_keeps_the_filter(method, hold, name):
    calm = made(size=96)
    series = replace(calm, values=np.r_[calm.values, made(size=96, noise=0.08).values])
    prepared = prepare(series, Settings(**PLAIN))
    refit = fit(prepared.on(calm, hold), method, fit(prepared, method))
    assert refit.extra(SeasonalFilter).name == name


@pytest.mark.parametrize("start", ["1990-05", "1990-Q2"])
def test_regression_is_least_squares_on_method_twos_trend(start):
    series = made(start, 125)
    d, x = adjust(series, "regression"), adjust(series, "census-2").trend
    fits = d.extra(SeasonalFits)
    t = series.years - fits.origin
    terms = np.column_stack((np.ones(len(x)), x, t, x * t))
    for season in range(series.frequency):
        own = series.seasons == season
        found = np.linalg.lstsq(terms[own], (series.values - x)[own], rcond=None)[0]
        np.testing.assert_allclose(fits.coefficients[season], found, rtol=1e-6)
        np.testing.assert_allclose(d.adjusted[own], series.values[own] - terms[own] @ found)


def test_regression_beats_ratios_on_a_partly_additive_seasonal():
    steps = np.arange(300)
    trend = 100 + 50 * np.sin(steps / 12)
    values = trend * (1 + 0.1 * np.sin(np.pi * steps / 2)) + 15 * np.cos(np.pi * steps / 1.5)
    series = replace(made(), values=values)
    errors = [np.std(adjust(series, m).adjusted - trend) for m in ("regression", "census-2")]
    assert errors[0] < errors[1] / 3


@pytest.mark.parametrize("method", RATIO_METHODS)
def test_skips_name_the_period_and_a_remedy_that_works(method):
    series = made()
    series = replace(series, values=np.where(np.arange(120) == 14, 0, series.values))
    with pytest.raises(sitegen.NotApplicable, match='1991-03 is 0; set transform = "none"'):
        adjust(series, method, zeros="values")
    assert adjust(series, method).adjusted[14] == 0  # By default it is a month of closure.
    d = adjust(series, method, transform="none")
    lowered = adjust(replace(series, values=-series.values), method, transform="none")
    assert d.mode == "additive"
    np.testing.assert_allclose(lowered.seasonal, -d.seasonal, atol=1e-9)
    with pytest.raises(sitegen.NotApplicable, match=r"6 years.*1990-01 to 1995-11"):
        adjust(made(size=71), method)


@pytest.mark.parametrize("method", RATIO_METHODS)
def test_a_power_is_differences_of_the_transformed_series(method):
    series = made()
    roots = adjust(replace(series, values=np.sqrt(series.values)), method, transform="none")
    d, squared = adjust(series, method, transform=0.5), roots.adjusted**2
    plain = Estimate("multiplicative", 0.5, squared, roots.trend**2, d.seasonal_ahead)
    np.testing.assert_allclose(d.adjusted, at_level_of_totals(plain, series).adjusted)


def test_guards_against_negative_factors_are_notices():
    series = made()
    series = replace(series, values=series.values * np.where(np.arange(120) < 65, 1, 0.01))
    notices = [choice.name for choice in adjust(series, "regression").choices if choice.notice]
    assert notices == ["Trend held up", "Regression", "Seasonal factor jumps"]


def test_the_regression_of_an_exactly_repeating_series_has_no_slopes():
    fits = sitegen.adjust(awkward("periodic", 4), "regression").extra(SeasonalFits)
    assert fits.coefficients[:, 0].all()
    assert not fits.coefficients[:, 1:].any()
