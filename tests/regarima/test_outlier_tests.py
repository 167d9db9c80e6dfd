import numpy as np
import pytest
from scipy.linalg import cholesky, solve_triangular, toeplitz
from statsmodels.tsa.arima_process import arma_acovf

from sitegen.core.arima_orders import Orders
from sitegen.core.events import Event
from sitegen.core.period import Period
from sitegen.core.scale import NONE
from sitegen.core.series import Series
from sitegen.regarima import polynomials
from sitegen.regarima.estimation import estimate
from sitegen.regarima.outlier_tests import OutlierTests, robust_scale, shocks, t_values
from sitegen.regarima.regressors.terms import Constant, Intervention
from sitegen.regarima.sample import ModelSpec, Sample
from tests.support.models import model_of
from tests.support.projects import invented

KINDS = ("AO", "LS", "TC", "IO")


def random_fit(seed):
    rng = np.random.default_rng(seed)
    start = Period(2000, 1, int(rng.choice([4, 12])))
    values = rng.normal(size=rng.integers(45, 70)).cumsum()
    values[rng.integers(20, 40)] = np.nan
    p, q, sp, sq = map(int, rng.integers(0, [3, 3, 2, 2]))
    orders = Orders.of(p, seed % 3, q, sp, seed % 2, sq)
    fixed = rng.uniform(-0.45, 0.45, orders.size)
    if sq and seed % 4 == 1:
        fixed[-1] = 1.0
    events = (Event.at(kind, start + int(rng.integers(2, 44))) for kind in KINDS[:3])
    spec = ModelSpec(NONE, orders, (Constant(), *map(Intervention, events)), tuple(fixed.tolist()))
    return estimate(Sample(Series("x", "x", start, values)), spec)


def by_regression(fit, kind):
    """Each candidate's t-value from a regression of its own, with the dense covariance."""
    sample, spec = fit.sample, fit.spec
    factor = cholesky(toeplitz(arma_acovf(*fit.arma, fit.count + 30)[: fit.count]), lower=True)
    scale = robust_scale(sample, shocks(fit), fit.variance)
    data = solve_triangular(factor, fit.design, lower=True)
    for place in range(len(sample)):
        term = Intervention(Event.at(kind, sample.start + place))
        column = sample.columns(term, spec, fit.coefficients)
        column = polynomials.difference(column, spec.orders, sample.frequency)
        column = solve_triangular(factor, column[:, 0], lower=True)
        left = column - data[:, :-1] @ np.linalg.lstsq(data[:, :-1], column, rcond=1e-10)[0]
        is_new = left @ left > 1e-8 * max(column @ column, 1)
        yield left @ data[:, -1] / np.linalg.norm(left) / scale if is_new else 0.0


@pytest.mark.parametrize("seed", range(24))
def test_every_t_value_is_that_of_a_direct_regression(seed):
    fit = random_fit(seed)
    expected = np.array([list(by_regression(fit, kind)) for kind in KINDS])
    np.testing.assert_allclose(t_values(fit, KINDS), expected, rtol=1e-8, atol=1e-8)
    rivals = np.random.default_rng(seed).random(expected.shape) < 0.1
    np.testing.assert_allclose(
        OutlierTests.of(fit, KINDS).t_values(rivals), expected, rtol=1e-8, atol=1e-8
    )


def test_a_model_without_regressors_has_its_t_values():
    fit = model_of(invented(years=5)).fit
    assert not len(fit.beta)
    expected = [list(by_regression(fit, kind)) for kind in KINDS]
    np.testing.assert_allclose(t_values(fit, KINDS), expected, rtol=1e-8, atol=1e-8)
