"""The filter and smoother against exact enumeration of the mixture's paths."""

import numpy as np
import pytest
from scipy.stats import norm

from sitegen.methods.structural.options import StructuralOptions
from sitegen.methods.structural.parameters import RAMP_SHARE, Parameters
from sitegen.methods.structural.systems import PATCH_PROBABILITY, Specification
from sitegen.numerics.kalman.gaussian_sums import NEGLIGIBLE, fixed_grouping, run_filter
from sitegen.numerics.kalman.mixture_quantiles import mixture_quantiles
from sitegen.numerics.kalman.state_space import EVENTS, FilterInput, diffuse_gains
from sitegen.numerics.kalman.sum_smoother import smooth
from tests.support.structural import enumerated, every_path, every_path_with_ramps, log_priors

PARAMETERS = Parameters(np.array([0.3, 0.1, 0.01, 0.02]), 0.03, 0.02, 30.0, 0.04)
START = 5


def short_series(seed, count):
    rng = np.random.default_rng(seed)
    values = rng.normal(0, 0.6, count) + np.resize([3.0, -1.0, 0.0, -2.0], count)
    values[START + 1] += rng.uniform(0, 6)
    values[START + 2 :] += rng.uniform(-5, 0)
    return values


def both(values, model, components, negligible):
    """Ours and the exact: log likelihood, probabilities, and the trend's mean and variance."""
    count, system = len(values), model.system(PARAMETERS)
    record = FilterInput(
        values, 4, diffuse_gains(~np.isnan(values), 4), START, np.zeros((count, 2))
    )
    filtered = run_filter(system, record, components, negligible)
    smoothed = (
        smooth(system, record, filtered) if negligible else smooth(system, record, filtered, 0.0)
    )
    regimes = np.arange(smoothed.weights.shape[1])[:, None] % system.regimes
    ours = (
        filtered.terms.sum(),
        smoothed.weights @ ((regimes & EVENTS[: system.kinds]) > 0),
        *moments(smoothed.weights, smoothed.means[..., 0], smoothed.variances[..., 0]),
    )
    paths = (every_path_with_ramps if model.ramps == "separate" else every_path)(
        count, range(START, count)
    )
    priors = log_priors(paths[:, START:], PARAMETERS, PATCH_PROBABILITY if model.patches else None)
    ramp = RAMP_SHARE * PARAMETERS.event_variance * bool(model.ramps)
    total, weights, means, variances = enumerated(
        values, model.form, 4, PARAMETERS, paths, priors, ramp
    )
    # The values of the start alone give the constant.
    constant = enumerated(values[:START], model.form, 4, PARAMETERS, every_path(START, []), 0.0)[0]
    probabilities = np.einsum("p,pte->te", weights, paths)
    return ours, (total - constant, probabilities, *moments(weights, means.T, variances.T))


def moments(weights, means, variances):
    mean = (weights * means).sum(axis=1)
    variance = (weights * (variances + (means - mean[:, None]) ** 2)).sum(axis=1)
    return mean[START - 1 :], variance[START - 1 :]


@pytest.mark.parametrize("form", ["bsm", "trig-1"])
@pytest.mark.parametrize("ramps", [False, True, "separate"])
@pytest.mark.parametrize("patches", [False, True])
@pytest.mark.parametrize("gap", [False, True])
def test_without_collapsing_the_sums_are_exact(form, ramps, patches, gap):
    values = short_series(0, START + 4)
    if gap:
        values[START + 2] = np.nan
    regimes = 6 if ramps == "separate" else 4
    ours, exact = both(values, Specification(form, 4, ramps, patches), regimes**4, 0.0)
    for one, other in zip(ours, exact, strict=True):
        np.testing.assert_allclose(one, other, atol=1e-6)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("patches", [False, True])
def test_a_few_components_stand_for_4096_paths(seed, patches):
    model = Specification("trig-1", 4, patches=patches)
    kept = StructuralOptions(patches=patches).kept
    ours, exact = both(short_series(seed, START + 6), model, kept, NEGLIGIBLE)
    assert ours[0] == pytest.approx(exact[0], abs=0.1)
    np.testing.assert_allclose(ours[1], exact[1], atol=0.05)
    assert np.abs((ours[2] - exact[2]) / np.sqrt(exact[3])).max() < 0.1
    np.testing.assert_allclose(np.sqrt(ours[3]), np.sqrt(exact[3]), rtol=0.1)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("patches", [False, True])
def test_a_few_components_stand_for_7776_paths_with_ramps(seed, patches):
    values = short_series(seed, START + 5)
    values[START:] += seed * np.arange(5)
    kept = StructuralOptions(ramps="separate", patches=patches).kept
    ours, exact = both(values, Specification("trig-1", 4, True, patches), kept, NEGLIGIBLE)
    assert ours[0] == pytest.approx(exact[0], abs=0.1)
    np.testing.assert_allclose(ours[1], exact[1], atol=0.05)
    assert np.abs((ours[2] - exact[2]) / np.sqrt(exact[3])).max() < 0.1


def test_held_groups_give_the_same_likelihood():
    values, system = short_series(1, 60), Specification("bsm", 4).system(PARAMETERS)
    record = FilterInput(values, 4, diffuse_gains(np.ones(60, bool), 4), START, np.zeros((60, 2)))
    whole = run_filter(system, record, 4, 0.0)
    np.testing.assert_array_equal(fixed_grouping(system, record, 4, 0.0)(system), whole.terms)
    # The first run saw the children that it dropped, and the second lacks just their weight.
    pruned = run_filter(system, record, 4)
    dropped = np.log(pruned.sums.weights.reshape(-1, 4)[1:].sum(axis=1))
    assert dropped.min() < 0
    again = fixed_grouping(system, record, 4)(system)
    np.testing.assert_allclose(again.cumsum()[-1], pruned.terms.sum() + dropped[-1], atol=1e-10)


def test_a_season_that_is_never_seen_leaves_the_state_open():
    assert diffuse_gains(np.arange(40) % 4 != 2, 4) is None


@pytest.mark.parametrize("share", [0.005, 0.5, 0.975])
def test_quantiles_invert_the_distribution(share):
    rng = np.random.default_rng(0)
    weights, means = rng.dirichlet(np.full(4, 0.5), 200), rng.normal(0, 10, (200, 4))
    deviations = np.exp(rng.normal(0, 2, (200, 4)))
    found = mixture_quantiles(weights, means, deviations**2, share)
    below = (weights * norm.cdf(found[:, None], means, deviations)).sum(axis=1)
    np.testing.assert_allclose(below, share, atol=1e-8)


def test_a_mixture_without_weight_has_no_quantile():
    weights = np.array([[0.0, 0.0], [0.0, 1.0], [np.nan, np.nan]])
    with np.errstate(invalid="ignore"):
        found = mixture_quantiles(weights, np.full((3, 2), 2.0), np.ones((3, 2)), 0.5)
    np.testing.assert_array_equal(found, [np.nan, 2.0, np.nan])
