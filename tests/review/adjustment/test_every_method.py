"""The checks that every registered method must pass."""

from dataclasses import replace

import numpy as np
import pytest

import sitegen
from sitegen.core.config.settings import Settings
from sitegen.core.hold import Hold
from sitegen.core.scale import combine
from sitegen.methods.registry import METHODS
from sitegen.review.adjustment.decomposing import fit
from sitegen.review.adjustment.preparation import prepare
from tests.support.projects import invented

pytestmark = [
    pytest.mark.parametrize("method", METHODS),
    pytest.mark.parametrize("start", ["2003-05", "2003-Q3"]),
]


def true_factors(seasons, frequency):
    return np.exp(0.1 * np.sin(2 * np.pi * (seasons + 1) / frequency))


@pytest.mark.parametrize("transform", ["auto", "log", "none", 0.5])
def test_components_recombine(method, start, transform):
    d = sitegen.adjust(invented(start=start, years=10), method, transform=transform)
    whole = combine(combine(d.adjusted, d.seasonal, d.mode), d.calendar, d.mode)
    np.testing.assert_allclose(whole, d.original, rtol=1e-12)
    np.testing.assert_allclose(combine(d.trend, d.irregular, d.mode), d.adjusted, rtol=1e-12)


@pytest.mark.parametrize("factor", [1e-9, 1e13])
def test_result_scales_with_the_data(method, start, factor):
    series = invented(start=start, years=10)
    scaled = sitegen.adjust(replace(series, values=series.values * factor), method)
    expected = sitegen.adjust(series, method).adjusted
    np.testing.assert_allclose(scaled.adjusted / factor, expected, rtol=1e-6)


def test_known_seasonal_is_recovered_and_projected(method, start):
    d = sitegen.adjust(invented(start=start, years=12), method, transform="log")
    truth = true_factors(np.arange(len(d) + d.frequency) + d.seasons[0], d.frequency)
    errors = np.log(np.concatenate([d.seasonal, d.seasonal_ahead]) / truth)
    # The noise is 0.01 and the seasonal's own root mean square 0.07.
    assert np.sqrt(np.mean(errors[: len(d)] ** 2)) < 0.01
    assert np.sqrt(np.mean(errors[len(d) :] ** 2)) < 0.02


def strongly_seasonal(start, first, last):
    """Twelve years whose seasonal amplitude, in logs, runs from `first` to `last`."""
    series = invented(start=start, years=12)
    wave = np.log(true_factors(np.arange(len(series)) + series.start.season - 1, series.frequency))
    extra = (np.linspace(first, last, len(series)) / 0.1 - 1) * wave
    return replace(series, values=series.values * np.exp(extra))


def yearly_gaps(d):
    adjusted, raw = (v.reshape(-1, d.frequency).sum(axis=1) for v in (d.adjusted, d.original))
    return np.abs(adjusted / raw - 1)


@pytest.mark.parametrize("transform", ["log", "none", 0.5, -0.5])
def test_yearly_totals_are_kept(method, start, transform):
    series = strongly_seasonal(start, 0.6, 0.6)
    d = sitegen.adjust(series, method, transform=transform, trading_day=False, easter=False)
    # Factors with a geometric mean of 1 would lose 8%.
    assert yearly_gaps(d).max() < 0.02
    if d.mode == "multiplicative":
        assert d.seasonal_ahead.mean() == pytest.approx(1, abs=0.01)


def test_yearly_totals_are_kept_as_the_seasonal_grows(method, start):
    series = strongly_seasonal(start, 0.4, 0.8)
    d = sitegen.adjust(series, method, transform="log", trading_day=False, easter=False)
    assert d.adjusted.sum() == pytest.approx(series.values.sum(), rel=0.02)
    # Like SEATS, the methods with standard errors scale all years' factors by one number.
    # That costs 5 to 7% here; the end filters of the others cost up to 3.1%.
    assert yearly_gaps(d).max() < (0.08 if d.intervals else 0.04)


@pytest.mark.parametrize("hold", Hold)
def test_refit_on_a_shorter_span_stays_close(method, start, hold):
    series, settings = invented(start=start, years=12), Settings(transform="log")
    prepared = prepare(series, settings)
    whole = fit(prepared, method)
    part = series.window(series.start + 1, series.end + -series.frequency)
    refitted = fit(prepared.on(part, hold), method, whole)
    assert (refitted.start, refitted.end) == (part.start, part.end)
    np.testing.assert_allclose(refitted.adjusted, whole.adjusted[1 : 1 + len(part)], rtol=0.03)


def test_one_year_is_skipped_with_a_reason(method, start):
    with pytest.raises(sitegen.NotApplicable, match="years"):
        sitegen.adjust(invented(start=start, years=1), method)
