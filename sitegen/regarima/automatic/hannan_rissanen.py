"""ARMA estimates by regression (Hannan and Rissanen 1982), not bound to be stationary."""

import math

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array
from sitegen.numerics.arima.least_squares import cross_products, solve_bordered
from sitegen.numerics.jit.vector_rows import padded
from sitegen.regarima import polynomials

_LONGEST_AUTOREGRESSION = 50


def regression_estimates(values: Array, orders: Orders, frequency: int) -> Array | None:
    """The ARMA coefficients, in a model's order; None where the regressions are singular.

    The moving average is estimated a second time, from what the autoregression leaves.
    """
    values = polynomials.difference(values, orders, frequency)
    values = values - values.mean()
    ar_lags = _lags(orders.ar, orders.sar, frequency)
    ma_lags = _lags(orders.ma, orders.sma, frequency)
    if (first := _regress(values, ar_lags, ma_lags)) is None:
        return None
    ar = first[: len(orders.ar) + len(orders.sar)]
    if not ma_lags:
        return ar
    polynomial, _ = polynomials.arma(orders, np.append(ar, np.zeros(orders.size)), frequency)
    second = _regress(np.convolve(values, polynomial, "valid"), [], ma_lags)
    return None if second is None else np.append(ar, -second[: orders.size - len(ar)])


def _lags(regular: tuple[int, ...], seasonal: tuple[int, ...], frequency: int) -> list[int]:
    """Each factor's own lags, then those of their product, which are left free."""
    yearly = [frequency * lag for lag in seasonal]
    return [*regular, *yearly, *(year + lag for year in yearly for lag in regular)]


def _regress(values: Array, ar_lags: list[int], ma_lags: list[int]) -> Array | None:
    count, skipped = len(values), max(ar_lags + ma_lags)
    if count - skipped <= len(ar_lags + ma_lags) or not values.any():
        return None
    shocks = _long_residuals(values, 2 * max(ma_lags)) if ma_lags else values
    sources = [(values, lag) for lag in ar_lags] + [(shocks, lag) for lag in ma_lags]
    columns = [source[skipped - lag : count - lag] for source, lag in [*sources, (values, 0)]]
    gram = cross_products(padded(np.array(columns).T), len(columns))
    solution = solve_bordered(gram)
    return solution if gram.diagonal()[:-1].all() else None


def _long_residuals(values: Array, least_order: int) -> Array:
    """The residuals of a long Yule-Walker autoregression, which stand in for the shocks."""
    count = len(values)
    order = min(max(int(math.log(count) ** 2), least_order), _LONGEST_AUTOREGRESSION)
    order = order if order < count else count - count // 4
    sums = np.correlate(np.append(values, np.zeros(order)), values, "valid")
    lags = np.append(np.arange(1, order + 1), 0)
    weights = solve_bordered(sums[np.abs(lags[:, None] - lags)])
    return np.convolve(values, np.append(1.0, -weights))[:count]
