"""The examples of Hillmer, Bell and Tiao (1983), at the values that the Census program gives.

The paper's regression effects reproduce. Its seasonal θ mostly does not, in either program.
"""

import numpy as np
import pytest

from sitegen.regarima.regressors.moving_holidays import Easter
from tests.support.models import found, model_of
from tests.support.projects import example

DAYS_AND_LENGTH = {"trading_day": True, "month_length": "length"}


def test_employed_males():
    fit = model_of(example("employed-males"), transform="none").fit
    np.testing.assert_allclose(fit.coefficients, [0.264, 0.721], atol=5e-4)


def test_hardware_sales():
    fit = model_of(example("hardware-sales"), **DAYS_AND_LENGTH).fit
    np.testing.assert_allclose(fit.beta[:6], [0.001, 0.013, 0.005, 0.011, 0.001, -0.015], atol=5e-4)
    assert fit.coefficients[-1] == pytest.approx(0.624, abs=5e-4)


def test_mens_clothing():
    settings = {"arima": "(0 1 2)(0 1 1)", "easter": "estimate", **DAYS_AND_LENGTH}
    fit = model_of(example("mens-clothing"), **settings).fit
    assert fit.coefficients_of(Easter(9))[0] == pytest.approx(0.0705, abs=5e-5)
    assert fit.coefficients[-1] == pytest.approx(0.640, abs=5e-4)


def test_variety_stores():
    series, arima = example("variety-stores"), "(2 1 0)(0 1 1)"
    fit = model_of(series, arima=arima).fit
    # The Census program stops at 0.8264 by default, and reaches 0.8267 with tol=1e-10.
    np.testing.assert_allclose(fit.coefficients, [-0.4011, -0.2671, 0.8267], atol=5e-5)
    searched = model_of(series, arima=arima, outliers=["ao", "ls"], critical_value=3.1)
    assert found(searched) == ["LS 1970-09", "LS 1971-01", "AO 1974-12", "LS 1976-04"]


def test_variety_stores_with_the_papers_innovational_type():
    settings = {"arima": "(2 1 0)(0 1 1)", "outliers": ["ao", "io"], "critical_value": 3.0}
    assert {"AO 1974-12", "IO 1976-04"} <= set(
        found(model_of(example("variety-stores"), **settings))
    )
