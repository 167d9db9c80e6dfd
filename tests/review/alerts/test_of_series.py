"""The alerts of a series' own job, on planted accidents and on releases without one."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from sitegen.core.config.job_inputs import ConfiguredSeries, JobInputs
from sitegen.inputs.config.settings import settings_from
from sitegen.publish import plan
from sitegen.review.alerts.of_series import series_alerts
from sitegen.review.pipeline import adjust_series
from sitegen.review.releases.frozen import frozen_of
from sitegen.review.releases.release import Release
from tests.support.projects import invented, with_values
from tests.support.releases import shorter

TODAY = invented(years=8)  # To 2017-12.
BEFORE = shorter(TODAY, 2)
STATED = {"methods": ["x12"], "arima": "(0 1 1)(0 1 1)", "trading_day": False, "easter": False}


def reviewed(series, record=None, **stated):
    settings = settings_from(STATED | stated, plan.catalogue(), "the test")
    return adjust_series(ConfiguredSeries(series, settings, JobInputs(frozen=record)))


@cache
def record(**stated):
    return frozen_of(reviewed(BEFORE, **stated))


def alerts(series, earlier=None, record=None, **stated):
    release = earlier and Release("x12", earlier, earlier, {}, {}, None)
    found = series_alerts(reviewed(series, record, **stated), release)
    return {alert.kind: alert for alert in found}


def times(series, part, factor):
    values = series.values.copy()
    values[part] *= factor
    return replace(series, values=values)


@pytest.mark.parametrize(
    "stated",
    [
        {},
        {"methods": ["x11"]},
        {"outliers": False},
        {"model_span": ["2010-01", "2016-12"]},
        {"outlier_span": ["2010-01", "2016-12"]},
        *({"frozen": level} for level in ("parameters", "nothing", "factors")),
    ],
    ids=str,
)
def test_outliers_are_found_whatever_the_adjustment_searches(stated):
    kept = record() if "frozen" in stated else None
    assert not alerts(TODAY, BEFORE, kept, **stated)
    found = alerts(times(times(TODAY, -1, 0.3), 80, 10), BEFORE, kept, **stated)
    assert set(found) == {"newest outlier", "revised outlier"}
    assert found["newest outlier"].cause.startswith("2017-12 is ")
    assert found["revised outlier"].cause.startswith("2016-09 was ")


def test_the_expected_value_is_near_the_true_one():
    cause = alerts(times(TODAY, -1, 0.3), transform="log")["newest outlier"].cause
    expected = float(cause.split("expects ")[1].split()[0])
    assert expected == pytest.approx(TODAY.values[-1], rel=0.03)


def test_the_test_changes_no_choice():
    review = reviewed(times(TODAY, -1, 0.3), methods=["x11"])
    before = frozen_of(review)
    assert series_alerts(review) and frozen_of(review) == before


def test_every_period_that_the_earlier_release_lacks_is_new():
    odd = times(TODAY, -2, 2)
    assert alerts(odd, BEFORE)["newest outlier"].cause.startswith("2017-11")
    assert not alerts(odd, shorter(odd, 1))


@pytest.mark.parametrize("factor", [0.3, 0])
def test_a_stated_event_is_no_news(factor):
    assert set(alerts(times(TODAY, -1, factor))) == {"newest outlier"}
    assert not alerts(times(TODAY, -1, factor), events=["ao2017-12"])


def test_a_revised_outlier_is_found_against_the_freeze_until_it_is_stated():
    typo = times(TODAY, 80, 10)
    assert "sitegen freeze" in alerts(typo, None, record())["revised outlier"].remedy
    assert set(alerts(typo, shorter(typo, 1), record())) == {"revised outlier"}
    assert not alerts(typo, None, record(), events=["ao2016-09"])
    assert not alerts(typo, None, record(), frozen="off")


def test_only_a_revision_that_makes_an_outlier_counts():
    strike = times(BEFORE, 50, 0.6)
    assert not alerts(times(TODAY, 50, 0.605), strike)
    assert not alerts(TODAY, strike)
    assert set(alerts(times(TODAY, 50, 0.06), strike)) == {"revised outlier"}
    assert "is now 0" in alerts(times(TODAY, 50, 0), BEFORE)["revised outlier"].cause


@pytest.mark.parametrize("part", [slice(60, None), slice(60)])
def test_a_part_in_other_units_is_a_level_shift(part):
    cause = alerts(times(TODAY, part, 1.3), BEFORE, transform="log")["revised outlier"].cause
    assert "2015-01 (level shift)" in cause


@pytest.mark.parametrize("seed", range(5))
def test_ordinary_revisions_raise_nothing(seed):
    today = invented(years=8, seed=seed + 1)
    noise = np.random.default_rng(seed).normal(1.002, 0.003, len(today))
    assert not alerts(times(today, slice(None), noise), shorter(today, 1))


@pytest.mark.parametrize("factor", [0.001, 0.1, 0.98, 1.2, 1000])
def test_a_new_base_is_one_alert_and_fails_only_against_a_freeze(factor):
    rebased = replace(TODAY, values=TODAY.values * factor)
    frozen = alerts(rebased, BEFORE, record(transform="none"), frozen="parameters")
    assert set(frozen) == {"rebased"} and frozen["rebased"].fails
    assert f"{factor:,.4g} times those of the freeze" in frozen["rebased"].cause
    assert not alerts(rebased, BEFORE)["rebased"].fails


def test_a_new_origin_is_a_new_base_and_hides_no_typo():
    moved = replace(TODAY, values=TODAY.values - 100)
    assert "100 below" in alerts(moved, BEFORE)["rebased"].cause
    found = alerts(times(times(TODAY, slice(None), 0.1), 80, 10), BEFORE, transform="log")
    assert set(found) == {"rebased", "revised outlier"}


@pytest.mark.parametrize(
    "against", [{"earlier": BEFORE}, {"record": record}], ids=["previous", "freeze"]
)
def test_vanished_periods_are_listed(against):
    against = {name: value() if callable(value) else value for name, value in against.items()}
    cut = with_values(TODAY, {40: np.nan}).window(TODAY.start + 3, BEFORE.end + -1)
    cause = alerts(cut, **against)["periods vanished"].cause
    assert "5 months" in cause and cause.endswith("2010-01 to 2010-03, 2013-05, 2017-10")


def test_a_shorter_span_loses_no_data_and_another_frequency_loses_all():
    assert not alerts(TODAY, BEFORE, span=["2012-01", "2017-12"])
    assert set(alerts(invented(start="2010-Q1", years=8), BEFORE)) == {"periods vanished"}


def test_no_result_names_the_freeze_where_it_is_the_cause():
    negative, kept = with_values(TODAY, {95: -1.0}), record(transform="log")
    cause = alerts(negative, None, kept)["no result"].cause
    assert "the freeze chose the transform (log)" in cause and "2017-12" in cause
    assert "freeze" not in alerts(negative, None, kept, transform="log")["no result"].cause
