"""The likelihood of a model with innovational outliers, whose regressors depend on the model.

Each value of the ARMA coefficients has its own design. A moving-average root cannot be flipped
at the same likelihood here, so the search stays within the invertible region, edge included.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.arima.arma_likelihood import MA, Regression, concentrate
from sitegen.regarima import polynomials
from sitegen.regarima.sample import ModelSpec, Sample

_INSIDE = 1 - 1e-6
_OUTSIDE_COST = 1e4  # Per period: above that of any model, and finite for the line search.
_ROUNDING = 1e-13
_ITERATIONS = 200
_STEP = 1e-4
_EDGE = 1.001


@dataclass(frozen=True, eq=False)
class JointLikelihood:
    """The likelihood of the ARMA coefficients, with β and the variance concentrated out."""

    sample: Sample
    spec: ModelSpec

    def evaluate(self, coefficients: Array) -> tuple[float, Array]:
        """−log L up to its constant, and β. The first is NaN for a nonstationary model."""
        orders, frequency = self.spec.orders, self.sample.frequency
        design = self.sample.design(self.spec, coefficients)
        layout = polynomials.layout_of(orders, frequency)
        data = Regression.of(design, layout)
        log_det, beta, errors = concentrate(coefficients, layout, data), data.beta, data.errors
        if math.isnan(log_det):
            return math.nan, beta
        return (len(design) * math.log(max(float(errors @ errors), 1e-300)) + log_det) / 2, beta

    def maximize(self, start: Array, tolerance: float) -> tuple[Array, bool]:
        """The coefficients at the maximum nearest to `start`, and whether it was reached."""
        from scipy.optimize import Bounds, minimize

        free, origin = list(self.spec.free), start.copy()
        count = len(self.sample) - self.spec.orders.lost(self.sample.frequency)
        limits = np.full(len(start), np.inf)
        for factor, places in self._whole_factors.items():
            origin[places] = _to_partial(start[places])
            limits[places] = 1.0 if factor >= MA else _INSIDE

        def coefficients_at(point: Array) -> Array:
            values = start.copy()
            values[free] = point
            for places in self._whole_factors.values():
                values[places] = _from_partial(values[places])
            return values

        def cost(point: Array) -> float:
            return self._cost(coefficients_at(point), count)

        found = minimize(
            cost,
            origin[free],
            method="SLSQP",
            jac="3-point",
            bounds=Bounds(-limits[free], limits[free]),
            tol=max(tolerance / count / 10, _ROUNDING),
            options={"maxiter": _ITERATIONS},
        )
        if not found.fun <= self._cost(start, count) + 1e-9:
            return start, False
        return coefficients_at(found.x), bool(found.success)

    def covariances(self, coefficients: Array) -> tuple[Array, Array]:
        """The ARMA coefficients' variances, and what their error adds to the covariance of β.

        Both come from the observed information. A factor at its edge counts as known, and its
        variances are NaN, as all are where the likelihood has no peak.
        """
        inner = [
            k for k in self.spec.free if self._is_stable(coefficients, self._factors[k], _EDGE)
        ]
        steps, size = _STEP * np.eye(len(coefficients))[inner], len(self.evaluate(coefficients)[1])
        variances, information = np.full(len(coefficients), np.nan), np.zeros((len(inner),) * 2)
        for i, j in zip(*np.tril_indices(len(inner)), strict=True):
            corners = (
                a * b * self.evaluate(coefficients + a * steps[i] + b * steps[j])[0]
                for a in (1, -1)
                for b in (1, -1)
            )
            information[i, j] = information[j, i] = sum(corners) / (2 * _STEP) ** 2
        if not (
            inner and np.isfinite(information).all() and min(np.linalg.eigvalsh(information)) > 0
        ):
            return variances, np.zeros((size, size))
        covariance = np.linalg.inv(information)
        variances[inner] = covariance.diagonal()
        moves = [
            self.evaluate(coefficients + s)[1] - self.evaluate(coefficients - s)[1] for s in steps
        ]
        slopes = np.array(moves) / (2 * _STEP)
        return variances, slopes.T @ covariance @ slopes

    @cached_property
    def _factors(self) -> list[int]:
        """The factor of each coefficient."""
        return [factor for factor, lags in enumerate(self.spec.orders.factors) for _ in lags]

    @cached_property
    def _whole_factors(self) -> dict[int, list[int]]:
        """The places of the factors whose region is a box in their partial autocorrelations."""
        whole = {}
        for factor, lags in enumerate(self.spec.orders.factors):
            places = [k for k in self.spec.free if self._factors[k] == factor]
            if places and len(places) == len(lags) and len(lags) in (1, lags[-1]):
                whole[factor] = places
        return whole

    def _is_stable(self, coefficients: Array, factor: int, radius: float) -> bool:
        polynomial = polynomials.factor_polynomial(self.spec.orders, coefficients, factor)
        return polynomials.is_stable(polynomial, radius)

    def _cost(self, coefficients: Array, count: int) -> float:
        """−log L for a period, whose curvature is near 1, as the search first assumes."""
        others = {self._factors[k] for k in self.spec.free} - set(self._whole_factors)
        if not all(self._is_stable(coefficients, factor, _INSIDE) for factor in others):
            return _OUTSIDE_COST
        cost = self.evaluate(coefficients)[0] / count
        return cost if math.isfinite(cost) else _OUTSIDE_COST


def _from_partial(partial: Array) -> Array:
    """A factor's coefficients from its partial autocorrelations, by Durbin and Levinson."""
    values = np.empty(0)
    for last in partial:
        values = np.append(values - last * values[::-1], last)
    return values


def _to_partial(values: Array) -> Array:
    partial = np.empty(len(values))
    for place in reversed(range(len(values))):
        partial[place] = last = min(max(values[-1], -_INSIDE), _INSIDE)
        values = (values[:-1] + last * values[:-1][::-1]) / (1 - last**2)
    return partial
