"""Diagnose and grade every method of a series."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from sitegen.core.errors import explain
from sitegen.core.hold import Hold
from sitegen.diagnostics.common.percent_changes import NotComputed
from sitegen.diagnostics.grading.assessment import Assessment
from sitegen.diagnostics.grading.grades import grade
from sitegen.diagnostics.options import LEVELS, GradeOptions, RevisionOptions, SpanOptions
from sitegen.diagnostics.stability.seasonal_break import seasonal_break
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans, span_years
from sitegen.diagnostics.statistics import statistics_of
from sitegen.review.adjustment.adjusters import Adjuster
from sitegen.review.adjustment.outcomes import Outcome, Review
from sitegen.review.studies import refits

T = TypeVar("T")


def assess(review: Review) -> Review:
    """The review with an Assessment of each method that gave a result."""
    first = next((o.adjuster for o in review.outcomes if o.adjuster is not None), None)
    if first is None:
        return review
    asked, common = review.settings.options(RevisionOptions).methods, own_years(first)

    def assessed(outcome: Outcome) -> Outcome:
        if outcome.adjuster is None:
            return outcome
        listed = asked == "all" or (isinstance(asked, tuple) and outcome.method in asked)
        try:
            found = _assessment(outcome.adjuster, common, listed or outcome is review.primary)
        except Exception as error:
            return outcome.failed(f"its diagnostics: {explain(error)}")
        return replace(outcome, assessment=found)

    return replace(review, outcomes=tuple(map(assessed, review.outcomes)))


def _assessment(adjuster: Adjuster, common: int, with_history: bool) -> Assessment:
    """`common` is the length in years on which the series' methods are compared."""
    whole, settings = adjuster.result, adjuster.settings
    revisions, own = settings.options(RevisionOptions), own_years(adjuster)
    statistics, jump, spans = statistics_of(whole), seasonal_break(whole), spans_of(adjuster, own)
    history = None
    if with_history and revisions.years:
        history = tried(lambda: refits.history(adjuster, revisions.years, LEVELS[revisions.refit]))
    return Assessment(
        *(statistics, jump, spans, spans if common == own else spans_of(adjuster, common)),
        tried(lambda: refits.year_ahead(adjuster, LEVELS[revisions.year_ahead])),
        history,
        grade(statistics, spans, jump, settings.options(GradeOptions)),
    )


def spans_of(
    adjuster: Adjuster, years: int, hold: Hold | None = None
) -> SlidingSpans | NotComputed:
    options = adjuster.settings.options(SpanOptions)
    level = hold or LEVELS[options.refit]
    return tried(lambda: refits.spans(adjuster, years, level, options.threshold))


def own_years(adjuster: Adjuster) -> int:
    stated = adjuster.settings.options(SpanOptions).years
    return span_years(adjuster.result) if stated == "auto" else stated


def tried(compute: Callable[[], T]) -> T | NotComputed:
    """A refit that cannot be made costs its diagnostic alone, and the page says why."""
    try:
        return compute()
    except Exception as error:
        return NotComputed(explain(error))
