"""The steps that only the pseudo-additive mode has: series = trend × (seasonal + irregular − 1)."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.methods.x11.context import X11Context
from sitegen.methods.x11.tables import X11Tables

_SMALL_FACTOR = 0.25
_FAR = 0.5


@dataclass(frozen=True)
class PseudoAdditiveRemedy:
    """Marks a result that falls below zero where the pseudo-additive mode, when tried, does not.

    `lowest` is the least adjusted value in that mode.
    """

    lowest: float


class ZeroDivisor(ArithmeticError):
    """The mode would divide by `what`, which is zero at `place`, counted from the first datum."""

    def __init__(self, what: str, place: int) -> None:
        super().__init__(what, place)
        self.what, self.place = what, place


def unstable_ends(tables: X11Tables) -> list[int]:
    """The observed places where dividing by a small factor puts D6 far from the series' level."""
    if tables.mode != "pseudo-additive":
        return []
    series, factors, adjusted = (tables.extended[name] for name in ("D1", "D5", "D6"))
    year, size = len(tables.seasonal_filters), len(series)
    ends = np.r_[: year // 2, size - year // 2 : size]
    level = np.repeat([series[:year].mean(), series[-year:].mean()], year // 2)
    far = (factors[ends] < _SMALL_FACTOR) & (np.abs(adjusted[ends] - level) > _FAR * level)
    return [t - tables.observed.start for t in ends[far].tolist() if t in tables.observed]


def require_level(rough: Array, context: X11Context) -> None:
    """Raise unless the centred yearly average, the base of the first SI ratios, is positive."""
    if len(bad := np.flatnonzero(rough <= context.noise * np.abs(rough).max())):
        place = int(bad[0]) + context.frequency // 2 - context.observed.start
        raise ZeroDivisor("the average of the year around each period", place)


def first_adjusted(series: Array, factors: Array, rough: Array, context: X11Context) -> Array:
    """Tables B6, C6 and D6. Half a year at each end has no `rough` trend, so it is divided."""
    half = context.frequency // 2
    ends = np.r_[:half, len(series) - half : len(series)]
    if len(bad := ends[np.abs(factors[ends]) <= context.noise]):
        what = "the seasonal factors of the first and last half year"
        raise ZeroDivisor(what, int(bad[0]) - context.observed.start)
    adjusted = context.adjusted(series, factors, np.pad(rough, half))
    adjusted[ends] = series[ends] / factors[ends]
    return adjusted
