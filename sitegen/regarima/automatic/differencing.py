"""The differences that a series needs, from autoregressive roots near 1 (Gómez and Maravall)."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array
from sitegen.regarima.automatic.hannan_rissanen import regression_estimates
from sitegen.regarima.automatic.linearized import rough_fit
from sitegen.regarima.automatic.regressor_tests import strength
from sitegen.regarima.regressors.terms import Constant
from sitegen.regarima.sample import Sample

MOST = (2, 1)

# X-13's limits. Pairs are for the regular factor and the seasonal one.
_FIRST_UNIT = 0.96
_UNIT = (0.864, 0.81)
_NEARLY_UNIT = (0.15, 0.25)  # Distances from 1.
_PERSISTENT = 0.9
_EXPLOSIVE = (-1.12, 1.02)
_CANCELLING = 0.098
_ROUNDS = 6
_MEAN_LIMITS = ((80, 1.96), (155, 1.98), (230, 2.1), (350, 2.3), (np.inf, 2.5))

Pair = tuple[int, int]


@dataclass(frozen=True)
class Differencing:
    """The numbers of regular and seasonal differences, and the test for a constant.

    `mean` is the t-value of the differenced series' mean, and `limit` what it must reach.
    """

    regular: int
    seasonal: int
    mean: float
    limit: float


def real_inverse_roots(coefficients: Array) -> list[float]:
    """The inverse roots of one factor that are positive, and real or nearly so."""
    if len(coefficients) < 2:
        return [float(value) for value in coefficients if value > 0]
    roots = np.roots(np.append(1.0, -coefficients))
    return [abs(z) for z in roots.tolist() if z.real > 0 and abs(z.imag) <= 0.05 * abs(z) ** 2]


def identify_differencing(sample: Sample) -> Differencing | None:
    """The differences that the sample needs; None if it is too short to tell."""
    if (roots := _first_roots(sample)) is None:
        return None
    regular, seasonal = (sum(root >= _FIRST_UNIT for root in factor) for factor in roots)
    left = [max((root for root in factor if root < _FIRST_UNIT), default=0.0) for factor in roots]
    taken, by_likelihood = (regular, seasonal), False
    for _ in range(_ROUNDS):
        if (estimates := _mixed_estimates(sample, taken, by_likelihood)) is None:
            break
        ar, ma = estimates
        explosive = [not _EXPLOSIVE[0] <= value <= _EXPLOSIVE[1] for value in ar]
        factor = _next_difference(ar, ma, explosive, taken, left)
        by_likelihood = explosive[1] or (explosive[0] and factor is None)
        if factor is not None and taken[factor] < MOST[factor]:
            taken = taken[0] + (factor == 0), taken[1] + (factor == 1)
            continue
        if taken == (0, 0) and any(np.abs(1 - ar) <= _NEARLY_UNIT):
            taken = (1, 0) if ar[0] > ar[1] else (0, 1)
        if not by_likelihood:
            break
    fit = rough_fit(sample, _mixed(taken), Constant())
    limit = next(limit for length, limit in _MEAN_LIMITS if len(sample) <= length)
    return Differencing(*taken, strength(fit, Constant()) if fit else 0.0, limit)


def _first_roots(sample: Sample) -> tuple[list[float], list[float]] | None:
    """The inverse roots of (2 0 0)(1 0 0), by least squares where that works.

    An explosive root counts as 1.
    """
    orders = Orders.of(2, 0, 0, 1, 0, 0)
    found = regression_estimates(sample.values, orders, sample.frequency)
    if found is None:
        if (fit := rough_fit(sample, orders)) is None:
            return None
        found = fit.coefficients
    return real_inverse_roots(found[:2]), real_inverse_roots(found[2:])


def _mixed(taken: Pair) -> Orders:
    return Orders.of(1, taken[0], 1, 1, taken[1], 1)


def _mixed_estimates(sample: Sample, taken: Pair, exact: bool) -> tuple[Array, Array] | None:
    """The AR and the MA coefficients of (1 d 1)(1 D 1)."""
    found = None if exact else regression_estimates(sample.values, _mixed(taken), sample.frequency)
    if found is None and (fit := rough_fit(sample, _mixed(taken))):
        found = fit.coefficients
    return None if found is None else (found[:2], found[2:])


def _next_difference(
    ar: Array, ma: Array, explosive: list[bool], taken: Pair, left: list[float]
) -> int | None:
    """The factor to difference next. One at a time, since two at once often overdifference.

    `left` has each factor's largest root that the first autoregression did not count as 1.
    """
    cancels = np.abs(ar - ma) <= _CANCELLING
    unit = [ar[k] >= _UNIT[k] and not (explosive[k] or cancels[k]) for k in (0, 1)]
    unit[1] = unit[1] and not taken[1]
    if unit[0] != unit[1]:
        return unit.index(True)
    ambiguous = any(cancels) or any(np.abs(1 - ar) <= 0.16)
    if all(unit) or (taken == (0, 0) and ambiguous and max(left) >= _PERSISTENT):
        return 0 if left[0] > left[1] else 1
    return None
