"""Exact one-step prediction errors of a stationary ARMA process, in time linear in its length.

A polynomial is its coefficients from lag 0 upward, and the innovation variance is 1. The
recursions are those of Morf, Sidhu and Kailath (1974), on the state of forecasts.
"""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.jit.kernels import kernel, vector_kernel


@kernel
def ar_autocovariances(ar: Array, count: int) -> Array:
    """An AR process's autocovariances at lags 0 to count − 1; NaN if it is not stationary.

    They come from Levinson's recursion run downward.
    """
    order = len(ar) - 1
    gamma, table = np.zeros(max(count, order + 1)), np.empty((order + 1, order + 1))
    for j in range(order + 1):
        table[order, j] = ar[j]
    gamma[0] = 1.0
    for k in range(order, 0, -1):
        partial = table[k, k]
        shrink = 1 - partial * partial
        if not shrink > 1e-10:
            gamma[0] = np.nan
            return gamma
        gamma[0] /= shrink
        for j in range(1, k):
            table[k - 1, j] = (table[k, j] - partial * table[k, k - j]) / shrink
    for lag in range(1, len(gamma)):
        k = min(lag, order)
        for j in range(1, k + 1):
            gamma[lag] -= table[k, j] * gamma[lag - j]
    return gamma


@kernel
def autocovariances(ar: Array, ma: Array, count: int) -> Array:
    pure, gamma = ar_autocovariances(ar, count + len(ma)), np.zeros(count)
    for lag in range(len(ma)):
        weight = 0.0
        for j in range(len(ma) - lag):
            weight += ma[j] * ma[j + lag]
        if weight != 0.0:
            weight = weight if lag else weight / 2
            for k in range(count):
                gamma[k] += weight * (pure[k + lag] + pure[abs(k - lag)])
    return gamma


@vector_kernel
def innovations(ar: Array, ma: Array, values: Array, errors: Array, gains: Array) -> float:
    """Fill `errors` with standardized prediction errors, and return log det of the covariance.

    `gains` has max(p, q + 1) + 1 columns: one over each error's standard deviation, then the
    standardized error's weight in the forecasts of the following values. NaN if not stationary.
    """
    size, order = gains.shape[1] - 1, len(ar) - 1
    gamma = autocovariances(ar, ma, size + 1)
    gain, variance = gamma[1:].copy(), gamma[0]
    # The state shifts by one each step, so it slides along these buffers.
    change, forecast = np.zeros(len(values) + size + 1), np.zeros(len(values) + size + 1)
    for j in range(size):
        change[j] = gain[j]
    log_det, product = 0.0, 1.0
    for t in range(len(values)):
        if not variance > 0:
            return np.nan
        scale = 1 / np.sqrt(variance)
        errors[t] = error = (values[t] - forecast[t]) * scale
        gains[t, 0], ratio = scale, change[t] * scale * scale
        new_change = new_forecast = 0.0
        for j in range(np.uint64(order)):
            new_change -= ar[j + 1] * change[np.uint64(t + size - 1 - j)]
            new_forecast -= ar[j + 1] * forecast[np.uint64(t + size - 1 - j)]
        change[t + size], forecast[t + size] = new_change, new_forecast
        product *= variance
        if product > 1e100:
            log_det, product = log_det + np.log(product), 1.0
        variance -= ratio * change[t]
        for j in range(size):
            ahead = np.uint64(t + 1 + j)  # Unsigned, so that no test for a negative index is made.
            old = gain[j]
            gains[t, j + 1] = old * scale
            forecast[ahead] += old * scale * error
            gain[j] = old - ratio * change[ahead]
            change[ahead] -= ratio * old
    return float(log_det + np.log(product))


@vector_kernel
def whiten(ar: Array, gains: Array, columns: Array) -> Array:
    """The standardized prediction errors of every column, from the gains of `innovations`."""
    (count, width), size = columns.shape, gains.shape[1] - 1
    work = np.zeros((count + size, width))  # Errors up to t, and forecasts beyond it.
    for t in range(count):
        newest, now = work[t + size], work[t]
        for lag in range(1, len(ar)):
            if ar[lag] != 0.0:
                weight, earlier = ar[lag], work[t + size - lag]
                for c in range(width):
                    newest[c] -= weight * earlier[c]
        for c in range(width):
            now[c] = (columns[t, c] - now[c]) * gains[t, 0]
        for j in range(1, size + 1):
            if gains[t, j] != 0.0:
                weight, later = gains[t, j], work[t + j]
                for c in range(width):
                    later[c] += weight * now[c]
    return work[:count]


@vector_kernel
def unwind(ar: Array, gains: Array, columns: Array) -> Array:
    """The transpose of `whiten`, in one backward pass. After `whiten` it gives Σ⁻¹ × columns."""
    (count, width), size = columns.shape, gains.shape[1] - 1
    work, out = np.zeros((count + size, width)), np.empty((count, width))
    for t in range(count - 1, -1, -1):
        now = work[t]
        for j in range(1, size + 1):
            if gains[t, j] != 0.0:
                weight, later = gains[t, j], work[t + j]
                for c in range(width):
                    now[c] -= weight * later[c]
        for c in range(width):
            out[t, c] = now[c] = (now[c] + columns[t, c]) * gains[t, 0]
        for lag in range(1, len(ar)):
            if ar[lag] != 0.0:
                weight, earlier, newest = ar[lag], work[t + size - lag], work[t + size]
                for c in range(width):
                    earlier[c] -= weight * newest[c]
    return out


def gains_for(ar: Array, ma: Array, count: int) -> Array:
    gains = np.empty((count, max(len(ar) - 1, len(ma)) + 1))
    innovations(ar, ma, np.zeros(count), np.empty(count), gains)
    return gains


@vector_kernel
def smoothed_shocks(ma: Array, values: Array) -> Array:
    """E[shock | values] for a pure moving average, the q shocks before the start included."""
    count, order = len(values), len(ma) - 1
    solved, gains = np.empty(count), np.empty((count, order + 2))
    innovations(np.ones(1), ma, values, solved, gains)
    shocks = np.zeros(count + order)
    for t in range(count - 1, -1, -1):
        for j in range(1, min(order + 1, count - t)):
            solved[t] -= gains[t, j] * solved[t + j]
        solved[t] *= gains[t, 0]
        for j in range(order + 1):
            shocks[t + order - j] += ma[j] * solved[t]
    return shocks
