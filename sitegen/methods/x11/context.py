"""What every step of one X-11 run needs to know about its series."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array


@dataclass(frozen=True)
class X11Context:
    """The facts about a series that every step of X-11 needs.

    `first` is the season of the first value, from 0, and `observed` the part that is neither
    backcast nor forecast. Components combine as `ratios`, or else as sums. A variation smaller than
    `noise`, relative under ratios, is rounding error.
    """

    frequency: int
    first: int
    observed: range
    ratios: bool
    noise: float

    @property
    def neutral(self) -> float:
        return 1.0 if self.ratios else 0.0

    def remove(self, whole: Array, part: Array) -> Array:
        return whole / part if self.ratios else whole - part

    def changes(self, values: Array, lag: int = 1) -> Array:
        """The absolute changes over `lag` periods, relative under ratios."""
        steps = np.abs(values[lag:] - values[:-lag])
        return steps / values[:-lag] if self.ratios else steps
