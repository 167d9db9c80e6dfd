"""F tests."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.diagnostics.common.statistic import Statistic, absent


@dataclass(frozen=True)
class FTest:
    """The ratio and p-value of an F test.

    `ratio` is infinite for an exact fit, and None if there is nothing to explain.
    """

    ratio: float | None
    p_value: float

    def statistic(self, if_flat: str, if_exact: str) -> Statistic:
        if self.ratio is None:
            return absent(if_flat)
        return absent(if_exact) if np.isinf(self.ratio) else Statistic(self.ratio, self.p_value)


def f_test(fitted: Array, residuals: Array, degrees: tuple[int, int], noise: float) -> FTest:
    """`fitted` is what the effect adds to each value. Nothing up to `noise` counts."""
    from scipy.special import fdtrc

    fitted, residuals = fitted.ravel() / noise, residuals.ravel() / noise
    left = residuals @ residuals
    if left <= len(residuals) and np.abs(residuals).max() <= 1:
        return FTest(None, 1.0) if np.abs(fitted).max() <= 1 else FTest(np.inf, 0.0)
    ratio = float(fitted @ fitted / degrees[0] / (left / degrees[1]))
    return FTest(ratio, float(fdtrc(*degrees, ratio)))


def between_seasons(values: Array, frequency: int, noise: float) -> FTest:
    """The one-way analysis of variance by month or quarter."""
    seasons, centred = np.arange(len(values)) % frequency, values - values.sum() / len(values)
    means = (np.bincount(seasons, centred) / np.bincount(seasons))[seasons]
    return f_test(means, centred - means, (frequency - 1, len(values) - frequency), noise)


def between_rows(table: Array, noise: float) -> FTest:
    """The two-way analysis of variance, for the rows' effect."""
    centred = table - table.mean(axis=0)
    means = np.broadcast_to(centred.mean(axis=1, keepdims=True), table.shape)
    rows, columns = table.shape
    return f_test(means, centred - means, (rows - 1, (rows - 1) * (columns - 1)), noise)
