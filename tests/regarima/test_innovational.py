"""Innovational outliers, estimated jointly with the model that shapes them."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.signal import lfilter

from sitegen.core.arima_orders import Orders
from sitegen.core.events import Event
from sitegen.core.period import Period
from sitegen.core.scale import LOG, NONE
from sitegen.core.series import Series
from sitegen.regarima.estimation import estimate
from sitegen.regarima.regressors.terms import Intervention
from sitegen.regarima.sample import ModelSpec, Sample
from sitegen.regarima.standard_errors import coefficient_errors
from tests.support.projects import example

START, COUNT, SHOCKED = Period(2000, 1, 12), 120, [30, 75]
TABLE_4_1 = {"IO": (45, 103, 112, 113, 114, 129), "AO": (96, 121)}


def variety_stores(fixed=()):
    series = example("variety-stores")
    events = (Event.at(kind, series.start + (t - 1)) for kind in TABLE_4_1 for t in TABLE_4_1[kind])
    terms = tuple(map(Intervention, events))
    return estimate(Sample(series), ModelSpec(LOG, Orders.parse("(2 1 0)(0 1 1)"), terms, fixed))


def test_the_last_row_of_hillmer_bell_and_tiaos_table():
    """The row is φ = −.66, −.33, θ₁₂ = .89 and σ² = .50e-3, from five more months than we have.

    The exact likelihood goes on rising from their θ₁₂ to the edge, by too little to reject it.
    """
    best, theirs = variety_stores(), variety_stores((None, None, 0.89))
    np.testing.assert_allclose(best.coefficients[:2], [-0.66, -0.33], atol=0.005)
    np.testing.assert_allclose(theirs.coefficients[:2], [-0.66, -0.33], atol=0.01)
    assert theirs.variance == pytest.approx(0.50e-3, rel=0.03)
    assert best.converged
    assert 0.89 <= best.coefficients[2] <= 1
    assert 0 <= best.log_likelihood - theirs.log_likelihood < 3.84 / 2
    assert theirs.log_likelihood - variety_stores((None, None, 0.5)).log_likelihood > 14


def simulated(orders, fixed=(), seed=0):
    shocks = np.random.default_rng(seed).normal(size=COUNT)
    shocks[SHOCKED] += 12, -9
    series = Series("s", "s", START, lfilter([1, 0.4], [1, -0.6], shocks))
    terms = tuple(Intervention(Event.at("IO", START + t)) for t in SHOCKED)
    return estimate(Sample(series), ModelSpec(NONE, Orders.parse(orders), terms, fixed))


def dense_likelihood(values, point):
    """The log-likelihood of an ARMA(1, 1) with two shocks, from its whole covariance matrix."""
    ar, ma, pulses = [1, -point[0]], [1, -point[1]], np.zeros(COUNT)
    pulses[SHOCKED] = point[2:]
    psi, noise = lfilter(ma, ar, np.eye(1, 400)[0]), values - lfilter(ma, ar, pulses)
    matrix = toeplitz(np.correlate(psi, psi, "full")[399:][:COUNT])
    variance = noise @ np.linalg.solve(matrix, noise) / COUNT
    return -(COUNT * (np.log(2 * np.pi * variance) + 1) + np.linalg.slogdet(matrix)[1]) / 2


@pytest.mark.parametrize("seed", range(2))
def test_estimates_and_standard_errors_are_those_of_the_dense_likelihood(seed):
    fit = simulated("(1 0 1)(0 0 0)", seed=seed)
    point, steps = np.append(fit.coefficients, fit.beta), 1e-3 * np.eye(4)

    def at(move):
        return dense_likelihood(fit.sample.values, point + move)

    assert at(0) == pytest.approx(fit.log_likelihood, abs=1e-8)
    assert max(at(step) for step in (*steps, *-steps)) < at(0)
    curves = [[at(a - b) + at(b - a) - at(a + b) - at(-a - b) for a in steps] for b in steps]
    expected = np.sqrt(np.linalg.inv(np.array(curves) / 4e-6).diagonal())
    ours = np.append(coefficient_errors(fit), np.sqrt(fit.covariance.diagonal()))
    np.testing.assert_allclose(ours, expected, rtol=1e-3)


@pytest.mark.parametrize(
    ("orders", "fixed"),
    [("(2 0 2)(0 0 0)", ()), ("([1 3] 0 [1 2])(1 0 0)", ()), ("(2 0 1)(0 0 0)", (None, 0.1, None))],
)
def test_no_nearby_coefficients_are_likelier(orders, fixed):
    fit = simulated(orders, fixed)
    assert fit.converged
    for step in 1e-3 * np.eye(len(fit.coefficients))[list(fit.spec.free)]:
        for moved in (fit.coefficients + step, fit.coefficients - step):
            other = estimate(fit.sample, replace(fit.spec, fixed=tuple(moved)))
            assert other.log_likelihood < fit.log_likelihood
