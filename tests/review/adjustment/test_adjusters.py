"""What refits and trials share, or leave out, changes none of their numbers."""

from dataclasses import replace

import numpy as np
import pytest

from sitegen.core.config.job_inputs import ConfiguredSeries, JobInputs
from sitegen.core.config.settings import Settings
from sitegen.core.hold import Hold
from sitegen.diagnostics.diagnostic import Evidence
from sitegen.diagnostics.grading.grades import grade
from sitegen.diagnostics.grading.option_study import Trial, trial_grade
from sitegen.regarima.model import Model
from sitegen.review.adjustment.method_list import MethodList
from tests.support.projects import invented

SETTINGS = Settings(transform="log", trading_day=False, easter=False)


def methods(jump=1.0):
    series, steps = invented(years=12), np.arange(144)
    factors = np.where(steps == 100, 1.2, 1) * np.where((steps > 90) & (steps % 12 == 2), jump, 1)
    series = replace(series, values=series.values * factors)
    return MethodList(ConfiguredSeries(series, SETTINGS, JobInputs()))


def test_a_span_with_other_forecasts_takes_over_the_fit():
    longer, shared = SETTINGS.model_copy(update={"forecasts": 36, "backcasts": 24}), methods()
    whole = shared.direct("x12", SETTINGS).result

    def span(method_list, settings):
        adjuster = method_list.direct("x12", settings)
        return adjuster.on(whole.start + 24, whole.end, Hold.PARAMETERS, as_span=True).result

    usual, taken, alone = span(shared, SETTINGS), span(shared, longer), span(methods(), longer)
    assert taken.extra(Model).fit is usual.extra(Model).fit
    np.testing.assert_allclose(taken.adjusted, alone.adjusted, rtol=1e-12)
    assert np.abs(taken.adjusted / usual.adjusted - 1).max() > 1e-6
    assert taken.outliers == alone.outliers and "AO" in {each.kind for each in taken.outliers}


def test_vintages_equal_refits_made_one_by_one():
    whole, other = (methods().direct("x12", SETTINGS) for _ in range(2))
    start, ends = whole.result.start, [whole.result.end + -back for back in (3, 2, 1)]
    first = other.on(start, ends[0], Hold.NOTHING)
    refits = first, first.on(start, ends[1], Hold.STRUCTURE), other.on(start, ends[2], Hold.NOTHING)
    steps = list(zip(ends, (Hold.NOTHING, Hold.STRUCTURE, Hold.NOTHING), strict=True))
    for vintage, refit in zip(whole.vintages(steps), refits, strict=True):
        np.testing.assert_array_equal(vintage.adjusted, refit.result.adjusted)


@pytest.mark.parametrize("jump", [1.0, 1.3])
def test_a_trial_is_judged_as_by_the_whole_grade(jump):
    evidence = Evidence.of(methods(jump).direct("x11", SETTINGS))
    brief, whole = (Trial("", (), None, grade=each(evidence)) for each in (trial_grade, grade))
    assert brief.has_break == whole.has_break == (jump > 1)
    assert (brief.leftovers, brief.is_tested) == (whole.leftovers, whole.is_tested)
