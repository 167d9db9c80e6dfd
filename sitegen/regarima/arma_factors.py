"""The factors of a model's ARMA polynomials, as the search for its coefficients handles them."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array, Ints
from sitegen.regarima import polynomials


@dataclass(frozen=True, eq=False)
class ArmaFactor:
    """A factor of the `kind` AR, SAR, MA or SMA, whose coefficients are at `places` in a model's.

    One that `can_flip` stays of its form when a root is replaced by its inverse.
    """

    kind: int
    lags: Ints
    places: slice
    any_free: bool
    can_flip: bool

    def is_stable(self, coefficients: Array, radius: float = 1.0) -> bool:
        """Whether every root lies outside the circle of this radius."""
        if self.lags[-1] == 1:
            return bool(abs(coefficients[self.places.start]) * radius < 1)
        polynomial = np.zeros(self.lags[-1] + 1)
        polynomial[0], polynomial[self.lags] = 1.0, -coefficients[self.places]
        return polynomials.is_stable(polynomial, radius)

    def flip(self, coefficients: Array) -> None:
        """Make a moving average invertible, in place, at the same likelihood."""
        polynomial = np.append(1.0, -coefficients[self.places])
        coefficients[self.places] = -polynomials.invertible(polynomial)[1:]


@cache
def factors_of(orders: Orders, free: tuple[int, ...]) -> tuple[ArmaFactor, ...]:
    """The factors that have a coefficient. `free` are the places of those that are estimated."""
    found, start = [], 0
    for kind, lags in enumerate(orders.factors):
        places = slice(start, start := start + len(lags))
        if lags:
            is_free = [place in free for place in range(places.start, places.stop)]
            can_flip = all(is_free) and len(lags) in (1, lags[-1])
            found.append(ArmaFactor(kind, np.array(lags), places, any(is_free), can_flip))
    return tuple(found)
