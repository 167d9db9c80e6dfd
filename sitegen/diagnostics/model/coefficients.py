"""A regARIMA model's coefficients with their standard errors."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sitegen.core.arima_orders import FACTORS
from sitegen.core.arrays import Array
from sitegen.core.config.day_groups import DAYS
from sitegen.core.system.memo import once_each
from sitegen.regarima import polynomials
from sitegen.regarima.estimation import Fit
from sitegen.regarima.regressors.calendar import TradingDay
from sitegen.regarima.regressors.terms import Term
from sitegen.regarima.standard_errors import coefficient_errors

# "edge" means at the edge of invertibility, and "unknown" that the data do not identify it.
Status = Literal["estimated", "fixed", "edge", "unknown"]

_EDGE = 1.001


@dataclass(frozen=True)
class Coefficient:
    """One coefficient with its standard error, on the model's scale.

    `error` is NaN where there is no standard error.
    """

    name: str
    value: float
    error: float
    status: Status

    @property
    def t_value(self) -> float:
        return self.value / self.error


@dataclass(frozen=True)
class ArmaCoefficient(Coefficient):
    """An autoregressive or moving-average coefficient.

    `name` is one of FACTORS, `lag` counts periods, and the sign is Box and Jenkins'.
    """

    lag: int


@dataclass(frozen=True)
class DayOfWeekEffects:
    """The effect of each day from Monday, and the chi-squared test that all are zero."""

    term: TradingDay
    days: tuple[Coefficient, ...]
    chi_squared: float
    freedom: int
    p_value: float


@once_each
def arma_coefficients(fit: Fit) -> tuple[ArmaCoefficient, ...]:
    layout = polynomials.layout_of(fit.spec.orders, fit.sample.frequency).tolist()
    errors, found = coefficient_errors(fit), []
    for place, (lag, factor) in enumerate(layout):
        status = _arma_status(fit, place, factor, errors[place])
        error = float(errors[place]) if status == "estimated" else math.nan
        value = float(fit.coefficients[place])
        found.append(ArmaCoefficient(FACTORS[factor], value, error, status, lag))
    return tuple(found)


def _arma_status(fit: Fit, place: int, factor: int, error: float) -> Status:
    if place not in fit.spec.free:
        return "fixed"
    polynomial = polynomials.factor_polynomial(fit.spec.orders, fit.coefficients, factor)
    if FACTORS[factor].endswith("ma") and not polynomials.is_stable(polynomial, _EDGE):
        return "edge"
    return "estimated" if error > 0 else "unknown"


def term_coefficients(fit: Fit, term: Term) -> tuple[Coefficient, ...]:
    return combined(fit, term, term.names, np.eye(len(term.names)))


def week_of(fit: Fit) -> DayOfWeekEffects | None:
    from scipy.special import chdtrc

    term = next((term for term in fit.spec.terms if isinstance(term, TradingDay)), None)
    if term is None:
        return None
    days = combined(fit, term, DAYS, term.contrasts)
    if fit.exact or (place := fit.places.get(term)) is None:
        return DayOfWeekEffects(term, days, math.nan, 0, math.nan)
    beta, freedom = fit.beta[place], int(np.count_nonzero(fit.identified[place]))
    statistic = float(beta @ np.linalg.pinv(fit.covariance[place, place], hermitian=True) @ beta)
    return DayOfWeekEffects(term, days, statistic, freedom, float(chdtrc(freedom, statistic)))


def combined(
    fit: Fit, term: Term, names: tuple[str, ...], weights: Array
) -> tuple[Coefficient, ...]:
    """Weighted sums of a term's coefficients, one for each row of `weights`."""
    values, place = (weights @ fit.coefficients_of(term)).tolist(), fit.places.get(term)
    if place is None:
        pairs = zip(names, values, strict=True)
        return tuple(Coefficient(name, value, math.nan, "fixed") for name, value in pairs)
    variances = np.sum(weights @ fit.covariance[place, place] * weights, axis=1)
    errors = np.sqrt(np.where((variances > 0) & (not fit.exact), variances, np.nan)).tolist()
    unknown = (weights[:, ~fit.determines(term)].any(axis=1) & (variances <= 0)).tolist()
    free = [row[~fit.is_fixed(term)].any() for row in weights]
    return tuple(
        Coefficient(name, value, error, "unknown" if lost else "estimated" if own else "fixed")
        for name, value, error, lost, own in zip(names, values, errors, unknown, free, strict=True)
    )
