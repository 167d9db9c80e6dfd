"""The differences that a series needs, from autoregressive roots near 1 (Gómez and Maravall)."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array, Mask
from sitegen.core.config.model_settings import AutomaticSettings
from sitegen.regarima.automatic.hannan_rissanen import regression_estimates
from sitegen.regarima.automatic.linearized import rough_fit
from sitegen.regarima.automatic.regressor_tests import strength
from sitegen.regarima.polynomials import is_stable
from sitegen.regarima.regressors.terms import Constant
from sitegen.regarima.sample import Sample

MOST = (2, 1)

# X-13's limits. Pairs are for the regular factor and the seasonal one.
_FIRST_UNIT = 0.96
_UNIT = (0.864, 0.81)
_NEARLY_UNIT = (0.15, 0.25)  # Distances from 1.
_PERSISTENT = 0.9
_EXPLOSIVE = (-1.12, 1.02)
_CANCELLING, _NARROWING = 0.098, 0.002  # X-13 narrows it in each round.
_ROUNDS = 6
_MEAN_LIMITS = [(80, 1.96), (155, 1.98), (230, 2.1), (350, 2.3), (np.inf, 2.5)]
_LEVEL_LIMITS = [(80, 1.96), (200, 2.0), (np.inf, 2.55)]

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


def real_inverse_roots(coefficients: Array, as_x13: bool = False) -> list[float]:
    """The inverse roots of one factor that are positive, and real or nearly so.

    X-13 also counts one of each complex pair whose real part is positive.
    """
    if len(coefficients) < 2:
        return [float(value) for value in coefficients if value > 0]
    roots = [z for z in np.roots(np.append(1.0, -coefficients)).tolist() if z.real > 0]
    return [abs(z) for z in roots if (z.imag if as_x13 else abs(z.imag)) <= 0.05 * abs(z) ** 2]


def identify_differencing(
    sample: Sample, settings: AutomaticSettings, yearly: bool
) -> Differencing | None:
    """The differences that the sample needs; None if it is too short to tell.

    Unless `yearly`, regressors have taken the seasonal out, and the models have no seasonal part.
    """
    if settings.differences != "auto":
        stated = settings.differences[0], settings.differences[1] * yearly
        return _with_mean_test(sample, stated, _mixed(stated, yearly))
    if (roots := _first_roots(sample, settings.as_x13, yearly)) is None:
        return None
    regular, seasonal = (sum(root >= _FIRST_UNIT for root in factor) for factor in roots)
    left = [max((root for root in factor if root < _FIRST_UNIT), default=0.0) for factor in roots]
    taken, fitted = _further_differences(sample, (regular, seasonal), left, settings, yearly)
    most = settings.max_differences
    taken = min(taken[0], most[0]), min(taken[1], most[1])
    return _with_mean_test(sample, taken, fitted if settings.as_x13 else _mixed(taken, yearly))


def _further_differences(
    sample: Sample, taken: Pair, left: list[float], settings: AutomaticSettings, yearly: bool
) -> tuple[Pair, Orders]:
    """The differences, which may pass their limit by one, and the last model fitted."""
    by_likelihood, fitted = False, _first_orders(yearly)
    for step in range(_ROUNDS):
        if any(np.greater(taken, settings.max_differences)):
            break
        if (estimates := _mixed_estimates(sample, _mixed(taken, yearly), by_likelihood)) is None:
            break
        (ar, ma), fitted = estimates, _mixed(taken, yearly)
        explosive = [not _EXPLOSIVE[0] <= value <= _EXPLOSIVE[1] for value in ar]
        cancelling = _CANCELLING - _NARROWING * step * settings.as_x13
        cancels = (np.abs(ar - ma) <= cancelling) & np.array([True, yearly])
        factor = _next_difference(ar, cancels, explosive, taken, left)
        by_likelihood = explosive[1] or (explosive[0] and factor is None)
        if factor is not None and taken[factor] < MOST[factor]:
            taken = taken[0] + (factor == 0), taken[1] + (factor == 1)
            continue
        if taken == (0, 0) and any(np.abs(1 - ar) <= _NEARLY_UNIT):
            taken = (1, 0) if ar[0] > ar[1] else (0, 1)
        if not by_likelihood:
            break
    return taken, fitted


def _with_mean_test(sample: Sample, taken: Pair, orders: Orders) -> Differencing:
    """The differences, with the test of the mean in a model of these orders."""
    if any(taken):
        fit, limits = rough_fit(sample, orders, Constant()), _MEAN_LIMITS
        size = strength(fit, Constant()) if fit else 0.0
    else:
        values, limits = sample.values, _LEVEL_LIMITS
        size = float(abs(values.mean()) * np.sqrt(len(values)) / (values.std() or np.inf))
    return Differencing(*taken, size, next(t for length, t in limits if len(sample) <= length))


def _first_roots(
    sample: Sample, as_x13: bool, yearly: bool
) -> tuple[list[float], list[float]] | None:
    """The inverse roots of (2 0 0)(1 0 0), by least squares where that works.

    An explosive root counts as 1. X-13 then turns to the likelihood.
    """
    orders = _first_orders(yearly)
    found = regression_estimates(sample.values, orders, sample.frequency)
    if found is None or (
        as_x13 and not all(is_stable(np.append(1.0, -f)) for f in (found[:2], found[2:]))
    ):
        if (fit := rough_fit(sample, orders)) is None:
            return None
        found = fit.coefficients
    return real_inverse_roots(found[:2], as_x13), real_inverse_roots(found[2:])


def _first_orders(yearly: bool) -> Orders:
    return Orders.of(2, 0, 0, int(yearly), 0, 0)


def _mixed(taken: Pair, yearly: bool) -> Orders:
    return Orders.of(1, taken[0], 1, int(yearly), taken[1], int(yearly))


def _mixed_estimates(sample: Sample, orders: Orders, exact: bool) -> tuple[Array, Array] | None:
    """The AR and the MA coefficients of (1 d 1)(1 D 1); a missing seasonal part has zeros."""
    found = None if exact else regression_estimates(sample.values, orders, sample.frequency)
    if found is None and (fit := rough_fit(sample, orders)):
        found = fit.coefficients
    if found is None:
        return None
    found = found if orders.sar else np.insert(found, [1, 2], 0.0)
    return found[:2], found[2:]


def _next_difference(
    ar: Array, cancels: Mask, explosive: list[bool], taken: Pair, left: list[float]
) -> int | None:
    """The factor to difference next. One at a time, since two at once often overdifference.

    `left` has each factor's largest root that the first autoregression did not count as 1.
    """
    unit = [ar[k] >= _UNIT[k] and not (explosive[k] or cancels[k]) for k in (0, 1)]
    unit[1] = unit[1] and not taken[1]
    if unit[0] != unit[1]:
        return unit.index(True)
    ambiguous = any(cancels) or any(np.abs(1 - ar) <= 0.16)
    if all(unit) or (taken == (0, 0) and ambiguous and max(left) >= _PERSISTENT):
        return 0 if left[0] > left[1] else 1
    return None
