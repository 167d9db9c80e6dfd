"""Make a series meet totals: Denton's method through time, and raking across series."""

import numpy as np

from sitegen.core.arrays import Array, Ints


def denton(values: Array, targets: Array, first_season: int, frequency: int, ratios: bool) -> Array:
    """Adjust `values` so that each whole calendar year has the same sum as `targets`.

    The corrections, as ratios or as amounts, change as little as they can from one period to the
    next. There is no condition on the first (Cholette's form), so part years keep the nearest one.
    """
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    count, skipped = len(values), -first_season % frequency
    years = (count - skipped) // frequency
    size = float(np.abs(values).mean()) or 1.0
    units = values / size if ratios else np.ones(count)
    places = skipped + np.arange(years * frequency)
    sums = sparse.csr_array(
        (units[places], ((places - skipped) // frequency, places)), (years, count)
    )
    steps = sparse.eye_array(count - 1, count, k=1) - sparse.eye_array(count - 1, count)
    system = sparse.block_array([[steps.T @ steps, sums.T], [sums, None]], format="csc")
    lacking = (targets - values)[places].reshape(years, frequency).sum(axis=1) / size
    corrections = spsolve(system, np.append(np.zeros(count), lacking))[:count]
    return np.asarray(values + size * units * corrections)


def rake(rows: Array, total: Array, groups: Ints) -> Array:
    """Adjust `rows` so that they add up to `total` over each group of periods.

    Each value takes a share of the group's gap in proportion to its size; for positive rows that is
    one factor per group.
    """
    sizes, groups = np.abs(rows), groups - groups.min()
    gaps, whole = (np.bincount(groups, each) for each in (total - rows.sum(0), sizes.sum(0)))
    return np.asarray(rows + sizes * (gaps / np.where(whole > 0, whole, np.inf))[groups])
