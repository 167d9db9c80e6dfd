"""The means of a user's regressor, and whether the regressor would move the adjusted level.

They are taken over the regressor's own values, so that every span of a series has the same ones.
"""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.series import Series

# The components whose effects are taken out of the adjusted series.
REMOVED = ("calendar", "seasonal")
# A mean below this share of the standard deviation is what centring on other years leaves.
_NEGLIGIBLE = 0.1


def mean_of(values: Array) -> float:
    """The mean of the values that are not gaps; 0 if there are none."""
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) else 0.0


def spread_of(regressor: Series) -> float:
    """The standard deviation of the values that are not gaps."""
    return float(np.sqrt(mean_of((regressor.values - mean_of(regressor.values)) ** 2)))


def season_means(regressor: Series) -> tuple[float, ...]:
    """The mean of each month or quarter, from the first of the year."""
    seasons = regressor.seasons
    return tuple(mean_of(regressor.values[seasons == k]) for k in range(regressor.frequency))


def level_mean(regressor: Series) -> float:
    """The mean over whole years from the first value, or 0 if it would not move the level."""
    values = regressor.window(regressor.start, regressor.end).values
    whole = values[: len(values) - len(values) % regressor.frequency]
    mean = mean_of(whole)
    return mean if abs(mean) > _NEGLIGIBLE * np.sqrt(mean_of((whole - mean) ** 2)) else 0.0
