from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.arima_orders import Orders
from sitegen.core.events import Event
from sitegen.core.period import Period
from sitegen.core.scale import NONE
from sitegen.core.series import Series
from sitegen.regarima import outliers
from sitegen.regarima.crowded_fit import KINDS, CrowdedFit, can_be_crowded
from sitegen.regarima.estimation import estimate
from sitegen.regarima.outlier_tests import t_values
from sitegen.regarima.regressors.terms import Constant, Intervention
from sitegen.regarima.sample import ModelSpec, Sample
from tests.support.models import found, model_of
from tests.support.projects import invented


def random_fit(seed):
    """Outliers lie in the periods that differencing loses, at the end, and two in one period."""
    rng = np.random.default_rng(seed)
    start, count = Period(2000, 1, int(rng.choice([4, 12]))), int(rng.integers(120, 160))
    values = rng.normal(size=count).cumsum()
    values[rng.choice(range(60, 100), 20 * (seed % 5 == 0) + 1, replace=False)] = np.nan
    p, q, sp, sq = map(int, rng.integers([0, 1, 0, 0], [4, 3, 2, 2]))
    orders = Orders.of(p, (seed + 1) % 3 or 1 - seed % 2, q, sp, seed % 2, sq)
    places = [3, *rng.choice(range(6, 56, 2), 12, replace=False).tolist(), count - 1]
    events = [Event.at(KINDS[rng.integers(3)], start + place) for place in places]
    events += [Event.at(kind, start + 110) for kind in KINDS]
    terms = (*(Constant(),) * (seed % 3 > 0), *(Intervention(e, found=True) for e in events))
    return estimate(Sample(Series("x", "x", start, values)), ModelSpec(NONE, orders, terms))


@pytest.mark.parametrize("seed", range(24))
def test_every_statistic_is_that_of_the_regression_on_all_columns(seed):
    fit = random_fit(seed)
    crowded = CrowdedFit(fit, outliers.found_in(fit))
    added = Intervention(Event.at("LS", fit.sample.start + 105), found=True)
    for outlier in (added, fit.terms[-3], fit.terms[3], added):
        terms = tuple(term for term in crowded.terms if term != outlier)
        terms += (outlier,) * (terms == crowded.terms)
        assert crowded.change(outlier, terms, tolerance=np.inf)
        at = tuple(crowded._coefficients.tolist())
        full = estimate(fit.sample, replace(fit.spec, terms=terms, fixed=at))
        assert crowded.parameters == full.parameters + len(at)
        assert dict(crowded.strengths()) == pytest.approx(dict(outliers._strengths(full)), abs=1e-7)
        for kinds in (KINDS, ("TC", "AO")):
            np.testing.assert_allclose(crowded.t_values(kinds), t_values(full, kinds), atol=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_it_climbs_to_the_peak_of_a_full_refit(seed):
    fit = random_fit(seed)
    fit = estimate(fit.sample, replace(fit.spec, orders=Orders.of(seed % 2, 1, 0, 0, 1, 1)))
    crowded = CrowdedFit(fit, outliers.found_in(fit))
    assert crowded.change(fit.terms[-1], fit.terms[:-1], 1e-9)
    np.testing.assert_allclose(
        crowded._coefficients, fit.refit(fit.terms[:-1]).coefficients, atol=1e-4
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_crowded_search_finds_the_outliers_of_full_refits(seed, monkeypatch):
    series, noise = invented(years=15), np.random.default_rng(seed).standard_cauchy(180)
    series = replace(series, values=series.values * np.exp(0.03 * noise.clip(-30, 30)))
    quick = model_of(series, outliers="auto", critical_value=2.5)
    assert len(quick.outliers) > outliers._CROWD
    assert can_be_crowded(quick.fit, outliers.found_in(quick.fit), KINDS)
    monkeypatch.setattr(outliers, "_CROWD", outliers.MOST_OUTLIERS + 1)
    full = model_of(series, outliers="auto", critical_value=2.5)
    assert found(quick) == found(full)
    assert quick.fit.log_likelihood == pytest.approx(full.fit.log_likelihood, abs=1e-8)


@pytest.mark.parametrize("periods_before", [1, 40])
def test_a_crowd_may_have_a_temporary_change_from_before_the_sample(periods_before, monkeypatch):
    fit = random_fit(1)
    early = Intervention(Event.at("TC", fit.sample.start + -periods_before), found=True)
    fit = fit.refit((*fit.terms, early))
    search = outliers.OutlierSearch(KINDS, 3.0, range(len(fit.sample)))
    full = outliers.find_outliers(fit, search)
    fit.sample.kept.clear()
    monkeypatch.setattr(outliers, "_CROWD", 5)
    assert early in full.terms
    assert outliers.find_outliers(fit, search).terms == full.terms
