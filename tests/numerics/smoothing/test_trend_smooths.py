import numpy as np
import pytest
from scipy.signal import savgol_filter

from sitegen.numerics.smoothing.trend_smooths import (
    first_trend_smooth,
    qlss,
    qlss_weights,
    quadratic_smooth,
    trend_smooth,
)


def test_quarterly_weights_from_the_lagrange_conditions():
    # Pairs a year apart sum to 1/4. Their squared offsets differ by ±12 and ±4, so the weights
    # are 1/8 + λ(12, 4, −4, −12, ...), and Σ r²w = 5.25 + 320λ = 0.
    expected = 1 / 8 - 5.25 / 320 * np.array([12, 4, -4, -12, -12, -4, 4, 12])
    np.testing.assert_allclose(qlss_weights(4), expected)


@pytest.mark.parametrize("f", [12, 4])
def test_qlss_stops_a_seasonal_everywhere_and_passes_a_quadratic_inside(f):
    t = np.arange(8.0 * f)
    pattern = np.random.default_rng(0).normal(size=f)
    np.testing.assert_allclose(qlss(np.tile(pattern, 8), f), pattern.mean())
    centres = t[: 1 - f] + (f - 1) / 2
    # A one-year mean adds (f² − 1)/12 to t², and the splice fades that out.
    excess = (qlss(t**2, f) - centres**2) / ((f**2 - 1) / 12)
    fade = 0.5 * np.cos((np.arange(f) + 0.5) * np.pi / f) + 0.5
    end = np.concatenate([np.ones(f // 2), fade])
    inside = np.zeros(len(excess) - 2 * len(end))
    np.testing.assert_allclose(excess, [*end, *inside, *end[::-1]], atol=1e-9)


def test_quadratic_smooth_is_savitzky_golay_but_for_the_splice():
    values = np.random.default_rng(1).normal(size=60)
    expected = savgol_filter(values, 15, 2, mode="interp")
    theta = 0.5 * np.cos((np.arange(8, 16) - 7.5) * np.pi / 8) + 0.5
    for step in (1, -1):
        block = np.polyval(np.polyfit(range(15), values[::step][:15], 2), range(7, 15))
        expected[::step][7:15] += theta * (block - expected[::step][7:15])
    np.testing.assert_allclose(quadratic_smooth(values, 15), expected, atol=1e-12)


def test_first_trend_smooth_removes_the_cosine_of_figure_4():
    t = np.arange(108.0)
    smooth = first_trend_smooth(np.cos(np.pi * t / 6) + 0.5 * t, 12)
    assert np.ptp(smooth - 0.5 * t[11:-11]) < 1e-9


@pytest.mark.parametrize("length", [1, 2, 4, 5, 9, 20, 100])
def test_trend_smooth_keeps_a_line_of_any_length(length):
    line = 3 + 0.2 * np.arange(length)
    np.testing.assert_allclose(trend_smooth(line, 12, 15), line)


def test_twicing_recovers_a_cycle():
    cycle = np.sin(np.arange(200) / 8)
    once, twice = (np.abs(trend_smooth(cycle, 12, 15, k) - cycle).mean() for k in (0, 1))
    assert twice < once < 0.05
