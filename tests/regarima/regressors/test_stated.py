"""Regimes, fixed effects and AICC tests as settings: in refits, frozen records and errors."""

from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.errors import ConfigError, SitegenError
from sitegen.core.hold import Hold
from sitegen.diagnostics.model.coefficients import week_of
from sitegen.inputs.config.settings import settings_from
from sitegen.publish.plan import catalogue
from sitegen.regarima.frozen import record_of
from sitegen.regarima.regressors.calendar import TradingDay
from sitegen.regarima.regressors.moving_holidays import Easter
from sitegen.review.adjustment.preparation import prepare
from tests.support.models import STATED, model_of
from tests.support.projects import invented

ALL = {
    "arima": "(0 1 1)(1 0 0)",
    "seasonal_regressors": True,
    "trading_day": True,
    "regimes": [{"effect": "trading_day", "before": "2006-01"}],
    "easter": [0, 8],
    "holidays": [{"name": "labor-day", "window": [-9, -1], "fixed": [0.001]}],
    "events": ["ls2009-03"],
    "fixed": {
        "trading_day": [0.01, *["free"] * 5],
        "events": [{"event": "ls2009-03", "size": 0.1}],
    },
    "aicc_tests": ["easter"],
}


def planted():
    """A weekday effect of 0.004 that was 0.01 before 2006, and an Easter effect."""
    series = invented("s", "2000-01", 12)
    days, easter = (
        t.columns(series.start, 144)[:, 0] for t in (TradingDay(single=True), Easter(8))
    )
    logs = np.random.default_rng(1).normal(0, 0.003, 144).cumsum() + 0.1 * easter
    logs += days * np.where(np.arange(144) < 72, 0.01, 0.004)
    return replace(series, values=100 * np.exp(logs))


def settings_of(**keys):
    return settings_from(STATED | keys, catalogue(), "test")


def effects(model):
    return record_of(model.power, model).effects


def test_a_planted_change_of_regime_is_recovered():
    regimes = [{"effect": "trading_day", "before": "2006-01"}]
    keys = {"trading_day": "one-coefficient", "month_length": "none", "easter": 8}
    found = effects(model_of(planted(), regimes=regimes, **keys))
    assert found["Trading day"][0] == pytest.approx(0.004, rel=0.1)
    assert found["Trading day, before 2006-01"][0] == pytest.approx(0.006, rel=0.1)


@pytest.mark.parametrize("hold", Hold)
@pytest.mark.parametrize(("first", "last"), [(0, 59), (30, 130), (80, 143)])
def test_refits_on_either_side_of_a_change_keep_what_is_fixed(hold, first, last):
    series = planted()
    refit = prepare(series, settings_of(**ALL)).between(
        series.start + first, series.start + last, hold
    )
    found = effects(refit.model)
    assert (found["Trading day"][0], found["labor-day, days -9 to -1"]) == (0.01, (0.001,))
    assert last < 110 or found["Level shift 2009-03"] == (0.1,)
    assert np.isfinite(refit.clean.values).all()


def test_a_partly_fixed_effect_says_which_part():
    week = week_of(model_of(planted(), **ALL).fit)
    assert [day.status for day in week.days] == ["fixed", *["estimated"] * 6]
    assert week.freedom == 5


@pytest.mark.parametrize("policy", ["nothing", "parameters", "outliers"])
@pytest.mark.parametrize(
    "keys", [ALL, {"trading_day": "stock", "aicc_tests": ["trading_day_form"], "aicc_margin": -3}]
)
def test_a_frozen_record_gives_the_same_model(policy, keys):
    series, settings = planted(), settings_of(**keys, frozen=policy)
    model = prepare(series, settings).model
    record = record_of(model.power, model)
    again = prepare(series, settings, (record, series.end)).model
    assert set(again.fit.spec.terms) == set(model.fit.spec.terms)
    assert record_of(again.power, again).rejected == record.rejected
    np.testing.assert_allclose(again.linear, model.linear, atol=1e-5)


def test_a_frozen_test_is_not_run_again():
    series, keys = planted(), {"easter": 8, "aicc_tests": ["easter"]}
    record = record_of(0.0, model_of(series, **keys, aicc_margin=1000))
    assert record.rejected == ("Easter, 8 days",) and "Easter, 8 days" in effects(
        model_of(series, **keys)
    )
    assert not effects(prepare(series, settings_of(**keys), (record, series.end)).model)


def test_a_record_without_an_effect_settles_its_test():
    series = planted()
    settings = settings_of(trading_day=True, easter=8, aicc_tests=["trading_day", "easter"])
    frozen = record_of(0.0, model_of(series)), series.end
    assert not prepare(series, settings, frozen).model.effects


def test_each_holiday_has_its_own_test():
    holidays = [{"name": "easter", "before": 8}, "labor-day"]
    model = model_of(planted(), holidays=holidays, aicc_tests=["holidays"], aicc_margin=4)
    assert list(effects(model)) == ["easter, days -8 to -1"]


@pytest.mark.parametrize(
    ("keys", "advice"),
    [
        ({"trading_day": "auto", "fixed": {"trading_day": [0.1]}}, "needs a stated trading_day"),
        ({"trading_day": True, "fixed": {"trading_day": [0.1]}}, "has 6 regressors"),
        ({"fixed": {"events": [{"event": "ao2003-01", "size": 1}]}}, "list it in events"),
        ({"regimes": [{"effect": "trading_day"}]}, "either before or since"),
        ({"regimes": [{"effect": "month_length", "since": "2003-01"}]}, "needs a stated month_l"),
        ({"regimes": [{"effect": "trading_day", "since": "2003-Q1"}]}, "regimes"),
        ({"seasonal_regressors": [7]}, "from 1 to 6"),
        ({"holidays": [{"name": "easter", "fixed": [1, 2]}]}, "each of its 1 windows"),
    ],
)
def test_wrong_settings_are_refused(keys, advice):
    with pytest.raises((ConfigError, SitegenError), match=advice):
        model_of(planted(), **keys)
