"""Spectral estimates. Frequencies are in cycles per period, from 0 to ½."""

import numpy as np

from sitegen.core.arrays import Array

# The two strongest lines in the spectrum of the number of each weekday in a month or a quarter.
_TRADING_DAY = {12: (0.348, 0.432), 4: (0.295, 0.339)}


def seasonal_frequencies(frequency: int) -> Array:
    return np.arange(1, frequency // 2 + 1, dtype=np.float64) / frequency


def trading_day_frequencies(frequency: int) -> Array:
    return np.array(_TRADING_DAY[frequency])


def autocovariances(values: Array, lags: int) -> Array:
    """Sample autocovariances at lags 0 to `lags`, about the mean and divided by the length."""
    padded = np.concatenate((values - values.mean(), np.zeros(lags)))
    return np.correlate(padded, padded[: len(values)], "valid") / len(values)


def parzen_spectrum(values: Array, lags: int, steps: int = 240) -> tuple[Array, Array]:
    """Frequencies and the spectrum there, by Parzen's window on the lags below `lags`.

    It is never negative, and white noise gives its variance at every frequency. The `steps` + 1
    frequencies include the seasonal ones if `steps` is a multiple of 6.
    """
    if not 0 < lags <= steps:
        raise ValueError(f"a window of {lags} lags needs at least as many steps, found {steps}")
    u = np.arange(lags) / lags
    window = np.where(u <= 0.5, 1 - 6 * u**2 + 6 * u**3, 2 * (1 - u) ** 3)
    weighted = window * autocovariances(values, lags - 1)
    spectrum = 2 * np.fft.rfft(weighted, 2 * steps).real - weighted[0]
    return np.arange(steps + 1) / (2.0 * steps), np.maximum(spectrum, 0.0)
