"""Variants, published adjustments, aggregates, and series made to meet totals."""

from dataclasses import replace

import numpy as np
import pytest

import sitegen
from sitegen.core.config.settings import Settings
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.diagnostics.comparison.aggregates import Composition
from sitegen.diagnostics.grading.option_study import OptionStudy, beats
from sitegen.publish import plan
from sitegen.regarima.model import Model
from sitegen.review.pipeline import adjust_series, review_series
from sitegen.review.studies.forcing import ForcingEffects, forced, further_columns
from tests.support import census
from tests.support.faults import simulated
from tests.support.models import adjust
from tests.support.projects import example, invented, rows, run, with_values, write_series

QUICK = """[defaults]
methods = ["x11"]
trading_day = false
easter = false
option_study = false
revisions.years = 1
"""
A, B, C = (invented(name, "2005-04", 12, seed) for seed, name in enumerate("abc"))


def entries(folder, config, *series):
    for each in series or (A, B, C):
        write_series(folder, each)
    (folder / "sitegen.toml").write_text(QUICK + config)
    return {entry.series.id: entry for entry in plan.load(folder).entries}


def outcome(review, name):
    return next(each for each in review.outcomes if each.method == name)


def notices(d):
    return {choice.name: choice for choice in d.choices if choice.notice}


def test_a_variant_can_be_the_primary_with_its_own_model(tmp_path):
    config = """[variants.plain]
method = "x12"
arima = "(1 1 0)(0 1 1)"
easter = false
x11.seasonal_filter = "3x9"
[series.a]
methods = ["plain", "x12"]
"""
    review = review_series(entries(tmp_path, config)["a"])
    settings = {"arima": "(1 1 0)(0 1 1)", "x11": {"seasonal_filter": "3x9"}}
    expected = sitegen.adjust(A, "x12", trading_day=False, easter=False, **settings)
    np.testing.assert_array_equal(review.primary.decomposition.adjusted, expected.adjusted)
    other = outcome(review, "x12").decomposition.extra(Model)
    assert str(other.fit.spec.orders) != settings["arima"]
    assert [(d.key, d.own, d.variant) for d in review.job_inputs.variants[0].differences] == [
        ("arima", '"auto"', '"(1 1 0)(0 1 1)"'),
        ("x11.seasonal_filter", '"auto"', '"3x9"'),
    ]


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ('[variants.x11]\nmethod = "x12"', "name is taken"),
        ("[variants.v]\neaster = 8", "method: this key is missing"),
        ('[variants.v]\nmethod = "x12"\ntitle = "T"', "cannot change this"),
        ('[variants.v]\nmethod = "x12"\nx11.trend_filter = 4', "no Henderson"),
        ('[aggregates.t]\nparts = ["a", "bb"]', "no series bb"),
        ('[aggregates.a]\nparts = ["b"]\n[aggregates.b]\nparts = ["a"]', "cycle"),
        ('[aggregates.t]\nparts = ["a", "q"]', "a is monthly and q is quarterly"),
        ('[aggregates.t]\nparts = [{series = "a", lag = 1}]\nrake = "annual"', "without lags"),
        ('[series.a]\npublished = "z"', "no series z"),
        ('[series.a]\npublished = "q"', "differ in frequency"),
    ],
)
def test_faults_of_the_configuration(tmp_path, config, message):
    with pytest.raises(sitegen.ConfigError, match=message):
        entries(tmp_path, config, A, B, invented("q", "2005-Q1"))


@pytest.mark.parametrize("scale", [1, 12])
def test_a_published_adjustment_is_audited_as_a_method(tmp_path, scale):
    own = adjust(A, "x11")
    given = replace(A, id="a-sa", values=own.adjusted * scale).window(A.start + 9, A.end)
    found = entries(tmp_path, '[series.a]\npublished = "a-sa"', A, given)
    assert list(found) == ["a"]
    published = outcome(review_series(found["a"]), "published")
    np.testing.assert_allclose(published.decomposition.seasonal, own.seasonal[9:])
    np.testing.assert_allclose(published.decomposition.trend, own.trend[9:], rtol=0.01)
    assert set(notices(published.decomposition)) == {"Span", "Scale"} - {"Scale" * (scale == 1)}
    assert isinstance(published.assessment.spans, NotComputed)
    assert published.assessment.statistics["m7"].value < 1


def test_a_published_series_at_another_level_is_refused(tmp_path):
    given = replace(A, id="a-sa", values=A.values * 1000)
    review = adjust_series(entries(tmp_path, '[series.a]\npublished = "a-sa"', A, given)["a"])
    assert "check the pairing" in outcome(review, "published").reason


def test_weights_signs_lags_and_nesting(tmp_path):
    config = """[aggregates.top]
parts = ["orders", {series = "c", weight = 0.5}]
[aggregates.orders]
parts = ["a", "b", {series = "b", weight = -1, lag = 1}]
[series.orders]
methods = ["indirect"]
"""
    review = review_series(entries(tmp_path, config)["top"])
    a, b, c = (sitegen.adjust(s, "x11", trading_day=False, easter=False) for s in (A, B, C))
    found = outcome(review, "indirect")
    d = found.decomposition
    for name in ("original", "adjusted", "trend"):
        x, y, z = (getattr(each, name) for each in (a, b, c))
        np.testing.assert_allclose(getattr(d, name), x[1:] + np.diff(y) + z[1:] / 2)
    np.testing.assert_allclose(d.adjusted * d.seasonal * d.calendar, d.original)
    np.testing.assert_allclose(d.seasonal_ahead, d.seasonal[-12:], atol=0.02)
    assert d.extra(Composition).formula == "orders + 0.5 × c"
    assert (len(found.assessment.spans.spans), len(found.assessment.year_ahead.levels)) == (4, 3)


def test_indirect_spans_and_revisions_come_from_the_parts(tmp_path):
    config = '[aggregates.t]\nparts = ["a", "b"]\n[series.t]\nmethods = ["indirect"]'
    found = entries(tmp_path, "spans.years = 8\n" + config)
    t, a, b = (review_series(found[id_]).primary.assessment for id_ in "tab")
    for total, *parts in zip(t.spans.spans, a.spans.spans, b.spans.spans, strict=True):
        np.testing.assert_allclose(total.adjusted, parts[0].adjusted + parts[1].adjusted)
    np.testing.assert_allclose(t.history.concurrent, a.history.concurrent + b.history.concurrent)


@pytest.mark.parametrize(("error", "expected"), [(0, set()), (3, {"Total and parts"})])
def test_a_total_is_checked_against_its_parts(tmp_path, error, expected):
    total = replace(A, id="t", values=(A.values + B.values).round())
    total = with_values(total, {50: total.values[50] + error})
    parts = [replace(each, values=each.values.round()) for each in (A, B)]
    review = adjust_series(
        entries(tmp_path, '[aggregates.t]\nparts = ["a", "b"]', total, *parts)["t"]
    )
    assert set(notices(outcome(review, "indirect").decomposition)) == expected


def test_unequal_spans_use_the_common_one(tmp_path):
    short = B.window(B.start + 14, B.end + -2)
    review = adjust_series(entries(tmp_path, '[aggregates.t]\nparts = ["a", "b"]', A, short)["t"])
    assert notices(outcome(review, "indirect").decomposition)["Span"].value == "2006-06 to 2017-01"


def test_a_failed_part_fails_only_the_aggregates_above_it(tmp_path):
    config = '[aggregates.t]\nparts = ["a", "b"]\n[aggregates.u]\nparts = ["a", "c"]\n'
    found = entries(tmp_path, config + '[series.b]\nspan = ["1990-01", "1991-01"]')
    statuses = {
        id_: [o.status for o in adjust_series(entry).outcomes] for id_, entry in found.items()
    }
    assert (statuses["t"], statuses["u"], statuses["a"]) == (["ok", "failed"], ["ok", "ok"], ["ok"])


@pytest.mark.parametrize("how", ["annual", "period"])
def test_raked_parts_meet_the_direct_adjustment(tmp_path, how):
    review = review_series(
        entries(tmp_path, f'[aggregates.t]\nparts = ["a", "b"]\nrake = "{how}"')["t"]
    )
    direct, columns = review.primary.decomposition, further_columns(review, review.outcomes[1])
    groups = direct.years if how == "annual" else np.arange(len(direct))
    sums = np.bincount(groups, columns["raked_a"] + columns["raked_b"])
    np.testing.assert_allclose(sums, np.bincount(groups, direct.adjusted))
    assert [each.label for each in review.extra(ForcingEffects).raked] == ["Total", "a", "b"]


@pytest.mark.parametrize(("transform", "mode", "power"), [("log", "mult", 1), ("none", "add", 0)])
def test_forced_totals_equal_the_census_programs(transform, mode, power):
    series = example("cafe-turnover")
    series = series.window(series.start, series.start + 71)  # From October to September.
    ours = forced(adjust(series, "x11", transform=transform), Settings())
    spec = f"x11{{mode={mode}}} force{{type=regress rho=1 lambda={power} usefcst=no save=saa}}"
    np.testing.assert_allclose(ours, census.run(series, spec, timeout=10)["saa"], rtol=1e-8)


def test_forced_values_are_a_further_column(tmp_path):
    entries(tmp_path, "[series.a]\nforce_totals = true", A, B)
    printed = rows(run("adjust", tmp_path, "--jobs", 1).stdout)
    year = [row for row in printed if row["series"] == "a" and row["period"].startswith("2010")]
    totals = [sum(float(row[name]) for row in year) for name in ("forced", "original", "adjusted")]
    assert totals[0] == pytest.approx(totals[1], rel=1e-12) != totals[2]
    assert {row["forced"] for row in printed if row["series"] == "b"} == {""}


def studied(folder, series, config=""):
    found = entries(
        folder, f'[series.{series.id}]\noption_study = true\nmethods = ["x12"]\n{config}', series
    )
    return {
        each.name: each for each in review_series(found[series.id]).extra(OptionStudy).experiments
    }


def test_a_sound_adjustment_gets_no_advice(tmp_path):
    study = studied(tmp_path, simulated("sound", np.random.default_rng(0)))
    assert list(study) == ["seasonal-filter", "trading-day", "extension", "transform"]
    assert all(each.advice is None for each in study.values())
    assert all(sum(trial.current for trial in each.trials) == 1 for each in study.values())


def test_trading_days_left_in_are_advised_out(tmp_path):
    advice = studied(tmp_path, example("hardware-sales"))["trading-day"].advice
    assert advice.trial.changes == (("trading_day", True),)


@pytest.mark.parametrize(("drift", "advised"), [(0, True), (0.02, False)])
def test_a_rigid_filter_is_advised_only_if_it_leaves_no_seasonality(tmp_path, drift, advised):
    series, rng = invented("s", years=20), np.random.default_rng(3)
    moving = drift * np.outer(np.arange(20), np.tile([1, -1], 6)).ravel()
    series = replace(series, values=series.values * np.exp(moving + rng.normal(0, 0.04, 240)))
    found = studied(tmp_path, series, 'x11.seasonal_filter = "3x3"')["seasonal-filter"]
    assert bool(beats(found.trials[-1], found.trials[0])) == advised
    # With a fixed pattern 3x9 is about as stable, and of two such the less rigid is advised.
    assert (found.advice and found.advice.trial.label) == ("3x9" if advised else None)
