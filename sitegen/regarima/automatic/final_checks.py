"""The last checks of a chosen model: its roots, its mean and its weakest coefficients."""

from dataclasses import replace

import numpy as np

from sitegen.core.arima_orders import FACTORS, Orders
from sitegen.core.arrays import Array
from sitegen.core.config.model_settings import AutomaticSettings, ModelSettings
from sitegen.regarima import polynomials
from sitegen.regarima.automatic.candidate import (
    MODEL,
    CandidateModel,
    attempt,
    counts,
    with_constant,
)
from sitegen.regarima.automatic.differencing import real_inverse_roots
from sitegen.regarima.automatic.regressor_tests import (
    CONSTANT,
    choose_constant,
    constant_if_strong,
    constant_is_open,
    drop_weak,
)
from sitegen.regarima.estimation import Fit
from sitegen.regarima.outliers import without_found
from sitegen.regarima.regressors.seasonal import has_fixed_seasonal
from sitegen.regarima.standard_errors import coefficient_errors

_UNIT_ROOT = 1.05
_OVERDIFFERENCED = 0.001
_MOST_IN_X13 = (3, 2)
_WEAK = 1.0
_CONSTANT_STAYS = 1.6
_RESIDUAL_MEAN = 2.5


def final_checks(
    candidate: CandidateModel, settings: ModelSettings, last: CandidateModel
) -> CandidateModel:
    """X-13 tests the mean of the residuals that it saw `last`, even of a model that then lost."""
    candidate = kept = drop_weak(candidate, settings, _WEAK)
    for check in (_unit_roots, _overdifferencing):
        candidate = candidate if candidate.fit.exact else check(candidate, settings)
    if not candidate.fit.exact:
        is_stale = settings.automatic.as_x13 and candidate is kept
        candidate = _residual_mean(candidate, settings, (last if is_stale else candidate).residuals)
    while (smaller := _without_weakest(candidate)) is not None:
        candidate = smaller
    return candidate


def factors_of(fit: Fit) -> list[Array]:
    """The coefficients of each factor, in the order of FACTORS."""
    return np.split(fit.coefficients, np.cumsum([len(f) for f in fit.spec.orders.factors[:-1]]))


def _most_differences(settings: AutomaticSettings) -> tuple[int, int]:
    """X-13's final checks heed neither the limits nor stated differences."""
    if settings.as_x13:
        return _MOST_IN_X13
    return settings.max_differences if settings.differences == "auto" else settings.differences


def _unit_roots(candidate: CandidateModel, settings: ModelSettings) -> CandidateModel:
    p, d, q, sp, sd, sq = counts(candidate.orders)
    as_x13, limits = settings.automatic.as_x13, _most_differences(settings.automatic)
    regular, seasonal = (
        taken < most and max(real_inverse_roots(factor, as_x13), default=0) * _UNIT_ROOT >= 1
        for factor, taken, most in zip(factors_of(candidate.fit), (d, sd), limits, strict=False)
    )
    seasonal = seasonal and not has_fixed_seasonal(candidate.terms)
    orders = Orders.of(p - regular, d + regular, q, sp - seasonal, sd + seasonal, sq)
    if orders == candidate.orders or not (fit := attempt(candidate.fit, candidate.terms, orders)):
        return candidate
    reason = f"An autoregressive root under {_UNIT_ROOT} became a difference, giving {orders}."
    candidate = candidate.amended(fit, MODEL, str(orders), reason)
    if candidate.has_constant and as_x13:  # It tests even a stated one.
        candidate = constant_if_strong(candidate, _CONSTANT_STAYS)
    elif candidate.has_constant:
        candidate = choose_constant(candidate, settings, _CONSTANT_STAYS)
    return replace(
        candidate, fit=attempt(candidate.fit, without_found(candidate.terms)) or fit
    ).searched()


def _overdifferencing(candidate: CandidateModel, settings: ModelSettings) -> CandidateModel:
    """Drop a difference that the moving average cancels.

    A constant takes the place of the difference, so the setting must allow one. X-13 adds
    it anyway.
    """
    p, d, q, *seasonal = counts(candidate.orders)
    cancels = d and abs(factors_of(candidate.fit)[2].sum() - 1) < _OVERDIFFERENCED
    barred = settings.constant is False or settings.automatic.differences != "auto"
    if not cancels or (barred and not settings.automatic.as_x13):
        return candidate
    orders, terms = Orders.of(p, d - 1, q - 1, *seasonal), without_found(candidate.terms)
    if not (fit := attempt(candidate.fit, with_constant(terms, True), orders)):
        return candidate
    reason = f"The moving average cancelled a difference, so both went, giving {orders}."
    candidate = candidate.amended(fit, MODEL, str(orders), reason)
    if settings.constant is not True:
        candidate = candidate.decided(fit, CONSTANT, "yes", "It stands for a cancelled difference.")
    return choose_constant(candidate.searched(), settings, _CONSTANT_STAYS)


def _residual_mean(
    candidate: CandidateModel, settings: ModelSettings, residuals: Array
) -> CandidateModel:
    if candidate.has_constant or not constant_is_open(candidate, settings):
        return candidate
    if settings.automatic.as_x13 and settings.automatic.differences != "auto":
        return candidate
    size = residuals.mean() * np.sqrt(len(residuals)) / (residuals.std() or np.inf)
    if size <= _RESIDUAL_MEAN or not (
        fit := attempt(candidate.fit, with_constant(candidate.terms, True))
    ):
        return candidate
    reason = f"Without it the residuals' mean has t = {size:.2f}, above {_RESIDUAL_MEAN}."
    return candidate.decided(fit, CONSTANT, "yes", reason)


def _without_weakest(candidate: CandidateModel) -> CandidateModel | None:
    """Drop a factor's last coefficient if it is both small and insignificant."""
    fit, orders = candidate.fit, candidate.orders
    small = 0.15 if len(fit.sample) <= 150 else 0.1
    ends = np.cumsum([len(lags) for lags in orders.factors]) - 1
    last = {name: end for name, end in zip(FACTORS, ends, strict=True) if getattr(orders, name)}
    last = {name: end for name, end in last.items() if abs(fit.coefficients[end]) < small}
    if not last or orders.size == 1 or fit.exact or _has_unit_root(fit):
        return None
    sizes = np.nan_to_num(np.abs(fit.coefficients / coefficient_errors(fit)), nan=np.inf)
    name = min(last, key=lambda name: sizes[last[name]])
    shorter = replace(orders, **{name: getattr(orders, name)[:-1]})
    if sizes[last[name]] >= _WEAK or not (smaller := attempt(fit, candidate.terms, shorter)):
        return None
    reason = f"A small coefficient with |t| = {sizes[last[name]]:.2f} went, giving {shorter}."
    return candidate.amended(smaller, MODEL, str(shorter), reason)


def _has_unit_root(fit: Fit) -> bool:
    return not all(polynomials.is_stable(np.append(1.0, -f), _UNIT_ROOT) for f in factors_of(fit))
