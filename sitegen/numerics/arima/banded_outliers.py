"""A regression with ARMA errors and many outliers, in a time that does not grow with their number.

Filtered by φ(B) and by a temporary change's decay, the errors have a banded covariance, and an
outlier's regressor is no longer than the band. Its first value is 1, so the period's value is
spent on the outlier's size, and only tells the later ones what to take off. Eliminating the periods
in turn gives Σ⁻¹ net of the outliers as L⁻ᵀD⁻¹L⁻¹, with a zero in D⁻¹ for each of them.
"""

from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Array, Ints, Mask
from sitegen.numerics.arima.arma import autocovariances, innovations
from sitegen.numerics.arima.arma_likelihood import AR, MA, SAR, SMA, maximizer, product
from sitegen.numerics.arima.least_squares import cross_products, less_regression, solve_bordered
from sitegen.numerics.jit.kernels import kernel, step, vector_kernel
from sitegen.numerics.jit.vector_rows import WIDTH, Row, load, store, total, unit, zero_table

NO_OUTLIER = -1
_CANCELLED = 1e-13


class BandFactors(NamedTuple):
    """The elimination: L's columns, what each period took off the later ones, and D⁻¹.

    No column is longer than `reach`. `whitener` is the filter that gives the band, and `inverse`
    has room for the band of L⁻ᵀD⁻¹L⁻¹, with the diagonal in column `reach`.
    """

    reach: int
    whitener: Array
    lower: Array
    pivots: Array
    precision: Array
    inverse: Array

    @classmethod
    def empty(cls, count: int, lost: int, ar_order: int, ma_order: int) -> "BandFactors":
        reach = max(lost + ar_order, ma_order) + 2
        lower, pivots = (zero_table(count, reach + WIDTH) for _ in range(2))
        inverse = zero_table(count + reach, 2 * reach + WIDTH)
        return cls(reach, np.zeros(ar_order + 2), lower, pivots, np.zeros(count), inverse)


class OutlierRegression(NamedTuple):
    """As `Regression`, with at most one outlier a period beside the columns of the `table`.

    `kinds` has each period's row of `shapes`, which are differenced regressors from their first
    value on, and `rate` is the decay of their tails. The rest is of the latest fit: `reduced` is
    L⁻¹ × the filtered table, `scores` is L⁻ᵀD⁻¹ × that of the residuals, and `sizes` the outliers'.
    """

    table: Array
    width: int
    kinds: Ints
    shapes: Array
    rate: float
    band: BandFactors
    reduced: Array
    white: Array
    scores: Array
    sizes: Array
    noise: Array
    errors: Array
    gains: Array
    beta: Array
    factor: Array


@kernel
def _covariances(ar: Array, ma: Array, band: BandFactors) -> Array:
    """The first rows of the band, from the diagonal on. All later rows are like the last."""
    whitener, order = band.whitener, len(band.whitener) - 1
    gamma = autocovariances(ar, ma, band.reach + order)
    rows, with_errors = zero_table(order + 1, band.reach), np.empty(band.reach + order)
    for t in range(order + 1):
        for s in range(t + band.reach):
            with_errors[s] = 0.0
            for lag in range(t + 1):
                with_errors[s] += whitener[lag] * gamma[abs(s - t + lag)]
        for j in range(min(band.reach, max(len(ma) + 1, order - t))):
            for lag in range(min(order, t + j) + 1):
                rows[t, j] += whitener[lag] * with_errors[t + j - lag]
    return rows


@kernel
def _filtered_shapes(data: OutlierRegression, cut: int) -> Array:
    """The regressors behind the whitener, where the sample starts `cut` periods into them."""
    whitener, reach = data.band.whitener, data.band.reach
    filtered = zero_table(len(data.shapes), reach)
    for kind in range(len(data.shapes)):
        for t in range(reach):
            value = 0.0
            for lag in range(min(t + 1, len(whitener))):
                value += whitener[lag] * data.shapes[kind, cut + t - lag]
            filtered[kind, t] = value if abs(value) > _CANCELLED else 0.0
    return filtered


@step
def _pivot_row(band: BandFactors, row: Row, t: int, at: int, outliers: Ints) -> Row:
    """A row of period t's covariances, less what the earlier periods take off."""
    first = max(t + at + 1 - band.reach, 0)
    for s in outliers:
        if s >= first:
            weight = band.pivots[np.uint64(s), np.uint64(t - s)]
            row -= weight * load(band.lower, (s, at + t - s))
    for s in range(first, t):
        row -= band.lower[np.uint64(s), np.uint64(t - s)] * load(band.pivots, (s, at + t - s))
    return row


@step
def _reduce(data: OutlierRegression, t: int) -> None:
    band = data.band
    for at in range(0, data.table.shape[1], WIDTH):
        row = load(data.table, (t, at))
        for lag in range(1, min(len(band.whitener), t + 1)):
            row += band.whitener[np.uint64(lag)] * load(data.table, (t - lag, at))
        for s in range(max(t + 1 - band.reach, 0), t):
            row -= band.lower[np.uint64(s), np.uint64(t - s)] * load(data.reduced, (s, at))
        store(data.reduced, (t, at), row)
        store(data.white, (t, at), np.sqrt(band.precision[t]) * row)


@step
def _eliminate(data: OutlierRegression, rows: Array, shapes: Array, outliers: Ints) -> None:
    """Fill the band's factors, and the reduced table. `outliers` is room for their periods."""
    band, oldest, seen = data.band, 0, 0
    for t in range(len(data.kinds)):
        if oldest < seen and outliers[oldest] <= t - band.reach:
            oldest += 1
        variance, kind = 0.0, data.kinds[t]
        for at in range(0, band.reach, WIDTH):
            row = load(rows, (min(t, len(rows) - 1), at))
            row = _pivot_row(band, row, t, at, outliers[oldest:seen])
            variance = variance if at else row[0]
            if kind == NO_OUTLIER:
                store(band.lower, (t, at), 1 / variance * row)
            else:
                store(band.lower, (t, at), load(shapes, (kind, at)))
                row -= variance / 2 * load(shapes, (kind, at))
            store(band.pivots, (t, at), row)
        band.precision[t] = 1 / variance
        if kind != NO_OUTLIER:
            band.precision[t], outliers[seen] = 0.0, t
            seen += 1
        _reduce(data, t)


@step
def _shared(band: BandFactors, t: int, at: int) -> Row:
    """A row of the covariances of the error in an outlier's period with the later values."""
    half: float = band.pivots[t, 0]
    return load(band.pivots, (t, at)) - half * load(band.lower, (t, at))


@step
def _take_off_outliers(data: OutlierRegression) -> None:
    """From the reduced residuals in `sizes`: the scores, the sizes, and the noise without them."""
    band, scores, count = data.band, data.scores, len(data.noise)
    for t in range(count - 1, -1, -1):
        score = band.precision[t] * data.sizes[t]
        for j in range(band.reach - 1, 0, -1):
            score -= band.lower[np.uint64(t), np.uint64(j)] * scores[np.uint64(t + j)]
        scores[t] = score
        if data.kinds[t] != NO_OUTLIER:
            for at in range(0, band.reach, WIDTH):
                data.sizes[t] -= total(_shared(band, t, at) * load(scores, (t + at,)))
            size, shape, later = data.sizes[t], data.shapes[data.kinds[t]], data.noise[t:]
            for j in range(len(later)):
                later[j] -= size * shape[j]


@vector_kernel
def _fit_at(coefficients: Array, layout: Ints, data: OutlierRegression) -> float:
    ar, ma = product(coefficients, layout, AR, SAR), product(coefficients, layout, MA, SMA)
    band = data.band
    band.whitener[0] = 1.0
    for lag in range(1, len(ar) + 1):
        band.whitener[lag] = (ar[lag] if lag < len(ar) else 0.0) - data.rate * ar[lag - 1]
    outliers = np.empty(len(data.kinds), np.int64)
    _eliminate(data, _covariances(ar, ma, band), _filtered_shapes(data, 0), outliers)
    factor = cross_products(data.white, data.width)
    beta = solve_bordered(factor)
    for i in range(data.width - 1):
        data.beta[i] = beta[i]
        for j in range(i + 1):
            data.factor[i, j] = factor[i, j]
    less_regression(data.reduced, beta, data.sizes)
    less_regression(data.table, beta, data.noise)
    _take_off_outliers(data)
    return innovations(ar, ma, data.noise, data.errors, data.gains)


@kernel
def _noise(data: OutlierRegression) -> tuple[Array, Array]:
    return data.noise, data.errors


_maximize = maximizer(_fit_at, _noise)


@kernel
def maximize_with_outliers(
    coefficients: Array,
    layout: Ints,
    free: Ints,
    bounded: Mask,
    data: OutlierRegression,
    tolerance: float,
    curvature: Array,
) -> bool:
    """As `arma_likelihood.maximize`."""
    return _maximize(coefficients, layout, free, bounded, data, tolerance, curvature)


@step
def _invert(band: BandFactors, basis: Array) -> None:
    """Fill the band of L⁻ᵀD⁻¹L⁻¹ (Takahashi, Fagan and Chen 1973), and apply L⁻ᵀD⁻¹ to `basis`."""
    inverse, reach = band.inverse, band.reach
    for t in range(len(band.precision) - 1, -1, -1):
        for at in range(0, reach - 1, WIDTH):
            row = 0.0 * unit(0)
            for i in range(reach - 1, 0, -1):
                weight = band.lower[np.uint64(t), np.uint64(i)]
                row -= weight * load(inverse, (t + i, reach + 1 + at - i))
            store(inverse, (t, reach + 1 + at), row)
        own = band.precision[t]
        for j in range(1, reach):
            value = inverse[np.uint64(t), np.uint64(reach + j)]
            inverse[np.uint64(t + j), np.uint64(reach - j)] = value
            own -= band.lower[np.uint64(t), np.uint64(j)] * value
        inverse[t, reach] = own
        for at in range(0, basis.shape[1], WIDTH):
            row = band.precision[t] * load(basis, (t, at))
            for j in range(reach - 1, 0, -1):
                row -= band.lower[np.uint64(t), np.uint64(j)] * load(basis, (t + j, at))
            store(basis, (t, at), row)


@step
def _square(band: BandFactors, t: int, vector: Array, lags: Ints) -> float:
    """vᵀL⁻ᵀD⁻¹L⁻¹v, for a vector that starts in period t, and is zero but at these lags."""
    square = 0.0
    for at in range(0, band.reach, WIDTH):
        row = 0.0 * unit(0)
        for lag in lags:
            row += vector[np.uint64(lag)] * load(band.inverse, (t + lag, band.reach + at - lag))
        square += total(row * load(vector, (at,)))
    return square


@step
def _along(table: Array, at: int, t: int, vector: Array, lags: Ints) -> Row:
    """A row of that vector's products with the columns of a table."""
    row = 0.0 * unit(0)
    for lag in lags:
        row += vector[np.uint64(lag)] * load(table, (t + lag, at))
    return row


@step
def _variances(
    data: OutlierRegression, basis: Array, solved: Array, shared: Array, lags: Ints, out: Array
) -> None:
    for t in range(len(out)):
        if data.kinds[t] != NO_OUTLIER:
            for at in range(0, data.band.reach, WIDTH):
                store(shared, (at,), _shared(data.band, t, at))
            out[t] = 2 * data.band.pivots[t, 0] - _square(data.band, t, shared, lags)
            for at in range(0, basis.shape[1], WIDTH):
                row = load(basis, (t, at)) - _along(solved, at, t, shared, lags)
                out[t] += total(row * row)


@step
def _try(
    data: OutlierRegression, solved: Array, shape: Array, lags: Ints, scores: Array, lengths: Array
) -> None:
    """Fill both for an outlier of this shape, in each period from the first on."""
    count = 0
    for lag in range(data.band.reach):
        if shape[lag] != 0.0:
            lags[count] = lag
            count += 1
    for t in range(len(scores)):
        score, length = 0.0, _square(data.band, t, shape, lags[:count])
        for lag in lags[:count]:
            score += shape[np.uint64(lag)] * data.scores[np.uint64(t + lag)]
        for at in range(0, solved.shape[1] if data.width > 1 else 0, WIDTH):
            row = _along(solved, at, t, shape, lags[:count])
            length -= total(row * row)
        scores[t], lengths[t] = score, length


@kernel
def outlier_statistics(data: OutlierRegression, basis: Array, found: Array, tried: Array) -> None:
    """Fill `found` with the variance of each outlier's size, at an innovation variance of 1.

    `tried` gets the scores and then the squared lengths, net of the model, of an outlier of each
    kind in each period before differencing. Either may be empty. `basis` is the reduced table's
    regressors made orthonormal, followed by `reach` rows of zeros.
    """
    solved, lags = basis.copy(), np.empty(data.band.reach, np.int64)
    for lag in range(len(lags)):
        lags[lag] = lag
    _invert(data.band, solved)
    _variances(data, basis, solved, zero_table(1, len(lags))[0], lags, found)
    lost = tried.shape[2] - len(data.kinds)
    for place in range(lost + 1):
        shapes = _filtered_shapes(data, lost - place)
        part = slice(place, place + 1 if place < lost else tried.shape[2])
        for kind in range(len(shapes)):
            _try(data, solved, shapes[kind], lags, tried[0, kind, part], tried[1, kind, part])
