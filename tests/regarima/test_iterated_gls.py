"""X-13's optimizer: its residuals give the exact likelihood."""

import numpy as np
import pytest

from sitegen.core.arima_orders import Orders
from sitegen.numerics.arima.arma_likelihood import Regression, concentrate
from sitegen.numerics.arima.shock_residuals import scaled_shocks
from sitegen.regarima import polynomials
from sitegen.regarima.automatic.doubts import stalling


@pytest.mark.parametrize(
    "written", ["(0 1 1)(0 1 1)", "(2 1 0)(1 0 0)", "(2 1 1)(1 0 0)", "(0 0 2)(1 1 1)"]
)
def test_the_shocks_give_the_likelihood_of_the_prediction_errors(written):
    orders, rng = Orders.parse(written), np.random.default_rng(0)
    layout, noise = polynomials.layout_of(orders, 4), rng.normal(size=40)
    for values in rng.uniform(-0.45, 0.45, (10, orders.size)):
        data = Regression.of(noise[:, None], layout)
        log_det, errors = concentrate(values, layout, data), data.errors
        shocks = scaled_shocks(values, layout, noise)
        assert shocks @ shocks == pytest.approx(errors @ errors * np.exp(log_det / 40))


def test_only_the_models_that_x13_fits_badly_get_that_notice():
    assert [*stalling(Orders.parse("(0 1 1)(1 0 1)"))]
    assert not [*stalling(Orders.parse("(1 1 1)(1 0 1)"))]
