"""SABL from end to end, against a second reading of the paper's Tables 1 and 3.

The reading shares only TILT, 4(3RSR)2, rule G2 and QLSS with the product; the tests of
`numerics/smoothing` check those. Every length and every step here is as the paper prints it.
"""

import numpy as np
import pytest

import sitegen
from sitegen.core.scale import from_power, to_power
from sitegen.numerics.smoothing.resistant import tilt
from sitegen.numerics.smoothing.running_medians import recentre, smooth_4_3rsr_2
from sitegen.numerics.smoothing.trend_smooths import qlss
from tests.support import m3

PAPER = {"sabl": {"level": "paper"}, "trading_day": False, "easter": False}


def line(z):
    return tilt(np.arange(len(z), dtype=float), z)


def medians_of_12(z):
    return np.array([np.median(z[t : t + 12]) for t in range(len(z) - 11)])


def fts(z):
    return qlss(medians_of_12(z - line(z)), 12) + line(z)[11:-11]


def ss(raw):
    smooth = np.empty(len(raw))
    for month in range(12):
        a = raw[month::12]
        b = smooth_4_3rsr_2(a[1:-1], 1)
        before, after = 3 * b[0] - 2 * b[1], 3 * b[-1] - 2 * b[-2]
        first, last = np.median([before, a[0], b[0]]), np.median([after, a[-1], b[-1]])
        smooth[month::12] = np.convolve([before, first, *b, last, after], [1, 2, 1], "valid") / 4
    return smooth


def scp(s, count):
    """The next `count` values."""
    years = [s[len(s) + k - 12 :: -12][:3] for k in range(count)]
    return np.array([np.median([a, 2 * a - b, (4 * a + b - 2 * c) / 3]) for a, b, c in years])


def extended(s, count):
    return np.r_[scp(s[::-1], count)[::-1], s, scp(s, count)]


def stsr(s):
    return s - np.convolve(qlss(extended(s, 6), 12), [0.5, 0.5], "valid")


def quadratics_of_15(c):
    def fitted(block):
        return np.polyval(np.polyfit(np.arange(15), block, 2), np.arange(15))

    f = np.pad([fitted(c[t : t + 15])[7] for t in range(len(c) - 14)], 7)
    theta = np.r_[np.ones(7), 0.5 * np.cos((np.arange(8, 16) - 7.5) * np.pi / 8) + 0.5]
    for way in (1, -1):
        f[::way][:15] = (1 - theta) * f[::way][:15] + theta * fitted(c[::way][:15])
    return f


def ts(z):
    def smooth(a):
        head, tail = ([np.median(end[: 2 * k]) for k in range(1, 6)] for end in (a, a[::-1]))
        medians = recentre(np.r_[head, medians_of_12(a), tail[::-1]])
        return quadratics_of_15(smooth_4_3rsr_2(medians, 1))

    residuals = z - line(z)
    once = smooth(residuals)
    return line(z) + once + smooth(residuals - once)


def table_1(z):
    s3 = extended(stsr(ss(z[11:-11] - fts(z))), 11)
    s5 = stsr(ss(z - ts(z - s3)))
    trend = ts(z - s5)
    return trend, stsr(ss(z - trend))


def long_series(number):
    return [s for s in m3.everything(12) if len(s) >= 120][100 * number]


@pytest.mark.parametrize(("number", "power"), list(enumerate([0, 1, 0.5, -0.5, -1, 1.5])))
def test_components_and_prediction_are_the_papers(number, power):
    series = long_series(number)
    d, z = sitegen.adjust(series, "sabl", transform=power, **PAPER), to_power(series.values, power)
    trend, seasonal = table_1(z)
    np.testing.assert_allclose(d.trend, from_power(trend, power), rtol=1e-9)
    np.testing.assert_allclose(d.adjusted, from_power(z - seasonal, power), rtol=1e-9)
    # A year that stays at the trend's last level, with the predicted seasonal, adjusts to it.
    new = from_power(trend[-1] + scp(seasonal, 12), power)
    adjusted = new - d.seasonal_ahead if power == 1 else new / d.seasonal_ahead
    np.testing.assert_allclose(adjusted, d.trend[-1], rtol=1e-9)
