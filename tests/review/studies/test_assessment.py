from dataclasses import replace

import numpy as np
import pytest

import sitegen
from sitegen.core.hold import Hold
from sitegen.diagnostics.common.not_computed import NotComputed
from sitegen.inputs.config.settings import settings_from
from sitegen.methods.registry import METHODS
from sitegen.publish.plan import catalogue
from sitegen.review.adjustment.outcomes import run_methods
from sitegen.review.studies.assessment import assess
from tests.support import census
from tests.support.faults import FAULTS, grades_of, is_caught, simulated
from tests.support.models import AIRLINE, STATED, adjust
from tests.support.projects import example, invented, rows, run, with_values, write_series


def assessed(series, *methods, **values):
    settings = settings_from({"methods": methods or ["x12"], **values}, catalogue(), "test")
    return [outcome.assessment for outcome in assess(run_methods(series, settings)).outcomes]


@pytest.mark.parametrize("start", ["2003-05", "2003-Q3"])
def test_every_method_gets_every_diagnostic(start):
    series = with_values(invented(start=start, years=13), {20: np.nan})
    for found in assessed(series, *METHODS, revisions={"years": 1}):
        assert len(found.spans.spans) >= 3
        assert len(found.year_ahead.levels) == 3
        assert found.grade.name in ("good", "uncertain")
        assert all(value is None or value == value for value in found.numbers.values())


def test_methods_are_compared_on_the_primarys_length():
    first, second = assessed(invented(years=15), "x11", "sabl", x11={"seasonal_filter": "3x9"})
    assert (first.spans.span_years, second.spans.span_years) == (11, 8)
    assert second.common_spans.span_years == 11
    assert second.history is None


def test_spans_hold_the_coefficients_and_estimate_the_calendar_anew():
    from sitegen.regarima.model import Model

    def fits(refit):
        settings = STATED | {"trading_day": True, "spans": {"refit": refit}}
        (found,) = assessed(example("hardware-sales"), **settings)
        return [span.extra(Model).fit for span in found.spans.spans]

    held, free = fits("held"), fits("re-estimated")
    np.testing.assert_array_equal(held[0].coefficients, held[-1].coefficients)
    assert not np.allclose(held[0].beta, held[-1].beta)
    assert not np.allclose(free[0].coefficients, free[-1].coefficients)


def test_additive_spans_are_free_of_scale_across_zero():
    series = example("employed-males")
    centred = replace(series, values=series.values - series.values.mean())
    one, other = (
        assessed(replace(centred, values=k * centred.values), "x11")[0].spans for k in (1, 1e9)
    )
    assert one.percent.size == pytest.approx(np.abs(one.spans[-1].original).mean())
    np.testing.assert_allclose(other.change.values, one.change.values, atol=1e-6)


def test_concurrent_estimates_equal_the_census_programs():
    series, filters = example("airline-passengers"), {"seasonal_filter": "3x5", "trend_filter": 13}
    history = assessed(series, x11=filters, **STATED)[0].history
    theirs = census.run(
        series,
        f"transform{{function=log}} arima{{model={AIRLINE}}} estimate{{tol=1e-9}}"
        "x11{seasonalma=s3x5 trendma=13}"
        "history{estimates=(sadj sadjchng) start=1955.12 save=(sae che)}",
    )
    assert (history.start, len(history)) == (theirs.starts["sae"], 60)
    levels = np.column_stack([history.concurrent, history.latest])
    changes = np.column_stack([history.concurrent_change, history.latest_change])
    np.testing.assert_allclose(levels, theirs["sae"], rtol=1e-5)
    np.testing.assert_allclose(changes, theirs["che"], atol=1e-3)


def test_concurrent_estimates_use_no_later_data():
    series = example("hardware-sales")
    later = np.arange(len(series)) >= len(series) - 10
    shaken = series.values * np.where(
        later, np.random.default_rng(0).uniform(0.3, 3, len(later)), 1
    )
    one, other = (
        assessed(each, revisions={"years": 2})[0].history
        for each in (series, replace(series, values=shaken))
    )
    np.testing.assert_array_equal(one.concurrent[:-9], other.concurrent[:-9])
    assert one.concurrent[-9] != other.concurrent[-9]


def test_year_ahead_measures_follow_their_definition():
    series = example("airline-passengers")
    found = assessed(series, "x11", revisions={"year_ahead": "scratch"}, **STATED)[0].year_ahead
    base, *later = (adjust(series, "x11", span=["", f"{y}-12"]) for y in range(1957, 1961))
    projected = series.values[108:120] / base.seasonal_ahead
    assert (str(found.start), found.hold) == ("1958-01", Hold.NOTHING)
    for k, each in enumerate(later):
        revised = each.adjusted[108:120]
        assert found.levels[k] == pytest.approx(np.abs(revised - projected).mean())
        ratios = revised[1:] / revised[:-1] - projected[1:] / projected[:-1]
        assert found.changes[k] == pytest.approx(100 * np.abs(ratios).mean())


@pytest.mark.parametrize("size", [1e-11, 1.0, 1e11])
@pytest.mark.parametrize("transform", ["log", "none"])
def test_rounding_error_is_no_revision(size, transform):
    noisy = invented(start="2003-Q1", years=8)
    exact = replace(noisy, values=size * np.resize([101.3, 87.1, 119.7, 93.9], len(noisy)))
    stated = {**STATED, "transform": transform, "revisions": {"years": 2, "methods": "all"}}
    for found in assessed(exact, "x11", "stl", **stated):
        assert {*found.year_ahead.levels, *found.year_ahead.changes} == {0}
        history = found.history
        assert history.mean_level_revision == history.mean_change_revision == history.reversals == 0
    (found,) = assessed(replace(noisy, values=size * noisy.values), "x11", **stated)
    assert min(*found.year_ahead.levels, found.history.mean_level_revision) > 0


def test_a_test_that_cannot_be_computed_is_no_pass():
    (found,) = assessed(invented(years=4))
    assert isinstance(found.spans, NotComputed)
    assert found.grade.name == "uncertain"
    assert {reason.result for reason in found.grade.reasons} == {"not computed"}


def test_sound_adjustments_are_not_graded_poor():
    rng = np.random.default_rng(11)
    grades = [grades_of(simulated("sound", rng), "sound", ("x12",))["x12"] for _ in range(20)]
    assert sum(grade.name == "poor" for grade in grades) <= 1


@pytest.mark.parametrize("kind", FAULTS)
def test_planted_faults_are_caught(kind):
    rng = np.random.default_rng(12)
    grades = [grades_of(simulated(kind, rng), kind, ("x12",))["x12"] for _ in range(20)]
    assert sum(is_caught(grade, kind) for grade in grades) >= 18


def test_a_series_that_is_not_seasonal_can_pass_unchanged():
    noise, passing = simulated("noise", np.random.default_rng(1)), {"not_seasonal": "pass"}
    np.testing.assert_array_equal(
        sitegen.adjust(noise, "x12", grades=passing).adjusted, noise.values
    )
    assert np.ptp(sitegen.adjust(invented(), "x12", grades=passing).seasonal) > 0.1


def test_strict_fails_on_a_poor_grade_and_thresholds_can_be_set(tmp_path):
    write_series(tmp_path / "in", example("uk-gas"))
    call = ("build", tmp_path / "in", "-o", tmp_path / "out", "--methods", "x11", "--jobs", 1)
    assert (run(*call).exit_code, run(*call, "--strict").exit_code) == (0, 1)
    (row,) = rows((tmp_path / "out" / "summary.csv").read_text())
    assert (row["grade"], row["spans_count"], row["transform"]) == ("poor", "4", "log")
    lenient = ("spans.threshold=50", "grades.break_ratio=[99, 99]", "grades.residual_p=[0.0, 0.0]")
    assert run(*call, "--strict", *(f"--set={each}" for each in lenient)).exit_code == 0
