"""Series on which moving averages and ratios tend to break."""

import numpy as np
import pytest

import sitegen
from sitegen.core.period import Period
from sitegen.core.series import Series

pytestmark = [
    pytest.mark.filterwarnings("error"),
    pytest.mark.parametrize("method", ["census-1", "census-2", "regression", "stl"]),
    pytest.mark.parametrize("start", ["1990-08", "1990-Q2"]),
    pytest.mark.parametrize("transform", ["log", "none"]),
]


def adjust(values, start, method, transform):
    series = Series("s", "s", Period.parse(start), values)
    return sitegen.adjust(series, method, transform=transform, trading_day=False, easter=False)


@pytest.mark.parametrize("swing", [0, 0.3, 0.99])
def test_an_exact_pattern_is_found_exactly(method, start, transform, swing):
    frequency = Period.parse(start).frequency
    pattern = 1 + swing * np.cos(2 * np.pi * np.arange(8 * frequency + 1) / frequency)
    for level in (1e-9, 1.0, 1e13):
        d = adjust(level * pattern[:-frequency], start, method, transform)
        np.testing.assert_allclose(d.adjusted, d.adjusted[0], rtol=1e-9)
        np.testing.assert_allclose(d.trend, d.adjusted, rtol=1e-9)
        size = level if transform == "none" else 1
        np.testing.assert_allclose(d.seasonal_ahead, d.seasonal[-frequency:], atol=1e-9 * size)
        assert d.outliers == ()


def test_steps_and_collapses_give_positive_factors(method, start, transform):
    rng, frequency = np.random.default_rng(1), Period.parse(start).frequency
    for case in range(24):
        steps = np.arange(rng.integers(6 * frequency, 12 * frequency))
        at = rng.choice([0, len(steps) - 1, *rng.integers(len(steps), size=3)])
        hit = (steps >= at, steps == at, (steps - at) % frequency == 0, abs(steps - at) < 3)
        values = np.where(hit[case % 4], rng.choice([0.01, 100]), 1.0) * rng.choice([1e-9, 1e13])
        if case >= 12:
            values *= np.exp(rng.normal(0, 0.05, len(steps)))
        d = adjust(values, start, method, transform)
        found = np.r_[d.seasonal, d.seasonal_ahead, d.irregular, d.trend]
        assert np.all(np.isfinite(found))
        assert transform == "none" or np.all(found > 0)
        assert np.all(np.isfinite([outlier.size for outlier in d.outliers]))
