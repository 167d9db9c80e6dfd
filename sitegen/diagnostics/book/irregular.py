"""What pattern is left in the irregular (Cleveland, Dunn and Terpenning 1978, figure 21)."""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.diagnostics.common.additive_components import AdditiveComponents
from sitegen.numerics.spectra import parzen_spectrum

_TRIM = 0.1


def autoassociations(values: Array, lags: int) -> Array:
    """The signed square of a robust autocorrelation, at lags 1 to `lags`.

    The correlation is Gnanadesikan and Kettenring's, from the variances of the pairs' sums and
    differences. Each variance leaves out the tenth of its values that lie farthest from the median.
    """
    counts = len(values) - np.arange(1, lags + 1)
    padded = np.concatenate((values, np.full(lags, np.nan)))
    later = np.lib.stride_tricks.sliding_window_view(padded, len(values))[1:]
    sums, differences = (_trimmed_squares(values + sign * later, counts) for sign in (1, -1))
    total = sums + differences
    correlation = np.divide(sums - differences, total, out=np.zeros(lags), where=total > 0)
    return np.asarray(correlation * np.abs(correlation))


def _trimmed_squares(rows: Array, counts: np.ndarray) -> Array:
    """Each row's trimmed sum of squares about its median.

    Each row holds `counts` values and then NaN, which sorts last.
    """
    ordered, index = np.sort(rows, axis=1), np.arange(len(rows))
    medians = (ordered[index, (counts - 1) // 2] + ordered[index, counts // 2]) / 2
    squares = np.sort((ordered - medians[:, None]) ** 2, axis=1)
    kept = np.ceil(counts * (1 - _TRIM)).astype(int)
    return np.asarray(np.cumsum(squares, axis=1)[index, kept - 1])


def irregular_associations(parts: AdditiveComponents) -> Array:
    """The irregular's autoassociations, to three years or half the series if that is less."""
    return autoassociations(parts.irregular, min(3 * parts.frequency, len(parts) // 2))


def irregular_spectrum(parts: AdditiveComponents) -> tuple[Array, Array]:
    """The irregular's spectrum: cycles a period, and decibels above its variance, down to −40.

    A window of ten years separates the trading-day peak at 0.348 from the seasonal one at ⅓.
    """
    values = parts.irregular
    lags = min(10 * parts.frequency, 2 * len(parts) // 3)
    frequencies, spectrum = parzen_spectrum(values, lags)
    if (variance := values.var()) == 0:
        return frequencies, np.full(len(frequencies), np.nan)
    return frequencies, 10 * np.log10(np.maximum(spectrum / variance, 1e-4))
