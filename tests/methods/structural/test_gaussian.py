"""With the mixture off, the models are those of statsmodels' exact diffuse smoother."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import norm

from sitegen.methods.structural import Structural
from sitegen.methods.structural.systems import CONSTRAINED
from tests.support.models import adjust
from tests.support.projects import example, with_values
from tests.support.structural import statsmodels_smoother

VARIANCES = {
    "bsm": (3.0, 1.0, 0.02, 0.5),
    "bsm-cons": CONSTRAINED,
    "trig-1": (2.0, 2.0, 0.0, 0.05),
    "trig-6": (3.0, 1.0, 0.02, 0.1, 0.2, 0.0, 0.05, 0.01, 0.3),
}


def gaussian(series, form, variances=()):
    stated = {"variances": list(variances)} if len(variances) else {}
    return adjust(series, form, transform="none", structural={"mixture": False, **stated})


@pytest.mark.parametrize("form", VARIANCES)
@pytest.mark.parametrize("name", ["airline-passengers", "uk-gas"])
@pytest.mark.parametrize("gaps", [(), (2, 3, 14, 50, 51, -3)])
def test_likelihood_and_components_equal_statsmodels(form, name, gaps):
    series = with_values(example(name), dict.fromkeys(gaps, np.nan))
    first = 20 * np.array(VARIANCES[form][: 3 + series.frequency // 2])
    differences = []
    for variances in (first, first * np.linspace(3, 0.5, len(first))):
        d = gaussian(series, form, variances.tolist())
        likelihood, means, spreads = statsmodels_smoother(
            series.values, form, series.frequency, variances
        )
        np.testing.assert_allclose([d.trend, d.seasonal], means, atol=1e-6, rtol=0)
        widths = {i.component: (i.upper - i.lower) / (2 * norm.ppf(0.975)) for i in d.intervals}
        np.testing.assert_allclose([widths["trend"], widths["adjusted"]], spreads**0.5, atol=1e-6)
        differences.append(d.extra(Structural).log_likelihood - likelihood)
    assert differences[0] == pytest.approx(differences[1], abs=1e-6)


def test_forecast_of_the_seasonal_equals_statsmodels():
    series = example("airline-passengers")
    series = series.window(series.start, series.end + -5)
    for form, variances in VARIANCES.items():
        longer = np.append(series.values, np.full(12, np.nan))
        expected = statsmodels_smoother(longer, form, 12, variances)[1][1, -12:]
        found = gaussian(series, form, variances).seasonal_ahead
        np.testing.assert_allclose(found, expected, atol=1e-6)


def test_models_that_coincide_have_one_likelihood():
    fits = [gaussian(example("uk-gas"), form, (90, 40, 2, 0)) for form in VARIANCES]
    assert np.ptp([d.extra(Structural).log_likelihood for d in fits]) < 1e-6


@pytest.mark.parametrize(("form", "count"), [("bsm", 4), ("trig-1", 4), ("trig-6", 5)])
def test_another_optimizer_finds_nothing_better(form, count):
    series = example("uk-gas")
    fit = adjust(series, form, structural={"mixture": False}).extra(Structural)

    def loss(roots):
        return -statsmodels_smoother(100 * np.log(series.values), form, 4, roots**2)[0]

    best = minimize(loss, np.ones(count), method="L-BFGS-B").fun
    assert loss(100 * np.sqrt(fit.parameters.variances)) < best + 0.01
    assert fit.converged
    assert fit.aic == pytest.approx(2 * count - 2 * fit.log_likelihood)


def test_constrained_model_keeps_its_proportions():
    fit = gaussian(example("uk-gas"), "bsm-cons").extra(Structural)
    variances = fit.parameters.variances
    np.testing.assert_allclose(variances / variances[0], [1, 0.133, 0.167, 0.067])
    assert fit.parameter_count == 1
