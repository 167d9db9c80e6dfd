"""Exact one-step prediction errors of a stationary ARMA process, in time linear in its length.

A polynomial is its coefficients from lag 0 upward, and the innovation variance is 1. The
recursions are those of Morf, Sidhu and Kailath (1974), in the form of Mélard (1984).
"""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.jit.kernels import kernel, step, vector_kernel
from sitegen.numerics.jit.vector_rows import WIDTH, Row, load, padded, shifted, store, zero_table

# The recursion's vectors: the state's forecast, its covariance with the next error, the factor
# of the change in its own covariance, and the autoregression's coefficients.
_FORECAST, _GAIN, _CHANGE, _PHI = range(4)
_NO_AUTOREGRESSION = np.ones(1)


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


def empty_gains(count: int, ar: Array, ma: Array) -> Array:
    """Room for a weight at each of max(p, q) lags, and for a scale in the last column."""
    return zero_table(count, max(len(ar), len(ma)))


@kernel
def _first_state(ar: Array, ma: Array, width: int) -> tuple[Array, float]:
    """The recursion's vectors before the first value, and that value's variance."""
    size = max(len(ar), len(ma)) - 1
    gamma, state = autocovariances(ar, ma, size + 1), zero_table(4, width + 1)
    for j in range(size):
        for lag in range(min(j + 1, len(ar))):
            state[_GAIN, j] += ar[lag] * gamma[j + 1 - lag]
        state[_CHANGE, j] = state[_GAIN, j]
        if j + 1 < len(ar):
            state[_PHI, j] = -ar[j + 1]
    return state, gamma[0]


@step
def _advanced(state: Array, vector: int, at: int, first: float) -> Row:
    """A row of a vector, after the transition. `first` is the vector's first element."""
    moved = shifted(load(state, (vector, at)), state[vector, at + WIDTH])
    return moved + first * load(state, (_PHI, at))


@vector_kernel
def innovations(ar: Array, ma: Array, values: Array, errors: Array, gains: Array) -> float:
    """Fill `errors` with standardized prediction errors, and return log det of the covariance.

    Row t of `gains` gets error t's weights in the following values after their autoregression,
    and lastly one over its standard deviation. The result is NaN if not stationary.
    """
    width = gains.shape[1]
    state, variance = _first_state(ar, ma, width)
    log_det, product = 0.0, 1.0
    for t in range(len(values)):
        if not variance > 0:
            return np.nan
        forecast, first, precision = state[_FORECAST, 0], state[_CHANGE, 0], 1 / variance
        error, ratio, scale = values[t] - forecast, first * precision, np.sqrt(precision)
        for at in range(0, width, WIDTH):
            gain, change = load(state, (_GAIN, at)), _advanced(state, _CHANGE, at, first)
            ahead = _advanced(state, _FORECAST, at, forecast) + error * precision * gain
            store(gains, (t, at), scale * (gain - variance * load(state, (_PHI, at))))
            store(state, (_FORECAST, at), ahead)
            store(state, (_GAIN, at), gain - ratio * change)
            store(state, (_CHANGE, at), change - ratio * gain)
        errors[t], gains[t, width - 1] = error * scale, scale
        product *= variance
        if product > 1e100:
            log_det, product = log_det + np.log(product), 1.0
        variance -= ratio * first
    return float(log_det + np.log(product))


def gains_for(ar: Array, ma: Array, count: int) -> Array:
    gains = empty_gains(count, ar, ma)
    innovations(ar, ma, np.zeros(count), np.empty(count), gains)
    return gains


@step
def _reach(ar: Array, gains: Array) -> int:
    """The number of lags that have a weight."""
    lags = gains.shape[1] - 1
    while lags >= len(ar) and gains[0, lags - 1] == 0.0:
        lags -= 1
    return int(lags)


@vector_kernel
def whiten_table(ar: Array, gains: Array, table: Array, out: Array) -> None:
    """`whiten`, from one padded table into another."""
    lags, last = _reach(ar, gains), gains.shape[1] - 1
    for t in range(len(table)):
        for at in range(0, table.shape[1], WIDTH):
            row = load(table, (t, at))
            for lag in range(1, min(len(ar), t + 1)):
                if ar[lag] != 0.0:
                    row += ar[lag] * load(table, (t - lag, at))
            for s in range(max(t - lags, 0), t):
                row -= gains[np.uint64(s), np.uint64(t - 1 - s)] * load(out, (s, at))
            store(out, (t, at), gains[t, last] * row)


def whiten(ar: Array, gains: Array, columns: Array) -> Array:
    """The standardized prediction errors of every column, from the gains of `innovations`."""
    table = padded(columns)
    out = np.empty(table.shape)
    whiten_table(ar, gains, table, out)
    return out[:, : columns.shape[1]]


@vector_kernel
def filter_backwards(polynomial: Array, table: Array) -> None:
    """Apply polynomial(F) to a padded table, in place, as if zeros followed it."""
    for t in range(len(table)):
        for at in range(0, table.shape[1], WIDTH):
            row = load(table, (t, at))
            for lead in range(1, min(len(polynomial), len(table) - t)):
                if polynomial[lead] != 0.0:
                    row += polynomial[lead] * load(table, (t + lead, at))
            store(table, (t, at), row)


@vector_kernel
def unwind(ar: Array, gains: Array, table: Array) -> None:
    """The transpose of `whiten_table`, in place. After it, that gives Σ⁻¹ × the columns."""
    lags, last = _reach(ar, gains), gains.shape[1] - 1
    for t in range(len(table) - 1, -1, -1):
        for at in range(0, table.shape[1], WIDTH):
            row = load(table, (t, at))
            for j in range(min(lags, len(table) - 1 - t) - 1, -1, -1):
                row -= gains[np.uint64(t), np.uint64(j)] * load(table, (t + 1 + j, at))
            store(table, (t, at), gains[t, last] * row)
    filter_backwards(ar, table)


@vector_kernel
def shocks_from_errors(ma: Array, gains: Array, errors: Array) -> Array:
    """`smoothed_shocks`, from what `innovations` has filled."""
    order, count = len(ma) - 1, len(errors)
    solved, shocks = np.zeros(count + order), np.zeros(count + order)
    for t in range(count - 1, -1, -1):
        left = errors[t]
        for j in range(order - 1, -1, -1):
            left -= gains[np.uint64(t), np.uint64(j)] * solved[np.uint64(t + 1 + j)]
        solved[t] = gains[t, -1] * left
    for lag in range(order + 1):
        for t in range(count if ma[lag] != 0.0 else 0):
            shocks[np.uint64(t + order - lag)] += ma[lag] * solved[np.uint64(t)]
    return shocks


def smoothed_shocks(ma: Array, values: Array) -> Array:
    """E[shock | values] for a pure moving average, the q shocks before the start included."""
    errors, ma = np.empty(len(values)), np.ascontiguousarray(ma)
    gains = empty_gains(len(values), _NO_AUTOREGRESSION, ma)
    innovations(_NO_AUTOREGRESSION, ma, np.ascontiguousarray(values), errors, gains)
    return shocks_from_errors(ma, gains, errors)
