from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.config.settings import Settings
from sitegen.core.scale import LOG, NONE
from sitegen.regarima.automatic import choose_power
from sitegen.regarima.request import request_for
from tests.support.projects import example, invented

STEPS = np.arange(144)
LOCKDOWN = np.r_[np.ones(98), 0.7, 0.1, 0.2, 0.55, 0.8, 0.9, np.ones(40)]


def power(values, **settings):
    series = replace(invented(start="2012-01"), values=values)
    return choose_power(request_for(series, Settings(**settings)))[0]


def additive(seed):
    noise = np.random.default_rng(seed).normal(0, 1.5, 144)
    return 100 + STEPS + 15 * np.sin(STEPS * np.pi / 6) + noise


@pytest.mark.parametrize("seed", range(5))
def test_a_lockdown_does_not_cost_a_multiplicative_series_its_logs(seed):
    values = invented(years=12, seed=seed).values * LOCKDOWN
    assert (power(values), power(values, transform_test="x13")) == (LOG, NONE)


@pytest.mark.parametrize("seed", range(5))
def test_an_additive_series_stays_additive_also_with_a_spike(seed):
    spiked = additive(seed) + 300 * (STEPS == 70)
    assert power(additive(seed)) == power(spiked) == NONE
    assert power(spiked, transform_test="x13") == LOG


@pytest.mark.parametrize(("name", "wanted"), [("employed-males", NONE), ("hardware-sales", LOG)])
def test_the_choices_of_hillmer_bell_and_tiao(name, wanted):
    assert choose_power(request_for(example(name), Settings()))[0] == wanted
