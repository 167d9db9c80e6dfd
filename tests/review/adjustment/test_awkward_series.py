"""Awkward series get a result that is right, a caution, or a skip that can be acted on."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import sitegen
from sitegen.core.arima_orders import Orders
from sitegen.core.config.settings import Settings
from sitegen.core.period import Period
from sitegen.core.scale import LOG, NONE, combine
from sitegen.methods.canonical.component_models import canonical_components
from sitegen.methods.registry import METHODS
from sitegen.numerics.zero_seasons import always_zero
from sitegen.review.adjustment.notices import NEGATIVE
from sitegen.review.adjustment.outcomes import run_methods
from sitegen.review.summary import summarize
from tests.support.awkward import KINDS, awkward, largest_error, lockdown
from tests.support.projects import with_values

MODELLED = ("x12", "canonical", "trig-6", "bsm", "bsm-cons", "trig-1")
JUMPS = "Seasonal factor jumps"
SEEDS = range(24)
TIED = pytest.mark.xfail(reason="Two sets of outliers fit exactly, and fill the gap differently.")
NOISELESS = pytest.mark.xfail(
    reason="The logs of an exact line have no noise, so rounding decides where the search stops; "
    "the result says that it has not converged, and moves by 0.04%."
)


def results_for(series, methods=METHODS, **stated):
    outcomes = run_methods(series, Settings(methods=tuple(methods), **stated)).outcomes
    assert [o.reason for o in outcomes if o.status == "failed"] == []
    return {o.method: o.decomposition for o in outcomes if o.status == "ok"}


@cache
def results(kind, frequency):
    return results_for(awkward(kind, frequency))


def notices(d):
    return {choice.name: choice for choice in d.choices if choice.notice}


def mangled(seed):
    """A random stretch of a random kind, from a random season, perhaps with a gap or a shift."""
    rng, frequency = np.random.default_rng(seed), 12 if seed % 4 == 0 else 4
    kinds = [k for k, make in KINDS.items() if len(v := make(4)) == 40 and np.isfinite(v).all()]
    series = awkward(rng.choice(kinds), frequency)
    values = series.values[: rng.integers(3 * frequency, 8 * frequency)].copy()
    values[rng.integers(len(values)) :] *= rng.choice([1, 1, 0.01, 3])
    values[rng.integers(1, len(values) - 1, size=rng.integers(2))] = np.nan
    return replace(series, start=series.start + int(rng.integers(frequency)), values=values)


@cache
def mangled_results(seed):
    return results_for(mangled(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_any_result_is_finite_and_adds_up(seed):
    series = mangled(seed)
    found, seen = mangled_results(seed), ~np.isnan(series.values)
    size = np.nanmax(np.abs(series.values))
    assert "x12" in found
    for d in found.values():
        assert np.isfinite(np.r_[d.adjusted[seen], d.trend, d.seasonal, d.seasonal_ahead]).all()
        whole = combine(combine(d.adjusted, d.seasonal, d.mode), d.calendar, d.mode)
        np.testing.assert_allclose(whole, d.original, atol=1e-12 * size)
        parts = combine(d.trend, d.irregular, d.mode)
        np.testing.assert_allclose(parts[seen], d.adjusted[seen], atol=1e-12 * size)


@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks={4: TIED, 8: NOISELESS}.get(n, ())) for n in SEEDS]
)
def test_any_result_scales_with_the_data(seed):
    series, found, factor = mangled(seed), mangled_results(seed), (1e13, 1e-9)[seed % 2]
    size = np.nanmax(np.abs(series.values))
    scaled = results_for(replace(series, values=factor * series.values))
    assert scaled.keys() == found.keys()
    for name, d in scaled.items():
        expected = found[name].adjusted
        np.testing.assert_allclose(d.adjusted / factor, expected, atol=1e-4 * size, err_msg=name)


@pytest.mark.parametrize("frequency", [12, 4])
class TestBothFrequencies:
    @pytest.mark.parametrize("kind", ["constant", "constant with a gap", "periodic"])
    def test_exact_series_adjust_to_a_constant(self, kind, frequency):
        assert results(kind, frequency).keys() == METHODS.keys()
        for d in results(kind, frequency).values():
            assert largest_error(kind, frequency, d.adjusted) < 1e-9, d.method

    @pytest.mark.parametrize(
        ("kind", "limit"),
        [("step", 1e-6), ("linear", 1e-4), ("last shift", 0.02), ("lockdown", 0.02)],
    )
    def test_methods_with_a_model_find_the_truth(self, kind, limit, frequency):
        for name in MODELLED:
            assert largest_error(kind, frequency, results(kind, frequency)[name].adjusted) < limit

    def test_a_method_that_follows_a_collapse_says_so(self, frequency):
        first = awkward("lockdown", frequency).start + lockdown(frequency).start
        for d in results("lockdown", frequency).values():
            if largest_error("lockdown", frequency, d.adjusted) > 0.15:
                assert str(first) in notices(d)[JUMPS].value
        assert JUMPS in notices(results("lockdown", frequency)["regression"])

    def test_a_usual_series_has_no_caution(self, frequency):
        for d in results("usual", frequency).values():
            assert not {NEGATIVE, JUMPS, "Always zero"} & notices(d).keys()

    @pytest.mark.parametrize("kind", ["always zero in winter", "open half the year"])
    def test_closed_seasons_adjust_to_the_level_of_the_year(self, kind, frequency):
        years = awkward(kind, frequency).values.reshape(-1, frequency).mean(axis=1)
        for d in results(kind, frequency).values():
            np.testing.assert_allclose(d.adjusted, np.repeat(years, frequency), rtol=0.25)
            assert str(d.start) in notices(d)["Always zero"].value
            assert not d.calendar.any()

    def test_the_one_open_season_is_not_a_run_of_outliers(self, frequency):
        d = results("one season a year", frequency)["canonical"]
        assert d.outliers == ()
        np.testing.assert_allclose(d.adjusted, d.original.mean(), rtol=0.25)


def test_a_collapse_leaves_an_additive_series_additive():
    steps, noise = np.arange(120), np.random.default_rng(0).normal(0, 0.5, 120)
    values = 50 + 2 * steps + 20 * np.sin(steps * np.pi / 6) + noise
    values[100:103] *= 0.01
    d = sitegen.adjust(replace(awkward("usual", 12), values=values), "x12")
    assert (d.power, results("lockdown", 12)["x12"].power) == (NONE, LOG)
    assert "2018-05 is under 5%" in d.choices[0].reason


def test_negative_counts_are_named_and_reach_the_summary():
    review = run_methods(awkward("small counts", 12), Settings(methods=("x11",)))
    d = review.primary.decomposition
    notice = notices(d)[NEGATIVE]
    assert notice.value.startswith(str(d.start + int(np.argmax(d.adjusted < 0))))
    assert "counts" in notice.reason
    assert summarize(review).notices == (f"{NEGATIVE}: {notice.value}. {notice.reason}",)


def test_counts_can_be_kept_from_falling_below_zero():
    counts = awkward("small counts", 12)
    kept, raised = (sitegen.adjust(counts, "x12", negatives=way) for way in ("keep", "zero"))
    assert kept.adjusted.min() < 0 and NEGATIVE not in notices(raised)
    np.testing.assert_array_equal(raised.adjusted, np.maximum(kept.adjusted, 0))
    np.testing.assert_allclose(
        raised.adjusted + raised.seasonal + raised.calendar, counts.values, atol=1e-12
    )
    np.testing.assert_allclose(raised.trend + raised.irregular, raised.adjusted, atol=1e-12)
    signed = awkward("both signs", 4)
    assert sitegen.adjust(signed, "x11", negatives="zero").adjusted.min() < 0


@pytest.mark.parametrize("kind", ["both signs", "all zero"])
def test_signed_data_and_rounding_give_no_warning_of_negatives(kind):
    assert not any(NEGATIVE in notices(d) for d in results(kind, 4).values())


@pytest.mark.parametrize(
    ("kind", "method", "stated", "reason"),
    [
        ("a season never seen", "x12", {}, "2010-Q2 cannot be estimated.*; supply more"),
        ("fifty years missing", "x11", {}, "200 from 2040-Q1 on; start span .* at 2090-Q1"),
        ("small counts", "census-2", {"trading_day": True}, "2011-Q4 is 0; set transform"),
        (
            "an early zero",
            "x12",
            {"transform": "log", "model_span": ["2011-Q1", ""], "zeros": "values"},
            "Q2 is 0;",
        ),
        ("hyperinflation", "x12", {"transform": 0.5}, r"20\d\d-Q\d outside the range.*; set"),
        ("ten periods", "stl", {}, "2010-Q1 to 2012-Q2 gives 10; supply a longer"),
    ],
)
def test_a_skip_names_the_period_and_the_remedy(kind, method, stated, reason):
    with pytest.raises(sitegen.NotApplicable, match=reason):
        sitegen.adjust(awkward(kind, 4), method, **stated)


def test_the_remedy_for_too_many_gaps_works():
    d = sitegen.adjust(awkward("fifty years missing", 4), "x11", model_span=["2090-Q1", ""])
    assert (d.start, "Gaps" in notices(d)) == (Period.parse("2010-Q1"), True)


def test_a_unit_autoregressive_root_has_no_decomposition():
    orders = Orders.of(0, 1, 0, 1, 1, 0)
    assert canonical_components(orders, np.array([1 - 1e-12]), 12) is None
    assert canonical_components(orders, np.array([-0.4]), 12) is not None


def test_a_gap_neither_opens_nor_closes_a_season():
    series = with_values(awkward("always zero in winter", 4), {4: np.nan})
    assert always_zero(series.values, 4).tolist() == [True, False, False, False] * 10
    assert not always_zero(awkward("a season never seen", 4).values, 4).any()
    assert not always_zero(np.zeros(12), 4).any()
    assert not always_zero(awkward("one spike", 4).values, 4).any()


@pytest.mark.parametrize("factor", [1e-9, 1e13])
def test_the_units_do_not_decide_the_transform_of_a_series_with_gaps(factor):
    series = awkward("a missing year", 12)
    assert sitegen.adjust(replace(series, values=factor * series.values), "x12").power == LOG
    steps, noise = np.arange(120), np.random.default_rng(0).normal(0, 0.5, 120)
    values = 50 + 2 * steps + 20 * np.sin(steps * np.pi / 6) + noise + 0 * series.values
    assert sitegen.adjust(replace(series, values=factor * values), "x12").power == NONE
