"""What each revision policy frees, against the same model stated by hand."""

from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.config.inheritance import Inheritance
from sitegen.core.config.job_inputs import JobInputs
from sitegen.core.config.revision_policies import POLICIES
from sitegen.core.errors import ConfigError
from sitegen.inputs.config.settings import settings_from
from sitegen.publish.plan import catalogue
from sitegen.regarima.model import Model
from sitegen.review.adjustment.outcomes import run_methods
from sitegen.review.releases.frozen import frozen_of
from tests.support.projects import invented, with_values
from tests.support.releases import shorter

CLEAN = invented(years=9)  # 2010-01 to 2018-12
STATED = {"transform": "log", "arima": "(1 1 0)(0 1 1)", "trading_day": False, "easter": False}
STATED |= {"constant": False, "critical_value": 4.5}


def settings(**values):
    return settings_from({"methods": ["x12"]} | values, catalogue(), "test")


def review(series, record=None, inherited=None, **values):
    inputs = JobInputs(frozen=record, inherited=inherited)
    return run_methods(series, settings(**STATED | values), inputs)


def model(found):
    return found.primary.decomposition.extra(Model)


def outliers(found):
    return [str(event) for event in frozen_of(found).model.outliers]


def spiked(*places):
    return with_values(CLEAN, {place: 1.3 * CLEAN.values[place] for place in places})


@pytest.mark.parametrize(
    ("name", "own"),
    [
        *[("concurrent", "off"), ("Partial concurrent", "parameters"), ("current", "factors")],
        *[("partial_concurrent", "parameters"), ("fixed", "nothing"), ("Complete", "off")],
        *[("fixedparameters", "regression"), ("fixedarparameters", "ma-parameters")],
        *[("FreeParameters", "arima-parameters"), ("lastoutliers", "last-outliers")],
        *[("all outliers", "outliers"), ("Outliers_StochasticComponent", "arima-model")],
        *[(name, name) for name in POLICIES],
    ],
)
def test_the_names_of_the_guidelines_and_of_jdemetra(name, own):
    assert settings(frozen=name).frozen == own


@pytest.mark.parametrize(
    ("values", "advice"),
    [
        ({"frozen": "partial"}, '"partial-concurrent"'),
        ({"revisions": {"policies": ["current", "best"]}}, "a list of policies"),
        *[({"revise": wrong}, "a number of periods") for wrong in (-1, True, 2.5, "month")],
    ],
)
def test_a_wrong_value_gets_the_right_ones(values, advice):
    with pytest.raises(ConfigError, match=advice):
        settings(**values)


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        *[
            (p, ["ao2012-07"])
            for p in ("nothing", "regression", "ma-parameters", "arima-parameters")
        ],
        ("parameters", ["ao2012-07", "ao2018-10"]),
        ("last-outliers", ["ao2012-07", "ao2018-03", "ao2018-10"]),
        *[(p, ["ao2014-03", "ao2018-03", "ao2018-10"]) for p in ("outliers", "arima-model", "off")],
    ],
)
def test_where_each_policy_seeks_outliers(policy, expected):
    """Since the freeze in 2018-06, one outlier was corrected, two revised in, and one is new."""
    record = frozen_of(review(shorter(spiked(30), 6)))
    assert outliers(review(spiked(50, 98, 105), record, frozen=policy)) == expected


@pytest.mark.parametrize("policy", ["regression", "ma-parameters", "arima-parameters", "outliers"])
def test_each_policy_equals_its_model_stated_by_hand(policy):
    record = frozen_of(review(shorter(spiked(30), 18)))
    ar, sma = record.model.coefficients
    by_hand = {"events": ["ao2012-07"], "outliers": False} | {
        "regression": {"fixed": {"ar": [ar], "sma": [sma]}},
        "ma-parameters": {"fixed": {"ar": [ar]}},
        "outliers": {"events": [], "outliers": True},
    }.get(policy, {})
    ours, stated = review(spiked(30), record, frozen=policy), review(spiked(30), **by_hand)
    np.testing.assert_allclose(
        model(ours).fit.coefficients, model(stated).fit.coefficients, 0, 1e-3
    )
    np.testing.assert_allclose(model(ours).fit.beta, model(stated).fit.beta, 0, 1e-5)
    assert frozen_of(ours).model.effects != record.model.effects


def test_only_the_last_two_policies_choose_orders_and_only_concurrent_the_calendar():
    odd = frozen_of(review(shorter(CLEAN, 6), arima="(3 1 0)(0 1 1)", easter=8))
    for policy in POLICIES:
        now = frozen_of(review(CLEAN, odd, frozen=policy, arima="auto", easter="auto")).model
        assert (now.arima == odd.model.arima) == (policy not in ("arima-model", "off"))
        assert (now.easter == 8) == (policy != "off")


def monthly(series, months, record=None, **values):
    """The last of so many releases, each of which inherits from the one before."""
    inherited = None
    for back in range(months - 1, -1, -1):
        found = review(shorter(series, back) if back else series, record, inherited, **values)
        inherited = Inheritance.of(frozen_of(found), None)
    return found


@pytest.mark.parametrize("policy", ["parameters", "outliers", "arima-model", "off"])
def test_an_outlier_of_the_newest_month_is_carried_through_later_releases(policy):
    record, asked = frozen_of(review(shorter(CLEAN, 4))), {"frozen": policy, "outlier_span": 1}
    assert outliers(monthly(spiked(104), 4, record, **asked)) == ["ao2018-09"]
    assert "ao2018-09" not in outliers(
        monthly(spiked(104), 4, record, carry_outliers=False, **asked)
    )


def test_an_outlier_that_leaves_the_last_year_is_carried():
    record = frozen_of(review(shorter(CLEAN, 12)))
    assert outliers(monthly(spiked(94), 3, record, frozen="last-outliers")) == ["ao2017-11"]


def test_a_carried_outlier_may_change_its_kind_or_go():
    shifted = replace(CLEAN, values=CLEAN.values * np.where(np.arange(108) >= 105, 1.3, 1))
    assert outliers(monthly(shifted, 3, outlier_span=1)) == ["ls2018-10"]
    inherited = Inheritance.of(frozen_of(review(shorter(spiked(106), 1))), None)
    corrected = review(CLEAN, None, inherited, outlier_span=1)
    assert outliers(corrected) == []
    assert "none in 2018-11" in [choice.value for choice in model(corrected).choices]


def test_an_earlier_outlier_that_the_search_misses_is_kept_while_it_is_significant():
    series = with_values(CLEAN, {104: 1.06 * CLEAN.values[104]})
    record, first = frozen_of(review(shorter(CLEAN, 6))), review(series, events=["ao2018-09"])
    (size,) = (abs(each.t_value) for each in model(first).outliers)
    inherited = Inheritance(outliers={"": ("ao2018-09",)})
    assert outliers(review(series, record, critical_value=size - 0.01)) == []
    assert outliers(review(series, record, inherited, critical_value=size - 0.01)) == ["ao2018-09"]
    assert outliers(review(series, record, inherited, critical_value=size + 0.01)) == []


def test_a_freeze_that_cannot_reach_an_outlier_does_not_lose_it_and_one_that_can_decides():
    inherited = Inheritance.of(frozen_of(review(spiked(100))), None)
    blind = frozen_of(review(spiked(100), outlier_span=1))
    assert outliers(review(spiked(100), blind, inherited, outlier_span=1)) == ["ao2018-05"]
    assert outliers(review(spiked(100), frozen_of(review(CLEAN)), inherited)) == []


@pytest.mark.parametrize("asked", [{"outliers": False}, {"outlier_span": ["", "2017-12"]}])
def test_nothing_is_carried_where_the_settings_want_no_outlier(asked):
    inherited = Inheritance.of(frozen_of(review(spiked(100))), None)
    assert "ao2018-05" not in outliers(review(spiked(100), None, inherited, **asked))
