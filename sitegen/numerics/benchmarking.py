"""Make a series meet totals: benchmarking through time, and raking across series."""

import numpy as np

from sitegen.core.arrays import Array, Ints

# As a share of the mean, so that a zero can be raised to any power.
_LEAST_SIZE = 1e-15


def benchmark(
    values: Array, targets: Array, first_season: int, frequency: int, power: float, rho: float
) -> Array:
    """Adjust `values` so that each whole year has the same sum as `targets` (Cholette and Dagum).

    The corrections, in units of the values to this `power`, are the likeliest path of an AR(1)
    with the coefficient `rho`, so in a part year they fade at that rate. At 1 this is Denton's
    method with no condition on the first correction.
    """
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    count, skipped = len(values), -first_season % frequency
    years = (count - skipped) // frequency
    size = float(np.abs(values).mean()) or 1.0
    units = np.maximum(np.abs(values) / size, _LEAST_SIZE) ** power
    places = skipped + np.arange(years * frequency)
    sums = sparse.csr_array(
        (units[places], ((places - skipped) // frequency, places)), (years, count)
    )
    own = np.append(np.sqrt(1 - rho**2), np.ones(count - 1))
    shocks = sparse.csr_array(np.diag(own) - rho * np.eye(count, k=-1))
    system = sparse.block_array([[shocks.T @ shocks, sums.T], [sums, None]], format="csc")
    lacking = (targets - values)[places].reshape(years, frequency).sum(axis=1) / size
    corrections = spsolve(system, np.append(np.zeros(count), lacking))[:count]
    # In proportion to its size, a zero gets nothing.
    return np.where((values == 0) & (power > 0), 0.0, values + size * units * corrections)


def benchmark_in_windows(
    values: Array,
    targets: Array,
    first_season: int,
    frequency: int,
    power: float,
    rho: float,
    window: int,
) -> Array:
    """`benchmark`, each year on the `window` whole years around it, as in X-11-ARIMA.

    A part year goes with the window next to it.
    """
    skipped = -first_season % frequency
    spare = max((len(values) - skipped) // frequency - window, 0)
    owners = np.clip((np.arange(len(values)) - skipped) // frequency - window // 2, 0, spare)
    result = np.empty(len(values))
    for year in range(spare + 1):
        low = skipped + year * frequency if year else 0
        high = skipped + (year + window) * frequency if year < spare else len(values)
        part = slice(low, high)
        met = benchmark(values[part], targets[part], first_season + low, frequency, power, rho)
        result[owners == year] = met[owners[part] == year]
    return result


def rake(rows: Array, total: Array, groups: Ints) -> Array:
    """Adjust `rows` so that they add up to `total` over each group of periods.

    Each value takes a share of the group's gap in proportion to its size; for positive rows that is
    one factor per group.
    """
    sizes, groups = np.abs(rows), groups - groups.min()
    gaps, whole = (np.bincount(groups, each) for each in (total - rows.sum(0), sizes.sum(0)))
    return np.asarray(rows + sizes * (gaps / np.where(whole > 0, whole, np.inf))[groups])
