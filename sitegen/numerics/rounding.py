"""How far data were rounded."""

import numpy as np

from sitegen.core.arrays import Array

_MOST_DECIMALS = 9


def last_digit(values: Array) -> float:
    """The largest power of ten of which every value is a multiple."""
    seen = values[~np.isnan(values)]
    for decimals in range(-_MOST_DECIMALS, _MOST_DECIMALS + 1):
        if seen.any() and np.allclose(np.round(seen, decimals), seen, rtol=1e-13, atol=0):
            return 10.0**-decimals
    return 0.0
