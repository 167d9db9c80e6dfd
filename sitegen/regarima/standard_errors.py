"""Standard errors of the ARMA coefficients, by the approximation that X-13 prints."""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.arima.arma import autocovariances, gains_for, smoothed_shocks, whiten
from sitegen.regarima import polynomials
from sitegen.regarima.estimation import Fit

_STEP = 1e-7


def coefficient_errors(fit: Fit) -> Array:
    """The ARMA coefficients' standard errors; NaN where there is none.

    They come from the Gauss-Newton curvature of the exact sum of squares. X-13 has no
    innovational outliers; with them they come from the curvature of the joint likelihood.
    """
    if fit.joint_errors is not None:
        return np.sqrt(fit.joint_errors[0])
    errors, free = np.full(len(fit.coefficients), np.nan), list(fit.spec.free)
    if fit.exact or not free or len(fit.arma[0]) > fit.count:
        return errors
    base, noise = _scaled_shocks(fit, fit.coefficients, fit.noise), fit.noise
    steps = np.diag(np.where(fit.coefficients > 0, -_STEP, _STEP))[free]
    slopes = np.array([_scaled_shocks(fit, fit.coefficients + s, noise) - base for s in steps])
    information = slopes @ slopes.T / _STEP**2 / fit.variance
    errors[free] = np.sqrt(np.abs(np.linalg.pinv(information, hermitian=True).diagonal()))
    return errors


def _scaled_shocks(fit: Fit, coefficients: Array, noise: Array) -> Array:
    """Values whose sum of squares falls as the likelihood rises.

    They are the smoothed shocks of the series after its autoregression, and the first p values,
    standardized given those.
    """
    from scipy.linalg import cholesky, solve_triangular, toeplitz

    ar, ma = polynomials.arma(fit.spec.orders, coefficients, fit.sample.frequency)
    order, count, plain = len(ar) - 1, len(noise), np.ones(1)
    moving = np.convolve(noise, ar, "valid")
    shocks = smoothed_shocks(ma, moving)
    if order:
        gamma = autocovariances(ar, ma, count)
        # The covariance of each later moving average with each of the first values.
        cross = np.array(
            [np.convolve(column, ar, "valid") for column in toeplitz(gamma[:order], gamma)]
        )
        stacked = np.column_stack([cross.T, moving])
        white = whiten(plain, gains_for(plain, ma, len(moving)), stacked)
        left = cholesky(toeplitz(gamma[:order]) - white[:, :-1].T @ white[:, :-1], lower=True)
        first = solve_triangular(left, noise[:order] - white[:, :-1].T @ white[:, -1], lower=True)
        shocks = np.append(first, shocks)
    return np.asarray(shocks * np.exp(-np.log(gains_for(ar, ma, count)[:, -1]).mean()))
