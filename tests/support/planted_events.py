"""Series with known events for the structural models, and ways to read their fits."""

from dataclasses import replace

import numpy as np

from sitegen.core.config.settings import Settings
from sitegen.core.outlier_probabilities import OutlierProbabilities
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.review.adjustment.preparation import prepare

NOISE = 0.01


def simulated(years=8, frequency=12, seed=0, pattern=None):
    """A series, and the log of its fixed seasonal."""
    rng, count = np.random.default_rng(seed), years * frequency
    pattern = rng.normal(0, 0.08, frequency) if pattern is None else pattern
    seasonal = np.tile(pattern - np.log(np.exp(pattern).mean()), years)
    logs = rng.normal(0.002, 0.002, count).cumsum() + seasonal + rng.normal(0, NOISE, count)
    return Series("s", "s", Period(2000, 1, frequency), 100 * np.exp(logs)), seasonal


def planted(series, where, size):
    """`size` is in standard deviations of the irregular."""
    values = series.values.copy()
    values[where] *= np.exp(NOISE * np.asarray(size))
    return replace(series, values=values)


def chances(d):
    return d.extra(OutlierProbabilities)


def choices(d):
    return {choice.name: choice for choice in d.choices}


def gap(one, other):
    return np.abs(np.log(one / other)).max()


def prepared(series):
    return prepare(series, Settings(transform="log", trading_day=False, easter=False))
