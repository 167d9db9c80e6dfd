"""Whether values look normal: the three statistics of X-13's check spec, and normal scores."""

import math
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array

# With fewer values the normal approximations below fail.
FEWEST_TESTED = 20


@dataclass(frozen=True)
class NormalityStatistic:
    """One test of normality.

    `normal` is the value for a normal population. `p_value` is two-sided, or NaN.
    """

    name: str
    value: float
    normal: float
    p_value: float


def normality(values: Array) -> tuple[NormalityStatistic, ...]:
    """Skewness, Geary's a and kurtosis. The values must vary."""
    n, standard = len(values), (values - values.mean()) / values.std()
    statistics = (
        ("Skewness", standard**3, 0.0, _skewness_score),
        ("Geary's a", np.abs(standard), math.sqrt(2 / math.pi), _geary_score),
        ("Kurtosis", standard**4, 3.0, _kurtosis_score),
    )
    results = []
    for name, terms, normal, score in statistics:
        value = float(terms.mean())
        z = score(value, n) if n >= FEWEST_TESTED else math.nan
        results.append(NormalityStatistic(name, value, normal, math.erfc(abs(z) / math.sqrt(2))))
    return tuple(results)


def normal_scores(count: int) -> Array:
    """Blom's approximation to the means of the ordered values of a normal sample."""
    from scipy.special import ndtri

    return np.asarray(ndtri((np.arange(count) + 0.625) / (count + 0.25)))


def _skewness_score(skewness: float, n: int) -> float:
    """D'Agostino's (1970) transformation to a standard normal value."""
    variance = 6 * (n - 2) / ((n + 1) * (n + 3))
    tails = 3 * (n * n + 27 * n - 70) * (n + 1) * (n + 3) / ((n - 2) * (n + 5) * (n + 7) * (n + 9))
    w = math.sqrt(2 * tails - 2) - 1
    return math.asinh(skewness * math.sqrt((w - 1) / (2 * variance))) / math.sqrt(math.log(w) / 2)


def _geary_score(ratio: float, n: int) -> float:
    """By the ratio's exact mean and mean square (Geary 1936)."""
    mean = math.sqrt((n - 1) / math.pi) * math.exp(math.lgamma((n - 1) / 2) - math.lgamma(n / 2))
    square = (1 + 2 / math.pi * (math.sqrt(n * (n - 2)) + math.asin(1 / (n - 1)))) / n
    return (ratio - mean) / math.sqrt(square - mean**2)


def _kurtosis_score(kurtosis: float, n: int) -> float:
    """Anscombe and Glynn's (1983) transformation to a standard normal value."""
    variance = 24 * n * (n - 2) * (n - 3) / ((n + 1) ** 2 * (n + 3) * (n + 5))
    standard = (kurtosis - 3 * (n - 1) / (n + 1)) / math.sqrt(variance)
    skew = 6 * (n * n - 5 * n + 2) / ((n + 7) * (n + 9))
    skew *= math.sqrt(6 * (n + 3) * (n + 5) / (n * (n - 2) * (n - 3)))
    a = 6 + 8 / skew * (2 / skew + math.sqrt(1 + 4 / skew**2))
    if (shifted := 1 + standard * math.sqrt(2 / (a - 4))) <= 0:
        return -math.inf  # Below the range of the fitted distribution.
    return (1 - 2 / (9 * a) - math.cbrt((1 - 2 / a) / shifted)) * math.sqrt(4.5 * a)
