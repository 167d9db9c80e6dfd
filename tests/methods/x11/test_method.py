"""X-11 as users meet it."""

from dataclasses import replace

import numpy as np
import pytest

import sitegen
from sitegen.core.config.settings import Settings
from sitegen.core.errors import NotApplicable, SitegenError
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.methods.base import Estimate, Task
from sitegen.methods.level import at_level_of_totals
from sitegen.methods.x11 import X11Options, X11Tables, tables_for
from sitegen.review.adjustment.decomposing import decompose, fit
from sitegen.review.adjustment.preparation import prepare
from tests.support import census, m3
from tests.support.projects import invented

MODES = ("multiplicative", "additive", "log-additive")
PLAIN = {"trading_day": False, "easter": False}


def adjust(series, transform="auto", **options):
    settings = Settings(transform=transform, **PLAIN, sections=(X11Options(**options),))
    return decompose(series, "x11", settings)


def choice(decomposition, name):
    return next(found for found in decomposition.choices if found.name == name)


def with_value(series, place, value):
    values = series.values.copy()
    values[place] = value
    return replace(series, values=values)


@pytest.mark.parametrize(
    ("transform", "stated", "mode", "power"),
    [
        ("log", "auto", "multiplicative", 0),
        ("none", "auto", "additive", 1),
        (0.5, "auto", "additive", 0.5),
        ("log", "additive", "additive", 1),
        (0.5, "log-additive", "log-additive", 0),
        ("none", "multiplicative", "multiplicative", 0),
    ],
)
def test_mode_follows_the_transform_unless_stated(transform, stated, mode, power):
    result = adjust(invented(), transform, mode=stated)
    assert (result.extra(X11Tables).mode, result.power) == (mode, power)


@pytest.mark.parametrize("power", [0.5, -1.0])
def test_another_power_is_additive_on_its_own_scale(power):
    series = invented(years=10)
    inner = adjust(replace(series, values=series.values**power), "none")
    result = adjust(series, power)
    levels = inner.adjusted ** (1 / power), inner.trend ** (1 / power)
    plain = Estimate("multiplicative", power, *levels, result.seasonal_ahead)
    expected = at_level_of_totals(plain, series)
    np.testing.assert_allclose(result.adjusted, expected.adjusted)
    np.testing.assert_allclose(result.trend, expected.trend)
    np.testing.assert_allclose(result.seasonal_ahead, result.seasonal[-12:], rtol=0.02)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("frequency", [4, 12])
@pytest.mark.parametrize("swing", [0, 0.3])
@pytest.mark.parametrize("level", [1e-200, 123.456, 1e200])
def test_constant_and_periodic_series_have_no_irregular(mode, frequency, swing, level):
    pattern = level * (1 + swing * np.sin(np.arange(frequency)))
    series = Series("s", "s", Period(2000, 2, frequency), np.resize(pattern, 9 * frequency + 1))
    result = adjust(series, mode=mode)
    np.testing.assert_allclose(result.adjusted, result.adjusted[0], rtol=1e-12)
    np.testing.assert_allclose(
        result.seasonal_ahead, result.seasonal[-frequency:], atol=1e-12 * max(level, 1)
    )
    assert np.isfinite(result.trend).all()
    assert result.outliers == ()


def test_zeros_alone_stay_zeros():
    result = adjust(Series("s", "s", Period(2000, 1, 12), np.zeros(90)))
    assert not np.any([result.adjusted, result.trend, result.seasonal])


def test_a_spike_is_an_extreme_value_and_stays_out_of_the_seasonal():
    series = invented(years=12)
    result = adjust(spiked := with_value(series, 70, series.values[70] * 1.5))
    spike = max(result.outliers, key=lambda outlier: outlier.size)
    assert (spike.kind, spike.period) == ("extreme", series.start + 70)
    # Less than log 1.5, since X-11's trend takes up part of a spike.
    assert spike.size == pytest.approx(np.log(census.run(spiked, "x11{save=d13}")["d13"][70]))
    np.testing.assert_allclose(result.seasonal, adjust(series).seasonal, atol=0.01)


@pytest.mark.parametrize("hold", [Hold.EVERYTHING, Hold.STRUCTURE])
def test_a_refit_holds_the_filters(hold):
    would_change = 0
    for series in m3.sample(20, 3, 12):
        prepared = prepare(series, Settings(transform="log", **PLAIN))
        whole = fit(prepared, "x11")
        again = fit(prepared.on(series, hold), "x11", whole)
        np.testing.assert_array_equal(again.trend, whole.trend)
        part = series.window(series.start + 8, series.end)
        held = whole.extra(X11Tables).held
        assert fit(prepared.on(part, hold), "x11", whole).extra(X11Tables).held == held
        would_change += (
            fit(prepared.on(part, Hold.NOTHING), "x11", whole).extra(X11Tables).held != held
        )
    assert would_change


def test_choices_quote_their_ratios():
    result = adjust(invented(years=12))
    tables = result.extra(X11Tables)
    assert f"{tables.ic_ratio:.2f}" in choice(result, "Trend filter").reason
    assert f"{tables.selection_ratios[-1]:.2f}" in choice(result, "Seasonal filter").reason


@pytest.mark.parametrize(("years", "asked", "why"), [(4, "3x3", "five years"), (12, "3x15", "20")])
def test_a_filter_that_the_series_cannot_bear_gives_a_notice(years, asked, why):
    found = choice(adjust(invented(years=years), seasonal_filter=asked), "Seasonal filter")
    assert (found.value, found.notice) == ("stable", True)
    assert why in found.reason


@pytest.mark.parametrize("mode", ["multiplicative", "log-additive"])
def test_ratios_need_positive_values(mode):
    series = with_value(invented(start="2010-05"), 3, 0)
    # By default an isolated zero is a month of closure.
    assert adjust(series, mode=mode).adjusted[3] == 0
    settings = Settings(zeros="values", **PLAIN, sections=(X11Options(mode=mode),))
    with pytest.raises(NotApplicable, match=r'2010-08 is 0; .*x11\.mode = "additive"'):
        decompose(series, "x11", settings)


def test_ratios_need_positive_forecasts():
    series = invented()
    with pytest.raises(NotApplicable, match=f"{series.end + 2} at -1"):
        tables_for(Task(series, Settings(), 0.0), np.r_[series.values, 1, -1])


def test_what_does_not_fit_the_series_is_explained():
    series = invented(years=3)
    with pytest.raises(NotApplicable, match="3 years"):
        adjust(replace(series, values=series.values[:35]))
    with pytest.raises(NotApplicable, match="shorter"):
        adjust(series, trend_filter=37)
    with pytest.raises(SitegenError, match="list 12"):
        adjust(series, seasonal_filter=("3x3",) * 4)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("mode", "mult"),
        ("seasonal_filter", "3x7"),
        ("seasonal_filter", ["3x3"] * 5),
        ("trend_filter", 12),
        ("trend_filter", 103),
        ("trend_filter", True),
        ("sigma_limits", [2.5, 1.5]),
        ("sigma_limits", [0, 1]),
    ],
)
def test_bad_options_are_refused_by_name(key, value):
    with pytest.raises(SitegenError, match=f"x11.{key}"):
        sitegen.adjust(invented(), "x11", x11={key: value})
