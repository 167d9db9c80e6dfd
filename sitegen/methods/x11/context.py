"""What every step of one X-11 run needs to know about its series."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sitegen.core.arrays import Array


@dataclass(frozen=True)
class X11Context:
    """The facts about a series that every step of X-11 needs.

    `first` is the season of the first value, from 0, and `observed` the part that is neither
    backcast nor forecast. Components combine as `ratios`, or else as sums. A variation smaller than
    `noise`, relative under ratios, is rounding error. In `pseudo_additive` mode the
    components are ratios, and the series is trend × (seasonal + irregular − 1).
    """

    frequency: int
    first: int
    observed: range
    ratios: bool
    noise: float
    pseudo_additive: bool = False

    @cached_property
    def neutral(self) -> float:
        return 1.0 if self.ratios else 0.0

    def remove(self, whole: Array, part: Array) -> Array:
        return whole / part if self.ratios else whole - part

    def irregular(self, si_ratios: Array, seasonal: Array) -> Array:
        if self.pseudo_additive:
            return si_ratios - seasonal + 1
        return self.remove(si_ratios, seasonal)

    def adjusted(self, series: Array, seasonal: Array, trend: Array) -> Array:
        if self.pseudo_additive:
            return series - trend * (seasonal - 1)
        return self.remove(series, seasonal)

    def changes(self, values: Array, lag: int = 1) -> Array:
        """The absolute changes over `lag` periods, relative under ratios."""
        steps = np.abs(values[lag:] - values[:-lag])
        if self.pseudo_additive:
            # A factor can be zero in this mode, and a change from zero has no relative size.
            base = values[:-lag]
            return steps / np.where(np.abs(base) > self.noise, base, np.inf)
        return steps / values[:-lag] if self.ratios else steps
