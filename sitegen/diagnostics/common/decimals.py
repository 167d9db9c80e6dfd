"""How many decimals are written. Statements compare figures as a reader sees them."""

import math

import numpy as np

from sitegen.core.decomposition import Decomposition

_MOST_EXTRA_DECIMALS = 6


def decimals_for(size: float, digits: int = 4) -> int:
    """The decimals that show `digits` significant digits of a number of this size."""
    return max(digits - 1 - math.floor(math.log10(abs(size))), 0) if size else 0


def level_decimals(d: Decomposition) -> int:
    """Enough for four digits of a recent level, or more if the series moves little."""
    recent = np.append(d.original[-13:], d.adjusted_filled[-13:])
    if not np.nan_to_num(d.original[-13:]).any():
        # Beside a run of zeros, the adjusted values may be mere rounding error.
        recent = d.original
    sizes, reach = np.abs(recent[np.isfinite(recent)]), np.nanmax(recent) - np.nanmin(recent)
    size = max(float(np.median(sizes)), float(sizes.max()) / 10)
    return max(decimals_for(size), decimals_for(reach, 2) if reach > 1e-9 * size else 0)


def change_decimals(change: float, percent: bool, of_level: int) -> int:
    """Enough that the change does not round to zero and lose its sign."""
    usual = 1 if percent else of_level
    if abs(change) > 0.5 * 10.0**-usual or not change:
        return usual
    return min(decimals_for(float(f"{change:.1g}"), 1), usual + _MOST_EXTRA_DECIMALS)
