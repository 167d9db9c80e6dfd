"""The mixture, from settings to Decomposition, on series whose events are known."""

import tracemalloc
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from sitegen.core.config.frozen import FrozenMethod
from sitegen.core.errors import NotApplicable, SitegenError
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.methods.structural import Structural
from sitegen.numerics import scoring
from sitegen.review.adjustment.decomposing import fit
from tests.support.models import adjust, found
from tests.support.planted_events import NOISE, chances, choices, gap, planted, prepared, simulated
from tests.support.projects import example, with_values
from tests.support.structural import enumerated, log_priors, rare_paths

pytestmark = pytest.mark.filterwarnings("error")

FORMS = ("bsm", "bsm-cons", "trig-1", "trig-6")


@pytest.mark.parametrize("form", FORMS)
def test_variety_stores_shifted_in_april_1976(form):
    series = example("variety-stores")
    d = adjust(series, form)
    assert chances(d).level_shift[Period.parse("1976-04") - series.start] > 0.9
    assert "LS 1976-04" in found(d)
    assert choices(d)["Optimizer"].value == "converged"


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("frequency", [4, 12])
def test_planted_events_are_found_across_gaps(form, frequency):
    series, seasonal = simulated(96 // frequency, frequency)
    # The outlier's size includes the ordinary irregular of its period.
    plain = np.log(series.values) - seasonal
    sizes = 0.12 + plain[30] - plain[27:34].mean(), -0.15
    series = planted(planted(series, 30, 12), slice(60, None), -15)
    d = adjust(with_values(series, dict.fromkeys((3, 44, 45, 94), np.nan)), form)
    assert found(d) == [f"AO {series.start + 30}", f"LS {series.start + 60}"]
    np.testing.assert_allclose([o.size for o in d.outliers], sizes, atol=3 * NOISE)
    assert np.std(np.log(d.seasonal) - seasonal) < 0.6 * NOISE
    assert not chances(d).outlier[[3, 44, 45, 94]].any()
    harmonics = frequency // 2 if form == "trig-6" else 1
    assert len(d.extra(Structural).parameters.variances) == 3 + harmonics


@pytest.mark.parametrize("years", [8, 15])
def test_a_growing_outlier_changes_everything_continuously(years):
    """A jump would stay as large while the steepest step is halved, to 1/128 of a deviation."""
    series, _ = simulated(years)
    fits = {size: adjust(planted(series, 50, size), "trig-6") for size in (0, 2, 4, 6, 8)}
    for halvings in range(9):
        sizes = sorted(fits)
        probability = np.array([chances(fits[size]).outlier[50] for size in sizes])
        steps = [(b - a, k) for k, (a, b) in enumerate(pairwise(probability))]
        rise, k = max(step for step in steps if np.diff(sizes)[step[1]] == 2 / 2**halvings)
        if halvings < 8:
            middle = (sizes[k] + sizes[k + 1]) / 2
            fits[middle] = adjust(planted(series, 50, middle), "trig-6")
    assert probability[0] < 0.02 and probability[-1] > 0.98
    assert min(steps)[0] > -0.01 and rise < 0.03
    assert gap(fits[sizes[k]].seasonal, fits[sizes[k + 1]].seasonal) < 0.035 * NOISE


@pytest.mark.parametrize("place", [0, 1, 5, 12])
@pytest.mark.parametrize("form", ["bsm", "trig-6"])
def test_an_early_outlier_is_no_shift_and_spares_the_seasonal(form, place):
    series, _ = simulated()
    d = adjust(planted(series, place, 15), form)
    assert found(d) == [f"AO {series.start + place}"]
    assert chances(d).level_shift.max() < 0.2
    without = adjust(with_values(series, {place: np.nan}), form)
    # A series that lacks its first value starts a period later.
    assert gap(d.seasonal[without.start - d.start :], without.seasonal) < 0.2 * NOISE


@pytest.mark.parametrize("form", FORMS)
def test_a_steep_drop_to_december_is_seasonal(form):
    series, seasonal = simulated(pattern=np.append(np.linspace(-0.1, 0.3, 11), -0.4))
    d = adjust(series, form)
    assert chances(d).level_shift.max() < 0.1
    assert gap(d.seasonal, np.exp(seasonal)) < 1.5 * NOISE


@pytest.mark.parametrize("name", ["variety-stores", "airline-passengers", "uk-gas"])
@pytest.mark.parametrize("form", ["bsm", "trig-6"])
def test_reversed_time_gives_the_same_decomposition(name, form):
    series = example(name)
    d, back = (adjust(replace(series, values=series.values[::way]), form) for way in (1, -1))
    assert gap(d.seasonal, back.seasonal[::-1]) < 1e-4
    assert gap(d.trend[1:-1], back.trend[-2:0:-1]) < 1e-4
    # The last value may start a shift, and the first may not.
    band = next(i for i in d.intervals if i.component == "adjusted")
    error = np.median(np.log(band.upper / band.lower)) / 3.92
    assert gap(d.trend, back.trend[::-1]) < 0.2 * error
    np.testing.assert_allclose(chances(d).outlier, chances(back).outlier[::-1], atol=0.05)
    shifts = chances(d).level_shift[1:], chances(back).level_shift[:0:-1]
    np.testing.assert_allclose(*shifts, atol=0.05)


@pytest.mark.parametrize("place", [2, 8, 14])
def test_both_filters_together_agree_with_enumeration(place):
    series = planted(simulated(4, 4)[0], place, 12)
    d = adjust(series, "trig-1", structural={"variances": [1e-4, 1e-5, 1e-7, 1e-6]})
    parameters, paths = d.extra(Structural).parameters, rare_paths(len(series), 3)
    priors = log_priors(paths, parameters)
    _, weights, means, _ = enumerated(np.log(series.values), "trig-1", 4, parameters, paths, priors)
    exact = np.einsum("p,pte->et", weights, paths)
    np.testing.assert_allclose([chances(d).outlier, chances(d).level_shift], exact, atol=0.05)
    assert np.ptp(np.log(d.trend) - weights @ means) < 0.3 * NOISE


def test_priors_are_estimated_above_their_floor():
    series, _ = simulated(12)
    spiky = planted(series, slice(7, None, 17), np.resize([12, -14, 10], 9))
    own = adjust(spiky, "trig-1").extra(Structural).parameters
    assert own.outlier_prior == pytest.approx(9 / 144, rel=0.4)
    assert own.shift_prior == pytest.approx(0.01)
    raised = adjust(spiky, "trig-1", structural={"prior_floor": 0.02}).extra(Structural)
    assert raised.parameters.shift_prior == pytest.approx(0.02)


def test_the_slope_may_turn_at_a_shift():
    series = planted(simulated()[0], slice(50, None), -10 - 2.0 * np.arange(46))
    plain, ramps = (adjust(series, "trig-1", structural={"ramps": on}) for on in (False, True))
    assert found(ramps) == ["LS 2004-03"]
    assert ramps.extra(Structural).aic < plain.extra(Structural).aic - 4


def test_patches_keep_a_run_of_outliers_out_of_the_trend():
    series, _ = simulated()
    struck = planted(series, slice(40, 43), (-12, -15, -11))
    plain, patches = (adjust(struck, "trig-1", structural={"patches": on}) for on in (False, True))
    assert found(plain) == ["LS 2003-05", "LS 2003-08"]
    assert found(patches) == ["AO 2003-05", "AO 2003-06", "AO 2003-07"]
    assert gap(patches.trend, adjust(series, "trig-1").trend) < NOISE


def test_aic_prefers_the_mixture_only_where_there_are_events():
    series, _ = simulated()
    for values, better in ((series, False), (planted(series, 40, 12), True)):
        fits = (adjust(values, "trig-1", structural={"mixture": on}) for on in (True, False))
        mixture, gaussian = (d.extra(Structural) for d in fits)
        assert (mixture.parameter_count, gaussian.parameter_count) == (7, 4)
        assert (mixture.aic < gaussian.aic) == better


def test_a_doubtful_shift_gives_the_trend_a_lopsided_interval():
    d = adjust(planted(simulated()[0], -1, 12), "trig-1")
    assert chances(d).outlier[-1] + chances(d).level_shift[-1] > 0.99
    assert found(d) == ["AO 2007-12"]
    narrow, wide = (
        next(i for i in source.intervals if i.component == "trend")
        for source in (d, d.extra(Structural))
    )
    assert np.all((wide.lower < narrow.lower) & (narrow.lower < d.trend))
    assert np.all((d.trend < narrow.upper) & (narrow.upper < wide.upper))
    # Two modes, so the Gaussian's ratio of 1.31 between the two widths does not hold.
    assert np.log(narrow.upper / narrow.lower)[-1] > 10 * NOISE
    assert (wide.upper - wide.lower)[-1] / (narrow.upper - narrow.lower)[-1] < 1.2


def test_estimated_variances_widen_the_intervals():
    series, _ = simulated()
    free = adjust(series, "trig-6", structural={"mixture": False})
    variances = free.extra(Structural).parameters.variances.tolist()
    stated = adjust(series, "trig-6", structural={"mixture": False, "variances": variances})
    np.testing.assert_allclose(free.trend, stated.trend)
    for wide, narrow in zip(free.intervals, stated.intervals, strict=True):
        assert np.all((wide.lower < narrow.lower) & (narrow.upper < wide.upper))
    assert choices(stated)["Optimizer"].value == "not run"


def test_an_optimizer_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(scoring, "_STEPS", 1)
    d = adjust(example("airline-passengers"), "trig-6")
    assert not d.extra(Structural).converged
    assert choices(d)["Optimizer"].value == "did not converge"
    assert choices(d)["Optimizer"].notice


def test_a_held_refit_keeps_the_parameters():
    whole = prepared(example("variety-stores"))
    d, start, end = fit(whole, "trig-6"), whole.series.start, whole.series.end
    same = fit(whole.between(start, end, Hold.EVERYTHING), "trig-6", d)
    assert gap(same.seasonal, d.seasonal) < 1e-4
    held, free = (
        fit(whole.between(start, end + -30, hold), "trig-6", d).extra(Structural).parameters
        for hold in (Hold.PARAMETERS, Hold.STRUCTURE)
    )
    np.testing.assert_allclose(held.variances, d.extra(Structural).parameters.variances)
    assert not np.allclose(free.variances, held.variances, atol=0, rtol=0.01)


@pytest.mark.parametrize("form", FORMS)
def test_frozen_parameters_give_the_same_numbers(form):
    whole = prepared(example("variety-stores"))
    d = fit(whole, form)
    own = d.extra(Structural).parameters
    fields = vars(own) | {"variances": tuple(own.variances.tolist()), "mode": d.mode}
    kept = FrozenMethod(**fields, seasonal_ahead=tuple(d.seasonal_ahead.tolist()))
    again = fit(whole, form, frozen=kept, frozen_estimates=True)
    assert choices(again)["Optimizer"].value == "not run"
    assert gap(again.seasonal, d.seasonal) < 1e-10 and gap(again.trend, d.trend) < 1e-10
    np.testing.assert_allclose(chances(again).outlier, chances(d).outlier, atol=1e-9)


def test_memory_grows_linearly():
    def peak(years):
        ready = prepared(simulated(years)[0])
        tracemalloc.start()
        try:
            fit(ready, "bsm-cons")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(3)  # Loads the kernels.
    assert 3 < peak(120) / peak(30) < 4.2


@pytest.mark.parametrize("factor", [1e-9, -1e9])
def test_units_do_not_matter(factor):
    series = planted(simulated()[0], 40, 8)
    d = adjust(series, "trig-6", transform="none")
    other = adjust(replace(series, values=factor * series.values), "trig-6", transform="none")
    np.testing.assert_allclose(other.seasonal / factor, d.seasonal, atol=0.01)


def test_wrong_variances_are_refused():
    with pytest.raises(NotApplicable, match="6 seasonal variances, and bsm has 1"):
        adjust(simulated()[0], "bsm", structural={"variances": [1.0] * 9})
    with pytest.raises(SitegenError, match=r"structural\.variances"):
        adjust(simulated()[0], "bsm", structural={"variances": [0, 1, 1, 1]})
