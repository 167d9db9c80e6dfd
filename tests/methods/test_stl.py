"""STL against statsmodels."""

from dataclasses import replace

import numpy as np
import pytest
from statsmodels.tsa.seasonal import STL

import sitegen
from sitegen.core.errors import SitegenError
from sitegen.methods.stl import StlOptions, decompose
from tests.support import m3
from tests.support.projects import invented

PLAIN = {"trading_day": False, "easter": False}


def by_statsmodels(values, frequency, inner_iter=None, outer_iter=None, robust=True, **settings):
    return STL(values, frequency, robust=robust, **settings).fit(inner_iter, outer_iter)


def assert_equals_statsmodels(values, frequency, **settings):
    parts, weights = decompose(values, frequency, StlOptions(**settings))
    theirs = by_statsmodels(values, frequency, **settings)
    if np.median(abs(theirs.resid)) < 1e-12:
        # The fit passes through most values, and statsmodels weights them by rounding errors. Its
        # answer then moves with the data's last digit, so there is none to equal; ours must hold.
        nudged = values * (1 + 1e-15 * np.random.default_rng(0).normal(size=len(values)))
        moved = by_statsmodels(nudged, frequency, **settings).seasonal - theirs.seasonal
        assert abs(moved).max() > 1e-6
        again, _ = decompose(nudged, frequency, StlOptions(**settings))
        np.testing.assert_allclose(again.seasonal, parts.seasonal, rtol=0, atol=1e-8)
        return
    np.testing.assert_allclose(parts.seasonal, theirs.seasonal, rtol=0, atol=1e-8)
    np.testing.assert_allclose(parts.trend, theirs.trend, rtol=0, atol=1e-8)
    np.testing.assert_array_equal(weights == 0, theirs.weights == 0)


def test_defaults_equal_statsmodels_on_real_series():
    for series in m3.sample(60):
        assert_equals_statsmodels(np.log(series.values), series.frequency)


@pytest.mark.parametrize("seed", range(60))
def test_every_setting_equals_statsmodels(seed):
    rng = np.random.default_rng(seed)
    frequency = (4, 12)[seed % 2]
    settings = {
        "seasonal": 2 * int(rng.integers(2, 15)) + 1,
        "trend": frequency + 2 * int(rng.integers(40)) + 1 if seed % 3 else None,
        "low_pass": frequency + 2 * int(rng.integers(9)) + 1,
        "robust": seed % 5 > 0,
        "inner_iter": (None, 1, 3)[rng.integers(3)],
        "outer_iter": (None, 0, 4)[rng.integers(3)],
    }
    for name in ("seasonal", "trend", "low_pass"):
        settings[f"{name}_deg"] = int(rng.integers(2))
        settings[f"{name}_jump"] = int(rng.choice([1, 1, 2, 3, 11]))
    values = rng.standard_t(2, rng.integers(6 * frequency, 20 * frequency))
    assert_equals_statsmodels(values, frequency, **settings)


def test_windows_in_which_no_value_has_weight():
    values = np.random.default_rng(0).normal(size=240)
    values[3::12] += 100 * (-1) ** np.arange(20)
    values[100:130] += 100 * (-1) ** np.arange(30)
    assert_equals_statsmodels(values, 12, outer_iter=1)


@pytest.mark.parametrize(("transform", "scale"), [("log", np.log), (0.5, np.sqrt), ("none", abs)])
def test_the_method_works_on_the_transformed_series_and_lists_zero_weights(transform, scale):
    series = invented(start="2003-05", years=10)
    series = replace(series, values=series.values * np.where(np.arange(120) == 50, 1.5, 1))
    stl = {"seasonal": 13, "level": "paper"}
    d = sitegen.adjust(series, "stl", transform=transform, stl=stl, **PLAIN)
    theirs = STL(scale(series.values), 12, seasonal=13, robust=True).fit()
    np.testing.assert_allclose(scale(d.adjusted), theirs.trend + theirs.resid, rtol=1e-10)
    sizes = {outlier.period - d.start: outlier.size for outlier in d.outliers}
    assert sizes == pytest.approx({t: theirs.resid[t] for t in np.flatnonzero(theirs.weights == 0)})
    assert 50 in sizes
    assert ("13 years", "Set by stl.seasonal.") in [(c.value, c.reason) for c in d.choices]


@pytest.mark.parametrize("stl", [{"trend": 11}, {"low_pass": 5}, {"seasonal": 8}, {"trend_deg": 2}])
def test_a_wrong_setting_is_named(stl):
    with pytest.raises(SitegenError, match=f"stl.{next(iter(stl))}"):
        sitegen.adjust(invented(), "stl", stl=stl, **PLAIN)
