from dataclasses import replace

import numpy as np
import pytest

from sitegen.regarima.outlier_tests import critical_value
from tests.support import census
from tests.support.models import adjust, found, model_of
from tests.support.projects import example, invented


def shifted(series, effects):
    return replace(series, values=series.values * np.exp(effects))


@pytest.fixture
def planted():
    series, t = invented(start="2005-01", years=12), np.arange(144)
    return shifted(series, 0.2 * (t == 30) - 0.2 * (t >= 70) + 0.3 * (t >= 120) * 0.7 ** (t - 120))


@pytest.mark.parametrize("name", ["uk-gas", "variety-stores", "cafe-turnover", "goods-jobs"])
def test_the_search_finds_what_the_census_program_finds(name):
    series = example(name)
    spec = "transform{function=log} arima{model=(0 1 1)(0 1 1)} estimate{tol=1e-9}"
    theirs = census.run(series, spec + "outlier{types=all} regression{save=otl}")
    model = model_of(series, outliers="auto")
    assert critical_value(len(series)) == pytest.approx(theirs.number("aocrit"), abs=1e-9)
    expected = [theirs.numbers(key) for key in theirs.udg if key.startswith("AutoOutlier$")]
    assert len(model.outliers) == len(expected)
    assert model.fit.aicc == pytest.approx(theirs.number("aicc"), abs=1e-3)
    effect = model.effect("trend", "irregular")[model.observed]
    factors = theirs["otl"][: len(series)] if expected else 1.0
    np.testing.assert_allclose(effect, np.log(factors), atol=1e-5)
    # Outliers side by side can make one model in several ways, and X-13's builds choose
    # differently, by rounding. Only their sum, above, is determined.
    for outlier, (size, _, t_value) in zip(model.outliers, expected, strict=True):
        if sum(abs(other.period - outlier.period) <= 1 for other in model.outliers) < 3:
            assert (outlier.size, outlier.t_value) == pytest.approx((size, t_value), rel=1e-3)


def test_each_type_is_found_and_goes_to_its_component(planted):
    assert found(model_of(planted, outliers="auto")) == ["AO 2007-07", "LS 2010-11", "TC 2015-01"]
    d, clean = adjust(planted, outliers="auto"), adjust(invented(start="2005-01", years=12))
    np.testing.assert_allclose(d.seasonal, clean.seasonal, atol=0.01)
    np.testing.assert_allclose(np.log(d.irregular[[30, 120, 121]]), [0.2, 0.3, 0.21], atol=0.03)
    assert np.log(d.trend[70] / d.trend[69]) == pytest.approx(-0.2, abs=0.02)


@pytest.mark.parametrize("span", [30, ["2014-06", ""]])
def test_a_search_span_limits_the_search(planted, span):
    assert found(model_of(planted, outliers="auto", outlier_span=span)) == ["TC 2015-01"]


def test_opposite_shifts_become_a_patch():
    t = np.arange(144)
    series = shifted(invented(start="2005-01", years=12), -0.3 * ((t >= 60) & (t < 63)))
    settings = {"outliers": ["ls"], "events": []}
    assert found(model_of(series, **settings)) == ["LS 2010-01", "LS 2010-04"]
    patched = model_of(series, outlier_patches=True, **settings)
    assert found(patched) == ["AO 2010-01", "AO 2010-02", "AO 2010-03"]


def test_a_seasonal_break_is_removed():
    series, t = invented(start="2005-01", years=12), np.arange(144)
    broken = shifted(series, (t >= 72) * np.where(t % 12, -0.3 / 11, 0.3))
    d = adjust(broken, events=["so2011-01"])
    assert next(o.size for o in d.outliers if o.kind == "SO") == pytest.approx(0.3, abs=0.02)
    np.testing.assert_allclose(d.adjusted, adjust(series).adjusted, rtol=0.015)


def test_events_that_cannot_be_estimated_are_named():
    d = adjust(invented(), events=["ao1990-01", "ls2010-01", "ao2012-03"])
    notices = {choice.name: choice.value for choice in d.choices if choice.notice}
    assert notices == {
        "Events left out": "ao1990-01",
        "Regressors left out": "Level shift 2010-01",
    }


def test_the_search_is_bounded():
    noise = np.random.default_rng(0).standard_cauchy(300)
    series = invented(years=25)
    model = model_of(shifted(series, 0.05 * noise.clip(-50, 50)), outliers="auto", critical_value=2)
    assert 20 < len(model.outliers) <= 80
