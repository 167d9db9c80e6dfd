import numpy as np
import pytest
from scipy.signal import lfilter, windows
from statsmodels.tsa.stattools import acovf

from sitegen.numerics.spectra import (
    autocovariances,
    parzen_spectrum,
    seasonal_frequencies,
    trading_day_frequencies,
)

NOISE = np.random.default_rng(0).normal(size=40_000)


def test_autocovariances_equal_statsmodels():
    assert autocovariances(NOISE[:90], 30) == pytest.approx(acovf(NOISE[:90], nlag=30))


def test_the_spectrum_is_the_cosine_sum_under_scipys_window():
    frequencies, found = parzen_spectrum(NOISE[:90], 20)
    # scipy's window of 2n − 1 points ends at n − ½, so a finer one is thinned.
    window = windows.parzen(40_001)[20_000:-1:1000]
    terms = window * acovf(NOISE[:90], nlag=19) * np.where(np.arange(20), 2, 1)
    expected = np.cos(2 * np.pi * np.outer(frequencies, np.arange(20))) @ terms
    assert found == pytest.approx(expected, rel=1e-4)


def test_an_autoregression_gives_its_known_spectrum():
    frequencies, found = parzen_spectrum(lfilter([1], [1, -0.5], NOISE), 40)
    assert found == pytest.approx(1 / (1.25 - np.cos(2 * np.pi * frequencies)), rel=0.1)


def test_too_wide_a_window_is_refused():
    with pytest.raises(ValueError, match="300 lags"):
        parzen_spectrum(NOISE, 300)


@pytest.mark.parametrize("frequency", [12, 4])
def test_trading_day_frequencies_are_the_calendars_strongest(frequency):
    months = np.arange(np.datetime64("1901-01"), np.datetime64("2069-02"), 12 // frequency)
    days = months.astype("datetime64[D]")
    mondays = np.busday_count(days[:-1], days[1:], weekmask="Mon") - np.diff(days).astype(int) / 7
    strongest = np.argsort(-np.abs(np.fft.rfft(mondays)))[:2] / len(mondays)
    assert trading_day_frequencies(frequency) == pytest.approx(np.sort(strongest), abs=5e-4)


def test_seasonal_frequencies():
    assert list(seasonal_frequencies(4)) == [0.25, 0.5]
