"""The products of every outlier's whitened regressor, in a time linear in the length.

Each kind of outlier is a sum of pulses, whose products are known (de Jong and Penzer 1998).
"""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.arima.arma import filter_backwards, unwind
from sitegen.numerics.jit.kernels import vector_kernel
from sitegen.numerics.jit.vector_rows import WIDTH, load, total, unit

# The sequences that an outlier's shape is applied to: the pulses' scores from the last to the
# first, two filters as they are and after the differences, and the differences themselves.
SCORES, FILTERS, DIFFERENCED_FILTERS, DIFFERENCES, SEQUENCES = 0, 1, 3, 5, 6
_AO, _LS, _TC, _IO = range(4)


@vector_kernel
def pulse_products(
    table: Array, width: int, ar: Array, gains: Array, delta: Array, residuals: Array
) -> Array:
    """Turn a table's whitened columns into their products with each period's whitened pulse.

    They are the first `width`, two more are free, and rows of zeros stand for the periods that
    differencing loses. Gives the sequences.

    By Gohberg and Semencul's formula Σ⁻¹ = AᵀA − BᵀB, where the filter A gives the last
    standardized error from the values, and B is its reverse, a period later. Those are the filters.
    """
    count, lost, sequences = len(residuals), len(delta) - 1, np.zeros((SEQUENCES, len(table)))
    for t in range(count):
        table[lost + t, width] = residuals[t]
    table[-1, width + 1] = 1.0
    unwind(ar, gains, table[lost:])
    for t in range(count):
        sequences[FILTERS, t] = table[-1 - t, width + 1]
        sequences[FILTERS + 1, t] = table[lost + t - 1, width + 1] if t else 0.0
    filter_backwards(delta, table)
    for t in range(len(table)):
        sequences[SCORES, -1 - t] = table[t, width]
        table[t, width] = table[t, width + 1] = 0.0
    for lag in range(len(delta)):
        sequences[DIFFERENCES, lag] = delta[lag]
        for k in range(2 if delta[lag] != 0.0 else 0):
            source, target = sequences[FILTERS + k], sequences[DIFFERENCED_FILTERS + k, lag:]
            for t in range(count):
                target[t] += delta[lag] * source[t]
    return sequences


@vector_kernel
def _shaped(sequences: Array, kind: int, rate: float) -> Array:
    """The joint effects of outliers of these sizes. A level shift acts afterwards."""
    kept, effects = 0.0 if kind == _AO else 1.0 if kind == _LS else rate, sequences.copy()
    for t in range(1, effects.shape[1]):
        for k in range(len(effects)):
            effects[np.uint64(k), np.uint64(t)] += kept * effects[np.uint64(k), np.uint64(t - 1)]
    return effects


@vector_kernel
def _lengths(sequences: Array, shaped: Array, lost: int, lengths: Array) -> None:
    """They are running sums, but for regressors of which differencing cuts off the start."""
    count, running = len(lengths) - lost, 0.0
    a, b = shaped[DIFFERENCED_FILTERS], shaped[DIFFERENCED_FILTERS + 1]
    for t in range(count):
        running += a[t] * a[t] - b[t] * b[t]
        lengths[-1 - t] = running
    for cut in range(1, lost + 1):
        gone, running = shaped[DIFFERENCES, cut - 1], 0.0
        a, b = a[1:], b[1:]
        for t in range(len(a)):
            a[t] -= gone * sequences[FILTERS, np.uint64(t + 1)]
            b[t] -= gone * sequences[FILTERS + 1, np.uint64(t + 1)]
        for t in range(count):
            running += a[t] * a[t] - b[t] * b[t]
        lengths[lost - cut] = running


@vector_kernel
def outlier_products(
    table: Array, sequences: Array, responses: Array, lost: int, rate: float
) -> Array:
    """Each outlier's product with the residuals, its square, and the part that the table explains.

    The kinds are AO, LS, TC and, if `responses` has the sequences as shocks to the model, IO. Its
    last part is left at zero. The table is from `pulse_products`, of orthonormal columns.
    """
    count = len(table)
    found = np.zeros((3, _IO + (len(responses) > 0), count))
    for kind in range(found.shape[1]):
        shaped = responses if kind == _IO else _shaped(sequences, kind, rate)
        _lengths(sequences, shaped, lost, found[1, kind])
        for t in range(count):
            found[0, kind, t] = shaped[SCORES, count - 1 - t]
    before, lengths = 0.0, found[1, _LS].copy()
    for t in range(count):  # A level shift's regressor lies before it.
        found[0, _LS, t], before = -before, before + found[0, _AO, t]
        if not lost:
            found[1, _LS, t] = lengths[count - t] if t else 0.0
    for at in range(0, table.shape[1], WIDTH):
        earlier = fading = 0.0 * unit(0)
        for t in range(count):
            pulse, back = load(table, (t, at)), count - 1 - t
            fading = load(table, (back, at)) + rate * fading
            found[2, _AO, t] += total(pulse * pulse)
            found[2, _LS, t] += total(earlier * earlier)
            found[2, _TC, back] += total(fading * fading)
            earlier += pulse
    return found
