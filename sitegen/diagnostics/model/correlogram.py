"""Sample autocorrelations, partial autocorrelations and the Ljung-Box test."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array, Ints


@dataclass(frozen=True, eq=False)
class Correlogram:
    """The sample autocorrelations of a series, and the statistics derived from them.

    `acf` starts at lag 1 and rests on `count` values. `fitted` counts the ARMA coefficients
    estimated from those values.
    """

    acf: Array
    count: int
    fitted: int = 0

    @property
    def lags(self) -> Ints:
        return np.arange(1, len(self.acf) + 1, dtype=np.int64)

    @property
    def acf_errors(self) -> Array:
        """Bartlett's standard errors, assuming no autocorrelation from each lag on."""
        earlier = np.cumsum(self.acf**2) - self.acf**2
        return np.asarray(np.sqrt((1 + 2 * earlier) / self.count))

    @property
    def pacf(self) -> Array:
        """The partial autocorrelations, by the Durbin-Levinson recursion."""
        partials, weights = np.zeros((2, len(self.acf)))
        for k, correlation in enumerate(self.acf.tolist()):
            known, earlier = self.acf[:k], weights[:k]
            latest = (correlation - earlier.dot(known[::-1])) / (1 - earlier.dot(known))
            earlier -= latest * earlier[::-1]
            partials[k] = weights[k] = latest
        return np.asarray(partials)

    @property
    def pacf_errors(self) -> Array:
        return np.full(len(self.acf), self.count**-0.5)

    @property
    def ljung_box(self) -> Array:
        """Q up to each lag (Ljung and Box 1978)."""
        n = self.count
        return np.asarray(n * (n + 2) * np.cumsum(self.acf**2 / (n - self.lags)))

    @property
    def freedom(self) -> Ints:
        return np.maximum(self.lags - self.fitted, 0)

    @property
    def p_values(self) -> Array:
        """The p-values of Q; NaN at the lags that leave no degree of freedom."""
        from scipy.special import chdtrc

        return np.where(self.freedom > 0, chdtrc(self.freedom, self.ljung_box), np.nan)


def correlogram(values: Array, lags: int, fitted: int = 0) -> Correlogram:
    """The correlogram up to `lags`, or half the length. The values must vary."""
    centred = values - values.mean()
    centred /= np.abs(centred).max()
    products = np.correlate(centred, centred, "full")[len(values) - 1 :]
    last = min(lags, len(values) // 2)
    return Correlogram(products[1 : last + 1] / products[0], len(values), fitted)
