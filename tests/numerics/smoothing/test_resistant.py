import numpy as np
import pytest
from scipy import stats

from sitegen.numerics.smoothing.resistant import midmean, resistant_r_squared, tilt


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([7], 7),
        ([1, 3], 2),
        ([100, 2, 1, 4], 3),
        ([1, 2, 4, 8, 99], (0.75 * 2 + 4 + 0.75 * 8) / 2.5),
    ],
)
def test_midmean_of_small_sets(values, expected):
    assert midmean(np.array(values, dtype=float)) == pytest.approx(expected)


def test_midmean_is_the_quarter_trimmed_mean_when_quartiles_are_whole():
    values = np.random.default_rng(0).standard_cauchy(40)
    assert midmean(values) == pytest.approx(stats.trim_mean(values, 0.25))


def test_tilt_is_the_line_through_nine_midmeans():
    rng = np.random.default_rng(1)
    x, y = rng.normal(size=72), rng.normal(size=72)
    order = np.argsort(x)
    points = [stats.trim_mean(v[order].reshape(9, 8), 0.25, axis=1) for v in (x, y)]
    np.testing.assert_allclose(tilt(x, y), np.polyval(np.polyfit(*points, 1), x))


def test_tilt_ignores_the_size_of_an_outlier():
    x = np.arange(90.0)
    y = 2 + 0.5 * x
    y[19] = 1e9
    np.testing.assert_allclose(tilt(x, y), 2 + 0.5 * x)


def test_r_squared_resists_an_outlier_that_ruins_the_ordinary_one():
    rng = np.random.default_rng(2)
    x = rng.normal(size=200)
    y = x + rng.normal(size=200)
    clean = np.corrcoef(x, y)[0, 1] ** 2
    y[5] = 1e4
    assert np.corrcoef(x, y)[0, 1] ** 2 < 0.05
    assert resistant_r_squared(x, y) == pytest.approx(clean, abs=0.05)
