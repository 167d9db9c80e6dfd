"""Find seasons that are zero in every year, such as a ferry's winter months."""

import numpy as np

from sitegen.core.arrays import Array, Mask


def always_zero(values: Array, frequency: int) -> Mask:
    """The periods of the seasons that are zero in every year; none if all are. A gap is NaN."""
    if values.all():
        return np.zeros(len(values), dtype=bool)
    seasons = np.arange(len(values)) % frequency
    active = np.isin(seasons, seasons[np.abs(values) > 0])
    rest = values[active & ~np.isnan(values)]
    # A rare event leaves seasons empty by chance.
    is_regular = 2 * np.count_nonzero(rest) > len(rest)
    return ~active & np.isin(seasons, seasons[values == 0]) & is_regular
