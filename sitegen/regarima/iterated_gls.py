"""X-13's search for the likelihood's maximum: iterative generalized least squares.

GLS for the regression alternates with Levenberg and Marquardt's method for the ARMA coefficients
(Otto, Bell and Burman 1987). On a flat likelihood it stops short of the top, and among several
peaks it can climb a lower one. Where it ends depends on the residuals that it squares, so these
are the smoothed shocks, as in X-13, and not prediction errors.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array, Ints
from sitegen.numerics.arima.arma_likelihood import MA, SMA, Regression, concentrate
from sitegen.numerics.arima.shock_residuals import is_invertible, scaled_shocks, shock_slopes
from sitegen.regarima import polynomials

_MOST_STEPS, _STEPS_A_ROUND = 1500, 40
_ROUGH_ROUNDS, _ROUGHER = 2, 100
_NEAR_EDGE, _RETREAT = 1.06, 0.9


@dataclass(frozen=True, eq=False)
class IteratedGls:
    """The search over the `free` coefficients. `design` is the regressors, then the response."""

    orders: Orders
    frequency: int
    free: Ints
    design: Array

    def can_start(self, coefficients: Array) -> bool:
        """Whether the span is longer than the autoregression, and the start is invertible."""
        ar, _ = polynomials.arma(self.orders, coefficients, self.frequency)
        return len(self.design) > len(ar) and is_invertible(coefficients, self._unit_layout)

    def maximize(self, coefficients: Array, tolerance: float) -> bool:
        """Move the coefficients, in place, until log L gains less than `tolerance` in a round."""
        self._retreat(coefficients)
        data = Regression.of(self.design, self._layout)
        count, errors = len(self.design), data.errors
        alone, least = self.design.shape[1] == 1, 2 * tolerance / count
        last, steps, turn, largest = np.inf, 0, 0, 0.0
        while steps < _MOST_STEPS:
            log_det = concentrate(coefficients, self._layout, data)
            deviance = errors @ errors * np.exp(log_det / count)
            if not deviance > 0 or abs(last / deviance - 1) < least or (alone and turn):
                return True
            noise = self.design[:, -1] - self.design[:, :-1] @ data.beta
            rough = _ROUGHER if turn < _ROUGH_ROUNDS and not alone else 1
            most = _MOST_STEPS if alone else _STEPS_A_ROUND
            largest = largest or np.abs(scaled_shocks(coefficients, self._layout, noise)).max()
            steps += self._climb(coefficients, noise, rough * least, most, largest)
            last, turn = deviance, turn + 1
        return False

    @cached_property
    def _layout(self) -> Ints:
        return polynomials.layout_of(self.orders, self.frequency)

    @cached_property
    def _unit_layout(self) -> Ints:
        return polynomials.layout_of(self.orders, 1)

    def _retreat(self, coefficients: Array) -> None:
        """Shrink a moving average that starts near a unit root, where the search would stick."""
        for factor in (MA, SMA):
            own = self.free[self._layout[self.free, 1] == factor]
            polynomial = polynomials.factor_polynomial(self.orders, coefficients, factor)
            if not polynomials.is_stable(polynomial, _NEAR_EDGE):
                shrunk = coefficients.copy()
                shrunk[own] *= _RETREAT ** self._layout[own, 0]
                if is_invertible(shrunk, self._unit_layout):
                    coefficients[:] = shrunk

    def _climb(
        self, coefficients: Array, noise: Array, tolerance: float, most: int, largest: float
    ) -> int:
        """Improve the coefficients for this noise, and return the number of steps.

        Outside the stationary and invertible region, every residual is `largest`.
        """
        from scipy.optimize import leastsq

        trial, lags = (
            coefficients.copy(),
            polynomials.arma(self.orders, coefficients, self.frequency),
        )
        barred = np.full(len(noise) + len(lags[1]) - 1, largest)

        def residuals(values: Array) -> Array:
            trial[self.free] = values
            if not is_invertible(trial, self._unit_layout):
                return barred
            found = scaled_shocks(trial, self._layout, noise)
            return found if np.isfinite(found[0]) else barred

        def slopes(values: Array) -> Array:
            trial[self.free] = values
            return shock_slopes(trial, self._layout, noise, self.free)

        with np.errstate(all="ignore"):  # It also inverts the curvature, which may be singular.
            coefficients[self.free], _, counts, *_ = leastsq(
                residuals, trial[self.free], (), slopes, True, True, tolerance, 0.0, maxfev=most + 1
            )
        return max(int(counts["njev"]), 1)  # type: ignore[typeddict-item]
