"""Table 5.1 of Hillmer, Bell and Tiao (1983), from the canonical and X-11 filters.

The paper's definition, with the whole X-11 filter, gives its conclusion but higher ratios: by up to
0.85. Its 6- and 12-month panels come out to 0.01 under a reading that was found by search, and that
it does not state: X-11 has one pass, and the forecast is revised from 12 + h months ahead to h.
"""

from functools import cache

import numpy as np
import pytest
from scipy.signal import lfilter

from sitegen.core.arima_orders import Orders
from sitegen.methods.canonical.component_models import canonical_components
from sitegen.methods.x11 import HeldFilters, X11Options, x11
from sitegen.numerics.smoothing.moving_averages import centred_average, seasonal_average

THETAS = (0.1, 0.3, 0.5, 0.7, 0.9)
# By months ahead; a row for each seasonal θ, and a column for each regular one.
TABLE = {
    1: [
        [1.56, 1.38, 1.19, 1.19, 1.28],
        [1.35, 1.22, 1.08, 1.08, 1.14],
        [1.06, 0.98, 0.89, 0.89, 0.93],
        [0.66, 0.62, 0.58, 0.58, 0.60],
        [0.15, 0.15, 0.15, 0.14, 0.15],
    ],
    6: [[1.48] * 5, [1.27] * 5, [1.00] * 5, [0.62] * 5, [0.15] * 5],
    12: [
        [1.28, 1.31, 1.36, 1.41, 1.45],
        [1.14, 1.16, 1.19, 1.23, 1.25],
        [0.94, 0.95, 0.96, 0.98, 0.99],
        [0.63, 0.63, 0.63, 0.63, 0.62],
        [0.18, 0.17, 0.16, 0.16, 0.15],
    ],
}
REACH = 2400
LAGS = np.arange(-REACH, REACH + 1)


@cache
def x11_weights():
    """The response of D10 to one unit: 3x3 then 3x5, 13 terms, and no value taken as extreme."""
    options = X11Options(mode="additive", trend_filter=13, sigma_limits=(1e6, 2e6))
    return x11(1.0 * (LAGS == 0), 12, 0, options, held=HeldFilters("3x5"))["D10"]


@cache
def canonical_weights(regular, seasonal):
    """The filter whose gain is the seasonal's share of the spectrum, on a grid between poles."""
    models = canonical_components(Orders.parse("(0 1 1)(0 1 1)"), np.array([regular, seasonal]), 12)
    count = 3 * REACH
    radians = 2 * np.pi * (np.arange(count) + 0.5) / count
    gain = models.seasonal.spectrum(radians) / models.whole.spectrum(radians)
    return (np.fft.ifft(gain)[LAGS] * np.exp(1j * np.pi * LAGS / count)).real


@cache
def one_pass_weights():
    """X-11 cut to one pass: a 3x5 average of each month, after a centred yearly average."""
    unit = 1.0 * (LAGS == 0)
    return seasonal_average(unit - np.pad(centred_average(unit, 12), 6), ("3x5",) * 12)


def mean_squared_revision(weights, regular, seasonal, ahead):
    """Of a seasonal forecast `ahead` months, as each of twelve innovations moves the series."""

    def airline(first, twelfth):
        return np.convolve([1, -first], np.r_[1, np.zeros(11), -twelfth])

    model = airline(regular, seasonal), airline(1, 1)
    responses = (lfilter(*model, 1.0 * (month == LAGS + ahead)) for month in range(1, 13))
    return sum((weights @ response) ** 2 for response in responses)


def ratios(census, ahead):
    def ratio(*thetas):
        canonical = mean_squared_revision(canonical_weights(*thetas), *thetas, ahead)
        return canonical / mean_squared_revision(census, *thetas, ahead)

    return np.array([[ratio(regular, seasonal) for regular in THETAS] for seasonal in THETAS])


NOT_REPRODUCED = pytest.mark.xfail(reason="no reading tried gives this panel", strict=True)


@pytest.mark.parametrize("ahead", [pytest.param(1, marks=NOT_REPRODUCED), 6, 12])
def test_the_printed_figures_to_their_last_digit(ahead):
    np.testing.assert_allclose(ratios(one_pass_weights(), ahead + 12), TABLE[ahead], atol=0.01)


@pytest.mark.parametrize("ahead", TABLE)
def test_the_papers_conclusion_by_its_own_definition(ahead):
    """The canonical revisions fall as the seasonal θ rises, from above X-11's to below them."""
    ours = ratios(x11_weights(), ahead)
    assert np.all(np.diff(ours, axis=0) < 0)
    assert ours[:2].min() > 1 > ours[3:].max()
