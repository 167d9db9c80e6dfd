"""Ramps as events of their own (Bruce and Jurke 1992, equation 7), where the truth is known."""

from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.config.frozen import FrozenMethod
from sitegen.core.errors import SitegenError
from sitegen.core.hold import Hold
from sitegen.inputs.config.settings import settings_from
from sitegen.methods.structural import RAMP_SHARE, Structural
from sitegen.publish.plan import catalogue
from sitegen.review.adjustment.decomposing import fit
from sitegen.review.adjustment.preparation import prepare
from tests.support.models import adjust, found
from tests.support.planted_events import NOISE, chances, choices, gap, planted, simulated
from tests.support.projects import with_values
from tests.support.structural import enumerated, log_priors, rare_paths

pytestmark = pytest.mark.filterwarnings("error")

RAMPS = {"ramps": "separate"}


def bent(series, first, slope):
    return planted(series, slice(first, None), slope * np.arange(1, len(series) - first + 1))


@pytest.mark.parametrize("form", ["bsm", "bsm-cons", "trig-1", "trig-6"])
@pytest.mark.parametrize("frequency", [4, 12])
def test_each_kind_of_event_is_told_from_the_others(form, frequency):
    series, seasonal = simulated(96 // frequency, frequency)
    series = bent(planted(planted(series, 25, 12), slice(75, None), -15), 50, -4)
    d = adjust(series, form, structural=RAMPS)
    listed = [(outlier.kind, outlier.period - d.start) for outlier in d.outliers]
    assert listed == [("AO", 25), ("RP", 50), ("LS", 75)]
    assert d.outliers[1].size == pytest.approx(-4 * NOISE, rel=0.25)
    assert chances(d).ramp[48:53].sum() > 0.9
    assert np.std(np.log(d.seasonal) - seasonal) < 0.6 * NOISE


@pytest.mark.parametrize("seed", range(8))
def test_a_gentle_ramp_is_listed_once_and_none_is_invented(seed):
    series, _ = simulated(seed=seed)
    assert not adjust(series, "trig-1", structural=RAMPS).outliers
    (ramp,) = adjust(bent(series, 50, 1), "trig-1", structural=RAMPS).outliers
    assert ramp.kind == "RP" and abs(ramp.period - series.start - 50) <= 2
    assert ramp.size == pytest.approx(NOISE, rel=0.15)


@pytest.mark.parametrize("first", [6, 90])
def test_a_ramp_within_a_diffuse_start_is_found(first):
    series = bent(simulated()[0], first, 4)
    assert found(adjust(series, "trig-1", structural=RAMPS)) == [f"RP {series.start + first}"]


def test_a_ramp_in_a_gap_moves_to_the_next_value():
    series = with_values(bent(simulated()[0], 50, 4), {50: np.nan})
    d = adjust(series, "trig-1", structural=RAMPS)
    assert found(d) == [f"RP {series.start + 51}"] and chances(d).ramp[50] == 0


@pytest.mark.parametrize("place", [0, 95])
def test_an_odd_end_is_an_outlier(place):
    series = planted(simulated()[0], place, 12)
    assert found(adjust(series, "trig-1", structural=RAMPS)) == [f"AO {series.start + place}"]


def test_ramps_are_counted_in_the_aic_and_lower_it():
    series = bent(bent(simulated()[0], 40, 3), 60, -3)
    plain, ramps = (
        adjust(series, "trig-1", structural={"ramps": on}) for on in (False, "separate")
    )
    assert chances(plain).ramp is None and ramps.extra(Structural).parameter_count == 8
    assert [np.sign(o.size) for o in ramps.outliers if o.kind == "RP"] == [1, -1]
    assert ramps.extra(Structural).aic < plain.extra(Structural).aic - 4


def test_the_prior_of_a_ramp_is_estimated():
    series = simulated(12)[0]
    for k, first in enumerate(range(16, 130, 14)):
        series = bent(series, first, 4 * (-1) ** k)
    own = adjust(series, "trig-1", structural=RAMPS).extra(Structural).parameters
    # Nine ramps, and one more in the 100 periods at the floor's rate.
    assert own.ramp_prior == pytest.approx(10 / 244, rel=0.4)
    assert own.shift_prior == pytest.approx(0.01)


def test_reversed_time_gives_the_same_turn():
    series = bent(simulated()[0], 30, 2)
    both_ways = (replace(series, values=series.values[::way]) for way in (1, -1))
    d, back = (adjust(each, "trig-1", structural=RAMPS) for each in both_ways)
    assert gap(d.seasonal, back.seasonal[::-1]) < 1e-4
    np.testing.assert_allclose(chances(d).ramp[2:], chances(back).ramp[:1:-1], atol=0.05)
    assert d.outliers[0].size == pytest.approx(back.outliers[0].size, rel=0.01)


@pytest.mark.parametrize("first", [6, 8, 11])
def test_both_filters_together_agree_with_enumeration(first):
    series = bent(simulated(4, 4)[0], first, 3)
    d = adjust(series, "trig-1", structural=RAMPS | {"variances": [1e-4, 1e-5, 1e-7, 1e-6]})
    own, paths = d.extra(Structural).parameters, rare_paths(len(series), 3, kinds=3)
    priors, ramp = log_priors(paths, own), RAMP_SHARE * own.event_variance
    _, weights, means, _ = enumerated(np.log(series.values), "trig-1", 4, own, paths, priors, ramp)
    exact = np.einsum("p,pte->et", weights, paths)
    assert exact[2].sum() > 0.9
    np.testing.assert_allclose(list(vars(chances(d)).values()), exact, atol=0.05)
    assert np.ptp(np.log(d.trend) - weights @ means) < 0.3 * NOISE


def ready(ramps):
    stated = {"transform": "log", "trading_day": False, "easter": False}
    settings = settings_from(stated | {"structural": {"ramps": ramps}}, catalogue(), "test")
    return prepare(bent(simulated()[0], 50, 3), settings)


def frozen(d, **changes):
    own = d.extra(Structural).parameters
    fields = vars(own) | {"variances": tuple(own.variances.tolist()), "mode": d.mode}
    return FrozenMethod(**fields | changes, seasonal_ahead=tuple(d.seasonal_ahead.tolist()))


@pytest.mark.parametrize("ramps", ["separate", True])
def test_frozen_estimates_are_followed_with_or_without_a_prior_for_ramps(ramps):
    d, whole = fit(ready(ramps), "trig-1"), ready("separate")
    again = fit(whole, "trig-1", frozen=frozen(d), frozen_estimates=True)
    assert gap(again.trend, d.trend) < 1e-10 and found(again) == found(d)
    assert ("Ramps" in choices(again)) == (ramps is True)
    held = fit(whole.between(d.start, d.end, Hold.EVERYTHING), "trig-1", again)
    assert gap(held.trend, d.trend) < 1e-4


def test_impossible_frozen_priors_are_refused():
    kept = frozen(fit(ready("separate"), "bsm"), shift_prior=0.6, ramp_prior=0.6)
    with pytest.raises(SitegenError, match="add up to more than 1"):
        fit(ready("separate"), "bsm", frozen=kept, frozen_estimates=True)


def test_an_unknown_value_of_the_setting_is_refused():
    with pytest.raises(SitegenError, match=r"structural\.ramps.*separate"):
        ready("shifts")
