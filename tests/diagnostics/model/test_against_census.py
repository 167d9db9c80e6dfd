"""The statistics of the book's model sections, against the Census program and others."""

from functools import cache

import numpy as np
import pytest
from scipy import stats

from sitegen.diagnostics.model import forecasts
from sitegen.diagnostics.model.coefficients import arma_coefficients, week_of
from sitegen.diagnostics.model.correlogram import correlogram
from sitegen.diagnostics.model.normality import normality
from sitegen.diagnostics.model.residuals import outlier_statistics, residuals_of
from tests.support import census
from tests.support.models import AIRLINE, model_of
from tests.support.projects import example, invented, with_values

# The series, our settings, and the same for the Census program.
CASES = {
    "calendar": (
        "hardware-sales",
        {"trading_day": True, "easter": 8, "events": ["ls1974-12"]},
        "transform{function=log} regression{variables=(td easter[8] ls1974.12)}"
        f"arima{{model={AIRLINE}}}",
    ),
    "quarters": ("uk-gas", {}, f"transform{{function=log}} arima{{model={AIRLINE}}}"),
    "additive": ("employed-males", {"transform": "none"}, f"arima{{model={AIRLINE}}}"),
    "root": (
        "airline-passengers",
        {"transform": 0.5},
        f"transform{{power=0.5}} arima{{model={AIRLINE}}}",
    ),
    "fixed": (
        "airline-passengers",
        {"fixed": {"ma": [0.3]}},
        f"transform{{function=log}} arima{{model={AIRLINE} ma=(0.3f, 0.1)}}",
    ),
    "autoregression": (
        "variety-stores",
        {"arima": "([1 3] 1 0)(0 1 1)"},
        "transform{function=log} arima{model=([1 3] 1 0)(0 1 1)}",
    ),
}


@cache
def both(case):
    name, settings, spec = CASES[case]
    series = example(name)
    spec += """ estimate{tol=1e-9 save=rsd} check{print=all maxlag=12 save=(acf pcf)}
    identify{diff=1 sdiff=1 maxlag=12 save=iac} outlier{types=all critical=20 save=fts}
    forecast{maxlead=12 maxback=6 save=(fct bct)}"""
    ours = model_of(series, forecasts=12, backcasts=6, outliers=True, critical_value=20, **settings)
    return ours, census.run(series, spec)


def by_lag(result, name):
    lines = [line.split() for line in result.files[name].splitlines() if line[:1].isdigit()]
    return np.array(lines, dtype=float)[:, 1:].T


@pytest.mark.parametrize("case", CASES)
def test_residual_correlations_are_the_census_programs(case):
    model, theirs = both(case)
    ours = residuals_of(model.fit).correlogram
    acf, errors, q, freedom, p = by_lag(theirs, "acf")
    assert ours.acf[:12] == pytest.approx(acf, abs=1e-4)
    assert ours.acf_errors[:12] == pytest.approx(errors, abs=1e-4)
    assert ours.pacf[:12] == pytest.approx(by_lag(theirs, "pcf")[0], abs=1e-4)
    assert ours.ljung_box[:12] == pytest.approx(q, abs=1e-2)
    assert ours.freedom[:12].tolist() == freedom.tolist()
    assert np.nan_to_num(ours.p_values[:12]) == pytest.approx(p, abs=1e-3)


@pytest.mark.parametrize("case", ["quarters", "additive", "root"])
def test_the_differenced_series_correlations_are_the_census_programs(case):
    model, theirs = both(case)
    assert residuals_of(model.fit).differenced.acf[:12] == pytest.approx(by_lag(theirs, "iac")[0])


@pytest.mark.parametrize("case", CASES)
def test_normality_is_the_census_programs(case):
    model, theirs = both(case)
    ours = [shape.value for shape in normality(residuals_of(model.fit).standardized)]
    expected = [theirs.number(key) for key in ("skewness", "a", "kurtosis")]
    assert ours == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize("case", CASES)
def test_point_forecasts_and_backcasts_are_the_census_programs(case):
    model, theirs = both(case)
    assert forecasts.forecasts(model).values == pytest.approx(theirs["fct"][:, 0], rel=1e-4)
    assert forecasts.backcasts(model).values == pytest.approx(theirs["bct"][:, 0], rel=1e-4)


WIDER = pytest.mark.xfail(strict=True, reason="exact finite-sample intervals are 0.15% wider")


@pytest.mark.parametrize(
    "case", [pytest.param(case, marks=[WIDER] * (case == "autoregression")) for case in CASES]
)
def test_intervals_are_the_census_programs(case):
    model, theirs = both(case)
    for ours, name in (forecasts.forecasts(model), "fct"), (forecasts.backcasts(model), "bct"):
        assert ours.periods[0] == theirs.starts[name]
        table = np.column_stack((ours.values, *ours.bounds()))
        assert table == pytest.approx(theirs[name], rel=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_arma_standard_errors_are_the_census_programs(case):
    model, theirs = both(case)
    keys = [key for key in theirs.udg if key.startswith(("AR$", "MA$"))]
    for ours, key in zip(arma_coefficients(model.fit), keys, strict=True):
        value, error = theirs.numbers(key)[:2]
        assert ours.value == pytest.approx(value, abs=1e-4)
        assert np.nan_to_num(ours.error) == pytest.approx(error, rel=0.01)


@pytest.mark.parametrize("case", CASES)
def test_outlier_t_values_are_the_census_programs(case):
    model, theirs = both(case)
    ours = np.nan_to_num(list(outlier_statistics(model).values())).T
    assert ours == pytest.approx(theirs["fts"], abs=5e-3)


def test_day_of_week_effects_are_the_census_programs():
    model, theirs = both("calendar")
    week = week_of(model.fit)
    for day in week.days:
        expected = theirs.numbers(f"Trading Day${day.name[:3]}")
        assert [day.value, day.error, day.t_value] == pytest.approx(expected, rel=1e-3)
    expected = theirs.numbers("chi$Trading Day")[:2]
    assert [week.freedom, week.chi_squared] == pytest.approx(expected, rel=1e-4)


def test_a_gap_is_estimated_as_by_statsmodels():
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    series = with_values(example("airline-passengers"), {40: np.nan, 41: np.nan, 141: np.nan})
    model = model_of(series)
    peer = SARIMAX(
        np.log(series.values), order=(0, 1, 1), seasonal_order=(0, 1, 1, 12), use_exact_diffuse=True
    ).smooth([*-model.fit.coefficients, model.fit.variance])
    expected = np.exp(peer.get_prediction(information_set="smoothed").conf_int()[[40, 41, 141]])
    assert np.column_stack(forecasts.gaps(model).bounds()) == pytest.approx(expected, rel=1e-5)


def test_a_coefficient_on_the_edge_of_invertibility_has_no_standard_error():
    seasonal = arma_coefficients(model_of(invented(years=12)).fit)[-1]
    assert (seasonal.status, seasonal.value) == ("edge", pytest.approx(1, abs=1e-3))
    assert np.isnan(seasonal.error)


@pytest.mark.parametrize(("power", "side", "bound"), [(2, 0, 0), (-2, 1, np.inf)])
def test_an_interval_stops_at_the_range_of_the_power(power, side, bound):
    model = model_of(invented(), transform=power, arima="(0 1 0)(0 1 0)", forecasts=120)
    assert forecasts.forecasts(model).bounds(0.999999)[side][-1] == bound


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_p_values_of_shape_are_scipys_in_any_units(scale):
    values = np.random.default_rng(1).standard_t(6, 60)
    skewness, _, kurtosis = normality(scale * values)
    assert skewness.p_value == pytest.approx(stats.skewtest(values).pvalue)
    assert kurtosis.p_value == pytest.approx(stats.kurtosistest(values).pvalue)
    assert correlogram(scale * values, 9).pacf == pytest.approx(correlogram(values, 9).pacf)


@pytest.mark.parametrize("count", [20, 150])
def test_gearys_test_rejects_one_normal_sample_in_twenty(count):
    samples = np.random.default_rng(2).normal(size=(4000, count))
    rejected = np.mean([normality(sample)[1].p_value < 0.05 for sample in samples])
    assert rejected == pytest.approx(0.05, abs=0.012)
