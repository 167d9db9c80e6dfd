"""The guards on SABL's choice of power."""

from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.config.frozen import FrozenMethod
from sitegen.core.config.settings import Settings
from sitegen.core.period import Period
from sitegen.core.scale import from_power, to_power
from sitegen.core.series import Series
from sitegen.methods.base import Task
from sitegen.methods.sabl import METHOD, PowerSearch, SablOptions
from tests.support import m3

PAPER = Settings().with_options(SablOptions, power_search="paper", level="paper")


def fit(series, settings=None, **fields):
    return METHOD.fit(Task(series, settings or Settings(), 1.0, **fields))


def named(name):
    return next(series for series in m3.everything() if series.id == name)


def made(power, years, growth, seed, noise=0.1):
    """A series that is additive under the power. `noise` is relative to the seasonal."""
    rng, count = np.random.default_rng(seed), 12 * years
    seasonal = np.resize(rng.normal(size=12), count) + rng.normal(0, noise, count)
    trend = to_power(np.geomspace(1, growth, count), power)
    values = from_power(trend + 0.03 * seasonal, power)
    return Series("s", "s", Period(1960, 1, 12), values)


@pytest.mark.parametrize("power", [0, 0.5])
@pytest.mark.parametrize("seed", range(5))
def test_the_papers_choices_stand_on_series_like_its_own(power, seed):
    """It takes logs and a square root, for 17 years or so of steady growth."""
    series = made(power, 17, 4, seed)
    assert fit(series).power == fit(series, PAPER).power == power


@pytest.mark.parametrize(
    ("years", "growth", "reason"), [(6, 3, "fewer than 7 years"), (15, 1.05, "highest level")]
)
def test_weak_evidence_keeps_logs_or_none(years, growth, reason):
    passed_over = 0
    for seed in range(10):
        series = made(-1, years, growth, seed)
        guarded = fit(series)
        assert guarded.power in (0, 1)
        assert guarded.extras[0] == replace(fit(series, PAPER).extras[0], chosen=guarded.power)
        passed_over += reason in guarded.choices[0].reason
    assert passed_over >= 5


def test_noise_alone_seldom_gives_another_power():
    series = [made(0, 10, 2, seed, noise=2) for seed in range(30)]
    assert sum(fit(s, PAPER).power not in (0, 1) for s in series) >= 10
    assert sum(fit(s).power not in (0, 1) for s in series) <= 1


def test_the_papers_search_can_be_asked_for():
    series = named("n1632")
    assert fit(series, PAPER).adjusted.max() > 10 * series.values.max()
    assert fit(series).adjusted.max() < 1.5 * series.values.max()


def test_no_result_is_twice_the_largest_value():
    hard = [named(name) for name in ("n0806", "n1413", "n1705", "n1985", "n2105", "n2602")]
    for series in (*hard, *m3.sample(40)):
        assert fit(series).adjusted.max() <= 2 * series.values.max(), series.id


def test_a_frozen_power_is_followed_as_it_stands():
    series = made(0, 5, 1.05, 0)
    estimate = fit(series, frozen=FrozenMethod.model_construct(power=-1.5))
    assert estimate.power == -1.5
    assert [extra.chosen for extra in estimate.extras if isinstance(extra, PowerSearch)] == [-1.5]
