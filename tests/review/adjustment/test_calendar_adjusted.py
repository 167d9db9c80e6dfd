"""The calendar-adjusted series, totals forced to it, and factors projected past a year."""

from dataclasses import replace

import numpy as np
import pytest

import sitegen
from sitegen.core.scale import combine
from sitegen.methods.registry import METHODS
from sitegen.publish import plan
from sitegen.review.pipeline import adjust_series, review_series
from sitegen.review.studies.forcing import further_columns
from tests.support import census
from tests.support.projects import example, invented, rows, run, with_values, write_series

STATED = {"arima": "(0 1 1)(0 1 1)", "trading_day": True, "easter": 8, "outliers": []}
CONFIG = """[defaults]
methods = ["x12"]
arima = "(0 1 1)(0 1 1)"
transform = "log"
trading_day = true
easter = 8
outliers = []
option_study = false
revisions.years = 1
"""
SPEC = "regression{variables=(td easter[8])} arima{model=(0 1 1)(0 1 1)} estimate{tol=1e-10}"
A, B = (invented(name, "2005-04", 8, seed) for seed, name in enumerate("ab"))


def entries(folder, config, *series):
    for each in series:
        write_series(folder, each)
    (folder / "sitegen.toml").write_text(CONFIG + config)
    return {entry.series.id: entry for entry in plan.load(folder).entries}


def result(review, method):
    return next(each.decomposition for each in review.outcomes if each.method == method)


@pytest.mark.parametrize(
    ("transform", "mode", "theirs"),
    [
        ("log", "multiplicative", "mult"),
        ("log", "log-additive", "logadd"),
        ("none", "additive", "add"),
    ],
)
def test_against_the_census_program(tmp_path, transform, mode, theirs):
    series = example("hardware-sales")
    series = series.window(series.start + 10, series.start + 73)  # Its forcing is slow on more.
    config = f'[series.{series.id}]\ntransform = "{transform}"\nx11.mode = "{mode}"\n'
    config += 'forecasts = 18\nforce_totals = "calendar"'
    review = adjust_series(entries(tmp_path, config, series)[series.id])
    power = int(transform == "log")
    expected = census.run(
        series,
        f"transform{{function={transform}}} {SPEC} forecast{{maxlead=18}}"
        f"x11{{mode={theirs} appendfcst=yes save=(d10 d18)}}"
        f"force{{type=regress rho=1 lambda={power} target=calendaradj usefcst=no save=saa}}",
        series_args="save=a18",
    )
    d, count = review.primary.decomposition, len(series)
    np.testing.assert_allclose(d.calendar_adjusted, expected["a18"][:count], rtol=1e-5)
    forced = further_columns(review, review.primary)["forced"]
    np.testing.assert_allclose(forced, expected["saa"][:count], rtol=1e-5)
    near = {"rtol": 0, "atol": 1e-5 * (1 if power else series.values.mean())}
    np.testing.assert_allclose(d.seasonal_ahead, expected["d10"][count:], **near)
    np.testing.assert_allclose(d.calendar_ahead, expected["d18"][count:], **near)


def test_canonical_factors_are_those_of_seats():
    series = example("hardware-sales")
    plain = STATED | {"trading_day": False, "easter": False}
    d = sitegen.adjust(series, "canonical", transform="log", forecasts=24, **plain)
    spec = "transform{function=log} arima{model=(0 1 1)(0 1 1)} estimate{tol=1e-10} "
    theirs = census.run(series, spec + "forecast{maxlead=24} seats{appendfcst=yes save=s10}")
    np.testing.assert_allclose(d.seasonal_ahead, theirs["s10"][len(series) :][:24], rtol=1e-5)


@pytest.mark.parametrize("transform", ["log", "none", 0.5])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_has_the_same_calendar_adjusted_series_and_every_factor(method, transform):
    series = with_values(invented(start="2005-Q2", years=8), {9: np.nan})
    d = sitegen.adjust(series, method, transform=transform, forecasts=10, **STATED)
    other = sitegen.adjust(series, "x11", transform=transform, **STATED)
    np.testing.assert_allclose(d.calendar_adjusted, other.calendar_adjusted, rtol=1e-12)
    np.testing.assert_allclose(d.calendar_adjusted, combine(d.adjusted, d.seasonal, d.mode))
    assert np.flatnonzero(np.isnan(d.calendar_adjusted)).tolist() == [9]
    assert len(d.seasonal_ahead) == len(d.calendar_ahead) == 10
    size = np.ptp(d.seasonal)
    np.testing.assert_allclose(d.seasonal_ahead[4:], d.seasonal_ahead[:6], atol=0.05 * size)


def test_a_mix_of_scales_leaves_the_calendar_adjusted_series():
    usual = sitegen.adjust(A, "x12", transform="log", **STATED)
    for mode in ("additive", "pseudo-additive"):
        d = sitegen.adjust(A, "x12", transform="log", x11={"mode": mode}, **STATED)
        np.testing.assert_allclose(d.calendar_adjusted, usual.calendar_adjusted, rtol=1e-12)


@pytest.mark.parametrize(("of_b", "reach"), [(24, 24), (15, 15)])
def test_an_aggregate_sums_its_parts(tmp_path, of_b, reach):
    config = f"""forecasts = 24
[series.b]
transform = "none"
forecasts = {of_b}
[aggregates.t]
parts = ["a", {{ series = "b", weight = 2 }}]
"""
    found = entries(tmp_path, config, A, B)
    a, b = (adjust_series(found[id_]).primary.decomposition for id_ in "ab")
    d = result(adjust_series(found["t"]), "indirect")
    np.testing.assert_allclose(d.calendar_adjusted, a.calendar_adjusted + 2 * b.calendar_adjusted)
    assert len(d.seasonal_ahead) == len(d.calendar_ahead) == reach
    raw = a.trend[-1] * (a.seasonal_ahead * a.calendar_ahead)[:reach]
    raw += 2 * (b.trend[-1] + b.seasonal_ahead + b.calendar_ahead)
    np.testing.assert_allclose(raw / d.seasonal_ahead / d.calendar_ahead, d.trend[-1])
    assert any(c.name == "Projected factors" and c.notice for c in d.choices) == (reach < 24)


def test_published_factors_and_the_diagnostics_follow_the_forecasts(tmp_path):
    own = sitegen.adjust(A, "x12", transform="log", forecasts=20, **STATED)
    config = '[series.a]\nforecasts = 20\npublished = "sa"'
    found = entries(tmp_path, config, A, replace(A, id="sa", name="sa", values=own.adjusted))
    review = review_series(found["a"])
    d = result(review, "published")
    np.testing.assert_allclose(d.calendar_ahead, own.calendar_ahead, atol=2e-3)
    np.testing.assert_array_equal(d.seasonal_ahead, np.resize(d.seasonal[-12:], 20))
    assert len(review.primary.assessment.year_ahead.levels) == 3


def test_the_new_column_follows_the_released_ones(tmp_path):
    entries(tmp_path, 'force_totals = "calendar"', A)
    printed = rows(run("adjust", tmp_path, "--jobs", 1).stdout)
    assert list(printed[0])[-3:] == ["mode", "forced", "calendar_adjusted"]
    year = [row for row in printed if row["period"].startswith("2008")]
    forced, target, raw = (
        sum(float(row[name]) for row in year)
        for name in ("forced", "calendar_adjusted", "original")
    )
    assert forced == pytest.approx(target, rel=1e-12)
    assert forced != pytest.approx(raw, rel=1e-4)
