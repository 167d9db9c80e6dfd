"""Least squares by Cholesky's method, which passes over a column that the earlier ones explain."""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.numerics.jit.kernels import vector_kernel
from sitegen.numerics.jit.vector_rows import WIDTH, load, store, total, unit, zero_table

_SINGULAR = 1e-11
_CACHED_PERIODS = 48  # So many periods of a wide table stay in the processor's nearest cache.


@vector_kernel
def cross_products(table: Array, width: int) -> Array:
    """The lower triangle of XᵀX, where X is the first `width` columns of a padded table."""
    sums = zero_table(width + 1, width)
    for start in range(0, len(table), _CACHED_PERIODS):
        for i in range(0, width, 2):
            for at in range(0, i + 1, WIDTH):
                even, odd = load(sums, (i, at)), load(sums, (i + 1, at))
                for t in range(start, min(start + _CACHED_PERIODS, len(table))):
                    row = load(table, (t, at))
                    even += table[np.uint64(t), np.uint64(i)] * row
                    odd += table[np.uint64(t), np.uint64(i + 1)] * row
                store(sums, (i, at), even)
                store(sums, (i + 1, at), odd)
    gram = np.zeros((width, width))
    for i in range(width):
        for j in range(i + 1):
            gram[i, j] = sums[i, j]
    return gram


@vector_kernel
def solve_bordered(gram: Array) -> Array:
    """Solve Ax = b, with b the last row of a lower triangle, which becomes A's Cholesky factor.

    A column that the earlier ones explain gets a zero on the diagonal, and in x.
    """
    count = len(gram) - 1
    for j in range(count):
        own = gram[j, j]
        for i in range(j, count + 1):
            explained = 0.0
            for k in range(j):
                explained += gram[i, k] * gram[j, k]
            gram[i, j] -= explained
        scale = 1 / np.sqrt(gram[j, j]) if gram[j, j] > _SINGULAR * own else 0.0
        for i in range(j, count + 1):
            gram[i, j] *= scale
    solution = np.zeros(count)
    for j in range(count - 1, -1, -1):
        if gram[j, j] > 0:
            left = gram[count, j]
            for i in range(j + 1, count):
                left -= gram[i, j] * solution[i]
            solution[j] = left / gram[j, j]
    return solution


@vector_kernel
def invert_factor(factor: Array) -> Array:
    """The inverse of that factor without its border, with zeros for the columns passed over."""
    size = len(factor) - 1
    inverse = zero_table(size, size)
    for i in range(size):
        for at in range(0, i + 1 if factor[i, i] > 0 else 0, WIDTH):
            row = unit(i - at) if i - at < WIDTH else load(inverse, (i, at))
            for j in range(at, i):
                row -= factor[i, j] * load(inverse, (j, at))
            store(inverse, (i, at), 1 / factor[i, i] * row)
    return inverse[:, :size]


@vector_kernel
def less_regression(table: Array, beta: Array, out: Array) -> None:
    """The column of a padded table that follows the regressors, less their effects."""
    weights = zero_table(1, len(beta) + 1)
    for c in range(len(beta)):
        weights[0, c] = -beta[c]
    weights[0, len(beta)] = 1.0
    for t in range(len(table)):
        row = load(table, (t, 0)) * load(weights, (0, 0))
        for at in range(WIDTH, weights.shape[1], WIDTH):
            row += load(table, (t, at)) * load(weights, (0, at))
        out[t] = total(row)
