"""A fit with many found outliers, which takes one more or less quickly."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array
from sitegen.numerics.arima.arma_likelihood import MA, SMA
from sitegen.numerics.arima.banded_outliers import (
    NO_OUTLIER,
    BandFactors,
    OutlierRegression,
    maximize_with_outliers,
    outlier_statistics,
)
from sitegen.numerics.arima.least_squares import invert_factor
from sitegen.numerics.jit.vector_rows import WIDTH, zero_table
from sitegen.regarima import polynomials
from sitegen.regarima.arma_factors import factors_of
from sitegen.regarima.estimation import Fit, climb, estimate, least_variance
from sitegen.regarima.outlier_tests import EXPLAINED, given_all_data, robust_scale
from sitegen.regarima.regressors.terms import Intervention, Term, decay

KINDS = ("AO", "LS", "TC")
_EDGE = 0.5  # A peak at a unit root is a few times 1 / count wide.


def can_be_crowded(fit: Fit, found: list[Intervention], kinds: tuple[str, ...]) -> bool:
    """Without differences, a level shift's regressor would not be short.

    The shapes do not reach back to an outlier before the sample, which a refit can inherit.
    """
    spec = fit.spec
    if not (fit.converged and fit.curvature.any()) or spec.fixed or spec.shapes_regressors:
        return False
    return (
        spec.orders.lost(fit.sample.frequency) > 0
        and {*kinds, *(term.event.kind for term in found)} <= set(KINDS)
        and all(term.event.first >= fit.sample.start for term in found)
        and all(term in fit.places and fit.identified[fit.places[term].start] for term in found)
        and not fit.design[:, :-1][:, ~fit.identified].any()
    )


class CrowdedFit:
    """A fit that changes in place, and climbs from its last peak with the curvature found there.

    `Fit.refit` starts well inside the invertible region and knows no curvature, which at a unit
    moving-average root costs ten times the evaluations. Each of them also grows with the square
    of the number of outliers.
    """

    exact = False

    def __init__(self, fit: Fit, found: list[Intervention]) -> None:
        self.sample, self.count, self.terms = fit.sample, fit.count, fit.spec.terms
        self._spec, self._coefficients, self._curvature = fit.spec, fit.coefficients, fit.curvature
        self._other_parameters = fit.parameters - len(found)
        self._others = np.delete(fit.design, [fit.places[term].start for term in found], axis=1)
        self._lost = len(fit.sample) - fit.count
        self.found = {term: self._position(term) for term in found}
        self._in_table: dict[Intervention, tuple[int, int]] = {}
        self._peaks: dict[frozenset[tuple[int, int]], tuple[Array, Array]] = {}
        ar, ma = fit.arma
        band = BandFactors.empty(fit.count, self._lost, len(ar) - 1, len(ma) - 1)
        orders, frequency = fit.spec.orders, fit.sample.frequency
        shapes = _shapes(len(fit.sample) + band.reach, orders.d, orders.seasonal_d, frequency)
        kinds, none = np.full(fit.count, NO_OUTLIER), np.zeros((0, 0))
        scores = np.zeros(fit.count + band.reach + WIDTH)
        self._data = OutlierRegression(
            *(none, 0, kinds, shapes, decay(frequency), band, none, none, scores),
            *(*np.zeros((3, fit.count)), np.empty(fit.regression.gains.shape), np.zeros(0), none),
        )

    @property
    def parameters(self) -> int:
        return self._other_parameters + len(self.found)

    def refit(self, terms: tuple[Term, ...], tolerance: float) -> Fit:
        return estimate(
            self.sample, replace(self._spec, terms=terms), self._coefficients, tolerance
        )

    def change(self, outlier: Intervention, terms: tuple[Term, ...], tolerance: float) -> bool:
        """Add or delete the outlier, which gives these terms. If that fails, only `refit` works."""
        if self.found.pop(outlier, None) is None:
            self.found[outlier] = self._position(outlier)
        self._arrange()
        # Deletion often goes back through the peaks seen.
        known = self._peaks.get(key := frozenset(self.found.values()))
        start, curvature = known or (self._off_the_edge(), self._curvature)
        values, curvature, data = start.copy(), curvature.copy(), self._data
        if not climb(
            self.sample, self._spec, values, maximize_with_outliers, data, tolerance, curvature
        ):
            return False
        self._variance = float(data.errors @ data.errors) / self.count
        if not self._variance > least_variance(self.sample, self._spec):
            return False
        self._peaks[key] = self._coefficients, self._curvature = values, curvature
        self.terms = terms
        return True

    def strengths(self) -> list[tuple[Intervention, float]]:
        """Each found outlier's absolute t-value."""
        data, inverse = self._data, invert_factor(self._data.factor)
        self._statistics(inverse, variances := np.ones(self.count), np.empty((0, 0, 0)))
        in_band = np.abs(data.sizes) / np.sqrt(self._variance * variances)
        periods = [max(period, 0) for _, period in self.found.values()]
        found = dict(zip(self.found, in_band[periods].tolist(), strict=True))
        for column, outlier in enumerate(self._in_table, len(inverse) - len(self._in_table)):
            error = math.sqrt(self._variance * (inverse[:, column] @ inverse[:, column]))
            found[outlier] = abs(data.beta.item(column)) / error if error else 0.0
        return list(found.items())

    def t_values(self, kinds: tuple[str, ...]) -> Array:
        """As `outlier_tests.t_values`."""
        data, sample = self._data, self.sample
        self._statistics(
            invert_factor(data.factor), np.empty(0), tried := np.empty((2, 3, len(sample)))
        )
        score, left = tried if kinds == KINDS else tried[:, list(map(KINDS.index, kinds))]
        left = np.where(left > EXPLAINED, left, np.inf)
        arma = polynomials.arma(self._spec.orders, self._coefficients, sample.frequency)
        scale = robust_scale(
            sample, given_all_data(arma, data.noise, data.errors, data.gains), self._variance
        )
        return np.asarray(score / (np.sqrt(left) * scale))

    def _statistics(self, inverse: Array, variances: Array, tried: Array) -> None:
        data, size = self._data, len(inverse)
        basis = zero_table(self.count + data.band.reach, size)
        np.matmul(data.reduced[:, :size], inverse.T, out=basis[: self.count, :size])
        outlier_statistics(data, basis, variances, tried)

    def _position(self, outlier: Intervention) -> tuple[int, int]:
        """Its kind's row of the shapes, and its period after differencing."""
        event = outlier.event
        return KINDS.index(event.kind), event.first - self.sample.start - self._lost

    def _arrange(self) -> None:
        """An outlier needs a column where differencing loses its period, or another has it."""
        in_band: dict[int, int] = {}
        in_table = {
            outlier: (kind, period)
            for outlier, (kind, period) in self.found.items()
            if period < 0 or in_band.setdefault(period, kind) != kind
        }
        self._data.kinds[:] = NO_OUTLIER
        self._data.kinds[list(in_band)] = list(in_band.values())
        if list(in_table) != list(self._in_table) or not self._data.width:
            self._in_table, self._data = in_table, self._with_columns(list(in_table.values()))

    def _with_columns(self, outliers: list[tuple[int, int]]) -> OutlierRegression:
        first, shapes = self._others.shape[1] - 1, self._data.shapes
        table = zero_table(self.count, width := first + len(outliers) + 1)
        table[:, :first], table[:, width - 1] = self._others[:, :-1], self._others[:, -1]
        for column, (kind, period) in enumerate(outliers, first):
            table[max(period, 0) :, column] = shapes[kind, max(-period, 0) : self.count - period]
        reduced, white = np.empty((2, *table.shape))
        beta, factor = np.zeros(width - 1), np.zeros((width, width))
        return self._data._replace(
            table=table, width=width, reduced=reduced, white=white, beta=beta, factor=factor
        )

    def _off_the_edge(self) -> Array:
        """The coefficients, with unit moving-average roots just far enough in to show a slope."""
        values = self._coefficients.copy()
        for factor in factors_of(self._spec.orders, self._spec.free):
            radius = 1 + _EDGE * (self.sample.frequency if factor.kind == SMA else 1) / self.count
            if factor.kind >= MA and not factor.is_stable(values, radius):
                values[factor.places] /= radius**factor.lags
        return values


@lru_cache(maxsize=16)
def _shapes(length: int, d: int, seasonal_d: int, frequency: int) -> Array:
    """The differenced regressors of `KINDS`, from the period of the outlier on."""
    since = np.arange(length)
    delta = polynomials.differences(Orders(d=d, seasonal_d=seasonal_d), frequency)
    plain = (1.0 * (since == 0), np.ones(length), decay(frequency) ** since)
    return np.array([np.convolve(shape, delta)[:length] for shape in plain])
