from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize
from statsmodels.tsa.statespace.sarimax import SARIMAX

import sitegen
from sitegen.core.arima_orders import Orders
from sitegen.regarima.estimation import estimate
from tests.support import census
from tests.support.models import model_of
from tests.support.projects import example, invented


@pytest.mark.parametrize(
    ("arima", "settings", "variables", "more"),
    [
        ("(0 1 1)(0 1 1)", {"trading_day": True, "easter": 8}, "td easter[8]", ""),
        ("(2 1 1)(1 1 0)", {"trading_day": "one-coefficient"}, "td1coef", ""),
        ("([1 3] 1 0)(0 1 1)", {}, "", ""),
        ("(0 1 [1 3])(0 1 1)", {}, "", ""),
        ("(1 0 0)(0 1 1)", {"constant": True}, "const", ""),
        ("(0 2 2)(0 1 1)", {"fixed": {"ma": ["free", -0.2]}}, "", "ma=(, -0.2f, )"),
    ],
)
def test_estimates_equal_the_census_programs(arima, settings, variables, more):
    series = example("hardware-sales")
    theirs = census.run(
        series,
        f"transform{{function=log}} regression{{variables=({variables})}} estimate{{tol=1e-10}}"
        f"arima{{model={arima} {more}}} forecast{{save=ftr}}",
    )
    model = model_of(series, arima=arima, **settings)
    assert model.fit.converged
    assert model.fit.aicc == pytest.approx(theirs.number("aicc"), abs=1e-3)
    forecasts = (model.linear + model.effect("calendar"))[model.next_year]
    np.testing.assert_allclose(forecasts, theirs["ftr"][:, 0], atol=2e-5)


def test_forecast_errors_include_those_of_the_regression():
    series = example("hardware-sales")
    spec = "transform{function=log} regression{variables=(td)} arima{model=(0 1 1)(0 1 1)}"
    theirs = census.run(series, spec + "estimate{tol=1e-10} forecast{save=ftr}")["ftr"]
    model = model_of(series, trading_day=True)
    np.testing.assert_allclose(model.errors[model.next_year], theirs[:, 1], rtol=1e-4)


def test_forecast_errors_are_exact_near_a_unit_root():
    """The Census program takes the past as endless there, and is some 3% too low."""
    series = example("hardware-sales")
    model = model_of(series, arima="(0 2 2)(0 1 1)", fixed={"ma": [1.19, -0.2]})
    orders = {"order": (0, 2, 2), "seasonal_order": (0, 1, 1, 12), "use_exact_diffuse": True}
    reference = SARIMAX(np.log(series.values), **orders)
    expected = reference.filter([*-model.fit.coefficients, model.fit.variance]).get_forecast(12)
    np.testing.assert_allclose(model.errors[model.next_year], expected.se_mean, rtol=1e-6)


def test_likelihood_equals_statsmodels():
    fit = model_of(example("uk-gas"), arima="(1 1 1)(1 1 1)").fit
    reference = SARIMAX(fit.noise, order=(1, 0, 1), seasonal_order=(1, 0, 1, 4))
    ar, sar, ma, sma = fit.coefficients
    expected = reference.loglike([ar, -ma, sar, -sma, fit.variance])
    assert fit.log_likelihood == pytest.approx(expected, abs=1e-4)


def test_a_fixed_seasonal_reaches_the_edge_of_invertibility():
    thetas = [model_of(invented(years=12, seed=seed)).fit for seed in range(8)]
    assert all(fit.converged and np.abs(fit.coefficients).max() <= 1 for fit in thetas)
    # Such an estimate is exactly 1 two times in three, and otherwise near it.
    seasonal = np.array([fit.coefficients[1] for fit in thetas])
    assert np.count_nonzero(seasonal > 1 - 1e-5) >= 3
    assert seasonal.min() > 0.8


@pytest.mark.parametrize("factor", [1e13, 1e-9])
@pytest.mark.parametrize("transform", ["log", "none", 0.5])
def test_the_units_do_not_matter(factor, transform):
    series = example("variety-stores")
    settings = {"transform": transform, "trading_day": True, "outliers": "auto"}
    one, other = (
        model_of(replace(series, values=series.values * k), **settings) for k in (1, factor)
    )
    np.testing.assert_allclose(other.fit.coefficients, one.fit.coefficients, atol=1e-6)
    np.testing.assert_allclose(other.in_units() / factor, one.in_units(), rtol=1e-6)


def test_a_model_span_sets_the_data_that_are_fitted():
    series = example("cafe-turnover")
    part = model_of(series, model_span=["2000-01", "2014-12"], trading_day=True)
    alone = model_of(series, span=["2000-01", "2014-12"], trading_day=True)
    np.testing.assert_allclose(part.fit.beta, alone.fit.beta)
    assert len(part) == len(series)


def test_explosive_fixed_coefficients_are_refused():
    with pytest.raises(sitegen.NotApplicable, match="not stationary"):
        model_of(invented(), arima="(1 1 0)(0 1 1)", fixed={"ar": [1.2]})


@pytest.mark.parametrize("text", ["(0 1 1)(0 1 1)", "([1 3] 2 0)", "(2 0 [2])([2] 1 0)"])
def test_orders_are_written_as_they_are_read(text):
    assert str(Orders.parse(text)) == text


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"arima": "(0 1)"}, "arima: found .* not a model"),
        ({"arima": "(99 1 1)"}, "at most"),
        ({"fixed": {"ma": [0.3]}}, "fixed needs stated orders"),
        ({"arima": "(0 1 1)", "fixed": {"ma": [0.3, 0.1]}}, "lists 2 values"),
        ({"events": ["xx2001-01"]}, "does not start with"),
        ({"events": ["rp2001-01"]}, "needs two periods"),
        ({"holidays": ["whitsun"]}, "has no dates"),
        ({"easter": 40}, "1 to 25"),
        ({"trading_day": 1}, "one-coefficient"),
    ],
)
def test_wrong_settings_are_explained(settings, message):
    with pytest.raises(sitegen.ConfigError, match=message):
        sitegen.adjust(invented(), "x12", **settings)


@pytest.mark.parametrize("seed", range(10))
def test_the_climb_reaches_the_top_for_a_price_that_moves_in_steps(seed):
    # Once the steps are regressors, a moving-average root is on the unit circle, with a sharp top.
    rng, count = np.random.default_rng(seed), 240
    moves = rng.normal(size=count) * (rng.random(count) < 0.3)
    series = replace(invented(years=20), values=100 + np.cumsum(moves + np.roll(moves, 1)))
    steps = [f"ls{series.start + int(t)}" for t in np.flatnonzero(moves)[::2] if 1 < t < count - 1]
    settings = {"transform": "none", "outliers": False, "events": steps}
    fit = model_of(series, arima="(1 1 1)(0 1 1)", **settings).fit

    def cost(coefficients):
        return estimate(fit.sample, replace(fit.spec, fixed=tuple(coefficients))).aicc

    best = minimize(cost, fit.coefficients, method="Nelder-Mead")
    assert fit.converged
    assert cost(fit.coefficients) == pytest.approx(best.fun, abs=1e-4)
